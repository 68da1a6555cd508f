/** The responses of emitted code to signals: of the linearizer, the system and the target. */
import { lookAheadOf } from "../analysis/timing.ts";
import { buildOf, fromSamples, load, toSamples } from "../build.ts";
import type { Linearizer } from "../build.ts";
import { designOf } from "../design.ts";
import { isFixed } from "../emit/unit.ts";
import { instantiateSystem, instantiateTarget } from "../instantiate.ts";
import type { Model, ParameterValues, Tuned } from "../model.ts";
import { codeOptions } from "../options.ts";
import type { CodeOptions } from "../options.ts";
import { channelsOf, peakOf } from "../signals/samples.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { checkWanted } from "./checks.ts";
import { saturationOf } from "./saturation.ts";

export interface MeasureOptions extends Omit<CodeOptions, "blockSize"> {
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
  return { ...spec, model: designOf(spec.model).model };
}

/** The signal, and silence after it. */
export function padded(signal: Float64Array, samples: number, model: Model): Float64Array {
  const longer = new Float64Array(signal.length + samples * channelsOf(model.signal));
  longer.set(signal);
  return longer;
}

export function respond(
  instance: Linearizer,
  input: Float64Array,
  model: Model,
  values: ParameterValues = {},
): Float64Array {
  for (const { name } of model.parameters) if (Object.hasOwn(values, name)) instance.setParameter!(name, values[name]!);
  const output = new Float64Array(input.length);
  instance.process(input, output);
  return output;
}

/** Gives the output for each chunk of a signal in turn. */
export type Stage = (chunk: Float64Array) => Float64Array;

/** Samples are rounded to the type on the way in and out. */
export function linearizerStage(spec: LoadedSpec, options: MeasureOptions): Stage {
  const build = buildOf(designOf(spec.model), codeOptions(options).type, spec.locate);
  const instance = load(build);
  return (chunk) => fromSamples(build, respond(instance, toSamples(build, chunk), spec.model, options.parameters));
}

/** Ĥ in f64, late by its look-ahead. */
export function systemStage(spec: LoadedSpec, options: MeasureOptions): Stage {
  const instance = instantiateSystem(spec);
  return (chunk) => respond(instance, chunk, spec.model, options.parameters);
}

export function targetStage(spec: LoadedSpec): Stage {
  const instance = instantiateTarget(spec);
  return (chunk) => respond(instance, chunk, spec.model);
}

export function linearize(spec: LoadedSpec, input: Float64Array, options: MeasureOptions): Float64Array {
  return linearizerStage(spec, options)(input);
}

/** `input` gives what enters the linearizer, which only fixed point asks for. */
export function saturationWarnings(spec: LoadedSpec, input: () => Float64Array, options: MeasureOptions): string[] {
  if (!isFixed(codeOptions(options).type)) return [];
  const entering = input();
  const output = linearize(spec, entering, { ...options, type: "f64" });
  return saturationOf(designOf(spec.model).ranges(), spec.model, { input: entering, output }, "signal");
}

/** Ĥ{input}, always in f64. A system that looks ahead sees silence after the input. */
export function distort(spec: LoadedSpec, input: Float64Array, options: MeasureOptions): Float64Array {
  const { model } = spec;
  const longer = padded(input, lookAheadOf(model), model);
  return systemStage(spec, options)(longer).subarray(longer.length - input.length);
}

/** L{input}: what the cascade should give, and so what errors are measured against. */
export function wantedResponse(spec: LoadedSpec, input: Float64Array, role: string): Float64Array {
  const wanted = targetStage(spec)(input);
  checkWanted(peakOf(wanted, "real"), role);
  return wanted;
}
