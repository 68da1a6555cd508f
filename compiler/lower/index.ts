/** From a model to the cheapest program that linearizes it. */
import type { Model } from "../model.ts";
import { candidatesOf } from "./candidates.ts";
import { cheapest, tryCandidates } from "./choose.ts";
import type { Trial } from "./choose.ts";
import { lowerLinearizer } from "./linearizer.ts";

export interface Lowering extends Trial {
  /** The best of each form, the spec's own first. */
  readonly trials: readonly Trial[];
}

/** `amplitude` bounds the samples that enter the system. */
export function lower(model: Model, amplitude: number): Lowering {
  const candidates = candidatesOf(model.system, model.signal, { change: model.prune, amplitude });
  const trials = tryCandidates(candidates, (system, strategy) => lowerLinearizer({ ...model, system }, strategy));
  return { ...cheapest(trials), trials };
}
