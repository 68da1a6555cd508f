/** The delay between two complex signals, and delays by a part of a sample. */
import { peakWithin } from "../numbers/search.ts";
import { fourier, powerOfTwoFrom, timesConjugate } from "./fourier.ts";
import { envelopeOf, inner } from "./samples.ts";

export interface Match {
  /** The second signal is late by `whole` + `fraction` samples. */
  readonly whole: number;
  readonly fraction: number;
  /** The part of the second signal's power that a gain on the first explains there: from 0 to 1. */
  readonly coherence: number;
}

/** Samples that interpolation reads on either side. */
export const INTERPOLATION_REACH = 32;

/** A sinc under a Blackman-Harris window: within −90 dB up to 0.43 of the sample rate. */
export function interpolator(fraction: number): number[] {
  return Array.from({ length: 2 * INTERPOLATION_REACH + 1 }, (_, k) => {
    const t = k - INTERPOLATION_REACH - fraction;
    const angle = (Math.PI * t) / (INTERPOLATION_REACH + 1);
    const window = 0.35875 + 0.48829 * Math.cos(angle) + 0.14128 * Math.cos(2 * angle) + 0.01168 * Math.cos(3 * angle);
    return t === 0 ? 1 : (window * Math.sin(Math.PI * t)) / (Math.PI * t);
  });
}

/** signal[n + fraction] */
export function advanced(signal: Float64Array, fraction: number, channels = 2): Float64Array {
  if (fraction === 0) return signal;
  const taps = interpolator(fraction);
  return signal.map((_, at) => {
    let sum = 0;
    for (let k = 0, from = at - channels * INTERPOLATION_REACH; k < taps.length; k++, from += channels) {
      if (from >= 0 && from < signal.length) sum += taps[k]! * signal[from]!;
    }
    return sum;
  });
}

export function withoutMean(signal: Float64Array): Float64Array {
  const sums = [0, 0];
  signal.forEach((value, k) => (sums[k % 2]! += value));
  return signal.map((value, k) => value - (2 * sums[k % 2]!) / signal.length);
}

export function energyOf(signal: Float64Array): number {
  return signal.reduce((sum, value) => sum + value * value, 0);
}

/** The part of y's power that a gain on x explains. */
export function coherenceOf(x: Float64Array, y: Float64Array): number {
  return Math.hypot(...inner(x, y)) ** 2 / (energyOf(x) * energyOf(y)) || 0;
}

/** The parts of two signals that meet when the second is late by `lag`. */
export function overlap(early: Float64Array, late: Float64Array, lag: number): [Float64Array, Float64Array] {
  const [a, b] = [early.subarray(2 * Math.max(0, -lag)), late.subarray(2 * Math.max(0, lag))];
  const length = Math.min(a.length, b.length);
  return [a.subarray(0, length), b.subarray(0, length)];
}

/** The peak of the cross-correlation over all lags. Among the repeats of a periodic signal, the longest overlap wins. */
export function bestMatch(first: Float64Array, second: Float64Array): Match {
  const [x, y] = [withoutMean(first), withoutMean(second)];
  const size = powerOfTwoFrom((x.length + y.length) / 2);
  const { forward, inverse } = fourier(size);
  const correlation = inverse(timesConjugate(forward(y), forward(x)));
  const at = (lag: number, part: number): number => correlation[2 * ((lag + size) % size) + part]!;
  let [whole, highest] = [0, 0];
  for (let lag = 1 - x.length / 2; lag < y.length / 2; lag++) {
    const power = at(lag, 0) ** 2 + at(lag, 1) ** 2;
    if (power > highest) [whole, highest] = [lag, power];
  }
  const between = (fraction: number): number => {
    const taps = interpolator(fraction);
    const parts = [0, 1].map((part) =>
      taps.reduce((sum, tap, k) => sum + tap * at((whole + k - INTERPOLATION_REACH) % size, part), 0),
    );
    return parts[0]! ** 2 + parts[1]! ** 2;
  };
  const fraction = peakWithin(between, -0.6, 0.6, 24);
  const [a, b] = overlap(x, y, whole).map(energyOf);
  return { whole, fraction, coherence: Math.min(1, between(fraction) / (a! * b!) || 0) };
}

/** The frequency, in turns per sample, at which y turns against x. */
export function carrierOf(x: Float64Array, y: Float64Array): number {
  const beat = timesConjugate(y, x);
  const size = powerOfTwoFrom(beat.length);
  const spectrum = envelopeOf(fourier(size).forward(beat));
  const bin = spectrum.indexOf(spectrum.reduce((a, b) => Math.max(a, b)));
  const height = (turns: number): number => {
    const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
    let [re, im] = [0, 0];
    // Horner's rule for Σ beat[n]·e^(−2πj·turns·n), but for a phase.
    for (let k = 0; k < beat.length; k += 2) {
      const next = re * cos - im * sin + beat[k]!;
      im = re * sin + im * cos + beat[k + 1]!;
      re = next;
    }
    return Math.hypot(re, im);
  };
  const turns = peakWithin(height, (bin - 1) / size, (bin + 1) / size, 20);
  return turns - Math.round(turns);
}
