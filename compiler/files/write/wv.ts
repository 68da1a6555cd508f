import { maxOf, sumOf } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { inner, peakOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { SCALE_COMMENT } from "../wv.ts";
import { rawEncoder } from "./encoding.ts";
import type { Encoder, Levels } from "./encoding.ts";

/** A generator's full scale is a vector of the length 32,767, where 1 is stored as 32,768. */
const FULL_SCALE = 32_767 / 32_768;
/** One step lower, since rounding I and Q lengthens a vector by up to 0.71 steps. */
const HIGHEST_PEAK = 32_766 / 32_768;
/** A lower peak leaves more than two of the 16 bits unused. */
const LOWEST_PEAK = 0.25;

/** The header states the levels, and the scale depends on the peak, so the signal is held until the end. */
export function wvEncoder(sampleRate: number, path: string): Encoder {
  const parts: Float64Array[] = [];
  let levels: Levels | undefined;
  const highest = (): number => maxOf(parts.map((part) => peakOf(part, "complex")));
  return {
    encode(samples) {
      if (!samples.every(Number.isFinite))
        throw new InputError(`${path}: the output is not finite, which .wv cannot hold: write .npy to see where`);
      parts.push(samples.slice());
      return "";
    },
    *end() {
      const peak = highest();
      const scale = peak > HIGHEST_PEAK || (peak > 1e-300 && peak < LOWEST_PEAK) ? HIGHEST_PEAK / peak : 1;
      for (const part of parts) part.set(part.map((value) => Math.round(value * scale * 32_768) / 32_768));
      const count = sumOf(parts.map(({ length }) => length / 2));
      const rms = Math.sqrt(sumOf(parts.map((part) => inner(part, part)[0])) / count);
      const offset = (level: number): number => (level > 0 ? 20 * Math.log10(FULL_SCALE / level) : 0);
      levels = { scale, rmsOffset: offset(rms), peakOffset: offset(highest()) };
      // A generator does not test a checksum of 0.
      yield [
        "{TYPE: SMU-WV,0}",
        `{COMMENT: ${SCALE_COMMENT} ${scale}}`,
        `{LEVEL OFFS: ${levels.rmsOffset.toFixed(6)},${levels.peakOffset.toFixed(6)}}`,
        `{CLOCK: ${sampleRate}}`,
        `{SAMPLES: ${count}}`,
        `{WAVEFORM-${4 * count + 1}:#`,
      ].join("");
      const raw = rawEncoder("s16", 2);
      for (const part of parts) yield raw.encode(part);
      yield "}";
    },
    levels: () => levels,
    warnings: () =>
      levels && levels.scale !== 1
        ? [`the .wv file holds the signal times ${significant(levels.scale, 6)}, which puts its peak at full scale`]
        : [],
  };
}
