/** Which of the candidates a fit delivers: by the budget, the proof, and what more would buy. */
import { minOf } from "../../math/numbers/lists.ts";
import { InputError } from "../../messages/errors.ts";
import type { Candidate, Field } from "./candidates.ts";
import { allowedOnHardSignals, widened } from "./finish.ts";
import { bestWithinBudget, byValue, decibels, EQUAL, frontierOf, pointOf, WORTH_DOUBLING } from "./frontier.ts";
import type { FrontierPoint } from "./frontier.ts";
import { hardTrialOf } from "./hard-signals.ts";
import type { Proposer } from "../models/terms/invertible.ts";
import { costOf, judgeOf } from "./judge.ts";
import type { Settings } from "../options.ts";

export interface Decision {
  readonly chosen: Candidate;
  readonly frontier: readonly FrontierPoint[];
  /** What the default would be if proofs did not count, where that is cheaper or better. */
  readonly passedOver: FrontierPoint | null;
  /** In dB. Null where no linearizer with a proof is of use. */
  readonly proofCost: number | null;
}

/** A model whose error is above this, in dB, is of no use. */
export const USELESS = -6;
/**
 * What a model leaves of a capture this clean is mostly the instrument's noise, which the predistorted system will not
 * have. A small rise of the error there is a large rise of distortion, so a proof or a saving may cost next to nothing.
 */
const CLEAN = -50;
/** An iteration that ends this many dB above its model's error cannot invert the model. */
const FALLS_SHORT = 6;

/** A predistorter is simulated through a model, so the system will add that model's own error. */
function scoreOf({ modelError }: Field, { draft, error }: Candidate): number {
  return draft.mode === "pre" ? decibels(10 ** (error / 10) + 10 ** (modelError / 10)) : error;
}

/** Where the system is not minimum-phase, a proof only shows that the iteration converges on a poor model. */
function iterationFails(field: Field, proved: Candidate): boolean {
  const gainOf = (candidate: Candidate): number => field.before - scoreOf(field, candidate);
  return (
    proved.error > field.modelError + FALLS_SHORT &&
    field.candidates.some((candidate) => gainOf(candidate) > Math.max(2 * gainOf(proved), FALLS_SHORT))
  );
}

/** The proof and the saving together cost at most `tolerance`, and hard signals do as well as with the best proved one. */
function thriftiestProved(field: Field, proved: Candidate, tolerance: number): Candidate {
  const score = (candidate: Candidate): number => scoreOf(field, candidate);
  const ceiling = Math.max(score(field.best) + tolerance, score(proved));
  const hardError = ({ draft }: Candidate): number => hardTrialOf(draft)({}).error;
  const allowed = allowedOnHardSignals(hardError(proved));
  const rivals = field.candidates.filter((candidate) => candidate.proved);
  return byValue(rivals, score, tolerance, ceiling).find((rival) => rival === proved || hardError(rival) <= allowed)!;
}

function noUsefulProof({ before, candidates }: Field): InputError {
  const after = minOf(candidates.map(({ error }) => error));
  return new InputError(
    "no model with a proof gives a useful linearizer for this capture\n" +
      `  help: without --certified, NMSE goes from ${before.toFixed(1)} dB to ${after.toFixed(1)} dB. ` +
      "A proof needs a main tap that outweighs the others, and a level at which the system does not saturate",
  );
}

/** The model with a linearizer that changes nothing, in place of one that does harm. */
function idle(candidate: Candidate, before: number): Candidate {
  const draft = { ...candidate.draft, iterations: 0, start: undefined };
  return { ...candidate, draft, ...costOf(draft), iterations: 0, form: "iterated", proved: false, error: before };
}

export function choose(field: Field, { heldOut, whole }: Proposer, { budget, certified, mode }: Settings): Decision {
  const { candidates, before } = field;
  const score = (candidate: Candidate): number => scoreOf(field, candidate);
  const tolerance = mode === "pre" && field.modelError < CLEAN ? EQUAL : WORTH_DOUBLING;
  const loss = field.proved ? Math.max(0, score(field.proved) - score(field.best)) : Infinity;
  // A dear proof is of use if its model is, and its linearizer gains 1 dB.
  const isUseful = ({ modelError, error }: Candidate): boolean => modelError < USELESS && error < before - 1;
  const proved = field.proved && (loss <= WORTH_DOUBLING || isUseful(field.proved)) ? field.proved : undefined;
  if (certified && !proved) throw noUsefulProof(field);

  const withProof = (): Candidate =>
    budget === undefined
      ? thriftiestProved(field, proved!, tolerance)
      : bestWithinBudget(
          candidates.filter((candidate) => candidate.proved),
          budget,
          "linearizer with a proof",
        );
  const free = (): Candidate =>
    budget === undefined
      ? byValue(candidates, score, tolerance)[0]!
      : bestWithinBudget(candidates, budget, "linearizer");
  const finished = (candidate: Candidate): Candidate => {
    const draft = widened(candidate.draft, whole);
    if (costOf(draft).multiplies > candidate.multiplies) return candidate;
    return { ...candidate, draft, error: decibels(judgeOf(draft).steady(heldOut)) };
  };
  const prefersProof = budget === undefined && proved && loss <= tolerance && !iterationFails(field, proved);
  const picked = certified || prefersProof ? withProof() : free();
  const best = finished(picked);
  const chosen = best.error < before ? best : idle(best, before);

  const other = budget === undefined ? bestWithinBudget(candidates, free().multiplies, "linearizer") : free();
  const isPassedOver =
    picked.proved && !other.proved && (other.multiplies < picked.multiplies || other.error < picked.error);
  const hasProof = proved && candidates.some((one) => one.proved && one.multiplies <= (budget ?? Infinity));
  const shown = candidates.map((candidate) => (candidate === picked ? chosen : candidate));
  return {
    chosen,
    frontier: frontierOf(shown, before, chosen, isPassedOver ? [other] : []),
    passedOver: isPassedOver ? pointOf(other, false) : null,
    proofCost: !hasProof ? null : chosen.proved ? loss : Math.max(0, score(finished(withProof())) - score(chosen)),
  };
}
