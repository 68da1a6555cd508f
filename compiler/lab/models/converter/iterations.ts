/** The fewest iterations that reach the noise. */
import { maxOf, smallest } from "../../../math/numbers/lists.ts";
import { meanSquareOf, sineAt, without } from "../../../math/signals/sine.ts";
import type { LoadedSpec } from "../../../passes/spec/read.ts";
import { distort, linearize, tuned } from "../../measure/respond.ts";
import { settled } from "../../measure/tone.ts";
import { ROUNDING } from "../../evidence/channels.ts";
import type { Band } from "./sampler.ts";

const MAX_ITERATIONS = 12;
const SAMPLES = 4096;
/** Places within the band, none at a simple fraction of the sample rate. */
const PROBES = [0.1037, 0.5519, 0.9871];
/** An error of this part of the noise's power costs half a dB. */
const BELOW_NOISE = 0.12;

/** Judges on tones across the band through the model, since a slow recorded tone would hardly try the skew. */
export function fewestIterations(spec: LoadedSpec, { low, high }: Band, noise: number): number {
  const { inputBound } = spec.model;
  const probes = PROBES.map((place) => {
    const frequency = low + place * (high - low);
    const tone = new Float64Array(SAMPLES).map((_, n) => inputBound * Math.sin(2 * Math.PI * frequency * n));
    return { frequency, distorted: distort(spec, tone, {}) };
  });
  const allowed = BELOW_NOISE * Math.max(noise, ROUNDING * inputBound) ** 2;
  const tried: { iterations: number; error: number }[] = [];
  for (let iterations = 0; iterations <= MAX_ITERATIONS; iterations++) {
    const trial = tuned({ ...spec, model: { ...spec.model, iterations } });
    const errors = probes.map(({ frequency, distorted }) => {
      const output = settled(linearize(trial, distorted, {}), trial.model);
      return meanSquareOf(without(output, sineAt(output, frequency)));
    });
    if (maxOf(errors) <= allowed) return iterations;
    tried.push({ iterations, error: maxOf(errors) });
  }
  return smallest(tried, ({ error }) => error).iterations;
}
