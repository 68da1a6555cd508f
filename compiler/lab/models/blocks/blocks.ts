/** A model made of filters and one curve, and how well it explains a capture. */
import { Complex } from "../../../math/numbers/complex.ts";
import { LEAST_RIDGE } from "../../../math/numbers/least-squares.ts";
import { sumOf } from "../../../math/numbers/lists.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import type { Samples } from "../../evidence/recording.ts";

/** Where the curve lies, against the filters. */
export type Structure = "none" | "before" | "after" | "between" | "loop";

/** The product of the samples at these delays. For a complex signal, all but the first count by their magnitude. */
export type Product = readonly number[];

/**
 * With v = before{x[n − delay]}, the output is after{v + Σ weight·product(v)} + offset.
 * In a loop, the products are those of the output, less `rest`.
 */
export interface Blocks {
  readonly structure: Structure;
  readonly delay: number;
  readonly before?: Filter;
  readonly products: readonly Product[];
  readonly weights: readonly Complex[];
  readonly after?: Filter;
  readonly offset: Complex;
  /** The output without an input, about which a loop's curve bends. */
  readonly rest?: number;
}

/** `error` is in dB, on held-out samples. */
export interface Scored {
  readonly blocks: Blocks;
  readonly error: number;
}

/** Each coefficient has to buy this many dB, so the simpler model wins a tie. */
const PRICE = 0.1;
/** General terms have to buy this many more, since they can mimic a filter on a narrow signal. */
const PRICE_OF_MEMORY = 1;

/** Only a bound on the time: rounds that refit the curve and the filters in turn end once they no longer pay. */
export const MAX_ROUNDS = 8;

/** A tap of exactly 0 is not refined, so a new one starts at this. */
export const NEW_TAP = Complex.of(1e-12);

export const isLong = (filter: Filter | undefined): boolean => filter?.a.length === 1 && filter.b.length > 16;

export const filtersOf = ({ before, after }: Blocks): Filter[] => [before, after].filter((filter) => !!filter);

export const hasMemory = ({ products }: Pick<Blocks, "products">): boolean =>
  products.flat().some((delay) => delay !== 0);

export function withGain({ b, a }: Filter, gain: Complex): Filter {
  return { b: b.map((tap) => Complex.multiply(tap, gain)), a };
}

export function productOf(wave: Wave, delays: Product): Wave {
  const [first, ...others] = delays;
  const product = Wave.delayed(wave, first!).map((values) => values.slice());
  for (const delay of others) {
    const [re, im] = Wave.delayed(wave, delay) as [Float64Array, Float64Array?];
    for (const values of product) {
      if (im) for (let n = 0; n < re.length; n++) values[n]! *= Math.sqrt(re[n]! * re[n]! + im[n]! * im[n]!);
      else for (let n = 0; n < re.length; n++) values[n]! *= re[n]!;
    }
  }
  return product;
}

/** What enters the curve. */
export const innerOf = ({ before, delay }: Blocks, x: Wave): Wave => Wave.filtered(Wave.delayed(x, delay), before);

/** What the products are taken of. Only a loop reads the output `y`. */
export function sourceOf({ structure, rest = 0 }: Blocks, inner: Wave, y: Wave): Wave {
  return structure === "loop" ? Wave.mixed([y], [Complex.ONE], Complex.of(-rest)) : inner;
}

/** What leaves the curve. */
export function bentOf(blocks: Blocks, inner: Wave, y: Wave): Wave {
  const source = sourceOf(blocks, inner, y);
  const terms = blocks.products.map((product) => productOf(source, product));
  return Wave.mixed([inner, ...terms], [Complex.ONE, ...blocks.weights]);
}

/** Without the offset. */
export function responseOf(blocks: Blocks, x: Wave, y: Wave): Wave {
  return Wave.filtered(bentOf(blocks, innerOf(blocks, x), y), blocks.after);
}

export const linearResponseOf = (blocks: Blocks, x: Wave): Wave => Wave.filtered(innerOf(blocks, x), blocks.after);

/** With the offset that suits the fitted samples. */
export function scored(blocks: Blocks, { x, y, fitted, heldOut }: Samples): Scored {
  const residual = Wave.minus(y, responseOf(blocks, x, y));
  const offset = Wave.mean(Wave.picked(residual, fitted));
  const left = Wave.mixed([Wave.picked(residual, heldOut)], [Complex.ONE], Complex.scale(offset, -1));
  const powerOf = (wave: Wave): number => Wave.energy(Wave.centred(Wave.picked(wave, heldOut)));
  // A loop could explain the output by itself, and leave little for the input to do.
  const power = Math.min(powerOf(y), blocks.structure === "loop" ? powerOf(linearResponseOf(blocks, x)) : Infinity);
  const error = decibels(Wave.energy(left) / power);
  return { blocks: { ...blocks, offset }, error: Number.isNaN(error) ? Infinity : error };
}

/** The error with the price of the coefficients. A long filter counts by the doublings of its length. */
export function meritOf({ blocks, error }: Scored): number {
  const sizeOf = (filter: Filter): number =>
    isLong(filter)
      ? 10 + Math.log2(filter.b.length)
      : [...filter.b, ...filter.a].filter((tap) => !Complex.isZero(tap)).length;
  return (
    Math.max(error, 10 * Math.log10(LEAST_RIDGE)) +
    (hasMemory(blocks) ? PRICE_OF_MEMORY : 0) +
    PRICE * (blocks.products.length + sumOf(filtersOf(blocks).map(sizeOf)))
  );
}

/** For signals that are `x` and `y` times as large. */
export function inUnits(blocks: Blocks, { x, y }: { readonly x: number; readonly y: number }): Blocks {
  const { structure, before, after, products, weights, offset } = blocks;
  const gain = Complex.of(y / x);
  const [entering, leaving] = [structure === "after" || structure === "loop" ? y : x, after ? x : y];
  return {
    ...blocks,
    ...(after ? { after: withGain(after, gain) } : { before: withGain(before!, gain) }),
    weights: weights.map((weight, k) => Complex.scale(weight, leaving / entering ** products[k]!.length)),
    offset: Complex.scale(offset, y),
    rest: (blocks.rest ?? 0) * y,
  };
}
