/** The test signal: tones of equal strength, which together have peaks like those of noise. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../algebra/monomial.ts";
import { channelsOf, peakOf } from "./samples.ts";

/** `bandwidth` is a part of the sample rate. A real signal's band starts at 0, and a complex one's is centred on 0. */
export const MULTITONE = { samples: 8192, tones: 64, bandwidth: 0.2, seed: 1 } as const;

/** Each tone has a drawn phase, and a drawn place in its own slot of the band, so that the sum has no short period. */
export function multitone(
  kind: SignalKind,
  peak: number,
  bandwidth: number = MULTITONE.bandwidth,
  samples: number = MULTITONE.samples,
): Float64Array {
  const { tones, seed } = MULTITONE;
  const random = mersenne(seed);
  const channels = channelsOf(kind);
  const signal = new Float64Array(samples * channels);
  for (let tone = 0; tone < tones; tone++) {
    const frequency = bandwidth * ((tone + uniformFloat64(random)) / tones - (kind === "complex" ? 0.5 : 0));
    const phase = uniformFloat64(random);
    for (let n = 0; n < samples; n++) {
      const angle = 2 * Math.PI * (frequency * n + phase);
      signal[n * channels]! += Math.cos(angle);
      if (kind === "complex") signal[n * channels + 1]! += Math.sin(angle);
    }
  }
  const unscaled = peakOf(signal, kind);
  return signal.map((value) => (value / unscaled) * peak);
}
