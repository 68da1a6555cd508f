/** Lines the two signals of a capture up. */
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { RESOLUTION } from "../../../math/numbers/gram-schmidt.ts";
import { largest, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { advanced, INTERPOLATION_REACH, overlap } from "../../../math/signals/delay.ts";
import type { Match } from "../../../math/signals/delay.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { firstCandidates } from "./candidates.ts";
import type { Capture, Span } from "../../evidence/capture.ts";
import { envelopeOf } from "../../../math/signals/samples.ts";
import { selectTerms } from "./select.ts";

export interface Alignment {
  readonly capture: Capture;
  /** What the signals were divided by. */
  readonly peaks: { readonly x: number; readonly y: number };
  readonly whole: number;
  readonly fraction: number;
  /** Whether the fraction was taken out of the output. Otherwise the model's taps hold it. */
  readonly resampled: boolean;
}

/** The small fits that judge a fraction. They have 80 rows for each term, so that chance hardly moves their errors. */
const PROBE = { samples: 3000, rows: 1000, terms: 12, reach: 4 };
/** The output is resampled where that lowers a small fit's error by this factor, 2 dB. */
const WORTH_RESAMPLING = 1.6;
/** The first fractions lie this far apart, and reach 0.4 of a sample to either side of the correlation's peak. */
const GRID_STEP = 1 / 15;
/** A delay that is off by d leaves an error of (ωd)²: this is −74 dB at an eighth of the sample rate. */
const FINEST_STEP = 2.5e-4;

type Probe = (fraction: number) => number;

/** The middle of the capture, unless another stretch has more usable samples. */
function probeStart({ x, usable }: Capture, length: number): number {
  const starts = [4, 3, 5, 2, 6, 1, 7, 0, 8].map((eighths) => Math.floor(((x.length / 2 - length) * eighths) / 8));
  return usable ? largest(starts, (start) => sumOf(usable.subarray(start, start + length))) : starts[0]!;
}

/**
 * A system's own memory shifts the peak of the correlation. The delay of the measurement is the one at which the fewest
 * terms explain the output, so this is the mean logarithm of the error as a small fit grows, its last step counted most.
 */
function probeOf(capture: Capture): Probe {
  const length = Math.min(capture.x.length / 2, PROBE.samples);
  const from = probeStart(capture, length);
  const cut = (signal: Float64Array, width: number): Float64Array =>
    signal.subarray(width * from, width * (from + length));
  const piece = { ...capture, x: cut(capture.x, 2), envelope: cut(capture.envelope, 1) };
  const family = { signal: capture.signal, span: { earliest: -2, latest: 8 }, maxOrder: 5 };
  const search = {
    range: { first: INTERPOLATION_REACH, end: length - INTERPOLATION_REACH },
    period: 1,
    rows: PROBE.rows,
    terms: PROBE.terms,
    caution: 0,
    candidates: firstCandidates(family, PROBE.reach),
  };
  const steps = range(PROBE.terms, 1);
  return (fraction) => {
    const { errors } = selectTerms({ ...piece, y: advanced(cut(capture.y, 2), fraction) }, search);
    const errorAfter = (step: number): number => Math.max(errors[step - 1] ?? errors.at(-1) ?? 1, RESOLUTION ** 2);
    return sumOf(steps.map((step) => step * Math.log(errorAfter(step)))) / sumOf(steps);
  };
}

/** The minimum is a narrow notch between lesser ones, so the search steps from the best point, and only downhill. */
function sparsest(probe: Probe, rough: number): { fraction: number; cost: number } {
  const at = (fraction: number) => ({ fraction, cost: probe(fraction) });
  const grid = Array.from({ length: 13 }, (_, k) => at(rough + (k - 6) * GRID_STEP));
  let best = smallest(grid, ({ cost }) => cost);
  for (let step = GRID_STEP / 2; step > FINEST_STEP; step /= 2) {
    best = smallest([best, at(best.fraction - step), at(best.fraction + step)], ({ cost }) => cost);
  }
  return best;
}

function refine(probe: Probe, rough: number): { fraction: number; resampled: boolean } {
  const { fraction, cost } = sparsest(probe, rough);
  const nearestWhole = Math.round(fraction);
  const gain = probe(nearestWhole) - cost;
  const resampled = gain > Math.log(WORTH_RESAMPLING);
  // Where taps hold the fraction as well as resampling would, the probe is flat, and its minimum may lie anywhere.
  return { fraction: resampled || Math.abs(fraction) < Math.abs(rough) ? fraction : rough, resampled };
}

export function align(
  input: Float64Array,
  output: Float64Array,
  match: Match,
  signal: SignalKind,
  span: Span,
  usable?: Uint8Array,
): Alignment {
  const peaks = { x: peakOf(input, "complex"), y: peakOf(output, "complex") };
  const scaled = [input.map((value) => value / peaks.x), output.map((value) => value / peaks.y)] as const;
  const captureAt = (whole: number, fraction: number): Capture => {
    const [x, y] = overlap(scaled[0], advanced(scaled[1], fraction), whole);
    const start = Math.max(0, whole);
    return { signal, x, y, envelope: envelopeOf(x), span, start, usable: usable?.subarray(start) };
  };
  const found = refine(probeOf(captureAt(match.whole, 0)), match.fraction);
  const whole = match.whole + (found.resampled ? Math.round(found.fraction) : 0);
  const fraction = match.whole + found.fraction - whole;
  return {
    capture: captureAt(whole, found.resampled ? fraction : 0),
    peaks,
    whole,
    fraction,
    resampled: found.resampled,
  };
}
