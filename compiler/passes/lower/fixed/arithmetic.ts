/**
 * Integer arithmetic with a proved bound on every value. Words have 32 bits and sums 64, and a result is saturated
 * wherever its bound does not fit, so that nothing can wrap.
 */
import type { Graph } from "../../program/graph.ts";
import type { Node, Summand } from "../../program/program.ts";

/** An integer stands for itself times 2^exponent, and its magnitude is at most `most`. */
export interface Format {
  readonly exponent: number;
  readonly most: number;
  /** Whether it fits 16 bits although `most` is 2¹⁵, which only its negative side reaches. */
  readonly isShort?: boolean;
}

export interface Fixed extends Format {
  readonly node: Node;
  /** For a sum: the most by which it differs from the exact sum of its operands, unless it saturates. */
  readonly error?: number;
  /** For an entry of a table: the same entry of a table with another exponent. */
  readonly tableAt?: (exponent: number) => Node;
}

/** `weight`·a, or ±a·b with the sign of `weight`. */
export interface Product {
  readonly weight: number;
  readonly a: Fixed;
  readonly b?: Fixed;
}

export const WORD_MOST = 2 ** 31 - 1;
export const HALF_MOST = 2 ** 15 - 1;
const SUM_BITS = 61;
const CONSTANT_BITS = 30;
/** A sum keeps at most this many bits below its result's last. */
const MAX_SHIFT = 44;
/** JavaScript adds the halves of this many products exactly. */
const MAX_PRODUCTS = 24;
/** Covers the rounding of the bounds themselves. */
const MARGIN = 1 + 1e-9;

function bitsFor(size: number): number {
  return Math.ceil(Math.log2(size * MARGIN));
}

/** The largest magnitude that a format stands for. */
export function reachOf({ exponent, most }: Format): number {
  return most * 2 ** exponent;
}

/** The most that rounding a value to a format loses. */
export function lostIn(from: Format, to: Format): number {
  return to.exponent > from.exponent ? 2 ** (to.exponent - 1) + 2 ** from.exponent : 0;
}

/** The finest format that holds `size` in so many bits. */
export function formatFor(size: number, bits = 32): Format {
  const exponent = size > 0 ? bitsFor(size) - (bits - 1) : 0;
  return { exponent, most: Math.min(2 ** (bits - 1) - 1, Math.ceil(size * 2 ** -exponent * MARGIN)) };
}

/** The format alone, of a value. */
export function formatOf({ exponent, most, isShort }: Format): Format {
  return { exponent, most, isShort };
}

export function fitsHalf({ most, isShort }: Format): boolean {
  return isShort === true || most <= HALF_MOST;
}

export function constant(graph: Graph, value: number, exponent = formatFor(Math.abs(value)).exponent): Fixed {
  const integer = Math.round(value * 2 ** -exponent);
  return { node: graph.node({ op: "constant", value: integer + 0, real: value }), exponent, most: Math.abs(integer) };
}

/** A product at the sum's exponent. A constant is scaled to fit; of two variables, the first drops bits. */
function aligned(graph: Graph, { weight, a, b }: Product, exponent: number): { summand: Summand; most: number }[] {
  const negative = weight < 0;
  if (!b) {
    const factor = constant(graph, Math.abs(weight), exponent - a.exponent);
    return factor.most === 0
      ? []
      : [{ summand: { negative, factors: [factor.node, a.node] }, most: factor.most * a.most }];
  }
  const drop = exponent - a.exponent - b.exponent;
  if (drop > 30) return [];
  const first = drop === 0 ? a.node : graph.call("shift", a.node, graph.constant(drop));
  return [{ summand: { negative, factors: [first, b.node] }, most: Math.ceil(a.most / 2 ** drop) * b.most }];
}

/** The most that `aligned` loses, with the rounding of a table's entries. */
function lostInAligning({ weight, a, b }: Product, exponent: number): number {
  const entry = (value: Fixed): number => (value.tableAt ? 2 ** (value.exponent - 1) : 0);
  if (!b)
    return Math.abs(weight) * entry(a) + Math.min(Math.abs(weight), 2 ** (exponent - a.exponent - 1)) * reachOf(a);
  const cut = exponent > a.exponent + b.exponent ? 2 ** (exponent - b.exponent) : 0;
  return (cut + entry(a)) * (reachOf(b) + entry(b)) + entry(b) * reachOf(a);
}

/** Rounds an exact sum to a word. With `isTwosComplement`, the negative side reaches one further. */
export function narrow(
  graph: Graph,
  exact: { summands: readonly Summand[]; most: number; exponent: number; offset?: number },
  { exponent, most }: Format,
  isTwosComplement = false,
): Fixed {
  const { summands, offset = 0 } = exact;
  const shift = exponent - exact.exponent;
  // The offset keeps 8 bits below the result's last, so that the bias stays exact in a double.
  const grain = 2 ** Math.max(0, shift - 8);
  const bias = Math.round((offset * 2 ** -exact.exponent) / grain) * grain + (shift > 0 ? 2 ** (shift - 1) : 0);
  const size = (exact.most + Math.abs(bias)) * MARGIN;
  const reached = Math.ceil(size / 2 ** shift);
  const range = reached > most ? ([-most - Number(isTwosComplement), most] as const) : undefined;
  const node = graph.node({
    op: "fixed",
    summands,
    bias,
    shift,
    range,
    isWide: size >= 2 ** 53,
    fractionBits: 0 - exponent,
    offset,
  });
  const error = (shift > 0 ? 2 ** (exponent - 1) : 0) + (offset === 0 ? 0 : grain * 2 ** (exact.exponent - 1));
  return { node, exponent, most: Math.min(reached, most), error };
}

