/** The kernels of a system with a filter in front of it or behind it, whose impulse response is q. */
import type { Response } from "../../math/signals/filter.ts";
import type { Part } from "../../math/algebra/coefficient.ts";
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { EXPANSION_BUDGET } from "../../math/algebra/expand.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { peakNorms, scaledShares, sharesOf } from "../../math/bounds/profile.ts";
import type { Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { responseNorm, truncate } from "../../math/signals/filter.ts";
import { significantPart } from "./divide.ts";
import type { Kernels } from "./kernels.ts";
import { hasExpansion, substitute, substitutionWork } from "./substitute.ts";

/** Each tap that meets a slow or aperiodic clock makes a new function of time to bound. These many are affordable. */
const CLOCK_BUDGET = 256;
const MIN_CLOCKED_TAPS = 16;
/** A clock of this period or less has few distinct delays. */
const SHORT_PERIOD = 64;

/** The longest start of q whose expansion is affordable. The first order gets more, as nothing else can stand for it. */
function affordable(q: Response, order: number, work: (length: number) => number): Response {
  const budget = order <= 1 ? 3 * EXPANSION_BUDGET : EXPANSION_BUDGET;
  let length = significantPart(q).taps.length;
  while (length > 1 && work(length) > budget) length = Math.floor(length * 0.85);
  return truncate(q, length, 0);
}

export function join(parts: readonly Kernels[]): Kernels {
  return {
    terms: Polynomial.withoutZeros(Polynomial.merge(parts.flatMap((part) => part.terms))),
    bounds: parts.flatMap((part) => part.bounds).filter((share) => !Coefficient.isZero(share.coefficient)),
  };
}

/** With the filter in front, each of a term's p samples passes through q, so what is cut off adds ‖q‖₁^p − ‖start‖₁^p. */
export function filterFirst({ terms, bounds }: Kernels, q: Response, signal: SignalKind): Kernels {
  const gain = responseNorm(q);
  const opaque = sharesOf(terms.filter((term) => !hasExpansion(term.monomial)));
  const expanded = Polynomial.byOrder(terms.filter((term) => hasExpansion(term.monomial))).map((group): Kernels => {
    const { order } = group[0]!.monomial;
    const { taps, tail } = affordable(q, order, substitutionWork(group));
    const cutOff = tail === 0 ? 0 : gain ** order - Complex.norm(taps) ** order;
    return { terms: substitute(group, taps, signal), bounds: scaledShares(sharesOf(group), () => cutOff) };
  });
  return join([...expanded, { terms: [], bounds: scaledShares([...bounds, ...opaque], (order) => gain ** order) }]);
}

function hasSlowClock({ atoms }: Part): boolean {
  return atoms.some((atom) =>
    atom.kind === "call"
      ? atom.argument.some(hasSlowClock)
      : atom.kind !== "parameter" && Coefficient.periodOf(atom) > SHORT_PERIOD,
  );
}

function withParts(terms: Polynomial, isKept: (part: Part) => boolean): Polynomial {
  return Polynomial.withoutZeros(terms.map((term) => ({ ...term, coefficient: term.coefficient.filter(isKept) })));
}

/** With the filter behind, tap l of q sees the system as it was l samples ago. */
export function filterLast({ terms, bounds }: Kernels, q: Response): Kernels {
  const atAnyTime = (shares: readonly Share[], gain: number): Share[] =>
    gain === 0
      ? []
      : peakNorms(shares).map((norm, order) => ({ order, coefficient: Coefficient.constant(norm && norm * gain) }));
  const groups = [withParts(terms, (part) => !hasSlowClock(part)), withParts(terms, hasSlowClock)].flatMap((some) =>
    Polynomial.byOrder(some),
  );
  const expanded = groups.map((group): Kernels => {
    // Varying coefficients grow by one part for each tap that meets them.
    const varying = group.filter((term) => !Coefficient.constantValue(term.coefficient)).length;
    const work = (length: number): number => length * (group.length + varying * Math.min(length, 40));
    const { order } = group[0]!.monomial;
    const clocks = sumOf(group.map(({ coefficient }) => coefficient.filter(hasSlowClock).length));
    // Taps of the first order cancel each other, so they get more.
    const longest = Math.max(MIN_CLOCKED_TAPS, ((order === 1 ? 2 : 0.25) * CLOCK_BUDGET) / clocks);
    const { taps, tail } = affordable(truncate(q, longest, 0), order, work);
    return {
      terms: taps.flatMap((tap, lag) => Polynomial.scale(Polynomial.delay(group, lag), Coefficient.constant(tap))),
      bounds: atAnyTime(sharesOf(group), tail),
    };
  });
  return join([...expanded, { terms: [], bounds: atAnyTime(bounds, responseNorm(q)) }]);
}
