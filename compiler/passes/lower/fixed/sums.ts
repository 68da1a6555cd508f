/** A sum of a section in integers: in narrow words where they are accurate enough, and else in wide ones. */
import type { Graph } from "../../program/graph.ts";
import type { Node, Summand } from "../../program/program.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import type { SizedProduct, Words } from "./words.ts";

interface Sum {
  readonly products: readonly SizedProduct[];
  readonly offset: number;
  /** The format that the result must have. */
  readonly format?: Format;
  /** Without one: where it is saturated. */
  readonly ceiling?: Format;
}

interface Summed {
  readonly value: Fixed;
  readonly loss: number;
  /** For a sum of squares: how far the loss moves its root. */
  readonly underRoot?: number;
}

/** Constants become weights, and the offset. */
export function productsOf(
  summands: readonly Summand[],
  values: ReadonlyMap<Node, Fixed>,
  sizeOf: (factor: Node) => number,
): Sum {
  let offset = 0;
  const products = summands.flatMap(({ negative, factors }): SizedProduct[] => {
    const weight = factors.reduce(
      (value, factor) => value * (factor.op === "constant" ? factor.value : 1),
      negative ? -1 : 1,
    );
    const varying = factors.filter((factor) => factor.op !== "constant");
    const [a, b] = varying.map((factor) => values.get(factor)!);
    if (!a) offset += weight;
    return a ? [{ weight, a, b, sizes: varying.map(sizeOf) }] : [];
  });
  return { products, offset };
}

export function narrowSum(words: Words, sum: Sum, tolerance: number): Summed | undefined {
  const { products, offset, ceiling } = sum;
  const word = words.sum(products, offset, tolerance);
  if (!word) return undefined;
  const most = ceiling ? Math.ceil(Integer.reachOf(ceiling) / 2 ** word.exponent) : Infinity;
  const format = sum.format ?? (most < word.most ? { exponent: word.exponent, most } : undefined);
  if (format)
    return {
      value: words.convert(word, format, products.length > 1),
      loss: word.error! + Integer.lostIn(word, format),
    };
  // |s − L²| ≤ slope·L + floor gives |√s − L| ≤ slope + √floor.
  const underRoot = word.slope === undefined ? undefined : word.slope + Math.sqrt(word.floor!);
  return { value: word, loss: word.error!, underRoot };
}

export function wideSum(graph: Graph, sum: Sum): Summed {
  const { products, offset, ceiling } = sum;
  const free = Integer.sum(graph, products, offset);
  const format = sum.format ?? (ceiling && Integer.reachOf(ceiling) < Integer.reachOf(free) ? ceiling : undefined);
  const value = format ? Integer.sum(graph, products, offset, format) : free;
  return { value, loss: value.error! };
}
