/** The linearizer and a system in a row, in emitted code. */
import { snr } from "../../math/signals/metrics.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import { systemLookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { distort, linearize, padded } from "./respond.ts";
import type { MeasureOptions, TunedSpec } from "./respond.ts";

export interface Bench {
  readonly system: LoadedSpec;
  /** The cascade's input, and L of it, through the output filter if there is one. */
  readonly input: Float64Array;
  readonly wanted: Float64Array;
  readonly options: MeasureOptions;
}

/** The cascade's output without its latency. Silence follows the input, so that every sample comes out. */
export function cascadeOutput(spec: TunedSpec, { system, input, options }: Bench): Float64Array {
  const { model } = spec;
  const { latency } = timingOf(model);
  const longer = padded(input, latency + systemLookAheadOf(system.model), model);
  const output =
    model.mode === "post"
      ? linearize(spec, distort(system, longer, options), options)
      : distort(system, linearize(spec, longer, options), options);
  const start = latency * channelsOf(model.signal);
  return output.subarray(start, start + input.length);
}

/** The spec with 0, 1, 2… iterations, up to its own number. */
export function stepsOf(spec: TunedSpec): TunedSpec[] {
  return Array.from({ length: spec.model.iterations + 1 }, (_, iterations) => ({
    ...spec,
    model: { ...spec.model, iterations },
  }));
}

export function snrPerIteration(spec: TunedSpec, bench: Bench): number[] {
  return stepsOf(spec).map((step) => snr(cascadeOutput(step, bench), bench.wanted, spec.model.signal));
}
