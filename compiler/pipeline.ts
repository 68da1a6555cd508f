/** The passes in their order, behind each function of the API. Nothing here touches the disk. */
import type { Analysis } from "./analysis/analyze.ts";
import { bannerOf, factsOf, warningsOf } from "./datasheet.ts";
import { designOf } from "./design.ts";
import type { Design } from "./design.ts";
import { stateBytes } from "./emit/c/index.ts";
import { emit } from "./emit/index.ts";
import type { EmittedFile, Unit } from "./emit/unit.ts";
import { explanationOf } from "./explanation.ts";
import type { Explanation } from "./explanation.ts";
import { checkRange } from "./lower/range.ts";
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

function unitOf(design: Design, { locate }: LoadedSpec, options: CodeOptions): Unit {
  const code = codeOptions(options);
  const { program } = design.lowering();
  checkRange(program, design.model, code.type, locate);
  return { name: design.model.name, program, ...code, banner: bannerOf(design, code), facts: factsOf(design) };
}

/** The linearizer's source files. Throws an InputError, most often a SpecError, for bad input. */
export function compile(spec: SpecSource, options: CompileOptions = {}): Compilation {
  const languages = languagesOf(options);
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    const files = emit(unitOf(design, loaded, options), languages, options.verify ?? true);
    return { files, analysis: design.analysis(), warnings: warningsOf(design) };
  });
}

/** What is proved about the iteration. */
export function check(spec: SpecSource, options: SpecOptions = {}): Analysis {
  return withSpec(spec, options, ({ model }) => designOf(model).analysis());
}

/** The cascade's kernels, the form in which they run, and its cost. */
export function explain(spec: SpecSource, options: CodeOptions = {}): Explanation {
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    return explanationOf(design, stateBytes(unitOf(design, loaded, options)));
  });
}
