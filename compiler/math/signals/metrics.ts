/** How near a signal comes to the wanted one. No gain or delay is fitted. */
import type { SignalKind } from "../algebra/monomial.ts";
import { powerOfTwoFrom } from "./fourier.ts";
import { peakOf } from "./samples.ts";

/** 10·log₁₀ Σ values², summed relative to the peak so that no square overflows or vanishes. */
export function energyInDecibels(values: Float64Array): number {
  const peak = peakOf(values, "real");
  if (peak === 0) return -Infinity;
  if (!Number.isFinite(peak)) return Infinity;
  return 20 * Math.log10(peak) + 10 * Math.log10(values.reduce((sum, value) => sum + (value / peak) ** 2, 0));
}

/** The sum of two energies, all in dB. */
export function addDecibels(a: number, b: number): number {
  const larger = Math.max(a, b);
  return Number.isFinite(larger) ? larger + 10 * Math.log10(1 + 10 ** ((Math.min(a, b) - larger) / 10)) : larger;
}

/**
 * Σ|wanted|² over Σ|wanted − actual|², in dB: Infinity without an error, −Infinity where `actual` is not finite.
 * With `signal`, a bias is left out of the power of what is wanted.
 */
export function snr(actual: Float64Array, wanted: Float64Array, signal?: SignalKind): number {
  return -new ErrorMeter(signal).add(actual, wanted).nmse;
}

/** The normalized mean square error, in dB. */
export function nmse(actual: Float64Array, wanted: Float64Array, signal?: SignalKind): number {
  return -snr(actual, wanted, signal);
}

export function errorOf(actual: Float64Array, wanted: Float64Array): Float64Array {
  return wanted.map((value, k) => actual[k]! - value);
}

/** What varies by less than this part of its power is a constant, and has nothing but its mean to be measured against. */
const CONSTANT = 1e-20;
/** The mean and the variance of a signal that comes in chunks. */
class Moments {
  count = 0;
  private mean = 0;
  private squares = 0;

  add(values: Float64Array): this {
    for (const value of values) {
      const step = value - this.mean;
      this.mean += step / ++this.count;
      this.squares += step * (value - this.mean);
    }
    return this;
  }

  /** The dB by which the signal's power falls without its mean, where that is most of it. Otherwise 0. */
  get bias(): number {
    const ratio = this.squares / (this.count * this.mean ** 2);
    return ratio < 1 && ratio > CONSTANT ? 10 * Math.log10(1 + 1 / ratio) : 0;
  }
}

/** A bias is not signal. The mean of a complex signal is a carrier, and counts. */
class Bias {
  private readonly whole = new Moments();
  /** From each of the last four powers of two on. The first leaves out between a sixteenth and an eighth of the signal. */
  private tails: Moments[] = [];

  add(values: Float64Array): this {
    for (let start = 0; start < values.length;) {
      const next = powerOfTwoFrom(this.whole.count + 1);
      const part = values.subarray(start, start + next - this.whole.count);
      for (const moments of [this.whole, ...this.tails]) moments.add(part);
      if (this.whole.count === next) this.tails = [...this.tails.slice(-3), new Moments()];
      start += part.length;
    }
    return this;
  }

  /** A constant through a filter varies only while it sets in, and is still a constant. */
  get decibels(): number {
    const settled = this.tails.length < 4 ? this.whole : this.tails[0]!;
    return settled.bias > 0 ? this.whole.bias : 0;
  }
}

/** What is added to an NMSE for the signal's bias. */
export function biasInDecibels(values: Float64Array, signal: SignalKind): number {
  return signal === "real" ? new Bias().add(values).decibels : 0;
}

/** The NMSE of a signal that comes in chunks. With `signal`, a bias is left out of the power of what is wanted. */
export class ErrorMeter {
  private energy = -Infinity;
  private error = -Infinity;
  private readonly mean: Bias | undefined;

  constructor(signal?: SignalKind) {
    this.mean = signal === "real" ? new Bias() : undefined;
  }

  add(actual: Float64Array, wanted: Float64Array): this {
    this.energy = addDecibels(this.energy, energyInDecibels(wanted));
    this.error = addDecibels(this.error, energyInDecibels(errorOf(actual, wanted)));
    this.mean?.add(wanted);
    return this;
  }

  get bias(): number {
    return this.mean?.decibels ?? 0;
  }

  get nmse(): number {
    return -(this.energy - this.bias - this.error);
  }
}

/** A ratio of powers in dB. It ends at −300, below all rounding, so that it stays a number in JSON. */
export const decibels = (ratio: number): number => 10 * Math.log10(Math.max(ratio, 1e-30));
