/** The band and the taps of the filters that give a channel's signal between the samples: a delay, and derivatives. */
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf, minOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { centredTaps } from "../../../math/signals/design.ts";
import { ROUNDING } from "../../evidence/tones.ts";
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
  /** As they are before it. */
  readonly trueBand: Band;
  /** Those of the delay, and of the derivatives 1 to 3. A filter that is of no account has 0. */
  readonly taps: readonly number[];
  /** The largest error within the band, in dB of the effect that the filters stand for. */
  readonly error: number;
}

/** The most taps follow a skew to −60 dB within the widest band. The least can give a third derivative. */
const [LEAST_TAPS, MAX_TAPS] = [5, 97];
/** The filter's error is at most the first of these parts of the mismatch, and less for a quiet converter. */
const TOLERANCE = { most: 10 ** (-45 / 20), least: 1e-5 };
/** The band grows to hold the tones, as far as the longest filter can follow. */
const USUAL = { low: 0.1, high: 0.4 };
const WIDEST = { low: 0.025, high: 0.475 };

function bandOf(recordings: readonly Recording[], zone: number): Band {
  const tones = recordings.map(({ sine }) => sine.frequency);
  const low = Math.max(WIDEST.low, Math.floor(200 * minOf([USUAL.low, ...tones])) / 200);
  const high = Math.min(WIDEST.high, Math.ceil(200 * maxOf([USUAL.high, ...tones])) / 200);
  // Beyond the first zone the phase jumps at 0 too, as it does at 0.5 in every zone.
  return { low: zone === 1 ? 0 : low, high };
}

export function trueBandOf({ low, high }: Band, zone: number): Band {
  const edges = [low, high].map((edge) => significant(Math.abs(unfolded(edge, zone)), 6));
  return { low: minOf(edges), high: maxOf(edges) };
}

/** The largest error of the compiler's filter for a derivative of this order, taken `skew` samples late. */
function missOf(length: number, { low, high }: Band, order: number, skew: number): number {
  const taps = centredTaps(length, [low, high], order, -skew);
  const misses = range(4 * taps.length + 1).map((k) => {
    const turn = 2 * Math.PI * (low + ((high - low) * k) / (4 * taps.length));
    let { re, im } = Complex.polar(turn ** order, (order * Math.PI) / 2 + skew * turn);
    for (const [lag, tap] of taps.entries()) {
      const angle = turn * ((taps.length - 1) / 2 - lag);
      re -= tap * Math.cos(angle);
      im -= tap * Math.sin(angle);
    }
    return Math.hypot(re, im);
  });
  return maxOf(misses);
}

/** The shortest filters that keep their error below the noise, or those of `most` taps. A static converter has none. */
export function samplerOf(
  { channels, terms, noise, peak }: Converter,
  recordings: readonly Recording[],
  zone: number,
  most = MAX_TAPS,
): Sampler | undefined {
  const band = bandOf(recordings, zone);
  const trueBand = trueBandOf(band, zone);
  const fastest = 2 * Math.PI * trueBand.high;
  const worst = (of: (channel: ChannelErrors) => number): number =>
    maxOf(channels.map((channel) => Math.abs(of(channel))));
  const skew = worst((channel) => channel.skew);
  const slewing = sumOf(terms.map(({ weight, slopes }) => Math.abs(weight) * slopes * fastest ** (slopes - 1)));
  // What an error of each filter's response does to the output, and what the filter does to it.
  const weights = [
    1,
    slewing,
    worst(({ droop }) => droop) + slewing * skew,
    worst((channel) => channel.dispersion - channel.droop * channel.skew),
  ];
  const sizes = weights.map((weight, order) => (order === 0 ? skew * fastest : weight * fastest ** order));
  const effect = sumOf(sizes);
  if (effect === 0) return undefined;
  const negligible = Math.max(ROUNDING, noise / peak / 2);
  const allowed = Math.max(TOLERANCE.least * effect, Math.min(TOLERANCE.most * effect, negligible));
  const share = allowed / Math.max(1, sizes.filter((size) => size > allowed / sizes.length).length);
  const filters = sizes.map((size, order) => {
    let [taps, miss] = [0, size];
    while (miss > share && taps + 2 <= most) {
      taps = Math.max(LEAST_TAPS, taps + 2);
      miss = weights[order]! * missOf(taps, trueBand, order, order === 0 ? skew : 0);
    }
    return { taps, miss };
  });
  const error = 20 * Math.log10(sumOf(filters.map(({ miss }) => miss)) / effect);
  return { band, trueBand, taps: filters.map(({ taps }) => taps), error };
}
