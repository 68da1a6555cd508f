/** A spec in the making, and what the compiler says of it. */
import { memoized } from "../../math/memoized.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { certify } from "../../passes/analysis/certificate.ts";
import type { Contraction } from "../../passes/analysis/iteration.ts";
import { iterationOf } from "../../passes/analysis/steps.ts";
import { timingOf } from "../../passes/analysis/timing.ts";
import { lower } from "../../passes/lower/index.ts";
import { countOperations } from "../../passes/program/count.ts";
import { readSpec } from "../../passes/spec/read.ts";
import type { LoadedSpec, Spec, SpecOptions } from "../../passes/spec/read.ts";
import { tune } from "../../passes/tune.ts";

export type Entries = Spec["kernels"];

/** A model of the system: the keys of a spec that do not belong to the linearizer. */
export interface System {
  readonly keys: Spec;
  /** Its error on held-out evidence, in dB. */
  readonly error: number;
  /** By the path of a key, as in "parameters.gain". */
  readonly comments?: Readonly<Record<string, string>>;
  readonly options?: SpecOptions;
}

/** A model and a linearizer for it. Each key but `system` is that of a spec. */
export interface Draft {
  readonly system: System;
  readonly iterations: number;
  readonly relaxation?: number;
  readonly regularization?: number;
  readonly limit?: number;
  readonly start?: Entries;
  readonly outputFilter?: Spec["outputFilter"];
}

/** Large weights may cancel, so they keep more digits than a fit is good for. */
const DIGITS = 10;

/** A number as a spec holds it. */
export function written(value: Complex, digits = DIGITS): number | string {
  const text = Complex.format(value, digits);
  return value.im === 0 ? Number(text) : text;
}

export function specOf({ system, ...linearizer }: Draft): Spec {
  return Object.fromEntries(
    [system.keys, linearizer].flatMap(Object.entries).filter(([, value]) => value !== undefined),
  ) as Spec;
}

/** Drafts that differ only in numbers share one reading, and with it much of the compiler's work. */
const NONE = {};
const readings = memoized((_system: System) => memoized((_start: object) => new WeakMap<object, LoadedSpec>()));

export const loadedOf = memoized((draft: Draft): LoadedSpec => {
  const { system, start, outputFilter, iterations, relaxation, regularization, limit } = draft;
  const known = readings(system)(start ?? NONE);
  const spec =
    known.get(outputFilter ?? NONE) ?? readSpec(specOf({ system, start, outputFilter, iterations: 0 }), system.options);
  known.set(outputFilter ?? NONE, spec);
  const { model } = spec;
  const numbers = {
    iterations,
    relaxation: relaxation === undefined ? model.relaxation : Complex.of(relaxation),
    regularization: regularization ?? model.regularization,
    limit: limit ?? model.limit,
  };
  return { ...spec, model: { ...model, ...numbers } };
});

export const planOf = (draft: Draft) => tune(loadedOf(draft).model);

/** As `explain` counts it. */
export function costOf(draft: Draft): { multiplies: number; latency: number } {
  const plan = planOf(draft);
  return {
    multiplies: countOperations(lower(plan).program.sections).multiplies,
    latency: timingOf(plan.model).latency,
  };
}

/** What `check` proves, without the dearer parts of its report. */
export const contractionOf = memoized((draft: Draft): Contraction | undefined => {
  const { model } = planOf(draft);
  return certify(iterationOf(model, []), model).contraction;
});
