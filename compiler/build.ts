/** A design as code of one number type: the program that the printers get, and that program loaded as JavaScript. */
import type { Ranges } from "./analysis/ranges.ts";
import type { Design } from "./design.ts";
import { emitScript } from "./emit/ts/index.ts";
import { isFixed } from "./emit/unit.ts";
import type { NumberType } from "./emit/unit.ts";
import { checkFixed, quantize } from "./lower/fixed/index.ts";
import type { ValueFormat } from "./lower/fixed/index.ts";
import { lowerLinearizer } from "./lower/linearizer.ts";
import { checkRange } from "./lower/range.ts";
import type { Program } from "./program/program.ts";
import type { LoadedSpec } from "./spec/read.ts";

export interface Build {
  readonly type: NumberType;
  readonly program: Program;
  readonly fixed?: { readonly ranges: Ranges; readonly formats: readonly ValueFormat[] };
}

export function buildOf(design: Design, type: NumberType, locate: LoadedSpec["locate"]): Build {
  const { model } = design;
  if (isFixed(type)) checkFixed(model, type);
  const { program, candidate, strategy } = design.lowering();
  checkRange(program, model, type === "f32" ? type : "f64", locate);
  if (!isFixed(type)) return { type, program };
  const ranges = design.ranges();
  const quantized = quantize(lowerLinearizer(model, candidate.form, strategy, false), model, ranges, type);
  return { type, program: quantized.program, fixed: { ranges, formats: quantized.formats } };
}

export type Samples = Float64Array | Float32Array | Int16Array | Int32Array;

/** An instance of an emitted class. Complex samples are I and Q in turn. */
export interface Linearizer {
  reset(): void;
  seek(n: number): void;
  process(input: Samples, output: Samples): void;
  step(sample: number): number;
  step(i: number, q: number, output: Samples | number[]): void;
  /** Present where the spec has parameters with a range. */
  setParameter?(name: string, value: number): void;
  /** Present with runtime coefficients. */
  load?(values: ArrayLike<number>): void;
  psi?(values: ArrayLike<number>): number;
}

export function load({ program, type }: Build): Linearizer {
  // The module holds no text of the user's but checked parameter names, and its last line exports the class.
  const { javascript } = emitScript({ name: "instance", program, type, blockSize: 1, banner: [], facts: [] });
  const body = javascript.replace(/^export default /m, "return new ").replaceAll(/^export /gm, "");
  return new Function(`"use strict";${body}`)() as Linearizer;
}

/** What a sample of the build's type stands for, at its input and at its output, and the integer of full scale. */
export function unitsOf({ type, fixed }: Build): { input: number; output: number; one: number } {
  const one = type === "q15" ? 2 ** 15 : 2 ** 31;
  return fixed
    ? { input: fixed.ranges.input / one, output: fixed.ranges.output / one, one }
    : { input: 1, output: 1, one: Infinity };
}

/** A signal as the build's samples: rounded, and in fixed point saturated. */
export function toSamples(build: Build, signal: Float64Array): Float64Array {
  const { input, one } = unitsOf(build);
  if (build.fixed) return signal.map((value) => Math.max(-one, Math.min(one - 1, Math.round(value / input))));
  return build.type === "f32" ? signal.map(Math.fround) : signal;
}

/** The build's output samples as a signal. */
export function fromSamples(build: Build, samples: Float64Array): Float64Array {
  const { output } = unitsOf(build);
  return build.type === "f64" ? samples : samples.map((value) => (build.fixed ? value * output : Math.fround(value)));
}
