/** A few models between the gentlest and the truest: those that minimize error + price·slope as the price falls. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";

interface Stop {
  readonly price: number;
  readonly weights: readonly Complex[];
  readonly slope: number;
}

/** Below 1 by more than the penalty's sampling misses. */
const PROVABLE = 0.98;
/** The truest model below each of these slopes is worth a trial. */
const CEILINGS = [0.6, 0.7, 0.8, 0.9, PROVABLE, 1.3, 2, 4, 10];
/** At this price, little but the linear gain is left. */
const FIRST_PRICE = 0.3;
/** The path ends where the price is this part of the error of least squares: a lower one changes nothing that counts. */
const LAST_PRICE = 1e-4;
const BISECTIONS = 3;

/** Terms are chosen at a slope of about this, which leaves room for those that go. */
const ROOMY = 0.85;
/** Errors below this part of the output's energy need no lower price than it does. */
const LEAST_ERROR = 1e-10;

function stopAt({ solve, sizeOf }: Penalized, price: number, start: readonly Complex[]): Stop {
  const weights = solve(price, start);
  return { price, weights, slope: sizeOf(weights) };
}

/** Lowers the price until it or the slope reaches its end. At an endless price, only `gain` on the main tap is left. */
function descend(problem: Penalized, gain: Complex, count: number, end: Omit<Stop, "weights">): Stop[] {
  const linear = range(count).map((k) => (k === 0 ? gain : Complex.ZERO));
  const stops = [stopAt(problem, FIRST_PRICE, linear)];
  for (let last = stops[0]!; last.price > end.price && last.slope < end.slope;) {
    last = stopAt(problem, last.price / (last.slope > 0.5 && last.slope < 1 ? 2.5 : 5), last.weights);
    stops.push(last);
  }
  return stops;
}

/** A true model of `count` unknowns whose slope is near 1 or less. */
export function provableStop(problem: Penalized, gain: Complex, count: number): Stop {
  return descend(problem, gain, count, { price: LEAST_ERROR, slope: ROOMY }).at(-1)!;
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
    price: LAST_PRICE * Math.max(plain.error, LEAST_ERROR),
    slope: Math.min(CEILINGS.at(-1)!, 0.99 * end.slope),
  });
  // The cheapest proof lies where the slope is just below 1.
  for (let round = 0; round < BISECTIONS; round++) {
    const above = stops.findIndex(({ slope }) => slope >= PROVABLE);
    if (above < 1) break;
    const below = stops[above - 1]!;
    stops.splice(above, 0, stopAt(problem, Math.sqrt(below.price * stops[above]!.price), below.weights));
  }
  const all = [...stops, end];
  const chosen = CEILINGS.flatMap((ceiling) => all.findLast(({ slope }) => slope < ceiling) ?? []);
  return [...new Set([...chosen, end])].map(({ weights }) => weights);
}
