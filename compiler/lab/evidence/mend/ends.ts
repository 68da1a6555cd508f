/**
 * Bad samples at the ends of a capture. The sketch may condemn a sample only where it has shown itself right: on input of
 * that kind and level, and by an error far beyond those that it makes in between. Signals hold I and Q in turn.
 */
import { energyOf, INTERPOLATION_REACH, withoutMean } from "../../../math/signals/delay.ts";
import { errorOf } from "../../../math/signals/metrics.ts";
import { envelopeOf, peakOf } from "../../../math/signals/samples.ts";
import { IDEAL, rowsBetween, undone } from "../../../math/signals/receiver.ts";
import type { Settled } from "./settle.ts";
import { SKETCH_REACH } from "./sketch.ts";
import type { Input } from "./sketch.ts";
import type { Stretch } from "./unusable.ts";

/** Samples this near to a step or an end are in doubt: the interpolator and the sketch's look-ahead read across it. */
export const DOUBT = INTERPOLATION_REACH + 8;
/**
 * A bad sample errs by so many standard deviations, which noise does once in 10⁷, and by a `gross` part of the output's
 * amplitude, 2 dB, which is more than a gain moves as the system warms. A receiver that settles then takes three time
 * constants more, a `tail` of at most so many times that stretch, until its error is `slight`.
 */
const BAD = { deviations: 5.5, gross: 0.25, tail: 3, slight: 0.01 };
/** A bad stretch has a count of `least`, more than a click fills. Some of its samples pass by chance, and take `good` from that. */
const COUNT = { good: 0.25, least: 8 };

interface Ends {
  /** What the sketch expects of the samples of `y` in a stretch. */
  expected(stretch: Stretch): Float64Array;
  /** How many samples to drop at the start, and at the end. */
  badEnds(): [number, number];
}

export function endsOf(input: Input, y: Float64Array, { rows, lag, sketch }: Settled): Ends {
  const valuesAt = (at: Int32Array): Float64Array =>
    undone(
      y,
      IDEAL,
      at.map((n) => n + lag),
    );
  const values = valuesAt(rows);
  const predict = sketch.predictorFor(values);
  const [length, inputEnd] = [y.length / 2, input.x.length / 2 + lag];

  function expected([first, end]: Stretch): Float64Array {
    const [from, to] = [Math.max(first, lag + SKETCH_REACH), Math.min(end, inputEnd - SKETCH_REACH)];
    const samples = new Float64Array(2 * (end - first));
    if (from < to) samples.set(predict(rowsBetween(from - lag, to - lag)), 2 * (from - first));
    return samples;
  }

  function badEnds(): [number, number] {
    // The rows lie where the output matches best, which flatters the sketch. These lie evenly between them.
    const even = rows.map((_, k) => rows[0]! + ((rows.at(-1)! - rows[0]!) * k) / rows.length);
    const covered = even.filter((n, k) => k % 4 === 0 && sketch.covers(n));
    const rms = (signal: Float64Array): number => Math.sqrt((2 * energyOf(signal)) / signal.length) || 0;
    const usual = rms(errorOf(predict(covered), valuesAt(covered)));
    const level = rms(withoutMean(values));
    const sizes = envelopeOf(y);
    const drive = rows.reduce((peak, n) => Math.max(peak, input.envelope[n]!), 0);
    const explained = (peakOf(values, "complex") * peakOf(input.envelope, "real")) / drive;
    const isKnown = (n: number): boolean => n >= Math.max(0, lag) + DOUBT && n < Math.min(length, inputEnd) - DOUBT;
    const [first, last] = [rows[0]!, rows.at(-1)!].map((n) => Math.max(0, Math.min(length, n + lag)));

    const countOf = (stretch: Stretch, isStart: boolean): number => {
      const errors = envelopeOf(errorOf(expected(stretch), y.subarray(2 * stretch[0], 2 * stretch[1])));
      const inward = isStart ? rowsBetween(...stretch) : rowsBetween(...stretch).toReversed();
      const isBad = (n: number, share: number): boolean =>
        errors[n - stretch[0]]! > Math.max(BAD.deviations * usual, share * Math.max(level, sizes[n]!)) &&
        sketch.covers(n - lag);
      const lengthOf = (samples: Int32Array, share: number): number => {
        let [count, most, bad] = [0, COUNT.least, 0];
        for (const [k, n] of samples.entries()) {
          if (isKnown(n)) count += isBad(n, share) ? 1 : -COUNT.good;
          if (count > most) [most, bad] = [count, k + 1];
        }
        return bad;
      };
      // A value twice as high as any that passes, or that the input's peak explains, is wild. It goes even if it stands alone.
      const highest = inward.reduce(
        (peak, n) => (sizes[n]! > peak && isKnown(n) && !isBad(n, BAD.gross) ? sizes[n]! : peak),
        explained,
      );
      const gross = Math.max(lengthOf(inward, BAD.gross), inward.findLastIndex((n) => sizes[n]! > 2 * highest) + 1);
      return Math.max(gross, lengthOf(inward.subarray(0, (1 + BAD.tail) * gross), BAD.slight));
    };
    return [countOf([0, first!], true), countOf([last!, length], false)];
  }

  return { expected, badEnds };
}
