/** What is proved, in words: the same for the terminal, the report and emitted headers. */
import { roundedUp } from "../../math/numbers/rounding.ts";
import { amount } from "../../messages/wording.ts";
import { isDirect } from "../spec/model.ts";
import type { Model } from "../spec/model.ts";
import { plainGainOf } from "../spec/wanted.ts";
import type { Analysis } from "./analyze.ts";

/** Follows a ψ of 1 or more that stands beside a certificate. */
export const PSI_ASIDE = "it adds up coefficients that may cancel, and the proof does not need it below 1";

/** Rounded up to four digits, or to as many as keep a factor that is below 1 there. */
export function formatFactor(factor: number): string {
  if (!Number.isFinite(factor)) return "unbounded";
  const rounded = roundedUp(factor, 4);
  return String(factor < 1 && rounded >= 1 ? factor : rounded);
}

/** Follows the verdict wherever `isBoundLoose`. */
export const LOOSE_BOUND =
  "Convergence is proved, but the bound is loose: it shows little gain over no iteration, so go by the measured error.";

/** What `range` and the proof of monotony add. */
export function curveSentences({ monotone }: Analysis, { range }: Model): string[] {
  const beyond =
    range?.beyond === "hold"
      ? "A reading beyond that counts as the nearer end"
      : "Beyond that, the output goes on along the slope at the end";
  return [
    ...(range
      ? [`The error is bounded only while the linearizer's input lies from ${range.low} to ${range.high}. ${beyond}.`]
      : []),
    ...(monotone === null
      ? []
      : [
          monotone
            ? "The output never turns back."
            : `The output turns back for some inputs${range ? "" : ", which `range` may exclude"}.`,
        ]),
  ];
}

/** All of the verdict in one paragraph. `formatBound` prints a bound without understating it. */
export function verdictSentence(analysis: Analysis, model: Model, formatBound: (bound: number) => string): string {
  const isOpen = !analysis.certified && isDirect({ ...model, iterations: analysis.iterations });
  return [
    boundsSentence(analysis, model, formatBound),
    ...(isOpen ? ["Iterations after it are not proved to converge."] : []),
    ...(analysis.looseBound ? [LOOSE_BOUND] : []),
    ...curveSentences(analysis, model),
  ].join(" ");
}

export function boundsSentence(analysis: Analysis, model: Model, formatBound: (bound: number) => string): string {
  const { certified, limitMayAct, iterations, errorBounds } = analysis;
  const { inputBound, limit, start } = model;
  if (!certified && isDirect({ start, iterations })) {
    const error = Number.isFinite(errorBounds[0]) ? `, and its error within ${formatBound(errorBounds[0]!)}` : "";
    return `A direct form: nothing iterates, so nothing can diverge. For any input up to ${inputBound}, its output stays within ${formatBound(analysis.peak!)}${error}.`;
  }
  if (!certified) {
    const reach = model.outputFilter ? formatBound(analysis.peak!) : `the limit of ${limit}`;
    const bounded = Number.isFinite(limit) ? ` The output stays within ${reach} all the same.` : "";
    return `No guarantee: convergence is not proved.${bounded}`;
  }
  const bound = `${amount(iterations, "iteration")}, the error stays within ${formatBound(errorBounds.at(-1)!)} for any input up to ${inputBound}`;
  if (!limitMayAct) return `Certified: with ${bound}.`;
  // A filter carries the error of a clamped sample on to later ones.
  const where = plainGainOf(model) ? "wherever" : "for as long as";
  return `Certified: the iteration converges for any input. With ${bound}, ${where} the limit of ${limit} does not act.`;
}
