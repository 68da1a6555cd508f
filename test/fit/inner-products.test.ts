import { describe, expect, test } from "vitest";
import { withWorkspace } from "../../compiler/files/workspace.ts";
import { gramOf } from "../../compiler/lab/models/terms/regression.ts";
import { selectTerms } from "../../compiler/lab/models/terms/select.ts";
import { Monomial } from "../../compiler/math/algebra/monomial.ts";
import { PLAIN } from "../../compiler/math/numbers/inner-products.ts";
import * as Complex from "../reference/complex.ts";

const scattered = (k) => (((k * k * Math.SQRT2) % 1) - 0.5) * 1.4;

test.each([Float32Array, Float64Array])("SIMD gives the bits of JavaScript, while its memory grows: %o", (kind) => {
  withWorkspace((space) => {
    expect(space).not.toBe(PLAIN);
    const [a, ...others] = Array.from({ length: 8 }, (_, j) => {
      const column = space.allocate(kind, 20_002);
      column.set(column.map((_zero, k) => scattered(k + 77 * j)));
      return column;
    });
    for (const count of [0, 1, 4, 7]) {
      for (const end of [6, 8, 20_002]) {
        const args = [a, others.slice(0, count), 6, end];
        expect(space.products(...args)).toEqual(PLAIN.products(...args));
      }
    }
  });
});

test("a workspace within another leaves its columns alone", () => {
  withWorkspace((outer) => {
    const column = outer.allocate(Float64Array, 2).fill(3);
    withWorkspace((inner) => inner.allocate(Float64Array, 2).fill(5));
    expect([...column]).toEqual([3, 3]);
  });
});

describe.each(["real", "complex"])("%s columns of an odd length", (signal) => {
  const x = Array.from({ length: 1105 }, (_, n) =>
    Complex.of(scattered(n), signal === "real" ? 0 : scattered(n + 5e3)),
  );
  const delays = [[0], [1], [0, 0, 2], [1, 2]];
  const terms = delays.map((list) => Monomial.fromDelays({ x: list }, signal));
  const columns = delays.map((list) =>
    x.map((_, n) => list.reduce((product, k) => Complex.multiply(product, x[n - k] ?? Complex.ZERO), Complex.of(1))),
  );
  const y = x.map((value, n) => Complex.add(value, Complex.multiply(Complex.of(0.1 + 0.1 * (n % 3)), columns[2][n])));
  const [input, output] = [x, y].map((values) => Float64Array.from(values.flatMap(({ re, im }) => [re, im])));
  const capture = {
    signal,
    x: input,
    y: output,
    envelope: Float64Array.from(x, ({ re, im }) => Math.hypot(re, im)),
    start: 0,
  };
  const range = { first: 2, end: x.length };

  test("give the normal equations", () => {
    const gram = gramOf(
      capture,
      terms.map((monomial) => ({ monomial, wave: 0 })),
      range,
      1,
    );
    for (const [i, a] of [...columns, y].entries()) {
      for (const [j, b] of [...columns, y].entries()) {
        const products = a.map((value, n) => Complex.multiply(Complex.conj(value), b[n]));
        const { re, im } = products.slice(range.first).reduce((sum, value) => Complex.add(sum, value));
        expect(gram.at(i, j).re).toBeCloseTo(re, 10);
        expect(gram.at(i, j).im).toBeCloseTo(im, 10);
      }
    }
  });

  test("give the terms of a periodic system, and no others", () => {
    const found = selectTerms(capture, { range, period: 3, rows: 2000, terms: 4, caution: 0, candidates: terms });
    expect(found.terms).toEqual([terms[0], terms[2]]);
    expect(found.errors[1]).toBeLessThan(1e-14);
  });
});
