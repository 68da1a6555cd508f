/** Iterations for any model: the inverse of a kept response, the number of iterations, and smaller steps. */
import { smallest } from "../../math/numbers/lists.ts";
import { searchRegularization } from "../../passes/regularization.ts";
import { contractionOf, loadedOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";
import type { Settings } from "../options.ts";

/** A draft, and what its emitted code does on held-out evidence, in dB. */
export interface Tried {
  readonly draft: Draft;
  /** As measured, or as simulated through the model. */
  readonly score: number;
  /** With what a simulation leaves out. Linearizers are compared by this. */
  readonly error: number;
}

export type Judge = (draft: Draft) => Tried;

/** Errors within this many dB count as equal: held-out samples tell them no better apart. */
export const EQUAL = 0.05;
/** Each step costs about half as much again as the one before. */
const COUNTS = [1, 2, 3, 4, 6, 8, 12, 16];
/** Settings are compared after this many iterations, and smaller steps after twice as many. */
const TYPICAL = 3;
const SMALLER_STEPS = [0.7, 0.4];

/** With 1, 2… iterations, for as long as they clearly help. */
function ladderOf(seed: Draft, judge: Judge): Tried[] {
  const steps: Tried[] = [];
  for (const iterations of COUNTS) {
    const next = judge({ ...seed, iterations });
    if (steps.length > 0 && !(next.error < steps.at(-1)!.error - 2 * EQUAL)) break;
    steps.push(next);
  }
  return steps;
}

/** The seed with the best inverse of its response. Under a budget or a proof, a shorter one may serve better. */
function regularized(seed: Draft, judge: Judge, { budget, certified }: Settings): Draft[] {
  const { model } = loadedOf(seed);
  if (!model.keepsLinear || seed.regularization === undefined) return [seed];
  const found = searchRegularization(
    model,
    (regularization) => judge({ ...seed, regularization, iterations: TYPICAL }).error,
  );
  return found
    .slice(0, budget === undefined && !certified ? 1 : undefined)
    .map((regularization) => ({ ...seed, regularization }));
}

/** A ladder for each seed, and more where these stop short of the model's own error or lack a proof. */
export function laddersOf(proposal: Proposal, judge: Judge, settings: Settings): Tried[][] {
  const seeds = proposal.seeds().flatMap((seed) => regularized(seed, judge, settings));
  const ladders = seeds.map((seed) => ladderOf(seed, judge));
  if (ladders.length === 0) return [];
  const best = smallest(ladders.flat(), ({ error }) => error);
  const stopsShort = best.score > best.draft.system.error + 1;
  const lacksProof = settings.certified === true && !seeds.some(contractionOf);
  if (!stopsShort && !lacksProof) return ladders;
  const relaxations = SMALLER_STEPS.map((part) => ({ relaxation: part * (best.draft.relaxation ?? 1) }));
  const changed = [...relaxations, ...(proposal.fallbacks ?? [])].flatMap((change) =>
    (lacksProof ? seeds : [best.draft]).map((seed) => ({ ...seed, ...change, iterations: 2 * TYPICAL })),
  );
  const pays = (draft: Draft): boolean =>
    lacksProof ? contractionOf(draft) !== undefined : judge(draft).error < best.error - EQUAL;
  return [...ladders, ...changed.filter(pays).map((seed) => ladderOf(seed, judge))];
}

/** A system that has drifted may bend more, and its iteration settle more slowly. */
const SPARE_ITERATIONS = 4;
/** A predistorter's model gains on its target as the system compresses more, which shorter steps make up for. */
const TRACKED_STEPS = [1, 0.85, 0.7];

/** For a tracker: iterations, which follow the model at once, with some to spare unless there is a budget. */
export function trackedLadders(proposal: Proposal, judge: Judge, { budget, certified }: Settings): Tried[] {
  const [seed] = proposal.seeds() as [Draft];
  const steps = TRACKED_STEPS.map((part) =>
    part === 1 ? seed : { ...seed, relaxation: Number((part * (seed.relaxation ?? 1)).toPrecision(3)) },
  ).filter((draft) => draft === seed || !certified || contractionOf(draft));
  const best = smallest(steps, (draft) => judge({ ...draft, iterations: TYPICAL }).error);
  const ladder = ladderOf(best, judge);
  return budget === undefined
    ? [judge({ ...best, iterations: ladder.at(-1)!.draft.iterations + SPARE_ITERATIONS })]
    : ladder;
}
