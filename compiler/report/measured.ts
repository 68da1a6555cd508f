/** `simulate`'s figures, with the signals that they come from. */
import type { SignalKind } from "../algebra/monomial.ts";
import { acprMeter, channelOf } from "../measure/acpr.ts";
import { cascadeOutput, stepsOf } from "../measure/cascade.ts";
import { distort, padded, saturationWarnings, wantedResponse } from "../measure/respond.ts";
import type { TunedSpec } from "../measure/respond.ts";
import { simulate } from "../measure/simulate.ts";
import type { SimulateOptions, Simulation } from "../measure/simulate.ts";
import { snr } from "../signals/metrics.ts";
import { multitone } from "../signals/multitone.ts";
import { channelsOf, peakOf } from "../signals/samples.ts";
import { withSpec } from "../source.ts";

export interface Measured extends Pick<Simulation, "snr" | "acpr" | "samples" | "warnings"> {
  /** Of the system alone. */
  readonly snrBefore: number;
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
  const { model } = spec;
  const { mode, signal, inputBound, delay } = model;
  const steps = stepsOf(spec);
  // `simulate` keeps no signal. So it checks the options and scores the system alone, and each iteration runs once, here.
  const plain = simulate(steps[0]!, { ...options, type: "f64", compare: false });
  const overrides = { fileName: options.systemFileName, mode, inputBound, iterations: 0 };
  const system = withSpec(options.system ?? spec, overrides, (loaded) => loaded);
  const input = options.input ?? multitone(signal, inputBound, plain.testBand);
  const wanted = wantedResponse(spec, input, "input");
  const before = distort(system, padded(input, delay, model), options).subarray(delay * channelsOf(signal));
  let after = before;
  const scores = steps.map((step) => {
    after = cascadeOutput(step, { system, input, wanted, options });
    return { ratio: snr(after, wanted), peak: peakOf(errorOf(after, wanted), signal) };
  });
  const meter = plain.acpr && acprMeter(channelOf(options, model)!, signal);
  meter?.add(after);
  const entering = (): Float64Array => (mode === "post" ? distort(system, input, options) : input);
  return {
    wanted,
    before,
    after,
    samples: plain.samples,
    inputPeak: peakOf(input, signal),
    snrBefore: -plain.nmse.before,
    snr: scores.map(({ ratio }) => ratio),
    peakErrors: scores.map(({ peak }) => peak),
    acpr: meter && { ...plain.acpr!, after: meter.read() },
    warnings: [...plain.warnings, ...saturationWarnings(spec, entering, options)],
  };
}
