/** What a fit says about a driver. */
import { significant } from "../../../math/numbers/rounding.ts";
import { range, sumOf } from "../../../math/numbers/lists.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { sinesAt } from "../../../math/signals/tone.ts";
import { cascadeOn, runnerOf } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { planOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import type { Driver } from "./driver.ts";

/** Frequencies are in parts of the sample rate. */
export interface Loudspeaker {
  readonly resonance: number;
  /** The total Q, and its electrical and mechanical parts. */
  readonly q: number;
  readonly qes: number;
  readonly qms: number;
  /** THD in dB without and with the linearizer, for tones with this `peak`, through the driver that was found. */
  readonly thd: {
    readonly simulated: true;
    readonly peak: number;
    readonly tones: readonly { readonly frequency: number; readonly before: number; readonly after: number }[];
  };
}

/** The tones, in multiples of the resonance. The harmonics that count have to lie below half the sample rate. */
const MULTIPLES = [0.5, 0.7, 1, 1.4, 2, 4, 8, 16];
const HARMONICS = 7;
/** In cycles of the resonance: a tone fades in, settles, and is measured. */
const CYCLES = { fade: 4, settled: 12, end: 20 };

/** `floor` gives the model's misfit, which no tone can be promised to stay below. */
export function loudspeakerOf(
  driver: Driver,
  chosen: Draft,
  through: (input: Float64Array) => Exercise,
  peak: number,
  floor: (distortion: number) => number,
): Loudspeaker {
  const { resonance, electrical, mechanical } = driver;
  const runner = runnerOf(planOf(chosen).model);
  const frequencies = MULTIPLES.map((multiple) => multiple * resonance).filter((one) => HARMONICS * one < 1 / 2);
  const [settled, end] = [CYCLES.settled, CYCLES.end].map((cycles) => Math.ceil(cycles / resonance));
  const tones = frequencies.map((frequency) => {
    // The tone goes on for as long as the linearizer looks ahead.
    const input = new Float64Array(end! + runner.latency).map(
      (_, n) => peak * Math.min(1, (n * resonance) / CYCLES.fade) * Math.sin(2 * Math.PI * frequency * n),
    );
    const thdOf = (sound: Float64Array): number => {
      const harmonics = range(HARMONICS, 1).map((order) => order * frequency);
      const [first, ...others] = sinesAt(sound.subarray(settled, end), harmonics).sines.map(
        (one) => one.amplitude ** 2,
      );
      return decibels(sumOf(others) / first!);
    };
    const exercise = through(input);
    const before = thdOf(exercise.system!(input, 0));
    return { frequency, before, after: Math.max(thdOf(cascadeOn(runner, exercise)), Math.min(before, floor(before))) };
  });
  return {
    resonance,
    q: 1 / (electrical + mechanical),
    qes: 1 / electrical,
    qms: 1 / mechanical,
    thd: { simulated: true, peak: significant(peak, 3), tones },
  };
}
