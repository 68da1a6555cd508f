/** Plans the words of runtime coefficients. Every bound of the arithmetic follows from their ranges, and not from their values. */
import type { Interval } from "../../../math/bounds/interval.ts";
import { maxOf, range } from "../../../math/numbers/lists.ts";
import { loopsOf, nodesOf } from "../../program/program.ts";
import type { Loop, Node, Program } from "../../program/program.ts";
import { wordFor } from "../../program/set-words.ts";
import type { SetWord } from "../../program/set-words.ts";
import { formatFor } from "./arithmetic.ts";
import type { Format } from "./arithmetic.ts";

/** The places in the set that a node may read: over the phases of a cycle, or the rows of a table or of its loop. */
export function placesRead(node: Node, loop?: Loop): number[] {
  if (node.op === "slot") return range(node.period, node.index);
  if (node.op === "weight" && node.isIndex) return loop!.rows.map(({ weights }) => weights[node.column]!);
  if (node.op !== "call" || !node.column || !("slot" in node.column)) return [];
  const { slot, stride } = node.column;
  const [row] = node.operands;
  const last = row!.op === "call" && row!.name === "row" ? row!.operands[1]! : row!;
  if (last.op !== "constant") throw new Error("a look-up in the set has no last row");
  return range(last.value + 1).map((k) => slot + stride * k);
}

/** A caller may give either end of a range as a float. */
function withFloatEnds({ low, high }: Interval): Interval {
  const float = (end: number): number => (Number.isFinite(Math.fround(end)) ? Math.fround(end) : end);
  return { low: Math.min(low, float(low)), high: Math.max(high, float(high)) };
}

/** Each value fills its word, but those that one node reads share a format. */
export function planSet({ sections }: Program, ranges: readonly Interval[]): SetWord[] {
  const ends = ranges.map(withFloatEnds);
  const sizes = ends.map(({ low, high }) => Math.max(-low, high));
  const nodes = sections.flatMap((section) => section.nodes);
  const groups = [
    ...nodes.map((node) => placesRead(node)),
    ...loopsOf(nodes).flatMap((loop) => nodesOf(loop.body, "weight").map((node) => placesRead(node, loop))),
  ];
  const isUneven = (group: readonly number[]): boolean => group.some((k) => sizes[k] !== sizes[group[0]!]);
  // Groups overlap, so raising one may unsettle another.
  while (groups.some(isUneven)) {
    for (const group of groups.filter(isUneven)) {
      const size = maxOf(group.map((k) => sizes[k]!));
      for (const k of group) sizes[k] = size;
    }
  }
  return ends.map(({ low, high }, k) => {
    const fractionBits = 0 - formatFor(sizes[k]!).exponent;
    return { fractionBits, low: wordFor(low, fractionBits), high: wordFor(high, fractionBits) };
  });
}

/** The format of what a node reads from these places. */
export function setFormat(set: readonly SetWord[], places: readonly number[]): Format {
  const words = places.map((k) => set[k]!);
  return { exponent: 0 - words[0]!.fractionBits, most: maxOf(words.map(({ low, high }) => Math.max(-low, high))) };
}
