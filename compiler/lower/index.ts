/** From a model to the cheapest program that linearizes it. */
import { checkMethod } from "../analysis/applicability.ts";
import type { Tuned } from "../model.ts";
import { candidatesOf } from "./candidates.ts";
import { cheapest, tryCandidates } from "./choose.ts";
import type { Trial } from "./choose.ts";
import { lowerLinearizer } from "./linearizer.ts";

export interface Lowering extends Trial {
  /** The best of each form, the spec's own first. */
  readonly trials: readonly Trial[];
}

/** `amplitude` bounds the samples that enter the system. */
export function lower(model: Tuned, amplitude: number): Lowering {
  const candidates = candidatesOf(model.system, model.signal, { change: model.prune, amplitude });
  for (const { form, change } of candidates) if (change > 0) checkMethod({ ...model, system: form });
  const trials = tryCandidates(candidates, (form, strategy) => lowerLinearizer(model, form, strategy));
  return { ...cheapest(trials), trials };
}

/** The same choices, for a model that differs in its number of iterations. */
export function withIterations(lowering: Lowering, model: Tuned): Lowering {
  const trials = lowering.trials.map((trial) => ({
    ...trial,
    program: lowerLinearizer(model, trial.candidate.form, trial.strategy),
  }));
  return { ...trials.find((trial) => trial.candidate === lowering.candidate)!, trials };
}
