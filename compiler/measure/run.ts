/** A signal through the emitted linearizer. */
import { lookAheadOf, timingOf } from "../analysis/timing.ts";
import { InputError } from "../errors.ts";
import type { Model } from "../model.ts";
import { nmse } from "../signals/metrics.ts";
import { channelsOf, firstNonFinite } from "../signals/samples.ts";
import { withSpec } from "../source.ts";
import type { SpecSource } from "../source.ts";
import {
  boundWarnings,
  checkParameters,
  checkSignal,
  distort,
  linearize,
  saturationWarnings,
  tuned,
  wantedResponse,
} from "./respond.ts";
import type { MeasureOptions } from "./respond.ts";

export interface RunOptions extends MeasureOptions {
  /** The cascade's input: for post, what entered the system; for pre, the same signal as the input. */
  readonly reference?: Float64Array;
}

export interface RunResult {
  readonly output: Float64Array;
  readonly samples: number;
  /** The samples by which the cascade's output is late. The output keeps this delay, and NMSE allows for it. */
  readonly latency: number;
  /** Given a reference: the error against L{reference} in dB, without and with the linearizer. */
  readonly nmse?: {
    readonly before: number;
    readonly after: number;
    /** True for pre, where the spec's model stands in for the system. */
    readonly simulated: boolean;
  };
  readonly warnings: readonly string[];
}

function checkReference(reference: Float64Array, input: Float64Array, model: Model): void {
  checkSignal(reference, "reference", model);
  if (reference.length === input.length) return;
  const [wanted, given] = [input, reference].map((signal) => signal.length / channelsOf(model.signal));
  throw new InputError(`the reference has ${given} samples and the input ${wanted}: align them, and cut to one length`);
}

function warningsOf(model: Model, input: Float64Array, output: Float64Array, reference?: Float64Array): string[] {
  const warnings = model.mode === "pre" ? boundWarnings(input, "input", model) : [];
  if (reference && model.mode === "post") warnings.push(...boundWarnings(reference, "reference", model));
  if (reference && model.mode === "pre" && reference.some((value, k) => value !== input[k])) {
    warnings.push("the reference differs from the input, though a pre-linearizer's input is the cascade's input");
  }
  const n = firstNonFinite(output, model.signal);
  if (n !== undefined) warnings.push(`the output is not finite at sample ${n}: the iteration diverges on this input`);
  return warnings;
}

/** Complex signals hold I and Q in turn. Throws an InputError for bad input. */
export function run(spec: SpecSource, input: Float64Array, options: RunOptions = {}): RunResult {
  return withSpec(spec, options, (written) => {
    const loaded = tuned(written);
    const { model } = loaded;
    const { latency } = timingOf(model);
    const { reference } = options;
    checkSignal(input, "input", model);
    if (reference) checkReference(reference, input, model);
    checkParameters(options.parameters ?? {}, [model]);
    const output = linearize(loaded, input, options);
    const samples = input.length / channelsOf(model.signal);
    const warnings = [
      ...warningsOf(model, input, output, reference),
      ...saturationWarnings(loaded, () => input, options),
    ];
    if (!reference) return { output, samples, latency, warnings };

    const wanted = wantedResponse(loaded, reference, "reference");
    const simulated = model.mode === "pre";
    const unknown = simulated ? lookAheadOf(model) : 0;
    const length = (samples - latency - unknown) * channelsOf(model.signal);
    if (length <= 0) throw new InputError(`the input ends before the latency of ${latency} samples has passed`);
    const errorOf = (signal: Float64Array, late: number): number => {
      const response = simulated ? distort(loaded, signal, options) : signal;
      return nmse(response.subarray(late * channelsOf(model.signal)), wanted.subarray(0, length));
    };
    const errors = { before: errorOf(input, model.delay), after: errorOf(output, latency), simulated };
    return { output, samples, latency, nmse: errors, warnings };
  });
}
