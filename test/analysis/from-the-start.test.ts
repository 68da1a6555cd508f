/** The printed bounds hold from the first sample on, with latency, filters, signals and curves. */
import { expect, test } from "vitest";
import { check, instantiate } from "../../compiler/index.ts";
import * as Complex from "../reference/complex.ts";
import { applyEntries, applyLinearPart } from "../reference/filtered.ts";
import { applyTarget } from "../reference/target.ts";
import { runs } from "../support/fuzz.ts";
import { hardest } from "../support/hard-signals.ts";
import { runScript } from "../support/script.ts";
import { toNumbers, toSamples, uniform } from "../support/signals.ts";

/** The linear part is a difference quotient, which keeps this much rounding. */
const ROUNDING = 1e-9;

function expectWithinBounds(spec) {
  const { latency, errorBounds, peak = Infinity } = check(spec);
  const linearizer = instantiate(spec);
  const system = (x) => applyEntries(spec, spec.kernels, x);
  const linearize = (y) => {
    linearizer.reset();
    return toSamples(spec, runScript({ spec, input: toNumbers(spec, y) }, linearizer));
  };
  // No drive reaches the output in time to meet an offset during the latency.
  const first =
    spec.mode === "pre" && applyEntries(spec, spec.kernels, Array(8).fill(Complex.ZERO)).some(Complex.magnitude)
      ? latency
      : 0;
  const worst = hardest(spec, (u) => {
    const silence = Array(latency).fill(Complex.ZERO);
    const own = linearize(spec.mode === "pre" ? [...u, ...silence] : system([...u, ...silence]));
    const output = spec.mode === "pre" ? system(own) : own;
    const wanted = [...silence, ...(spec.target === "linear" ? applyLinearPart(spec, u) : applyTarget(spec, u))];
    const errors = wanted.map((value, n) => Complex.magnitude(Complex.subtract(output[n], value)));
    return { error: Math.max(...errors.slice(first)), peak: Math.max(...own.map(Complex.magnitude)) };
  });
  expect(worst.error, JSON.stringify(spec)).toBeLessThanOrEqual(errorBounds.at(-1) + ROUNDING);
  expect(worst.peak, JSON.stringify(spec)).toBeLessThanOrEqual(peak + ROUNDING);
  return errorBounds.at(-1);
}

const SLOW = { b: [0.1], a: [1, -0.9] };
const FIR = { b: [0.25, 0.6, 0.15] };
const RESONANT = { b: [0, 0.4, 0.1], a: [2, -1.2, 0.7] };
const AHEAD = [{ expression: "x[n] + 0.001 * x[n+2]" }];
const late = (offset, after, keys) => ({
  mode: "pre",
  inputBound: 1,
  iterations: 6,
  delay: 2,
  kernels: [{ expression: "x[n-2] + 0.01 * x[n]^2" }, { expression: `${offset} - 0.01 * x[n-2]^3`, after }],
  ...keys,
});

test.each([
  ["a slow filter", late(0.1, SLOW)],
  ["filters in a row", late(0.1, [FIR, RESONANT, SLOW])],
  ["a value that varies", late("0.05 * cos(n) + 0.05 * 0.9^n", [SLOW, FIR])],
  ["a parameter", late("heat", SLOW, { parameters: { heat: { range: [0, 0.1], initial: 0.07 } } })],
  ["a complex value", late("0.1j", RESONANT, { signal: "complex" })],
  ["a gain as the target", late(0.1, SLOW, { target: { gain: 1.02 } })],
  ["a filter as the target", late(0.1, SLOW, { target: { b: [1, 0.02], a: [1, -0.02] } })],
  ["start", late(0.1, SLOW, { start: AHEAD })],
  [
    "target: linear",
    late(0, SLOW, {
      delay: 0,
      target: "linear",
      start: AHEAD,
      kernels: [{ values: [1, 0.3] }, { expression: "0.1 - 0.01 * x[n]^3", after: SLOW }],
    }),
  ],
])("a late predistorter takes off an offset behind `after`, with %s", (_, spec) => {
  expect(expectWithinBounds(spec)).toBeLessThan(1e-5);
});

test("where L has no exact inverse, the bound counts the offset's first samples", () => {
  const kernels = [{ expression: "0.01 + x[n] - 0.01 * x[n]^3", after: FIR }];
  const bound = expectWithinBounds({
    mode: "pre",
    inputBound: 1,
    iterations: 6,
    target: "linear",
    start: AHEAD,
    kernels,
  });
  // The offset's samples 0 and 1 meet the taps 0.15 and 0.6 at n = 2.
  expect(bound).toBeCloseTo(0.01 * (0.6 + 0.15), 6);
});

test("fixed point takes the offset off as f64 does", () => {
  expect(check(late(0.1, SLOW), { type: "q31" }).fixed.snr).toBeGreaterThan(110);
});

const draw = uniform(runs(1).seed);
const pick = (...choices) => choices[Math.floor(Math.abs(draw()) * choices.length) % choices.length];

function drawSpec() {
  const target = pick(undefined, { b: [1, 0.1], a: [1, -0.1] }, "linear");
  const delay = pick(0, 1, 3);
  const x = `x[n-${delay}]`;
  const filter = () => pick(undefined, SLOW, FIR, RESONANT, [FIR, SLOW]);
  const entry = () => ({
    ...pick(
      { expression: `0.05 - 0.03 * ${x} * x[n]` },
      { expression: `0.04 * cos(2 * pi * n / 5) + 0.02 * ${x}^3` },
      { expression: `0.03 * (1 + cos(n)) * ${x} * abs(x[n])` },
      { expression: `0.05 * ${x} * power[n]` },
      ...(target === "linear" ? [] : [{ curve: { input: [-2, 0, 0.3, 2], output: [-0.04, 0.01, 0.02, 0.03] } }]),
    ),
    before: filter(),
    after: filter(),
  });
  const core = { expression: x, after: target === "linear" ? pick(undefined, { b: [1, 0.4] }, FIR) : undefined };
  const kernels = [core, entry(), entry()];
  return JSON.parse(
    JSON.stringify({
      mode: pick("pre", "pre", "post"),
      inputBound: 0.6,
      iterations: pick(1, 3, 5),
      delay: target === "linear" ? undefined : delay,
      target,
      signals: JSON.stringify(kernels).includes("power") ? { power: { of: "x[n]^2", filter: SLOW } } : undefined,
      kernels,
      start: pick(undefined, undefined, AHEAD),
    }),
  );
}

test.each(Array.from({ length: runs(16).numRuns }, drawSpec))("the bounds hold on drawn spec %#", (spec) => {
  expectWithinBounds(spec);
});
