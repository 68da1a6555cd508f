/** Named signals, filters and a kept linear response: emitted code and its bounds against the equations. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, compile, explain, instantiate, instantiateSystem } from "../../compiler/index.ts";
import * as Complex from "../reference/complex.ts";
import { applyEntries, applyLinearPart, linearizeFiltered } from "../reference/filtered.ts";
import { emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { runScript } from "../support/script.ts";
import { expectClose, noise, peakOf, snr, toNumbers, toSamples } from "../support/signals.ts";
import { filteredSpecs, specOf } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

const LENGTH = 90;
/** Slow poles in direct form cost the reference some digits. */
const CLOSE = 1e-9;

const late = (samples, count) => [...Array(count).fill(Complex.ZERO), ...samples];

/** A predistorter's clock is that of its output, and a post-linearizer's that of its input. */
function expectedOf(spec, input, latency) {
  const samples = toSamples(spec, input);
  const output =
    spec.mode === "pre"
      ? linearizeFiltered(spec, late(samples, latency))
      : late(linearizeFiltered(spec, samples), latency);
  return toNumbers(spec, output.slice(0, samples.length));
}

/** Where the system looks ahead, the start of a run differs from the two-sided equations, so it begins with silence. */
function inputOf(spec) {
  return toNumbers(spec, late(toSamples(spec, noise(spec, LENGTH, spec.inputBound)), 12));
}

test("drawn specs equal the equations, and keep their error bounds", () => {
  let certified = 0;
  const property = fc.property(filteredSpecs(), (spec) => {
    const { latency, errorBounds, ...analysis } = check(spec);
    const input = inputOf(spec);
    expectClose(runScript({ spec, input }), expectedOf(spec, input, latency), CLOSE);
    if (!analysis.certified || latency > 0) return;
    certified++;
    const system = (x) => toNumbers(spec, applyEntries(spec, spec.kernels, toSamples(spec, x)));
    const linearizer = (x) => runScript({ spec, input: x });
    const held = toNumbers(spec, Array(LENGTH).fill(Complex.of(spec.inputBound)));
    for (const x of [input, held]) {
      const output = spec.mode === "pre" ? system(linearizer(x)) : linearizer(system(x));
      const wanted = spec.target ? toNumbers(spec, applyLinearPart(spec, toSamples(spec, x), 1e-30)) : x;
      expect(peakOf(output.map((value, n) => value - wanted[n]))).toBeLessThanOrEqual(errorBounds.at(-1) + CLOSE);
    }
  });
  fc.assert(property, { ...runs(24), endOnFailure: true });
  expect(certified).toBeGreaterThan(5);
});

const DRIVER = {
  mode: "pre",
  inputBound: 0.5,
  sampleRate: 96_000,
  iterations: 2,
  signals: {
    d: { filter: { resonance: 20, q: 0.9 } },
    v: { filter: { resonance: 20, q: 0.9, pass: "band" } },
    a: { filter: { resonance: 20, q: 0.9, pass: "high" } },
    warm: { of: "x[n]^2", filter: { timeConstant: 0.1 } },
  },
  fullScale: { input: 1, output: 1 },
  kernels: [{ expression: "x[n] - 0.1 * x[n] * warm[n] + 0.1 * d[n] * v[n-1] + 0.05 * d[n] * a[n]" }],
};

test("C and WebAssembly follow drawn specs, and a resonance of 20 Hz at 96 kHz holds in every type", async (context) => {
  needs(context, "gcc");
  const drawn = fc.sample(filteredSpecs(), runs(3)).map((spec) => ({ spec, input: inputOf(spec), least: 180 }));
  const input = noise(DRIVER, 6000, 0.1).map((value, n) => value + 0.4 * Math.sin(n / 700));
  const expected = expectedOf(DRIVER, input, 0);
  const fixed = (type, bits, least) => ({
    spec: DRIVER,
    type,
    input: input.map((value) => Math.round(value * 2 ** bits)),
    expected: expected.map((value) => value * 2 ** bits),
    least,
  });
  const jobs = [
    ...drawn.map((job) => ({ ...job, expected: expectedOf(job.spec, job.input, check(job.spec).latency) })),
    { spec: DRIVER, type: "f32", input, expected, least: 120 },
    fixed("q31", 31, 100),
    fixed("q15", 15, 60),
  ];
  const outputs = await runC(emitUnits(jobs), TOOLCHAINS.gcc);
  jobs.forEach((job, k) => {
    expect.soft(snr(outputs[k], job.expected), job.type).toBeGreaterThan(job.least);
    if (!job.type?.startsWith("q"))
      expect.soft(snr(runScript({ ...job, wasm: true }), job.expected)).toBeGreaterThan(job.least);
  });
});

test("signals with the same poles share one recursion, and a shared filter cancels", () => {
  const after = { resonance: 20, q: 0.9, pass: "high" };
  const costOf = (expression, keys) =>
    explain({ ...DRIVER, kernels: [{ expression, ...keys?.entry }], ...keys?.spec }).cost;
  const [one, three] = ["x[n] + 0.1 * d[n]^3", "x[n] + 0.1 * d[n] * v[n] * a[n]"];
  expect(costOf(three).perIteration.multiplies - costOf(one).perIteration.multiplies).toBeLessThanOrEqual(3);
  expect(costOf(three, { entry: { after }, spec: { target: "linear" } }).multiplies).toBe(costOf(three).multiplies);
});

