/** A converter with jumps, from a ramp: straight pieces that need not meet, or a value for each code. */
import { groupBy, median, range } from "../../../math/numbers/lists.ts";
import { foldsOf, KEPT } from "../../evidence/rows.ts";
import type { Column, Rows } from "../../evidence/rows.ts";
import { bitsFor, PLAIN } from "./axes.ts";
import { meanAt, validated } from "./law.ts";
import type { Law } from "./law.ts";

type Point = readonly [code: number, value: number];

/** With fewer codes, a jump cannot be told from a bend. */
const FEWEST_CODES = 100;
/** The search for pieces takes a time of up to the square of the places where it may cut. */
const MOST_CUTS = 4096;
/** The median of a squared second difference of white noise, over the noise's variance: 6 times the median of χ². */
const MEDIAN_BEND = 2.73;
const FOLDS = 5;

/** Where a column looks like a converter's unsigned codes: its bits. */
export function codeBitsOf(column: Column): number | undefined {
  const { values, low, high } = column;
  return low >= 0 && high >= FEWEST_CODES && high < 2 ** 16 && values.every(Number.isInteger)
    ? bitsFor(column)
    : undefined;
}

export const isOfCodes = ({ form }: Law): boolean => form === "in pieces" || form === "for each code";

/** The ends of the straight pieces with the least squared error plus Schwarz's price for each, by Killick's pruned search. */
function piecesOf(points: readonly Point[]): Point[] {
  const count = points.length;
  const [[x0, y0], [x1, y1]] = [points[0]!, points.at(-1)!];
  const chord = (x: number): number => y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
  const [x, y] = [points.map(([code]) => code), points.map(([code, value]) => value - chord(code))];
  const running = (a: readonly number[], b?: readonly number[]): Float64Array => {
    const sums = new Float64Array(count + 1);
    a.forEach((value, k) => (sums[k + 1] = sums[k]! + value * (b?.[k] ?? 1)));
    return sums;
  };
  const [sx, sy, sxx, sxy, syy] = [running(x), running(y), running(x, x), running(x, y), running(y, y)];
  const lineOf = (from: number, end: number) => {
    const n = end - from;
    const meanX = (sx[end]! - sx[from]!) / n;
    const meanY = (sy[end]! - sy[from]!) / n;
    const xy = sxy[end]! - sxy[from]! - n * meanX * meanY;
    const slope = n > 1 ? xy / (sxx[end]! - sxx[from]! - n * meanX * meanX) : 0;
    return { meanX, meanY, slope, left: syy[end]! - syy[from]! - n * meanY * meanY - slope * xy };
  };
  const noise = median(range(count - 2).map((k) => (y[k]! - 2 * y[k + 1]! + y[k + 2]!) ** 2)) / MEDIAN_BEND;
  // A tenth of a code's width is no jump, even where there is no noise.
  const price = 3 * Math.log(count) * Math.max(noise, ((y1 - y0) / (x1 - x0) / 10) ** 2);
  const stride = Math.ceil(count / MOST_CUTS);
  const [costs, starts] = [new Float64Array(count + 1).fill(Infinity).fill(0, 0, 1), new Int32Array(count + 1)];
  let open = [0];
  for (const end of range(count, 1).filter((k) => k % stride === 0 || k === count)) {
    const totals = open.map((from) => costs[from]! + lineOf(from, end).left);
    totals.forEach((total, k) => {
      if (total + price < costs[end]!) [costs[end], starts[end]] = [total + price, open[k]!];
    });
    open = [...open.filter((_, k) => totals[k]! < costs[end]!), end];
  }
  const ends: Point[] = [];
  for (let end = count; end > 0; end = starts[end]!) {
    const { meanX, meanY, slope } = lineOf(starts[end]!, end);
    for (const code of new Set([x[end - 1]!, x[starts[end]!]!]))
      ends.push([code, chord(code) + meanY + slope * (code - meanX)]);
  }
  return ends.toReversed();
}

function joined(points: readonly Point[]): Pick<Law, "at" | "knots" | "terms"> {
  const at = (code: number): number => {
    let [k, high] = [0, points.length - 1];
    while (high - k > 1) {
      const middle = (k + high) >> 1;
      if (points[middle]![0] <= code) k = middle;
      else high = middle;
    }
    const [[x0, y0], [x1, y1]] = [points[k]!, points[high]!];
    return y0 + ((y1 - y0) * (code - x0)) / (x1 - x0);
  };
  return { at, knots: points.map(([code]) => code), terms: points.length };
}

/** Nothing unless the outputs are many whole numbers. */
export function codeLawsOf(rows: Rows): Law[] {
  const { input, output, parameter } = rows;
  if (parameter || output.high - output.low >= 2 ** 16 || !output.values.every(Number.isInteger)) return [];
  const codes = groupBy(output.values.keys(), (row) => output.values[row]).toSorted(
    ([a], [b]) => output.values[a!]! - output.values[b!]!,
  );
  const { ofRow, levels } = foldsOf(input, 0);
  if (Math.min(codes.length, levels) < FEWEST_CODES) return [];
  const folds = { levels, count: FOLDS, ofRow: ofRow.map((fold) => fold % FOLDS) };
  const meansWithout = (fold: number): Point[] =>
    codes
      .map((group) => group.filter((row) => fold === KEPT || folds.ofRow[row] !== fold))
      .filter((group) => group.length > 0)
      .map((group) => [output.values[group[0]!]!, meanAt(input.values, group)]);
  const shared = { axes: PLAIN, order: 1, parameterOrder: 0 };
  return [
    { ...shared, form: "in pieces", ...validated(rows, [folds], (_, fold) => joined(piecesOf(meansWithout(fold)))) },
    { ...shared, form: "for each code", ...validated(rows, [folds], (_, fold) => joined(meansWithout(fold))) },
  ];
}
