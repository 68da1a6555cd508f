/** The kernels of H, the system that the iteration inverts: Ĥ{L⁻¹{x}} for post, and L⁻¹{Ĥ{x}} for pre. */
import * as K from "../algebra/coefficient.ts";
import * as C from "../algebra/complex.ts";
import type { Complex } from "../algebra/complex.ts";
import { EXPANSION_BUDGET } from "../algebra/expand.ts";
import { gainOf, impulseResponse, invert, responseNorm, truncate } from "../algebra/filter.ts";
import type { Filter, Response } from "../algebra/filter.ts";
import * as F from "../algebra/form.ts";
import type { Form } from "../algebra/form.ts";
import type { SignalKind } from "../algebra/monomial.ts";
import * as P from "../algebra/polynomial.ts";
import type { Mode } from "../model.ts";
import { kernelsOf } from "./kernels.ts";
import type { Kernels } from "./kernels.ts";
import { peakNorms, scaledShares, sharesOf } from "./profile.ts";
import type { Share } from "./profile.ts";
import { hasExpansion, substitute, substitutionWork } from "./substitute.ts";

/** The impulse response q of L⁻¹ is cut where its tail is this part of its norm, or earlier to fit the budget. */
const TAIL_SHARE = 1e-9;

/** The longest start of q whose expansion is affordable. The first order gets more, as nothing else can stand for it. */
function affordable(q: Response, order: number, work: (length: number) => number): Response {
  const budget = order <= 1 ? 3 * EXPANSION_BUDGET : EXPANSION_BUDGET;
  let length = truncate(q, Infinity, TAIL_SHARE).taps.length;
  while (length > 1 && work(length) > budget) length = Math.floor(length * 0.85);
  return truncate(q, length, 0);
}

function join(parts: readonly Kernels[]): Kernels {
  return {
    terms: P.withoutZeros(P.merge(parts.flatMap((part) => part.terms))),
    bounds: parts.flatMap((part) => part.bounds).filter((share) => !K.isZero(share.coefficient)),
  };
}

/** Post-linearization: each of a term's p samples passes through q, so what is cut off adds ‖q‖₁^p − ‖start‖₁^p. */
function filterFirst({ terms, bounds }: Kernels, q: Response, signal: SignalKind): Kernels {
  const gain = responseNorm(q);
  const opaque = sharesOf(terms.filter((term) => !hasExpansion(term.monomial)));
  const expanded = P.byOrder(terms.filter((term) => hasExpansion(term.monomial))).map((group): Kernels => {
    const { order } = group[0]!.monomial;
    const { taps, tail } = affordable(q, order, substitutionWork(group));
    const cutOff = tail === 0 ? 0 : gain ** order - C.norm(taps) ** order;
    return { terms: substitute(group, taps, signal), bounds: scaledShares(sharesOf(group), () => cutOff) };
  });
  return join([...expanded, { terms: [], bounds: scaledShares([...bounds, ...opaque], (order) => gain ** order) }]);
}

/** Pre-linearization: tap l of q sees the system as it was l samples ago. */
function filterLast({ terms, bounds }: Kernels, q: Response): Kernels {
  const atAnyTime = (shares: readonly Share[], gain: number): Share[] =>
    gain === 0 ? [] : peakNorms(shares).map((norm, order) => ({ order, coefficient: K.constant(norm && norm * gain) }));
  const expanded = P.byOrder(terms).map((group): Kernels => {
    // Varying coefficients grow by one part for each tap that meets them.
    const varying = group.filter((term) => !K.constantValue(term.coefficient)).length;
    const work = (length: number): number => length * (group.length + varying * Math.min(length, 40));
    const { taps, tail } = affordable(q, group[0]!.monomial.order, work);
    return {
      terms: taps.flatMap((tap, lag) => P.scale(P.delay(group, lag), K.constant(tap))),
      bounds: atAnyTime(sharesOf(group), tail),
    };
  });
  return join([...expanded, { terms: [], bounds: atAnyTime(bounds, responseNorm(q)) }]);
}

/** A gain K divides order p by K^p for post, and every order by K for pre. */
export function foldGain(system: Form, inverseGain: Complex, mode: Mode): Form {
  return mode === "post" ? F.afterGain(system, inverseGain) : F.scale(system, K.constant(inverseGain));
}

export function cascade(system: Form, target: Filter, mode: Mode, signal: SignalKind): Kernels {
  const inverseGain = gainOf(invert(target));
  if (inverseGain) return kernelsOf(foldGain(system, inverseGain, mode), signal);
  const kernels = kernelsOf(system, signal);
  const q = impulseResponse(invert(target));
  return mode === "post" ? filterFirst(kernels, q, signal) : filterLast(kernels, q);
}
