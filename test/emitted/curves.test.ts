/** `curve`, `range` and the full scales of sensors: their code, their bounds and their refusals. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, compile, explain, instantiate, report, run } from "../../compiler/index.ts";
import { curveOf } from "../reference/curve.ts";
import { emitUnits, runC, toolchains } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { expectWithinBounds } from "../support/hard-signals.ts";
import { expectOutput } from "../support/job.ts";
import { curveEntries } from "../support/kernels.ts";
import { emitScript, runScript, typeCheck } from "../support/script.ts";
import { expectClose } from "../support/signals.ts";
import { jobs, specs, withStart, withTables } from "../support/specs.ts";
import { celsiusAt, codeAt, THERMISTOR } from "../support/thermistor.js";
import { needs } from "../support/workspace.ts";

const SMALL = specs({ maxDelay: 3, maxOrder: 3, variations: ["never", "periodically"] }).filter(
  ({ signal }) => signal !== "complex",
);
const IN_KERNELS = withTables(SMALL, "periodically", "kernels", curveEntries);
const IN_START = withTables(withStart(SMALL), "periodically", "start", curveEntries).map((spec) => ({
  ...spec,
  range: [-0.2, 0.3],
}));

const steps = (count, low, high) => Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
const worst = (values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
const direct = (start, keys) => ({
  name: "probe",
  mode: "pre",
  inputBound: 1,
  iterations: 0,
  kernels: [{ values: [1] }],
  start,
  ...keys,
});
const outputOf = (spec, input, type) => [...run(spec, Float64Array.from(input), { type }).output];

test.each([
  ["kernels", IN_KERNELS],
  ["start", IN_START],
])("JavaScript equals the equations, with curves in %s", (_, drawn) => {
  fc.assert(
    fc.property(jobs(drawn, 40), (job) => expectOutput(runScript(job), job)),
    { ...runs(12), endOnFailure: true },
  );
});

test("no bound is exceeded", () => {
  const steady = specs({ maxDelay: 3, maxOrder: 3, variations: ["never"] }).filter(
    ({ signal }) => signal !== "complex",
  );
  const drawn = fc.oneof(
    withTables(steady, "never", "kernels", curveEntries),
    withTables(withStart(steady, "never"), "never", "start", curveEntries),
  );
  for (const spec of fc.sample(drawn, { ...runs(8), unbiased: true })) expectWithinBounds(spec);
});

test("C, WebAssembly and strict TypeScript equal JavaScript, and read no table beyond its ends", async (context) => {
  const [toolchain] = toolchains("sanitized");
  needs(context, toolchain.compiler);
  const output = [-0.9, -0.8, 0, 0.1, 0.7];
  const curves = [steps(5, -0.8, 0.8), [-0.9, -0.2, -0.1, 0.4, 0.6]].map((input, delay) => ({
    curve: { input, output, delay },
    scale: 0.4,
  }));
  const spec = direct(curves, { range: [-0.85, 0.9] });
  const wild = [NaN, Infinity, -1e30, ...steps(37, -1, 1)];
  const words = (one) => steps(99, -one, one - 1).map(Math.round);
  const all = [
    ...[1, 64].map((blockSize) => ({ spec, type: "f32", blockSize, input: wild })),
    ...[spec, THERMISTOR, { ...THERMISTOR, fullScale: { input: { bits: 16 } } }].map((each) => ({
      spec: each,
      type: "q15",
      input: words(2 ** 15),
    })),
    { spec, type: "q31", input: words(2 ** 31) },
  ];
  const units = emitUnits(all);
  (await runC(units, toolchain)).forEach((got, k) =>
    expectClose(got, runScript(units[k].job), all[k].type === "f32" ? 1e-6 : 0, all[k].type),
  );
  const job = { spec, input: wild };
  expectClose(runScript(job, instantiate(spec, { wasm: true })), runScript(job), 1e-14, "WebAssembly");
  await typeCheck([all[0], all[3]].flatMap((each) => emitScript(each, "ts")));
});

test("a curve between filters is the curve of the filtered signal", () => {
  const curve = { input: [-1, 0.2, 1], output: [-0.5, 0.3, 0.6] };
  const xs = steps(20, -1, 1);
  const expected = xs.map((x, n) => 2 * curveOf(curve)(-0.5 * x + 0.25 * (xs[n - 1] ?? 0)));
  const spec = direct([{ curve, before: { b: [-0.5, 0.25] }, after: { b: [2] } }]);
  expectClose(outputOf(spec, xs), expected, 1e-12, "f64");
  expectClose(outputOf(spec, xs, "q31"), expected, 1e-6, "q31");
});

const rises = fc.array(fc.tuple(fc.integer({ min: -30, max: 0 }), fc.integer({ min: -45, max: 0 })), {
  minLength: 1,
  maxLength: 9,
});
const MONOTONE = fc
  .tuple(rises, fc.constantFrom(1, -1), fc.constantFrom("cubic", "cubic", "linear", "nearest"))
  .map(([drawn, sign, between]) => {
    const [input, output] = [0, 1].map((side) => {
      const sums = drawn.reduce((all, step) => [...all, all.at(-1) + 10 ** (step[side] / 10)], [0]);
      return sums.map((sum) => (side === 0 ? 1 : sign) * ((1.5 * sum) / sums.at(-1) - 0.7));
    });
    return { input, output, between, beyond: "hold" };
  });

test("a monotone curve of any steepness and spacing is proved so, and never steps back in fixed point", () => {
  const holds = (curve) => {
    const spec = direct([{ curve }], { fullScale: { input: 1, output: 1 } });
    const [sign, exact] = [Math.sign(curve.output[1] - curve.output[0]), curveOf(curve)];
    expect(check(spec).monotone).toBe(true);
    for (const [type, Samples, one, tolerance] of [
      ["q15", Int16Array, 2 ** 15, 2],
      ["q31", Int32Array, 2 ** 31, 2 ** 15],
    ]) {
      const near = curve.input.flatMap((knot) => steps(201, -100, 100).map((k) => Math.round(knot * one) + k));
      const input = Samples.from([...near, ...steps(2001, -one, one - 1)]).toSorted();
      const output = input.slice();
      instantiate(spec, { type }).process(input, output);
      expect(
        output.findIndex((y, k) => k > 0 && sign * (y - output[k - 1]) < 0),
        type,
      ).toBe(-1);
      if (curve.between === "nearest") continue;
      expect(worst([...input].map((x, k) => output[k] - one * exact(x / one))), type).toBeLessThan(tolerance);
    }
  };
  fc.assert(fc.property(MONOTONE, holds), { ...runs(10), endOnFailure: true });
});

test("a curve that falls by four decades keeps its relative accuracy in f32", () => {
  for (const input of [[0.1, 0.9], steps(9, 0.1, 0.9), [0.1, 0.15, 0.4, 0.9]]) {
    const curve = { input: input.map(Math.fround), output: input.map((x) => 10 ** (4.5 - 5 * x)) };
    const xs = steps(999, 0.1, 0.9).map(Math.fround);
    expect(worst(outputOf(direct([{ curve }]), xs, "f32").map((y, k) => y / curveOf(curve)(xs[k]) - 1))).toBeLessThan(
      2e-6,
    );
  }
});

test("a thermistor's codes go in as they are, and come out within 0.1 °C", () => {
  const [low, high] = THERMISTOR.range;
  const linearizer = instantiate(THERMISTOR, { type: "q15" });
  const errors = steps(4096, 0, 4095).map(
    (code) => 40 + (62 * linearizer.step(code)) / 2 ** 15 - celsiusAt(Math.max(low, Math.min(high, code))),
  );
  expect(worst(errors)).toBeLessThan(0.1);
  expect([low - 1, low, high, high + 1].map((code) => linearizer.inRange(code))).toEqual([false, true, true, false]);
  const { fixed, monotone, errorBounds } = check(THERMISTOR, { type: "q15" });
  expect([monotone, fixed.warnings, fixed.centre]).toEqual([true, [], { input: 0, output: 40 }]);
  expect(fixed.tables).toMatch(/32 apart.* within 0\.0[5-7]/);
  const [system, start] = [THERMISTOR.kernels, THERMISTOR.start].map(([{ curve }]) => curveOf(curve));
  const error = worst(steps(9999, -19.9, 99.9).map((t) => start(system(t)) - t));
  expect(errorBounds[0]).toBeGreaterThanOrEqual(error);
  expect(errorBounds[0]).toBeLessThan(error + 0.005);
  expect(run(THERMISTOR, Float64Array.of(0, codeAt(25), 4095)).warnings).toEqual([
    expect.stringMatching(/outside the range .* in 2 of 3/),
  ]);
  expect(compile(THERMISTOR, { emit: ["c"], type: "q15" }).warnings).toEqual([]);
  expect(JSON.stringify(explain(THERMISTOR))).toContain("a curve of 24 cubic pieces");
  expect(JSON.stringify(report(THERMISTOR))).toContain("never turns back");
});

test.each(["f64", "f32", "q15", "q31"])("a table for each code, and codes of 16 bits, are met in %s", (type) => {
  const codes = steps(256, 0, 255);
  const output = codes.map((code) => code + Math.sin(code));
  const table = direct([{ curve: { input: codes, output, between: "nearest" } }], {
    inputBound: 255,
    fullScale: { input: { bits: 8 }, output: [-8, 264] },
  });
  expect(worst(outputOf(table, codes, type).map((y, k) => y - output[k]))).toBeLessThan(0.006);
  const wide = direct([{ expression: "x[n] / 65536" }], {
    inputBound: 65535,
    fullScale: { input: { bits: 16 }, output: [0, 1] },
    limit: 1,
  });
  expect(outputOf(wide, [0, 40000, 65535], type)).toEqual(
    [0, 40000, 65535].map((code) => expect.closeTo(code / 65536, 3)),
  );
});

test.each(["f64", "f32", "q15", "q31"])("a polynomial holds or continues beyond its range in %s", (type) => {
  const spec = direct([{ expression: "x[n] - x[n]^3" }], { range: [0, 0.5], fullScale: { input: 1, output: 1 } });
  const close = (values) => values.map((value) => expect.closeTo(value, 3));
  expect(outputOf(spec, [-0.5, 0.25, 0.9], type)).toEqual(close([0, 0.234375, 0.375]));
  expect(outputOf({ ...spec, beyond: "continue" }, [-0.5, 0.25, 0.9], type)).toEqual(close([-0.5, 0.234375, 0.475]));
});

test("monotony is proved over the range and the parameters", () => {
  const cubic = [{ expression: "x[n] - x[n]^3" }];
  const drifting = (high) =>
    direct([{ values: [1] }, { curve: { input: [0, 1, 2], output: [0, 0, -1], between: "linear" }, scale: "p" }], {
      parameters: { p: { range: [0, high] } },
    });
  const jump = [{ values: [1] }, { curve: { input: [0, 1], output: [0, -0.01], between: "nearest" } }];
  const drawn = [
    direct(cubic),
    direct(cubic, { range: [-0.57, 0.57] }),
    direct(cubic, { range: [0, 0.58] }),
    drifting(1),
    drifting(1.01),
    direct(jump),
    direct([{ values: [1, 0.1] }]),
  ];
  expect(drawn.map((spec) => check(spec).monotone)).toEqual([false, true, false, true, false, false, null]);
});

test.each(["richardson", "newton", "jacobi", "pth-order"])(
  "%s inverts a curve, within any bound that it proves",
  (method) => {
    const curve = { input: [-1, -0.2, 0.3, 1], output: [-0.8, -0.1, 0.45, 1.1] };
    const spec = { mode: "post", inputBound: 1, method, iterations: 8, kernels: [{ curve }] };
    const xs = steps(99, -1, 1);
    const error = worst(outputOf(spec, xs.map(curveOf(curve))).map((x, k) => x - xs[k]));
    const { certified, errorBounds } = check(spec);
    expect(certified).toBe(method === "richardson" || method === "pth-order");
    expect(error).toBeLessThan(Math.min(1e-4, errorBounds[8]));
    expect(check({ ...spec, kernels: [{ curve: { ...curve, between: "nearest" } }] }).certified).toBe(false);
  },
);

test("a polynomial about a centre is not multiplied out, which would cancel in f32", () => {
  const weights = steps(13, 0, 12).map((k) => 30 * (-0.9) ** k);
  const expression = weights.reduceRight((inner, weight) => `${weight} + ((x[n] - 1.576) / 1.044) * (${inner})`);
  const xs = steps(99, 0.6, 2.6).map(Math.fround);
  const exact = (x) => weights.reduceRight((inner, weight) => weight + ((x - 1.576) / 1.044) * inner);
  expect(
    worst(outputOf(direct([{ expression }], { inputBound: 2.6 }), xs, "f32").map((y, k) => y - exact(xs[k]))),
  ).toBeLessThan(1e-4);
});

test.each([
  [direct([{ curve: { input: [0, 2, 1, 3], output: [0, 1, 2, 3] } }]), /entry 2 .* is 1 after 2/],
  [direct([{ curve: { input: [0, 1], output: [0, 1, 2] } }]), /output has 3 entries, but input has 2/],
  [direct([{ curve: { input: [0, 1], output: [0, 1] } }], { signal: "complex" }), /for real signals/],
  [direct([{ values: [1, 1] }], { range: [0, 1], beyond: "continue" }), /direct form of x\[n\] alone/],
  [direct([{ values: [1] }], { range: [1, 0] }), /range must rise/],
  [direct([{ values: [1] }], { fullScale: { input: { bits: 17 } } }), /16/],
])("refusal %#", (spec, message) => expect(() => compile(spec)).toThrow(message));
