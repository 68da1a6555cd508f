/** Tells whether multiplying a form out makes its terms cancel, as those of a polynomial about a centre do. */
import { valueAt } from "../../math/algebra/evaluate.ts";
import type { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { range, sumOf } from "../../math/numbers/lists.ts";

/** A form may round this many times worse than the written one, which is 3 bits. */
const MOST_LOSS = 8;
const LEVELS = 16;

/** For a steady input x: the value, and a bound on its error where each operation rounds by one part. */
function roundingAt({ terms, products }: Form, x: number): { value: Complex; error: number } {
  const ofTerms = terms.map(({ coefficient, monomial: { order, factors } }) => {
    const sign = Math.sign(x) ** sumOf(factors.map(({ abs }) => abs));
    const value = Complex.scale(valueAt(coefficient, 0), sign * x ** order);
    return { value, error: Complex.abs(value) };
  });
  const ofProducts = products.map(({ coefficient, powers }) =>
    powers
      .flatMap(({ base, exponent }) => Array<ReturnType<typeof roundingAt>>(exponent).fill(roundingAt(base, x)))
      .reduce(
        (a, b) => ({
          value: Complex.multiply(a.value, b.value),
          error: a.error * Complex.abs(b.value) + b.error * Complex.abs(a.value),
        }),
        { value: valueAt(coefficient, 0), error: 0 },
      ),
  );
  const all = [...ofTerms, ...ofProducts];
  return {
    value: all.map(({ value }) => value).reduce(Complex.add, Complex.ZERO),
    error: sumOf(all.map(({ error }) => error)),
  };
}

function hasCentre({ products }: Form): boolean {
  return products.some(({ powers }) =>
    powers.some(({ base }) => base.terms.some(({ monomial }) => monomial.order === 0) || hasCentre(base)),
  );
}

/** `reach` gives the size of the samples. */
export function cancelsWorse(expanded: Form, written: Form, reach: () => number): boolean {
  if (!hasCentre(written)) return false;
  const size = reach();
  return range(2 * LEVELS, 0.5 - LEVELS)
    .map((level) => (size * level) / LEVELS)
    .some((x) => roundingAt(expanded, x).error > MOST_LOSS * roundingAt(written, x).error);
}
