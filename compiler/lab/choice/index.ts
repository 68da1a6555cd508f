/** From what a model proposes to the linearizer that is written: try, rate, doubt, choose. */
import { memoized } from "../../math/memoized.ts";
import { minOf } from "../../math/numbers/lists.ts";
import { InputError } from "../../messages/errors.ts";
import { EQUAL } from "../linearizers/iteration.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";
import type { Settings } from "../options.ts";
import type { Weakest } from "./doubt.ts";
import { fieldOf } from "./field.ts";
import type { Field } from "./field.ts";
import { courtOf } from "./judge.ts";
import { isIdle, PRICES, UNDER_BUDGET } from "./rule.ts";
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
/** Each row that is shown costs less than this part of the next, which leaves a handful. Three more have a proof. */
const ROWS = { spacing: 0.65, proved: 3 };

type Test = (one: Candidate) => boolean;
const isProved: Test = ({ proved }) => proved;
const leastError = (some: readonly Candidate[]): number => minOf(some.map(({ error }) => error));

/** What budgets would give, from an endless one down. */
function stepsDown(field: Field, enters: Test, count = Infinity, ceiling = Infinity): Candidate[] {
  const best = count > 0 && field.best((one) => enters(one) && !one.harms && one.multiplies < ceiling, UNDER_BUDGET);
  return best ? [best, ...stepsDown(field, enters, count - 1, ROWS.spacing * best.multiplies)] : [];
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
  const { budget = Infinity, certified } = settings;
  const court = courtOf(proposal);
  const field = fieldOf(proposal, court, settings, admits);
  const { idle, all, best } = field;
  const least = leastError(all());
  const isUseful: Test = ({ error }) => error < idle.error - WORTHWHILE;
  const hasUsefulProof: Test = (one) => one.proved && (isUseful(one) || one.error <= least + PRICES.noProof);
  const isAllowed: Test = (one) => one.multiplies <= budget && (one === idle || one.error < idle.error - EQUAL);
  if (all().some(isUseful)) {
    const eligible = certified ? all().filter(hasUsefulProof) : all();
    const [from, to] = [idle.score, minOf(all().map(({ score }) => score))].map((score) =>
      court.expected(score).toFixed(1),
    );
    const help = `without --certified, the error goes from ${from} dB to ${to} dB. ${proposal.proofNeeds}`;
    if (eligible.length === 0) throw new InputError(`no linearizer that is of use has a proof\n  help: ${help}`);
    checkBudget(eligible, settings);
  }

  // The rows are examined first, so that the choice is made with all that is known of them.
  const rows = [...stepsDown(field, isUseful), ...stepsDown(field, (one) => one.proved && isUseful(one), ROWS.proved)];
  const prices = budget < Infinity ? UNDER_BUDGET : PRICES;
  const free = best(isAllowed, { ...prices, noProof: 0 }) ?? idle;
  const proved = best((one) => isAllowed(one) && hasUsefulProof(one), prices);
  const mayBeChosen: Test = (one) => !certified || one === proved || (one === idle && !(proved && isUseful(proved)));
  const chosen = field.withRoom(best((one) => isAllowed(one) && mayBeChosen(one), prices) ?? idle);
  checkBudget([chosen], settings);

  const pointOf = memoized((one: Candidate): FrontierPoint => {
    const { multiplies, latency, iterations, form, filterTaps } = one;
    const error = court.expected(one.score);
    return { multiplies, latency, iterations, form, filterTaps, proved: one.proved, error, chosen: one === chosen };
  });
  const passedOver = chosen.proved && !free.proved && !isIdle(free) ? [free] : [];
  const repeatsChosen: Test = (one) =>
    one.multiplies === chosen.multiplies && one.proved === chosen.proved && Math.abs(one.error - chosen.error) < EQUAL;
  const shown = new Set([chosen, ...rows.filter((one) => !repeatsChosen(one)), ...passedOver]);
  const allowed = all().filter(isAllowed);
  const lossOfBestProof = leastError(allowed.filter(isProved)) - leastError(allowed);
  return {
    draft: chosen.draft,
    chosen: pointOf(chosen),
    before: court.expected(idle.score),
    score: chosen.score,
    frontier: [...shown].toSorted((a, b) => a.multiplies - b.multiplies).map(pointOf),
    passedOver: passedOver.map(pointOf)[0] ?? null,
    proofCost: proved
      ? Math.max(0, chosen.proved ? lossOfBestProof : pointOf(field.withRoom(proved)).error - pointOf(chosen).error)
      : null,
    weakest: chosen.weakest,
  };
}
