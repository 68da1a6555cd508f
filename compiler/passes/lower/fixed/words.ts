/**
 * Arithmetic that stays within 32 bits. A sum keeps all its bits, and each user shifts it down as far as its own product
 * needs. Every value carries a proved bound, as in the wide arithmetic.
 */
import { sumOf } from "../../../math/numbers/lists.ts";
import { minus, plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { Node, Summand } from "../../program/program.ts";
import { planSum, reachOfTerm } from "./accumulators.ts";
import type { Accumulator } from "./accumulators.ts";
import * as Integer from "./arithmetic.ts";
import { HALF_MOST, WORD_MOST } from "./arithmetic.ts";
import type { Fixed, Format, Product } from "./arithmetic.ts";
import { CUT, ROUNDED } from "./products.ts";
import type { Factor, Term, Version } from "./products.ts";

/** A product, with the ranges of `a` and `b` for signals in range. */
export interface SizedProduct extends Product {
  readonly sizes?: readonly number[];
}

const MAX_SHIFT = 30;
/** Some cores multiply the upper half of a word without a shift. */
const HALF_BITS = 16;
/** In instructions. */
const COSTS = { shift: 1, upperHalf: 0.6, rounding: 0.8, scaling: 0.45, constant: 1, table: 0.2, long: 0.15 };

/** Within the rounding of the compiler's own arithmetic. */
function isPowerOfTwo(value: number): boolean {
  return value > 0 && Math.abs(2 ** Math.round(Math.log2(value)) / value - 1) < 2 ** -40;
}

export class Words {
  protected readonly graph: Graph;
  /** The shorter versions of each value that exist already, by their shifts: negative where they are rounded. */
  private readonly shifts = new Map<Node, Set<number>>();
  private readonly tabled = new Map<Fixed, Set<number>>();

  constructor(graph: Graph) {
    this.graph = graph;
  }

  /** (bias + Σ summands) >> shift, for a sum that the caller has shown to fit a word. */
  exact(
    summands: readonly Summand[],
    format: Format,
    { bias = 0, shift = 0, offset = 0, range = undefined as readonly [number, number] | undefined } = {},
  ): Fixed {
    const { exponent, most, isShort } = format;
    const [first] = summands;
    const isAlone = summands.length === 1 && !first!.negative && first!.factors.length === 1;
    if (isAlone && bias === 0 && shift === 0 && !range) return { exponent, most, isShort, node: first!.factors[0] };
    if (!first) return { exponent, most, node: this.graph.constant(bias) };
    const rest = { range, offset, isWide: false, isWord: true, fractionBits: 0 - exponent };
    return { exponent, most, isShort, node: this.graph.node({ op: "fixed", summands, bias, shift, ...rest }) };
  }

  /** The value without its lowest bits, or with more of them, which the caller has shown to fit. */
  shifted(value: Fixed, exponent: number, isRounded = false): Fixed {
    const { graph } = this;
    const shift = exponent - value.exponent;
    const format = { exponent, most: Math.ceil(value.most / 2 ** shift) };
    if (shift === 0) return value;
    if (shift < 0) return this.exact([plus(graph.constant(2 ** -shift), value.node)], format);
    if (shift > MAX_SHIFT) return this.shifted(this.shifted(value, value.exponent + MAX_SHIFT), exponent);
    this.shifts.set(value.node, (this.shifts.get(value.node) ?? new Set<number>()).add(isRounded ? -shift : shift));
    if (!isRounded) return { ...format, node: graph.call("shift", value.node, graph.constant(shift)) };
    const rounded = this.exact([plus(value.node)], format, { bias: 2 ** (shift - 1), shift });
    return { ...rounded, node: graph.nameAfter(rounded.node, value.node, "rounded") };
  }

  /** The value in another format: rounded once, and saturated if its bound does not fit. A sum that `isUnshared` rounds itself. */
  convert(value: Fixed, format: Format, isUnshared = false): Fixed {
    const shift = format.exponent - value.exponent;
    const high = format.isShort ? HALF_MOST : format.most;
    const [bias, reached] = [shift > 0 ? 2 ** (shift - 1) : 0, Math.ceil(value.most / 2 ** shift)];
    if (value.node.op === "constant" || reached > WORD_MOST || Math.abs(shift) > MAX_SHIFT)
      return Integer.convert(this.graph, value, format);
    if (value.most + bias > WORD_MOST) return this.convert(this.shifted(value, value.exponent + 1), format);
    const fits = reached <= high || (shift === 0 && value.isShort && format.isShort);
    const { node } = value;
    if (isUnshared && shift >= 0 && node.op === "fixed" && node.isWord && node.shift === 0 && !node.range) {
      const range = fits ? undefined : ([-format.most, high] as const);
      const rounding = { bias: node.bias + bias, shift, range, offset: node.offset };
      return this.exact(node.summands, { ...format, most: Math.min(reached, format.most) }, rounding);
    }
    if (fits) return this.shifted(value, format.exponent, true);
    const summand = shift < 0 ? plus(this.graph.constant(2 ** -shift), value.node) : plus(value.node);
    return this.exact([summand], format, { bias, shift: Math.max(0, shift), range: [-format.most, high] });
  }

  private constantFactor(value: number): Factor {
    const versionsAt = (exponent: number): Version[] => {
      const most = Math.round(value * 2 ** -exponent);
      const price = isPowerOfTwo(most) ? COSTS.scaling : COSTS.constant + COSTS.long * Number(most > HALF_MOST);
      const build = (): Fixed => Integer.constant(this.graph, value, exponent);
      const version = { most, build, cost: most === 1 ? 0 : price, error: Math.abs(value - most * 2 ** exponent) };
      return most > 0 && most <= WORD_MOST ? [version] : [];
    };
    return { size: value, reach: value, favourites: [Math.round(Math.log2(value))], versionsAt };
  }

  /** A table's entries are rounded when it is printed, at no cost. */
  private tableFactor(value: Fixed, size: number): Factor {
    const known = this.tabled.get(value) ?? new Set();
    this.tabled.set(value, known);
    const versionsAt = (exponent: number): Version[] => {
      const most = Math.ceil(value.most * 2 ** (value.exponent - exponent));
      const cost = (known.has(exponent) ? 0 : COSTS.table + known.size) + COSTS.long * Number(most > HALF_MOST);
      const build = (): Fixed => {
        known.add(exponent);
        return { exponent, most, node: value.tableAt!(exponent) };
      };
      return most <= WORD_MOST ? [{ cost, most, build, error: ROUNDED * 2 ** exponent }] : [];
    };
    const reach = Integer.reachOf(value);
    return { size, reach, favourites: [...known, Integer.formatFor(reach, 16).exponent], versionsAt };
  }

  private factor(value: Fixed, range = Infinity): Factor {
    const reach = Integer.reachOf(value);
    const size = range > 0 && range < reach ? range : reach;
    if (value.tableAt) return this.tableFactor(value, size);
    const known = this.shifts.get(value.node) ?? new Set();
    const versionsAt = (exponent: number): Version[] => {
      const shift = exponent - value.exponent;
      const most = Math.ceil(value.most / 2 ** shift);
      const version = (cost: number, error: number, isRounded = false): Version => ({
        most,
        cost: known.has(isRounded ? -shift : shift) && shift > 0 ? 0 : cost,
        error: error * 2 ** exponent,
        isShort: shift === 0 && value.isShort,
        build: () => this.shifted(value, exponent, isRounded),
      });
      if (most > WORD_MOST || shift > MAX_SHIFT) return [];
      if (shift <= 0) return [version(shift === 0 ? 0 : COSTS.shift, 0)];
      const cost = shift === HALF_BITS ? COSTS.upperHalf : COSTS.shift;
      const canRound = value.most + 2 ** (shift - 1) <= WORD_MOST;
      return [version(cost, CUT), ...(canRound ? [version(cost + COSTS.rounding, ROUNDED, true)] : [])];
    };
    const favourites = [0, HALF_BITS, ...known].map((shift) => value.exponent + Math.abs(shift));
    return { size, reach, favourites, versionsAt };
  }

  private build({ exponent, ways, parts, offset, most }: Accumulator): Fixed {
    const { graph } = this;
    const built = ways.map((way) => ({ ...way, values: way.versions.map((version) => version.build()) }));
    const products = built
      .filter(({ isTop }) => !isTop)
      .map(({ negative, values }) => {
        const [a, b] = values.map(({ node }) => node) as [Node, Node];
        return (negative ? minus : plus)(...((a.op === "constant" && a.value === 1 ? [b] : [a, b]) as [Node]));
      });
    const summands = [...products, ...parts.map((part) => plus(this.shifted(this.build(part), exponent).node))];
    const start = this.exact(summands, { exponent, most }, { bias: Math.round(offset * 2 ** -exponent), offset });
    const opposite = (value: Fixed): Node =>
      value.node.op === "constant"
        ? graph.node({ op: "constant", value: -value.node.value, real: -value.node.real! })
        : this.exact([minus(value.node)], value).node;
    const node = built
      .filter(({ isTop }) => isTop)
      .reduce(
        (total, { negative, values: [long, short] }) =>
          graph.call("top", negative ? opposite(long!) : long!.node, short!.node, total),
        start.node,
      );
    return { node, exponent, most };
  }

  /** offset + Σ products, if 32 bits can keep the error of each step within `tolerance`. */
  sum(
    products: readonly SizedProduct[],
    offset: number,
    tolerance: number,
  ): (Fixed & { floor?: number; slope?: number }) | undefined {
    const [only] = products;
    if (only && products.length === 1 && offset === 0 && !only.b && !only.a.tableAt && isPowerOfTwo(only.weight))
      return { ...only.a, exponent: only.a.exponent + Math.round(Math.log2(only.weight)), error: 0 };
    const terms = products.map(({ weight, a, b, sizes }): Term => {
      const first = this.factor(a, sizes?.[0]);
      const other = !b ? this.constantFactor(Math.abs(weight)) : b === a ? first : this.factor(b, sizes?.[1]);
      return { negative: weight < 0, factors: b ? [first, other] : [other, first] };
    });
    // A term goes only if it is far below the tolerance at its very largest.
    const kept = terms.filter((term) => reachOfTerm(term) > tolerance / (4 * terms.length));
    const plan = kept.length > 0 && tolerance > 0 ? planSum(kept, offset, tolerance) : undefined;
    const dropped = sumOf(terms.filter((term) => !kept.includes(term)).map(reachOfTerm));
    return plan && { ...this.build(plan), error: plan.error + dropped, floor: plan.floor + dropped, slope: plan.slope };
  }
}
