/** What a converter made of a tone: its spurs, and the figures of IEEE 1241. Frequencies are parts of the sample rate. */
import { range, sumOf } from "../numbers/lists.ts";
import { fitSine, folded, meanSquareOf, sineAt, without } from "./sine.ts";
import type { Sine } from "./sine.ts";

/** A sine less than this many dB above the rest is no tone. The stronger of two like tones has 0, and a square wave 6.3. */
export const LEAST_SINAD = 6;

export interface Spur {
  readonly frequency: number;
  /** Its power over the tone's, in dB. */
  readonly level: number;
  /** Such as `harmonic 3`, `image fs/4 + f` or `offset tone fs/2`. Spurs that fall on each other are one, with all their names. */
  readonly names: readonly string[];
}

export interface ToneFigures {
  readonly frequency: number;
  readonly amplitude: number;
  /** The power of the harmonics 2 to 10 over the tone's, in dB. */
  readonly thd: number;
  /** The tone over the largest spur, in dB. */
  readonly sfdr: number;
  /** The tone over all else but the mean, in dB. */
  readonly sinad: number;
  /** The bits of an ideal converter of the range `fullScale` that has as much noise and distortion. */
  readonly enob: number;
  /** From the lowest value to the highest. Unless it is given, it is the tone's own swing. */
  readonly fullScale: number;
  /** The largest first. */
  readonly spurs: readonly Spur[];
  /** The names of spurs that fall on the tone or on 0 Hz, where no figure can count them. */
  readonly hidden: readonly string[];
}

export const LAST_HARMONIC = 10;
/** Spurs a bin apart are nearly orthogonal, so fitting each in turn soon gives their joint least squares. */
const SWEEPS = 3;
/** The steps that find the frequency of a spur without a name. Its level needs few. */
const ROUGH_STEPS = 8;

type Place = { frequency: number; names: string[] };

function fractionOfRate(part: number, period: number): string {
  const common = range(part, 1).findLast((factor) => part % factor === 0 && period % factor === 0)!;
  return `${part === common ? "" : part / common}fs/${period / common}`;
}

/** The mean, the tone, and then each place where a spur is expected. */
function placesOf(tone: number, period: number, length: number): Place[] {
  const places: Place[] = [0, tone].map((frequency) => ({ frequency, names: [] }));
  const add = (unfolded: number, name: string): void => {
    const frequency = folded(unfolded) > 0.5 - 0.5 / length ? 0.5 : folded(unfolded);
    const shared = places.find((place) => Math.abs(place.frequency - frequency) < 0.9 / length);
    if (shared) shared.names.push(name);
    else places.push({ frequency, names: [name] });
  };
  for (const order of range(LAST_HARMONIC - 1, 2)) add(order * tone, `harmonic ${order}`);
  for (const part of range(Math.floor(period / 2), 1)) {
    const fraction = fractionOfRate(part, period);
    add(part / period, `offset tone ${fraction}`);
    add(part / period - tone, `image ${fraction} - f`);
    if (2 * part < period) add(part / period + tone, `image ${fraction} + f`);
  }
  return places;
}

/** The sines at the frequencies, and what they leave. */
export function sinesAt(signal: Float64Array, frequencies: readonly number[]): { sines: Sine[]; rest: Float64Array } {
  const sines: Sine[] = [];
  let rest = signal;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [k, frequency] of frequencies.entries()) {
      if (sweep > 0) rest = without(rest, sines[k]!, 1);
      sines[k] = sineAt(rest, frequency);
      rest = without(rest, sines[k]);
    }
  }
  return { sines, rest };
}

function powerOf({ frequency, amplitude, phase }: Sine): number {
  return frequency === 0.5 ? (amplitude * Math.cos(phase)) ** 2 : amplitude ** 2 / 2;
}

/** `period` is the number of interleaved channels. The record need not hold a whole number of cycles. */
export function analyzeTone(signal: Float64Array, period: number, givenScale?: number): ToneFigures {
  const tone = fitSine(signal);
  const { frequency, amplitude } = tone;
  const fullScale = givenScale ?? 2 * amplitude;
  const errors = without(signal, tone);
  const [atZero, atTone, ...places] = placesOf(frequency, period, signal.length);
  const { sines, rest } = sinesAt(errors, [...places.map((place) => place.frequency), frequency]);
  const decibels = (power: number): number => 10 * Math.log10(power / powerOf(tone));
  const spurOf = (sine: Sine, names: string[]): Spur => ({
    frequency: sine.frequency,
    level: decibels(powerOf(sine)),
    names,
  });
  const named = places.map(({ names }, k) => spurOf(sines[k]!, names));
  const spurs = [...named, spurOf(fitSine(rest, ROUGH_STEPS), ["other"])].toSorted((a, b) => b.level - a.level);
  const harmonics = sines.filter((_, k) => places[k]?.names[0]!.startsWith("harmonic"));
  const noise = meanSquareOf(errors);
  return {
    frequency,
    amplitude,
    thd: decibels(sumOf(harmonics.map(powerOf))),
    sfdr: -spurs[0]!.level,
    sinad: -decibels(noise),
    enob: Math.log2(fullScale / Math.sqrt(12 * noise)),
    fullScale,
    spurs,
    hidden: [...atTone!.names, ...atZero!.names],
  };
}

/** The samples at each end of a recording that may hold its start or its stop. */
export function marginOf(length: number): number {
  return Math.ceil(length / 32);
}
