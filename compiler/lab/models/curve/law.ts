/** A table's input as a piecewise function of its output: interpolated or smoothed, as cross-validation decides. */
import { groupBy, minOf, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { monotoneCubic } from "../../../math/numbers/monotone.ts";
import { foldsOf, KEPT, LEVEL_WIDTH } from "../../evidence/rows.ts";
import type { Folds, Rows } from "../../evidence/rows.ts";
import { axesOf, PLAIN } from "./axes.ts";
import type { Axes } from "./axes.ts";
import { meanSquareOf, planOf, scaled, solverOf, varianceOf } from "./polynomial.ts";
import type { Validated } from "./polynomial.ts";

export interface Law extends Validated {
  readonly form: "interpolated" | "smoothed" | "in pieces" | "for each code";
  readonly axes: Axes;
  /** The outputs at which its pieces meet, rising. */
  readonly knots: readonly number[];
  /** For a monotone table, its best interpolant: a second opinion on what lies between the rows. */
  readonly rival?: Law;
  /** `drift` is the parameter, scaled to run from −1 to 1. */
  at(output: number, drift: number): number;
}

/** A law is written to this part of the input's range, a third of a step of q15. */
export const FINEST = 5e-6;
/** The degree and the pieces of each spline. A cubic in one piece is Steinhart and Hart's equation. */
const SHAPES = [[1, 1], [2, 1], ...[1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48].map((pieces) => [3, pieces])] as const;
/** From so many levels on, noise can be told from bends, and an axis may have an unknown. */
export const ENOUGH_LEVELS = 5;
/** With fewer, one of a dozen axes is straighter by luck. It has to leave this part of the mean square: a tenth of the error. */
const NO_LUCK = 0.01;

export const meanAt = (values: Float64Array, group: readonly number[]): number =>
  sumOf(group.map((row) => values[row]!)) / group.length;

/** The errors of what `fitTo` makes of all rows, and of all but each fold. */
export function validated<Made extends Pick<Law, "at">>(
  rows: Rows,
  schemes: readonly Folds[],
  fitTo: (scheme: number, without: number) => Made,
) {
  const { input, output, parameter } = rows;
  const errorAt = ({ at }: Made, row: number): number =>
    at(output.values[row]!, parameter ? scaled(parameter, parameter.values[row]!) : 0) - input.values[row]!;
  const whole = fitTo(0, KEPT);
  const fitted = input.values.map((_, row) => errorAt(whole, row));
  const leftOut = schemes.reduce((worst, { count, ofRow }, scheme) => {
    const without = range(count).map((fold) => fitTo(scheme, fold));
    return worst.map((known, row) => {
      const error = errorAt(without[ofRow[row]!] ?? whole, row);
      return Math.abs(error) <= Math.abs(known) ? known : error;
    });
  }, fitted);
  return { ...whole, fitted, leftOut, error: meanSquareOf(leftOut) / varianceOf(input.values) };
}

/** The rows of each input, by rising input. */
export const levelsOf = ({ input: { values } }: Rows): number[][] =>
  groupBy(values.keys(), (row) => values[row]).toSorted(([a], [b]) => values[a!]! - values[b!]!);

export function isMonotone(rows: Rows): boolean {
  const means = levelsOf(rows).map((group) => meanAt(rows.output.values, group));
  return !rows.parameter && means.slice(1).every((mean, k) => (mean - means[k]!) * (means[1]! - means[0]!) > 0);
}

/** Through the mean of each level. The table is monotone. */
function interpolated(rows: Rows, axes: Axes, folds: Folds): Law {
  const points = levelsOf(rows)
    .map((group) => ({ row: group[0]!, output: meanAt(rows.output.values, group) }))
    .toSorted((a, b) => a.output - b.output);
  const found = validated(rows, [folds], (_, without) => {
    const kept = points.filter(({ row }) => without === KEPT || folds.ofRow[row] !== without);
    const cubic = monotoneCubic(
      kept.map(({ output }) => axes.output.to(output)),
      kept.map(({ row }) => axes.input.to(rows.input.values[row]!)),
    );
    return { at: (output: number) => axes.input.from(cubic(axes.output.to(output))) };
  });
  const knots = points.map(({ output }) => output);
  return { ...found, form: "interpolated", axes, knots, order: 3, parameterOrder: 0, terms: knots.length };
}

/** The B-splines that are not 0 at `u`, by de Boor's recursion, and the index of the first. */
function splinesAt(knots: readonly number[], degree: number, u: number): { first: number; values: number[] } {
  let first = 0;
  while (first < knots.length - 2 && knots[first + 1]! <= u) first++;
  const knot = (k: number): number => knots[Math.max(0, Math.min(knots.length - 1, first + k))]!;
  const values = [1];
  for (let d = 1; d <= degree; d++) {
    let carried = 0;
    for (let k = 0; k < d; k++) {
      const share = values[k]! / (knot(k + 1) - knot(k + 1 - d));
      values[k] = carried + (knot(k + 1) - u) * share;
      carried = (u - knot(k + 1 - d)) * share;
    }
    values.push(carried);
  }
  return { first, values };
}

/** Splines by least squares, with as many outputs in each piece, and ever more pieces for as long as that helps. */
function smoothed(rows: Rows, axes: Axes, highest: number): Law[] {
  const { input, output, parameter } = rows;
  const { schemes, order: spare, parameterOrder } = planOf(rows, Infinity);
  const distinct = [...new Set(output.values)].toSorted((a, b) => a - b);
  const [wanted, width] = [input.values.map(axes.input.to), input.high - input.low];
  const laws: Law[] = [];
  let [least, misses] = [Infinity, 0];
  for (const [order, pieces] of SHAPES) {
    const size = order + pieces;
    if (order > highest || size > Math.min(spare + 1, distinct.length) || misses > 3 || least < FINEST ** 2) break;
    const knots = range(pieces + 1).map((k) => distinct[Math.round((k * (distinct.length - 1)) / pieces)]!);
    const places = knots.map(axes.output.to);
    const columns = range(size * (parameterOrder + 1)).map(() => new Float64Array(wanted.length));
    const eachTerm = (value: number, drift: number, q: number, use: (term: number, part: number) => void): void => {
      const { first, values } = splinesAt(places, order, axes.output.to(value));
      for (let j = 0; j <= q; j++) values.forEach((part, k) => use(j * size + first + k, part * drift ** j));
    };
    output.values.forEach((value, row) => {
      const drift = parameter ? scaled(parameter, parameter.values[row]!) : 0;
      eachTerm(value, drift, parameterOrder, (term, part) => (columns[term]![row] = part));
    });
    const solvers = schemes.map((folds) => solverOf(columns, wanted, folds));
    for (const q of range(parameterOrder + 1)) {
      const terms = size * (q + 1);
      const found = validated(rows, schemes, (scheme, without) => {
        const weights = solvers[scheme]!(range(terms), without);
        const at = (value: number, drift: number): number => {
          let sum = 0;
          eachTerm(value, drift, q, (term, part) => (sum += weights[term]! * part));
          return Math.max(input.low - 4 * width, Math.min(input.high + 4 * width, axes.input.from(sum)));
        };
        return { at };
      });
      laws.push({ ...found, form: "smoothed", axes, knots, order, parameterOrder: q, terms });
    }
    const now = minOf(laws.map(({ error }) => error));
    [least, misses] = [now, now < least ? 0 : misses + 1];
  }
  return laws;
}

/** The factor within which two mean squares of these rows are alike: one standard error. */
export const scatterOf = ({ fitted }: Validated): number => 1 + Math.sqrt(2 / fitted.length);

/** The simplest that is as good as any. Leaving a row out doubles a gap, which wrongs an interpolant, so that needs no margin. */
export function bestLawOf(all: readonly Law[]): Law | undefined {
  const laws = all.filter(({ error }) => Number.isFinite(error));
  if (laws.length === 0) return undefined;
  // Of dozens of smoothers one follows the noise by luck, and the more likely the more terms it has.
  const priced = ({ form, error, terms, fitted }: Law): number =>
    error * (form === "smoothed" ? 1 + terms / fitted.length : 1);
  const best = smallest(laws, priced);
  const allowed = FINEST ** 2 + best.error * (best.form === "interpolated" ? 1 : scatterOf(best));
  return smallest(
    laws.filter(({ error }) => error <= allowed),
    ({ terms, axes, error }) => terms + (axes === PLAIN ? 0 : 1) + error / (2 * allowed),
  );
}

/** Nothing for two levels, between which only a line is known. */
export function lawOf(rows: Rows, highestOrder: number): Law | undefined {
  const folds = foldsOf(rows.input, LEVEL_WIDTH.input);
  if (folds.levels < 3) return undefined;
  const isShort = folds.levels < ENOUGH_LEVELS;
  const all = axesOf(rows, !isShort);
  const through = isMonotone(rows) ? all.map((axes) => interpolated(rows, axes, folds)) : [];
  if (isShort && through.length > 0) {
    return bestLawOf(through.filter(({ axes, error }) => axes === PLAIN || error < NO_LUCK * through[0]!.error));
  }
  const best = bestLawOf([...through, ...all.flatMap((axes) => smoothed(rows, axes, highestOrder))]);
  return best && { ...best, rival: bestLawOf(through) };
}
