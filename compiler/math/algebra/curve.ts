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
function lineOf({ coefficient, monomial, offset, tap }: Curve): Polynomial {
  return Polynomial.withoutZeros([
    { monomial: Monomial.UNIT, coefficient: Coefficient.scale(coefficient, Complex.of(offset)) },
    { monomial, coefficient: Coefficient.scale(coefficient, Complex.of(tap)) },
  ]);
}

/** The term of order 1 whose norm bounds the curve's value and its changes. */
function majorant({ coefficient, monomial, spread }: Curve): Term {
  return { monomial, coefficient: Coefficient.scale(coefficient, Complex.of(spread)) };
}

/** The curve that gives for x what this one gives for gain·x, once its coefficient is multiplied by the gain. */
function afterGain(curve: Curve, gain: number): Curve {
  return {
    ...curve,
    spline: Spline.scale(Spline.afterGain(curve.spline, gain), 1 / gain),
    offset: curve.offset / gain,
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
  const curves = form.curves.map((curve) => ({ ...curve, offset: 0, tap: 0 }));
  return { ...form, terms: Polynomial.withoutZeros(terms), curves };
}
