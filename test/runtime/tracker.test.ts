/** The tracker in closed loops with systems that differ from their spec. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { check, compile, explain, fit, instantiate, instantiateTracker, TRACK_RESULTS } from "../../compiler/index.ts";
import { findAllocations } from "../../compiler/passes/emit/audit.ts";
import { limited, PATH, times } from "../bench/drift.js";
import { WARNINGS } from "../support/c.ts";
import { typeCheck } from "../support/script.ts";
import { channelsOf, snr, uniform } from "../support/signals.ts";
import { runTool, workspace } from "../support/workspace.ts";

const BLOCK = 1024;
const COLD = { tap: 0.05, bend: 0.05 };
const WARM = { tap: 0.06, bend: 0.1 };

/** The gain is 2 or 2j, so that units and phase count. */
function specOf(mode, signal, keys = {}) {
  const gain = signal === "real" ? "(-2)" : "2j";
  const expression = `${gain} * (x[n] + ${COLD.tap} * x[n-1] - ${COLD.bend} * x[n] * abs(x[n])^2)`;
  const settings = { name: "amp", inputBound: 0.8, iterations: 5, limit: mode === "pre" ? 1 : 2 };
  return { mode, signal, ...settings, target: { gain }, tracking: true, kernels: [{ expression }], ...keys };
}

function directOf(mode, signal) {
  const spare = [[1], [2], [3]].map((x) => ({ x, coefficient: 0 }));
  const bends = [0, 1].flatMap((d) =>
    [
      [0, 0],
      [1, 1],
      [0, 0, 0, 0],
    ].map((abs) => ({ x: [d], abs, coefficient: 0 })),
  );
  const mixed = signal === "real" ? [] : [{ x: [0, 0], conj: [1], coefficient: 0 }];
  return specOf(mode, signal, { iterations: 0, start: [{ terms: [{ x: [0] }, ...spare, ...bends, ...mixed] }] });
}

function respond(x, width, { tap, bend }) {
  const y = x.map((value, k) => {
    const power = width === 1 ? value ** 2 : x[k & ~1] ** 2 + x[k | 1] ** 2;
    return value + tap * (x[k - width] ?? 0) - bend * value * power;
  });
  return y.map((value, k) => (width === 1 ? -2 * value : k % 2 ? 2 * y[k - 1] : -2 * y[k + 1]));
}

/** Noise in about a quarter of the band. */
function traffic(width, seed, count = BLOCK) {
  const white = Array.from({ length: width * (count + 12) }, uniform(seed));
  const taps = Array.from({ length: 11 }, (_, j) => Math.sin((Math.PI * (j + 1)) / 12) ** 2);
  const sum = (k) => taps.reduce((total, tap, j) => total + tap * white[k + width * j], 0);
  return Float64Array.from({ length: width * count }, (_, k) => (0.8 * Math.tanh(0.35 * sum(k))) / Math.sqrt(width));
}

const late = (y, shift, gain = 1) => y.map((_, k) => gain * (y[k - shift] ?? 0));

/** The SNR of the cascade in each block. For pre, its gain is free. */
function closeLoop(spec, blocks, onUpdate = (_linearizer, _values) => {}) {
  const [width, linearizer, tracker] = [channelsOf(spec), instantiate(spec), instantiateTracker(spec)];
  const lag = width * check(spec).latency;
  const through = (input) => {
    const output = input.slice();
    linearizer.process(input, output);
    return output;
  };
  return Array.from({ length: blocks }, (_, block) => {
    const u = traffic(width, block + 1);
    const x = spec.mode === "pre" ? through(u) : u;
    const y = respond(x, width, WARM);
    const z = (spec.mode === "pre" ? y : through(y)).subarray(32 + lag);
    const feedback = spec.mode === "pre" ? late(y, 37 * width, -0.3) : y;
    if (TRACK_RESULTS[tracker.track(x, feedback)] === "UPDATED") {
      linearizer.load(tracker.values);
      onUpdate(linearizer, tracker.values);
    }
    const wanted = respond(u, width, { tap: 0, bend: 0 }).subarray(32, u.length - lag);
    const along = (v) => v.reduce((sum, value, k) => sum + value * wanted[k], 0);
    return snr(z, spec.mode === "pre" ? wanted.map((value) => (value * along(z)) / along(wanted)) : wanted);
  });
}

const KINDS = ["pre", "post"].flatMap((mode) => ["real", "complex"].map((signal) => [mode, signal]));

