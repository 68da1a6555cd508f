/** A law as the points of a spec's `curve`: as few as follow it, and never turning back. */
import { range } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { halfWidthOf } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import { PLAIN } from "./axes.ts";
import { isOfCodes } from "./codes.ts";
import { FINEST } from "./law.ts";
import type { Law } from "./law.ts";
import { meanSquareOf } from "./polynomial.ts";

/** Without slopes, the points are joined by lines. */
export interface Points {
  readonly input: readonly number[];
  readonly output: readonly number[];
  readonly slopes?: readonly number[];
}

const DIGITS = 12;
/** The points follow the law to this part of its own error. */
const FOLLOWED = 0.05;
/** A cubic is monotone where its slopes are at most 3 times its chord's. The rest is room for rounding. */
const STEEPEST = 2.99;
/** A power law may be vertical at its end, where halving a piece would never stop. */
const MOST_HALVINGS = 30;
/** For each degree, Bernstein's coefficients from the values at even steps. */
const BERNSTEIN = [
  [[1]],
  [
    [1, 0],
    [0, 1],
  ],
  [
    [1, 0, 0],
    [-0.5, 2, -0.5],
    [0, 0, 1],
  ],
  [
    [1, 0, 0, 0],
    [-5 / 6, 3, -1.5, 1 / 3],
    [1 / 3, -1.5, 3, -5 / 6],
    [0, 0, 0, 1],
  ],
];

/** The nearest values that go only in the direction of `sign`, by pooling adjacent violators. */
function pooled(values: readonly number[], sign: number): number[] {
  const pools: { mean: number; count: number }[] = [];
  for (const value of values) {
    let [mean, count] = [value, 1];
    while (pools.length > 0 && sign * (pools.at(-1)!.mean - mean) > 0) {
      const last = pools.pop()!;
      [mean, count] = [(last.mean * last.count + mean * count) / (last.count + count), last.count + count];
    }
    pools.push({ mean, count });
  }
  return pools.flatMap(({ mean, count }) => range(count).map(() => mean));
}

export function monotone({ input, output: given, slopes }: Points, sign: number): Points {
  const output = pooled(given, sign).map((value) => significant(value, DIGITS));
  const chord = (k: number): number =>
    k < 0 || k + 1 === input.length ? Infinity : Math.abs((output[k + 1]! - output[k]!) / (input[k + 1]! - input[k]!));
  const limited = slopes?.map((slope, k) =>
    Math.max(0, Math.min(sign * slope, STEEPEST * Math.min(chord(k - 1), chord(k)))),
  );
  return { input, output, ...(limited && { slopes: limited.map((slope) => significant(sign * slope, 7) + 0) }) };
}

/** Halves each piece until its cubic is within `tolerance` of `at`. */
function sampled(at: (x: number) => number, knots: readonly number[], tolerance: number): Points {
  const pointAt = (x: number, width: number) => {
    const [left, right] = [Math.max(knots[0]!, x - 1e-5 * width), Math.min(knots.at(-1)!, x + 1e-5 * width)];
    return { x, y: at(x), slope: (at(right) - at(left)) / (right - left) || 0 };
  };
  type Point = ReturnType<typeof pointAt>;
  const after = (a: Point, b: Point, halvings: number): Point[] => {
    const [width, rise] = [b.x - a.x, b.y - a.y];
    const [first, last] = [a, b].map(({ slope }) => rise * Math.min(STEEPEST, (width * slope) / rise) || 0) as [
      number,
      number,
    ];
    const cubic = (t: number): number =>
      a.y + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)));
    const strays = [0.1, 0.3, 0.5, 0.7, 0.9].some((t) => Math.abs(cubic(t) - at(a.x + t * width)) > tolerance);
    const x = significant(a.x + width / 2, DIGITS);
    if (!strays || halvings === MOST_HALVINGS || x <= a.x || x >= b.x) return [b];
    const middle = pointAt(x, width);
    return [...after(a, middle, halvings + 1), ...after(middle, b, halvings + 1)];
  };
  const given = knots.map((x, k) =>
    pointAt(x, Math.min(x - (knots[k - 1] ?? -Infinity), (knots[k + 1] ?? Infinity) - x)),
  );
  const all = given.flatMap((point, k) => (k === 0 ? [point] : after(given[k - 1]!, point, 0)));
  return { input: all.map(({ x }) => x), output: all.map(({ y }) => y), slopes: all.map(({ slope }) => slope) };
}

/**
 * One curve, or with a parameter the coefficients of Bernstein's polynomials in it. Those are never negative, so the sum is
 * monotone where each curve is. Only a converter's jumps may go back.
 */
export function pointsOf(law: Law, { input }: Rows, sign: number): Points[] {
  const { knots, at, parameterOrder, axes, leftOut } = law;
  if (isOfCodes(law)) {
    return [{ input: knots, output: knots.map((knot) => significant(at(knot, 0), DIGITS)) }];
  }
  const tolerance = Math.max(2 * FINEST * halfWidthOf(input), FOLLOWED * Math.sqrt(meanSquareOf(leftOut)));
  const degree = parameterOrder > 0 && axes.input !== PLAIN.input ? BERNSTEIN.length - 1 : parameterOrder;
  return BERNSTEIN[degree]!.map((weights) => {
    const mixed = (x: number): number =>
      weights.reduce((sum, weight, k) => sum + weight * at(x, (2 * k) / (degree || 1) - 1), 0);
    return monotone(sampled(mixed, knots, tolerance), sign);
  });
}

/** The same curve, read the other way. */
export function inverted(points: Points, sign: number): Points {
  const { input, output, slopes } = monotone(points, sign);
  const rising = range(input.length).filter((k) => output[k] !== output[k - 1]);
  if (sign < 0) rising.reverse();
  const swapped = { input: rising.map((k) => output[k]!), output: rising.map((k) => input[k]!) };
  return monotone({ ...swapped, slopes: slopes && rising.map((k) => sign / Math.abs(slopes[k]!)) }, sign);
}
