/** Makes the input resemble the output of a system that rings, so that the two can be tracked. Both hold I and Q in turn. */
import { bestMatch, overlap, withoutMean } from "./delay.ts";
import { fourier, powerOfTwoFrom, timesConjugate } from "./fourier.ts";

/** The response is estimated over so many samples, few enough for two clocks to stay together, in segments of this length. */
const EXCERPT = 2 ** 13;
const SEGMENT = 2 ** 10;
/** Frequencies with less than this part of the input's mean power are left out, where the division would lift only noise. */
const FLOOR = 1e-3;

/** The input through the system's linear response, as Welch's method estimates it, without the bulk of its delay. */
export function throughResponse(x: Float64Array, y: Float64Array): Float64Array | undefined {
  const start = x.findIndex((value) => Math.abs(value) > 0.5) & ~1;
  const excerpt = withoutMean(x.subarray(start, start + 2 * EXCERPT));
  const [entering, leaving] = overlap(excerpt, withoutMean(y), bestMatch(excerpt, y).whole);
  if (entering.length < 6 * SEGMENT) return undefined;
  const { forward, inverse } = fourier(SEGMENT);
  const [cross, power] = [new Float64Array(2 * SEGMENT), new Float64Array(2 * SEGMENT)];
  for (let first = 0; first + 2 * SEGMENT <= entering.length; first += SEGMENT / 2) {
    const [input, output] = [entering, leaving].map((signal) =>
      forward(cross.map((_, k) => signal[first + k]! * Math.sin((Math.PI * (k >> 1)) / SEGMENT) ** 2)),
    );
    timesConjugate(output!, input!).forEach((value, k) => (cross[k]! += value));
    timesConjugate(input!, input!).forEach((value, k) => (power[k]! += value));
  }
  const floor = (FLOOR * power.reduce((a, b) => a + b)) / SEGMENT;
  const taps = inverse(cross.map((value, k) => value / (power[k & ~1]! + floor)));

  // The second half of the taps leads the main one.
  const size = powerOfTwoFrom(x.length / 2 + SEGMENT);
  const spread = new Float64Array(2 * size);
  spread.set(taps.subarray(0, SEGMENT));
  spread.set(taps.subarray(SEGMENT), 2 * size - SEGMENT);
  const whole = fourier(size);
  const conjugate = whole.forward(spread).map((value, k) => (k % 2 ? -value : value));
  return whole.inverse(timesConjugate(whole.forward(x), conjugate)).slice(0, x.length);
}
