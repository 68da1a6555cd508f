/** The third pass: from a tuned model to the cheapest program that linearizes it. */
import { Form } from "../../math/algebra/form.ts";
import { memoized } from "../../math/memoized.ts";
import { invert, peakGain } from "../../math/signals/filter.ts";
import { checkMethod } from "../analysis/applicability.ts";
import { peakOf } from "../analysis/first-iterate.ts";
import type { PrunedModel } from "../analysis/prove.ts";
import { isDirect, Refusal } from "../spec/model.ts";
import type { Tuned } from "../spec/model.ts";
import { trueSystemOf } from "../spec/wanted.ts";
import { planTracker } from "../tracking/plan.ts";
import { candidatesOf, tabulatedCandidates } from "./candidates.ts";
import type { Candidate } from "./candidates.ts";
import { cheapest, tryCandidates } from "./choose.ts";
import type { Trial } from "./choose.ts";
import { lowerLinearizer } from "./linearizer.ts";
import type { Choice } from "./linearizer.ts";
import { gateOf } from "./runtime/gate.ts";
import { gaugeOf } from "./runtime/gauge.ts";
import { structureOf } from "./runtime/sets.ts";
import { slotsOf, valuesOf } from "./runtime/slots.ts";

export interface Lowering extends Trial {
  /** The best of each form, the spec's own first. */
  readonly trials: readonly Trial[];
  readonly start?: Choice;
}

/** A model with all its choices made. */
export interface Plan extends PrunedModel {
  /** With `prune`: the lowering that settled which terms go. */
  readonly pruned: Lowering | undefined;
}

/** `start` runs in a section of its own, so its form is chosen apart from the system's. */
function cheapestStart(model: Tuned, candidates: readonly Candidate[]): Choice {
  const direct = { ...model, iterations: 0 };
  const { candidate, strategy } = cheapest(
    tryCandidates(candidates, (form, tried) =>
      lowerLinearizer(direct, { form: Form.fromTerms([]), strategy: tried }, { form, strategy: tried }),
    ),
  );
  return { form: candidate.form, strategy };
}

const asWritten = (form: Form): Candidate => ({ name: "as written", form, findings: [], dropped: [], change: 0 });

/** The structure as it is written, since a form that fits these values need not fit the next. */
function lowerRuntime(model: Tuned): Lowering {
  if (model.prune > 0)
    throw new Refusal(["prune"], "runtime coefficients cannot be pruned", "leave the small terms out of the spec");
  const slotted = slotsOf(model);
  const { form, start: slottedStart, slots } = slotted;
  const gate = gateOf(model, form);
  const runtime = {
    values: valuesOf(slots, model.signal),
    structure: structureOf(slots, model),
    gauge: gaugeOf(model, form),
    gate,
    ...(model.tracking && { tracker: planTracker(model, slotted, gate !== undefined) }),
  };
  const start = slottedStart && cheapestStart(model, [asWritten(slottedStart)]);
  const trials = tryCandidates([asWritten(form)], (_, strategy) => ({
    ...lowerLinearizer(model, { form, strategy }, start),
    runtime,
  }));
  return { ...trials[0]!, trials, start };
}

/** The size of the linearizer's input. */
function readingsOf(model: Tuned): number {
  const { range, fullScale, mode, inputBound, signal } = model;
  if (range) return Math.max(-range.low, range.high);
  return fullScale.input ?? (mode === "pre" ? inputBound : peakOf(trueSystemOf(model), signal)(inputBound));
}

/** `amplitude` bounds the samples that enter the system. */
export function cheapestLowering(model: Tuned, amplitude: number): Lowering {
  if (model.coefficients === "runtime") return lowerRuntime(model);
  const start =
    model.start &&
    cheapestStart(
      model,
      candidatesOf(model.start, model.signal, { change: 0, amplitude }, () => readingsOf(model)),
    );
  const tolerance = { change: model.prune, amplitude };
  // Only a limit bounds the envelopes, which a table must cover. After the system, L⁻¹ lies between it and them.
  const end = Math.max(amplitude, model.limit * (model.mode === "post" ? peakGain(invert(model.target)) : 1));
  const candidates = isDirect(model)
    ? [asWritten(model.system)]
    : [...candidatesOf(model.system, model.signal, tolerance), ...tabulatedCandidates(model.system, end, tolerance)];
  for (const { form, change } of candidates) if (change > 0) checkMethod({ ...model, system: form });
  const trials = tryCandidates(candidates, (form, strategy) => lowerLinearizer(model, { form, strategy }, start));
  return { ...cheapest(trials), trials, start };
}

/** The same choices, for a model that differs in its number of iterations. */
function withIterations(lowering: Lowering, model: Tuned): Lowering {
  const trials = lowering.trials.map((trial) => ({
    ...trial,
    program: {
      ...trial.program,
      ...lowerLinearizer(model, { form: trial.candidate.form, strategy: trial.strategy }, lowering.start),
    },
  }));
  return { ...trials.find((trial) => trial.candidate === lowering.candidate)!, trials, start: lowering.start };
}

export const lower = memoized(({ model, pruned }: Plan): Lowering =>
  pruned ? withIterations(pruned, model) : cheapestLowering(model, model.inputBound),
);
