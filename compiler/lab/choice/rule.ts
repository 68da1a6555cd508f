/**
 * The one rule of choice. It takes the least error, after adding 0.25 dB for each doubling of the cost and 1 dB for the
 * lack of a proof. A budget makes both prices a tenth, since the user has then said what is worth paying.
 * One that does harm where the evidence is thin counts 3 dB more, and is not offered as a row. No price rewards a fault,
 * so the rule never takes a row that another beats.
 */
import { smallest } from "../../math/numbers/lists.ts";
import type { Tried } from "../linearizers/iteration.ts";
import type { Weakest } from "./doubt.ts";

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
  /** Whether it does harm where the evidence is thin. Unknown until it is examined. */
  readonly harms?: boolean;
  readonly weakest?: Weakest;
}

/** In dB. One that does harm has to be twice as good as the best that does none. */
export const PRICES = { doubling: 0.25, noProof: 1, harm: 3 };
export const UNDER_BUDGET = { ...PRICES, doubling: PRICES.doubling / 10, noProof: PRICES.noProof / 10 };
export type Prices = typeof PRICES;

export const isIdle = ({ form, iterations }: Pick<FrontierPoint, "form" | "iterations">): boolean =>
  form === "iterated" && iterations === 0;

/** The cost is the multiplies and the samples of latency together. */
export function bestOf(candidates: readonly Candidate[], { doubling, noProof, harm }: Prices): Candidate | undefined {
  const pricedError = (one: Candidate): number =>
    one.error +
    doubling * Math.log2(1 + one.multiplies + one.latency) +
    (one.proved || isIdle(one) ? 0 : noProof) +
    (one.harms ? harm : 0);
  return candidates.length > 0 ? smallest(candidates, pricedError) : undefined;
}
