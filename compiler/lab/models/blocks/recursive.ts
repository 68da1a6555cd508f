/** Models with short recursive filters: their starts, their joint refinement on the output's error, and their orders. */
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf, range, smallest } from "../../../math/numbers/lists.ts";
import { minimizeSquares } from "../../../math/numbers/marquardt.ts";
import { estimateRecursive } from "../../../math/signals/estimate.ts";
import { isStable } from "../../../math/signals/filter.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { bentOf, filtersOf, innerOf, MAX_ROUNDS, meritOf, NEW_TAP, responseOf, scored } from "./blocks.ts";
import type { Blocks, Scored } from "./blocks.ts";
import { powersUpTo, withBestCurve, withCurve } from "./curve.ts";
import { lowPassStarts, shapedStarts, splitStarts } from "./starts.ts";
import type { Samples } from "../../evidence/recording.ts";

const MAX_POLES = 8;
/** A tap at either end of a numerator may be spare if it is below this part of the largest. */
const SMALL_TAP = 0.05;
/** Bounds on the steps that rank starts, that refine one, and that finish a winner. A search that stalls ends sooner. */
export const STEPS = { glance: 6, trial: 12, thorough: 40 };

/** Changes each coefficient that is free, in a fixed order. */
function mapped(blocks: Blocks, change: (value: Complex) => Complex): Blocks {
  const filter = (given: Filter | undefined): Filter | undefined =>
    given && {
      b: given.b.map((tap) => (Complex.isZero(tap) ? tap : change(tap))),
      a: given.a.map((tap, k) => (k === 0 ? tap : change(tap))),
    };
  return { ...blocks, before: filter(blocks.before), weights: blocks.weights.map(change), after: filter(blocks.after) };
}

/** All coefficients at once, with the poles kept stable. */
export function refined(blocks: Blocks, samples: Samples, steps = STEPS.trial): Scored {
  const { x, y, fitted } = samples;
  const isReal = x.length === 1;
  const start: number[] = [];
  mapped(blocks, (value) => (start.push(value.re, ...(isReal ? [] : [value.im])), value));
  const blocksAt = (numbers: Float64Array): Blocks => {
    let next = 0;
    return mapped(blocks, () => Complex.of(numbers[next++]!, isReal ? 0 : numbers[next++]!));
  };
  const wanted = Wave.picked(y, fitted);
  const residualsAt = (numbers: Float64Array): Float64Array | undefined => {
    const tried = blocksAt(numbers);
    if (!filtersOf(tried).every(({ a }) => isStable(a))) return undefined;
    return Wave.joined(Wave.centred(Wave.minus(wanted, Wave.picked(responseOf(tried, x, y), fitted))));
  };
  return scored(blocksAt(minimizeSquares(residualsAt, Float64Array.from(start), steps)), samples);
}

/** The best filter alone. Its delay lies near the `onset` of the response. */
export function recursiveResponse(samples: Samples, onset: number): Scored {
  const { x, y, fitted } = samples;
  const at = (delay: number, order: number): Scored => {
    const after = estimateRecursive(Wave.delayed(x, delay), y, fitted, order);
    return scored({ structure: "none", delay, after, products: [], weights: [], offset: Complex.ZERO }, samples);
  };
  const delays = [...new Set([-8, -4, -2, -1, 0, 1, 2].map((shift) => Math.max(0, onset + shift)))];
  const { delay } = smallest(
    delays.flatMap((tried) => [at(tried, 2), at(tried, 4)]),
    meritOf,
  ).blocks;
  return refined(
    smallest(
      range(MAX_POLES, 1).map((order) => at(delay, order)),
      meritOf,
    ).blocks,
    samples,
  );
}

/** The same response, with so much of its delay as taps that may grow. */
function earlier(blocks: Blocks, side: "before" | "after", samples: number): Blocks {
  const { b, a } = blocks[side]!;
  return { ...blocks, delay: blocks.delay - samples, [side]: { b: [...range(samples).map(() => NEW_TAP), ...b], a } };
}