test.each(KINDS)("%s, %s: an iteration follows the system", (mode, signal) => {
  const figures = closeLoop(specOf(mode, signal), 25);
  expect(figures[0]).toBeLessThan(50);
  expect(figures.at(-1)).toBeGreaterThan(70);
  expect(Math.min(...figures)).toBeGreaterThan(figures[0] - 1);
});

test.each(KINDS)("%s, %s: a direct form follows the system", (mode, signal) => {
  const figures = closeLoop(directOf(mode, signal), 25);
  expect(figures.at(-1)).toBeGreaterThan(Math.max(60, figures[0] + 20));
});

test("with a proof, every set has one, also where the system has none", () => {
  const [free, proved] = [false, true].map((proof) => {
    const factors = [];
    const spec = specOf("pre", "real", { limit: 2, tracking: { proof }, start: [{ expression: "x[n]" }] });
    const figures = closeLoop(spec, 25, (linearizer, values) => factors.push(linearizer.contraction(values)));
    return { factor: Math.max(...factors), gained: figures.at(-1) - figures[0] };
  });
  expect(free.factor).toBe(1);
  expect(proved.factor).toBeLessThan(1);
  expect(proved.gained).toBeGreaterThan(3);
});

describe("a bad frame leaves the set in place", () => {
  const tracker = instantiateTracker(specOf("pre", "complex"), { type: "f32" });
  const good = traffic(2, 50);
  const tone = good.map((_, k) => 0.5 * Math.cos(0.2 * (k >> 1) - (k % 2) * (Math.PI / 2)));
  test.each([
    ["QUIET", good.map((value) => value / 10), (y) => y],
    ["NARROW", tone, (y) => y],
    ["NOT_FINITE", good, (y) => y.with(9, NaN)],
    ["CLIPPED", good, (y) => y.map((value) => Math.max(-0.7, Math.min(0.7, value)))],
    ["NO_MATCH", good, () => traffic(2, 51)],
    ["NO_MATCH", good, (y) => y.fill(0)],
    ["DISTURBED", good, (y) => traffic(2, 51).map((value, k) => y[k] + 0.2 * value)],
    ["WAITING", good.subarray(0, 100), (y) => y],
  ])("%s", (result, x, spoil) => {
    tracker.reset();
    for (const seed of [1, 2, 3]) tracker.track(traffic(2, seed), respond(traffic(2, seed), 2, WARM));
    const before = [...tracker.values];
    expect(TRACK_RESULTS[tracker.track(x, spoil(respond(x, 2, WARM)))]).toBe(result);
    expect([...tracker.values]).toEqual(before);
  });
});

describe("a change that lasts", () => {
  const tracker = instantiateTracker(specOf("pre", "complex"), { type: "f32" });
  /** The bend that the tracker believes in after each frame, of which the first 10 are sound. */
  function bendsOf(feedbackOf) {
    tracker.reset();
    return Array.from({ length: 50 }, (_, k) => {
      const x = traffic(2, k + 1);
      const y = times(k < 10 ? respond(x, 2, WARM) : feedbackOf(x, k - 10), PATH);
      const hiss = uniform(100 + k);
      tracker.track(
        x,
        y.map((value) => value + 0.002 * hiss()),
      );
      return -tracker.values[5] / tracker.values[1];
    }).slice(10);
  }

  test.each([
    ["I and Q", (y) => y.map((value) => Math.max(-0.7, Math.min(0.7, value)))],
    ["the envelope", (y) => limited(y, 0.9)],
  ])("is refused if it clips %s ahead of a turn of the phase", (_, spoil) => {
    for (const bend of bendsOf((x) => spoil(respond(x, 2, WARM)))) expect(bend).toBeCloseTo(WARM.bend, 2);
  });

  test("is followed if it is the system's step", () => {
    expect(bendsOf((x) => respond(x, 2, { ...WARM, bend: 0.17 })).at(-1)).toBeCloseTo(0.17, 2);
  });

  test("is followed only so far if it creeps", () => {
    const bend = bendsOf((x, k) => respond(x, 2, { ...WARM, bend: WARM.bend + 0.02 * k })).at(-1);
    expect(bend).toBeGreaterThan(0.3);
    expect(bend).toBeLessThan(0.65);
  });
});

test("short stretches between gaps teach it too", () => {
  const tracker = instantiateTracker(specOf("post", "real"));
  for (let seed = 1; seed < 40; seed++) {
    const x = traffic(1, seed, 300);
    tracker.track(x, late(respond(x, 1, WARM), 5));
    tracker.gap();
  }
  [-2, -2 * WARM.tap, 2 * WARM.bend].forEach((value, k) => expect(tracker.values[k]).toBeCloseTo(value, 2));
});

