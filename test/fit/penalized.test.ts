import { expect, test } from "vitest";
import { slopePenalty } from "../../compiler/lab/models/terms/slope-penalty.ts";
import { Monomial } from "../../compiler/math/algebra/monomial.ts";
import { boundOfCurves, curvesOf } from "../../compiler/math/bounds/curves.ts";
import { Complex } from "../../compiler/math/numbers/complex.ts";
import { Gram } from "../../compiler/math/numbers/least-squares.ts";
import { penalized } from "../../compiler/math/numbers/penalized.ts";
import { uniform } from "../support/signals.ts";

test("a penalty on magnitudes shrinks orthogonal weights by half its price, and stops at 0", () => {
  const plain = [Complex.of(0.48, 0.64), Complex.of(0, -0.06)];
  const gram = new Gram(3);
  for (const k of [0, 1, 2]) gram.add(k, k, 1, 0);
  plain.forEach(({ re, im }, k) => gram.add(k, 2, re, im));
  const parts = [0, 1].map((k) => ({ kind: "distance", places: [k], factors: [1], centre: Complex.ZERO }));
  const [large, small] = penalized(gram, { kind: "sum", parts }, 2).solve(0.4, plain);
  expect(Complex.abs(Complex.subtract(large, Complex.of(0.36, 0.48)))).toBeLessThan(0.005);
  expect(Complex.abs(small)).toBeLessThan(0.005);
});

test.each([
  ["real", [{ x: [0] }, { x: [1] }, { x: [0, 0] }, { x: [0, 0, 0] }, { x: [1, 0, 0] }, { x: [0, 0, 0, 0, 0] }]],
  ["complex", [{ x: [0] }, { x: [1] }, { x: [0], abs: [0, 0] }, { x: [1], abs: [0] }, { x: [0], abs: [0, 0, 0] }]],
])("the penalty of a fit is the slope that is proved: %s", (signal, terms) => {
  const draw = uniform(4);
  const drawn = () => Complex.of(draw(), signal === "real" ? 0 : draw());
  const monomials = terms.map((term) => Monomial.fromDelays(term, signal));
  const unknowns = monomials.map((monomial) => ({ monomial, wave: 0 }));
  for (let round = 0; round < 20; round++) {
    const [gain, weights] = [drawn(), monomials.map(drawn)];
    const step = weights.map((weight, k) => Complex.subtract(Complex.of(k ? 0 : 1), Complex.divide(weight, gain)));
    const proved = boundOfCurves(curvesOf(monomials, signal), step, 1, "slope");
    const penalty = slopePenalty(unknowns, signal, 1, gain);
    const size = penalized(new Gram(terms.length + 1), penalty, signal === "real" ? 1 : 2).sizeOf(weights);
    expect(Math.abs(size / proved - 1)).toBeLessThan(0.03);
  }
});
