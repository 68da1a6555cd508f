/** Real functions of one variable that are polynomials piece by piece. */
import type { Interval } from "../bounds/interval.ts";
import { maxOf, minOf, range } from "../numbers/lists.ts";

/** A polynomial over an interval in the Bernstein basis: it meets the first and the last point, and stays among them all. */
export type Piece = readonly number[];

/** Piece k holds from `knots[k]` up to the next. Beyond the knots, the ends go on with the slopes `below` and `above`. */
export interface Spline {
  readonly knots: readonly number[];
  readonly pieces: readonly Piece[];
  readonly below: number;
  readonly above: number;
}

/** Numbers that differ by less than this part of their size differ by rounding. */
export const ROUNDING = 1e-12;

/** De Casteljau's algorithm, with the share `at(round)` in each round. */
function blossom(piece: Piece, at: (round: number) => number): number {
  const points = [...piece];
  for (let round = 1; round < piece.length; round++) {
    const t = at(round);
    for (let k = 0; k < piece.length - round; k++)
      points[k] = t === 1 ? points[k + 1]! : points[k]! + t * (points[k + 1]! - points[k]!);
  }
  return points[0]!;
}

/** The same polynomial, over the part of its interval from the share `from` to the share `to`. */
function cut(piece: Piece, from: number, to: number): Piece {
  return from === 0 && to === 1 ? piece : piece.map((_, k) => blossom(piece, (round) => (round <= k ? to : from)));
}

/** The same polynomial, with at least `length` points. */
function raised(piece: Piece, length: number): Piece {
  if (piece.length >= length) return piece;
  const inner = piece.slice(1).map((point, k) => point + ((k + 1) / piece.length) * (piece[k]! - point));
  return raised([piece[0]!, ...inner, piece.at(-1)!], length);
}

function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, k) => value - values[k]!);
}

/** The coefficients of 1, t, t²…, where t runs from 0 to 1. */
function powersOf(piece: Piece): number[] {
  const noise = 16 * Number.EPSILON * maxOf(piece.map(Math.abs));
  const powers: number[] = [];
  for (let [k, binomial, rest] = [0, 1, piece]; k < piece.length; k++, rest = differences(rest)) {
    powers.push(k > 1 && Math.abs(rest[0]!) <= noise ? 0 : binomial * rest[0]!);
    binomial *= (piece.length - 1 - k) / (k + 1);
  }
  return powers;
}

export const Piece = { cut, raised, differences, powersOf };

/** The last piece that starts at or below x, or else the first. */
function rowOf({ knots }: Spline, x: number): number {
  let [row, end] = [0, knots.length - 1];
  while (end - row > 1) {
    const middle = (row + end) >> 1;
    if (knots[middle]! <= x) row = middle;
    else end = middle;
  }
  return row;
}

/** The polynomial that holds at `inside`, over an interval. */
function pieceOn(spline: Spline, low: number, high: number, inside = (low + high) / 2): Piece {
  const { knots, pieces, below, above } = spline;
  const line = (knot: number, value: number, slope: number): Piece =>
    slope === 0 ? [value] : [low, high].map((x) => value + slope * (x - knot));
  if (inside < knots[0]!) return line(knots[0]!, pieces[0]![0]!, below);
  if (inside > knots.at(-1)!) return line(knots.at(-1)!, pieces.at(-1)!.at(-1)!, above);
  const row = rowOf(spline, inside);
  const [start, width] = [knots[row]!, knots[row + 1]! - knots[row]!];
  return cut(pieces[row]!, (low - start) / width, (high - start) / width);
}

function at(spline: Spline, x: number): number {
  return pieceOn(spline, x, x)[0]!;
}

/** On other knots, which include its own between their ends. */
function on(spline: Spline, knots: readonly number[]): Spline {
  return { ...spline, knots, pieces: knots.slice(1).map((high, k) => pieceOn(spline, knots[k]!, high)) };
}

/** The part over an interval, held beyond it. */
function within(spline: Spline, { low, high }: Interval): Spline {
  const near = spline.knots.slice(rowOf(spline, low), rowOf(spline, high) + 2);
  return { ...on(spline, [low, ...near.filter((knot) => knot > low && knot < high), high]), below: 0, above: 0 };
}

/** The knots of all, in order. */
function knotsOf(splines: readonly Spline[]): number[] {
  return [...new Set(splines.flatMap(({ knots }) => knots))].toSorted((a, b) => a - b);
}

function scale({ knots, pieces, below, above }: Spline, factor: number): Spline {
  const scaled = pieces.map((piece) => piece.map((point) => point * factor));
  return { knots, pieces: scaled, below: below * factor, above: above * factor };
}

function add(a: Spline, b: Spline): Spline {
  const knots = knotsOf([a, b]);
  const others = on(b, knots).pieces;
  const pieces = on(a, knots).pieces.map((piece, k) => {
    const other = raised(others[k]!, piece.length);
    return raised(piece, other.length).map((point, j) => point + other[j]!);
  });
  return { knots, pieces, below: a.below + b.below, above: a.above + b.above };
}

/** f(x) + offset + slope·x */
function addLine(spline: Spline, offset: number, slope: number): Spline {
  if (offset === 0 && slope === 0) return spline;
  const knots = [spline.knots[0]!, spline.knots.at(-1)!];
  const piece = slope === 0 ? [offset] : knots.map((x) => offset + slope * x);
  return add(spline, { knots, pieces: [piece], below: slope, above: slope });
}

/** f(gain·x), for a gain other than 0. */
function afterGain({ knots, pieces, below, above }: Spline, gain: number): Spline {
  const moved = knots.map((knot) => knot / gain);
  if (gain > 0) return { knots: moved, pieces, below: below * gain, above: above * gain };
  const mirrored = pieces.map((piece) => piece.toReversed()).toReversed();
  return { knots: moved.toReversed(), pieces: mirrored, below: above * gain, above: below * gain };
}

/** The slope between the knots. Jumps are left out. */
function slopeOf({ knots, pieces }: Spline): Spline {
  const slopes = pieces.map((piece, k) =>
    piece.length === 1
      ? [0]
      : differences(piece).map((rise) => (rise * (piece.length - 1)) / (knots[k + 1]! - knots[k]!)),
  );
  return { knots, pieces: slopes, below: 0, above: 0 };
}

function hasJumps({ pieces }: Spline): boolean {
  return pieces.slice(1).some((piece, k) => {
    const before = pieces[k]!;
    return Math.abs(piece[0]! - before.at(-1)!) > ROUNDING * maxOf([...piece, ...before].map(Math.abs));
  });
}

/** Holds every value between the outer knots. Each piece counts in `parts`, which are tighter together. */
function hullOf({ pieces }: Spline, parts = 1): Interval {
  const points = pieces.flatMap((piece) =>
    piece.length <= 2 ? piece : range(parts).flatMap((k) => cut(piece, k / parts, (k + 1) / parts)),
  );
  return { low: minOf(points), high: maxOf(points) };
}

/** Whether there are several pieces, all of one width. */
function isEven({ knots }: Spline): boolean {
  const step = (knots.at(-1)! - knots[0]!) / (knots.length - 1);
  return knots.length > 2 && knots.every((knot, k) => Math.abs(knot - knots[0]! - k * step) <= 1e-9 * step);
}

export const Spline = {
  pieceOn,
  at,
  on,
  within,
  knotsOf,
  scale,
  add,
  addLine,
  afterGain,
  slopeOf,
  hasJumps,
  hullOf,
  isEven,
};
