/** Signals as the emitted code takes them: flat lists of numbers, with I and Q interleaved for a complex spec. */
import { expect } from "vitest";

export const channelsOf = (spec) => (spec.signal === "complex" ? 2 : 1);

/** The largest error allowed, as a part of the expected signal's peak. */
export const TOLERANCE = { f64: 1e-11, f32: 1e-5 };
export const TYPES = Object.keys(TOLERANCE);
export const ARRAYS = { f64: Float64Array, f32: Float32Array, q15: Int16Array, q31: Int32Array, fpga: Int16Array };

/** To the `{re, im}` of the reference. */
export function toSamples(spec, numbers) {
  const channels = channelsOf(spec);
  return Array.from({ length: numbers.length / channels }, (_, n) => ({
    re: numbers[channels * n],
    im: channels === 2 ? numbers[2 * n + 1] : 0,
  }));
}

export const toNumbers = (spec, samples) => samples.flatMap(({ re, im }) => [re, im].slice(0, channelsOf(spec)));

/** A function that draws from (−1, 1), by Lehmer's generator. */
export function uniform(seed) {
  let state = 1 + (Math.abs(Math.imul(seed, 0x9e3779b1)) % 2147483646);
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

/** Noise of magnitude up to `peak` that f32 holds exactly. A short silence in it gives `abs` exact zeros. */
export function noise(spec, count, peak, seed = 1) {
  const draw = uniform(seed);
  const channels = channelsOf(spec);
  const silent = (k) => Math.floor(k / channels / 4) === 5;
  return Array.from({ length: count * channels }, (_, k) =>
    silent(k) ? 0 : Math.fround((peak * draw()) / Math.sqrt(channels)),
  );
}

export const peakOf = (numbers) => numbers.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

/** Fails at the first number that is off by more than `tolerance` times the expected peak, or is NaN. */
export function expectClose(actual, expected, tolerance, context = "") {
  expect(actual.length, context).toBe(expected.length);
  const allowed = tolerance * peakOf(expected);
  expect(allowed, `the expected signal is not finite ${context}`).toBeLessThan(Infinity);
  const at = expected.findIndex((value, k) => !(Math.abs(actual[k] - value) <= allowed));
  if (at >= 0) expect.fail(`number ${at} is ${actual[at]}, not within ${allowed} of ${expected[at]} ${context}`);
}

/** The power of `wanted` over that of the error, in dB. NMSE is its negative. */
export function snr(actual, wanted) {
  const energy = (numbers) => numbers.reduce((sum, value) => sum + value ** 2, 0);
  return 10 * Math.log10(energy(wanted) / energy(wanted.map((value, k) => value - actual[k])));
}
