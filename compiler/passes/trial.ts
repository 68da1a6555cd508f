/** The one loop that runs a linearizer's emitted code and scores it, for every choice that no proof can make. */
import type { SignalKind } from "../math/algebra/monomial.ts";
import { sumOf } from "../math/numbers/lists.ts";
import { regress } from "../math/signals/estimate.ts";
import { nmse } from "../math/signals/metrics.ts";
import { channelsOf } from "../math/signals/samples.ts";
import { Wave } from "../math/signals/wave.ts";
import { systemLookAheadOf, timingOf } from "./analysis/timing.ts";
import { fromSamples, load, toSamples } from "./emit/load.ts";
import type { Linearizer } from "./emit/load.ts";
import { lowerSystem, lowerTarget } from "./lower/forward.ts";
import { lowerLinearizer } from "./lower/linearizer.ts";
import type { Code } from "./lower/specialize.ts";
import { DEFAULT_STRATEGY } from "./lower/strategy.ts";
import type { Mode, Model, ParameterValues, Setting, Tuned } from "./spec/model.ts";

/** A signal, and what the cascade should make of it. */
export interface Exercise {
  /** It may be longer than `wanted`. Without `system`, it is a measurement that enters the linearizer itself. */
  readonly input: Float64Array;
  readonly wanted: Float64Array;
  /** Answers from rest and without latency. `late` is the latency that its input has gathered. */
  readonly system?: (input: Float64Array, late: number) => Float64Array;
  /** The samples by which `system` looks ahead. */
  readonly ahead?: number;
  /** The samples that count. Default: all. */
  readonly rows?: Int32Array;
  readonly parameters?: ParameterValues;
}

/** A linearizer that is ready to run. */
export interface Runner {
  readonly mode: Mode;
  readonly signal: SignalKind;
  readonly latency: number;
  run(input: Float64Array, parameters?: ParameterValues): Float64Array;
}

/** The samples that count, of all exercises in a row. */
export interface Outcome {
  readonly got: Float64Array;
  readonly wanted: Float64Array;
}

/** From rest. */
export function respond(instance: Linearizer, input: Float64Array): Float64Array {
  const output = new Float64Array(input.length);
  instance.reset();
  instance.process(input, output);
  return output;
}

/** Without `code` it runs unpruned, in f64, and in the first form that comes: the cost model changes only the rounding. */
export function runnerOf(model: Tuned, given?: Code): Runner {
  const choice = { form: model.system, strategy: DEFAULT_STRATEGY };
  const code = given ?? { type: "f64", program: lowerLinearizer(model, choice) };
  const instance = load(code);
  return {
    mode: model.mode,
    signal: model.signal,
    latency: timingOf(model).latency,
    run(input, parameters = {}) {
      for (const [name, value] of Object.entries(parameters)) instance.setParameter!(name, value);
      return fromSamples(code, respond(instance, toSamples(code, input)));
    },
  };
}

/** The first `length` numbers, with silence after the signal's end. */
function extended(signal: Float64Array, length: number): Float64Array {
  const longer = new Float64Array(length);
  longer.set(signal.subarray(0, length));
  return longer;
}

/** Makes exercises in which a spec's own system and target meet any input. */
export function exercisesOn(model: Model): (input: Float64Array) => Exercise & Required<Pick<Exercise, "system">> {
  const [system, target] = [lowerSystem, lowerTarget].map((lower) => load({ type: "f64", program: lower(model) }));
  const ahead = systemLookAheadOf(model);
  const early = ahead * channelsOf(model.signal);
  return (input) => ({
    input,
    wanted: respond(target!, input),
    system: (drive) => respond(system!, extended(drive, drive.length + early)).subarray(early),
    ahead,
  });
}

/** The cascade's output, lined up with what is wanted. */
export function cascadeOn({ mode, signal, latency, run }: Runner, exercise: Exercise): Float64Array {
  const { wanted, system = (same) => same, ahead = 0, parameters } = exercise;
  const channels = channelsOf(signal);
  const input = extended(exercise.input, wanted.length + channels * (latency + ahead));
  const output = mode === "post" ? run(system(input, 0), parameters) : system(run(input, parameters), latency);
  return output.subarray(channels * latency, channels * latency + wanted.length);
}

/** The last samples of a measurement lack those that the linearizer looks ahead to, and do not count. */
export function outcomeOf(runner: Runner, exercises: readonly Exercise[]): Outcome {
  const channels = channelsOf(runner.signal);
  const most = sumOf(exercises.map(({ rows, wanted }) => (rows ? channels * rows.length : wanted.length)));
  const [got, wanted] = [new Float64Array(most), new Float64Array(most)];
  let count = 0;
  for (const exercise of exercises) {
    const output = cascadeOn(runner, exercise);
    const end = exercise.system ? Infinity : exercise.input.length / channels - runner.latency;
    for (const n of exercise.rows ?? new Int32Array(output.length / channels).map((_, k) => k)) {
      for (let at = channels * n; n < end && at < channels * (n + 1); at++, count++) {
        got[count] = output[at]!;
        wanted[count] = exercise.wanted[at]!;
      }
    }
  }
  return 2 * count < most
    ? { got: got.fill(NaN), wanted }
    : { got: got.slice(0, count), wanted: wanted.slice(0, count) };
}

/**
 * The NMSE in dB, which is Infinity where the output is not finite or comes too late for most samples.
 * With `isLevelFree`, a gain and an offset count as no error.
 */
export function scoreOf(runner: Runner, exercises: readonly Exercise[], isLevelFree = false): number {
  let { got, wanted } = outcomeOf(runner, exercises);
  if (isLevelFree) {
    const [actual, ideal] = [got, wanted].map((each) => Wave.centred(Wave.of(each, runner.signal))) as [Wave, Wave];
    [got, wanted] = [Wave.joined(actual), Wave.joined(Wave.mixed([ideal], regress([ideal], actual)))];
  }
  const error = nmse(got, wanted, runner.signal);
  return Number.isNaN(error) ? Infinity : error;
}

/** The score on each input, for settings that share the system, target and mode of `base`. */
export function trialOn(base: Setting, inputs: readonly Float64Array[]) {
  const exercises = inputs.map(exercisesOn({ ...base, iterations: 0 }));
  return (setting: Setting, iterations: number): number[] => {
    const runner = runnerOf({ ...setting, iterations, outputFilter: undefined });
    return exercises.map((exercise) => scoreOf(runner, [exercise]));
  };
}
