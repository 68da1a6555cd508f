/** The curve of a model whose filters are given: which products it has, and their weights. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range, smallest } from "../../../math/numbers/lists.ts";
import { regress } from "../../../math/signals/estimate.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { hasMemory, innerOf, meritOf, productOf, scored, sourceOf, withGain } from "./blocks.ts";
import type { Blocks, Product, Scored } from "./blocks.ts";
import { thinned } from "../../evidence/recording.ts";
import type { Samples } from "../../evidence/recording.ts";

/** With a few dozen unknowns, least squares on so many rows adds less than 0.01 dB to the error. */
export const MOST_ROWS = 20_000;
/** The taps of the filter that each power may have. */
const TAPS_PER_POWER = 6;
/** A loop's curve meets outputs beyond those of the capture, where high powers go astray. */
const HIGHEST_IN_LOOP = 5;

const power = (order: number, delay = 0): Product => Array<number>(order).fill(delay);

/** The orders from 2 to `highest`, of the newest sample. */
export const powersUpTo = (highest: number): Product[] => range(highest - 1, 2).map((order) => power(order));

/** Plain curves of rising order, a filter for each power, and all products of neighbouring samples. */
function familiesOf({ structure, products }: Blocks, order: number): Product[][] {
  const highest = structure === "loop" ? Math.min(order, HIGHEST_IN_LOOP) : order;
  const plain = range(Math.ceil(highest / 2)).map((k) => powersUpTo(Math.min(highest, 2 * k + 3)));
  const odd = plain.map((family) => family.filter(({ length }) => length % 2 === 1));
  const delays = structure === "loop" ? [-1, 0, 1] : range(TAPS_PER_POWER);
  const filtered = [2, 3].flatMap((degree) => delays.map((delay) => power(degree, delay)));
  const pairs = range(3).flatMap((first) => range(3 - first, first).map((second) => [first, second]));
  const triples = pairs.flatMap((pair) => range(3).map((first) => [first, ...pair]));
  const higher = products.filter(({ length }) => length > 3);
  const general = [filtered, ...(structure === "loop" ? [] : [[...pairs, ...triples]])];
  return [...plain, ...odd, ...general.map((family) => [...family.filter(({ length }) => length <= order), ...higher])];
}

/** The linear gain is fitted too, and then moved into a filter. */
function withWeights(blocks: Blocks, products: readonly Product[], found: readonly Complex[], isReal: boolean): Blocks {
  const [gain, ...weights] = found as [Complex, ...Complex[]];
  const { before, after } = blocks;
  const size = after ? 1 : isReal ? gain.re : Complex.abs(gain);
  return {
    ...blocks,
    ...(after ? { after: withGain(after, gain) } : { before: withGain(before!, gain) }),
    products,
    weights: weights.map((weight, k) => Complex.scale(Complex.divide(weight, gain), size ** (1 - products[k]!.length))),
  };
}

/** Fits any products between the model's filters. Each product is filtered only once. */
function fitterOf(blocks: Blocks, samples: Samples): (products: readonly Product[]) => Scored {
  const { x, y, fitted, heldOut } = thinned(samples, MOST_ROWS);
  const atRows = (wave: Wave) => ({
    fitted: Wave.centred(Wave.picked(wave, fitted)),
    heldOut: Wave.centred(Wave.picked(wave, heldOut)),
  });
  const inner = innerOf(blocks, x);
  const [linear, wanted] = [atRows(Wave.filtered(inner, blocks.after)), atRows(y)];
  const source = sourceOf(blocks, inner, y);
  const known = new Map<string, typeof linear>();
  const columnOf = (product: Product): typeof linear => {
    const key = product.join();
    if (!known.has(key)) known.set(key, atRows(Wave.filtered(productOf(source, product), blocks.after)));
    return known.get(key)!;
  };
  return (products) => {
    const columns = [linear, ...products.map(columnOf)];
    const weights = regress(
      columns.map((column) => column.fitted),
      wanted.fitted,
    );
    const response = Wave.mixed(
      columns.map((column) => column.heldOut),
      weights,
    );
    const error = decibels(Wave.energy(Wave.minus(wanted.heldOut, response)) / Wave.energy(wanted.heldOut));
    return { blocks: withWeights(blocks, products, weights, x.length === 1), error };
  };
}

export function withCurve(blocks: Blocks, products: readonly Product[], samples: Samples): Scored {
  return scored(fitterOf(blocks, samples)(products).blocks, samples);
}

/** Real samples commute, so products that differ only in their order are one. */
function distinct(products: readonly Product[], isReal: boolean): Product[] {
  const named = products.map((product) => (isReal ? product.toSorted((a, b) => a - b) : product));
  return [...new Map(named.map((product) => [product.join(), product])).values()];
}

/** The best family of products up to `order`, without those that do not earn their price. */
export function withBestCurve(blocks: Blocks, samples: Samples, order: number, mayHaveMemory = true): Scored {
  const fit = fitterOf(blocks, samples);
  const families = familiesOf(blocks, order)
    .filter((products) => mayHaveMemory || !hasMemory({ products }))
    .map((family) => distinct(family, samples.x.length === 1));
  const pruned = (whole: Scored): Scored =>
    whole.blocks.products.reduceRight((best, product) => {
      const fewer = fit(best.blocks.products.filter((other) => other !== product));
      return meritOf(fewer) < meritOf(best) ? fewer : best;
    }, whole);
  const tried = [blocks.products, ...families].map(fit);
  const finalists = new Set([smallest(tried, meritOf), smallest(tried, ({ error }) => error)]);
  return scored(smallest([...finalists].map(pruned), meritOf).blocks, samples);
}
