/** Least-squares fits of one sine to a real signal, as in IEEE 1241. Frequencies are parts of the sample rate. */
import { solvePositive } from "../numbers/cholesky.ts";
import { sumOf } from "../numbers/lists.ts";
import { peakWithin } from "../numbers/search.ts";
import { asComplex, fourier, powerOfTwoFrom } from "./fourier.ts";

/** mean + amplitude·cos(2π·frequency·n + phase). */
export interface Sine {
  readonly frequency: number;
  readonly amplitude: number;
  readonly phase: number;
  readonly mean: number;
}

/** Where a frequency appears after sampling: from 0 to 0.5. */
export function folded(frequency: number): number {
  return Math.abs(frequency - Math.round(frequency));
}

/** Keeps a sine at half the sample rate, which has one weight and not two, from a singular matrix. */
const RIDGE = 1e-11;

/** The fit of three parameters, at a known frequency. A sample that is NaN is left out. */
export function sineAt(signal: Float64Array, frequency: number): Sine {
  const [stepCos, stepSin] = [Math.cos(2 * Math.PI * frequency), Math.sin(2 * Math.PI * frequency)];
  const [matrix, right] = [new Float64Array(9), new Float64Array(3)];
  for (let n = 0, cos = 1, sin = 0; n < signal.length; n++) {
    const value = signal[n]!;
    if (!Number.isNaN(value)) {
      matrix[0]!++;
      matrix[3]! += cos;
      matrix[4]! += cos * cos;
      matrix[6]! += sin;
      matrix[7]! += sin * cos;
      matrix[8]! += sin * sin;
      right[0]! += value;
      right[1]! += value * cos;
      right[2]! += value * sin;
    }
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
  for (const diagonal of [4, 8]) matrix[diagonal]! += RIDGE * matrix[0]!;
  const [mean = 0, even = 0, odd = 0] = solvePositive(matrix, right);
  return { frequency, amplitude: Math.hypot(even, odd), phase: Math.atan2(-odd, even), mean };
}

/** The signal less the sine, or with it added again for a `sign` of 1. */
export function without(signal: Float64Array, { frequency, amplitude, phase, mean }: Sine, sign = -1): Float64Array {
  const result = new Float64Array(signal.length);
  const [stepCos, stepSin] = [Math.cos(2 * Math.PI * frequency), Math.sin(2 * Math.PI * frequency)];
  for (let n = 0, cos = Math.cos(phase), sin = Math.sin(phase); n < signal.length; n++) {
    result[n] = signal[n]! + sign * (mean + amplitude * cos);
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
  return result;
}

/** A sample that is NaN is left out. */
export function meanSquareOf(signal: Float64Array): number {
  let [sum, count] = [0, 0];
  for (let n = 0; n < signal.length; n++) {
    if (Number.isNaN(signal[n])) continue;
    sum += signal[n]! ** 2;
    count++;
  }
  return sum / Math.max(1, count);
}

/** The frequency of the highest bin, within half of 1/length. */
function strongestFrequency(signal: Float64Array): number {
  const size = powerOfTwoFrom(2 * signal.length);
  const mean = sumOf(signal.map((value) => value || 0)) / signal.length;
  const bins = fourier(size).forward(
    asComplex(
      signal.map((value) => value - mean || 0),
      "real",
    ),
  );
  let [best, highest] = [1, 0];
  for (let k = 1; k <= size / 2; k++) {
    const power = bins[2 * k]! ** 2 + bins[2 * k + 1]! ** 2;
    if (power > highest) [best, highest] = [k, power];
  }
  return best / size;
}

/** The fit of four parameters to the strongest sine. Each of `steps` narrows its frequency by the golden ratio. */
export function fitSine(signal: Float64Array, steps = 44): Sine {
  const [rough, reach] = [strongestFrequency(signal), 0.5 / signal.length];
  const closeness = (frequency: number): number => -meanSquareOf(without(signal, sineAt(signal, frequency)));
  // Next to 0 and 0.5, a huge sine with a slow beat would explain any drift.
  const [low, high] = [Math.max(reach, rough - reach), Math.min(0.5 - reach / 2, rough + reach)];
  return sineAt(signal, peakWithin(closeness, low, high, steps));
}
