/** Emitted JavaScript, loaded and ready to run, so that what is measured is what is shipped. */
import { buildOf, load } from "./build.ts";
import type { Linearizer } from "./build.ts";
import { designOf } from "./design.ts";
import { lowerSystem, lowerTarget } from "./lower/forward.ts";
import { codeOptions } from "./options.ts";
import type { CodeOptions } from "./options.ts";
import { withSpec } from "./source.ts";
import type { SpecSource } from "./source.ts";
import type { SpecOptions } from "./spec/read.ts";

/** The spec's linearizer. */
export function instantiate(spec: SpecSource, options: CodeOptions = {}): Linearizer {
  const { type } = codeOptions(options);
  return withSpec(spec, options, ({ model, locate }) => load(buildOf(designOf(model), type, locate)));
}

/** The system that the spec's kernels describe, in f64 and unpruned. One that looks ahead responds as much later. */
export function instantiateSystem(spec: SpecSource, options: SpecOptions = {}): Linearizer {
  return withSpec(spec, options, ({ model }) => load({ type: "f64", program: lowerSystem(model) }));
}

/** The spec's target L, in f64. */
export function instantiateTarget(spec: SpecSource, options: SpecOptions = {}): Linearizer {
  return withSpec(spec, options, ({ model }) => load({ type: "f64", program: lowerTarget(model) }));
}
