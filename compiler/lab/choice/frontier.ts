/** Error against cost: where more buys little, the best within a budget, and the few points that are worth showing. */
import { minOf, smallest } from "../../math/numbers/lists.ts";
import { InputError } from "../../messages/errors.ts";

/** A linearizer's cost and worth. */
export interface Rated {
  readonly multiplies: number;
  readonly latency: number;
  readonly iterations: number;
  readonly form: "direct" | "iterated" | "direct, then iterated";
  /** Whether it iterates, and is proved to converge. */
  readonly proved: boolean;
  /** The cascade's NMSE on held-out samples, in dB. */
  readonly error: number;
}

export interface FrontierPoint extends Rated {
  readonly chosen: boolean;
}

export const decibels = (ratio: number): number => 10 * Math.log10(Math.max(ratio, 1e-30));

/** Errors within this many dB count as equal. */
export const EQUAL = 0.05;
/** Twice the cost has to buy this many dB. */
export const WORTH_DOUBLING = 0.5;
/** Each point that is shown costs at most this part of the next. */
const SPACING = 0.65;
const MAX_SHOWN = { any: 7, proved: 3 };

/** Those whose `score` in dB is within `ceiling`, the best first, where each doubling of the cost counts as `price` dB. */
export function byValue<Point extends Rated>(
  points: readonly Point[],
  score: (point: Point) => number,
  price: number,
  ceiling = minOf(points.map(score)) + price,
): Point[] {
  const value = (point: Point): number => score(point) + price * Math.log2(Math.max(1, point.multiplies));
  return points.filter((point) => score(point) <= ceiling).toSorted((a, b) => value(a) - value(b));
}

/** The least error. Among equals, a proof comes first, and then the lower cost. There must be a point. */
function bestOf<Point extends Rated>(points: readonly Point[]): Point {
  const least = minOf(points.map(({ error }) => error));
  const equals = points.filter(({ error }) => error <= least + EQUAL);
  const proved = equals.filter((point) => point.proved);
  return smallest(proved.length > 0 ? proved : equals, ({ multiplies }) => multiplies);
}

/** `kind` names the points in the error for a budget that none meets. */
export function bestWithinBudget<Point extends Rated>(points: readonly Point[], budget: number, kind: string): Point {
  const affordable = points.filter(({ multiplies }) => multiplies <= budget);
  if (affordable.length > 0) return bestOf(affordable);
  const least = minOf(points.map(({ multiplies }) => multiplies));
  throw new InputError(
    `budget (--budget) is too small: the cheapest ${kind} takes ${least} multiplies per sample, and ${budget} are allowed\n` +
      "  help: raise it, or leave it out to see what each cost buys",
  );
}

/** What budgets would give, from an endless one down. */
function stepsDown<Point extends Rated>(points: readonly Point[], count: number): Point[] {
  if (points.length === 0 || count === 0) return [];
  const best = bestOf(points);
  const cheaper = points.filter(({ multiplies }) => multiplies < SPACING * best.multiplies);
  return [best, ...stepsDown(cheaper, count - 1)];
}

export function pointOf(
  { multiplies, latency, iterations, form, proved, error }: Rated,
  chosen: boolean,
): FrontierPoint {
  return { multiplies, latency, iterations, form, proved, error, chosen };
}

/** By rising cost. `before` is the error without a linearizer, and `also` are shown in any case. */
export function frontierOf(
  points: readonly Rated[],
  before: number,
  chosen: Rated,
  also: readonly Rated[] = [],
): FrontierPoint[] {
  const useful = points.filter(({ error }) => error < before - 1);
  const proved = useful.filter((point) => point.proved);
  const shown = new Set([chosen, ...also, ...stepsDown(useful, MAX_SHOWN.any), ...stepsDown(proved, MAX_SHOWN.proved)]);
  return [...shown].toSorted((a, b) => a.multiplies - b.multiplies).map((point) => pointOf(point, point === chosen));
}
