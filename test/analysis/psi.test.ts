/** ψ may be a little high, and is never low. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { check } from "../../compiler/index.ts";
import { NoExpansion } from "../reference/polynomial.ts";
import { psiAt } from "../reference/psi.ts";
import { CASES } from "../support/cases.ts";
import { runs } from "../support/fuzz.ts";
import { settings, specs } from "../support/specs.ts";

/** Two sums of the same terms in a different order differ by about this part. */
const ROUNDING = 1e-13;

function expectJustAbove(reported, exact) {
  expect(reported).toBeGreaterThanOrEqual(exact - ROUNDING * Math.max(1, exact));
  expect(reported).toBeLessThanOrEqual(exact + 1e-4);
}

test.each(CASES)("$name has its expected ψ", ({ text, psi }) => {
  const analysis = check(text, {});
  expectJustAbove(analysis.psi.max, psi.max);
  expectJustAbove(analysis.psi.min, psi.min);
});

const SMALL = { maxDelay: 3, maxOrder: 3 };

test("ψ is exact for a gain and periodic coefficients", () => {
  const periodic = specs({ ...SMALL, targetKinds: ["gain"], variations: ["never", "periodically"] });
  const property = fc.property(periodic, (spec) => {
    // Every drawn period divides 84.
    const exact = Array.from({ length: 84 }, (_, n) => psiAt(spec, n, { horizon: 3 }));
    const { psi } = check(spec, {});
    expectJustAbove(psi.max, Math.max(...exact));
    expectJustAbove(psi.min, Math.min(...exact));
  });
  fc.assert(property, runs(25));
});

test("ψ is never below its value at any time and any setting", () => {
  const horizon = 5;
  const steered = specs(SMALL).chain((spec) => fc.tuple(fc.constant(spec), fc.tuple(...settings(spec))));
  const times = fc.array(fc.oneof(fc.nat(90), fc.nat(1e6)), { minLength: 4, maxLength: 4 });
  const property = fc.property(steered, times, ([spec, sets], later) => {
    const changes = sets.map((set) => ({ ...set, at: 0 }));
    const first = spec.mode === "pre" && spec.target?.b ? horizon : 0;
    const values = [0, ...later].map((n) => {
      try {
        return psiAt(spec, first + n, { horizon, changes });
      } catch (error) {
        fc.pre(!(error instanceof NoExpansion));
        throw error;
      }
    });
    expect(check(spec, {}).psi.max * (1 + 1e-9) + ROUNDING).toBeGreaterThanOrEqual(Math.max(...values));
  });
  fc.assert(property, runs(40));
});

const base = { name: "probe", mode: "post", inputBound: 1 };
const withTap = (tap, parameters = {}) => ({ ...base, parameters, kernels: [{ values: [1, tap] }] });

test.each([
  ["a narrow peak, late", withTap("0.5 * exp(-(n - 1000003)^2)"), 0.5],
  ["a long period", withTap("0.5 * sin(2 * pi * n / 4000004)"), 0.5],
  [
    "two periods that peak together once",
    withTap("0.25 * (cos(2 * pi * (n - 5) / 9973) + cos(2 * pi * n / 9967))"),
    0.5,
  ],
  ["a peak inside a range", withTap("2 * p * (1 - p)", { p: { range: [0, 1], initial: 0 } }), 0.5],
  ["a ramp", withTap("1e-9 * n"), 1e3],
])("ψ finds %s", (_, spec, least) => {
  expect(check(spec, {}).psi.max).toBeGreaterThanOrEqual(least * (1 - ROUNDING));
});

test("ψ counts the tail of a slowly decaying L⁻¹", () => {
  // H is L⁻¹, whose taps are (−0.999)^k.
  const { psi } = check({ ...base, target: { b: [1, 0.999] }, kernels: [{ values: [1] }] }, {});
  expect(psi.max).toBeGreaterThanOrEqual(999 * (1 - 1e-12));
  expect(psi.max).toBeLessThan(999.1);
});

test("ψ bounds abs behind a filter", () => {
  // ‖L‖₁ = 1.5 and ‖q‖₁ = 2, so the term's norm can be 0.01·2², and its weight is 3·1.5.
  const kernels = [{ values: [1, 0.5] }, { expression: "0.01 * x[n] * abs(x[n])" }];
  expectJustAbove(check({ ...base, signal: "complex", target: { b: [1, 0.5] }, kernels }, {}).psi.max, 0.18);
});

test.each([
  [
    "merges equal monomials",
    {
      kernels: [
        { values: [1] },
        {
          values: [
            [0, 0.3],
            [-0.2, 0],
          ],
        },
      ],
    },
    0.3,
  ],
  [
    "counts a lone conj in full",
    { signal: "complex", kernels: [{ expression: "0.9 * x[n] + 0.1 * conj(x[n])" }] },
    0.2,
  ],
  ["leaves an offset out", { kernels: [{ expression: "x[n] + 5" }] }, 0],
])("ψ %s", (_, keys, exact) => {
  expectJustAbove(check({ ...base, ...keys }, {}).psi.max, exact);
});
