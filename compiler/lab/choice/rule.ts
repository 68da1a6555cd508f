/**
 * The one rule of choice. It takes the least error, after adding 0.25 dB for each doubling of the cost and 1 dB for the
 * lack of a proof. A budget makes both prices a tenth, since the user has then said what is worth paying.
 * No price rewards a fault, so the rule never takes a row that another beats.
 */
import { smallest } from "../../math/numbers/lists.ts";
import type { Tried } from "../linearizers/iteration.ts";

/** A row of the frontier. */
export interface FrontierPoint {
  readonly multiplies: number;
  readonly latency: number;
  readonly iterations: number;
  readonly form: "direct" | "iterated" | "direct, then iterated";
  /** The taps of the filter that follows the iteration, or 0. */
  readonly filterTaps: number;
  /** Whether it iterates, and is proved to converge. */
  readonly proved: boolean;
  /** The cascade's NMSE in dB: on held-out samples, or as the real system can be expected to give it. */
  readonly error: number;
  readonly chosen: boolean;
}

export interface Candidate extends Tried, Omit<FrontierPoint, "chosen"> {
  /** Whether it does harm where the evidence is thin. */
  readonly harms?: boolean;
}

/** In dB. One that does harm has to be twice as good as the best that does none. */
export const PRICES = { doubling: 0.25, noProof: 1, harm: 3 };
/** Each row that is shown costs at most this part of the next, which leaves a handful. */
const SPACING = 0.65;

export const isIdle = ({ form, iterations }: Pick<FrontierPoint, "form" | "iterations">): boolean =>
  form === "iterated" && iterations === 0;

/** There must be a candidate. The cost is the multiplies and the samples of latency together. */
export function bestOf(candidates: readonly Candidate[], hasBudget: boolean, noProof = PRICES.noProof): Candidate {
  return smallest(candidates, (one) => {
    const doublings = Math.log2(1 + one.multiplies + one.latency);
    const prices = PRICES.doubling * doublings + (one.proved || isIdle(one) ? 0 : noProof);
    return one.error + (hasBudget ? prices / 10 : prices) + (one.harms ? PRICES.harm : 0);
  });
}

/** What budgets would give, from an endless one down. */
export function stepsDown(candidates: readonly Candidate[]): Candidate[] {
  if (candidates.length === 0) return [];
  const best = bestOf(candidates, true);
  return [best, ...stepsDown(candidates.filter(({ multiplies }) => multiplies < SPACING * best.multiplies))];
}
