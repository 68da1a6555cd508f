/** Bounds on the output of a system without offset, and on its slope, over all signals within a radius. */
import { Table } from "../algebra/table.ts";
import { Coefficient } from "../algebra/coefficient.ts";
import { groupByDirection } from "../algebra/direction.ts";
import type { SignalKind } from "../algebra/monomial.ts";
import type { Polynomial, Term } from "../algebra/polynomial.ts";
import { GainCurve } from "../algebra/table.ts";
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";
import { sumOf } from "../numbers/lists.ts";
import { boundOfCurves, curvesOf } from "./curves.ts";
import type { Measure } from "./curves.ts";
import { Growth } from "./growth.ts";
import { supremumFinder } from "./over-time.ts";
import { profileOf, sharesOf } from "./profile.ts";
import type { Share } from "./profile.ts";

export type GainBound = (radius: number, measure: Measure) => number;

export function boundByGrowth(growth: Growth): GainBound {
  return (radius, measure) => (measure === "value" ? growth.at(radius) : growth.slope(radius));
}

export function boundByNorms(shares: readonly Share[]): GainBound {
  return shares.length === 0 ? () => 0 : boundByGrowth(new Growth(profileOf(shares).ceilings));
}

export function sumOfBounds(bounds: readonly GainBound[]): GainBound {
  return (radius, measure) => sumOf(bounds.map((bound) => bound(radius, measure)));
}

export function leastOfBounds(bounds: readonly GainBound[]): GainBound {
  return (radius, measure) => Math.min(...bounds.map((bound) => bound(radius, measure)));
}

/** For the system between two filters with these peak gains. */
export function boundBetween(before: number, bound: GainBound, after: number): GainBound {
  return (radius, measure) => after * bound(before * radius, measure) * (measure === "slope" ? before : 1);
}

/** A certificate comes back to the same radii. */
function remembered(bound: GainBound): GainBound {
  const known = { value: new Map<number, number>(), slope: new Map<number, number>() };
  return (radius, measure) => {
    const size = known[measure].get(radius) ?? bound(radius, measure);
    known[measure].set(radius, size);
    return size;
  };
}

/** More terms than these are a dense kernel or an expanded filter, in which curves find little to cancel. */
export const MAX_TERMS = 3000;
/** The terms that one bound may evaluate while it cuts time and parameters. */
const WORK = 4000;
const MAX_CUTS = 150;

/** Sees terms that cancel. The terms have an order of 1 or more. */
export function boundByCurves(terms: Polynomial, signal: SignalKind, tables: readonly Table[] = []): GainBound {
  const all: (Term & { curve?: GainCurve })[] = [
    ...terms,
    ...tables.map((table) => ({ ...Table.standIn(table), curve: table.curve })),
  ];
  if (all.length === 0 || all.length > MAX_TERMS)
    return boundByNorms(sharesOf([...terms, ...tables.map(Table.majorant)]));
  const groups = groupByDirection(all).map(({ direction, members }) => {
    const monomials = members.map(({ item }) => item.monomial);
    const weights = members.map(({ weight }) => weight);
    const gains = members.map(({ item }) => item.curve);
    return { direction, monomials, gains, weights, curves: curvesOf(monomials, signal, gains) };
  });
  const curves = curvesOf(
    groups.flatMap(({ monomials }) => monomials),
    signal,
    groups.flatMap(({ gains }) => gains),
  );
  const supremum = supremumFinder(groups.map(({ direction }) => direction));
  const placed = groups.flatMap(({ weights }, k) => weights.map((weight) => ({ weight, k })));
  const weightsAt = memoized((values: readonly Complex[]): Complex[] =>
    placed.map(({ weight, k }) => Complex.multiply(weight, values[k]!)),
  );
  const cuts = Math.min(
    MAX_CUTS,
    Math.ceil(WORK / (terms.length + sumOf(tables.map(({ curve }) => curve.gains.length)))),
  );
  return remembered((radius, measure) => {
    const at = (values: readonly Complex[]): number => boundOfCurves(curves, weightsAt(values), radius, measure);
    const sizes = groups.map((group) =>
      Coefficient.constantValue(group.direction) ? 0 : boundOfCurves(group.curves, group.weights, radius, measure),
    );
    return supremum({ at, sizes }, cuts);
  });
}
