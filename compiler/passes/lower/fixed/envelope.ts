/** The square root and the division of envelopes and clamps, within 32 bits. */
import { range } from "../../../math/numbers/lists.ts";
import { plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { Node } from "../../program/program.ts";
import { WORD_MOST } from "./arithmetic.ts";
import type { Fixed } from "./arithmetic.ts";
import type { Words } from "./words.ts";

/** A word from 2²⁹ to 2³¹ finds its row by its top bits, and its place within the row by the next. */
const ROOT = { rowShift: 24, firstRow: 32, rows: 96, fractionBits: 12, addedBits: 14 };

/** Below the chord of a row, the root lies by (1/32)²/32 of itself at most. The row's fraction has 12 bits, and its rise 14. */
export const WORST_ROOT_ERROR = 2 ** -15 + 2 ** -18 + 2 ** -14;
/** The dividend, the divisor and the quotient each lose a bit of 15. */
export const WORST_SHRINKAGE_ERROR = 3 * 2 ** -15;

/** The typical relative errors of `interpolatedRoot` and `shortShrinkage`. */
export const ROOT_ERROR = 1.5e-5;
export const SHRINKAGE_ERROR = 1.5e-5;

/** The root of a value that is never negative: it is shifted to the top of its word, and looked up. */
export function interpolatedRoot(graph: Graph, words: Words, square: Fixed): Fixed {
  const { rowShift, firstRow, rows, fractionBits, addedBits } = ROOT;
  const value = square.most < WORD_MOST ? square : words.shifted(square, square.exponent + 1);
  const odd = Math.abs(value.exponent % 2);
  const whole = { exponent: 0, most: WORD_MOST };
  const shift = (node: Node, bits: number): Node => graph.call("shift", node, graph.constant(bits));
  // One more than the value is never 0, which no shift would bring to the top.
  const positive = words.exact([plus(value.node)], value, { bias: 1, offset: 2 ** value.exponent }).node;
  const pairs = graph.name(graph.call("spare", positive), "spare pairs");
  const raised = graph.name(graph.call("raise", positive, pairs), "raised");
  const row = words.exact([plus(shift(raised, rowShift))], whole, { bias: -firstRow, offset: -firstRow }).node;
  const fraction = graph.call("mask", shift(raised, rowShift - fractionBits), graph.constant(2 ** fractionBits - 1));

  const rootAt = (k: number): number => Math.sqrt((firstRow + k) * 2 ** (rowShift + odd)) * 2 ** addedBits;
  const lows = range(rows).map((k) => Math.round(rootAt(k)));
  // Rounded down, a row's line never passes the next row's start, so no result is above the true root by more than 1.
  const rises = range(rows).map((k) => Math.floor((rootAt(k + 1) - rootAt(k)) / 2 ** fractionBits));
  const read = (values: number[], bits: number, meaning: string, name: string): Node =>
    graph.name(graph.lookup({ values, meaning, fractionBits: bits }, graph.name(row, "root row")), name);
  const low = read(
    lows,
    addedBits + rowShift / 2,
    `the square root of ${odd ? `2 * (${firstRow} + row)` : `${firstRow} + row`}`,
    "root low",
  );
  const rise = read(
    rises,
    addedBits + rowShift / 2 - fractionBits,
    "the rise of the square root from each row to the next",
    "root rise",
  );
  const line = words.exact([plus(low), plus(fraction, rise)], whole).node;
  return {
    node: graph.call("shift", graph.name(line, "raised root"), pairs),
    exponent: (value.exponent - odd) / 2 - addedBits,
    most: Math.ceil(Math.sqrt((value.most + 1) * 2 ** odd) * 2 ** addedBits) + 1,
  };
}

const QUOTIENT_BITS = 15;

/** `least`/`value`, for a value that is never below the constant `least`. Nothing, if the value's bits are too few. */
export function shortShrinkage(graph: Graph, words: Words, least: number, value: Fixed): Fixed | undefined {
  const integer = Math.round(least * 2 ** -value.exponent);
  const drop = Math.floor(Math.log2(integer)) - QUOTIENT_BITS;
  if (!(drop >= 0)) return undefined;
  // Both lose the same bits, so the quotient is exactly 1 wherever the clamp does not act.
  const dividend = graph.node({ op: "constant", value: (integer >> drop) * 2 ** QUOTIENT_BITS, real: least });
  return {
    node: graph.call("quotient", dividend, words.shifted(value, value.exponent + drop).node),
    exponent: -QUOTIENT_BITS,
    most: 2 ** QUOTIENT_BITS,
  };
}
