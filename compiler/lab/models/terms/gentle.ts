/** Chooses terms under the slope. Those that least squares likes best are seldom the ones that make a proof cheap. */
import { Complex } from "../../../math/numbers/complex.ts";
import { solved } from "../../../math/numbers/least-squares.ts";
import { groupBy, smallest, sumOf } from "../../../math/numbers/lists.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";
import { provableStop } from "./path.ts";
import { LEAST_RIDGE } from "./regression.ts";
import type { Unknown } from "./regression.ts";

/** The part of the terms that is left after each round. The fit is then made anew. */
const KEPT_PER_ROUND = 0.85;

/**
 * Backward elimination from the unknowns `pool`, at a price that keeps the slope below 1. The first is the main tap,
 * and stays. `problemOf` gives the penalized fit in some of the unknowns.
 */
export function keepGentle(
  unknowns: readonly Unknown[],
  pool: readonly number[],
  maxTerms: number,
  gain: Complex,
  problemOf: (kept: readonly number[]) => Penalized,
): readonly number[] {
  const { price, weights: first } = provableStop(problemOf(pool), gain, pool.length);
  for (let [kept, weights] = [pool, first]; ;) {
    let terms = groupBy(kept.keys(), (k) => unknowns[kept[k]!]!.monomial);
    if (terms.length <= maxTerms) return kept;
    const problem = problemOf(kept);
    const nearby = problem.equationsAt(price, problem.solve(price, weights));
    const system = solved(nearby, [...kept.keys()], LEAST_RIDGE, gain);
    const last = kept.length;
    const costOf = (k: number): number => Complex.abs(system.at(k, last)) ** 2 / Math.abs(system.at(k, k).re);
    for (const wanted = Math.max(maxTerms, Math.floor(KEPT_PER_ROUND * terms.length)); terms.length > wanted;) {
      const dropped = smallest(terms.slice(1), (term) => sumOf(term.map(costOf)));
      for (const k of dropped) system.sweep(k);
      terms = terms.filter((term) => term !== dropped);
    }
    const left = terms.flat();
    [kept, weights] = [left.map((k) => kept[k]!), left.map((k) => system.at(k, last))];
  }
}
