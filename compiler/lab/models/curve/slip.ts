/** A lone slip of the pen: one row far off a curve that all the others agree on. */
import { median, range, smallest } from "../../../math/numbers/lists.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { keptRows } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import { ENOUGH_LEVELS, FINEST, isMonotone, lawOf, levelsOf } from "./law.ts";
import type { Law } from "./law.ts";
import { meanSquareOf, scaled } from "./polynomial.ts";

/** A slip is this many times the largest error of the other rows. Normal noise does not come near that. */
const APART = 6;
/** A slip spoils the prediction of its neighbours too, so in a table up to this length the three worst rows are tried. */
const SHORT = 100;
/** A rough table that keeps its direction may be right. Its other rows have to be predicted to this part of a usual step. */
const SMOOTH = 0.05;

/** The first and the last level are never blamed: nothing tells a slip there from a bend. */
export function slipOf(rows: Rows, law: Law, order: number): { row: number; others: Rows; law: Law } | undefined {
  const { input, output, parameter } = rows;
  const [levels, peak] = [levelsOf(rows), peakOf(law.leftOut, "real")];
  const [inner, sorted, width] = [levels.slice(1, -1).flat(), levels.flat(), input.high - input.low];
  const isShort = sorted.length <= SHORT;
  if (levels.length <= ENOUGH_LEVELS || (!isShort && peak ** 2 < APART ** 2 * meanSquareOf(law.leftOut)))
    return undefined;
  const worst = inner.toSorted((a, b) => Math.abs(law.leftOut[b]!) - Math.abs(law.leftOut[a]!));
  const turning = range(sorted.length - 2, 1)
    .map((k) => sorted.slice(k - 1, k + 2))
    .filter(([a, b, c]) => (output.values[b!]! - output.values[a!]!) * (output.values[c!]! - output.values[b!]!) < 0)
    .map(([, row]) => row!);
  const suspects = new Set([...worst.slice(0, isShort ? 3 : 1), ...(turning.length <= 2 ? turning : [])]);
  const step = median(levels.slice(1).map(([row], k) => input.values[row!]! - input.values[levels[k]![0]!]!));
  const roughest = isMonotone(rows) ? SMOOTH * step : Infinity;
  const slips = [...suspects].flatMap((row) => {
    const others = keptRows(rows, (each) => each !== row);
    const without = others.output.low < others.output.high && lawOf(others, order);
    if (!without || meanSquareOf(without.leftOut) > roughest ** 2) return [];
    const reading = Math.max(others.output.low, Math.min(others.output.high, output.values[row]!));
    const off = without.at(reading, parameter ? scaled(parameter, parameter.values[row]!) : 0) - input.values[row]!;
    const usual = peakOf(without.leftOut, "real") + FINEST * width;
    return Math.abs(off) > APART * usual && peak > (APART / 2) * usual ? [{ row, others, law: without }] : [];
  });
  return slips.length > 0 ? smallest(slips, (slip) => slip.law.error) : undefined;
}
