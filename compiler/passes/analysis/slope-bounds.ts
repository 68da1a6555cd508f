/** Bounds on a step that see coefficients cancel: the least of those from each way of looking at the system. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { FIRST_BRACKET, flatten } from "../../math/algebra/flatten.ts";
import { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Factor, SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { boundBetween, boundByCurves, boundByNorms, leastOfBounds, sumOfBounds } from "../../math/bounds/gain.ts";
import type { GainBound } from "../../math/bounds/gain.ts";
import { peakNorms, sharesOf } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { peakGainOfChain } from "../../math/signals/chain.ts";
import { partsOf } from "./inputs.ts";
import { plainKernelsOf } from "./kernels.ts";
import type { Kernels } from "./kernels.ts";

/**
 * The terms of order 2 and up, with each filter in a product as one more variable. Divided by its peak gain, such a
 * variable is no larger than the signal and moves no further, so it counts as a sample. Nothing if a bracket is no filter.
 */
function nonlinearTerms(system: Form, signal: SignalKind): Polynomial | undefined {
  const { terms, brackets } = flatten(Form.withoutZeros(system), signal);
  const isFilter = (bracket: Form): boolean =>
    bracket.products.length === 0 && bracket.terms.every(({ monomial }) => monomial.order === 1);
  if (!brackets.every(isFilter)) return undefined;
  const gains = brackets.map((bracket) => peakNorms(sharesOf(bracket.terms))[1]!);
  const gainOn = (factor: Factor): number => (gains[factor.delay - FIRST_BRACKET] ?? 1) ** Monomial.factorOrder(factor);
  return terms
    .filter(({ monomial }) => monomial.order > 1)
    .map(({ monomial, coefficient }) => ({
      monomial,
      coefficient: Coefficient.scale(coefficient, Complex.of(monomial.factors.map(gainOn).reduce((a, b) => a * b))),
    }));
}

function boundOfKernels({ terms, bounds, tables }: Kernels, signal: SignalKind): GainBound {
  return sumOfBounds([boundByCurves(terms, signal, tables), boundByNorms(bounds)]);
}

function withOrders({ terms, bounds, tables }: Kernels, isKept: (order: number) => boolean): Kernels {
  return {
    terms: terms.filter(({ monomial }) => isKept(monomial.order)),
    bounds: bounds.filter(({ order }) => isKept(order)),
    tables: isKept(2) ? tables : [],
  };
}

/**
 * For a system that `expanded` multiplies out, but for its offset. Its orders from 2 on are those of `system`, between
 * filters with the peak gains `before` and `after`. Multiplying out hides what cancels behind a filter.
 */
export function slopeBoundOf(
  expanded: Kernels,
  system: Form,
  signal: SignalKind,
  [before, after]: readonly [number, number],
  hasFilter: boolean,
): GainBound {
  const whole = boundOfKernels(
    withOrders(expanded, (order) => order > 0),
    signal,
  );
  const { products, blocks } = system;
  if (!hasFilter && products.length + blocks.length === 0) return whole;
  const branches = Form.branchesOf(system).map((branch) => {
    if (branch.inputs) {
      const parts = withOrders(partsOf(branch, signal), (order) => order > 1);
      return boundBetween(before, boundOfKernels(parts, signal), after * peakGainOfChain(branch.after));
    }
    const terms = nonlinearTerms(branch.body, signal);
    const curves = terms
      ? boundByCurves(terms, signal, branch.body.tables)
      : boundOfKernels(
          withOrders(plainKernelsOf(branch.body, signal), (order) => order > 1),
          signal,
        );
    return boundBetween(before * peakGainOfChain(branch.before), curves, after * peakGainOfChain(branch.after));
  });
  const linear = boundOfKernels(
    withOrders(expanded, (order) => order === 1),
    signal,
  );
  return leastOfBounds([whole, sumOfBounds([linear, ...branches])]);
}
