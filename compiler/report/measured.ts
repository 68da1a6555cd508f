/** `simulate`'s figures, with the signals that they come from. */
import { cascadeOutput, stepsOf } from "../measure/cascade.ts";
import { distort, padded, wantedResponse } from "../measure/respond.ts";
import type { TunedSpec } from "../measure/respond.ts";
import { simulate } from "../measure/simulate.ts";
import type { SimulateOptions, Simulation } from "../measure/simulate.ts";
import type { SignalKind } from "../algebra/monomial.ts";
import { multitone } from "../signals/multitone.ts";
import { channelsOf, peakOf } from "../signals/samples.ts";
import { withSpec } from "../source.ts";

export interface Measured extends Simulation {
  readonly inputPeak: number;
  /** L{input}, and the output without and with the linearizer, lined up with it. */
  readonly wanted: Float64Array;
  readonly before: Float64Array;
  readonly after: Float64Array;
  /** After 0, 1, 2… iterations. */
  readonly peakErrors: readonly number[];
}

export function errorOf(actual: Float64Array, wanted: Float64Array): Float64Array {
  return wanted.map((value, k) => actual[k]! - value);
}

export function magnitudeAt(signal: Float64Array, kind: SignalKind, n: number): number {
  return kind === "complex" ? Math.hypot(signal[2 * n]!, signal[2 * n + 1]!) : Math.abs(signal[n]!);
}

export function measure(spec: TunedSpec, options: SimulateOptions): Measured {
  const simulation = simulate(spec, { ...options, compare: false });
  const { mode, signal, inputBound, delay } = spec.model;
  const overrides = { fileName: options.systemFileName, mode, inputBound, iterations: 0 };
  const system = withSpec(options.system ?? spec, overrides, (loaded) => loaded);
  const input = options.input ?? multitone(signal, inputBound, simulation.testBand);
  const wanted = wantedResponse(spec, input, "input");
  const before = distort(system, padded(input, delay, spec.model), options).subarray(delay * channelsOf(signal));
  let after = before;
  const peakErrors = stepsOf(spec).map((step) => {
    after = cascadeOutput(step, { system, input, wanted, options });
    return peakOf(errorOf(after, wanted), signal);
  });
  return { ...simulation, inputPeak: peakOf(input, signal), wanted, before, after, peakErrors };
}
