import { describe, expect, test } from "vitest";
import { check, compile, fit, run, simulate } from "../../compiler/index.ts";

function uniform(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}
const spaced = (count, low, high) =>
  Float64Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
const noisy = (values, size, random = uniform(12345)) => values.map((value) => value + size * (2 * random() - 1));

/** The largest error of the emitted code, on levels between the rows. */
function largestError(spec, curve, low, high, options = {}) {
  const levels = spaced(397, low, high);
  const { output } = run(spec, levels.map(curve), options);
  return Math.max(...levels.map((level, k) => Math.abs(output[k] - level)));
}

const knee = (u) => u + 0.8 * Math.max(u - 0.75, 0) ** 2;
const bridge = (p) => 0.5 + 0.1 * (p - 80) - 2e-4 * (p - 80) ** 2;
const gauge = (p, t) => 0.5 + 0.002 * t + 1e-5 * t * t + 0.04 * (1 - 0.001 * t) * p - 3e-5 * p * p;

describe("a table", () => {
  test.each([
    ["5 rows", 5, 80, 120, bridge, 0.02],
    ["4 to 20 mA", 21, 0, 10, (p) => 4 + 1.7 * p - 0.01 * p * p, 0.001],
    ["a falling curve", 30, -20, 80, (t) => 3.3 / (1 + Math.exp(0.03 * (t - 25))), 0.01],
    ["a knee on a bias", 200, 1948, 2148, (x) => 1948 + 200 * knee((x - 1948) / 200), 0.25],
    ["a knee from 0", 200, 0, 100, (x) => knee(x / 100), 0.1],
  ])("holds over its range in every type: %s", (_, count, low, high, curve, allowed) => {
    const levels = spaced(count, low, high);
    const { spec, table, warnings } = fit(levels, levels.map(curve));
    expect(warnings).toEqual([]);
    expect(compile(spec, { type: "q15" }).warnings.join()).not.toMatch(/q15|saturates/);
    expect(simulate(spec).nmse.after).toBeLessThan(-55);
    for (const type of ["f64", "f32", "q15"]) {
      const error = largestError(spec, curve, low, high, { type });
      expect(error, type).toBeLessThan(allowed);
      expect(error, type).toBeLessThan(3 * table.largestError[type]);
    }
  });

  test("with repeats and noise gets a low order", () => {
    const levels = Float64Array.from({ length: 44 }, (_, k) => 80 + 4 * ((7 * k) % 11));
    const { table, spec } = fit(levels, noisy(levels.map(bridge), 0.005));
    // The inverse of this parabola has a cubic term of 0.085, which stands out of the noise, and no higher one that does.
    expect(table.order).toBe(3);
    expect(largestError(spec, bridge, 80, 120)).toBeLessThan(0.03);
  });

  test("keeps to a budget, and gives a proof, in both modes", () => {
    const levels = spaced(21, 80, 120);
    for (const mode of ["post", "pre"]) {
      expect(fit(levels, levels.map(bridge), { mode, budget: 4 }).multiplies).toBeLessThanOrEqual(4);
      const proved = fit(levels, levels.map(bridge), { mode, certified: true });
      expect(proved.certified).toBe(true);
      expect(largestError(proved.spec, bridge, 80, 120)).toBeLessThan(1e-4);
    }
  });

  test("follows a parameter between its levels, in q15", () => {
    const levels = Float64Array.from({ length: 55 }, (_, k) => 10 * (k % 11));
    const values = levels.map((_, k) => -40 + 30 * Math.floor(k / 11));
    const readings = levels.map((p, k) => gauge(p, values[k]));
    const { spec } = fit(levels, readings, { parameter: { name: "temperature", values } });
    for (const temperature of [-25, 33, 71]) {
      const options = { type: "q15", parameters: { temperature } };
      expect(largestError(spec, (p) => gauge(p, temperature), 0, 100, options)).toBeLessThan(0.015);
    }
  });

  test("is refused with its cause", () => {
    const levels = spaced(21, -1, 1);
    expect(() => fit(Float64Array.of(1), Float64Array.of(2))).toThrow(/needs 2 rows/);
    expect(() => fit(levels, levels.map(Math.cos))).toThrow(/turns back/);
    expect(() => fit(levels, levels, { parameter: { name: "a: b", values: levels } })).toThrow(/cannot be named/);
  });
});

const ohms = (celsius) => 1e4 * Math.exp(3435 * (1 / (celsius + 273.15) - 1 / 298.15));

