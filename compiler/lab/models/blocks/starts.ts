/** First guesses at the two filters around a curve. Refinement seldom turns a low-pass into a high-pass, so they differ in kind. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import { convolved } from "../../../math/signals/chain.ts";
import { estimateRecursive } from "../../../math/signals/estimate.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { rootsOf } from "../../../math/signals/roots.ts";
import { Wave } from "../../../math/signals/wave.ts";
import type { Samples } from "../../evidence/recording.ts";
import { bentOf, innerOf, NEW_TAP, withGain } from "./blocks.ts";
import type { Blocks } from "./blocks.ts";

type Taps = readonly Complex[];

/** The first of two filters starts as a low-pass with each of these edges, in parts of the sample rate. */
const EDGES = [0.01, 0.04, 0.1, 0.25];
/** Only a bound on the time. So many splits cost about as much as a glance at one start. */
const MOST_SPLITS = 64;
/** A filter starts with so many poles, and gains more where they pay. */
const SMALL_ORDERS = [1, 2, 3];
/** A root is real if its imaginary part is below this part of it. */
const REAL = 1e-9;

/** With this first filter, at a gain that keeps the input's power. */
function between(linear: Blocks, before: Filter, x: Wave): Blocks {
  const level = Math.sqrt(Wave.energy(x) / Wave.energy(innerOf({ ...linear, before }, x)));
  return { ...linear, structure: "between", before: withGain(before, Complex.of(level)) };
}

/** Butterworth's filter of the third order, but for its gain. */
function lowPass(edge: number): Filter {
  const k = Math.tan(Math.PI * edge);
  const taps = (...values: number[]): Complex[] => values.map((value) => Complex.of(value / values[0]!));
  return { b: taps(1, 3, 3, 1), a: convolved(taps(1 + k, k - 1), taps(1 + k + k * k, 2 * k * k - 2, 1 - k + k * k)) };
}

/** For where distortion hides the stop band of the linear response, and with it some of its poles. */
export function lowPassStarts(linear: Blocks, { x, y, fitted }: Samples): Blocks[] {
  const order = Math.max(3, linear.after!.a.length - 3);
  return [...new Set([Math.max(0, linear.delay - 4), linear.delay])].flatMap((delay) =>
    EDGES.map((edge) => {
      const first = between({ ...linear, delay }, lowPass(edge), x);
      return { ...first, after: estimateRecursive(innerOf(first, x), y, fitted, order) };
    }),
  );
}

/** Each way to write the taps as a product of two, but for a gain. A real signal keeps conjugate roots together. */
function productsOf(taps: Taps, isReal: boolean): [Taps, Taps][] {
  const factors = (rootsOf(taps) ?? []).flatMap((root): Taps[] => {
    const size = Complex.abs(root);
    if (!isReal) return [[Complex.ONE, Complex.scale(root, -1)]];
    if (Math.abs(root.im) <= REAL * size) return [[Complex.ONE, Complex.of(-root.re)]];
    return root.im > 0 ? [[Complex.ONE, Complex.of(-2 * root.re), Complex.of(size * size)]] : [];
  });
  return factors.reduce<[Taps, Taps][]>(
    (pairs, factor) =>
      pairs.flatMap(([first, second]): [Taps, Taps][] => [
        [convolved(first, factor), second],
        [first, convolved(second, factor)],
      ]),
    [[[Complex.ONE], [Complex.ONE]]],
  );
}

/** With room for as many zeros as poles. */
function padded({ b, a }: Filter): Filter {
  const filled = (taps: Taps): Taps => range(Math.max(b.length, a.length)).map((k) => taps[k] ?? NEW_TAP);
  return { b: filled(b), a: filled(a) };
}

/** The poles and zeros of the linear response, dealt out to both filters. Those with as many zeros as poles come first. */
export function splitStarts(linear: Blocks, { x }: Samples): Blocks[] {
  const { b, a } = linear.after!;
  const numerators = productsOf(b, x.length === 1);
  const imbalance = ({ before }: { before: Filter }): number => Math.abs(before.b.length - before.a.length);
  return productsOf(a, x.length === 1)
    .filter((poles) => poles.every(({ length }) => length > 1))
    .flatMap((poles) =>
      numerators.map((zeros) => ({ before: { b: zeros[0], a: poles[0] }, after: { b: zeros[1], a: poles[1] } })),
    )
    .toSorted((one, other) => imbalance(one) - imbalance(other))
    .slice(0, MOST_SPLITS)
    .map(({ before, after }) => between({ ...linear, after: padded(after) }, padded(before), x));
}

/**
 * From a filter and then a curve. Only the last filter shapes the distortion, so that shows it, even where the linear
 * response does not. The first filter is the rest of the response.
 */
export function shapedStarts(blocks: Blocks, { x, y, fitted }: Samples): Blocks[] {
  const inner = innerOf(blocks, x);
  const [made, seen] = [Wave.minus(bentOf(blocks, inner, y), inner), Wave.minus(y, inner)];
  return SMALL_ORDERS.flatMap((last) => {
    const after = estimateRecursive(made, seen, fitted, last);
    const entering = Wave.filtered(Wave.delayed(x, blocks.delay), after);
    return SMALL_ORDERS.map((first) => between({ ...blocks, after }, estimateRecursive(entering, y, fitted, first), x));
  });
}
