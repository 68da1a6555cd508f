/** The short cuts of the algebra and of the bounds, against values that are worked out directly. */
import { expect, test } from "vitest";
import { Coefficient } from "../../compiler/math/algebra/coefficient.ts";
import { groupByDirection } from "../../compiler/math/algebra/direction.ts";
import { valueAt } from "../../compiler/math/algebra/evaluate.ts";
import { Monomial } from "../../compiler/math/algebra/monomial.ts";
import { boundOfCurves, curvesOf } from "../../compiler/math/bounds/curves.ts";
import { Complex } from "../../compiler/math/numbers/complex.ts";

const { add, delay, multiply, scale } = Coefficient;
const cycle = (name, values) =>
  Coefficient.cycle(
    name,
    values.map((value) => Complex.of(value)),
  );

test("products and delays keep their values, also where two specs use one name", () => {
  for (const values of [
    [2, 3, 5],
    [7, -1, 4],
  ]) {
    const sum = add(cycle("a", values), cycle("b", [1, 10]));
    const product = multiply(sum, multiply(sum, delay(sum, 1)));
    const at = (n) => values[n % 3] + [1, 10][n % 2];
    for (const lag of [0, 1, 2, 1]) {
      for (let n = 6; n < 12; n++) expect(valueAt(delay(product, lag), n).re).toBe(at(n - lag) ** 2 * at(n - lag - 1));
    }
  }
});

test("coefficients share a direction where they differ by a factor and by rounding, and nowhere else", () => {
  const [a, b, c] = ["a", "b", "c"].map((name) => cycle(name, [1, 2]));
  const mixed = (other, part, factor) => scale(add(a, scale(other, Complex.of(part))), factor);
  const items = [
    mixed(b, 0.3, Complex.ONE),
    mixed(b, 0.1 + 0.2, Complex.of(0.7, -1.9)),
    mixed(b, 0.3 + 1e-11, Complex.ONE),
    mixed(c, 0.3, Complex.ONE),
  ].map((coefficient, k) => ({ coefficient, k }));
  expect(groupByDirection(items).map(({ members }) => members.map(({ item }) => item.k))).toEqual([[0, 1], [2], [3]]);
});

test("terms that cannot cancel are bounded by the sum of their sizes, at every radius", () => {
  const monomials = [{ x: [0] }, { x: [1, 1], conj: [1] }, { x: [2], abs: [3] }];
  const curves = curvesOf(
    monomials.map((delays) => Monomial.fromDelays(delays, "complex")),
    "complex",
  );
  const weights = [Complex.of(3, -4), Complex.of(0, 2), Complex.of(-0.5)];
  for (const r of [0.5, 2]) {
    const exact = { value: 5 * r + 2 * r ** 3 + 0.5 * r ** 2, slope: 5 + 6 * r ** 2 + r };
    for (const measure of ["value", "slope"] as const) {
      const bound = boundOfCurves(curves, weights, r, measure);
      expect(bound).toBeGreaterThan(exact[measure]);
      expect(bound).toBeCloseTo(exact[measure], 10);
    }
  }
});
