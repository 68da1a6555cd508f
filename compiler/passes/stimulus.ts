/** The test signal as it reaches a linearizer, and the level at which that stays in bounds. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { range } from "../math/numbers/lists.ts";
import { peakOf } from "../math/signals/samples.ts";
import type { Proof } from "./analysis/prove.ts";
import { load } from "./emit/load.ts";
import type { Code } from "./lower/specialize.ts";
import type { Model } from "./spec/model.ts";
import { isDirect } from "./spec/model.ts";
import { outputFilterGainOf } from "./spec/wanted.ts";
import { testInputOf } from "./test-input.ts";
import { exercisesOn, respond } from "./trial.ts";

/** An output beyond this many times the input's peak is an iteration that diverges, where rounding has no bound. */
const DIVERGED = 4;
/** The level is halved at most so often, which leaves 16-bit samples half of their bits. */
export const MAX_BACKOFFS = 8;

/** The attempt at the highest of the levels 1, ½, ¼… that is sound, or else at the lowest. */
export function backedOff<Attempt extends { readonly isSound: boolean }>(at: (level: number) => Attempt): Attempt {
  for (let backoff = 0; ; backoff++) {
    const attempt = at(1 / 2 ** backoff);
    if (attempt.isSound || backoff === MAX_BACKOFFS) return attempt;
  }
}

export function isInBounds({ model, analysis }: Proof, inputPeak: number, outputPeak: number): boolean {
  // Curves map between units of any size, and in a direct form nothing can diverge.
  if (isDirect(model) && model.start!.curves.length > 0) return true;
  return outputPeak <= DIVERGED * outputFilterGainOf(model) * Math.max(inputPeak, analysis.boundFunction.amplitude);
}

/** What the linearizer gets for the cascade's input `source`. */
export function entering(model: Model, source: Float64Array): Float64Array {
  return model.mode === "post" ? exercisesOn(model)(source).system(source, 0) : source;
}

/** The samples of each hard signal, and their frequencies in parts of the sample rate. */
const HARD = { samples: 192, frequencies: [0, 0.013, 0.11, 0.23, 0.37, 0.46, 0.5], small: 2 ** -9, seed: 1 };

/** What the test signal lacks, one after the other: constants, tones and noise over the full band, and a small signal. */
export function hardInputOf({ signal, inputBound, testRange }: Model, level: number): Float64Array {
  const random = mersenne(HARD.seed);
  const draw = (): number => uniformFloat64(random);
  const [low, high] = (testRange ?? [-inputBound, inputBound]) as readonly [number, number];
  /** Each gives a magnitude, and a phase in turns. */
  const shapes: ((n: number) => [number, number])[] = [
    ...HARD.frequencies.map((frequency) => (n: number): [number, number] => [1, frequency * n]),
    () => [-1, 0],
    () => [1, Math.round(draw()) / 2],
    () => [1, draw()],
    () => [draw(), draw()],
    () => [HARD.small * draw(), draw()],
  ];
  const samples = shapes.flatMap((shape) => range(HARD.samples).map(shape));
  return Float64Array.from(
    samples.flatMap(([size, turns]) => {
      const [radius, angle] = [(level * size * (high - low)) / 2, 2 * Math.PI * turns];
      const re = (low + high) / 2 + radius * Math.cos(angle);
      return signal === "complex" ? [re, radius * Math.sin(angle)] : [re];
    }),
  );
}

/** The test signal, or another, at the highest level at which `exact`, the code in f64, stays in bounds. */
export function stimulus(
  proof: Proof,
  exact: Code,
  at = (model: Model, level: number): Float64Array => testInputOf(model, undefined, level),
): Record<"source" | "input" | "output", Float64Array> {
  return backedOff((level) => {
    const source = at(proof.model, level);
    const reading = entering(proof.model, source);
    // A converter gives whole codes, and their rounding is not that of the number type.
    const input = proof.model.fullScale.bits ? reading.map(Math.round) : reading;
    const output = respond(load(exact), input);
    return { source, input, output, isSound: isInBounds(proof, peakOf(input, "real"), peakOf(output, "real")) };
  });
}
