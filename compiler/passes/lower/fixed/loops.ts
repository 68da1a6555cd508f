/** Loops over rows of weights, in integers. */
import { valueAt } from "../../../math/algebra/evaluate.ts";
import { maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { CyclingFilter, Loop, Node, NodeOf, Row } from "../../program/program.ts";
import type { SetWord } from "../../program/set-words.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed } from "./arithmetic.ts";
import { table } from "./coefficients.ts";
import { ROUNDED } from "./products.ts";
import { placesRead, setFormat } from "./set.ts";
import { Words } from "./words.ts";

type Values = Map<Node, Fixed>;

/** A column is listed once for each exponent at which the loop's body reads it. */
class WeightColumns {
  private readonly graph: Graph;
  private readonly rows: readonly Row[];
  private readonly listed: { column: number; exponent: number }[] = [];

  constructor(graph: Graph, rows: readonly Row[]) {
    this.graph = graph;
    this.rows = rows;
  }

  weight(column: number): Fixed {
    const format = Integer.formatFor(maxOf(this.rows.map((row) => Math.abs(row.weights[column]!))));
    const tableAt = (exponent: number): Node => {
      const known = this.listed.findIndex((entry) => entry.column === column && entry.exponent === exponent);
      const place = known >= 0 ? known : this.listed.push({ column, exponent }) - 1;
      return this.graph.node({ op: "weight", column: place, fractionBits: 0 - exponent });
    };
    return {
      ...format,
      tableAt,
      // The column of 32 bits is listed only if something reads it.
      get node(): Node {
        return tableAt(format.exponent);
      },
    };
  }

  /** A column of places in the set is listed as it is. */
  place(column: number): Node {
    return this.graph.node({ op: "weight", column: this.listed.push({ column, exponent: 0 }) - 1, isIndex: true });
  }

  integerRows(): Row[] {
    return this.rows.map(({ weights, delays }) => ({
      delays,
      weights: this.listed.map(({ column, exponent }) => Math.round(weights[column]! * 2 ** -exponent) + 0),
    }));
  }
}

/** The largest magnitude of each result in one row. */
function rowReach(
  { body, results }: Loop,
  weights: readonly number[],
  values: Values,
  set: readonly SetWord[],
): number[] {
  const sizes = new Map<Node, number>();
  for (const node of body) {
    const product = (factors: readonly Node[]): number =>
      factors.reduce((size, factor) => size * sizes.get(factor)!, 1);
    if (node.op === "sum") sizes.set(node, sumOf(node.summands.map(({ factors }) => product(factors))));
    else if (node.op !== "weight") sizes.set(node, Integer.reachOf(values.get(node)!));
    else if (node.isIndex) sizes.set(node, Integer.reachOf(setFormat(set, [weights[node.column]!])));
    else sizes.set(node, Math.abs(weights[node.column]!));
  }
  return results.map((result) => sizes.get(result)!);
}

/** The rows are summed in 64 bits, and the total is rounded to its own range. `define` adds a node of the body. */
export function loopTotals(
  graph: Graph,
  loop: Loop,
  set: readonly SetWord[],
  define: (node: Node, values: Values) => void,
): Fixed[] {
  const { rows, body, results } = loop;
  const columns = new WeightColumns(graph, rows);
  const values: Values = new Map();
  for (const node of body) {
    if (node.op !== "weight") define(node, values);
    else if (!node.isIndex) values.set(node, columns.weight(node.column));
    else values.set(node, { ...setFormat(set, placesRead(node, loop)), node: columns.place(node.column) });
  }
  const reaches = rows.map((row) => rowReach(loop, row.weights, values, set));
  const parts = results.map((result) => values.get(result)!);
  const nodes = parts.map((part) => part.node);
  return graph.loop(columns.integerRows(), nodes).map((total, k) => {
    const { exponent, most } = parts[k]!;
    const size = reaches.reduce((sum, reach) => sum + reach[k]!, rows.length * 2 ** exponent);
    const format = Integer.formatFor(size);
    const exact = { summands: [plus(total)], most: rows.length * most, exponent };
    return Integer.narrow(
      graph,
      exact,
      format.exponent < exponent ? { exponent, most: Math.ceil(size / 2 ** exponent) } : format,
    );
  });
}

/** A wide sum leaves room in 64 bits for its rounding. */
const WIDE_MOST = 2 ** 61;

/**
 * A filter with all its taps in one format, so that one loop sums them exactly. `input` is what its line holds.
 * With a `tolerance` for each product, the taps have 16 bits and the sum 32, or there is no result.
 */
export function cyclingSum(graph: Graph, filter: CyclingFilter, input: Fixed, tolerance?: number): Fixed | undefined {
  const { line, first, taps } = filter;
  const isWord = tolerance !== undefined;
  const rows = range(taps[0]!.period).map((n) => taps.map(({ formula }) => Math.abs(valueAt(formula, n).re)));
  const mostAt = (exponent: number): number =>
    input.most * maxOf(rows.map((row) => sumOf(row.map((tap) => Math.ceil(tap * 2 ** -exponent)))));
  let { exponent } = Integer.formatFor(maxOf(rows.flat()), isWord ? 16 : 32);
  if (isWord && !Integer.fitsHalf(input)) return undefined;
  while (mostAt(exponent) > (isWord ? Integer.WORD_MOST : WIDE_MOST)) exponent++;
  if (isWord && ROUNDED * 2 ** exponent * Integer.reachOf(input) > tolerance) return undefined;

  const integers = taps.map((tap) => table(graph, tap).tableAt!(exponent) as NodeOf<"periodic">);
  const summands = integers.map((tap, k) =>
    plus(tap, first + k === 0 ? input.node : graph.node({ op: "tap", line, delay: first + k })),
  );
  const exact = { exponent: exponent + input.exponent, most: mostAt(exponent) };
  const finest = Math.max(exact.exponent, Integer.formatFor(Integer.reachOf(exact) * (1 + 1e-6)).exponent);
  const sum = isWord
    ? new Words(graph).exact(summands, exact)
    : Integer.narrow(graph, { ...exact, summands }, { exponent: finest, most: Integer.WORD_MOST });
  graph.cycle(sum.node, { ...filter, taps: integers });
  return { ...sum, error: (sum.error ?? 0) + taps.length * ROUNDED * 2 ** exponent * Integer.reachOf(input) };
}
