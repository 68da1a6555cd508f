/** The proved rounding error holds from n = 0 on, against signals that a search makes as bad as it can. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, compile, instantiate, instantiateSystem, run } from "../../compiler/index.ts";
import { caseNamed } from "../support/cases.ts";
import { runs } from "../support/fuzz.ts";
import { withMethods } from "../support/methods.ts";
import { channelsOf, uniform } from "../support/signals.ts";
import { specOf, specs, withOutputFilter, withTables } from "../support/specs.ts";

const ONE = { q15: 2 ** 15, q31: 2 ** 31, fpga: 2 ** 15 };
const SAMPLES = { q15: Int16Array, q31: Int32Array, fpga: Int16Array, f32: Float32Array };
const [LENGTH, ROUNDS] = [48, 150];

function through(instance, input, Samples = Float64Array) {
  const output = new Samples(input.length);
  instance.reset();
  instance.process(Samples.from(input), output);
  return Array.from(output);
}

/** The largest distance from f64 that a climb finds, over the cascade's inputs within `inputBound`. */
function worstError(spec, type, { fullScale }) {
  const channels = channelsOf(spec);
  const [exact, rounded, system] = [instantiate(spec), instantiate(spec, { type }), instantiateSystem(spec)];
  const [enter, leave] = fullScale ? [fullScale.input / ONE[type], fullScale.output / ONE[type]] : [1, 1];
  const sampled = (value) => (fullScale ? Math.min(ONE[type] - 1, Math.round(value / enter)) : value);
  const errorOn = (source) => {
    const input = spec.mode === "pre" ? source : through(system, source);
    const wanted = through(exact, input);
    const errors = through(rounded, input.map(sampled), SAMPLES[type]).map((value, k) => value * leave - wanted[k]);
    return Math.max(...errors.map((error, k) => (channels === 2 ? Math.hypot(error, errors[k ^ 1]) : Math.abs(error))));
  };
  const draw = uniform(3);
  const sample = () => {
    const size = spec.inputBound * [1, 1, Math.abs(draw()), 1e-4][Math.floor(2 * (draw() + 1))];
    const angle = Math.PI * draw();
    return channels === 2 ? [size * Math.cos(angle), size * Math.sin(angle)] : [size * Math.sign(angle)];
  };
  let [best, worst] = [Array.from({ length: LENGTH }, sample), 0];
  for (let round = 0; round < ROUNDS; round++) {
    const [held, share] = [sample(), 2 ** -(round % 5)];
    const tried = best.map((old) => (Math.abs(draw()) > share ? old : round % 3 === 0 ? held : sample()));
    const error = errorOn(tried.flat());
    if (!(error <= worst)) [best, worst] = [tried, error];
  }
  return worst;
}

/** Whether there is a bound. If there is, it holds. */
function isBounded(spec, type) {
  const { fixed, float } = check(spec, { type });
  const stated = fixed ?? float;
  if (stated.errorBound === undefined) return false;
  const worst = Math.max(stated.maxError, worstError(spec, type, stated));
  expect(worst, JSON.stringify({ type, spec })).toBeLessThanOrEqual(stated.errorBound);
  return true;
}

const HIGH_BAND = {
  mode: "post",
  inputBound: 1,
  iterations: 4,
  kernels: [
    { expression: "x[n] - 0.02 * x[n]^3" },
    { before: { b: [0.25, -0.5, 0.25] }, expression: "-0.04 * x[n]^7" },
  ],
};

const NAMED = {
  amplifier: caseNamed("amplifier").spec,
  "a high band": HIGH_BAND,
  "slow poles": {
    ...HIGH_BAND,
    kernels: [{ expression: "x[n]" }, { after: { b: [0.002], a: [1, -1.92, 0.922] }, expression: "0.05 * x[n]^3" }],
  },
  "a clamped envelope": specOf("x[n] - 0.05 * x[n-1] * abs(x[n])", {
    signal: "complex",
    mode: "pre",
    inputBound: 1,
    limit: 1.3,
  }),
};

test.each(["q15", "q31", "fpga", "f32"])("each kind of arithmetic has a bound in %s", (type) => {
  for (const [name, spec] of Object.entries(NAMED)) expect(isBounded(spec, type), name).toBe(true);
});

test.each(["q15", "q31", "fpga", "f32"])("the bound holds for drawn specs in %s", (type) => {
  const plain = withOutputFilter(specs({ variations: ["never", "periodically"], maxDelay: 6 }));
  const drawn = fc.sample(withMethods(fc.oneof(plain, withTables(plain)), ["richardson"]), runs(8));
  expect(drawn.filter((spec) => isBounded(spec, type)).length).toBeGreaterThan(drawn.length / 4);
});

test("q15 keeps a high band within 16 steps, and the header and the certified error say so", () => {
  const { fixed, errorBounds } = check(HIGH_BAND, { type: "q15" });
  expect(fixed.errorBound).toBeLessThan((16 * fixed.fullScale.output) / ONE.q15);
  expect(fixed.totalErrorBound).toBe(errorBounds.at(-1) + fixed.errorBound);
  const text = compile(HIGH_BAND, { type: "q15", emit: ["c"] }).files.map(({ content }) => content);
  expect(Number(/move the output by at most ([^,]+),/.exec(text.join(""))[1]) / fixed.errorBound).toBeCloseTo(1, 2);
});

test("estimated ranges give no bound", () => {
  expect(check(specOf("x[n] - 0.9 * x[n]^3", { inputBound: 1 }), { type: "q15" }).fixed.errorBound).toBeUndefined();
});

test("a stated output full scale is reached where I and Q are both at full scale", () => {
  const spec = specOf("x[n] - 0.05 * x[n] * abs(x[n])^2", {
    signal: "complex",
    mode: "pre",
    inputBound: 1,
    iterations: 1,
  });
  const warningsAt = (output) =>
    run({ ...spec, fullScale: { input: 1, output } }, Float64Array.of(0.99, 0.99), { type: "q15" }).warnings.join();
  expect(warningsAt(1)).toContain("Raise fullScale.output");
  expect(warningsAt(2)).not.toContain("saturates");
});