/** A model of each structure from the linear response, and several with the curve between filters. */
export function recursiveStructures(linear: Blocks, samples: Samples, order: number): Scored[] {
  const bent = (start: Blocks): Scored => withCurve(start, powersUpTo(Math.min(3, order)), samples);
  const finalistsOf = (starts: readonly Blocks[], count: number, steps: number): Scored[] =>
    starts
      .map((start) => refined(bent(start).blocks, samples, STEPS.glance))
      .toSorted((a, b) => a.error - b.error)
      .slice(0, count)
      .map(({ blocks }) => refined(blocks, samples, steps));
  const bestOf = (starts: readonly Blocks[]): Scored => finalistsOf(starts, 1, STEPS.trial)[0]!;
  // A spec cannot take the magnitude of a sum, so a complex loop bends about 0.
  const rest = samples.x.length === 1 ? linear.offset.re : 0;
  const loops = range(Math.min(2, linear.delay) + 1).map((inside) =>
    earlier({ ...linear, structure: "loop", rest }, "after", inside),
  );
  const curveLast = bestOf([{ ...linear, structure: "after", before: linear.after, after: undefined }]);
  const likeliest = [splitStarts(linear, samples), shapedStarts(curveLast.blocks, samples)]
    .flatMap((starts) =>
      starts
        .map(bent)
        .toSorted((a, b) => a.error - b.error)
        .slice(0, 2),
    )
    .map(({ blocks }) => blocks);
  // A glance favours the starts with more coefficients, so each kind has finalists of its own.
  const between = [likeliest, lowPassStarts(linear, samples)].flatMap((starts) =>
    finalistsOf(starts, 2, STEPS.thorough),
  );
  return [bestOf([{ ...linear, structure: "before" }]), curveLast, bestOf(loops), ...between];
}

/** The model with one filter a little larger or smaller. */
function neighbours(blocks: Blocks, side: "before" | "after", { x, y, fitted }: Samples): Blocks[] {
  const filter = blocks[side];
  if (!filter) return [];
  const { b, a } = filter;
  const input = side === "before" ? Wave.delayed(x, blocks.delay) : bentOf(blocks, innerOf(blocks, x), y);
  const output = side === "before" ? Wave.filtered(input, filter) : y;
  const reordered = [a.length - 2, a.length, a.length + 1]
    .filter((order) => order >= 1 && order <= MAX_POLES && (side === "after" || order < a.length))
    .map((order) => estimateRecursive(input, output, fitted, order));
  const isSmall = (k: number): boolean => Complex.abs(b[k]!) < SMALL_TAP * maxOf(b.map(Complex.abs));
  const first = b.findIndex((tap) => !Complex.isZero(tap));
  const filters = [
    ...reordered,
    ...(side === "before" && a.length <= MAX_POLES ? [{ b: [...b, NEW_TAP], a: [...a, NEW_TAP] }] : []),
    ...(isSmall(first) ? [{ b: b.with(first, Complex.ZERO), a }] : []),
    ...(isSmall(b.length - 1) ? [{ b: b.slice(0, -1), a }] : []),
  ];
  const changed = filters.map((other) => ({ ...blocks, [side]: other }));
  return blocks.delay > 0 && first === 0 ? [...changed, earlier(blocks, side, 1)] : changed;
}

/** Changes the curve and the orders of the filters, for as long as that pays. */
export function improved(start: Scored, samples: Samples, order: number): Scored {
  const recurved = (from: Scored, mayHaveMemory: boolean): Scored =>
    smallest([from, refined(withBestCurve(from.blocks, samples, order, mayHaveMemory).blocks, samples)], meritOf);
  let best = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const previous = best;
    best = recurved(best, false);
    const { blocks } = best;
    const others = (["before", "after"] as const).flatMap((side) => neighbours(blocks, side, samples));
    const tried = smallest([best, ...others.map((other) => refined(other, samples, STEPS.glance))], meritOf);
    if (tried !== best) best = refined(tried.blocks, samples, STEPS.thorough);
    if (meritOf(best) > meritOf(previous) - 0.05) break;
  }
  // General terms come last, or they would stand in for a filter that is still wrong.
  return recurved(best, true);
}