describe("a steep or sparse table", () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])("of any spacing never turns back: seed %i", (seed) => {
    const random = uniform(seed * 104729);
    const [count, sign] = [2 + Math.floor(24 * random() ** 2), seed % 2 ? 1 : -1];
    const walk = (decades, sum) => new Float64Array(count).map(() => (sum += 10 ** (decades * random())));
    const [levels, readings] = [walk(3 * random(), -20), walk(5 * random(), 0).map((value) => sign * value)];
    const { spec, table } = fit(levels, readings, { mode: seed % 3 ? "post" : "pre" });
    expect(check(spec).monotone).toBe(true);
    expect(table.slip).toBeNull();
    const width = readings.at(-1) - readings[0];
    const { output } = run(spec, spaced(2000, readings[0] - width, readings.at(-1) + width));
    expect(Math.min(...output.slice(1).map((value, k) => value - output[k]))).toBeGreaterThan(-1e-9);
    const errors = run(spec, readings).output.map((value, k) => Math.abs(value - levels[k]));
    expect(Math.max(...errors)).toBeLessThan((table.largestError.f64 ?? 0) + 1e-6);
  });

  test("finds a thermistor's law from three rows, and admits that it cannot tell the error", () => {
    const levels = Float64Array.of(0, 40, 100);
    const { spec, table } = fit(levels, levels.map(ohms));
    expect(table.axes).toEqual({ input: "1/kelvin", output: "logarithmic" });
    expect(table.largestError.f64).toBeNull();
    expect(largestError(spec, ohms, 0, 100)).toBeLessThan(0.001);
  });

  test("is smoothed where it is noisy, and keeps its printed error in each type", () => {
    const levels = spaced(60, -30, 110);
    const readings = noisy(levels, 0.2).map(ohms);
    const { spec, table } = fit(levels, readings);
    expect([table.form, table.slip]).toEqual(["smoothed", null]);
    expect(largestError(spec, ohms, -29, 109)).toBeLessThan(0.1);
    for (const type of ["f64", "f32", "q15"]) {
      expect(largestError(spec, ohms, -29, 109, { type })).toBeLessThan(table.largestError[type]);
    }
  });

  test.each([1.03, 10])("names an output that is %d times too large, and leaves it out", (factor) => {
    const levels = spaced(15, -20, 120);
    const readings = levels.map((level, row) => Math.round(ohms(level) * (row === 6 ? factor : 1)));
    const { spec, warnings } = fit(levels, readings);
    expect(warnings.join()).toMatch(/row 7 looks like a slip/);
    expect(largestError(spec, ohms, -20, 120)).toBeLessThan(0.05);
  });

  test.each([5, 11])("is not flattered by its symmetry: a lying tank in %i rows", (count) => {
    const volume = (height) => Math.acos(1 - height) - (1 - height) * Math.sqrt(2 * height - height ** 2);
    const levels = spaced(count, 0, 2);
    const { spec, table } = fit(levels, levels.map(volume));
    expect(largestError(spec, volume, 0, 2)).toBeLessThan(table.largestError.f64);
  });

  test("takes a budget, a proof and a parameter", () => {
    const levels = spaced(13, -20, 100);
    const proved = fit(levels, levels.map(ohms), { certified: true });
    expect(proved.certified).toBe(true);
    expect(largestError(proved.spec, ohms, -20, 100)).toBeLessThan(0.01);
    expect(fit(levels, levels.map(ohms), { budget: 3 }).multiplies).toBeLessThanOrEqual(3);

    const gas = (ppm, humidity) => 3e4 * ppm ** -0.45 * (1 - 0.004 * humidity);
    const ppm = Float64Array.from({ length: 40 }, (_, k) => 10 * 2 ** (k % 10));
    const values = ppm.map((_, k) => 20 + 20 * Math.floor(k / 10));
    const readings = ppm.map((level, k) => gas(level, values[k]));
    const { spec } = fit(ppm, readings, { parameter: { name: "humidity", values } });
    expect(check(spec).monotone).toBe(true);
    expect(largestError(spec, (level) => gas(level, 50), 10, 5120, { parameters: { humidity: 50 } })).toBeLessThan(5);
  });
});

test.each([
  [
    "wide codes",
    (v) => Math.round([512, 1536, 2560, 3584].reduce((at, wide) => at - Math.max(0, Math.min(8, at - wide)), v)),
  ],
  ["a light top bit", (v) => Math.round(v) - (v >= 2047.5 ? 6 : 0) + 4 * ((Math.round(v) >> 10) & 1)],
])("a ramp corrects a converter with %s", (_, convert) => {
  const ramp = Float64Array.from({ length: 8000 }, (__, k) => 20 + (k % 4000));
  const { spec, table } = fit(ramp, noisy(ramp, 0.8).map(convert));
  expect(table.words.input).toEqual({ bits: 12 });
  const levels = spaced(3001, 30, 4000);
  const { output } = run(spec, levels.map(convert), { type: "q15" });
  expect(Math.hypot(...output.map((value, k) => value - levels[k])) / Math.sqrt(levels.length)).toBeLessThan(0.6);
});

describe("a bias is not signal", () => {
  const input = noisy(new Float64Array(2000).fill(2048), 100, uniform(777));

  test.each([true, false])("in a fit, with table: %s", (table) => {
    const found = fit(input, noisy(input, 1), table ? {} : { rows: "series", terms: 4, memory: 2 });
    expect(found.path.kind).toBe(table ? "table" : "capture");
    expect(found.biasLeftOut).toBe(true);
    expect(Math.abs(found.nmse + 40)).toBeLessThan(1);
  });

  test("and does not hide weak memory", () => {
    const output = input.map((value, n) => value + 0.01 * input.at(n - 3));
    expect(fit(input, noisy(output, 1), { terms: 4 }).path.kind).toBe("capture");
  });

  test("a constant that sets in through a filter is none, in run as in simulate", () => {
    const spec = {
      mode: "pre",
      inputBound: 2,
      target: { b: [0.6, 0.4] },
      kernels: [{ expression: "0.6*x[n] + 0.4*x[n-1] + 0.01*x[n]^2" }],
    };
    const constant = new Float64Array(1000).fill(1);
    for (const { nmse, biasLeftOut } of [
      simulate(spec, { input: constant }),
      run(spec, constant, { reference: constant }),
    ]) {
      expect(biasLeftOut).toBeUndefined();
      expect(nmse.before).toBeCloseTo(-40, 1);
    }
  });

  test("in run and simulate", () => {
    const spec = { mode: "post", inputBound: 2200, kernels: [{ expression: "x[n] + 0.57735" }] };
    const measured = run(spec, noisy(input, 1), { reference: input });
    for (const { nmse, biasLeftOut } of [simulate(spec, { input }), measured]) {
      expect(biasLeftOut).toBe(true);
      expect(Math.abs(nmse.before + 40)).toBeLessThan(0.5);
    }
  });
});