/** offset + Σ products, in the `wanted` format, or else in the finest that holds it. */
export function sum(
  graph: Graph,
  all: readonly Product[],
  offset = 0,
  wanted?: Format,
  isTwosComplement = false,
): Fixed {
  if (wanted?.isShort)
    return { ...sum(graph, all, offset, { exponent: wanted.exponent, most: HALF_MOST }, true), ...formatOf(wanted) };
  const erring = (value: Fixed, error: number): Fixed => Object.assign(value, { error: (value.error ?? 0) + error });
  const products = all.filter(({ a, b }) => a.most > 0 && b?.most !== 0);
  const again = (inner: Fixed, rest: readonly Product[], added: number): Fixed =>
    erring(sum(graph, [{ weight: 1, a: inner }, ...rest], added, wanted, isTwosComplement), inner.error!);
  if (products.length > MAX_PRODUCTS)
    return again(sum(graph, products.slice(0, MAX_PRODUCTS)), products.slice(MAX_PRODUCTS), offset);
  const sizeOf = ({ weight, a, b }: Product): number => Math.abs(weight) * reachOf(a) * (b ? reachOf(b) : 1);
  const size = products.reduce((total, product) => total + sizeOf(product), Math.abs(offset));
  const format = wanted ?? { exponent: formatFor(size * (1 + 1e-6)).exponent, most: WORD_MOST };
  if (products.length === 0) {
    const reach = reachOf(format);
    const value = constant(graph, Math.max(-reach, Math.min(reach, offset)), format.exponent);
    return erring(value, offset === 0 ? 0 : 2 ** (format.exponent - 1));
  }
  const exponent = Math.max(
    bitsFor(size) - SUM_BITS,
    format.exponent - MAX_SHIFT,
    ...products.map(({ weight, a, b }) => a.exponent + (b ? b.exponent : bitsFor(Math.abs(weight)) - CONSTANT_BITS)),
  );
  const terms = products.flatMap((product) => aligned(graph, product, exponent));
  const most = terms.reduce((total, term) => total + term.most, 0);
  const exact = { summands: terms.map((term) => term.summand), most, exponent, offset };
  const lost = products.reduce((total, product) => total + lostInAligning(product, exponent), 0);
  if (terms.length === 0) return erring(sum(graph, [], offset, format), lost);
  if (exponent <= format.exponent) return erring(narrow(graph, exact, format, isTwosComplement), lost);
  // The sum is coarser than the format: it is saturated first, and then scaled up.
  const coarse = narrow(graph, exact, { exponent, most: Math.ceil(reachOf(format) / 2 ** exponent) });
  return erring(wanted ? again(coarse, [], 0) : narrow(graph, exact, { exponent, most: WORD_MOST }), lost);
}

/** The value in another format, saturated to it. */
export function convert(graph: Graph, value: Fixed, format: Format): Fixed {
  const fits = format.isShort ? fitsHalf(value) : value.most <= format.most;
  if (value.exponent === format.exponent && fits) return value;
  if (value.node.op === "constant") return sum(graph, [], value.node.value * 2 ** value.exponent, format);
  return sum(graph, [{ weight: 1, a: value }], 0, format);
}

/** A root of `bits` bits, at most 26, which a double still gives exactly. */
export function root(graph: Graph, value: Fixed, bits: number): Fixed {
  const added = 2 * (bits - 16) + Math.abs(value.exponent % 2);
  return {
    node: graph.call("root", value.node, graph.constant(added)),
    exponent: (value.exponent - added) / 2,
    most: Math.ceil(Math.sqrt(value.most * 2 ** added)),
  };
}

/** a < b ? c : d. `to` changes a value's format. */
export function pick(graph: Graph, operands: readonly Fixed[], to: (value: Fixed, format: Format) => Fixed): Fixed {
  // Zero fits any format.
  const exponents = operands.filter(({ most }) => most > 0).map(({ exponent }) => exponent);
  const format = { exponent: exponents.length > 0 ? Math.max(...exponents) : 0, most: WORD_MOST };
  const same = operands.map((operand) => to(operand, format));
  const node = graph.call("pick", ...same.map((operand) => operand.node));
  return { node, exponent: format.exponent, most: Math.max(same[2]!.most, same[3]!.most) };
}

/** The dividend stays exact in a double. */
const QUOTIENT_BITS = 22;

/** `least`/`value`, for a value that is never below the constant `least`. */
export function shrinkage(graph: Graph, least: number, value: Fixed): Fixed {
  const dividend = constant(graph, least, value.exponent).most * 2 ** QUOTIENT_BITS;
  const divisor = dividend > 0 ? value.node : graph.constant(1);
  return {
    node: graph.call("quotient", graph.node({ op: "constant", value: dividend, real: least }), divisor),
    exponent: -QUOTIENT_BITS,
    most: 2 ** QUOTIENT_BITS,
  };
}
