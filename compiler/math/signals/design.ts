/** Filters as engineers know them. Frequencies are in parts of the sample rate, and times in samples. */
import { solvePositive } from "../numbers/cholesky.ts";
import { Complex } from "../numbers/complex.ts";
import { range, sumOf } from "../numbers/lists.ts";
import type { Filter } from "./filter.ts";

export type Pass = "low" | "band" | "high";

export function realFilter(b: readonly number[], a: readonly number[] = [1]): Filter {
  return { b: b.map((tap) => Complex.of(tap)), a: a.map((tap) => Complex.of(tap)) };
}

/** 1, s/ω or s²/ω² over s²/ω² + s/(ωQ) + 1, by the bilinear transform prewarped at the resonance. */
export function resonance(frequency: number, q: number, pass: Pass): Filter {
  const k = Math.tan(Math.PI * frequency);
  const lead = 1 + k / q + k * k;
  const b = { low: [k * k, 2 * k * k, k * k], band: [k, 0, -k], high: [1, -2, 1] }[pass];
  return realFilter(
    b.map((tap) => tap / lead),
    [1, (2 * (k * k - 1)) / lead, (1 - k / q + k * k) / lead],
  );
}

export function onePole(timeConstant: number, pass: Pass): Filter {
  const pole = Math.exp(-1 / timeConstant);
  return realFilter(pass === "low" ? [1 - pole] : [pole, -pole], [1, -pole]);
}

/** (1 − z⁻¹)^order */
export function backwardDifferences(order: number): number[] {
  return range(order).reduce((taps) => [...taps, 0].map((tap, k) => tap - (taps[k - 1] ?? 0)), [1]);
}

/** Intervals of Simpson's rule for each tap: 32 or more for a period of the fastest integrand in one Nyquist zone. */
const INTERVALS_PER_TAP = 16;
/** Some 50 times the rounding of the normal equations. It keeps the gain outside a narrow band moderate. */
const RIDGE = 1e-14;

/**
 * The taps, from the lag −(length − 1)/2 on, that come nearest to (jω)^derivative·e^(−jω·delay) over the band, by least
 * squares. A whole delay is exact.
 */
export function centredTaps(length: number, [low, high]: readonly number[], derivative: number, delay = 0): number[] {
  const intervals = INTERVALS_PER_TAP * length;
  const points = range(intervals + 1).map((k) => ({
    omega: 2 * Math.PI * (low! + ((high! - low!) * k) / intervals),
    weight: (k % intervals === 0 ? 1 : 2 + 2 * (k % 2)) / (3 * intervals),
  }));
  const mean = (power: number, lag: number): number =>
    sumOf(points.map(({ omega, weight }) => weight * omega ** power * Math.cos(omega * lag + (power * Math.PI) / 2)));
  const lags = range(length, -(length - 1) / 2);
  const row = range(length).map((lag) => mean(0, lag) + (lag === 0 ? RIDGE : 0));
  const matrix = Float64Array.from(lags.flatMap((i) => lags.map((k) => row[Math.abs(i - k)]!)));
  // A delay is found as a change to the nearest whole one.
  const whole = derivative === 0 ? Math.round(delay) : undefined;
  const right = lags.map((lag) => mean(derivative, lag - delay) - (whole === undefined ? 0 : mean(0, lag - whole)));
  const taps = Array.from(solvePositive(matrix, Float64Array.from(right)), (tap, k) => tap + Number(lags[k] === whole));
  // Without a delay the taps are even or odd, but for rounding.
  return delay === 0 ? taps.map((tap, k) => (tap + (-1) ** derivative * taps.at(-1 - k)!) / 2) : taps;
}
