/** A generator plays its waveform in a loop, and a capture without a trigger starts anywhere in it. Signals hold I and Q in turn. */
import { bestMatch, coherenceOf, overlap, withoutMean } from "../../../math/signals/delay.ts";
import { asComplex } from "../../../math/signals/fourier.ts";
import { envelopeOf } from "../../../math/signals/samples.ts";
import { BLOCK } from "./track.ts";

/** Less than this part of the output beyond the input's ends is a plain delay, which costs few samples. */
const BEYOND = 1 / 8;
/** Signals whose first so many values match need no search over their whole length. */
const HEAD = 8192;
/** Signals match from this coherence on, as they do for the track. A loop `keeps` this part of it, where an eighth that is foreign leaves 0.77. */
const MATCH = { least: 0.5, keeps: 0.9 };

/** `length` values of the loop, from the value `start` on. */
export function looped(period: Float64Array, start: number, length: number): Float64Array {
  return new Float64Array(length).map((_, k) => period[(start + k) % period.length]!);
}

/** The sample of `x` at which `y` starts, if `y` runs on over the loop's seam. */
export function loopStartOf(x: Float64Array, y: Float64Array): number | undefined {
  const fewest = Math.max(2 * BLOCK, BEYOND * y.length);
  const head = bestMatch(x.subarray(0, HEAD), y.subarray(0, HEAD));
  if (head.coherence > MATCH.least && y.length - x.length + 2 * Math.abs(head.whole) < fewest) return undefined;
  // The envelope is the same on any carrier.
  for (const view of [
    (signal: Float64Array) => signal,
    (signal: Float64Array) => asComplex(envelopeOf(signal), "real"),
  ]) {
    const [a, b] = [withoutMean(view(x)), withoutMean(view(y))];
    const { whole } = bestMatch(a, b);
    const [early, late] = overlap(a, b, whole);
    const coherence = coherenceOf(early, late);
    if (coherence < MATCH.least) continue;
    const start = (a.length - ((2 * whole) % a.length)) % a.length;
    const isLoop =
      b.length - late.length >= fewest && coherenceOf(looped(a, start, b.length), b) > MATCH.keeps * coherence;
    return isLoop ? start / 2 : undefined;
  }
  return undefined;
}
