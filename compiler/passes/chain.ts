/** The passes in their order. Each keeps its result, so all who ask about one model share the work. */
import { prove } from "./analysis/prove.ts";
import type { Proof } from "./analysis/prove.ts";
import { bannerOf, factsOf } from "./emit/banner.ts";
import type { Unit } from "./emit/unit.ts";
import { lower } from "./lower/index.ts";
import type { Lowering } from "./lower/index.ts";
import { specialize } from "./lower/specialize.ts";
import type { Code } from "./lower/specialize.ts";
import { codeOptions } from "./options.ts";
import type { CodeOptions } from "./options.ts";
import { narrowest } from "./precision.ts";
import type { NumberType } from "./program/number-type.ts";
import type { Model, Tuned } from "./spec/model.ts";
import type { LoadedSpec } from "./spec/read.ts";
import { tune } from "./tune.ts";

/** What each pass made of a spec. */
export interface Compiled {
  readonly model: Tuned;
  readonly proof: Proof;
  readonly lowering: Lowering;
  readonly code: Code;
  /** What `emit` prints. */
  readonly unit: Unit;
}

export function runPasses(spec: LoadedSpec, options: CodeOptions, wasm = false): Compiled {
  const { type, blockSize, core, samplesPerClock } = codeOptions(options);
  const plan = tune(spec.model);
  const proof = prove(plan);
  const lowering = lower(plan);
  const code = specialize(plan, lowering, type, spec.locate, narrowest);
  const banner = bannerOf(proof, lowering, code, { blockSize, core, wasm });
  const unit = {
    name: plan.model.name,
    program: code.program,
    type,
    blockSize,
    core,
    wasm,
    samplesPerClock,
    banner,
    facts: factsOf(proof, code),
  };
  return { model: plan.model, proof, lowering, code, unit };
}

/** The proof alone, for those who need no program. */
export function proofOf(model: Model): Proof {
  return prove(tune(model));
}

/** The code alone, for those who need no proof. */
export function codeOf(spec: LoadedSpec, type: NumberType): Code {
  const plan = tune(spec.model);
  return specialize(plan, lower(plan), type, spec.locate, narrowest);
}
