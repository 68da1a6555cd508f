/** Checks on the signals and parameters that a measurement is given. */
import { significant } from "../../math/numbers/rounding.ts";
import { channelsOf, firstNonFinite } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import type { Model, ParameterValues } from "../../passes/spec/model.ts";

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
export function checkParameters(values: ParameterValues, models: readonly Model[]): void {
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

/** `peak` is that of L of the signal. */
export function checkWanted(peak: number, role: string): void {
  if (peak === 0) throw new InputError(`the ${role} is silent, so no error can be measured against it`);
  if (!Number.isFinite(peak)) throw new InputError(`the ${role} is so large that the target's response overflows`);
}