test.each([
  ["f32", directOf("pre", "complex")],
  ["f64", specOf("post", "complex", { tracking: { proof: true } })],
  ["f32", specOf("pre", "real")],
  ["f64", directOf("post", "real")],
])("strict C in %s, in calls of any size, agrees with strict TypeScript (%#)", async (type, spec) => {
  const width = channelsOf(spec);
  const x = traffic(width, 1, 4 * BLOCK);
  const y = late(respond(x, width, WARM), 11 * width);
  const main = `#include <stdio.h>\n#include "amp.h"
    static const double x[] = {${x}}, y[] = {${y}};
    static amp_sample a[${x.length}], b[${x.length}];
    static amp_tracker tracker;
    int main(void) {
      for (size_t k = 0; k < ${x.length}; k++) { a[k] = (amp_sample)x[k]; b[k] = (amp_sample)y[k]; }
      amp_tracker_init(&tracker);
      for (size_t n = 0, size = 0; n < ${4 * BLOCK}; n += size) {
        size = n % 97 + 1 < ${4 * BLOCK} - n ? n % 97 + 1 : ${4 * BLOCK} - n;
        amp_track(&tracker, a + ${width} * n, b + ${width} * n, size);
      }
      printf("%d", (int)sizeof tracker);
      for (size_t k = 0; k < AMP_COEFFICIENT_COUNT; k++) printf(" %.9g", (double)amp_tracker_values(&tracker)[k]);
      return 0;
    }\n`;
  const { files } = compile(spec, { type, emit: ["c", "ts"], verify: false });
  const folder = workspace([...files, { name: "main.c", content: main }]);
  const flags = ["-std=c99", ...WARNINGS, "-Wshadow", "-fsanitize=undefined", "-fno-sanitize-recover=all"];
  await runTool(folder, "gcc", [...flags, "amp.c", "main.c", "-lm", "-o", "main"]);
  const [bytes, ...values] = (await runTool(folder, "./main", [])).split(" ").map(Number);
  const tracker = instantiateTracker(spec, { type });
  expect(TRACK_RESULTS[tracker.track(x, y)]).toBe("UPDATED");
  expect(snr(values, [...tracker.values])).toBeGreaterThan(type === "f32" ? 70 : 150);
  expect(explain(spec, { type }).tracker.bytes).toBe(bytes);
  await typeCheck(files);
  expect(findAllocations(files.find(({ name }) => name.endsWith(".ts")).content)).toEqual([]);
});

test.each([
  [{ coefficients: "baked" }, /cannot change baked/],
  [{ tracking: { band: 2 } }, /band/],
  [{ kernels: [{ expression: "x[n] + 0.1 * cos(pi * n / 2) * x[n]^3" }] }, /varies with time/],
  [{ kernels: [{ values: [1] }, { separable: [0.2, 0.1], order: 3 }] }, /powers of filters in kernels/],
  [{ kernels: [{ expression: "x[n] + 0.1 * x[n-80]" }] }, /span 80 samples/],
  [{ target: { b: [1, 0.5] } }, /target is a filter/],
  [{ tracking: { proof: true }, kernels: [{ expression: "x[n] - 3 * x[n]^3" }] }, /no proof to keep/],
])("refuses %j", (keys, message) => {
  expect(() => compile(specOf("pre", "real", keys), { verify: false })).toThrow(message);
});

test("fixed point takes sets, and has no tracker", () => {
  const spec = specOf("post", "real");
  const header = compile(spec, { type: "q15", emit: ["c"] }).files.find(({ name }) => name === "amp.h").content;
  expect([header.includes("amp_load("), header.includes("amp_track(")]).toEqual([true, false]);
  expect(() => instantiateTracker(spec, { type: "q15" })).toThrow(/q15 has no tracker/);
});

test("a fit for a tracker follows a bend that its capture lacks", () => {
  const x = traffic(1, 99, 4000);
  const hiss = uniform(7);
  const y = respond(x, 1, { ...COLD, bend: 0 }).map((value) => value + 1e-4 * hiss());
  const { spec } = fit(x, y, { track: true, mode: "pre", memory: 4, gain: 1.7 });
  const { multiplies, bytes } = explain(spec).tracker;
  expect([multiplies <= 3000, bytes <= 32_768]).toEqual([true, true]);
  const figures = closeLoop(parse(spec), 25);
  expect(figures.at(-1)).toBeGreaterThan(figures[0] + 15);
});
