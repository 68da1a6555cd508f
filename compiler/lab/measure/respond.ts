/** The responses of emitted code to signals: of the linearizer, the system and the target. */
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import { outputFilterDelayOf, systemLookAheadOf } from "../../passes/analysis/timing.ts";
import { codeOf } from "../../passes/chain.ts";
import { fromSamples, load, toSamples } from "../../passes/emit/load.ts";
import type { Linearizer } from "../../passes/emit/load.ts";
import { lowerOutputFilter } from "../../passes/lower/forward.ts";
import type { Code } from "../../passes/lower/specialize.ts";
import { codeOptions } from "../../passes/options.ts";
import type { CodeOptions } from "../../passes/options.ts";
import type { Model, ParameterValues, Tuned } from "../../passes/spec/model.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { tune } from "../../passes/tune.ts";
import { instantiateSystem, instantiateTarget } from "./instantiate.ts";
import { checkWanted } from "../evidence/checks.ts";

export interface MeasureOptions extends Omit<CodeOptions, "blockSize" | "core"> {
  /** Values for parameters with a range, in place of their initial ones. */
  readonly parameters?: ParameterValues;
}

/** A figure without the linearizer, and with it. */
export interface Figures<Figure> {
  readonly before: Figure;
  readonly after: Figure;
  /** True where a model stands in for the system. */
  readonly simulated: boolean;
}

export interface TunedSpec extends LoadedSpec {
  readonly model: Tuned;
}

/** Makes the spec's automatic choices once, for all that is measured on it. */
export function tuned(spec: LoadedSpec): TunedSpec {
  return { ...spec, model: tune(spec.model).model };
}

/** The signal, and silence after it. */
export function padded(signal: Float64Array, samples: number, model: Model): Float64Array {
  const longer = new Float64Array(signal.length + samples * channelsOf(model.signal));
  longer.set(signal);
  return longer;
}

function respond(instance: Linearizer, input: Float64Array, model: Model, values: ParameterValues = {}): Float64Array {
  for (const { name } of model.parameters) if (Object.hasOwn(values, name)) instance.setParameter!(name, values[name]!);
  const output = new Float64Array(input.length);
  instance.process(input, output);
  return output;
}

/** Gives the output for each chunk of a signal in turn. */
export type Processor = (chunk: Float64Array) => Float64Array;

/** Samples are rounded to the type on the way in and out. */
export function processorOf(spec: LoadedSpec, code: Code, values?: ParameterValues, instance = load(code)): Processor {
  return (chunk) => fromSamples(code, respond(instance, toSamples(code, chunk), spec.model, values));
}

export function linearizerProcessor(spec: LoadedSpec, options: MeasureOptions): Processor {
  return processorOf(spec, codeOf(spec, codeOptions(options).type), options.parameters);
}

/** Ĥ in f64, late by its look-ahead. */
export function systemProcessor(spec: LoadedSpec, options: MeasureOptions): Processor {
  const instance = instantiateSystem(spec);
  return (chunk) => respond(instance, chunk, spec.model, options.parameters);
}

export function targetProcessor(spec: LoadedSpec): Processor {
  const instance = instantiateTarget(spec);
  return (chunk) => respond(instance, chunk, spec.model);
}

export function linearize(spec: LoadedSpec, input: Float64Array, options: MeasureOptions): Float64Array {
  return linearizerProcessor(spec, options)(input);
}

/** Ĥ{input}, always in f64. A system that looks ahead sees silence after the input. */
export function distort(spec: LoadedSpec, input: Float64Array, options: MeasureOptions): Float64Array {
  const { model } = spec;
  const longer = padded(input, systemLookAheadOf(model), model);
  return systemProcessor(spec, options)(longer).subarray(longer.length - input.length);
}

/** L{input}: what the cascade should give, and so what errors are measured against. */
export function wantedResponse(spec: LoadedSpec, input: Float64Array, role: string): Float64Array {
  const wanted = targetProcessor(spec)(input);
  checkWanted(peakOf(wanted, "real"), role);
  return wanted;
}

/** The response to `input` through the spec's output filter, if it has one, moved back by that filter's delay. */
export function throughOutputFilter(model: Model, input: Float64Array, responseTo: Processor): Float64Array {
  if (!model.outputFilter) return responseTo(input);
  const response = responseTo(padded(input, outputFilterDelayOf(model), model));
  const filtered = respond(load({ type: "f64", program: lowerOutputFilter(model) }), response, model);
  return filtered.subarray(filtered.length - input.length);
}
