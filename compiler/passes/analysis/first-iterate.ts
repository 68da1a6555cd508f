/** Bounds on the first iterate that `start` gives. README.md derives them. */
import { compose } from "../../math/algebra/compose.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import type { Curve } from "../../math/algebra/curve.ts";
import { expandWithinBudget, offsetOf } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import { endSlopesOf, isMemoryless } from "../../math/algebra/memoryless.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { Spline } from "../../math/algebra/spline.ts";
import { Growth } from "../../math/bounds/growth.ts";
import { Interval } from "../../math/bounds/interval.ts";
import { supremumOf } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { gainOf, invert, peakGain } from "../../math/signals/filter.ts";
import type { Setting } from "../spec/model.ts";
import { wantedGainOf } from "../spec/wanted.ts";
import type { FirstIterate } from "./iteration.ts";
import { offsetPeak } from "./psi.ts";
import { slopeBoundOf } from "./slope-bounds.ts";
import { kernelsOf, offsetPeakOf } from "./system-kernels.ts";
import { lookAheadOf } from "./timing.ts";

/** A bound on a system's output, its offset included, for inputs up to a size. */
type Peak = (size: number) => number;

/** The largest value of a curve's own function on an interval. */
function heightOf({ spline }: Curve, over: Interval): number {
  return Interval.magnitude(
    over.low < over.high ? Spline.hullOf(Spline.within(spline, over)) : Interval.point(Spline.at(spline, over.low)),
  );
}

/** With `readings`, samples are held within them. Curves count by their values, which is tighter than by their slopes. */
export function peakOf(form: Form, signal: SignalKind, readings?: Interval): Peak {
  if (form.curves.length > 0 || readings) {
    const whole = withWholeCurves(form);
    const rest = peakOf({ ...whole, curves: [] }, signal);
    const { low: least = -Infinity, high: most = Infinity } = readings ?? {};
    return (size) => {
      const [low, high] = [-size, size].map((x) => Math.max(least, Math.min(most, x))) as [number, number];
      const heights = whole.curves.map((curve) => {
        const atRest =
          curve.monomial.factors[0]!.delay === 0 && isMemoryless(form) ? 0 : Math.abs(Spline.at(curve.spline, 0));
        return supremumOf(curve.coefficient) * Math.max(atRest, heightOf(curve, { low, high }));
      });
      return rest(Math.max(-low, high)) + sumOf(heights);
    };
  }
  const offset = offsetPeakOf(form, signal);
  const bound = slopeBoundOf(kernelsOf(form, signal), form, signal, [1, 1], false);
  return (size) => offset + bound(size, "value");
}

/** A bound on what `start` gives for a linearizer's input up to a size. */
export function startPeakOf({ start, signal, range }: Setting): Peak {
  const inside = peakOf(start!, signal, range);
  if (range?.beyond !== "continue") return inside;
  const slopes = endSlopesOf(start!, range);
  const [below, above] = [supremumOf(slopes.low), supremumOf(slopes.high)];
  return (size) => inside(size) + Math.max(0, below * (range.low + size), above * (size - range.high));
}

/** The error of `start` and the system in a row, where the two can be multiplied out, so that their terms cancel. */
function composedError({ system, start, signal, mode, target, delay }: Setting): Peak | undefined {
  // The iterate's sample n stands for the one that meets the dominant tap in output sample n.
  const aligned = expandWithinBudget(Form.shift(system, -delay, 0), signal);
  const direct = expandWithinBudget(start!, signal);
  const [outer, inner] = mode === "post" ? [direct, aligned] : [aligned, direct];
  // Before n = 0 the outer system sees silence, whatever the inner one would have given.
  const hasOffset = offsetOf(inner, signal).terms.length > 0;
  const startsEarly = hasOffset || (mode === "post" && lookAheadOf({ system, coefficients: "baked" }) > 0);
  const hasMemory = Monomial.delaysIn(outer.terms).some((lag) => lag !== 0);
  if (target.a.length > 1 || !Form.isExpanded(outer) || !Form.isExpanded(inner) || (startsEarly && hasMemory))
    return undefined;
  const terms = compose(Polynomial.withoutZeros(outer.terms), Polynomial.withoutZeros(inner.terms), signal);
  const wanted = Form.fromTaps(target.b.map((tap) => Complex.divide(tap, target.a[0]!)));
  return terms && peakOf(Form.fromTerms(Polynomial.subtract(terms, wanted.terms)), signal);
}

/** `distortion` bounds I − H for the system that runs, and `pruned` what the true one has besides. */
export function firstIterateOf(model: Setting, distortion: Peak, pruned: Growth): (inputBound: number) => FirstIterate {
  const { start, signal, mode, target, limit } = model;
  const [gain, q, offset] = [wantedGainOf(model), peakGain(invert(target)), offsetPeak(model)];
  const output = startPeakOf(model);
  const change = peakOf(Form.sum([start!, Form.negate(Form.fromMonomial(Monomial.sample(0)))]), signal);
  const composed = composedError(model) ?? (() => Infinity);
  if (mode === "post") {
    const reading =
      model.system.curves.length > 0 && gainOf(target) && !model.written
        ? peakOf(model.system, signal)
        : () => Infinity;
    return (inputBound) => {
      const lost = pruned.at(gain * inputBound);
      const distorted = distortion(gain * inputBound) + lost + offset;
      const input = Math.min(gain * inputBound + distorted, reading(inputBound) + lost);
      const together = lost === 0 ? composed(model.written ? gain * inputBound : inputBound) : Infinity;
      return { peak: output(input), error: Math.min(together, change(input) + distorted) };
    };
  }
  return (inputBound) => {
    const peak = output(inputBound);
    const apart = change(inputBound) + q * offset + distortion(Math.min(peak, limit));
    return { peak, error: peak <= limit ? Math.min(apart, q * composed(inputBound)) : apart };
  };
}
