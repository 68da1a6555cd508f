/** A few models between the gentlest and the truest: those that minimize error + price·slope as the price falls. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";

interface Stop {
  readonly price: number;
  readonly weights: readonly Complex[];
  readonly slope: number;
}

/** At this contraction, four iterations are proved to halve the error. A weaker proof says little. */
export const FIRM = 0.85;
/** The truest model below each of these slopes is offered. The first two leave room for what the penalty's sampling misses. */
const CEILINGS = [FIRM - 0.01, 0.98, 2];
/** At the first price, little but the linear gain is left. Below the last, in parts of the error, nothing changes. */
const PRICES = { first: 0.3, last: 1e-4 };
/** Errors below this part of the output's energy are rounding, and need no lower price. */
const LEAST_ERROR = 1e-10;

function stopAt({ solve, sizeOf }: Penalized, price: number, start: readonly Complex[]): Stop {
  const weights = solve(price, start);
  return { price, weights, slope: sizeOf(weights) };
}

/** Lowers the price until it or the slope reaches its end. At an endless price, only `gain` on the main tap is left. */
function descend(problem: Penalized, gain: Complex, count: number, end: Omit<Stop, "weights">): Stop[] {
  const linear = range(count).map((k) => (k === 0 ? gain : Complex.ZERO));
  const stops = [stopAt(problem, PRICES.first, linear)];
  for (let last = stops[0]!; last.price > end.price && last.slope < end.slope;) {
    last = stopAt(problem, last.price / (last.slope > 0.5 && last.slope < 1 ? 2.5 : 5), last.weights);
    stops.push(last);
  }
  return stops;
}

/** A true model of `count` unknowns whose slope is near `FIRM` or less. */
export function firmStop(problem: Penalized, gain: Complex, count: number): Stop {
  return descend(problem, gain, count, { price: LEAST_ERROR, slope: FIRM }).at(-1)!;
}

/** `plain` is the solution of least squares, which comes last. */
export function pathOf(
  problem: Penalized,
  gain: Complex,
  plain: { readonly weights: readonly Complex[]; readonly error: number },
): (readonly Complex[])[] {
  const end = { price: 0, weights: plain.weights, slope: problem.sizeOf(plain.weights) };
  if (end.slope < CEILINGS[0]!) return [end.weights];
  const stops = descend(problem, gain, plain.weights.length, {
    price: PRICES.last * Math.max(plain.error, LEAST_ERROR),
    slope: Math.min(CEILINGS.at(-1)!, 0.99 * end.slope),
  });
  // The cheapest proof lies where the slope is just below a ceiling.
  for (const ceiling of CEILINGS.slice(0, 2).flatMap((each) => [each, each])) {
    const above = stops.findIndex(({ slope }) => slope >= ceiling);
    const below = stops[above - 1];
    if (below) stops.splice(above, 0, stopAt(problem, Math.sqrt(below.price * stops[above]!.price), below.weights));
  }
  const all = [...stops, end];
  const chosen = CEILINGS.flatMap((ceiling) => all.findLast(({ slope }) => slope < ceiling) ?? []);
  return [...new Set([...chosen, end])].map(({ weights }) => weights);
}
