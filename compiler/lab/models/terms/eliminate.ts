/** Backward elimination: a greedy choice takes terms early that later ones make needless. */
import { Complex } from "../../../math/numbers/complex.ts";
import { solved } from "../../../math/numbers/least-squares.ts";
import type { Gram } from "../../../math/numbers/least-squares.ts";
import { groupBy, smallest, sumOf } from "../../../math/numbers/lists.ts";
import type { Unknown } from "./regression.ts";

export interface Equations {
  readonly unknowns: readonly Unknown[];
  readonly fitted: Gram;
  readonly heldOut: Gram;
  /** The linear gain. The first unknown is the main tap. */
  readonly gain: Complex;
}

/** A smaller model is taken while its held-out error is within this part of the best: 0.01 dB. */
const SLACK = 0.0023;
/** Errors below this part of the output's energy are the rounding of the equations. */
const FLOOR = 1e-13;

/** The unknowns of the smallest model, of at most `maxTerms` terms, that does as well on held-out samples as any. */
export function eliminate({ unknowns, fitted, heldOut, gain }: Equations, maxTerms: number, ridge: number): number[] {
  const system = solved(fitted, [...unknowns.keys()], ridge, gain);
  const last = unknowns.length;
  const costOf = (k: number): number => Complex.abs(system.at(k, last)) ** 2 / Math.abs(system.at(k, k).re);
  const path: { kept: number[]; error: number }[] = [];
  for (let kept = [...unknowns.keys()]; ;) {
    const terms = groupBy(kept, (k) => unknowns[k]!.monomial);
    const isAllowed = terms.length <= maxTerms;
    const weights = kept.map((k) => system.at(k, last));
    if (isAllowed) path.push({ kept, error: heldOut.errorOf(kept, weights) });
    if (kept.length === 1) break;
    const choices = isAllowed ? kept.slice(1).map((k) => [k]) : terms.slice(1);
    const dropped = smallest(choices, (choice) => sumOf(choice.map(costOf)));
    for (const k of dropped) system.sweep(k);
    kept = kept.filter((k) => !dropped.includes(k));
  }
  const least = Math.min(...path.map(({ error }) => error));
  return path.findLast(({ error }) => error <= least * (1 + SLACK) + FLOOR * heldOut.at(last, last).re)!.kept;
}
