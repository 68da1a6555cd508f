/** Brings signals whose powers would leave the range of a float near to 1, by powers of two, which round nothing. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { peakGain } from "../../math/signals/filter.ts";
import { amplitudeOf } from "../analysis/psi.ts";
import type { Tuned } from "../spec/model.ts";

const SAFE_POWER = 1e18;

/** The model for samples that are divided by `unit` on the way in, and multiplied by it on the way out. */
export function inUnits(model: Tuned): { model: Tuned; unit: number } {
  const { system, start, target, inputBound } = model;
  const order = Math.max(Form.orderOf(system), start ? Form.orderOf(start) : 0);
  const [input, output] = (
    model.written ? [amplitudeOf(model), amplitudeOf(model)] : [inputBound, inputBound * peakGain(target)]
  ).map((size) => 2 ** Math.round(Math.log2(size))) as [number, number];
  const isSafe = (size: number): boolean => Math.abs(order * Math.log(size)) <= Math.log(SAFE_POWER);
  if (order < 2 || (isSafe(input) && isSafe(output))) return { model, unit: 1 };
  return rescaled(model, input, output);
}

/** The model whose system's input is divided by `input`, and its output by `output`. */
export function rescaled(model: Tuned, input: number, output: number): { model: Tuned; unit: number } {
  const { system, start, target, inputBound, mode, limit, range } = model;
  if (input === 1 && output === 1) return { model, unit: 1 };
  const unit = mode === "post" ? output : input;
  const scaled = {
    ...model,
    system: Form.scale(Form.afterGain(system, Complex.of(input)), Coefficient.constant(1 / output)),
    start: start && Form.scale(Form.afterGain(start, Complex.of(unit)), Coefficient.constant(1 / unit)),
    target: { b: target.b.map((tap) => Complex.scale(tap, input / output)), a: target.a },
    inputBound: inputBound / input,
    limit: limit / unit,
    range: range && { ...range, low: range.low / unit, high: range.high / unit },
  };
  return { model: scaled, unit };
}
