/** `before`, `after` and `target: linear`. */
import { describe, expect, test } from "vitest";
import { check, compile, explain, instantiate, instantiateSystem, report, simulate } from "../../compiler/index.ts";
import * as Complex from "../reference/complex.ts";
import { applyEntries, applyLinearPart, linearizeFiltered } from "../reference/filtered.ts";
import { emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { expectOutput } from "../support/job.ts";
import { runScript, typeCheck } from "../support/script.ts";
import { noise, toNumbers, toSamples, uniform } from "../support/signals.ts";
import { needs } from "../support/workspace.ts";

const draw = uniform(runs(1).seed);
const pick = (...choices) => choices[Math.floor(Math.abs(draw()) * choices.length) % choices.length];

function drawFilter(signal) {
  const turn = signal === "complex" ? `${0.2 * draw()} * 1j` : 0.2 * draw();
  const [fir, pole] = [{ b: [0.6, turn, 0.2 * draw()] }, { b: [0.5], a: [1, 0.5 * draw()] }];
  const resonant = { b: [0, 0.4, turn], a: [2, -1.2, 0.7] };
  const long = { b: Array.from({ length: 130 }, (_, k) => (k < 2 ? 0.4 * k : 0.004 * draw())) };
  return pick(undefined, fir, pole, resonant, long, [fir, pole]);
}

function drawEntry(signal) {
  const form = pick(
    { expression: "0.02 + 0.1 * x[n] - 0.05 * x[n-1] * x[n]" },
    { expression: "0.05 * x[n] * abs(x[n])^2 + 0.05 * x[n-1] * abs(x[n])" },
    { scale: "0.05 * (1 + 0.5 * cos(2 * pi * n / 7))", separable: [1, 0.3], order: 2 },
    { scale: "0.1 * cos(2 * pi * n / 5)", values: [1, 0.5] },
  );
  return { ...form, before: drawFilter(signal), after: drawFilter(signal) };
}

function drawSpec() {
  const signal = pick("real", "complex");
  const core = { values: [1] };
  const start = pick(undefined, [core, drawEntry(signal)]);
  const kernels = [core, drawEntry(signal), drawEntry(signal)];
  return JSON.parse(
    JSON.stringify({
      name: "filtered",
      mode: pick("post", "pre"),
      signal,
      inputBound: 0.6,
      iterations: pick(0, 1, 3),
      kernels,
      start,
    }),
  );
}

function drawJob() {
  const spec = drawSpec();
  const input = noise(spec, 160, spec.inputBound);
  const actions = [
    { do: "process", count: 37 },
    { do: "step", count: 3 },
    { do: "inPlace", count: 120 },
  ];
  const expected = toNumbers(spec, linearizeFiltered(spec, toSamples(spec, input)));
  return { spec, input, actions, expected, type: pick("f64", "f32"), blockSize: pick(undefined, 1, 33) };
}

/** The largest error of the cascade against `wanted`, once its latency is over. */
function cascadeError(spec, analysis, u, wanted) {
  const { latency } = analysis;
  const padded = [...u, ...Array(latency).fill(Complex.ZERO)];
  const linearize = (y) => toSamples(spec, runScript({ spec, input: toNumbers(spec, y) }, instantiate(spec)));
  const system = (x) => applyEntries(spec, spec.kernels, x);
  const output = spec.mode === "post" ? linearize(system(padded)) : system(linearize(padded));
  return Math.max(...wanted.map((value, n) => Complex.magnitude(Complex.subtract(output[n + latency], value))));
}

describe("filters around entries", () => {
  test("JavaScript and the emitted system equal the equations, and no bound is exceeded", () => {
    for (let run = 0; run < runs(14).numRuns; run++) {
      const job = drawJob();
      const { spec, input } = job;
      expectOutput(runScript(job), job);
      const u = toSamples(spec, input);
      const forward = { spec, input, expected: toNumbers(spec, applyEntries(spec, spec.kernels, u)) };
      expectOutput(runScript(forward, instantiateSystem(spec)), forward);
      const analysis = check(spec);
      expect(cascadeError(spec, analysis, u, u), JSON.stringify(spec)).toBeLessThanOrEqual(analysis.errorBounds.at(-1));
    }
  });

  test("so does C, and the TypeScript passes a strict check", async (context) => {
    needs(context, "gcc");
    const units = emitUnits(Array.from({ length: 4 }, drawJob));
    (await runC(units, TOOLCHAINS.gccNative)).forEach((output, k) => expectOutput(output, units[k].job));
    await typeCheck(compile(units[0].job.spec, { verify: false }).files);
  });

  test("ψ of short filters is that of the same system written out", () => {
    const common = { mode: "post", inputBound: 1 };
    const filtered = [
      { values: [1] },
      { expression: "0.1 * x[n]^2", before: { b: [1, -0.5] }, after: { b: [1, 0.3] } },
    ];
    const written = [{ expression: "x[n] + 0.1 * (x[n] - 0.5 * x[n-1])^2 + 0.03 * (x[n-1] - 0.5 * x[n-2])^2" }];
    expect(check({ ...common, kernels: filtered }).psi.max).toBeCloseTo(
      check({ ...common, kernels: written }).psi.max,
      9,
    );
  });
});

const CURVE = "x[n] + 0.03 * x[n]^2 - 0.05 * x[n]^3";
const ROOM = {
  b: Array.from({ length: 400 }, (_, k) => (k < 30 ? 0 : k === 30 ? 0.2 : 0.1 * draw() * Math.exp(-k / 60))),
};
const RESONANCE = { b: [0, 0.1], a: [1, -1.45, 0.8] };
const MIXED = { b: [0.25, 0.6, 0.15] };
const keeping = (mode, entry, keys) => ({
  mode,
  inputBound: 0.5,
  target: "linear",
  iterations: 6,
  kernels: [{ expression: CURVE, ...entry }],
  ...keys,
});

describe("target: linear", () => {
  test.each([
    ["pre", { after: [ROOM, RESONANCE] }],
    ["post", { before: [ROOM, RESONANCE] }],
  ])("a %s-linearizer whose filters cancel costs a polynomial", (mode, entry) => {
    const spec = keeping(mode, entry);
    expect(explain(spec).cost.multiplies).toBe(explain(keeping(mode, {})).cost.multiplies);
    expect(check(spec)).toMatchObject({ latency: 0, certified: true });
  });

  test("so does one whose written target is the system's filter", () => {
    const target = { b: [1, 0.5], a: [1, -0.8] };
    const spec = keeping("pre", { after: target }, { target });
    expect(explain(spec).cost.multiplies).toBe(explain(keeping("pre", {})).cost.multiplies);
    expect(simulate(spec).snr.at(-1)).toBeGreaterThan(140);
  });

  const SYSTEMS = {
    "a resonance in front": [{ expression: CURVE, before: RESONANCE }],
    "a mixed-phase filter behind": [{ expression: `0.01 + ${CURVE}`, after: MIXED }],
    "a filter on each side": [{ expression: CURVE, before: MIXED, after: { b: [0, 0, 0.5], a: [1, -0.5] } }],
    "parallel paths": [
      { values: [0.5], after: { b: [1], a: [1, -0.3] } },
      { expression: CURVE, before: MIXED },
    ],
    "plain kernels": [{ values: [0.3, 1, 0.2] }, { scale: 0.1, order: 2, separable: [0.3, 1, 0.2] }],
  };

  test.each(Object.entries(SYSTEMS))("keeps the response of %s, within its bounds", (_, kernels) => {
    for (const mode of ["post", "pre"]) {
      const spec = keeping(mode, {}, { kernels, iterations: 7 });
      const u = toSamples(spec, noise(spec, 120, spec.inputBound));
      const analysis = check(spec);
      const error = cascadeError(spec, analysis, u, applyLinearPart(spec, u));
      expect(error).toBeLessThan(2e-5);
      expect(error).toBeLessThanOrEqual(analysis.errorBounds.at(-1) + 1e-9);
      expect(simulate(spec).snr.at(-1)).toBeGreaterThan(80);
    }
  });

  test.each(["post", "pre"])("%s removes distortion around a stop band", (mode) => {
    const lowPass = { b: [0.0495, 0.1486, 0.1486, 0.0495], a: [1, -1.1619, 0.6959, -0.1378] };
    const spec = keeping(mode, { before: lowPass, after: lowPass }, { iterations: 3, inputBound: 1 });
    const { nmse } = simulate(spec);
    expect(nmse.after).toBeLessThan(nmse.before - 15);
    expect(check(spec).latency).toBeGreaterThan(0);
    expect(explain(spec).structure.join(" ")).toContain("no exact inverse");
  });

  test("fixed point follows f64 through the filters", () => {
    for (const mode of ["post", "pre"]) {
      expect(
        check(keeping(mode, { before: MIXED, after: RESONANCE }, { iterations: 2 }), { type: "q31" }).fixed.snr,
      ).toBeGreaterThan(110);
    }
  });

  test("an offset asks for no inverse of its own", () => {
    const spec = keeping("post", { expression: `0.05 + ${CURVE}`, before: MIXED, after: RESONANCE });
    expect(explain(spec).structure.join(" ")).not.toContain("no exact inverse");
    expect(simulate(spec).snr.at(-1)).toBeGreaterThan(140);
  });

  test("a table between filters is inverted, also where its pass is short enough to be a method", () => {
    const table = { envelopeTable: { end: 1, gains: [1, 0.99, 0.97, 0.94] } };
    const kernels = [{ ...table, before: { b: [0.5], a: [1, -0.5] }, after: MIXED }];
    expect(simulate(keeping("pre", {}, { kernels, iterations: 4 })).snr.at(-1)).toBeGreaterThan(140);
  });

  test("the header and the report say what is kept", () => {
    const spec = keeping("post", { before: MIXED, after: RESONANCE }, { iterations: 1 });
    expect(compile(spec, { emit: ["c"] }).files[0].content).toMatch(
      /own linear response[^]*A1 is b = \[0.1\], a = \[1, -1.45, 0.8\]/,
    );
    expect(report(spec).html).toContain("The linear response that is kept");
  });
});

test.each([
  [{ target: { b: [0.3, 1] } }, {}, /not minimum-phase[^]*target: linear/],
  [{}, { after: { b: [1], a: [1, -1.1] } }, /`after` is unstable: it has a pole at z = 1.1/],
  [{}, { before: [1, 0.5] }, /before must be a filter[^]*\{ b: /],
  [{}, { expression: "x[n]^2" }, /no linear response/],
  [{}, { expression: "x[n+1]" }, /looks 1 sample ahead/],
  [{ method: "newton" }, { after: MIXED }, /newton cannot apply/],
  [{ target: { gain: 1 }, regularization: 0.1 }, {}, /belongs to target: linear/],
])("%j with %j is refused", (keys, entry, message) => {
  expect(() => check(keeping("post", entry, keys))).toThrow(message);
});
