/** Drawn systems of every family, judged on signals that the fit has not seen, through the true system. */
import { expect, test } from "vitest";
import { calibrate, fit, run } from "../../compiler/index.ts";
import { record } from "../support/converter.ts";
import { uniform } from "../support/signals.ts";
import { distortionOf, filter, FAMILIES, noiseOf } from "./systems.ts";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const ROUNDS = Number(process.env.FUZZ_DEPTH ?? 1);
const cases = (names) => names.flatMap((name) => Array.from({ length: ROUNDS }, (_, k) => [name, 1000 * SEED + k]));

function expectUnbeaten({ frontier }) {
  const [chosen, ...others] = frontier.toSorted((a, b) => b.chosen - a.chosen);
  const isNoWorse = (row) =>
    ["multiplies", "latency", "error"].every((key) => row[key] <= chosen[key]) && row.proved >= chosen.proved;
  expect(others.filter(isNoWorse)).toEqual([]);
}

function expectHonest(result, before, after, printed) {
  expect(after).toBeLessThan(before + 0.1);
  if (result.warnings.length === 0) expect(after).toBeLessThan(printed + 3);
  expectUnbeaten(result);
}

for (const mode of ["post", "pre"]) {
  test.each(cases(Object.keys(FAMILIES)))(`%s, seed %i, ${mode}: no harm, and no worse than printed`, (name, seed) => {
    const draw = uniform(seed + name.length);
    const { signal = "real", system, linear = (u) => u, input, options } = FAMILIES[name](draw);
    const hiss = 10 ** (-3 + draw());
    const measure = (y) => y.map((value) => value + hiss * draw());
    const [x, u] = [input(), input().map((value) => 0.95 * value)];
    const result = fit(x, measure(system(x)), { signal, mode, ...options });
    const plain = mode === "post" ? measure(system(u)) : system(u);
    const got = mode === "post" ? run(result.spec, plain).output : system(run(result.spec, u).output);
    const wanted = result.keepsResponse ? linear(u) : u;
    const [before, after] = [distortionOf(plain, wanted, signal), distortionOf(got, wanted, signal, result.latency)];
    expectHonest(result, before, after, result.linearizer.after);
  });
}

test.each(cases(["table"]))("%s, seed %i: no worse between the rows than printed", (_, seed) => {
  const draw = uniform(seed);
  const [shift, rows] = [0.15 + 0.1 * draw(), 14 + Math.round(6 * draw())];
  const curve = (x) => 1 / (x + shift);
  const levels = Float64Array.from({ length: rows }, (__, k) => k / (rows - 1));
  const result = fit(levels, levels.map(curve));
  const between = Float64Array.from({ length: 500 }, (__, k) => k / 499);
  const errors = run(result.spec, between.map(curve)).output.map((value, k) => Math.abs(value - between[k]));
  expect(Math.max(...errors)).toBeLessThan(
    Math.min(result.table.largestError.line, 1.42 * result.table.largestError.f64),
  );
  expectUnbeaten(result);
});

test.each(cases(["converter"]))("%s, seed %i: no harm, and no worse than printed", (_, seed) => {
  const draw = uniform(seed);
  const drawn = (size, mean = 0) => [0, 1, 2].map(() => mean + size * draw());
  const channels = { gain: drawn(0.03, 1), skew: drawn(0.02), offset: drawn(0.01) };
  const result = calibrate([record(0.15 + 0.0513 * draw(), channels)], { period: 3 });
  const { tone } = run(result.spec, record(0.3 + 0.0713 * draw(), channels), { tone: true });
  expectHonest(result, -tone.before.sinad, -tone.after.sinad, result.frontier.find(({ chosen }) => chosen).error);
  const cheaper = calibrate([record(0.1513, channels)], { period: 3, budget: result.multiplies >> 1, certified: true });
  expect(cheaper.certified).toBe(true);
  expect(cheaper.multiplies).toBeLessThanOrEqual(result.multiplies >> 1);
});

test("a predistorter's figure leaves the instrument's noise out, and keeps the misfit in", () => {
  const draw = uniform(5);
  const x = noiseOf(draw, 0.8, 8000);
  const measure = (system) => system(x).map((value) => value + 2e-3 * draw());
  const options = { mode: "pre", order: 3, memory: 2, lookAhead: 0, terms: 4 };
  const clean = fit(
    x,
    measure((v) => v.map((value) => value - 0.03 * value ** 3)),
    options,
  );
  expect(clean.misfit).toBeNull();
  expect(clean.linearizer.after).toBeLessThan(clean.nmse - 10);
  const kinked = fit(
    x,
    measure((v) => v.map((value) => value - 0.1 * Math.max(0, Math.abs(value) - 0.4) * Math.sign(value))),
    options,
  );
  expect(kinked.misfit).toBeGreaterThan(kinked.nmse - 10);
  expect(kinked.linearizer.after).toBeGreaterThanOrEqual(kinked.misfit);
});

test("distortion that no model explains is named so", () => {
  const x = noiseOf(uniform(6), 0.8, 4000);
  const y = filter([0.2], [1, -1.4, 0.8], x).map((value, n) => value + 3 * x[n] * (x[n - 9] ?? 0) * (x[n - 13] ?? 0));
  const { warnings } = fit(x, y, { mode: "pre", order: 3 });
  expect(warnings.join()).toMatch("No model explains the distortion");
  expect(warnings.join()).not.toMatch("no distortion");
});
