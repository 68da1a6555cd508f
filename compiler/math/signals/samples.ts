/** A signal is a Float64Array. A complex one holds I and Q in turn. */
import type { SignalKind } from "../algebra/monomial.ts";
import type { Complex } from "../numbers/complex.ts";

/** The numbers in one sample. */
export function channelsOf(kind: SignalKind): number {
  return kind === "complex" ? 2 : 1;
}

/** The largest magnitude of a sample. */
export function peakOf(signal: Float64Array, kind: SignalKind): number {
  let peak = 0;
  for (let k = 0; k < signal.length; k += channelsOf(kind)) {
    // Math.hypot is slow, and most samples lie well below the peak.
    if (kind === "complex" && Math.abs(signal[k]!) + Math.abs(signal[k + 1]!) <= peak) continue;
    peak = Math.max(peak, kind === "complex" ? Math.hypot(signal[k]!, signal[k + 1]!) : Math.abs(signal[k]!));
  }
  return peak;
}

/** The time n of the first sample that is NaN or infinite. */
export function firstNonFinite(signal: Float64Array, kind: SignalKind): number | undefined {
  const index = signal.findIndex((value) => !Number.isFinite(value));
  return index < 0 ? undefined : Math.floor(index / channelsOf(kind));
}

export function magnitudeAt(signal: Float64Array, kind: SignalKind, n: number): number {
  return kind === "complex" ? Math.hypot(signal[2 * n]!, signal[2 * n + 1]!) : Math.abs(signal[n]!);
}

export function amplified(samples: Float64Array, { re, im }: Complex, signal: SignalKind): Float64Array {
  if (signal === "real") return samples.map((value) => re * value);
  return samples.map((value, k) => re * value + (k % 2 ? im : -im) * samples[k ^ 1]!);
}

/** Σ conj(a)·b */
export function inner(a: Float64Array, b: Float64Array): [re: number, im: number] {
  let [re, im] = [0, 0];
  for (let k = 0; k < a.length; k += 2) {
    re += a[k]! * b[k]! + a[k + 1]! * b[k + 1]!;
    im += a[k]! * b[k + 1]! - a[k + 1]! * b[k]!;
  }
  return [re, im];
}

export function envelopeOf(signal: Float64Array): Float64Array {
  const envelope = new Float64Array(signal.length >> 1);
  for (let n = 0; n < envelope.length; n++) envelope[n] = magnitudeAt(signal, "complex", n);
  return envelope;
}
