/** The passes in their order, behind each function of the API. Nothing here touches the disk. */
import { analyze } from "./analysis/analyze.ts";
import type { Analysis } from "./analysis/analyze.ts";
import { cascade } from "./analysis/cascade.ts";
import { bannerOf, factsOf, roundedUp } from "./datasheet.ts";
import type { Design } from "./datasheet.ts";
import { stateBytes } from "./emit/c/index.ts";
import { emit } from "./emit/index.ts";
import type { EmittedFile, Unit } from "./emit/unit.ts";
import { explanationOf } from "./explanation.ts";
import type { Explanation } from "./explanation.ts";
import { lower } from "./lower/index.ts";
import { checkRange } from "./lower/range.ts";
import type { Model } from "./model.ts";
import { codeOptions, languagesOf } from "./options.ts";
import type { CodeOptions, CompileOptions } from "./options.ts";
import { withSpec } from "./source.ts";
import type { SpecSource } from "./source.ts";
import type { LoadedSpec, SpecOptions } from "./spec/read.ts";

export interface Compilation {
  readonly files: readonly EmittedFile[];
  readonly analysis: Analysis;
  readonly warnings: readonly string[];
}

function analysisOf(model: Model): Analysis {
  return analyze(cascade(model.system, model.target, model.mode, model.signal), model);
}

function designOf({ model, locate }: LoadedSpec, options: CodeOptions): Design {
  const { type, blockSize } = codeOptions(options);
  const lowering = lower(model, model.inputBound);
  checkRange(lowering.program, model, type, locate);
  return { model, analysis: analysisOf(model), lowering, type, blockSize };
}

function unitOf(design: Design): Unit {
  const { model, lowering, type, blockSize } = design;
  return {
    name: model.name,
    program: lowering.program,
    type,
    blockSize,
    banner: bannerOf(design),
    facts: factsOf(design),
  };
}

function warningsOf({ analysis }: Design): string[] {
  if (analysis.certified) return [];
  return [
    `no guarantee: ψ = ${roundedUp(analysis.psi.max)} is not below 1. The iteration may still converge: measure it with simulate`,
  ];
}

/** The linearizer's source files. Throws an InputError, most often a SpecError, for bad input. */
export function compile(spec: SpecSource, options: CompileOptions = {}): Compilation {
  const languages = languagesOf(options);
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded, options);
    const files = emit(unitOf(design), languages, options.verify ?? true);
    return { files, analysis: design.analysis, warnings: warningsOf(design) };
  });
}

/** What is proved about the iteration. */
export function check(spec: SpecSource, options: SpecOptions = {}): Analysis {
  return withSpec(spec, options, ({ model }) => analysisOf(model));
}

/** The cascade's kernels, the form in which they run, and its cost. */
export function explain(spec: SpecSource, options: CodeOptions = {}): Explanation {
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded, options);
    return explanationOf(design.model, design.lowering, stateBytes(unitOf(design)));
  });
}
