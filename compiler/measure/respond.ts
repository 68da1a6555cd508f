/** What `run` and `simulate` share: checked signals and parameters, and the responses of emitted code to them. */
import { significant } from "../algebra/rounding.ts";
import { lookAheadOf } from "../analysis/timing.ts";
import { buildOf, fromSamples, load, toSamples } from "../build.ts";
import type { Linearizer } from "../build.ts";
import { designOf } from "../design.ts";
import { isFixed } from "../emit/unit.ts";
import { InputError } from "../errors.ts";
import { instantiateSystem, instantiateTarget } from "../instantiate.ts";
import type { Model, Tuned } from "../model.ts";
import { codeOptions } from "../options.ts";
import type { CodeOptions } from "../options.ts";
import { channelsOf, firstNonFinite, peakOf } from "../signals/samples.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { quote } from "../text/wording.ts";
import { saturationOf } from "./saturation.ts";

type Values = Readonly<Record<string, number>>;

export interface MeasureOptions extends Omit<CodeOptions, "blockSize"> {
  /** Values for parameters with a range, in place of their initial ones. */
  readonly parameters?: Values;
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

/** A peak that was scaled to the bound may pass it by rounding. */
const BOUND_SLACK = 1e-9;

export function checkSignal(signal: Float64Array, role: string, model: Pick<Model, "signal">): void {
  if (!(signal instanceof Float64Array)) throw new InputError(`the ${role} must be a Float64Array`);
  if (signal.length % channelsOf(model.signal) !== 0) {
    throw new InputError(`the ${role} ends in an I without its Q: a complex signal holds I and Q in turn`);
  }
  const n = firstNonFinite(signal, model.signal);
  if (n !== undefined) throw new InputError(`the ${role} is not finite at sample ${n}`);
}

/** Each value must belong to one of the models, and lie in the range of each that has it. */
export function checkParameters(values: Values, models: readonly Model[]): void {
  const parameters = models.flatMap((model) => model.parameters);
  const names = [...new Set(parameters.map(({ name }) => name))];
  for (const [name, value] of Object.entries(values)) {
    if (!names.includes(name)) {
      const known = names.length > 0 ? `choose from ${names.join(", ")}` : "the spec has none";
      throw new InputError(`${quote(name)} is not a parameter with a range: ${known}`);
    }
    const missed = parameters.find((range) => range.name === name && !(value >= range.low && value <= range.high));
    if (missed) throw new InputError(`parameter ${name} must lie from ${missed.low} to ${missed.high}, not ${value}`);
  }
}

/** `peak` is that of the cascade's input. */
export function boundWarnings(peak: number, role: string, model: Model): string[] {
  if (peak <= model.inputBound * (1 + BOUND_SLACK)) return [];
  return [`the ${role} peaks at ${significant(peak, 7)}, above inputBound ${model.inputBound}: no bound applies`];
}

export function respond(instance: Linearizer, input: Float64Array, model: Model, values: Values = {}): Float64Array {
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

/** `peak` is that of L of the signal. */
export function checkWanted(peak: number, role: string): void {
  if (peak === 0) throw new InputError(`the ${role} is silent, so no error can be measured against it`);
  if (!Number.isFinite(peak)) throw new InputError(`the ${role} is so large that the target's response overflows`);
}

/** L{input}: what the cascade should give, and so what errors are measured against. */
export function wantedResponse(spec: LoadedSpec, input: Float64Array, role: string): Float64Array {
  const wanted = targetStage(spec)(input);
  checkWanted(peakOf(wanted, "real"), role);
  return wanted;
}
