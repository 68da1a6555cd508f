/** Emitted JavaScript, loaded and ready to run, so that what is measured is what is shipped. */
import { designOf } from "./design.ts";
import { emitScript } from "./emit/ts/index.ts";
import { lowerFilter, lowerSystem } from "./lower/forward.ts";
import { checkRange } from "./lower/range.ts";
import { DEFAULT_STRATEGY } from "./lower/strategy.ts";
import type { Model } from "./model.ts";
import { codeOptions } from "./options.ts";
import type { CodeOptions } from "./options.ts";
import type { Program } from "./program/program.ts";
import { withSpec } from "./source.ts";
import type { SpecSource } from "./source.ts";

type Samples = Float64Array | Float32Array;

/** An instance of an emitted class. Complex samples are I and Q in turn. */
export interface Linearizer {
  reset(): void;
  process(input: Samples, output: Samples): void;
  step(sample: number): number;
  step(i: number, q: number, output: Samples | number[]): void;
  /** Present where the spec has parameters with a range. */
  setParameter?(name: string, value: number): void;
}

function load(spec: SpecSource, options: CodeOptions, programOf: (model: Model) => Program): Linearizer {
  const { type, blockSize } = codeOptions(options);
  return withSpec(spec, options, ({ model, locate }) => {
    const program = programOf(model);
    checkRange(program, model, type, locate);
    // The module holds no text of the user's but checked parameter names, and its last line exports the class.
    const { javascript } = emitScript({ name: "instance", program, type, blockSize, banner: [], facts: [] });
    const body = javascript.replace(/^export default /m, "return new ").replaceAll(/^export /gm, "");
    return new Function(`"use strict";${body}`)() as Linearizer;
  });
}

/** The spec's linearizer. */
export function instantiate(spec: SpecSource, options: CodeOptions = {}): Linearizer {
  return load(spec, options, (model) => designOf(model).lowering().program);
}

/** The system that the spec's kernels describe, with nothing pruned. One that looks ahead responds as much later. */
export function instantiateSystem(spec: SpecSource, options: CodeOptions = {}): Linearizer {
  return load(spec, options, (model) => lowerSystem(model, DEFAULT_STRATEGY));
}

/** The spec's target L. */
export function instantiateTarget(spec: SpecSource, options: CodeOptions = {}): Linearizer {
  return load(spec, options, (model) => lowerFilter(model, model.target, DEFAULT_STRATEGY));
}
