/** Runtime coefficients with filters, signals, curves and a kept linear response: code of one unit, set of another. */
import { expect, test } from "vitest";
import { check, explain, exportCoefficients, instantiate, report } from "../../compiler/index.ts";
import { applyEntries, applyLinearPart, linearizeFiltered } from "../reference/filtered.ts";
import { emitUnits, runC, toolchains } from "../support/c.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { runScript } from "../support/script.ts";
import { expectClose, noise, snr, toNumbers, toSamples } from "../support/signals.ts";
import { needs } from "../support/workspace.ts";

const [FIR, POLE] = [{ b: [0.7, 0.2, -0.1] }, { b: [0.6], a: [1, -0.4] }];
const X = { values: [1] };
const cubic = (u) => `${0.03 * (u - 1)} * x[n]^2 - ${0.02 * u} * x[n]^3`;
const curve = (u, keys = {}) => ({
  curve: { input: [-0.4, -0.1, 0.2, 0.45], output: [-0.38, -0.11 + 0.01 * u, 0.2, 0.45 - 0.01 * u], ...keys },
});
const filtered = (spec, input) => toNumbers(spec, linearizeFiltered(spec, toSamples(spec, input)));
const literal = (spec, input) => literalOutput({ spec, input });
// The reference moves no L⁻¹, and has no slope of a curve, so code with the unit's values baked in stands for it.
const baked = (spec, input) => runScript({ spec, input });

/** Each kind gives the spec of unit u. The code is that of unit 1, in which some coefficients are 0. */
const KINDS = {
  filters: [filtered, (u) => ({ kernels: [X, { before: FIR, expression: `${0.01 * u} + ${cubic(u)}`, after: POLE }] })],
  "complex branches": [
    filtered,
    (u) => ({
      signal: "complex",
      mode: "pre",
      kernels: [
        X,
        { before: POLE, scale: `${0.02 * u} * 1j * cos(2 * pi * n / 5)`, separable: [1, 0.1 * u], order: 2 },
        { expression: `${0.03 * u} * x[n] * abs(x[n])^2`, after: FIR },
      ],
    }),
  ],
  signals: [
    filtered,
    (u) => ({
      signals: { warm: { of: "x[n]^2", filter: POLE } },
      kernels: [{ expression: `x[n] - ${0.05 * u} * x[n] * warm[n] + ${0.02 * (u - 1)} * warm[n-1]` }],
    }),
  ],
  "a cubic curve": [literal, (u) => ({ kernels: [curve(u)] })],
  "a curve and a gain, by newton": [
    baked,
    (u) => ({ method: "newton", target: { gain: 2 }, kernels: [{ ...curve(u), scale: 1 + u / 2 }] }),
  ],
  "curves in start": [
    literal,
    (u) => ({
      iterations: 0,
      kernels: [X],
      start: [
        curve(u, { between: "linear" }),
        curve(u, { between: "nearest", delay: 1 }),
        { curve: { input: [0, 1], output: [0, u] } },
      ],
    }),
  ],
  "a curve between filters": [baked, (u) => ({ kernels: [X, { before: FIR, ...curve(u), scale: 0.1, after: POLE }] })],
  "a kept response": [
    baked,
    (u) => ({ target: "linear", kernels: [{ before: FIR, expression: `x[n] + ${cubic(u)}`, after: POLE }] }),
  ],
  "a kept response that cancels": [
    baked,
    (u) => ({ mode: "pre", target: "linear", kernels: [{ expression: `2 * x[n] + ${cubic(u)}`, after: POLE }] }),
  ],
  "an inexact inverse": [
    baked,
    (u) => ({
      mode: "pre",
      target: "linear",
      regularization: 0.001,
      kernels: [{ before: { b: [0.3, 1] }, expression: `x[n] + ${cubic(u)}` }],
    }),
  ],
  "a target that cancels": [
    baked,
    (u) => ({
      mode: "pre",
      target: POLE,
      kernels: [{ expression: `${1 + u / 50} * x[n] + ${cubic(u)}`, after: POLE }],
    }),
  ],
};
const NAMES = Object.keys(KINDS);
const unitOf = (name, u) => ({ name: "unit", mode: "post", inputBound: 0.5, iterations: 3, ...KINDS[name][1](u) });
const compiledOf = (name) => ({ ...unitOf(name, 1), coefficients: "runtime" });
const setFor = (name, unit) => exportCoefficients(unit, { structure: compiledOf(name) });

function jobOf(name, type = "f64") {
  const [spec, unit] = [compiledOf(name), unitOf(name, 2)];
  const input = noise(spec, 90, 0.5);
  const actions = [
    { do: "load", values: setFor(name, unit).values },
    { do: "process", count: 90 },
  ];
  return { spec, type, input, actions, expected: KINDS[name][0](unit, input) };
}

