/** A table for each channel, from its reading to the signal that it took, for errors that no smooth curve follows. */
import { groupBy, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { folded } from "../../../math/signals/sine.ts";
import { ROUNDING } from "../../evidence/tones.ts";
import type { Recording } from "../../evidence/tones.ts";
import type { Converter } from "./converter.ts";
import { piecesOf, through } from "./pieces.ts";
import type { Point } from "./pieces.ts";

/** The `value` is the table's aim: the signal less reading/gain. `smooth` is the reading that the smooth model expects. */
export interface Sample extends Point {
  readonly smooth: number;
}

export interface Tables {
  readonly kind: "pieces" | "codes";
  /** For each channel: the signal is reading/gain plus this. */
  readonly corrections: readonly (readonly Point[])[];
  /** For each channel, by rising `smooth`: the samples that the tables have not seen. */
  readonly heldOut: readonly (readonly Sample[])[];
  /** The root mean square of what the tables leave of those. */
  readonly noise: number;
  /** What they leave of each recording. */
  readonly residuals: readonly Float64Array[];
}

/** Tables must take this many dB off the held-out error: less does not pay for the proof that they lack. */
const CLEARLY = 0.5;
/** In dB for each doubling of the points: a table of 4,096 codes must gain 0.3 dB over one of 64 points. */
const PRICE = 0.05;
/** Of each channel. Fewer samples cannot place a jump, or show that it is one. */
const LEAST_SAMPLES = 256;
/** Within this many times the noise of a tone's peak, a high reading is high by noise, which a table would learn. */
const EDGE = 3;
/** Straight lines over this many parts of the range follow a cubic of 1% to −100 dB. */
const GRID = 128;
/** A code's own mean counts as n to this, for n samples: the noise's power over that of the codes' errors. */
const DOUBTS = [0.25, 1, 4];
/** Steps of the golden ratio keep time with no tone and no channel. A fifth is held out. */
const isHeldOut = (n: number): boolean => (n * (Math.sqrt(5) - 1)) % 2 < 0.4;

/** The signal for which the channel's smooth curve gives this reading, less reading/gain. */
function smoothCorrection({ channels, terms, peak }: Converter, channel: number): (reading: number) => number {
  const { offset, gain } = channels[channel]!;
  const curve = terms.filter(({ slopes }) => slopes === 0);
  return (reading) => {
    const bent = (reading - offset) / gain / peak;
    let level = bent;
    for (let step = 0, change = 1; step < 20 && Math.abs(change) > ROUNDING; step++, level += change) {
      let [miss, slope] = [bent - level, 1];
      for (const { power, weight } of curve) {
        const part = weight * level ** (power - 1);
        miss -= part * level;
        slope += power * part;
      }
      change = miss / slope;
    }
    return peak * level - reading / gain;
  };
}

/** A coherent tone repeats its samples, with their rounding, and a repeat is not held out. */
function distinctLength({ samples: { length }, sine }: Recording, period: number, noise: number): number {
  const drift = (lag: number): number => (2 * Math.PI * sine.amplitude * folded(lag * sine.frequency) * length) / lag;
  return range(length >> 1, 1).find((lag) => lag % period === 0 && drift(lag) < noise) ?? length;
}

/** The pieces of what `base` leaves, added to it. */
function piecesOver(base: (reading: number) => number, samples: readonly Point[], parts: number): Point[] {
  const pieces = piecesOf(samples.map(({ reading, value }) => ({ reading, value: value - base(reading) })));
  const [low, high, rest] = [pieces[0]!.reading, pieces.at(-1)!.reading, through(pieces)];
  const step = (high - low) / parts;
  const grid = range(parts - 1, 1)
    .map((k) => low + k * step)
    .filter((place) => pieces.every(({ reading }) => Math.abs(reading - place) > step / 4));
  return [...pieces.map(({ reading }) => reading), ...grid]
    .toSorted((a, b) => a - b)
    .map((reading) => ({ reading, value: base(reading) + rest(reading) }));
}

/** The samples of each code, rising. Codes near the ends are left out where the noise before the rounding reaches past a code. */
function codesOf(samples: readonly Sample[]): Sample[][] {
  const codes = groupBy(samples, ({ reading }) => reading).map((own) => ({
    own,
    level: sumOf(own.map(({ smooth }) => smooth)) / own.length,
  }));
  const levels = Float64Array.from(samples, ({ smooth }) => smooth).toSorted();
  const [low, high] = [levels[0]!, levels.at(-1)!];
  const squares = sumOf(codes.flatMap(({ own, level }) => own.map(({ smooth }) => (smooth - level) ** 2)));
  const step = (high - low) / codes.length;
  const edge = EDGE * Math.sqrt(Math.max(0, squares / (samples.length - codes.length) - step ** 2 / 12)) - step;
  return codes
    .filter(({ level }) => level > low + edge && level < high - edge)
    .map(({ own }) => own)
    .toSorted((a, b) => a[0]!.reading - b[0]!.reading);
}

/** A point for each code that was read. A code with few samples keeps near the `pieces`. */
function codesOver(pieces: readonly Point[], codes: readonly (readonly Point[])[], doubt: number): Point[] {
  const base = through(pieces);
  return codes.map((own) => {
    const { reading } = own[0]!;
    const known = base(reading);
    return { reading, value: known + sumOf(own.map(({ value }) => value - known)) / (own.length + doubt) };
  });
}

/** Nothing where the smooth model does about as well on held-out samples. */
export function tablesOf(converter: Converter, recordings: readonly Recording[]): Tables | undefined {
  const { channels, noise, peak } = converter;
  const period = channels.length;
  const smooths = range(period).map((channel) => smoothCorrection(converter, channel));
  const lists = (): Sample[][] => channels.map(() => []);
  const [fitted, edges, heldOut] = [lists(), lists(), lists()];
  const sampleAt = (k: number, n: number): [channel: number, sample: Sample] => {
    const channel = (n + recordings[k]!.firstChannel) % period;
    const [reading, miss] = [recordings[k]!.samples[n]!, converter.residuals[k]![n]!];
    const smooth = reading - miss;
    return [channel, { reading, smooth, value: smooths[channel]!(smooth) - miss / channels[channel]!.gain }];
  };
  for (const [k, recording] of recordings.entries()) {
    const taken = range(distinctLength(recording, period, noise))
      .filter((n) => !Number.isNaN(recording.samples[n]))
      .map((n) => [...sampleAt(k, n), n] as const);
    for (const own of groupBy(taken, ([channel]) => channel)) {
      const levels = Float64Array.from(own, ([, { smooth }]) => smooth).toSorted();
      const [low, high] = [levels[0]! + EDGE * noise, levels.at(-1)! - EDGE * noise];
      for (const [channel, sample, n] of own) {
        if (isHeldOut(n)) heldOut[channel]!.push(sample);
        else (sample.reading > low && sample.reading < high ? fitted : edges)[channel]!.push(sample);
      }
    }
  }
  if (noise < ROUNDING * peak || fitted.some(({ length }) => length < LEAST_SAMPLES)) return undefined;
  for (const own of fitted) own.sort((a, b) => a.reading - b.reading);
  for (const own of heldOut) own.sort((a, b) => a.smooth - b.smooth);

  const errorOf = (corrections: readonly ((reading: number) => number)[]): number =>
    sumOf(heldOut.flatMap((own, c) => own.map(({ reading, value }) => (value - corrections[c]!(reading)) ** 2))) /
    sumOf(heldOut.map(({ length }) => length));
  const rated = (kind: Tables["kind"], corrections: Point[][]) => {
    const error = errorOf(corrections.map(through));
    return { kind, corrections, error, merit: decibels(error) + PRICE * Math.log2(corrections.flat().length) };
  };
  // Jumps bend the smooth curve that is fitted to them, so a straight base may serve better.
  const pieces = smallest(
    [fitted.map((own) => piecesOver(() => 0, own, 1)), fitted.map((own, c) => piecesOver(smooths[c]!, own, GRID))].map(
      (corrections) => rated("pieces", corrections),
    ),
    ({ merit }) => merit,
  );
  const codes = fitted.map((own, c) => codesOf([...own, ...edges[c]!]));
  const repeats = codes.every(({ length }, c) => length > 1 && 2 * length < fitted[c]!.length && length <= 2 ** 16 - 1);
  const byCode = (repeats ? DOUBTS : []).map((doubt) =>
    rated(
      "codes",
      codes.map((own, c) => codesOver(pieces.corrections[c]!, own, doubt)),
    ),
  );
  const { kind, corrections, error } = smallest([pieces, ...byCode], ({ merit }) => merit);
  if (!(decibels(error) < decibels(errorOf(smooths)) - CLEARLY)) return undefined;
  const looked = corrections.map(through);
  const residuals = converter.residuals.map((left, k) =>
    left.map((_, n) => {
      const [channel, { reading, value }] = sampleAt(k, n);
      return looked[channel]!(reading) - value;
    }),
  );
  return { kind, corrections, heldOut, noise: Math.sqrt(error), residuals };
}
