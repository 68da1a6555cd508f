/** A capture and its reference, sample against sample. Signals hold I and Q in turn. */
import { concatenated } from "../evidence/join.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { INTERPOLATION_REACH, advanced, bestMatch, energyOf, overlap, withoutMean } from "../../math/signals/delay.ts";
import { lineThrough } from "../../math/signals/estimate.ts";
import { MIN_OVERLAP, lagOf } from "../../math/signals/lag.ts";
import { errorOf } from "../../math/signals/metrics.ts";
import { amplified, inner } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";

export interface LinedUp {
  /** The samples by which the capture is late. */
  readonly delay: number;
  readonly gain: Complex;
  /** Stretches of the delayed reference times the gain, and of the capture. Real signals are without their means. */
  readonly wanted: readonly Float64Array[];
  readonly got: readonly Float64Array[];
}

/** A few samples may hold a peak of distortion, with this many times the mean error. */
const PEAK_ERROR = 10;
/** Beyond this relative error, samples are not those of the reference. */
const UNRELATED = 0.25;

function gainBetween(x: Float64Array, y: Float64Array): Complex {
  return Complex.scale(Complex.of(...inner(x, y)), 1 / energyOf(x));
}

/** The runs of samples that count, where they are long enough for a spectrum. */
export function stretchesOf(signal: Float64Array, counts: (n: number) => boolean): Float64Array[] {
  const stretches: Float64Array[] = [];
  for (let [first, n] = [0, 0]; 2 * n <= signal.length; n++) {
    if (2 * n < signal.length && counts(n)) continue;
    if (n - first >= MIN_OVERLAP / 2) stretches.push(signal.subarray(2 * first, 2 * n));
    first = n + 1;
  }
  return stretches;
}

/** Where the capture goes on beyond the reference with that waveform again: the loop as it was played, and its delay. */
export function unrolled(
  reference: Float64Array,
  capture: Float64Array,
): { played: Float64Array; delay: number } | undefined {
  const { whole } = bestMatch(reference, capture);
  const { length } = reference;
  const played = capture.map((_, k) => reference[(((k - 2 * whole) % length) + length) % length]!);
  const [x, y] = overlap(reference, capture, whole);
  if (y.length === capture.length) return undefined;
  const { gain } = lineThrough(x, y);
  const errorIn = (a: Float64Array, b: Float64Array): number => energyOf(errorOf(b, amplified(a, gain, "complex")));
  const inside = errorIn(x, y);
  const outside = (errorIn(played, capture) - inside) / (capture.length - y.length);
  const allowed = Math.min(UNRELATED * energyOf(y), PEAK_ERROR * inside + 1e-12 * energyOf(y)) / y.length;
  return outside <= allowed ? { played, delay: whole } : undefined;
}

/** One delay and one gain by least squares. `counts` says which samples of the capture may be used. */
export function lineUp(
  reference: Float64Array,
  capture: Float64Array,
  kind: SignalKind,
  counts: (n: number) => boolean,
): LinedUp {
  const { whole, fraction } = lagOf(reference, capture);
  const [x, y] = overlap(advanced(reference, -fraction), capture, whole);
  const margin = fraction === 0 ? 0 : INTERPOLATION_REACH;
  const isUsed = (n: number): boolean => n >= margin && n < y.length / 2 - margin && counts(n + Math.max(0, whole));
  const [sent, got] = [x, y].map((signal) =>
    stretchesOf(signal, isUsed).map((part) => (kind === "real" ? withoutMean(part) : part)),
  ) as [Float64Array[], Float64Array[]];
  if (got.length === 0) throw new InputError(`it has fewer than ${MIN_OVERLAP} samples in common with the reference`);
  const gain = gainBetween(concatenated(sent), concatenated(got));
  return { delay: whole + fraction, gain, wanted: sent.map((part) => amplified(part, gain, "complex")), got };
}

export function errorsOf({ wanted, got }: LinedUp): Float64Array[] {
  return got.map((part, k) => errorOf(part, wanted[k]!));
}
