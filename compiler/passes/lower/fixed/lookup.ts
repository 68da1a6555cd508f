/** Interpolated look-ups in integers. */
import { nodesOf, operandsOf } from "../../program/program.ts";
import type { Column, Node, NodeOf, Section } from "../../program/program.ts";
import type { SetWord } from "../../program/set-words.ts";
import * as Integer from "./arithmetic.ts";
import { maxOf } from "../../../math/numbers/lists.ts";
import { Graph, minus, plus } from "../../program/graph.ts";
import type { Fixed } from "./arithmetic.ts";
import { placesRead, setFormat } from "./set.ts";
import type { Words } from "./words.ts";

/** The interpolations that are only added to one other sum. In its accumulator, their columns need no shifts. */
export function interpolationsIn({ nodes, lines, outputs, amplitudes, filters, curves }: Section): Set<Node> {
  const uses = new Map<Node, number>();
  for (const node of [...nodes.flatMap(operandsOf), ...lines.map((use) => use.source), ...outputs.values()])
    uses.set(node, (uses.get(node) ?? 0) + 1);
  const added = nodesOf(nodes, "sum")
    .flatMap(({ summands }) => summands)
    .flatMap(({ negative, factors }) => (negative || factors.length > 1 ? [] : factors));
  const isLookup = (node: Node): boolean => node.op === "call" && node.name === "lookup";
  const isInterpolation = (node: Node): boolean =>
    node.op === "sum" && node.summands.every(({ factors }) => factors.some(isLookup));
  const isFree = (node: Node): boolean =>
    uses.get(node) === 1 && !amplitudes.has(node) && !filters.has(node) && !curves.has(node);
  return new Set(added.filter((node) => isInterpolation(node) && isFree(node)));
}

/** The whole part of a position, which is never negative, up to `last`. */
export function wholeRow(graph: Graph, position: Fixed, last: number): Fixed {
  const format = { exponent: 0, most: last };
  if (position.exponent >= 0) return Integer.convert(graph, position, format);
  if (position.exponent < -30) return Integer.constant(graph, 0, 0);
  const [whole, most] = [graph.call("shift", position.node, graph.constant(-position.exponent)), graph.constant(last)];
  if (Integer.reachOf(position) < last + 1) return { ...format, node: whole };
  return { ...format, node: graph.call("pick", whole, most, whole, most) };
}

/** What the position has beyond its row, exactly: from 0 to 1. */
export function fractionBeyond(graph: Graph, position: Fixed, row: Fixed, words?: Words): Fixed {
  if (position.exponent >= 0) return Integer.constant(graph, 0);
  if (position.exponent < -30) return position;
  const format = { exponent: position.exponent, most: 2 ** -position.exponent };
  if (Integer.reachOf(position) < row.most + 1)
    return { ...format, node: graph.call("mask", position.node, graph.constant(format.most - 1)) };
  const one = Integer.constant(graph, 1, format.exponent).node;
  const exact = { ...format, summands: [plus(position.node), minus(one, row.node)] };
  const wanted = { ...format, most: format.most + 2 };
  // The row is the position's own whole part or less, so its product is no larger than the position.
  return words ? words.exact(exact.summands, wanted) : Integer.narrow(graph, exact, wanted);
}

/** A listed column has one format, which its largest entry fills unless a product asks for another. */
export function columnEntry(
  graph: Graph,
  lookup: NodeOf<"call">,
  row: Fixed,
  name: string,
  set: readonly SetWord[],
): Fixed {
  const column = lookup.column!;
  if ("slot" in column)
    return { ...setFormat(set, placesRead(lookup)), node: graph.name(graph.lookup(column, row.node), name) };
  return listedEntry(graph, column, row.node, name);
}

export function listedEntry(
  graph: Graph,
  { values, meaning }: Extract<Column, { meaning: string }>,
  row: Node,
  name: string,
): Fixed {
  const format = Integer.formatFor(maxOf(values.map(Math.abs)));
  const tableAt = (exponent: number): Node => {
    const integers = values.map((value) => Math.round(value * 2 ** -exponent) + 0);
    return graph.name(graph.lookup({ values: integers, meaning, fractionBits: 0 - exponent }, row), name);
  };
  return { ...format, tableAt, node: tableAt(format.exponent) };
}
