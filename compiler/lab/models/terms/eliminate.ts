/** Backward elimination: a greedy choice takes terms early that later ones make needless. */
import { Complex } from "../../../math/numbers/complex.ts";
import { LEAST_RIDGE, solved, STALLED } from "../../../math/numbers/least-squares.ts";
import type { Gram } from "../../../math/numbers/least-squares.ts";
import { groupBy, smallest, sumOf } from "../../../math/numbers/lists.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";
import { firmStop } from "./path.ts";
import type { Unknown } from "./regression.ts";

export interface Equations {
  readonly unknowns: readonly Unknown[];
  readonly fitted: Gram;
  readonly heldOut: Gram;
  /** The linear gain. The first unknown is the main tap. */
  readonly gain: Complex;
}

/** Takes that group of unknowns out of solved equations whose loss raises the error least. */
function dropWeakest(system: Gram, groups: readonly number[][]): number[] {
  const lossOf = (k: number): number => Complex.abs(system.at(k, system.size - 1)) ** 2 / Math.abs(system.at(k, k).re);
  const dropped = smallest(groups, (group) => sumOf(group.map(lossOf)));
  for (const k of dropped) system.sweep(k);
  return dropped;
}

/** The unknowns of the smallest model, of at most `maxTerms` terms, that does as well on held-out samples as any. */
export function eliminate({ unknowns, fitted, heldOut, gain }: Equations, maxTerms: number, ridge: number): number[] {
  const system = solved(fitted, [...unknowns.keys()], ridge, gain);
  const last = unknowns.length;
  const path: { kept: number[]; error: number }[] = [];
  for (let kept = [...unknowns.keys()]; ;) {
    const terms = groupBy(kept, (k) => unknowns[k]!.monomial);
    const isAllowed = terms.length <= maxTerms;
    const weights = kept.map((k) => system.at(k, last));
    if (isAllowed) path.push({ kept, error: heldOut.errorOf(kept, weights) });
    if (kept.length === 1) break;
    const choices = isAllowed ? kept.slice(1).map((k) => [k]) : terms.slice(1);
    const dropped = dropWeakest(system, choices);
    kept = kept.filter((k) => !dropped.includes(k));
  }
  const least = Math.min(...path.map(({ error }) => error));
  return path.findLast(({ error }) => error <= least * (1 + STALLED) + LEAST_RIDGE * heldOut.at(last, last).re)!.kept;
}

/** The part of the terms that is left after each round. The fit is then made anew, since its equations hold only nearby. */
const KEPT_PER_ROUND = 0.85;

/**
 * The terms that least squares likes best seldom make a proof cheap, so these are dropped from the unknowns `pool` at a
 * price that keeps the slope below 1. The first is the main tap, and stays.
 * `problemOf` gives the penalized fit in some of the unknowns.
 */
export function eliminateUnderSlope(
  unknowns: readonly Unknown[],
  pool: readonly number[],
  maxTerms: number,
  gain: Complex,
  problemOf: (kept: readonly number[]) => Penalized,
): readonly number[] {
  const { price, weights: first } = firmStop(problemOf(pool), gain, pool.length);
  for (let [kept, weights] = [pool, first]; ;) {
    let terms = groupBy(kept.keys(), (k) => unknowns[kept[k]!]!.monomial);
    if (terms.length <= maxTerms) return kept;
    const problem = problemOf(kept);
    const nearby = problem.equationsAt(price, problem.solve(price, weights));
    const system = solved(nearby, [...kept.keys()], LEAST_RIDGE, gain);
    for (const wanted = Math.max(maxTerms, Math.floor(KEPT_PER_ROUND * terms.length)); terms.length > wanted;) {
      const dropped = dropWeakest(system, terms.slice(1));
      terms = terms.filter((term) => term !== dropped);
    }
    const left = terms.flat();
    [kept, weights] = [left.map((k) => kept[k]!), left.map((k) => system.at(k, kept.length))];
  }
}
