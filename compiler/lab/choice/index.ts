/** From what a model proposes to the linearizer that is written: try, rate, doubt, choose. */
import { memoized } from "../../math/memoized.ts";
import { minOf } from "../../math/numbers/lists.ts";
import { InputError } from "../../messages/errors.ts";
import { linearizersOf } from "../linearizers/index.ts";
import { EQUAL } from "../linearizers/iteration.ts";
import type { Tried } from "../linearizers/iteration.ts";
import { contractionOf, costOf, loadedOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";
import type { Settings } from "../options.ts";
import { isHollow, weakestOf, widened } from "./doubt.ts";
import type { Weakest } from "./doubt.ts";
import { courtOf, scoreOn } from "./judge.ts";
import { bestOf, isIdle, PRICES, stepsDown } from "./rule.ts";
import type { Candidate, FrontierPoint } from "./rule.ts";

export interface Decision {
  readonly draft: Draft;
  readonly chosen: FrontierPoint;
  /** In dB: what the user can expect without a linearizer, and the judge's own score of the chosen one. */
  readonly before: number;
  readonly score: number;
  readonly frontier: readonly FrontierPoint[];
  /** What would be taken if proofs did not count, where that is another. */
  readonly passedOver: FrontierPoint | null;
  /** In dB. Null where no linearizer with a proof is of use. */
  readonly proofCost: number | null;
  readonly weakest: Weakest | undefined;
}

/** A linearizer that gains fewer dB gains next to nothing. */
export const WORTHWHILE = 1;

function rated(tried: Tried): Candidate {
  const { start, iterations, outputFilter } = tried.draft;
  return {
    ...tried,
    ...costOf(tried.draft),
    iterations,
    form: !start ? "iterated" : iterations === 0 ? "direct" : "direct, then iterated",
    filterTaps: outputFilter ? loadedOf(tried.draft).model.outputFilter!.b.length : 0,
    proved: iterations > 0 && contractionOf(tried.draft) !== undefined,
  };
}

function checkBudget(candidates: readonly Candidate[], { budget = Infinity, certified }: Settings): void {
  const least = minOf(candidates.map(({ multiplies }) => multiplies));
  if (candidates.length === 0 || least <= budget) return;
  throw new InputError(
    `budget (--budget) is too small: the cheapest linearizer${certified ? " with a proof" : ""} takes ${least} multiplies per sample, and ${budget} are allowed\n` +
      "  help: raise it, or leave it out to see what each cost buys",
  );
}

/** `admits` narrows the kinds of linearizer. Throws an InputError where the budget or the proof cannot be had. */
export function choose(proposal: Proposal, settings: Settings, admits = (_draft: Draft): boolean => true): Decision {
  const { budget, certified, onProgress } = settings;
  const { judge, before, expected } = courtOf(proposal);
  const tried = linearizersOf(proposal, judge, settings).filter(
    ({ draft, score }) => admits(draft) && score < Infinity && !isHollow(draft, proposal),
  );
  onProgress?.("weighing costs", 0);
  const idle = rated(judge(proposal.idle));
  let field = tried.map(rated);

  const least = minOf(field.map(({ error }) => error));
  const isUseful = ({ error }: Candidate): boolean => error < idle.error - WORTHWHILE;
  const hasUsefulProof = (one: Candidate): boolean =>
    one.proved && (isUseful(one) || one.error <= least + PRICES.noProof);
  if (certified && field.some(isUseful) && !field.some(hasUsefulProof)) {
    const [from, to] = [before, minOf(field.map(({ score }) => score))].map((score) => expected(score).toFixed(1));
    throw new InputError(
      `no linearizer that is of use has a proof\n  help: without --certified, the error goes from ${from} dB to ${to} dB. ${proposal.proofNeeds}`,
    );
  }
  if (field.some(isUseful)) checkBudget(certified ? field.filter(hasUsefulProof) : field, settings);

  /** As it would be written, and with what doubt finds. An iteration without a proof must hold at the highest peaks too. */
  const examined = new Map<Candidate, Weakest | undefined>([[idle, undefined]]);
  const examine = (one: Candidate): Candidate => {
    const draft = proposal.finish?.(one.draft) ?? widened(one.draft, proposal);
    const changed = draft === one.draft ? one : rated(judge(draft));
    const finished = changed.multiplies <= (budget ?? Infinity) ? changed : one;
    const { loudest } = proposal;
    const diverges =
      loudest && one.iterations > 0 && !one.proved && scoreOn(one.draft, loudest) > one.score + PRICES.harm;
    const weakest = weakestOf(finished.draft, expected(finished.score), proposal);
    const result = { ...finished, harms: diverges || weakest?.harms, error: diverges ? idle.error : finished.error };
    examined.set(result, weakest);
    return result;
  };
  const isAllowed = (one: Candidate): boolean =>
    one.multiplies <= (budget ?? Infinity) && one.error < idle.error - EQUAL;
  /** Only a leader is examined. It may fall back, and then the next is. */
  const take = (takes: (one: Candidate) => boolean, noProof?: number): Candidate => {
    for (;;) {
      const allowed = field.filter((one) => isAllowed(one) && takes(one));
      const mayIdle = !certified || !allowed.some(isUseful);
      const leader = bestOf([...(mayIdle ? [idle] : []), ...allowed], budget !== undefined, noProof);
      if (examined.has(leader)) return leader;
      field = field.with(field.indexOf(leader), examine(leader));
    }
  };
  const free = take(() => true, 0);
  const proved = field.some((one) => hasUsefulProof(one) && isAllowed(one)) ? take((one) => one.proved) : undefined;
  const chosen = certified ? (proved ?? idle) : take(() => true);

  const pointOf = memoized((one: Candidate): FrontierPoint => {
    const { multiplies, latency, iterations, form, filterTaps } = one;
    const error = expected(one.score);
    return { multiplies, latency, iterations, form, filterTaps, proved: one.proved, error, chosen: one === chosen };
  });
  const isPassedOver = chosen.proved && !free.proved && !isIdle(free);
  // A row that only repeats the chosen one, or that does harm, is no offer.
  const isTwin = (one: Candidate): boolean =>
    one.multiplies === chosen.multiplies && Math.abs(one.error - chosen.error) < EQUAL;
  const offers = field.filter((one) => isUseful(one) && !one.harms && one.error < idle.error);
  const rows = [
    ...stepsDown(offers),
    ...stepsDown(offers.filter((one) => one.proved)).slice(0, 3),
    ...(isPassedOver ? [free] : []),
  ];
  const shown = new Set([chosen, ...rows.filter((one) => !isTwin(one) || one.proved !== chosen.proved)]);
  const leastOf = (some: readonly Candidate[]): number => minOf(some.filter(isAllowed).map(({ error }) => error));
  const lossOfBestProof = leastOf(field.filter((one) => one.proved)) - leastOf(field);
  return {
    draft: chosen.draft,
    chosen: pointOf(chosen),
    before: expected(before),
    score: chosen.score,
    frontier: [...shown].toSorted((a, b) => a.multiplies - b.multiplies).map(pointOf),
    passedOver: isPassedOver ? pointOf(free) : null,
    proofCost: proved?.proved
      ? Math.max(0, chosen.proved ? lossOfBestProof : pointOf(proved).error - pointOf(chosen).error)
      : null,
    weakest: examined.get(chosen),
  };
}
