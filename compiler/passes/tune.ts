/** The first pass: it makes the choices that a spec leaves open, which are every `auto` and the terms to prune. */
import { Polynomial } from "../math/algebra/polynomial.ts";
import { memoized } from "../math/memoized.ts";
import { Complex } from "../math/numbers/complex.ts";
import { checkMethod } from "./analysis/applicability.ts";
import { chooseDelay, chooseIterations } from "./analysis/auto.ts";
import { cascadeOf } from "./analysis/cascade.ts";
import { certify } from "./analysis/certificate.ts";
import { cancelTarget, keepLinear } from "./analysis/keep-linear.ts";
import { prunedIteration } from "./analysis/prove.ts";
import { amplitudeOf } from "./analysis/psi.ts";
import { iterationOf } from "./analysis/steps.ts";
import { cheapestLowering } from "./lower/index.ts";
import type { Lowering, Plan } from "./lower/index.ts";
import { chooseRegularization } from "./regularization.ts";
import { chooseRelaxation } from "./relaxation.ts";
import { unfiltered } from "./spec/model.ts";
import type { Model, Setting } from "./spec/model.ts";

/** The count at which pruned forms and inverses are compared while the spec's own is still open. */
const TYPICAL_ITERATIONS = 3;
/** The count for which the relaxation is chosen where the spec's own is open, or 0. */
const RELAXED_FOR = 6;

/** L⁻¹ goes into the system wherever the spec keeps the linear response, or filters would cancel. */
export function resolveTarget(model: Model): Model {
  if (!model.keepsLinear) return cancelTarget(model);
  const { regularization, iterations } = model;
  const steps = iterations === "auto" ? TYPICAL_ITERATIONS : iterations;
  return keepLinear(model, regularization === "auto" ? chooseRegularization(unfiltered(model), steps) : regularization);
}

function chooseSetting(model: Model): Setting {
  const delay = model.delay === "auto" ? chooseDelay(cascadeOf(model), model) : model.delay;
  checkMethod({ ...model, delay });
  if (model.relaxation !== "auto") return { ...model, delay, relaxation: model.relaxation };
  const plain = { ...model, delay, relaxation: Complex.ONE };
  return {
    ...plain,
    relaxation: chooseRelaxation(
      unfiltered(plain),
      model.iterations === "auto" ? RELAXED_FOR : model.iterations || RELAXED_FOR,
    ),
  };
}

/** The largest sample that enters the system, at which pruning is judged. */
function systemAmplitude(setting: Setting): number {
  const { mode, inputBound, limit } = setting;
  if (mode === "post") return setting.written ? amplitudeOf(setting) : inputBound;
  const { certified, peaks } = certify(iterationOf(setting, []), setting);
  return certified ? peaks[0]! : Number.isFinite(limit) ? limit : inputBound;
}

/** Which terms go depends on the form that runs, so the cost model decides. */
function choosePruning(setting: Setting, iterations: Model["iterations"]): Lowering | undefined {
  if (setting.prune === 0) return undefined;
  const draft = { ...setting, iterations: iterations === "auto" ? TYPICAL_ITERATIONS : iterations };
  return cheapestLowering(draft, systemAmplitude(setting));
}

export const tune = memoized((spec: Model): Plan => {
  const setting = chooseSetting(resolveTarget(spec));
  const pruned = choosePruning(setting, spec.iterations);
  const dropped = Polynomial.withoutZeros(pruned?.candidate.dropped ?? []);
  const errors = pruned?.candidate.tableErrors;
  const pruning = { dropped, tabulated: errors && { system: pruned.candidate.form, errors } };
  const iterations =
    spec.iterations === "auto" ? chooseIterations(prunedIteration(setting, pruning), setting) : spec.iterations;
  return { model: { ...setting, iterations }, ...pruning, pruned };
});
