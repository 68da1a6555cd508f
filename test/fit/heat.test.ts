import { expect, test } from "vitest";
import { parse } from "yaml";
import { fit, run } from "../../compiler/index.ts";
import { uniform } from "../support/signals.ts";
import { distortionOf, filter, noiseOf } from "./systems.ts";

const SMALL = { terms: 6, memory: 2, lookAhead: 0, order: 5, target: "gain" };
const WIDTH = { real: 1, complex: 2 };

/** Noise whose level steps, unless it is `steady`. */
function trafficOf(signal, seed, steady = false, length = 5000) {
  const draw = uniform(seed);
  const parts = Array.from({ length: WIDTH[signal] }, () => noiseOf(draw, 0.6, length));
  const steps = Float64Array.from({ length }, (_, n) =>
    steady ? 1 : [1, 0.4, 0.9, 0.3, 0.7][Math.floor(n / 330) % 5],
  );
  const levels = filter([0.1], [1, -0.9], steps);
  return new Float64Array(parts.length * length).map((_, k) => {
    const n = Math.floor(k / parts.length);
    return levels[n] * parts[k % parts.length][n];
  });
}

/** It compresses, and loses gain and turns as it warms. */
function amplifierOf(signal, timeConstant, { initial = 0, heat = 1 } = {}) {
  return (x) => {
    const y = x.slice();
    for (let k = 0, warm = initial; k < x.length; k += WIDTH[signal]) {
      const [re, im] = [x[k], signal === "real" ? 0 : x[k + 1]];
      const power = re * re + im * im;
      warm += (1 - Math.exp(-1 / timeConstant)) * (power - warm);
      const [gain, turn] = [1 - 0.1 * power - 0.5 * heat * warm, heat * warm];
      y[k] = gain * re - turn * im;
      if (signal === "complex") y[k + 1] = gain * im + turn * re;
    }
    return y;
  };
}

function measured(clean) {
  const draw = uniform(99);
  return clean.map((value) => value + 1e-4 * draw());
}

test.each([
  ["complex", "pre"],
  ["real", "post"],
])("a %s amplifier that starts warm gets its time constant, and a %s-linearizer that follows it", (signal, mode) => {
  const x = trafficOf(signal, 1);
  const y = measured(amplifierOf(signal, 300, { initial: 0.08 })(x));
  const found = fit(x, y, { ...SMALL, signal, mode, sampleRate: 1000 });
  expect(found.mended).toEqual([]);
  expect(found.timeConstants).toEqual([expect.closeTo(300, -1)]);
  expect(parse(found.spec).signals.warm.filter.timeConstant).toBeCloseTo(0.3, 2);

  const [fresh, system] = [trafficOf(signal, 2).map((value) => 0.9 * value), amplifierOf(signal, 300)];
  const linearized = (input) => run(found.spec, input).output;
  const got = mode === "pre" ? system(linearized(fresh)) : linearized(system(fresh));
  const after = distortionOf(got, fresh, signal);
  expect(after).toBeLessThan(distortionOf(system(fresh), fresh, signal) - 15);
  expect(after).toBeLessThan(found.linearizer.after + 3);
});

test("warming from a cold start is no carrier offset", () => {
  const x = trafficOf("complex", 3, true);
  const found = fit(x, measured(amplifierOf("complex", 2500)(x)), { ...SMALL, signal: "complex" });
  expect(found.mended).toEqual([]);
  expect(found.timeConstants).toEqual([expect.closeTo(2500, -2)]);
});

test("an amplifier that does not heat gets no mean", () => {
  const x = trafficOf("real", 4);
  const found = fit(x, measured(amplifierOf("real", 300, { heat: 0 })(x)), SMALL);
  expect(found.timeConstants).toEqual([]);
  expect(parse(found.spec).signals).toBeUndefined();
});
