/** The functions of the API that compile a spec. Only a spec's coefficient files are read from the disk. */
import { measureFixedPoint, measurePrecision } from "../lab/measure/precision.ts";
import type { FixedPoint, Precision } from "../lab/measure/precision.ts";
import { vectorsOf } from "../passes/self-test.ts";
import type { Analysis } from "../passes/analysis/analyze.ts";
import { codeOf, proofOf, runPasses } from "../passes/chain.ts";
import { warningsOf } from "../passes/emit/banner.ts";
import { emit } from "../passes/emit/index.ts";
import { hidesLibraryHeader } from "../passes/emit/names.ts";
import type { EmittedFile } from "../passes/emit/unit.ts";
import { stageOf, STAGES } from "../passes/inspect/intermediate-forms.ts";
import type { Stage, StageName } from "../passes/inspect/intermediate-forms.ts";
import { explanationOf } from "../passes/inspect/summary.ts";
import type { Explanation } from "../passes/inspect/summary.ts";
import { inWords, setOf } from "../passes/lower/runtime/sets.ts";
import type { CoefficientSet } from "../passes/lower/runtime/sets.ts";
import { resolveTarget } from "../passes/tune.ts";
import { codeOptions, languagesOf, oneOf, typeOf } from "../passes/options.ts";
import type { CodeOptions, CompileOptions } from "../passes/options.ts";
import { isFixed } from "../passes/program/number-type.ts";
import { Refusal } from "../passes/spec/model.ts";
import { withSpec } from "../passes/spec/source.ts";
import type { SpecSource } from "../passes/spec/source.ts";

export interface Compilation {
  readonly files: readonly EmittedFile[];
  /** The coefficient files that the spec names, as absolute paths: a build is stale when one of them changes. */
  readonly dependencies: readonly string[];
  readonly analysis: Analysis;
  readonly warnings: readonly string[];
}

/** With a `type` other than f64, also its measured error against f64. */
export interface Check extends Analysis {
  /** For f32. */
  readonly float?: Precision;
  /** For fixed point, with the formats. */
  readonly fixed?: FixedPoint;
}

const HIDDEN_HEADER =
  "the emitted header has the name of one of the C library's, and may hide it: give the spec another `name`";

/** The linearizer's source files. Throws an InputError, most often a SpecError, for bad input. */
export function compile(spec: SpecSource, options: CompileOptions = {}): Compilation {
  const languages = languagesOf(options);
  return withSpec(spec, options, (loaded) => {
    const { model, proof, code, unit } = runPasses(loaded, { ...options, type: typeOf(options) }, options.wasm);
    const vectors = options.selftest ? vectorsOf(loaded, proof, code, unit) : undefined;
    const warnings = [
      ...loaded.warnings,
      ...warningsOf(proof),
      ...(languages.includes("c") && hidesLibraryHeader(model.name) ? [HIDDEN_HEADER] : []),
      ...measurePrecision(loaded, proof, code).warnings,
    ];
    return {
      files: emit({ ...unit, vectors }, languages, options),
      dependencies: loaded.files,
      analysis: proof.analysis,
      warnings,
    };
  });
}

/** What is proved about the iteration. */
export function check(
  spec: SpecSource,
  options: Omit<CodeOptions, "blockSize" | "core" | "samplesPerClock"> = {},
): Check {
  const { type } = codeOptions(options);
  return withSpec(spec, options, (loaded) => {
    const proof = proofOf(loaded.model);
    if (type === "f64") return proof.analysis;
    const code = codeOf(loaded, type);
    return code.fixed
      ? { ...proof.analysis, fixed: measureFixedPoint(loaded, proof, code) }
      : { ...proof.analysis, float: measurePrecision(loaded, proof, code) };
  });
}

/** The cascade's kernels, the form in which they run, and its cost. */
export function explain(spec: SpecSource, options: CodeOptions = {}): Explanation {
  return withSpec(spec, options, (loaded) => explanationOf(runPasses(loaded, options)));
}

/** The intermediate forms, in the order of the passes: all of them, or the ones named. */
export function explainStages(
  spec: SpecSource,
  options: CodeOptions & { readonly stages?: readonly StageName[] } = {},
): Stage[] {
  const names = (options.stages ?? STAGES).map((name) => oneOf("stages (--stage)", name, STAGES));
  return withSpec(spec, options, (loaded) => {
    const compiled = runPasses(loaded, options);
    return STAGES.filter((name) => names.includes(name)).map((name) => stageOf(name, compiled));
  });
}

export interface ExportOptions extends Omit<CodeOptions, "blockSize" | "core" | "samplesPerClock"> {
  /** The spec that the code was compiled from. Default: the same spec. */
  readonly structure?: SpecSource;
  /** Names `structure` in diagnostics. */
  readonly structureFileName?: string;
}

/** A spec's values as a set for code with runtime coefficients. A spec of another structure is refused. */
export function exportCoefficients(spec: SpecSource, options: ExportOptions = {}): CoefficientSet {
  const { structure = spec, structureFileName } = options;
  const { type } = codeOptions(options);
  const { base, words } = withSpec(
    structure,
    { ...options, fileName: structureFileName ?? options.fileName },
    (loaded) => {
      if (loaded.model.coefficients === "runtime")
        return {
          base: resolveTarget(loaded.model),
          words: isFixed(type) && codeOf(loaded, type).program.runtime!.words,
        };
      throw new Refusal(
        ["coefficients"],
        "code from this spec takes no coefficients",
        "add `coefficients: runtime` to the compiled spec",
      );
    },
  );
  return withSpec(spec, options, ({ model }) => (words ? inWords(setOf(model, base), words) : setOf(model, base)));
}
