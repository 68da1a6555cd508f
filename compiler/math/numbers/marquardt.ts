/** Nonlinear least squares by the method of Levenberg and Marquardt, with slopes from differences. */
import { dot } from "../signals/wave.ts";
import { solvePositive } from "./cholesky.ts";
import { LEAST_RIDGE, STALLED } from "./least-squares.ts";

/** Nothing where the parameters are not allowed. */
export type Residuals = (parameters: Float64Array) => Float64Array | undefined;

const DIFFERENCE = 1e-8;
const DAMPING = { first: 1e-5, least: LEAST_RIDGE, most: 1e3, factor: 8 };

/** The lower triangle of the columns' inner products. */
export function innerProducts(columns: readonly Float64Array[]): Float64Array {
  const matrix = new Float64Array(columns.length ** 2);
  for (const [i, column] of columns.entries()) {
    for (let j = 0; j <= i; j++) matrix[i * columns.length + j] = dot(column, columns[j]!);
  }
  return matrix;
}

/** With the diagonal raised by the part `damping`. */
export function solveDamped(matrix: Float64Array, right: Float64Array, damping: number): Float64Array {
  const damped = matrix.slice();
  for (let k = 0; k < right.length; k++) damped[k * (right.length + 1)]! *= 1 + damping;
  return solvePositive(damped, right);
}

/** The parameters should be of the order of 1 or less. The search ends after two stalled steps in a row. */
export function minimizeSquares(residualsAt: Residuals, start: Float64Array, steps: number): Float64Array {
  let [best, residuals, damping, stalls] = [start, residualsAt(start), DAMPING.first, 0];
  for (let step = 0; residuals && step < steps && stalls < 2; step++) {
    const [from, here, error] = [best, residuals, dot(residuals, residuals)];
    const slopes = Array.from(from, (value, k) => {
      const slope = residualsAt(from.with(k, value + DIFFERENCE)) ?? here.slice();
      for (let n = 0; n < slope.length; n++) slope[n] = (here[n]! - slope[n]!) / DIFFERENCE;
      return slope;
    });
    const [matrix, right] = [innerProducts(slopes), Float64Array.from(slopes, (slope) => dot(slope, here))];
    for (; best === from; damping *= DAMPING.factor) {
      if (damping > DAMPING.most) return best;
      const moved = solveDamped(matrix, right, damping).map((change, k) => from[k]! + change);
      const tried = residualsAt(moved);
      if (tried && dot(tried, tried) < error) [best, residuals] = [moved, tried];
    }
    damping = Math.max(DAMPING.least, damping / DAMPING.factor ** 2);
    stalls = dot(residuals, residuals) > (1 - STALLED) * error ? stalls + 1 : 0;
  }
  return best;
}
