/** One column as a polynomial in another and in the parameter, by least squares in Chebyshev's polynomials. */
import { solvePositive } from "../../../math/numbers/cholesky.ts";
import { groupBy, minOf, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { InputError } from "../../../messages/errors.ts";
import { centreOf, foldsOf, halfWidthOf, KEPT, LEVEL_WIDTH } from "../../evidence/rows.ts";
import type { Column, Folds, Rows } from "../../evidence/rows.ts";

/** The orders of a Chebyshev polynomial in the column, and of one in the parameter. */
type Term = readonly [order: number, parameterOrder: number];

/** A fit, and its errors. */
export interface Validated {
  readonly order: number;
  readonly parameterOrder: number;
  readonly terms: number;
  /** For each row: the curve's error, and that of the curve that was fitted without the row's level. */
  readonly fitted: Float64Array;
  readonly leftOut: Float64Array;
  /** The mean square of `leftOut`, over the variance of what is fitted. */
  readonly error: number;
}

export interface Curve extends Validated {
  readonly from: Column;
  /** `powers[j][i]` multiplies uⁱ·tʲ, where u is the column and t the parameter, each scaled to run from −1 to 1. */
  readonly powers: readonly (readonly number[])[];
}

const MAX_PARAMETER_ORDER = 3;
const RIDGE = 1e-14;
/** An error of −140 dB is as good as none. */
const EXACT = 1e-14;

export const scaled = (column: Column, value: number): number => (value - centreOf(column)) / halfWidthOf(column);

export function varianceOf(values: Float64Array): number {
  const mean = sumOf(values) / values.length;
  return sumOf(values.map((value) => (value - mean) ** 2)) / values.length;
}

export const meanSquareOf = (values: Float64Array): number => sumOf(values.map((value) => value ** 2)) / values.length;

/** For each order, the coefficients of its powers. */
function chebyshevPowers(highest: number): number[][] {
  const all = [[1], [0, 1]];
  for (let k = 2; k <= highest; k++) {
    all.push(range(k + 1).map((i) => 2 * (all[k - 1]![i - 1] ?? 0) - (all[k - 2]![i] ?? 0)));
  }
  return all;
}

function chebyshevAt(column: Column | undefined, row: number, order: number): number {
  return order === 0
    ? 1
    : Math.cos(order * Math.acos(Math.max(-1, Math.min(1, scaled(column!, column!.values[row]!)))));
}

/** The low orders, an offset and a gain, drift the most. So the parameter may act on those alone. */
function shapesOf(order: number, parameterOrder: number): Term[][] {
  const steady = (p: number): Term[] => range(p + 1).map((i) => [i, 0]);
  return range(order, 1).flatMap((p) => [
    steady(p),
    ...range(parameterOrder, 1).flatMap((q) =>
      [...new Set([0, 1, 2, 3, p])]
        .filter((drifting) => drifting <= p)
        .map((drifting) => [...steady(p), ...range(drifting + 1).flatMap((i) => range(q, 1).map((j): Term => [i, j]))]),
    ),
  ]);
}

/** The ways to leave rows out, and the highest orders that the rest can then fix. */
export function planOf({ input, parameter }: Rows, order: number) {
  const byInput = foldsOf(input, LEVEL_WIDTH.input);
  const byParameter = parameter && foldsOf(parameter, LEVEL_WIDTH.parameter);
  const levels = byParameter?.levels ?? 1;
  // Three levels are all needed for a parabola.
  const schemes: Folds[] = levels > 3 ? [byInput, byParameter!] : [byInput];
  const parameterOrder = Math.min(MAX_PARAMETER_ORDER, levels - schemes.length);
  // With only one level to spare, a symmetric table would predict each of its rows exactly, whatever lies between them.
  return { schemes, order: Math.max(1, Math.min(order, byInput.levels - 3)), parameterOrder };
}

/** The normal equations of any subset of `columns`, without the rows of one fold or with all. */
export function solverOf(columns: readonly Float64Array[], wanted: Float64Array, { count, ofRow }: Folds) {
  const all = [...columns, wanted];
  const size = all.length;
  const sums = range(count + 1).map(() => new Float64Array(size * size));
  for (const [i, a] of all.entries()) {
    for (const [j, b] of all.slice(0, i + 1).entries()) {
      for (let row = 0; row < a.length; row++) sums[ofRow[row]! + 1]![i * size + j]! += a[row]! * b[row]!;
    }
  }
  const total = sums[0]!.map((_, k) => sumOf(sums.map((sum) => sum[k]!)));
  return (picked: readonly number[], without: number): Float64Array => {
    const at = (i: number, j: number): number => {
      const k = Math.max(i, j) * size + Math.min(i, j);
      return total[k]! - (without === KEPT ? 0 : sums[without + 1]![k]!) + (i === j ? RIDGE * wanted.length : 0);
    };
    const matrix = Float64Array.from(picked.flatMap((i) => picked.map((j) => at(i, j))));
    return solvePositive(
      matrix,
      Float64Array.from(picked, (i) => at(size - 1, i)),
    );
  };
}

/**
 * The error that a curve stays below with a confidence of 90%, by Wilson and Hilferty's approximation of χ². With few rows
 * to spare, a low error may be luck.
 */
function likelyErrorOf({ error, fitted, terms }: Curve): number {
  const spread = 2 / (9 * Math.max(1, fitted.length - terms));
  return error / (1 - spread - 1.28 * Math.sqrt(spread)) ** 3;
}

/** The simplest whose error is within one standard error of the least. */
export function simplestOf(curves: readonly Curve[]): Curve {
  const least = minOf(curves.map(likelyErrorOf));
  const allowed = EXACT + least * (1 + Math.sqrt(2 / curves[0]!.fitted.length));
  return smallest(
    curves.filter((curve) => likelyErrorOf(curve) <= allowed),
    ({ terms }) => terms,
  );
}

/** The best curve of each order, from 1 up to the order that cross-validation chooses, which is the last. */
export function curvesOf(rows: Rows, from: Column, to: Column, highest: number): Curve[] {
  // Beyond an order of 2·√rows, a polynomial swings between evenly spaced rows, unseen by those that are left out.
  const { schemes, order, parameterOrder } = planOf(
    rows,
    Math.min(highest, Math.floor(2 * Math.sqrt(to.values.length))),
  );
  const columns = range(parameterOrder + 1).flatMap((j) =>
    range(order + 1).map((i) =>
      from.values.map((_, row) => chebyshevAt(from, row, i) * chebyshevAt(rows.parameter, row, j)),
    ),
  );
  const wanted = to.values.map((value) => value - centreOf(to));
  const variance = varianceOf(wanted);
  const solvers = schemes.map((folds) => solverOf(columns, wanted, folds));
  const basis = chebyshevPowers(Math.max(order, parameterOrder));

  function curveOf(terms: readonly Term[]): Curve {
    const picked = terms.map(([i, j]) => j * (order + 1) + i);
    const weights = solvers[0]!(picked, KEPT);
    const errorAt = (row: number, using: Float64Array): number =>
      picked.reduce((sum, column, k) => sum + using[k]! * columns[column]![row]!, -wanted[row]!);
    const fitted = wanted.map((_, row) => errorAt(row, weights));
    const leftOut = schemes.reduce((worst, { count, ofRow }, scheme) => {
      const without = range(count).map((fold) => solvers[scheme]!(picked, fold));
      return worst.map((known, row) => {
        const error = errorAt(row, without[ofRow[row]!] ?? weights);
        return Math.abs(error) <= Math.abs(known) ? known : error;
      });
    }, fitted);
    const [p, q] = [Math.max(...terms.map(([i]) => i)), Math.max(...terms.map(([, j]) => j))];
    const powers = range(q + 1).map((j) =>
      range(p + 1).map((i) => sumOf(terms.map(([a, b], k) => weights[k]! * (basis[a]![i] ?? 0) * (basis[b]![j] ?? 0)))),
    );
    powers[0]![0]! += centreOf(to);
    const error = meanSquareOf(leftOut) / variance;
    return { from, order: p, parameterOrder: q, terms: terms.length, powers, fitted, leftOut, error };
  }

  const curves = shapesOf(order, parameterOrder)
    .filter((terms) => terms.length < Math.max(3, wanted.length))
    .map(curveOf)
    .filter(({ error }) => Number.isFinite(error));
  if (curves.length === 0) throw new InputError("the table's numbers are too large or too small to be squared");
  const chosen = simplestOf(curves);
  const lower = curves.filter((curve) => curve.order < chosen.order);
  return [...groupBy(lower, (curve) => curve.order).map(simplestOf), chosen];
}

export const polynomialAt = (powers: readonly number[], u: number): number =>
  powers.reduceRight((sum, coefficient) => sum * u + coefficient, 0);

/** The derivative in the table's units, where the column and the parameter are scaled to `u` and `t`. */
function slopeOf({ from, powers }: Curve, u: number, t: number): number {
  const slopes = powers.map((each) => polynomialAt(each.map((value, i) => i * value).slice(1), u));
  return polynomialAt(slopes, t) / halfWidthOf(from);
}

export const slopeAt = (curve: Curve, { parameter }: Rows, row: number): number =>
  slopeOf(
    curve,
    scaled(curve.from, curve.from.values[row]!),
    parameter ? scaled(parameter, parameter.values[row]!) : 0,
  );

/** On a grid that is fine beside the highest order, and finest at the ends, where a polynomial swings. */
export function keepsDirection(curve: Curve, sign: number): boolean {
  const grid = (steps: number): number[] => range(steps + 1).map((k) => Math.cos((Math.PI * k) / (steps || 1)));
  return grid(8 * curve.parameterOrder).every((t) =>
    grid(64 * curve.order).every((u) => sign * slopeOf(curve, u, t) > 0),
  );
}
