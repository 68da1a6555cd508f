/** THD, SFDR, SINAD and ENOB, without the linearizer and with it. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { range } from "../../math/numbers/lists.ts";
import { MULTITONE } from "../../math/signals/multitone.ts";
import { firstNonFinite } from "../../math/signals/samples.ts";
import { analyzeTone, LEAST_SINAD, marginOf } from "../../math/signals/tone.ts";
import type { ToneFigures } from "../../math/signals/tone.ts";
import { InputError } from "../../messages/errors.ts";
import { timingOf } from "../../passes/analysis/timing.ts";
import { checkPositive } from "../../passes/options.ts";
import type { Model, Tuned } from "../../passes/spec/model.ts";
import type { Figures } from "./respond.ts";

export interface ToneOptions {
  /** The converter's range from its lowest value to its highest, to which ENOB is referred. Default: the tone's swing. */
  readonly fullScale?: number;
}

/** A longer record is judged by its start. */
export const TONE_SAMPLES = { least: 64, most: 2 ** 17 };
export const MAX_CHANNELS = 64;

function refuse(cause: string): never {
  throw new InputError(`option tone (--tone): ${cause}`);
}

export function checkToneOptions(isAsked: boolean, { fullScale }: ToneOptions, { signal }: Model): void {
  checkPositive("fullScale (--full-scale)", fullScale);
  if (isAsked && signal === "complex")
    refuse("THD, SFDR, SINAD and ENOB are for real signals, and the spec's is complex");
  if (!isAsked && fullScale !== undefined) throw new InputError("option fullScale (--full-scale): it needs --tone");
}

/** The samples after which the system repeats, or 1 where that is more than any converter has channels. */
function periodOf({ system }: Model): number {
  const periods = Coefficient.leavesOf(Form.allCoefficients(system)).map((leaf) =>
    leaf.kind === "cycle" ? leaf.values.length : leaf.kind === "phase" ? (leaf.frequency.ratio?.period ?? 1) : 1,
  );
  return range(MAX_CHANNELS, 1).find((common) => periods.every((period) => common % period === 0)) ?? 1;
}

/** A sine at the input bound. From 0.5 on, `tone` is in Hz. */
export function testTone(tone: number, { inputBound }: Model, sampleRate: number | undefined): Float64Array {
  checkPositive("tone (--tone)", tone);
  const frequency = tone < 0.5 ? tone : tone / (sampleRate ?? refuse(`${tone} Hz needs a sample rate (--sample-rate)`));
  if (frequency >= 0.5) refuse(`${tone} Hz is not below half the sample rate: give the frequency to which it folds`);
  // A slow tone gets enough cycles to keep its harmonics apart.
  const length = Math.max(MULTITONE.samples, Math.ceil(16 / frequency));
  if (length > TONE_SAMPLES.most) refuse(`${tone} is too slow: ${TONE_SAMPLES.most} samples hold fewer than 16 cycles`);
  return Float64Array.from({ length }, (_, n) => inputBound * Math.sin(2 * Math.PI * frequency * n));
}

/** Without the ends, where the filters see the silence around the record. */
export function settled(signal: Float64Array, model: Tuned): Float64Array {
  const margin = Math.max(timingOf(model).latency, marginOf(signal.length));
  return signal.subarray(margin, Math.max(margin, signal.length - margin));
}

export interface ToneComparison {
  /** Absent where the signals cannot be judged. A warning then says why. */
  readonly tone?: Figures<ToneFigures>;
  readonly warnings: readonly string[];
}

/** `signals` are lined up with each other. */
export function compareTones(
  signals: Figures<Float64Array>,
  model: Tuned,
  { fullScale }: ToneOptions,
  period = periodOf(model),
): ToneComparison {
  const none = (cause: string): ToneComparison => ({ warnings: [`there are no figures of a tone: ${cause}`] });
  const parts = [signals.before, signals.after].map((signal) => settled(signal, model));
  if (parts[0]!.length < TONE_SAMPLES.least)
    return none(`fewer than ${TONE_SAMPLES.least} samples are left once the linearizer has settled`);
  if (parts.some((part) => firstNonFinite(part, "real") !== undefined)) return none("the output is not finite");
  const [before, after] = parts.map((part) => analyzeTone(part, period, fullScale)) as [ToneFigures, ToneFigures];
  if (!(Math.max(before.sinad, after.sinad) >= LEAST_SINAD)) return none("no one sine stands out of the signal");
  const hidden = `the figures leave out what falls on the tone or on 0 Hz (${before.hidden.join(", ")}): move the tone a little`;
  return { tone: { before, after, simulated: signals.simulated }, warnings: before.hidden.length > 0 ? [hidden] : [] };
}

/** Keeps the start of a post-linearizer's input and output, which come in chunks. */
export function toneMeter(
  model: Tuned,
  options: ToneOptions,
  period?: number,
): { add(input: Float64Array, output: Float64Array): void; read(): ToneComparison } {
  if (model.mode === "pre") refuse("a predistorter's output is distorted on purpose: use simulate --tone FREQUENCY");
  const [entered, left] = [new Float64Array(TONE_SAMPLES.most), new Float64Array(TONE_SAMPLES.most)];
  let length = 0;
  return {
    add(input, output) {
      const count = Math.min(input.length, TONE_SAMPLES.most - length);
      entered.set(input.subarray(0, count), length);
      left.set(output.subarray(0, count), length);
      length += count;
    },
    read() {
      const after = left.subarray(timingOf(model).latency, length);
      return compareTones(
        { before: entered.subarray(0, after.length), after, simulated: false },
        model,
        options,
        period,
      );
    },
  };
}
