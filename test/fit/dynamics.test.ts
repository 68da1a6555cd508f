import { expect, test } from "vitest";
import { parse } from "yaml";
import { check, fit, run } from "../../compiler/index.ts";
import { uniform } from "../support/signals.ts";
import { filter } from "./systems.ts";

function noise(seed, length = 3000, level = 0.6) {
  const draw = uniform(seed);
  return Float64Array.from({ length }, () => level * draw());
}

function measured(clean, offset = 0) {
  const draw = uniform(99);
  return clean.map((value) => value + offset + 2e-5 * draw());
}

function errorOf(got, wanted, latency = 0) {
  let [error, power] = [0, 0];
  for (let n = 400; n < wanted.length - latency - 400; n++) {
    error += (got[n + latency] - wanted[n]) ** 2;
    power += wanted[n] ** 2;
  }
  return 10 * Math.log10(error / power);
}

const bend = (v) => v.map((value) => value + 0.04 * value ** 2 - 0.1 * value ** 3);
const resonate = (x) => filter([0, 0.2], [1, -1.4, 0.9], x);
const soften = (x) => filter([0.5, 0.3], [1, -0.4], x);

function spring(x) {
  const y = new Float64Array(x.length);
  for (let n = 2; n < x.length; n++) y[n] = 1.4 * y[n - 1] - 0.9 * y[n - 2] + 0.2 * (x[n - 1] - 0.5 * y[n - 1] ** 3);
  return y;
}

const SYSTEMS = {
  before: { system: (x) => resonate(bend(x)), linear: resonate },
  after: { system: (x) => bend(resonate(x)), linear: resonate },
  between: { system: (x) => soften(bend(resonate(x))), linear: (x) => soften(resonate(x)) },
  loop: { system: spring, linear: resonate },
};

/** The error in dB with the true system, on a signal that the fit has not seen. */
function cascadeError(result, { system, linear }, { offset = 0, ...options } = {}) {
  const x = noise(2, 3000, 0.5);
  const isPost = parse(result.spec).mode === "post";
  const { output, latency } = run(result.spec, isPost ? system(x).map((value) => value + offset) : x, options);
  expect(latency).toBe(result.latency);
  return errorOf(isPost ? output : system(output), linear(x), latency);
}

test.each([
  ["before", "post", 0.05],
  ["after", "pre", 0.05],
  ["between", "post", 0],
  ["loop", "post", 0.05],
  ["loop", "pre", 0],
])("finds the structure %s, and keeps the response for %s with an offset of %d", (structure, mode, offset) => {
  const x = noise(1);
  const result = fit(x, measured(SYSTEMS[structure].system(x), offset), { mode, order: 3 });
  expect(result).toMatchObject({ keepsResponse: true, mended: [], response: { structure }, warnings: [], files: [] });
  expect(cascadeError(result, SYSTEMS[structure], { offset })).toBeLessThan(-65);
});

const highPass = (x) => filter([2.6, -2.6], [1, -0.9], x);
const bandPass = (x) => filter([0.2, 0, -0.2], [1, -1.8, 0.82], x);
const tone = (x) => filter([0.4], [1, -0.6], x);
const coupling = (x) => filter([1, -2, 1], [1, -1.9, 0.905], x);
const saturate = (v) => v.map((value) => Math.tanh(0.55 * value) / 0.55);

test.each([
  ["a high-pass, a saturation and a low-pass", highPass, saturate, tone, "1 pole and 1 pole"],
  ["a band-pass, a curve and a high-pass", bandPass, bend, coupling, "2 poles and 2 poles"],
])("%s are found down to the noise, and undone", (_, first, curve, last, poles) => {
  const blocks = { system: (x) => last(curve(first(x))), linear: (x) => last(first(x)) };
  const x = noise(1, 6000);
  const result = fit(x, measured(blocks.system(x)));
  expect(result.response.description).toContain(poles);
  expect(result.nmse).toBeLessThan(-75);
  expect(cascadeError(result, blocks)).toBeLessThan(-55);
});

test("two steep low-passes are found down to the noise, though the leading start ends in a worse minimum", () => {
  const section = (x) => filter([0.2066, 0.4131, 0.2066], [1, -0.3695, 0.1958], x);
  const x = section(section(section(section(noise(2, 6000, 1.1)))));
  const inner = filter([0.0118, 0.0354, 0.0354, 0.0118], [1, -1.9484, 1.3833, -0.3409], x);
  const bent = inner.map((value) => value - 0.16 * value * value - 0.05 * value ** 3);
  const y = filter([0.0175, -0.0082, -0.0082, 0.0175], [1, -2.4565, 2.0518, -0.5787], bent);
  expect(fit(x, measured(y), { order: 3 }).nmse).toBeLessThan(-80);
});

