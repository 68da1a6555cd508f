/** The system and the target as the spec means them, before or after filters have been cancelled. */
import { Form } from "../../math/algebra/form.ts";
import { linearPartOf } from "../../math/algebra/linear-part.ts";
import type { LinearPart } from "../../math/algebra/linear-part.ts";
import { memoized } from "../../math/memoized.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { delayFilter, peakGainOfChain, reduced } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { gainOf, peakGain } from "../../math/signals/filter.ts";
import type { Model } from "./model.ts";

const ofReal = memoized((system: Form) => linearPartOf(system, "real"));
const ofComplex = memoized((system: Form) => linearPartOf(system, "complex"));

export function linearPartFor({ system, signal }: Pick<Model, "system" | "signal">): LinearPart | undefined {
  return (signal === "real" ? ofReal : ofComplex)(system);
}

export function trueSystemOf(model: Pick<Model, "system" | "written">): Form {
  return (model.written ?? model).system;
}

/** L, as filters in a row. */
export function wantedChainOf(model: Pick<Model, "system" | "signal" | "target" | "keepsLinear" | "written">): Chain {
  if (model.written) return model.written.target;
  if (!model.keepsLinear) return [model.target];
  const { delay, chain } = linearPartFor(model)!;
  const filters = [delayFilter(delay), ...chain].filter(
    (filter) => !Complex.equals(gainOf(filter) ?? Complex.ZERO, Complex.ONE),
  );
  return filters.length > 0 ? filters : [delayFilter(0)];
}

/** ‖L‖₁ */
export function wantedGainOf({ target, written }: Pick<Model, "target" | "written">): number {
  return written ? peakGainOfChain(written.target) : peakGain(target);
}

/** ‖F‖₁ of the output filter, by which it can magnify a peak or an error. */
export function outputFilterGainOf({ outputFilter }: Pick<Model, "outputFilter">): number {
  return outputFilter ? peakGain(outputFilter) : 1;
}

/** L, where it is a gain and no more. */
export function plainGainOf(model: Model): Complex | undefined {
  const { gain, chain } = reduced(wantedChainOf(model));
  return chain.length === 0 ? gain : undefined;
}
