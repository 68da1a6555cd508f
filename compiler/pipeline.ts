/** The passes in their order, behind each function of the API. Only a spec's coefficient files are read from the disk. */
import type { Analysis } from "./analysis/analyze.ts";
import { buildOf } from "./build.ts";
import type { Build } from "./build.ts";
import { bannerOf, factsOf, warningsOf } from "./datasheet.ts";
import { designOf } from "./design.ts";
import type { Design } from "./design.ts";
import { stateBytes } from "./emit/c/index.ts";
import { emit } from "./emit/index.ts";
import { hidesLibraryHeader } from "./emit/names.ts";
import type { EmittedFile, Unit } from "./emit/unit.ts";
import { explanationOf } from "./explanation.ts";
import type { Explanation } from "./explanation.ts";
import { setOf } from "./lower/runtime/sets.ts";
import type { CoefficientSet } from "./lower/runtime/sets.ts";
import { measureFixedPoint, vectorsOf } from "./measure/trial.ts";
import type { FixedPoint } from "./measure/trial.ts";
import { Refusal } from "./model.ts";
import { codeOptions, languagesOf, oneOf } from "./options.ts";
import type { CodeOptions, CompileOptions } from "./options.ts";
import { withSpec } from "./source.ts";
import type { SpecSource } from "./source.ts";
import type { SpecOptions } from "./spec/read.ts";
import { stageOf, STAGES } from "./stages.ts";
import type { Stage, StageName } from "./stages.ts";

export interface Compilation {
  readonly files: readonly EmittedFile[];
  /** The coefficient files that the spec names, as absolute paths: a build is stale when one of them changes. */
  readonly dependencies: readonly string[];
  readonly analysis: Analysis;
  readonly warnings: readonly string[];
}

/** With a fixed-point `type`, also its formats and its measured error. */
export interface Check extends Analysis {
  readonly fixed?: FixedPoint;
}

const HIDDEN_HEADER =
  "the emitted header has the name of one of the C library's, and may hide it: give the spec another `name`";

function unitOf(design: Design, build: Build, options: CodeOptions): Unit {
  const { blockSize } = codeOptions(options);
  const { type, program } = build;
  return {
    name: design.model.name,
    program,
    type,
    blockSize,
    banner: bannerOf(design, build, blockSize),
    facts: factsOf(design, build),
  };
}

/** The linearizer's source files. Throws an InputError, most often a SpecError, for bad input. */
export function compile(spec: SpecSource, options: CompileOptions = {}): Compilation {
  const languages = languagesOf(options);
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    const build = buildOf(design, codeOptions(options).type, loaded.locate);
    const unit = {
      ...unitOf(design, build, options),
      vectors: options.selftest ? vectorsOf(loaded, design, build) : undefined,
    };
    const warnings = [
      ...loaded.warnings,
      ...warningsOf(design),
      ...(languages.includes("c") && hidesLibraryHeader(design.model.name) ? [HIDDEN_HEADER] : []),
      ...(build.fixed ? measureFixedPoint(loaded, design, build).warnings : []),
    ];
    return {
      files: emit(unit, languages, options),
      dependencies: loaded.files,
      analysis: design.analysis(),
      warnings,
    };
  });
}

/** What is proved about the iteration. */
export function check(spec: SpecSource, options: Omit<CodeOptions, "blockSize"> = {}): Check {
  const { type } = codeOptions(options);
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    const build = type === "f64" ? undefined : buildOf(design, type, loaded.locate);
    return { ...design.analysis(), ...(build?.fixed && { fixed: measureFixedPoint(loaded, design, build) }) };
  });
}

/** The cascade's kernels, the form in which they run, and its cost. */
export function explain(spec: SpecSource, options: CodeOptions = {}): Explanation {
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    const build = buildOf(design, codeOptions(options).type, loaded.locate);
    return explanationOf(design, build.program, stateBytes(unitOf(design, build, options)));
  });
}

/** The intermediate forms, in the order of the passes: all of them, or the ones named. */
export function explainStages(
  spec: SpecSource,
  options: CodeOptions & { readonly stages?: readonly StageName[] } = {},
): Stage[] {
  const names = (options.stages ?? STAGES).map((name) => oneOf("stages (--stage)", name, STAGES));
  return withSpec(spec, options, (loaded) => {
    const design = designOf(loaded.model);
    const build = buildOf(design, codeOptions(options).type, loaded.locate);
    return STAGES.filter((name) => names.includes(name)).map((name) => stageOf(name, design, build));
  });
}

export interface ExportOptions extends SpecOptions {
  /** The spec that the code was compiled from. Default: the same spec. */
  readonly structure?: SpecSource;
  /** Names `structure` in diagnostics. */
  readonly structureFileName?: string;
}

/** A spec's values as a set for code with runtime coefficients. A spec of another structure is refused. */
export function exportCoefficients(spec: SpecSource, options: ExportOptions = {}): CoefficientSet {
  const { structure = spec, structureFileName } = options;
  const base = withSpec(structure, { ...options, fileName: structureFileName ?? options.fileName }, ({ model }) => {
    if (model.coefficients === "runtime") return model;
    throw new Refusal(
      ["coefficients"],
      "code from this spec takes no coefficients",
      "add `coefficients: runtime` to the compiled spec",
    );
  });
  return withSpec(spec, options, ({ model }) => setOf(model, base));
}
