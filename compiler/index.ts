/** The public API. */
export type { Analysis } from "./analysis/analyze.ts";
export type { Language } from "./emit/index.ts";
export type { EmittedFile, NumberType } from "./emit/unit.ts";
export { InputError } from "./errors.ts";
export type { ExplainedTerm, Explanation } from "./explanation.ts";
export { instantiate, instantiateSystem, instantiateTarget } from "./instantiate.ts";
export type { Linearizer } from "./instantiate.ts";
export { run } from "./measure/run.ts";
export type { RunOptions, RunResult } from "./measure/run.ts";
export { simulate } from "./measure/simulate.ts";
export type { SimulateOptions, Simulation } from "./measure/simulate.ts";
export type { CodeOptions, CompileOptions } from "./options.ts";
export { check, compile, explain } from "./pipeline.ts";
export type { Compilation } from "./pipeline.ts";
export type { SpecSource } from "./source.ts";
export { SpecError } from "./spec/diagnostics.ts";
export type { Diagnostic } from "./spec/diagnostics.ts";
export type { Spec, SpecOptions } from "./spec/read.ts";
