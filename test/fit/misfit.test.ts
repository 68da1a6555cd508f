import { expect, test } from "vitest";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { direct, simulate } from "../../compiler/index.ts";
import { misfitOf } from "../../compiler/lab/evidence/noise.ts";

const random = mersenne(1);
const noise = (length) => new Float64Array(length).map(() => 2 * uniformFloat64(random) - 1);

test.each([
  ["high levels", (x) => Math.abs(x) > 0.7],
  ["low levels, as crossover does", (x) => Math.abs(x) < 0.3],
  ["every level", undefined],
])("an error is misfit unless it is the same at every level: %s", (_, isMissed) => {
  const x = noise(4096);
  const measured = noise(4096).map((error, n) => x[n] + (isMissed?.(x[n]) === false ? 0 : 0.01 * error));
  const rows = Int32Array.from(x.keys());
  const { residual, misfit, isSignificant } = misfitOf({ input: [x], modelled: [x], measured: [measured], rows });
  expect(isSignificant).toBe(!!isMissed);
  if (isMissed) expect(misfit / residual).toBeGreaterThan(0.95);
});

const spec = { mode: "pre", inputBound: 1, iterations: 2, kernels: [{ expression: "x[n] + 0.1*x[n-1] - 0.1*x[n]^3" }] };
const options = { input: noise(1200).map((x) => 0.8 * x), memory: 2, lookAhead: 0, order: 3 };

test("a relaxation that is left open is written as it was judged", () => {
  const result = direct({ ...spec, inputBound: 0.8, relaxation: "auto" }, { ...options, certified: true });
  expect(result.iterations).toBeGreaterThan(0);
  expect(result.spec).toMatch(/^relaxation: [\d.]+$/m);
  expect(Math.abs(simulate(result.spec, { input: options.input }).nmse.after - result.linearizer.after)).toBeLessThan(
    3,
  );
});

test("where the budget is why nothing helps, the help names one that does", () => {
  expect(() => direct(spec, { ...options, budget: 1 })).toThrow(/help: --budget \d+ gives/);
});
