/**
 * Arithmetic for DSP slices. Each factor keeps only the bits that its product needs, a constant only the signed digits
 * that count, and each sum is rounded at once. Every value carries a proved bound, as in the wide arithmetic.
 */
import { groupBy, minOf, sumOf } from "../../../math/numbers/lists.ts";
import type { Node, Summand } from "../../program/program.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import { Words } from "./words.ts";
import type { SizedProduct } from "./words.ts";

/** The signed bits of a slice's two factors. */
export const SLICE = { long: 25, short: 18 };

/** Fewer bits than this save less than the adder that rounds them off. */
const LEAST_CUT = 3;
/** A bound that is so few steps above a power of two is not worth another bit. */
const OVERHANG = 4;

/** `multiple`·a or `multiple`·a·b in integers, where the multiple of a product of two is ±1. */
interface Term {
  readonly multiple: number;
  readonly a: Fixed;
  readonly b?: Fixed;
  readonly exponent: number;
  readonly error: number;
}

/** The coarsest exponent at which rounding errs by no more than this. */
export function exponentFor(error: number): number {
  return Math.floor(Math.log2(2 * error));
}

/** The finest exponent at which a value fits so many signed bits. */
function finestIn(value: Fixed, bits: number): number {
  return value.exponent + Math.ceil(Math.log2((value.most + 1) / (2 ** (bits - 1) - 1)));
}

/** The shortest sum of signed powers of two within `error` of a value, as an odd multiple of its last. */
function inSignedDigits(value: number, error: number): { multiple: number; exponent: number } {
  let [kept, exponent] = [0, 0];
  do {
    const rest = value - kept;
    exponent = Math.floor(Math.log2(Math.abs(rest) / 0.75));
    kept += Math.sign(rest) * 2 ** exponent;
  } while (Math.abs(value - kept) > error);
  return { multiple: kept * 2 ** -exponent, exponent };
}

const mostOf = ({ multiple, a, b }: Term): number => Math.abs(multiple) * a.most * (b?.most ?? 1);
const reachOf = ({ weight, a, b }: SizedProduct): number =>
  Math.abs(weight) * Integer.reachOf(a) * (b ? Integer.reachOf(b) : 1);

export class Slices extends Words {
  /** The value with the error that it may have, in so many bits at most. `error` is the one that it then has. */
  private fitted(value: Fixed, error: number, bits: number): Fixed & { error: number } {
    // A table's entries are rounded at no cost. Other values are cut, which takes no adder.
    const exponent = Math.max(exponentFor(value.tableAt ? error : error / 2), finestIn(value, bits), value.exponent);
    if (value.tableAt) {
      const most = Math.ceil(value.most * 2 ** (value.exponent - exponent));
      return { exponent, most, node: value.tableAt(exponent), error: 2 ** (exponent - 1) };
    }
    return { ...this.shifted(value, exponent), error: 2 ** exponent - 2 ** value.exponent };
  }

  private term({ weight, a, b, sizes = [] }: SizedProduct, tolerance: number): Term {
    const [first, second] = [a, b ?? a].map((value, k) => Math.min(Integer.reachOf(value), sizes[k] || Infinity));
    if (!b) {
      const size = Math.abs(weight);
      // A constant errs in proportion to the signal, which is mostly below half its peak.
      const allowed = Math.max((2 * tolerance) / first!, size * 2 ** -SLICE.long);
      const { multiple, exponent } = inSignedDigits(weight, allowed);
      const value = this.fitted(a, tolerance / size, SLICE.long);
      const error = Math.abs(weight - multiple * 2 ** exponent) * Integer.reachOf(value) + size * value.error;
      return { multiple, a: value, exponent: exponent + value.exponent, error };
    }
    // The width of a slice's factor costs nothing, but that of a table does. It is rounded only where a cut errs too much.
    const fitted = (value: Fixed, other: number, bits: number): Fixed & { error: number } => {
      const cut = this.fitted(value, value.tableAt ? tolerance / other : 0, bits);
      if (value.tableAt || cut.error * other <= tolerance) return cut;
      const whole = { multiple: 1, a: value, exponent: value.exponent, error: 0 };
      return { ...this.rounded([whole], cut.exponent), error: 2 ** (cut.exponent - 1) };
    };
    const lostIn = (value: Fixed, other: number): number =>
      finestIn(value, SLICE.short) > value.exponent ? other * 2 ** finestIn(value, SLICE.short) : 0;
    const isFirstLong = lostIn(a, second!) > lostIn(b, first!);
    const one = fitted(a, second!, isFirstLong ? SLICE.long : SLICE.short);
    const other =
      a === b && one.error * first! <= tolerance / 2 ? one : fitted(b, first!, isFirstLong ? SLICE.short : SLICE.long);
    const error = one.error * Integer.reachOf(other) + other.error * Integer.reachOf(a);
    return { multiple: Math.sign(weight), a: one, b: other, exponent: one.exponent + other.exponent, error };
  }

