/** A linearizer, worked out from its model: the choices made, the proof, and the program. */
import * as C from "./algebra/complex.ts";
import * as F from "./algebra/form.ts";
import * as P from "./algebra/polynomial.ts";
import { analyze } from "./analysis/analyze.ts";
import type { Analysis } from "./analysis/analyze.ts";
import { checkMethod } from "./analysis/applicability.ts";
import { cascade } from "./analysis/cascade.ts";
import { certify, NO_CERTIFICATE } from "./analysis/certificate.ts";
import type { Certificate } from "./analysis/certificate.ts";
import { contractionOf, residualProfile } from "./analysis/contraction.ts";
import type { Setting } from "./analysis/contraction.ts";
import type { Kernels } from "./analysis/kernels.ts";
import type { Profile } from "./analysis/profile.ts";
import { rangesOf } from "./analysis/ranges.ts";
import type { Ranges } from "./analysis/ranges.ts";
import { chooseDelay, chooseIterations, chooseRelaxation } from "./analysis/tuning.ts";
import { lower, withIterations } from "./lower/index.ts";
import type { Lowering } from "./lower/index.ts";
import type { Model, Tuned } from "./model.ts";

/** Each part is worked out when it is first asked for, since `check` needs no program and `run` no proof. */
export interface Design {
  readonly model: Tuned;
  readonly analysis: () => Analysis;
  readonly lowering: () => Lowering;
  /** The cascade of the system that runs: without what was pruned. */
  readonly kernels: () => Kernels;
  readonly ranges: () => Ranges;
}

/** The count at which forms are compared while the spec's own is still open. */
const TYPICAL_ITERATIONS = 3;

function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}

function settingOf(model: Model, kernels: () => Kernels): Setting {
  const delay = model.delay === "auto" ? chooseDelay(kernels(), model) : model.delay;
  checkMethod({ ...model, delay });
  const plain = { ...model, delay, relaxation: C.ONE };
  return { ...plain, relaxation: model.relaxation === "auto" ? chooseRelaxation(kernels(), plain) : model.relaxation };
}

function certificateOf(kernels: Kernels, setting: Setting, dropped: P.Polynomial, profile: Profile): Certificate {
  const contraction = contractionOf(kernels, setting, dropped, profile);
  return contraction ? certify(contraction, setting.mode, setting.inputBound) : NO_CERTIFICATE;
}

function plan(spec: Model): Design {
  const { target, mode, signal, inputBound, limit, prune } = spec;
  const whole = lazy(() => cascade(spec.system, target, mode, signal));
  const setting = settingOf(spec, whole);
  const profile = lazy(() => residualProfile(whole(), setting));
  const unpruned = lazy(() => certificateOf(whole(), setting, [], profile()));

  // Pruning is judged at the largest sample that enters the system.
  const amplitude = (): number => {
    if (mode === "post" || prune === 0) return inputBound;
    return unpruned().certified ? unpruned().peaks[0]! : Number.isFinite(limit) ? limit : inputBound;
  };
  const draft = { ...setting, iterations: spec.iterations === "auto" ? TYPICAL_ITERATIONS : spec.iterations };
  const chosen = lazy(() => lower(draft, amplitude()));
  const dropped = lazy(() => (prune === 0 ? [] : P.withoutZeros(chosen().candidate.dropped)));
  const system = lazy(() => F.sum([spec.system, F.negate(F.fromTerms(dropped()))]));
  const kernels = lazy(() => (dropped().length === 0 ? whole() : cascade(system(), target, mode, signal)));
  const certificate = lazy(() => {
    if (dropped().length === 0) return unpruned();
    const running = { ...setting, system: system() };
    return certificateOf(kernels(), running, dropped(), residualProfile(kernels(), running));
  });

  const model = spec.iterations === "auto" ? { ...setting, iterations: chooseIterations(certificate(), spec) } : draft;
  const analysis = lazy(() => analyze(whole(), model, profile(), certificate()));
  return {
    model,
    kernels,
    analysis,
    ranges: lazy(() => rangesOf(model, analysis(), whole(), profile())),
    lowering: lazy(() => (model.iterations === draft.iterations ? chosen() : withIterations(chosen(), model))),
  };
}

const designs = new WeakMap<Model, Design>();

/** Models never change, so all who ask about one share its design. */
export function designOf(spec: Model): Design {
  if (!designs.has(spec)) designs.set(spec, plan(spec));
  return designs.get(spec)!;
}
