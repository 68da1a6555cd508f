/** The linearizer and a system in a row, in emitted code. */
import { systemLookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { cascadeOn } from "../../passes/trial.ts";
import { distort, linearize } from "./respond.ts";
import type { MeasureOptions, TunedSpec } from "./respond.ts";

export interface Bench {
  readonly system: LoadedSpec;
  /** The cascade's input, and L of it, through the output filter if there is one. */
  readonly input: Float64Array;
  readonly wanted: Float64Array;
  readonly options: MeasureOptions;
}

/** A variant with another method or count of iterations may lack the proof that a tracker asks for, and needs no tracker. */
export function withoutTracker<Spec extends LoadedSpec>(spec: Spec): Spec {
  return spec.model.tracking ? { ...spec, model: { ...spec.model, tracking: undefined } } : spec;
}

/** The cascade's output without its latency. */
export function cascadeOutput(spec: TunedSpec, { system, input, wanted, options }: Bench): Float64Array {
  const { model } = spec;
  const run = (signal: Float64Array): Float64Array => linearize(withoutTracker(spec), signal, options);
  return cascadeOn(
    { mode: model.mode, signal: model.signal, latency: timingOf(model).latency, run },
    { input, wanted, system: (drive) => distort(system, drive, options), ahead: systemLookAheadOf(system.model) },
  );
}

/** The spec with 0, 1, 2… iterations, up to its own number. */
export function stepsOf(spec: TunedSpec): TunedSpec[] {
  return Array.from({ length: spec.model.iterations + 1 }, (_, iterations) => ({
    ...spec,
    model: { ...spec.model, iterations },
  }));
}
