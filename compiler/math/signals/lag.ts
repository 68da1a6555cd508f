/** How late a response is against the wanted signal. Both hold I and Q in turn. */
import { peakWithin } from "../numbers/search.ts";
import { INTERPOLATION_REACH, advanced, bestMatch, coherenceOf, overlap, withoutMean } from "./delay.ts";

export interface Lag {
  readonly whole: number;
  readonly fraction: number;
  /** The part of the response's power that no gain on the wanted signal explains there. */
  readonly residue: number;
}

/** Interpolation spoils its reach at each end, and as much again is left to compare. */
export const MIN_OVERLAP = 4 * INTERPOLATION_REACH;
/** The samples on which the fraction is refined: enough to find it within a hundredth of the relative error. */
const PROBE = 8192;
/** A fraction that lowers the residue by less than this factor, 0.04 dB, is noise. */
const WORTHWHILE = 1.01;
/** What f64 leaves of 1 − coherence. */
const ROUNDING = 1e-14;

export function residueAt(wanted: Float64Array, response: Float64Array, whole: number, fraction: number): number {
  const [early, late] = overlap(wanted, response, whole);
  if (early.length < 2 * MIN_OVERLAP) return 1;
  // The probe lies around the highest sample, since a capture may be silent for the most part.
  const peak = early.reduce((best, value, k) => (Math.abs(value) > Math.abs(early[best]!) ? k : best), 0) & ~1;
  const from = Math.max(0, Math.min(peak - PROBE, early.length - 2 * PROBE));
  const probe = (signal: Float64Array): Float64Array => signal.subarray(from, from + 2 * PROBE);
  const middle = (signal: Float64Array): Float64Array =>
    withoutMean(signal.subarray(2 * INTERPOLATION_REACH, -2 * INTERPOLATION_REACH));
  return Math.max(ROUNDING, 1 - coherenceOf(middle(advanced(probe(early), -fraction)), middle(probe(late))));
}

/** The ends of the signals pull the peak of the correlation aside, so the fraction is refined away from them. */
export function lagOf(wanted: Float64Array, response: Float64Array): Lag {
  const { whole, fraction: rough } = bestMatch(wanted, response);
  const residue = (fraction: number): number => residueAt(wanted, response, whole, fraction);
  const refined = peakWithin((fraction) => -residue(fraction), rough - 0.3, rough + 0.3, 22);
  const fraction = residue(0) > WORTHWHILE * residue(refined) ? refined : 0;
  return { whole, fraction, residue: residue(fraction) };
}
