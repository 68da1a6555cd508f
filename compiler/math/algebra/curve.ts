/** Curves of one real sample, as summands of a form. */
import { Complex } from "../numbers/complex.ts";
import { Coefficient } from "./coefficient.ts";
import { Monomial } from "./monomial.ts";
import { Polynomial } from "./polynomial.ts";
import type { Term } from "./polynomial.ts";
import { ROUNDING, Spline } from "./spline.ts";

/**
 * coefficient · (f(x) − offset − tap·x), where x is the monomial, one sample. In a system the offset is f(0) and the tap
 * lies midway between the extreme slopes of f. Both stand among the form's terms, where every pass finds them.
 */
export interface Curve extends Term {
  readonly spline: Spline;
  readonly offset: number;
  readonly tap: number;
  /** The most by which a slope of f differs from the tap. It is Infinity where f jumps. */
  readonly spread: number;
  readonly set?: CurveInSet;
}

/** With runtime coefficients f(x) is g(gain·x)/gain, and g, which has the knots and the degree of `shape`, is in the set. */
export interface CurveInSet {
  /** The place of the points of g's pieces, where neighbours share an end, and then of its slopes below and above. */
  readonly slot: number;
  readonly shape: Spline;
  readonly gain: number;
  /** These stand for the curve's own `offset` and `tap`. */
  readonly line: readonly [Coefficient, Coefficient];
}

/** A parabola's hull in so many parts is within 0.1% of its height. */
const SLOPE_PARTS = 16;

function of(spline: Spline, delay: number): Curve {
  const { knots, pieces, below, above } = spline;
  const inner = Spline.hullOf(Spline.slopeOf(spline), SLOPE_PARTS);
  const [low, high] = [Math.min(inner.low, below, above), Math.max(inner.high, below, above)];
  const chord = (pieces.at(-1)!.at(-1)! - pieces[0]![0]!) / (knots.at(-1)! - knots[0]!);
  const [tap, spread] = Spline.hasJumps(spline) ? [chord, Infinity] : [(low + high) / 2, (high - low) / 2];
  const offset = Spline.at(spline, 0);
  return { monomial: Monomial.sample(delay), coefficient: Coefficient.ONE, spline, offset, tap, spread };
}

/** The terms that complete the curve to coefficient · f(x). */
function lineOf({ coefficient, monomial, offset, tap, set }: Curve): Polynomial {
  const [height, slope] = set?.line ?? [Coefficient.constant(offset), Coefficient.constant(tap)];
  return Polynomial.withoutZeros([
    { monomial: Monomial.UNIT, coefficient: Coefficient.multiply(coefficient, height) },
    { monomial, coefficient: Coefficient.multiply(coefficient, slope) },
  ]);
}

/** The term of order 1 whose norm bounds the curve's value and its changes. */
function majorant({ coefficient, monomial, spread }: Curve): Term {
  return { monomial, coefficient: Coefficient.scale(coefficient, Complex.of(spread)) };
}

/** The curve that gives for x what this one gives for gain·x, once its coefficient is multiplied by the gain. */
function afterGain(curve: Curve, gain: number): Curve {
  const { set } = curve;
  return {
    ...curve,
    spline: Spline.scale(Spline.afterGain(curve.spline, gain), 1 / gain),
    offset: curve.offset / gain,
    ...(set && {
      set: { ...set, gain: set.gain * gain, line: [Coefficient.scale(set.line[0], Complex.of(1 / gain)), set.line[1]] },
    }),
  };
}

export const Curve = { of, lineOf, majorant, afterGain };

/** The same sum with each curve's line back in it, as the spec wrote it. That is for running and showing, not for norms. */
export function withWholeCurves<Sum extends { readonly terms: Polynomial; readonly curves: readonly Curve[] }>(
  form: Sum,
): Sum {
  const lines = form.curves.flatMap(lineOf);
  if (lines.length === 0) return form;
  const noise = new Map<string, number>();
  for (const { monomial, coefficient } of lines) {
    for (const { key, weight } of coefficient)
      noise.set(monomial.key + key, (noise.get(monomial.key + key) ?? 0) + ROUNDING * Complex.abs(weight));
  }
  const terms = Polynomial.subtract(form.terms, Polynomial.merge(lines)).map(({ monomial, coefficient }) => ({
    monomial,
    coefficient: coefficient.filter(({ key, weight }) => Complex.abs(weight) > (noise.get(monomial.key + key) ?? 0)),
  }));
  const curves = form.curves.map((curve) => ({
    ...curve,
    offset: 0,
    tap: 0,
    ...(curve.set && { set: { ...curve.set, line: [Coefficient.ZERO, Coefficient.ZERO] as const } }),
  }));
  return { ...form, terms: Polynomial.withoutZeros(terms), curves };
}