test.each(NAMES)("JavaScript takes another unit's set with %s", (name) => {
  const job = jobOf(name);
  expectOutput(runScript(job), job);
  const withWasm = { ...job, wasm: true };
  expectOutput(runScript(withWasm), withWasm);
});

test.each(["a kept response", "a kept response that cancels"])("a set leaves its unit linear with %s", (name) => {
  const [spec, unit] = [{ ...compiledOf(name), mode: "pre", iterations: 12 }, unitOf(name, 2)];
  const input = noise(spec, 90, 0.5);
  const { values } = exportCoefficients(unit, { structure: spec });
  const actions = [
    { do: "load", values },
    { do: "process", count: 90 },
  ];
  const output = applyEntries(unit, unit.kernels, toSamples(unit, runScript({ spec, input, actions })));
  expectClose(toNumbers(unit, output), toNumbers(unit, applyLinearPart(unit, toSamples(unit, input))), 1e-9);
});

test.each(["signals", "a curve between filters"])("explain and report show a spec with %s", (name) => {
  expect(JSON.stringify([explain(compiledOf(name)), report(compiledOf(name))])).not.toMatch(/set0000/);
});

test.for(toolchains("sanitized"))("C takes them under $title", async (toolchain, context) => {
  needs(context, toolchain.compiler);
  const jobs = NAMES.map((name, k) => jobOf(name, k % 2 ? "f32" : "f64"));
  (await runC(emitUnits(jobs), toolchain)).forEach((output, k) => expectOutput(output, jobs[k]));
});

test.each(NAMES.filter((name) => !name.includes("curve")))("q15 takes another unit's set with %s", (name) => {
  const [type, one, unit] = ["q15", 2 ** 15, unitOf(name, 2)];
  const spec = { ...compiledOf(name), fullScale: { input: 1, output: 1 } };
  const device = instantiate(spec, { type });
  device.load(exportCoefficients(unit, { structure: spec, type }).values);
  const samples = Int16Array.from(noise(spec, 90, 0.5), (value) => Math.round(value * one));
  const scaled = () => Array.from(samples, (sample) => sample / one);
  const expected = KINDS[name][0](unit, scaled());
  device.process(samples, samples);
  // Rounding the output alone leaves about 90 dB of this signal.
  expect(snr(scaled(), expected)).toBeGreaterThan(84);
});

test.each(["curves in start", "a curve between filters"])("q15 refuses %s by name", (name) => {
  expect(() => instantiate(compiledOf(name), { type: "q15" })).toThrow(
    /a curve cannot have runtime coefficients in q15/,
  );
});

const PROVED = [
  "filters",
  "complex branches",
  "a kept response",
  "a kept response that cancels",
  "a target that cancels",
  "curves in start",
];

test.each(NAMES.filter((name) => name !== "an inexact inverse"))(
  "the gate and ψ claim no more than check with %s",
  (name) => {
    const device = instantiate(compiledOf(name));
    for (const u of [2, 9, 40]) {
      const [{ values }, checked] = [setFor(name, unitOf(name, u)), check(unitOf(name, u))];
      expect(device.psi(values)).toBeGreaterThanOrEqual(checked.psi.max * (1 - 1e-6));
      const factor = device.contraction(values);
      if (factor < 1) expect(checked.certified).toBe(true);
      if (u === 2 && name !== "curves in start") expect(factor < 1).toBe(PROVED.includes(name));
    }
  },
);

const changed = (name, keys) => ({
  ...unitOf(name, 2),
  kernels: unitOf(name, 2).kernels.map((entry) => (entry === X ? X : { ...entry, ...keys })),
});

test.each([
  ["filters", changed("filters", { before: POLE }), /compiled in: the filter `before`\n/],
  ["filters", changed("filters", { after: FIR }), /compiled in: the filter `after`\n/],
  [
    "signals",
    { ...unitOf("signals", 2), signals: { warm: { of: "x[n]^2", filter: { b: [1], a: [1, 0.1] } } } },
    /compiled in: `signals`/,
  ],
  ["a cubic curve", changed("a cubic curve", curve(2, { input: [-0.4, 0, 0.2, 0.45] })), /a curve's `input`/],
  ["a kept response that cancels", changed("a kept response that cancels", { after: FIR }), /linear response differs/],
])("a unit with other baked parts is refused by name: %s", (name, unit, message) => {
  expect(() => setFor(name, unit)).toThrow(message);
  const own = exportCoefficients({ ...unit, coefficients: "runtime" });
  expect(own.structure).not.toBe(setFor(name, unitOf(name, 2)).structure);
});
