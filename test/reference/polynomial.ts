/**
 * Polynomials in delayed samples with numbers for coefficients, merged as far as they can be. A monomial gives each
 * delay a degree and a winding: x^a·conj(x)^b·|x|^c has degree a + b + c and winding a − b, modulo 2 for real x.
 */
import * as Complex from "./complex.ts";

/** |p| of a sum p is no polynomial. */
export class NoExpansion extends Error {}

export const orderOf = ({ factors }) => factors.reduce((sum, factor) => sum + factor.degree, 0);

/** Monomials with a delay above `horizon` or an order above `maxOrder` are left out, which leaves all others exact. */
export function polynomials(signal, horizon, maxOrder = Infinity) {
  const wind = (winding) => (signal === "complex" ? winding : Math.abs(winding) % 2);
  const join = (factors) => {
    const byDelay = [];
    for (const { delay, degree, winding } of factors) {
      const known = byDelay[delay] ?? { degree: 0, winding: 0 };
      byDelay[delay] = { delay, degree: known.degree + degree, winding: wind(known.winding + winding) };
    }
    return byDelay.filter(Boolean);
  };
  const merge = (terms) => {
    const merged = new Map();
    for (const term of terms) {
      if (orderOf(term) > maxOrder) continue;
      const factors = join(term.factors);
      const key = factors.map(({ delay, degree, winding }) => `${delay} ${degree} ${winding}`).join();
      merged.set(key, { factors, weight: Complex.add(merged.get(key)?.weight ?? Complex.ZERO, term.weight) });
    }
    return [...merged.values()].filter((term) => Complex.magnitude(term.weight) !== 0);
  };
  const rewound = (p, weigh, sign) =>
    merge(
      p.map(({ factors, weight }) => ({
        weight: weigh(weight),
        factors: factors.map((factor) => ({ ...factor, winding: sign * factor.winding })),
      })),
    );
  return {
    sample: (delay) => (delay > horizon ? [] : [{ weight: Complex.ONE, factors: [{ delay, degree: 1, winding: 1 }] }]),
    constant: (weight) => merge([{ weight, factors: [] }]),
    add: (p, q) => merge([...p, ...q]),
    multiply: (p, q) =>
      merge(
        p.flatMap((a) =>
          q.map((b) => ({ weight: Complex.multiply(a.weight, b.weight), factors: a.factors.concat(b.factors) })),
        ),
      ),
    // Only the gain at 0 of a table is a polynomial. Whoever needs the rest adds it.
    curved: (curve) => merge([{ weight: Complex.of(curve(0)), factors: [] }]),
    tabled: (gain) => merge([{ weight: gain.at(0), factors: [] }]),
    conj: (p) => rewound(p, Complex.conj, -1),
    abs(p) {
      if (p.length > 1) throw new NoExpansion();
      return rewound(p, Complex.abs, 0);
    },
  };
}