const sweep = (length) =>
  Float64Array.from({ length: length + 600 }, (_, n) =>
    n < length ? 0.7 * Math.sin(((0.02 * length) / 4.5) * Math.expm1((4.5 * n) / length)) : 0,
  );

test("a sweep in a room gives a cheap predistorter, with the room in a file", () => {
  const room = [...Array(150).fill(0), 1, ...noise(5, 300, 0.15).map((tap, k) => tap * Math.exp(-k / 100))];
  const speaker = { system: (x) => filter(room, [1], bend(x)), linear: (x) => filter(room, [1], x) };
  const x = sweep(12_000);
  const result = fit(x, measured(speaker.system(x)), { mode: "pre", order: 3, tapsFile: "room.csv", budget: 20 });
  expect(result).toMatchObject({ response: { structure: "before" }, files: [{ name: "room.csv" }], latency: 0 });
  expect(result.multiplies).toBeLessThanOrEqual(20);
  const readFile = () => new TextEncoder().encode(result.files[0].text);
  expect(cascadeError(result, speaker, { readFile })).toBeLessThan(-65);
});

test("a complex resonance keeps its response behind a curve of the envelope", () => {
  const linear = (x) => {
    const v = new Float64Array(x.length);
    for (let k = 2; k < x.length; k += 2) {
      v[k] = 0.4 * x[k] + 0.6 * v[k - 2] - 0.6 * v[k - 1];
      v[k + 1] = 0.4 * x[k + 1] + 0.6 * v[k - 1] + 0.6 * v[k - 2];
    }
    return v;
  };
  const system = (x) =>
    linear(x).map(
      (value, k, v) => value - (value ** 2 + v[k ^ 1] ** 2) * (0.1 * value + (k % 2 ? 0.05 : -0.05) * v[k ^ 1]),
    );
  const [x, unseen] = [noise(1, 3000), noise(2, 3000, 0.5)];
  const result = fit(x, measured(system(x)), { signal: "complex", order: 3 });
  expect(result.response.structure).toBe("after");
  const { output, latency } = run(result.spec, system(unseen));
  expect(errorOf(output, linear(unseen), 2 * latency)).toBeLessThan(-65);
});

test("without distortion it says so, and the linearizer changes nothing", () => {
  const y = measured(resonate(noise(1)), 0.01);
  const result = fit(noise(1), y, { order: 3 });
  expect(result.warnings).toEqual([expect.stringContaining("no distortion to remove")]);
  expect(errorOf(run(result.spec, y).output, y)).toBeLessThan(-250);
});

test("a proof and a budget are honoured, or refused with the cause", () => {
  const x = noise(1, 1500, 0.4);
  const attempt = (system, options) => fit(x, measured(system(x)), { mode: "pre", order: 3, ...options });
  expect(check(attempt(SYSTEMS.before.system, { certified: true }).spec).certified).toBe(true);
  expect(() => attempt(SYSTEMS.before.system, { budget: 1 })).toThrow(/budget.*too small/);
  expect(() => attempt(spring, { certified: true })).toThrow(/has a proof\n.*inside a loop/);
  expect(() => attempt(spring, { target: "linear", period: 2 })).toThrow(/cannot be kept.*--period/);
});

const SMALL = { terms: 4, memory: 1, lookAhead: 0, order: 3 };

test("a flat system gets a gain, also from a rising level whose end alone shows the curve", () => {
  const x = noise(1).map((value, n) => (value * n) / 3000);
  const result = fit(x, measured(bend(x)), SMALL);
  expect(result).toMatchObject({ response: null, targetReason: expect.stringContaining("nearly flat") });
  expect(result.samples.heldOut / result.samples.fitted).toBeCloseTo(0.25, 1);
  const linear = (u) => u.map((value) => result.target.re * value);
  expect(cascadeError(result, { system: bend, linear })).toBeLessThan(-55);
});

test.each(["post", "pre"])("a flat, linear system gets no %s-linearizer that is worse than none", (mode) => {
  const [x, hiss] = [noise(1), noise(3, 3000, 0.01)];
  const y = x.map((value, n) => 2 * value + hiss[n]);
  const { linearizer, spec } = fit(x, y, { ...SMALL, mode });
  expect(linearizer.after).toBeLessThanOrEqual(linearizer.before);
  const signal = mode === "post" ? y : x;
  const { output, latency } = run(spec, signal);
  expect(errorOf(output, signal, latency)).toBeLessThan(-33);
});