  /** The sum of terms, rounded to an exponent or a format. Products of two values must be at the finest exponent. */
  private rounded(terms: readonly Term[], to: number | Format, offset = 0): Fixed {
    const { graph } = this;
    const wanted = typeof to === "number" ? to : to.exponent;
    const exponent = Math.min(wanted, minOf(terms.map((term) => term.exponent)));
    const scales = terms.map((term) => 2 ** (term.exponent - exponent));
    const summands = terms.map(({ multiple, a, b }, k): Summand => {
      const value = Math.abs(multiple) * scales[k]!;
      const constant = (): Node => graph.node({ op: "constant", value, real: value * 2 ** (exponent - a.exponent) });
      return { negative: multiple < 0, factors: b ? [a.node, b.node] : value === 1 ? [a.node] : [constant(), a.node] };
    });
    const most = sumOf(terms.map((term, k) => mostOf(term) * scales[k]!));
    const [only] = summands;
    const error = sumOf(terms.map((term) => term.error));
    if (to === exponent && offset === 0 && summands.length === 1 && !only!.negative && only!.factors.length === 1)
      return { ...terms[0]!.a, exponent, error };
    const format = typeof to === "number" ? { exponent: to, most: Integer.WORD_MOST } : to;
    // Saturation to whole bits only looks at the top ones.
    const isWhole = format.most > 1 && Number.isInteger(Math.log2(format.most));
    const high = format.most - Number(isWhole);
    const sum = Integer.narrow(graph, { summands, most, exponent, offset }, { ...format, most: high }, isWhole);
    const isCut = isWhole && sum.most === high;
    return { ...sum, ...(isCut && { most: format.most, isShort: format.most === 2 ** 15 }), error: sum.error! + error };
  }

  /**
   * offset + Σ products, where no step errs by more than `tolerance` as far as a slice allows. The result has the
   * `format`, or else is saturated at `ceiling`. Without a tolerance, a sum of constant multiples is left to wide words.
   */
  override sum(
    products: readonly SizedProduct[],
    offset: number,
    tolerance: number,
    { format, ceiling }: { format?: Format; ceiling?: Format } = {},
  ): Fixed | undefined {
    if (!(tolerance > 0) && products.every(({ b }) => !b)) return undefined;
    const size = sumOf(products.map(reachOf)) + Math.abs(offset);
    const allowed = Math.max(tolerance, size * 2 ** -SLICE.long);
    const kept = products.filter((product) => reachOf(product) > allowed / 2);
    const dropped = sumOf(products.filter((product) => !kept.includes(product)).map(reachOf));
    if (kept.length === 0) {
      const value = Integer.sum(this.graph, [], offset, format);
      return { ...value, error: value.error! + dropped };
    }
    // A slice adds two values ahead of its multiplier, if they are left as they are.
    const isPair =
      kept.length === 2 && offset === 0 && kept.every(({ weight, a, b }) => !b && !a.tableAt && Math.abs(weight) === 1);
    const grain = Math.min(exponentFor(allowed), format?.exponent ?? Infinity);
    const terms = this.aligned(
      kept.map((product) => this.term(product, isPair ? 0 : allowed)),
      Math.max(grain, Integer.formatFor(size, 30).exponent),
    );
    const finest = minOf(terms.map((term) => term.exponent));
    const isExact = offset === 0 && terms.every(({ b }) => !b) && (isPair || grain < finest + LEAST_CUT);
    const exponent = isExact ? Math.max(finest, Integer.formatFor(size, 30).exponent) : grain;
    const highest = ceiling ? Math.ceil(Integer.reachOf(ceiling) / 2 ** exponent) : Infinity;
    const whole = 2 ** Math.floor(Math.log2(highest));
    const most = highest - whole <= OVERHANG ? whole : highest;
    // A sum of squares reaches a power of two only for the lowest sample, which is not worth a bit.
    const top = 2 ** Math.round(Math.log2(size));
    const isCut = kept.every(({ weight, a, b }) => a === b && weight > 0) && Math.abs(size - top) <= 2 ** exponent;
    const limit = Math.min(most, isCut ? top / 2 ** exponent - 1 : Infinity);
    const to = format ?? (limit * 2 ** exponent < size + 2 ** exponent ? { exponent, most: limit } : exponent);
    const lowest = Math.min(finest, format?.exponent ?? exponent);
    const isBeyondWords = terms.some(({ b, multiple, exponent: own }) =>
      b ? own !== lowest : Math.abs(multiple) * 2 ** (own - lowest) > Integer.WORD_MOST,
    );
    const parts = isBeyondWords ? terms.map((term) => this.part([term], grain)) : terms;
    if (size * 2 ** -Math.min(lowest, grain) > 2 ** 60) return undefined;
    const value = this.rounded(parts, to, offset);
    return {
      ...value,
      error: value.error! + dropped + (isCut || (ceiling && most === whole) ? (OVERHANG + 1) * 2 ** exponent : 0),
    };
  }

  /** Some terms as one value, rounded to `grain` where they are finer. */
  private part(terms: readonly Term[], grain: number): Term {
    const a = this.rounded(terms, Math.max(grain, minOf(terms.map((term) => term.exponent))));
    return { multiple: 1, a, exponent: a.exponent, error: a.error! };
  }

  /** The largest group of products with one exponent adds up within its slices. What does not fit in is summed apart. */
  private aligned(terms: readonly Term[], grain: number): Term[] {
    const groups = groupBy(
      terms.filter(({ b }) => b),
      ({ exponent }) => `${exponent}`,
    );
    const [main = []] = groups.filter(([first]) => first!.exponent <= grain).toSorted((a, b) => b.length - a.length);
    const finest = main[0]?.exponent ?? -Infinity;
    const finer = terms.filter(({ b, exponent }) => !b && exponent < finest);
    const apart = [...groups.filter((group) => group !== main), ...(finer.length > 0 ? [finer] : [])];
    const plain = terms.filter(({ b, exponent }) => !b && exponent >= finest);
    return [...plain, ...apart.map((group) => this.part(group, grain)), ...main];
  }
}
