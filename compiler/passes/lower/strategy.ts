/** The ways in which one form can be turned into arithmetic. All give the same value, and the cost model picks. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { applicable } from "../../math/numbers/lists.ts";

export interface Strategy {
  /** Which varying factors are taken out of sums: those of proportional coefficients, none, or every product of atoms. */
  readonly grouping: "direction" | "none" | "parts";
  /** Which products are formed once and then filtered: none, those that share a filter, or all that recur. */
  readonly reuse: "none" | "shared" | "all";
  readonly samplesFirst: boolean;
  readonly rows: "shifted" | "products";
  /** Whether the iterate that a step adds is merged into the first tap. */
  readonly mergeIdentity: boolean;
  /** Those of a product of two complex values: 4, unless a multiplier costs far more than an adder. */
  readonly multipliers?: 3 | 4;
}

export const DEFAULT_STRATEGY: Strategy = {
  grouping: "direction",
  reuse: "none",
  samplesFirst: true,
  rows: "shifted",
  mergeIdentity: true,
};

/** Each trial of a larger form takes seconds, and only its loops matter. */
const MAX_TUNED_TERMS = 20_000;

/** The changes that can matter to a form. Each is tried on top of the best so far. */
export function variationsFor(form: Form): Partial<Strategy>[] {
  const terms = Form.allTerms(form);
  const isNonlinear = Form.orderOf(form) > 1;
  const varies = Form.allCoefficients(form).some((coefficient) => !Coefficient.constantValue(coefficient));
  const hasEnvelopes = terms.some(({ monomial }) => monomial.factors.some((factor) => factor.abs > 0));
  const isTuned = terms.length <= MAX_TUNED_TERMS;
  return applicable<Partial<Strategy>>([
    [isNonlinear, { rows: "products" }],
    [isTuned, { mergeIdentity: false }],
    [isTuned && varies, { grouping: "none" }],
    [varies, { grouping: "parts" }],
    [isTuned && isNonlinear, { reuse: "shared" }],
    [isTuned && isNonlinear, { reuse: "all" }],
    [isTuned && hasEnvelopes, { samplesFirst: false }],
  ]);
}
