/**
 * A proved maximum of Σ|p(t)| over t in [0, 1], for complex polynomials p.
 *
 * In the Bernstein basis, a polynomial's value is a weighted mean of its coefficients. The sum of magnitudes is convex,
 * so it is at most its highest value on the coefficients. Halving the interval brings those four times nearer to the curve.
 */
import { largest, range } from "../numbers/lists.ts";

/** Polynomials in a row, each as `length` coefficients by rising power, real and imaginary part in turn. */
export interface Polynomials {
  readonly length: number;
  readonly coefficients: Float64Array;
}

/** Halving stops when the bound is within this part of a value that occurs, or after so many cuts. */
export const TOLERANCE = 1e-5;
const MAX_CUTS = 60;
/** Rounding changes a result by less than this part of the sum of the coefficients' sizes. */
export const ROUNDING = 1e-13;

function toBernstein({ length, coefficients }: Polynomials): Float64Array {
  const points = coefficients.slice();
  for (let start = 0; start < points.length; start += 2 * length) {
    for (let k = 0, binomial = 1; k < length; binomial *= (length - 1 - k) / (k + 1), k++) {
      points[start + 2 * k]! /= binomial;
      points[start + 2 * k + 1]! /= binomial;
    }
    for (let round = 1; round < length; round++) {
      for (let at = start + 2 * length - 1; at >= start + 2 * round; at--) points[at]! += points[at - 2]!;
    }
  }
  return points;
}

/** De Casteljau's algorithm: the coefficients on [0, t] and on [t, 1]. */
function cut(points: Float64Array, length: number, t: number): [Float64Array, Float64Array] {
  const [left, right] = [points.slice(), points.slice()];
  for (let start = 0; start < points.length; start += 2 * length) {
    for (let round = 1; round < length; round++) {
      const end = start + 2 * (length - round);
      for (let at = start; at < end; at++) right[at]! += t * (right[at + 2]! - right[at]!);
      left[start + 2 * round] = right[start]!;
      left[start + 2 * round + 1] = right[start + 1]!;
    }
  }
  return [left, right];
}

/** The coefficients of 1, t, t²… on 2^`halvings` equal pieces: `length` numbers for each point. Neighbours share an end. */
export function pointsOfPowers(length: number, halvings: number): number[] {
  const coefficients = new Float64Array(2 * length * length);
  for (let power = 0; power < length; power++) coefficients[2 * power * (length + 1)] = 1;
  let pieces = [toBernstein({ length, coefficients })];
  for (let round = 0; round < halvings; round++) pieces = pieces.flatMap((points) => cut(points, length, 0.5));
  return pieces.flatMap((points, piece) =>
    range(length)
      .slice(piece > 0 ? 1 : 0)
      .flatMap((k) => range(length).map((power) => points[2 * (power * length + k)]!)),
  );
}

interface Piece {
  readonly points: Float64Array;
  readonly ceiling: number;
  /** The higher of the values at the two ends. */
  readonly reached: number;
}

function pieceOf(points: Float64Array, length: number): Piece {
  let [ceiling, reached] = [0, 0];
  for (let k = 0; k < length; k++) {
    let sum = 0;
    for (let at = 2 * k; at < points.length; at += 2 * length)
      sum += Math.sqrt(points[at]! ** 2 + points[at + 1]! ** 2);
    ceiling = Math.max(ceiling, sum);
    if (k === 0 || k === length - 1) reached = Math.max(reached, sum);
  }
  return { points, ceiling, reached };
}

/** Never below the maximum over [`from`, 1], rounding included. */
export function highestMagnitude(polynomials: Polynomials, from = 0): number {
  const { length, coefficients } = polynomials;
  const whole = toBernstein(polynomials);
  const pieces = [pieceOf(from > 0 ? cut(whole, length, from)[1] : whole, length)];
  const rounding = ROUNDING * coefficients.reduce((sum, value) => sum + Math.abs(value), 0);
  let { reached } = pieces[0]!;
  for (let cuts = 0; ; cuts++) {
    const highest = largest(pieces, (piece) => piece.ceiling);
    if (!Number.isFinite(highest.ceiling)) return Infinity;
    if (cuts === MAX_CUTS || highest.ceiling <= reached * (1 + TOLERANCE)) return highest.ceiling + rounding;
    const halves = cut(highest.points, length, 0.5).map((points) => pieceOf(points, length));
    reached = Math.max(reached, halves[0]!.reached);
    pieces.splice(pieces.indexOf(highest), 1, ...halves);
  }
}
