/** The one judge: it runs a draft's emitted code on held-out evidence, and adds what a simulation leaves out. */
import { memoized } from "../../math/memoized.ts";
import { addDecibels } from "../../math/signals/metrics.ts";
import { runnerOf, scoreOf } from "../../passes/trial.ts";
import type { Exercise } from "../../passes/trial.ts";
import type { Judge } from "../linearizers/iteration.ts";
import { planOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";

export interface Court {
  readonly judge: Judge;
  /** What the user can expect where the judge has this score. */
  expected(score: number): number;
}

/** Below this error, in dB, even a converter of 24 bits has only its rounding left, and all linearizers are equal. */
const EXACT = -140;
/** Coloured noise passes for misfit, and must not hide a gain. So the choice sees a floor this many dB below the distortion at most. */
const VISIBLE = 10;

const runnerFor = memoized((draft: Draft) => runnerOf(planOf(draft).model));

export function scoreOn(draft: Draft, exercises: readonly Exercise[], isLevelFree = false): number {
  return Math.max(-300, scoreOf(runnerFor(draft), exercises, isLevelFree));
}

export function courtOf({ idle, heldOut, isLevelFree, floor }: Proposal): Court {
  // Before the system, the score without a linearizer is the distortion, without the target's back-off.
  const before = scoreOn(idle, heldOut(idle), isLevelFree || idle.system.keys.mode === "pre");
  const added = floor?.(before) ?? -Infinity;
  const seen = Math.max(EXACT, Math.min(added, before - VISIBLE));
  const judge: Judge = (draft) => {
    const score = draft === idle ? before : scoreOn(draft, heldOut(draft), isLevelFree);
    return { draft, score, error: addDecibels(score, seen) };
  };
  return { judge, expected: (score) => addDecibels(score, added) };
}
