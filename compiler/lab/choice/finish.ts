/** Chooses the limit and the number of iterations of a model's linearizer. */
import { minOf, range } from "../../math/numbers/lists.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { hardTrialOf } from "./hard-signals.ts";
import { contractionOf, judgeOf } from "./judge.ts";
import type { Stretch } from "./judge.ts";
import type { Draft } from "../describe/spec.ts";

export interface Finished {
  readonly draft: Draft;
  /** The cascade's error on held-out samples: without the linearizer, and with it. */
  readonly before: number;
  readonly after: number;
}

export const MAX_ITERATIONS_TRIED = 10;
/** Differences below this factor, 0.05 dB, are not worth more iterations or smaller steps. */
export const SLACK = 1.012;
/** The limits that are tried after the system, in parts of the narrowest. */
const WIDENINGS = [2, 1.5, 1.25, 1.1, 1.05, 1.02];
/** Hard signals behave if their error is below −20 dB. A change may raise one that is not by 1 dB. */
const BEHAVED = 0.01;
const HARD_SLACK = 1.26;

export const allowedOnHardSignals = (error: number): number => Math.max(BEHAVED, HARD_SLACK * error);

/** With the fewest iterations that do as well as any. */
export function finish(draft: Draft, heldOut: Stretch): Finished {
  const errors = range(MAX_ITERATIONS_TRIED + 1).map((iterations) => judgeOf({ ...draft, iterations }).steady(heldOut));
  const iterations = errors.findIndex((error, count) => count > 0 && error <= SLACK * minOf(errors.slice(1)));
  return { draft: { ...draft, iterations }, before: errors[0]!, after: errors[iterations]! };
}

/**
 * A later signal may peak above the capture, of which `whole` has all the peaks. A predistorter must not drive the
 * system there, but after the system clipping only harms.
 */
export function widened(narrow: Draft, whole: Stretch): Draft {
  if (narrow.mode === "pre") return narrow;
  const tryHard = hardTrialOf(narrow);
  const proved = narrow.iterations > 0 ? contractionOf(narrow) : undefined;
  // A wider limit may use up half of what the contraction has to spare.
  const keepsProof = (limit: number): boolean => {
    const wide = proved && contractionOf({ ...narrow, limit });
    return !proved || (wide !== undefined && wide.radius >= limit && wide.factor <= (1 + proved.factor) / 2);
  };
  const allowed = { hard: allowedOnHardSignals(tryHard({}).error), captured: SLACK * judgeOf(narrow).steady(whole) };
  const isHarmless = (limit: number): boolean =>
    keepsProof(limit) &&
    tryHard({ limit }).error <= allowed.hard &&
    judgeOf({ ...narrow, limit }).steady(whole) <= allowed.captured;
  const wider = WIDENINGS.map((factor) => roundedUp(factor * narrow.limit, 4));
  return { ...narrow, limit: wider.find(isHarmless) ?? narrow.limit };
}
