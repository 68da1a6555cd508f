/** L, L⁻¹ and the output filter as difference equations. */
import * as Complex from "./complex.ts";
import { coefficientAt } from "./expression.ts";
import { parametersOf } from "./system.ts";

/** Σ a[k]·y[n-k] = Σ b[k]·x[n-k] */
export function filter(b, a, x) {
  const y = [];
  const convolve = (taps, signal, n) =>
    taps.reduce((sum, tap, k) => Complex.add(sum, Complex.multiply(tap, signal[n - k] ?? Complex.ZERO)), Complex.ZERO);
  // y[n] does not exist yet, so the second sum holds the past alone.
  x.forEach((_, n) => y.push(Complex.divide(Complex.subtract(convolve(b, x, n), convolve(a, y, n)), a[0])));
  return y;
}

function tapsOf(spec) {
  const { gain = 1, b = [gain], a = [1] } = spec.target ?? {};
  return [b, a].map((taps) => taps.map((tap) => coefficientAt(tap, 0, parametersOf(spec))));
}

export const applyTarget = (spec, x) => filter(...tapsOf(spec), x);
export const applyInverseTarget = (spec, x) => filter(...tapsOf(spec).toReversed(), x);
export const impulse = (length) => Array.from({ length }, (_, n) => (n === 0 ? Complex.ONE : Complex.ZERO));
export const applyOutputFilter = (spec, x) => filter(...tapsOf({ ...spec, target: spec.outputFilter }), x);
export const isGain = (spec) => tapsOf(spec).every((taps) => taps.length === 1);

/** The lag of the output filter's largest tap. */
export function outputFilterDelay(spec) {
  const sizes = applyOutputFilter(spec, impulse(64)).map(Complex.magnitude);
  return sizes.indexOf(Math.max(...sizes));
}
