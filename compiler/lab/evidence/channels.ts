/** A first look at the channels, each by itself: how many there are, and which of them starts a recording. */
import { solvePositive } from "../../math/numbers/cholesky.ts";
import { LEAST_RIDGE } from "../../math/numbers/least-squares.ts";
import { range, smallest, sumOf } from "../../math/numbers/lists.ts";
import { sineAt } from "../../math/signals/sine.ts";
import { LAST_HARMONIC, sinesAt } from "../../math/signals/tone.ts";
import { ROUNDING, resolves } from "./tones.ts";
import type { Recording } from "./tones.ts";

/** The most channels that are found without being told. */
const MAX_FOUND = 32;
/** Another channel is taken for the first if it leaves less than this part of the misfit. */
const CLEARLY = 0.5;

/** Lower is better. An unknown costs twice what Schwarz's criterion asks, since rounding is not quite noise. */
export function meritOf(meanSquare: number, samples: number, unknowns: number): number {
  return samples * Math.log(meanSquare + ROUNDING ** 2) + 2 * unknowns * Math.log(samples);
}

function split(signal: Float64Array, period: number): Float64Array[] {
  return range(period).map((channel) =>
    new Float64Array(Math.ceil((signal.length - channel) / period)).map((_, k) => signal[channel + k * period]!),
  );
}

function withoutHarmonics(recording: Recording, signal: Float64Array): Float64Array {
  const orders = range(LAST_HARMONIC, 1).filter((order) => resolves(recording, 1, order));
  const frequencies = orders.map((order) => order * recording.sine.frequency);
  return sinesAt(signal, frequencies).rest;
}

/** The mean square that is left once each of `period` channels has its own offset and sine. All periods share one sine. */
function leftBySines(rest: Float64Array, frequency: number): (period: number) => number {
  const cosines = rest.map((_, n) => Math.cos(2 * Math.PI * frequency * n));
  const sines = rest.map((_, n) => Math.sin(2 * Math.PI * frequency * n));
  const leftOf = (channel: number, period: number): number => {
    let [count, c, s, cc, cs, y, yc, ys, yy] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (let n = channel; n < rest.length; n += period) {
      const value = rest[n]!;
      if (Number.isNaN(value)) continue;
      count++;
      c += cosines[n]!;
      s += sines[n]!;
      cc += cosines[n]! * cosines[n]!;
      cs += cosines[n]! * sines[n]!;
      y += value;
      yc += value * cosines[n]!;
      ys += value * sines[n]!;
      yy += value * value;
    }
    // The ridge serves a channel that sees the tone at 0 or at half its rate.
    const ridge = LEAST_RIDGE * count;
    const matrix = Float64Array.of(count + ridge, c, s, c, cc + ridge, cs, s, cs, count - cc + ridge);
    const right = Float64Array.of(y, yc, ys);
    return Math.max(0, yy - sumOf(solvePositive(matrix, right).map((weight, k) => weight * right[k]!))) / count;
  };
  return (period) => sumOf(range(period).map((channel) => leftOf(channel, period))) / period;
}

/** The number of channels whose own sines best explain what the tone and its harmonics leave of the `signals`. */
export function findPeriod(
  recordings: readonly Recording[],
  signals: readonly Float64Array[] = recordings.map(({ samples }) => samples),
): number {
  const rests = recordings.map((recording, k) => withoutHarmonics(recording, signals[k]!));
  const lefts = recordings.map(({ sine }, k) => leftBySines(rests[k]!, sine.frequency));
  const meritAt = (period: number): number =>
    sumOf(
      recordings.map(({ sine }, k) => meritOf(lefts[k]!(period) / sine.amplitude ** 2, rests[k]!.length, 3 * period)),
    );
  const merits = range(MAX_FOUND, 1).map((period) => ({ period, merit: meritAt(period) }));
  return smallest(merits, ({ merit }) => merit).period;
}

/** Each channel's offset, gain and skew against the common sine, in the order in which the recording meets them. */
function signatureOf({ samples, sine, turn }: Recording, period: number): number[][] {
  return split(samples, period).map((own, channel) => {
    const { mean, amplitude, phase } = sineAt(own, period * sine.frequency);
    const ahead = phase - sine.phase - 2 * Math.PI * sine.frequency * channel;
    return [mean - sine.mean, amplitude / sine.amplitude - 1, Math.atan2(Math.sin(ahead), Math.cos(ahead)) / turn];
  });
}

/** Channel 0 is the one that starts the first recording. The others are matched to it by their channels' errors. */
export function withFirstChannels(recordings: readonly Recording[], period: number): Recording[] {
  const first = recordings[0]!;
  const known = signatureOf(first, period);
  return recordings.map((recording) => {
    const own = signatureOf(recording, period);
    const level = Math.min(first.sine.amplitude, recording.sine.amplitude) / Math.SQRT2;
    const weights = [1, level, level * Math.min(Math.abs(first.turn), Math.abs(recording.turn))];
    const misfit = (shift: number): number =>
      sumOf(
        own.flatMap((errors, channel) =>
          errors.map((error, k) => (weights[k]! * (error - known[(channel + shift) % period]![k]!)) ** 2),
        ),
      );
    const best = smallest(range(period), misfit);
    return { ...recording, firstChannel: misfit(best) < CLEARLY * misfit(0) ? best : 0 };
  });
}
