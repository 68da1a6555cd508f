/** How near a signal comes to the wanted one. No gain or delay is fitted. */
import { peakOf } from "./samples.ts";

/** 10·log₁₀ Σ values², summed relative to the peak so that no square overflows or vanishes. */
function energyInDecibels(values: Float64Array): number {
  const peak = peakOf(values, "real");
  if (peak === 0) return -Infinity;
  if (!Number.isFinite(peak)) return Infinity;
  return 20 * Math.log10(peak) + 10 * Math.log10(values.reduce((sum, value) => sum + (value / peak) ** 2, 0));
}

/** Σ|wanted|² over Σ|wanted − actual|², in dB: Infinity without an error, −Infinity where `actual` is not finite. */
export function snr(actual: Float64Array, wanted: Float64Array): number {
  return energyInDecibels(wanted) - energyInDecibels(wanted.map((value, k) => value - actual[k]!));
}

/** The normalized mean square error, in dB. */
export function nmse(actual: Float64Array, wanted: Float64Array): number {
  return -snr(actual, wanted);
}
