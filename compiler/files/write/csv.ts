import type { Encoder } from "./encoding.ts";

/** One sample a row. Each number has the fewest digits that read back as the same double. */
export function csvEncoder(parts: number, count = 1): Encoder {
  const channels = parts * count;
  const names = Array.from({ length: count }, (_, k) => (parts === 2 ? `I${k + 1},Q${k + 1}` : `CH${k + 1}`));
  return {
    header: () => Buffer.from(count > 1 ? `${names.join()}\n` : parts === 2 ? "I,Q\n" : "value\n"),
    encode: (samples) => Array.from(samples, (value, k) => `${value}${(k + 1) % channels === 0 ? "\n" : ","}`).join(""),
    warnings: () => [],
  };
}
