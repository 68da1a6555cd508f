/** A capture of a system with a response of its own: where that response begins, and which samples are fitted. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { ROWS_PER_UNKNOWN } from "../../math/numbers/least-squares.ts";
import { largest, range } from "../../math/numbers/lists.ts";
import { fourier, powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { rowsBetween } from "../../math/signals/receiver.ts";
import { peakOf } from "../../math/signals/samples.ts";
import { multiplySpectra, Wave } from "../../math/signals/wave.ts";
import { endsLikeTheRest, isInHeldOutBlock } from "./held-out.ts";

/** Two signals of one length, and the samples that count. */
export interface Samples {
  readonly x: Wave;
  readonly y: Wave;
  readonly fitted: Int32Array;
  readonly heldOut: Int32Array;
}

/** Both signals are scaled to a peak of 1. */
export interface Recording extends Samples {
  readonly peaks: { readonly x: number; readonly y: number };
  /** The lag of the response's peak in the files. Where it is negative, the output has been moved. */
  readonly lag: number;
  /** The lag at which the response first reaches a tenth of its peak. */
  readonly onset: number;
  /** The most taps that these samples can settle. */
  readonly mostTaps: number;
  readonly isSteady: boolean;
}

/** A sixth of a second at 48 kHz, and half of the longest inverse. */
export const MAX_FITTED_TAPS = 8192;
export const SAMPLES_PER_TAP = ROWS_PER_UNKNOWN;
/** A long filter starts so many samples before the onset, for a response that rings ahead of it. */
export const LEAD = 48;
const ONSET = { share: 0.1, reach: 1024 };
/** Frequencies with less than this part of the input's mean power count for less in the search for the delay. */
const WHITENING = 0.05;
/** A capture starts at rest if so many samples have less than this part of the mean power. */
const REST = { samples: 4, power: 1e-3 };
/** The samples on which structures are compared. */
const EXCERPT = { samples: 8000, rows: 5000 };

/** The magnitude of the impulse response at each lag, by deconvolution. A plain correlation would smear it. */
function roughResponse(x: Wave, y: Wave): (lag: number) => number {
  const size = powerOfTwoFrom(Wave.lengthOf(x) + Wave.lengthOf(y));
  const { forward, inverse } = fourier(size);
  const [input, output] = [x, y].map((wave) => forward(Wave.joined(Wave.centred(wave), 2)));
  const floor = WHITENING * Wave.energy(Wave.centred(x));
  const cross = multiplySpectra(output!, input!, -1);
  const taps = inverse(cross.map((value, k) => value / (input![k]! ** 2 + input![k ^ 1]! ** 2 + floor)));
  return (lag) => Math.hypot(taps[2 * ((lag + size) % size)]!, taps[2 * ((lag + size) % size) + 1]!);
}

function startsAtRest(wave: Wave): boolean {
  const power = Wave.energy(Wave.sliced(wave, 0, REST.samples)) / REST.samples;
  return power < (REST.power * Wave.energy(Wave.centred(wave))) / Wave.lengthOf(wave);
}

function splitRows(first: number, end: number, counts: (n: number) => boolean): Pick<Samples, "fitted" | "heldOut"> {
  const rows = rowsBetween(first, end).filter(counts);
  return { fitted: rows.filter((n) => !isInHeldOutBlock(n)), heldOut: rows.filter(isInHeldOutBlock) };
}

export function recordingOf(
  input: Float64Array,
  output: Float64Array,
  kind: SignalKind,
  usable?: Uint8Array,
): Recording {
  const peaks = { x: peakOf(input, kind), y: peakOf(output, kind) };
  const entering = Wave.scaled(Wave.of(input, kind), 1 / peaks.x);
  const leaving = Wave.scaled(Wave.of(output, kind), 1 / peaks.y);
  const response = roughResponse(entering, leaving);
  const [before, after] = [Wave.lengthOf(entering) >> 1, Wave.lengthOf(leaving) >> 1];
  const lag = largest(range(before + after, -before), response);
  const reach = Math.min(ONSET.reach, before >> 3);
  const first = range(reach + 1, lag - reach).find((at) => response(at) >= ONSET.share * response(lag)) ?? lag;
  const moved = lag < 0 ? LEAD - first : 0;
  const onset = Math.max(0, first + moved);
  const length = Math.min(Wave.lengthOf(entering) + Math.max(0, onset - LEAD), Wave.lengthOf(leaving) + moved);
  const [x, y] = [Wave.delayed(entering, 0, length), Wave.delayed(leaving, moved, length)];
  const mostTaps = Math.min(MAX_FITTED_TAPS, Math.floor((length - onset) / SAMPLES_PER_TAP));
  // The first outputs of a system that was already running answer to inputs that the capture lacks.
  const isAtRest = moved === 0 && startsAtRest(x) && startsAtRest(Wave.sliced(y, onset));
  const rows = splitRows(
    Math.max(moved, onset + (isAtRest ? 0 : mostTaps)),
    length - 1,
    (n) => usable?.[n - moved] !== 0,
  );
  return { x, y, ...rows, peaks, lag, onset, mostTaps, isSteady: endsLikeTheRest(x) };
}

/** At most `most` of each kind of row, evenly spread. */
export function thinned(samples: Samples, most: number): Samples {
  const thin = (rows: Int32Array): Int32Array =>
    rows.length <= most ? rows : rows.slice(0, most).map((_, k) => rows[Math.floor((k * rows.length) / most)]!);
  return { ...samples, fitted: thin(samples.fitted), heldOut: thin(samples.heldOut) };
}

/** Fewer samples that say much the same: the start of a steady capture, and rows from all over any other. */
export function excerptOf(recording: Recording): Samples {
  const { x, y, fitted, heldOut, isSteady } = recording;
  const end = isSteady ? fitted[0]! + EXCERPT.samples : Infinity;
  const within = (rows: Int32Array): Int32Array => rows.filter((n) => n < end - 1);
  const cut = { x: Wave.sliced(x, 0, end), y: Wave.sliced(y, 0, end) };
  return thinned({ ...cut, fitted: within(fitted), heldOut: within(heldOut) }, EXCERPT.rows);
}
