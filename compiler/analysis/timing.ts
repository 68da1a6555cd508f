/** Latency: what `delay` and terms that look ahead do to the time of each pass. */
import * as F from "../algebra/form.ts";
import type { Form } from "../algebra/form.ts";
import type { Polynomial } from "../algebra/polynomial.ts";
import type { Tuned } from "../model.ts";
import { minOf } from "./profile.ts";

/** The shortest delay in the terms, or Infinity. */
export function earliestOf(terms: Polynomial): number {
  return minOf(terms.map(({ monomial }) => monomial.factors[0]?.delay ?? Infinity));
}

/** How many samples newer than the one at `delay` the system needs. */
export function lookAheadOf(system: Form, delay = 0): number {
  return Math.max(0, delay - earliestOf(F.allTerms(F.withoutZeros(system))));
}

export interface Timing {
  /** The samples by which each pass falls behind the one before. */
  readonly lead: number;
  readonly latency: number;
  /** How long ago the first iterate's sample met the system at its dominant tap. For pre it is yet to meet it. */
  readonly lag: number;
}

export function timingOf({ system, delay, iterations, mode }: Tuned): Timing {
  const lead = lookAheadOf(system, delay);
  const latency = iterations * lead + delay;
  return { lead, latency, lag: mode === "post" ? 0 : 0 - latency };
}
