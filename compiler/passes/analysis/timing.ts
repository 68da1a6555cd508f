/** Latency: what `delay` and terms that look ahead do to the time of each pass. */
import { Form } from "../../math/algebra/form.ts";
import type { Polynomial } from "../../math/algebra/polynomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { largest, minOf, range } from "../../math/numbers/lists.ts";
import { impulseResponse } from "../../math/signals/filter.ts";
import type { Model, Tuned } from "../spec/model.ts";
import { trueSystemOf } from "../spec/wanted.ts";

/** The shortest delay in the terms, or Infinity. */
export function earliestOf(terms: Polynomial): number {
  return minOf(terms.map(({ monomial }) => monomial.factors[0]?.delay ?? Infinity));
}

/** How many samples newer than the one at `delay` the system needs. A runtime coefficient counts even where it is 0. */
export function lookAheadOf({ system, coefficients }: Pick<Model, "system" | "coefficients">, delay = 0): number {
  return Math.max(
    0,
    delay - earliestOf(Form.allTerms(coefficients === "runtime" ? system : Form.withoutZeros(system))),
  );
}

/** The lag of the largest tap in the output filter's impulse response: of equal ones, the first. */
export function outputFilterDelayOf({ outputFilter }: Pick<Model, "outputFilter">): number {
  if (!outputFilter) return 0;
  const { taps } = impulseResponse(outputFilter);
  return largest(range(taps.length), (lag) => Complex.abs(taps[lag]!));
}

export interface Timing {
  /** The samples by which each pass falls behind the one before. */
  readonly lead: number;
  /** The samples by which the first iterate falls behind the input, since `start` looks ahead. */
  readonly startLead: number;
  readonly latency: number;
  /** How long ago the first iterate's sample met the system at its dominant tap. For pre it is yet to meet it. */
  readonly lag: number;
}

export function timingOf(model: Tuned): Timing {
  const { delay, iterations, mode, start, coefficients } = model;
  const lead = lookAheadOf(model, delay);
  const startLead = start ? lookAheadOf({ system: start, coefficients }) : 0;
  const latency = startLead + iterations * lead + delay + outputFilterDelayOf(model);
  return { lead, startLead, latency, lag: mode === "post" ? startLead : startLead - latency };
}

/** How late the emitted model of the true system responds. */
export function systemLookAheadOf(model: Model): number {
  return lookAheadOf({ ...model, system: trueSystemOf(model) });
}
