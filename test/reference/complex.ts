/** Complex numbers as `{re, im}`. Nothing in this folder shares code with the compiler that it judges. */

export const of = (re, im = 0) => ({ re, im });
export const ZERO = of(0);
export const ONE = of(1);

export const add = (a, b) => of(a.re + b.re, a.im + b.im);
export const subtract = (a, b) => of(a.re - b.re, a.im - b.im);
export const multiply = (a, b) => of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const conj = (a) => of(a.re, -a.im);
export const magnitude = (a) => Math.hypot(a.re, a.im);
export const abs = (a) => of(magnitude(a));
export const norm = (list) => list.reduce((sum, a) => sum + magnitude(a), 0);

export function divide(a, b) {
  if (b.im === 0) return of(a.re / b.re, a.im / b.re);
  return divide(multiply(a, conj(b)), of(b.re ** 2 + b.im ** 2));
}

const polar = (radius, angle) => of(radius * Math.cos(angle), radius * Math.sin(angle));
// Adding zero turns −0 into 0, which puts negative reals on the upper side of the branch cut.
const argument = (a) => Math.atan2(a.im + 0, a.re);

export const exp = (a) => polar(Math.exp(a.re), a.im);
export const sin = (a) => of(Math.sin(a.re) * Math.cosh(a.im), Math.cos(a.re) * Math.sinh(a.im));
export const cos = (a) => of(Math.cos(a.re) * Math.cosh(a.im), -Math.sin(a.re) * Math.sinh(a.im));
export const sqrt = (a) => polar(Math.sqrt(magnitude(a)), argument(a) / 2);

export function power(a, b) {
  if (a.im === 0 && b.im === 0 && (a.re >= 0 || Number.isInteger(b.re))) return of(a.re ** b.re);
  return magnitude(a) === 0 ? ZERO : exp(multiply(b, of(Math.log(magnitude(a)), argument(a))));
}

/** What a kernel needs of the values that it combines. Polynomials offer the same. */
export const NUMBERS = {
  constant: (a) => a,
  add,
  multiply,
  conj,
  abs,
  curved: (curve, sample) => of(curve(sample.re)),
  tabled: (gain, envelope) => gain.at(envelope.re),
};
