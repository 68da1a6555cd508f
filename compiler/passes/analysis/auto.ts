/** The choices that `auto` leaves to the compiler. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { valueAt } from "../../math/algebra/evaluate.ts";
import { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { peakFinder } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { largest, range } from "../../math/numbers/lists.ts";
import { roundedDown, roundedUp } from "../../math/numbers/rounding.ts";
import { MAX_ITERATIONS, Refusal } from "../spec/model.ts";
import type { Model, Setting } from "../spec/model.ts";
import { outputFilterGainOf } from "../spec/wanted.ts";
import { invertsLinearPart } from "./applicability.ts";
import { certifiedReach, certify } from "./certificate.ts";
import type { Iteration } from "./iteration.ts";
import type { Kernels } from "./kernels.ts";
import { splitLinear } from "./linear.ts";
import { earliestOf } from "./timing.ts";

/** The lag of the cascade's largest linear tap, among those that do not look ahead. */
export function dominantLag({ terms }: Kernels): number {
  const peakOf = peakFinder();
  const taps = terms.filter(({ monomial }) => Monomial.isSample(monomial) && monomial.factors[0]!.delay >= 0);
  return taps.length === 0 ? 0 : largest(taps, (term) => peakOf(term.coefficient)).monomial.factors[0]!.delay;
}

/** A method that solves from the past alone must start at the first tap. */
export function chooseDelay(kernels: Kernels, { method, system, signal }: Model): number {
  if (method !== "newton" && !invertsLinearPart(method)) return dominantLag(kernels);
  const earliest = earliestOf(
    method === "newton" ? Form.allTerms(Form.withoutZeros(system)) : splitLinear(system, signal).linear,
  );
  return Number.isFinite(earliest) ? Math.max(0, earliest) : 0;
}

/** Times that are spread over short and long periods alike. */
export function sampleTimes({ terms }: Kernels): number[] {
  const varies = terms.some((term) => !Coefficient.constantValue(term.coefficient));
  return varies ? range(12).map((k) => 61 * k) : [0];
}

/** The tap at `delay`, averaged over some times. */
export function meanTap(kernels: Kernels, delay: number): Complex {
  const tap =
    kernels.terms.find((term) => term.monomial.key === Monomial.sample(delay).key)?.coefficient ?? Coefficient.ZERO;
  const values = sampleTimes(kernels).map((n) => valueAt(tap, n));
  return Complex.scale(values.reduce(Complex.add), 1 / values.length);
}

export function chooseIterations(iteration: Iteration | undefined, model: Setting): number {
  const { accuracy, method } = model;
  const certificate = certify(iteration, model);
  const { certified } = certificate;
  const errorBounds = certificate.errorBounds.map((error) => outputFilterGainOf(model) * error);
  const refuse = (message: string, hint: string): never => {
    throw new Refusal(["iterations"], message, hint);
  };
  if (!certified) {
    const maxInputBound = iteration ? certifiedReach(iteration, model, certificate) : 0;
    const range =
      maxInputBound > 0 ? `a certificate holds up to inputBound ${roundedDown(maxInputBound, 4)}; otherwise ` : "";
    refuse(
      `iterations: auto needs a certificate, and ${method} has none for this spec`,
      `${range}give a number, and measure its error with \`volterrac simulate\``,
    );
  }
  const fewest = errorBounds.findIndex((bound) => bound <= accuracy!);
  if (fewest >= 0) return fewest;
  return refuse(
    `accuracy ${accuracy} is out of reach: ${MAX_ITERATIONS} iterations are proved to reach ${roundedUp(errorBounds.at(-1)!, 4)}`,
    "ask for less, or lower inputBound or prune",
  );
}