test("the bound function is the product of the signals' own", () => {
  const signals = { warm: { of: "2 * x[n]^2", filter: { b: [0.3], a: [1, -0.9] } } };
  const { norms } = check(specOf("x[n] - 0.01 * x[n] * warm[n]^2", { signals })).boundFunction;
  expect(norms.map((norm) => Number(norm.toFixed(8)))).toEqual([0, 1, 0, 0, 0, 0.36]);
});

const SKEW = "0.3 * sin(0.05 * n)";

test.each([
  [{ derivative: 1, taps: 41 }, 0.3, (w, n) => w * Math.cos(w * n)],
  [{ derivative: 2, taps: 41 }, 0.1, (w, n) => -w * w * Math.sin(w * n)],
  [{ derivative: 1, taps: 41, band: [0.6, 0.9] }, 0.8, (w, n) => w * Math.cos(w * n)],
  [{ delay: 1.3, taps: 41 }, 0.35, (w, n) => Math.sin(w * (n - 1.3))],
  [{ delay: "2.5 * cos(pi * n / 2)", taps: 41 }, 0.3, (w, n) => Math.sin(w * (n - 2.5 * Math.cos((Math.PI * n) / 2)))],
  [{ delay: SKEW, taps: 41 }, 0.35, (w, n) => Math.sin(w * (n - 0.3 * Math.sin(0.05 * n)))],
])("%j does to a tone what it says", (filter, frequency, wanted) => {
  const spec = specOf("s[n]", { signals: { s: { filter } } });
  const w = 2 * Math.PI * frequency;
  const input = Array.from({ length: 120 }, (_, n) => Math.sin(w * n));
  const output = runScript({ spec, input }, instantiateSystem(spec, {}));
  expect(peakOf(output.map((value, n) => value - wanted(w, n - 20)).slice(41))).toBeLessThan(1e-4);
});

test("an FIR signal is as if written out, and a delay of 0 is none", () => {
  const signals = { s: { filter: { delay: 0, taps: 9 } }, slope: { of: "s[n]", filter: { derivative: 1 } } };
  const keys = { method: "newton", coefficients: "runtime" };
  const named = specOf("s[n] + 0.1 * x[n]^2 * slope[n]", { signals, ...keys });
  const plain = specOf("x[n] + 0.1 * x[n]^2 * (x[n] - x[n-1])", keys);
  expect(check(named)).toEqual(check(plain));
  const input = noise(plain, 50, 0.5);
  expectClose(runScript({ spec: named, input }, instantiate(named)), runScript({ spec: plain, input }), 1e-14);
});

test("the header and the code have the spec's names", () => {
  const text = compile(DRIVER, { emit: "c" })
    .files.map(({ content }) => content)
    .join("");
  expect(text).toContain("0.1 * x[n] * warm[n]");
  expect(text).toContain("v[n] is x[n] through a band-pass resonance at 20 Hz with Q 0.9");
  expect(text).toContain("warm_level");
});

test("a name outside ASCII is spelled in it", () => {
  const spec = specOf("x[n] + 0.1 * x[n] * wärme[n]", { signals: { wärme: DRIVER.signals.d }, sampleRate: 1000 });
  for (const { content } of compile(spec, { emit: "c" }).files) expect(content).toMatch(/^[ -~\n]*$/);
});

const slow = { timeConstant: 9 };

test.each([
  [{ s: { of: "t[n]" }, t: {} }, 'the signal "t" is not defined yet'],
  [{ s: { of: "1 + x[n]", filter: slow } }, "has an offset"],
  [{ s: {}, sin: {} }, "cannot be a signal"],
  [{ s: { of: "x[n]^15", filter: slow } }, "order 16 is above the limit"],
  [{ s: { filter: { resonance: 55, q: 1 } } }, "not below half the sample rate"],
  [{ s: { filter: { resonance: 0.1 } } }, 'missing key "q"'],
  [{ s: { filter: { timeConstant: -1 } } }, "timeConstant must be a number above 0"],
  [{ s: { filter: { timeConstant: 1e30 } } }, "cannot be computed"],
  [{ s: { filter: { timeConstant: 3, q: 1 } } }, "q belongs to resonance only"],
  [{ s: { filter: { delay: 0.5, taps: 8 } } }, "taps must be odd"],
  [{ s: { filter: { delay: 6, taps: 9 } } }, "lies outside the 9 taps"],
  [{ s: { filter: { derivative: 1, taps: 9, band: [0.4, 0.6] } } }, "one Nyquist zone"],
  [{ s: { filter: [slow, { delay: SKEW, taps: 9 }] } }, "only the first filter"],
  [{ s: { filter: slow } }, "signals with filters of their own", { method: "newton" }],
])("%j is refused: %s", (signals, message, keys = {}) => {
  expect(() => check(specOf("x[n] + 0.1 * x[n] * s[n]", { signals, ...keys }))).toThrow(message);
});
