/** Functions of one value as short tables for hardware: polynomials, the root, and the factor by which a limit shrinks. */
import { maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { Node, Summand } from "../../program/program.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed } from "./arithmetic.ts";
import { listedEntry } from "./lookup.ts";
import { exponentFor, SLICE } from "./slices.ts";
import type { Slices } from "./slices.ts";
import type { SizedProduct } from "./words.ts";

/** Σ weights[k]·baseᵏ. A constant has no base. */
export interface Powers {
  readonly base?: Node;
  readonly weights: readonly number[];
}

/** Terms to be added, and the most by which they differ from the function. */
export interface Reading {
  readonly products: SizedProduct[];
  readonly error: number;
}

/** From the cheapest on. One LUT holds a bit of 64 rows, and a straight line takes a slice. */
const SHAPES = [
  { rows: 64, isStraight: false },
  { rows: 128, isStraight: false },
  { rows: 64, isStraight: true },
  { rows: 128, isStraight: true },
  { rows: 256, isStraight: true },
];

/** A table is chosen for its root mean square error over this part of the range, where a signal mostly stays. */
const USUAL = { part: 0.7, points: 16 };

/** The summand as a polynomial in one node, if it is one. `of` gives that of a factor. */
export function powersIn({ negative, factors }: Summand, of: (node: Node) => Powers): Powers | undefined {
  const [a, b = { weights: [1] }] = factors.map(of) as [Powers, Powers?];
  if (a.base && b.base && a.base !== b.base) return undefined;
  const weights = range(a.weights.length + b.weights.length - 1).map(
    (k) => (negative ? -1 : 1) * sumOf(a.weights.map((weight, j) => weight * (b.weights[k - j] ?? 0))),
  );
  return { base: a.base ?? b.base, weights };
}

export function sumOfPowers(parts: readonly (Powers | undefined)[]): Powers | undefined {
  const bases = new Set(parts.flatMap((part) => part?.base ?? []));
  if (bases.size > 1 || parts.includes(undefined)) return undefined;
  const length = maxOf(parts.map((part) => part!.weights.length));
  return { base: [...bases][0], weights: range(length).map((k) => sumOf(parts.map((part) => part!.weights[k] ?? 0))) };
}

const valueAt = (weights: readonly number[], u: number): number => weights.reduceRight((sum, w) => sum * u + w, 0);
const derivative = (weights: readonly number[]): number[] => weights.slice(1).map((weight, k) => weight * (k + 1));

export class Functions {
  private readonly graph: Graph;
  private readonly slices: Slices;

  constructor(graph: Graph, slices: Slices) {
    this.graph = graph;
    this.slices = slices;
  }

  /** `f` of a value whose integer lies from `low` to `high`, with a row for each 2^`shift` of them. */
  private read(
    u: Fixed,
    f: (u: number) => number,
    { low, high, shift, isStraight }: { low: number; high: number; shift: number; isStraight: boolean },
    name: string,
  ): SizedProduct[] {
    const { graph, slices } = this;
    const [first, last] = [Math.floor(low / 2 ** shift), Math.floor(high / 2 ** shift)];
    const step = 2 ** (u.exponent + shift);
    const top = slices.shifted(u, u.exponent + shift).node;
    const row = slices.exact([plus(top)], { exponent: 0, most: last - first }, { bias: 0 - first, offset: 0 - first });
    const column = (entry: (start: number) => number, meaning: string, role: string): Fixed => {
      const values = range(last - first + 1, first).map((k) => entry(k * step));
      return listedEntry(graph, { values, meaning }, graph.name(row.node, `${name} row`), `${name} ${role}`);
    };
    const where = `${name}, in steps of ${step} from ${first * step}`;
    if (!isStraight)
      return [{ weight: 1, a: column((start) => f(start + (step - 2 ** u.exponent) / 2), where, "entry") }];
    const node = graph.name(graph.call("mask", u.node, graph.constant(2 ** shift - 1)), `${name} fraction`);
    const rise = column((start) => f(start + step) - f(start), `the rise of ${name} to the next row`, "rise");
    return [
      { weight: 1, a: column(f, where, "low") },
      { weight: 1, a: { node, exponent: -shift, most: 2 ** shift - 1 }, b: rise },
    ];
  }

  /** The smallest table of a polynomial within the tolerance, if there is one. `size` is that of `u` for signals in range. */
  polynomial(
    weights: readonly number[],
    u: Fixed,
    { size, isSigned, tolerance, name }: { size: number; isSigned: boolean; tolerance: number; name: string },
  ): Reading | undefined {
    const [low, high] = [isSigned ? -u.most - 1 : 0, u.isShort ? Integer.HALF_MOST : u.most];
    const from = u.isShort ? Math.max(low, -u.most) : low;
    const usual = USUAL.part * Math.min(size, Integer.reachOf(u));
    const points = range(USUAL.points).map((k) => usual * (isSigned && k % 2 ? -1 : 1) * ((k + 0.5) / USUAL.points));
    for (const { rows, isStraight } of SHAPES) {
      const shift = Math.max(0, Math.ceil(Math.log2((high + 1) / (isSigned ? rows / 2 : rows))));
      const step = 2 ** (u.exponent + shift);
      // A row's middle is within h·|f′|/2, and a chord within h²·|f″|/8.
      const slopes = isStraight ? derivative(derivative(weights)) : derivative(weights);
      const scale = shift === 0 ? 0 : isStraight ? step ** 2 / 8 : step / 2;
      const typical = Math.hypot(...points.map((point) => valueAt(slopes, point))) / Math.sqrt(USUAL.points);
      if (!(scale * typical <= tolerance)) continue;
      // The middle of a row beside 0 would turn silence into an offset.
      const f = (at: number): number => valueAt(weights, !isStraight && isSigned && Math.abs(at) < step ? 0 : at);
      const error = scale * valueAt(slopes.map(Math.abs), Integer.reachOf(u) + 2 * step);
      const products = this.read(u, f, { low: from, high, shift, isStraight }, name);
      return { products, error: isSigned && !isStraight ? 2 * error : error };
    }
    return undefined;
  }

  /**
   * `scale` times a square to the power ±1/2, for integers from `least` on. Steps of 4ᵏ bring the square into two
   * octaves, which a table covers, and steps of 2ᵏ take the result back. `relative` is the error that it may have.
   */
  private halfPower(square: Fixed, power: number, scale: number, least: number, relative: number, name: string): Fixed {
    const { graph, slices } = this;
    const isRoot = power > 0;
    const bits = Math.floor(Math.log2(Math.max(4, square.most))) + 1;
    const bottom = isRoot ? bits - 2 : Math.floor(Math.log2(least));
    const pairs = Math.ceil((bits - Math.floor(Math.log2(least))) / 2) - 1;
    const steps = range(Math.ceil(Math.log2(Math.max(0, pairs) + 1)))
      .map((k) => 2 ** k)
      .toReversed();
    const [low, high] = [2 ** bottom, Math.min(2 ** (bottom + 2) - 1, isRoot ? Infinity : square.most)];
    const shifted = (node: Node, by: number): Node => graph.call("shift", node, graph.constant(by));
    const masked = (node: Node, width: number): Node => graph.call("mask", node, graph.constant(2 ** width - 1));
    const undoing: ((result: Node) => Node)[] = [];
    let { node } = square;
    for (const k of steps) {
      const [before, width] = [node, isRoot ? Math.max(0, bits - 2 * k) : bottom + 2 * k];
      if (width > 30) continue;
      const where = (moved: Node, kept: Node): Node =>
        graph.call("pick", before, graph.constant(2 ** width), isRoot ? moved : kept, isRoot ? kept : moved);
      const raised = (): Node => slices.exact([plus(graph.constant(4 ** k), masked(before, width))], square).node;
      node = where(isRoot ? raised() : shifted(before, 2 * k), before);
      undoing.unshift((result) => where(shifted(result, k), result));
    }
    // Where the square is below `least`, any row will do.
    const inside = { exponent: square.exponent, most: high, node: masked(node, bottom + 2) };
    // With 2ᵏ rows to the lower octave, a chord is within |p·(p − 1)|/8·4⁻ᵏ of the power.
    const bend = Math.abs(power * (power - 1)) / 8;
    const rowBits = Math.min(bottom, 6, Math.max(4, Math.ceil(Math.log2(bend / relative) / 2)));
    const floor = low * 2 ** square.exponent;
    const f = (at: number): number => (at < floor ? 0 : scale * at ** power);
    const largest = Math.max(f(floor), f(4 * floor));
    const products = this.read(inside, f, { low: 0, high, shift: bottom - rowBits, isStraight: true }, name);
    const line = slices.sum(products, 0, largest * Math.max(relative / 2, 2 ** -SLICE.short))!;
    const error = line.error! + largest * (bend * 4 ** -rowBits + (isRoot ? 0 : 1 / low)) + 2 ** line.exponent;
    return { ...line, node: undoing.reduce((result, undo) => undo(result), line.node), error };
  }

  /** The root of a value that is never negative. */
  root(value: Fixed, relative: number): Fixed {
    if (value.most === 0) return { ...value, error: 0 };
    const exponent = Integer.formatFor(Integer.reachOf(value), 30).exponent;
    return this.halfPower(this.slices.shifted(value, exponent), 0.5, 1, 1, relative, "root");
  }

  /** limit/max(limit, √square), which is exactly 1 below the limit. */
  shrinkage(limit: number, value: Fixed, relative: number): Fixed {
    const { graph, slices } = this;
    if (Integer.reachOf(value) <= limit ** 2) return { ...Integer.constant(graph, 1, 0), error: 0 };
    const finest = Integer.formatFor(Integer.reachOf(value), 30).exponent;
    const square = slices.shifted(value, Math.max(finest, Math.min(value.exponent, exponentFor(limit ** 2 / 2 ** 12))));
    const least = Math.max(1, Math.ceil(limit ** 2 * 2 ** -square.exponent));
    const { node, exponent, most, error } = this.halfPower(square, -0.5, limit, least, relative, "shrink");
    const one = Integer.constant(graph, 1, exponent);
    const picked = graph.call("pick", square.node, graph.constant(least), one.node, node);
    return { node: picked, exponent, most: Math.max(most, one.most), error: error! + 1 / least };
  }
}
