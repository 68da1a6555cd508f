/**
 * The filter that stands for a channel's skew and bandwidth. Its response at w radians per sample is the series
 * 1 + j·skew·w + second·w² + j·third·w³, and each power of w is an FIR filter that holds within a band.
 */
import { innerProducts, solveDamped } from "../../../math/numbers/marquardt.ts";
import { maxOf, minOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { dot } from "../../../math/signals/wave.ts";
import { ROUNDING } from "../../evidence/channels.ts";
import type { ChannelErrors, Converter } from "./converter.ts";
import { unfolded } from "../../evidence/tones.ts";
import type { Recording } from "../../evidence/tones.ts";

/** In parts of the sample rate. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

export interface Sampler {
  /** As the frequencies appear after sampling. */
  readonly band: Band;
  /** The samples that the filter takes on each side. */
  readonly reach: number;
  /** `powers[p - 1][k]` is the tap of x[n+k] for wᵖ. That of x[n-k] is the same for an even p, and its negative for an odd. */
  readonly powers: readonly (readonly number[])[];
  /** The largest error within the band, in dB of the mismatch that the filter stands for. */
  readonly error: number;
}

/** This reach follows a skew to −60 dB within the widest band, and the grid has eight points for each of its ripples. */
const MAX_REACH = 48;
const GRID = 8 * MAX_REACH;
/** The filter's error is at most the first of these parts of the mismatch, and less for a quiet converter. */
const TOLERANCE = { most: 10 ** (-45 / 20), least: 1e-5 };
/** The band grows to hold the tones, as far as a filter of this reach can follow. */
const USUAL = { low: 0.1, high: 0.4 };
const WIDEST = { low: 0.025, high: 0.475 };

function bandOf(recordings: readonly Recording[], zone: number): Band {
  const tones = recordings.map(({ sine }) => sine.frequency);
  const low = Math.max(WIDEST.low, Math.floor(200 * minOf([USUAL.low, ...tones])) / 200);
  const high = Math.min(WIDEST.high, Math.ceil(200 * maxOf([USUAL.high, ...tones])) / 200);
  // Beyond the first zone the phase jumps at 0 too, as it does at 0.5 in every zone.
  return { low: zone === 1 ? 0 : low, high };
}

/** The weights of w, w² and w³. The spec writes out the same formulas. */
function seriesOf({ skew, droop, dispersion }: ChannelErrors): number[] {
  return [skew, -droop - skew ** 2 / 2, dispersion - droop * skew - skew ** 3 / 6];
}

/** The taps for one power of w, by least squares, and their largest error over |w|. */
function design(power: number, reach: number, { low, high }: Band, zone: number): { taps: number[]; error: number } {
  const grid = range(GRID).map((k) => low + ((high - low) * (k + 1)) / GRID);
  const turnAt = (frequency: number): number => 2 * Math.PI * unfolded(frequency, zone);
  const isOdd = power % 2 === 1;
  // In the first zone a constant must pass unchanged, so the middle tap cancels the others.
  const isPinned = zone === 1 && !isOdd;
  const lags = isOdd || isPinned ? range(reach, 1) : range(reach + 1);
  const responseOf = (lag: number, angle: number): number =>
    lag === 0 ? 1 : 2 * (isOdd ? Math.sin(lag * angle) : Math.cos(lag * angle) - Number(isPinned));
  const columns = lags.map((lag) => Float64Array.from(grid, (at) => responseOf(lag, 2 * Math.PI * at) / turnAt(at)));
  const wanted = Float64Array.from(grid, (at) => turnAt(at) ** (power - 1));
  const right = Float64Array.from(columns, (column) => dot(column, wanted));
  const weights = [...solveDamped(innerProducts(columns), right, 1e-12)];
  const misses = wanted.map((value, k) =>
    Math.abs(value - sumOf(columns.map((column, j) => weights[j]! * column[k]!))),
  );
  return { taps: lags[0] === 0 ? weights : [isOdd ? 0 : -2 * sumOf(weights), ...weights], error: maxOf([...misses]) };
}

/** The shortest filter that keeps its error below the noise, or one of the `most` reach. There is none without a skew. */
export function samplerOf(
  converter: Converter,
  recordings: readonly Recording[],
  zone: number,
  most = MAX_REACH,
): Sampler | undefined {
  const band = bandOf(recordings, zone);
  const fastest = 2 * Math.PI * maxOf([band.low, band.high].map((edge) => Math.abs(unfolded(edge, zone))));
  const weights = range(3).map((k) => maxOf(converter.channels.map((channel) => Math.abs(seriesOf(channel)[k]!))));
  const sizes = weights.map((weight, k) => weight * fastest ** (k + 1));
  if (sumOf(sizes) === 0) return undefined;
  const negligible = Math.max(ROUNDING, converter.noise / converter.peak / 2);
  const tolerance = Math.max(TOLERANCE.least, Math.min(TOLERANCE.most, negligible / sumOf(sizes)));
  const count = sizes.findLastIndex((size) => size > (tolerance * sumOf(sizes)) / 2) + 1;
  for (let reach = 2; ; reach++) {
    const designs = range(count, 1).map((power) => design(power, reach, band, zone));
    const missed = sizes.map((size, k) => (k < count ? weights[k]! * fastest * designs[k]!.error : size));
    const error = sumOf(missed) / sumOf(sizes);
    if (error <= tolerance || reach >= most)
      return { band, reach, powers: designs.map(({ taps }) => taps), error: 20 * Math.log10(error) };
  }
}
