/** One recording of a tone: checked, without its clipped samples and unsettled ends, and with its sine found. */
import { range } from "../../math/numbers/lists.ts";
import { fitSine, folded, meanSquareOf, without } from "../../math/signals/sine.ts";
import type { Sine } from "../../math/signals/sine.ts";
import { LEAST_SINAD, marginOf } from "../../math/signals/tone.ts";
import { InputError } from "../../messages/errors.ts";
import { checkSignal } from "./checks.ts";

export interface End {
  readonly side: "first" | "last";
  readonly count: number;
}

export interface Recording {
  readonly name: string;
  readonly whole: Float64Array;
  /** The part that is fitted. A sample that is left out is NaN. */
  readonly samples: Float64Array;
  readonly clipped: number;
  /** The ends that are left out, since the tone is not steady there. */
  readonly unsettled: readonly End[];
  readonly sine: Sine;
  /** The radians by which a delay of one sample turns the sine. They count from the true frequency, and are negative in a
   * Nyquist zone that is mirrored. */
  readonly turn: number;
  /** The channel that took the first sample. */
  readonly firstChannel: number;
}

const SAMPLES = { least: 256, most: 2 ** 16 };
const LEAST_CYCLES = 3;
/** An error below this part of the tone's amplitude is the rounding of a file of floats. */
export const ROUNDING = 1e-7;

/** The true frequency of what appears at `frequency`, with a minus where the zone is mirrored. */
export function unfolded(frequency: number, zone: number): number {
  return frequency + (zone % 2 === 1 ? (zone - 1) / 2 : -zone / 2);
}

/** The value at which the top (`side` 1) or the bottom (−1) is cut off, or NaN. */
function railOf(samples: Float64Array, side: number): number {
  const sorted = samples.map((value) => -side * value).toSorted();
  const countOf = (value: number | undefined): number => sorted.filter((other) => other === value).length;
  const last = countOf(sorted[0]);
  // Rounding alone gives a sine's last code up to 2.4 times the samples of the next.
  return last > 3 * countOf(sorted[last]) + 3 ? -side * sorted[0]! : NaN;
}

/** A steady tone errs alike throughout. So an end that misses its sine twice as far as any sample between is no part of it. */
function unsettledOf(samples: Float64Array, sine: Sine): End[] {
  const errors = without(samples, sine);
  const worst = (from: number, to?: number): number =>
    errors.subarray(from, to).reduce((most, error) => Math.max(most, Math.abs(error) || 0), ROUNDING * sine.amplitude);
  const count = marginOf(samples.length);
  const ends = { first: worst(0, count), last: worst(-count) };
  return (["first", "last"] as const)
    .filter((side) => ends[side] > 2 * worst(count, -count))
    .map((side) => ({ side, count }));
}

export function recordingOf(whole: Float64Array, name: string, zone: number): Recording {
  checkSignal(whole, `recording ${name}`, { signal: "real" });
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${cause}`);
  };
  if (whole.length < SAMPLES.least) refuse(`it has ${whole.length} samples, and a calibration needs ${SAMPLES.least}`);
  const part = whole.subarray(0, SAMPLES.most);
  if (part.every((value) => value === part[0])) refuse("it is constant, so it holds no tone");
  const rails = new Set([railOf(part, 1), railOf(part, -1)]);
  const samples = part.map((value) => (rails.has(value) ? NaN : value));
  const clipped = samples.filter(Number.isNaN).length;
  if (2 * clipped > samples.length) refuse("more than half of its samples are clipped: lower the tone");
  const rough = fitSine(samples);
  const unsettled = unsettledOf(samples, rough);
  for (const { side, count } of unsettled) samples.fill(NaN, ...(side === "first" ? [0, count] : [-count]));
  const sine = unsettled.length > 0 ? fitSine(samples) : rough;
  if (!(10 * Math.log10(sine.amplitude ** 2 / 2 / meanSquareOf(without(samples, sine))) >= LEAST_SINAD))
    refuse("no one sine stands out of it\n  help: record one tone at a time, or use fit with the input's file");
  if (sine.frequency * samples.length < LEAST_CYCLES) refuse(`it holds fewer than ${LEAST_CYCLES} cycles of its tone`);
  return {
    name,
    whole,
    samples,
    clipped,
    unsettled,
    sine,
    turn: 2 * Math.PI * unfolded(sine.frequency, zone),
    firstChannel: 0,
  };
}

/**
 * Whether a channel can tell this harmonic from the lower ones and from its own offset. It takes every `period`th sample,
 * so it sees them at other places than the whole converter does. Order 1 is the tone, whose phase must show too.
 */
export function resolves({ sine, samples }: Recording, period: number, order: number): boolean {
  const placeOf = (multiple: number): number => folded(multiple * period * sine.frequency);
  const taken = [...range(order).map(placeOf), ...(order === 1 ? [0.5] : [])];
  return taken.every((place) => Math.abs(place - placeOf(order)) >= period / samples.length);
}
