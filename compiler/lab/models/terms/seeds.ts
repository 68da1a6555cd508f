/** Which models of general terms are worth iterating on: with a firm proof where that is cheap, and of several sizes. */
import { Complex } from "../../../math/numbers/complex.ts";
import { LEAST_RIDGE, solved, weightsOf } from "../../../math/numbers/least-squares.ts";
import { minOf, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { penalized } from "../../../math/numbers/penalized.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";
import { HELD_OUT_SHARE } from "../../evidence/held-out.ts";
import type { Settings } from "../../options.ts";
import { contractionOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import { eliminateUnderSlope } from "./eliminate.ts";
import type { Identified } from "./identify.ts";
import { FIRM, firmStop, pathOf } from "./path.ts";
import { slopePenalty } from "./slope-penalty.ts";
import { subsetsAt } from "./subsets.ts";

/** Weights for some of a fit's unknowns, and their error on held-out samples as a part of the output's energy. */
export interface Solution {
  readonly kept: readonly number[];
  readonly weights: readonly Complex[];
  readonly relaxation: number;
  readonly error: number;
}

export interface Search {
  readonly found: Identified;
  /** The model of least squares. */
  readonly truest: Solution;
  /** The target's gain, for signals that peak at 1. */
  readonly target: Complex;
  /** The largest input that the model will get, in the same units. */
  readonly radius: number;
  /** The dB that the cascade loses by this model, against the truest. */
  lossOf(solution: Solution): number;
  draftOf(solution: Solution): Draft;
}

/** In dB: a loss that nobody would notice, and one that is worth a model of its own. */
const LOSS = { none: 0.05, clear: 0.5 };
/** Fitting under the slope takes time with the cube of the unknowns. Only a period brings more, and its last waves go. */
const MAX_PENALIZED = 300;
/** Smaller models cost these parts of the largest, so that each takes a row of the frontier. */
const SMALLER = [0.7, 0.45, 0.25];
/** Steps of this size are slower, and contract on models whose gain swings too far for full ones. */
const SMALL_STEP = 0.7;

export function solutionOf(found: Identified, kept: readonly number[], given?: readonly Complex[], relaxation = 1) {
  const { fitted, heldOut, gain } = found;
  const weights = given ?? weightsOf(solved(fitted, kept, LEAST_RIDGE, gain));
  return { kept, weights, relaxation, error: heldOut.errorOf(kept, weights) / heldOut.re.at(-1)! };
}

/**
 * A model that lies as far from this one as the real system can be expected to. Adding the held-out samples moves the
 * weights by a known part of their error, so that move is scaled up to the whole.
 */
export function twinOf(found: Identified, { kept, weights }: Solution): Solution {
  const [all, rest] = [found.fitted.restricted(kept), found.heldOut.restricted(kept)];
  for (const part of ["re", "im"] as const) all[part].set(all[part].map((value, k) => value + rest[part][k]!));
  const moved = weightsOf(solved(all, [...kept.keys()], LEAST_RIDGE, found.gain)).map((weight, k) =>
    Complex.add(weights[k]!, Complex.scale(Complex.subtract(weight, weights[k]!), HELD_OUT_SHARE ** -0.5)),
  );
  return solutionOf(found, kept, moved);
}

export function seedsOf({ found, truest, target, radius, lossOf, draftOf }: Search, settings: Settings): Draft[] {
  const { signal, period, terms } = settings;
  const { unknowns, fitted } = found;
  const stepOf = (relaxation: number): Complex => Complex.scale(target, 1 / relaxation);
  const problemOf = (kept: readonly number[], relaxation: number): Penalized => {
    const penalty = slopePenalty(
      kept.map((k) => unknowns[k]!),
      signal,
      period,
      stepOf(relaxation),
      radius,
    );
    return penalized(fitted.restricted(kept), penalty, signal === "real" ? 1 : 2);
  };
  const pathThrough = (kept: readonly number[], relaxation: number): Solution[] =>
    pathOf(problemOf(kept, relaxation), stepOf(relaxation), solutionOf(found, kept)).map((weights) =>
      solutionOf(found, kept, weights, relaxation),
    );
  const factorOf = (solution: Solution): number => contractionOf(draftOf(solution))?.factor ?? Infinity;
  const below = (solutions: readonly Solution[], factor: number): Solution[] =>
    solutions.filter((solution) => factorOf(solution) <= factor);
  const leastLoss = (solutions: readonly Solution[]): number => minOf(solutions.map(lossOf));

  const plain = pathThrough(truest.kept.slice(0, MAX_PENALIZED), 1);
  // A tracker needs all of its terms. It starts best from the gentlest weights that lose little, or from a firm proof.
  if (settings.track) {
    const proved = settings.certified
      ? ([FIRM, 1].map((top) => below(plain, top)).find((some) => some.length > 0) ?? [])
      : [];
    const gentle = plain.find((one) => lossOf(one) < leastLoss(plain) + LOSS.clear)!;
    return [draftOf(proved.length > 0 ? smallest(proved, lossOf) : gentle)];
  }
  const all = [...plain];
  // The capture barely fixes the spare terms. Only a slope below 1 keeps those in check.
  const pool = [...new Set([...truest.kept, ...[...unknowns.keys()].filter((k) => unknowns[k]!.wave === 0)])];
  const withSpareTerms = (relaxation: number): Solution[] => {
    const problem = (kept: readonly number[]): Penalized => problemOf(kept, relaxation);
    const kept = eliminateUnderSlope(unknowns, pool.slice(0, MAX_PENALIZED), terms, stepOf(relaxation), problem);
    return below(pathThrough(kept, relaxation), 1);
  };
  if (leastLoss(below(all, FIRM)) > LOSS.none) all.push(...withSpareTerms(1));
  if (leastLoss(below(all, 1)) > LOSS.clear) all.push(...withSpareTerms(SMALL_STEP));
  const ceiling = leastLoss(below(all, FIRM)) <= leastLoss(below(all, 1)) + LOSS.clear ? FIRM : 1;

  /** The truest with a proof, and those of `path` that have none and are clearly truer. */
  const finalists = (solutions: readonly Solution[], path: readonly Solution[]): Solution[] => {
    const proved = below(solutions, ceiling);
    const truer = path.filter((one) => factorOf(one) > 1 && lossOf(one) < leastLoss(proved) - LOSS.clear);
    return [...(proved.length > 0 ? [smallest(proved, lossOf)] : []), ...truer];
  };
  const large = finalists(all, truest.kept.length > MAX_PENALIZED ? [...plain, truest] : plain);
  const { kept: most, relaxation, error } = large[0] ?? truest;
  const kept = most.slice(0, MAX_PENALIZED);

  // Under the slope, terms that only cancel the slope of others have their worth too.
  const problem = problemOf(kept, relaxation);
  const { price, weights } = firmStop(problem, stepOf(relaxation), kept.length);
  const gram = problem.equationsAt(price, weights);
  // These equations lack the output's energy, which tells what is negligible.
  const explained = sumOf(weights.map((weight, k) => Complex.multiply(gram.at(kept.length, k), weight).re));
  gram.add(kept.length, kept.length, explained * (1 + error), 0);
  const costs = { signal, unknowns: kept.map((k) => unknowns[k]!), gram, ridge: LEAST_RIDGE };
  const small = subsetsAt(costs, SMALLER).flatMap((subset) => {
    const path = pathThrough(
      subset.kept.map((k) => kept[k]!),
      relaxation,
    );
    return finalists(path, path.slice(-1)).slice(0, below(large, 1).length === large.length ? 1 : 2);
  });
  return [...large, ...small].map(draftOf);
}
