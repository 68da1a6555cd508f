/** How far the inverse of a kept linear response may go. Too little regularization diverges, so a trial decides. */
import { Complex } from "../math/numbers/complex.ts";
import { maxOf, sumOf } from "../math/numbers/lists.ts";
import { depthOf, hasExactInverse, lengthOfChain, MAX_INVERSE_TAPS } from "../math/signals/inverse.ts";
import { MULTITONE, multitone } from "../math/signals/multitone.ts";
import { channelsOf } from "../math/signals/samples.ts";
import { filtersToUndo, keepLinear } from "./analysis/keep-linear.ts";
import type { Model } from "./spec/model.ts";
import { trialOn } from "./trial.ts";

/** A response that stays above this part of its peak power, 40 dB, is inverted as it is. */
const SHALLOW = 1e-4;
const LADDER = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10];
/** A deeper inverse must gain this many dB, and as many again for each doubling of its taps beyond a few. */
const WORTHWHILE = 0.5;
const PRICE_OF_DOUBLING = 3;
const FEW_TAPS = 256;
const TRIAL_SAMPLES = 2048;
/** With nothing to iterate, W serves the analysis alone. */
const UNTRIED = 1e-3;

const chainsOf = (model: Model) => filtersToUndo(model).filter((chain) => chain.some(({ b }) => b.length > 1));
const isShallow = (model: Model): boolean => chainsOf(model).every((chain) => depthOf(chain) > SHALLOW);

/** The regularizations that were tried, the best first. `errorAt` gives the cascade's error with each, in dB. */
export function searchRegularization(
  model: Model,
  errorAt: (regularization: number, kept: Model) => number,
): readonly number[] {
  if (isShallow(model)) return [0];
  const chains = chainsOf(model);
  // A longer inverse lives off notches that no real signal fills, or has been cut short.
  const longest = Math.min(MAX_INVERSE_TAPS, Math.max(8 * FEW_TAPS, 8 * maxOf(chains.map(lengthOfChain))));
  const tried: number[] = [];
  const costAt = (regularization: number): number | undefined => {
    const kept = keepLinear(model, regularization);
    const taps = maxOf([FEW_TAPS, ...kept.written!.inverses.map((inverse) => inverse.taps)]);
    if (taps >= longest && tried.length > 0) return undefined;
    tried.push(regularization);
    return errorAt(regularization, kept) + PRICE_OF_DOUBLING * Math.log2(taps);
  };
  let [best, least] = [LADDER[0]!, costAt(LADDER[0]!)!];
  for (const regularization of LADDER.slice(1)) {
    const cost = costAt(regularization);
    if (cost === undefined) break;
    if (cost < least - WORTHWHILE) [best, least] = [regularization, cost];
    else if (regularization < best / 50) break;
  }
  if (chains.every(hasExactInverse) && costAt(0)! < least + WORTHWHILE) best = 0;
  return [...new Set([best, ...tried])];
}

/** For `regularization: auto`, where the test signals are all the evidence that there is. */
export function chooseRegularization(model: Model, iterations: number): number {
  if (iterations === 0) return isShallow(model) ? 0 : UNTRIED;
  const { signal, inputBound } = model;
  const relaxation = model.relaxation === "auto" ? Complex.ONE : model.relaxation;
  let trial: ReturnType<typeof trialOn> | undefined;
  return searchRegularization(model, (_, kept) => {
    trial ??= trialOn(
      { ...model, relaxation, delay: 0 },
      [MULTITONE.bandwidth, signal === "real" ? 0.5 : 1].map((band) =>
        multitone(signal, inputBound, band).slice(0, TRIAL_SAMPLES * channelsOf(signal)),
      ),
    );
    // A gain on the test signal must not be paid for over the whole band, so the two figures in dB are averaged.
    return sumOf(trial({ ...kept, method: "richardson", relaxation, delay: 0 }, iterations)) / 2;
  })[0]!;
}
