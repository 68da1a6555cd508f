/** The terms for a tracker: whole families, since a drift shows in terms that a cold capture has no use for. */
import type { Delays, Monomial } from "../../../math/algebra/monomial.ts";
import { LEAST_RIDGE, solved, weightsOf } from "../../../math/numbers/least-squares.ts";
import { range } from "../../../math/numbers/lists.ts";
import { admitted, repeat } from "./candidates.ts";
import type { Family } from "./candidates.ts";
import type { Equations } from "./eliminate.ts";

/** With more, a tracker could afford only two steps in each frame. */
const MOST_TERMS = 40;
/** A term beyond the families has to lower the held-out error by this factor, 0.2 dB. */
const PAYS = 1.05;

/** A curve, and what small taps before and after it add to first order. The most needed come first. */
export function trackedCandidates(family: Family): Monomial[] {
  const isReal = family.signal === "real";
  const times = (delay: number, anchor: number, count: number): Delays =>
    isReal ? { x: [delay, ...repeat(anchor, count)] } : { x: [delay], abs: repeat(anchor, count) };
  const around = (delay: number, count: number): Delays[] => [
    times(delay, 0, count),
    times(delay, delay, count),
    isReal ? times(0, delay, count) : { x: [0, 0], conj: [delay], abs: repeat(0, count - 2) },
  ];
  const terms = admitted(family, [
    ...[0, 1, 2].map((delay) => times(delay, 0, 0)),
    ...[2, 4, 1, 3, 6, 5, 8].map((count) => times(0, 0, count)),
    ...[3, 4, -1].map((delay) => times(delay, 0, 0)),
    ...(isReal ? [{}, ...around(1, 1), ...around(2, 1)] : []),
    ...[2, 4, 6].flatMap((count) => [...around(1, count), ...around(2, count)]),
  ]);
  return [...new Map(terms.map((term) => [term.key, term])).values()];
}

/** The families, and those of the other unknowns that this system needs besides. */
export function trackedTerms({ unknowns, fitted, heldOut, gain }: Equations, family: Family, count: number): number[] {
  const most = Math.min(count, MOST_TERMS);
  const errorOf = (some: number[]): number => heldOut.errorOf(some, weightsOf(solved(fitted, some, LEAST_RIDGE, gain)));
  const kept = trackedCandidates(family)
    .slice(0, most)
    .map(({ key }) => unknowns.findIndex(({ monomial }) => monomial.key === key));
  for (const k of range(unknowns.length)) {
    if (kept.length < most && !kept.includes(k) && PAYS * errorOf([...kept, k]) < errorOf(kept)) kept.push(k);
  }
  return kept;
}

/** The RMS and the band of `x`, which holds I and Q in units of `peak`. A flat band b has a mean square step of about (πb)²/3. */
export function usualOf(x: Float64Array, peak: number): { level: number; band: number } {
  const [re, im] = [0, 1].map((part) => x.reduce((sum, v, k) => (k % 2 === part ? sum + (2 * v) / x.length : sum), 0));
  const energy = x.reduce((sum, value, k) => sum + (value - (k % 2 === 0 ? re! : im!)) ** 2, 0);
  const steps = x.subarray(2).reduce((sum, value, k) => sum + (value - x[k]!) ** 2, 0);
  const [level, band] = [peak * Math.sqrt((2 * energy) / x.length), Math.sqrt((3 * steps) / energy) / Math.PI];
  return { level: Number(level.toPrecision(3)), band: Number(Math.min(1, band).toPrecision(2)) };
}
