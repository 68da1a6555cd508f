/** The norms ‖h_p‖₁ of each order over all time and all parameter ranges: what every bound is computed from. */
import { Coefficient } from "../algebra/coefficient.ts";
import { groupByDirection } from "../algebra/direction.ts";
import { encloser } from "../algebra/evaluate.ts";
import type { Polynomial } from "../algebra/polynomial.ts";
import { Complex } from "../numbers/complex.ts";
import { maxOf, sumOf } from "../numbers/lists.ts";
import { Domain } from "./domain.ts";
import type { Box } from "./domain.ts";
import { Interval } from "./interval.ts";

/** Adds |coefficient| to the norm of one order. */
export interface Share {
  readonly order: number;
  readonly coefficient: Coefficient;
}

/** Indexed by order. */
export type Norms = readonly number[];

export interface Profile {
  /** At any time and parameter value, the norms are at most those of one of these. */
  readonly ceilings: readonly Norms[];
  /** Norms that the coefficients reach or approach at some time and parameter value. */
  readonly samples: readonly Norms[];
}

/** Parts of coefficients that may be evaluated to walk one period, and again to refine the boxes. */
const PERIOD_WORK = 4e6;
const REFINEMENT_WORK = 3e5;
const MAX_CUTS = 4000;
const EVEN_CELLS = 128;
const TOLERANCE = 1e-7;

interface Cell {
  readonly box: Box;
  readonly ceiling: Norms;
  readonly score: number;
  /** The least score at the corners. */
  readonly lowest: number;
}

export function sharesOf(terms: Polynomial): Share[] {
  return terms.map(({ monomial, coefficient }) => ({ order: monomial.order, coefficient }));
}

export function scaledShares(shares: readonly Share[], factor: (order: number) => number): Share[] {
  return shares.map(({ order, coefficient }) => ({
    order,
    coefficient: Coefficient.scale(coefficient, Complex.of(factor(order))),
  }));
}

/** Sums the shares of proportional coefficients beforehand, so that a box costs one evaluation for each direction. */
function normsFunction(shares: readonly Share[]): { domain: Domain; parts: number; over: (box: Box) => Norms } {
  const length = 1 + Math.max(1, maxOf(shares.map((share) => share.order)));
  const zeros = (): number[] => Array<number>(length).fill(0);
  const roundUp = 1 + 1e-12 + shares.length * Number.EPSILON;
  // The slope of a curve that jumps has no bound.
  const isBounded = ({ coefficient }: Share): boolean => coefficient.every(({ weight }) => Number.isFinite(weight.re));
  const unbounded = shares.filter((share) => !isBounded(share));
  const groups = groupByDirection(shares.filter(isBounded)).map(({ direction, members }) => {
    const weights = zeros();
    for (const { item, weight } of members) weights[item.order]! += Complex.abs(weight) * roundUp;
    return { direction, weights };
  });
  const parts = 1 + sumOf(groups.map(({ direction }) => direction.length));
  const domain = new Domain(
    Coefficient.leavesOf(groups.map(({ direction }) => direction)),
    Math.min(2e5, PERIOD_WORK / parts),
  );
  const over = (box: Box): Norms => {
    const enclose = encloser((leaf) => domain.range(box, leaf));
    const norms = zeros();
    for (const { order } of unbounded) norms[order] = Infinity;
    for (const { direction, weights } of groups) {
      const { re, im } = enclose(direction);
      const size = Complex.abs(Complex.of(Interval.magnitude(re), Interval.magnitude(im)));
      for (let order = 0; order < length; order++)
        if (weights[order] !== 0) norms[order]! += Number.isNaN(size) ? Infinity : weights[order]! * size;
    }
    return norms;
  };
  return { domain, parts, over };
}

/**
 * Exact over a period. Otherwise boxes are cut evenly at first, then where `score` may be highest, until its ceiling
 * meets a value that occurs.
 */
export function profileOf(
  shares: readonly Share[],
  score: (norms: Norms) => number = sumOf,
  maxCuts = MAX_CUTS,
): Profile {
  const { domain, parts, over } = normsFunction(shares);
  if (domain.isExact) {
    const norms = domain.boxes().map(over);
    return { ceilings: norms, samples: norms };
  }
  const samples: Norms[] = [];
  let reached = 0;
  const measure = (box: Box): Cell => {
    const corners = [over(domain.corner(box, "low")), over(domain.corner(box, "high"))];
    samples.push(...corners);
    reached = Math.max(reached, ...corners.map(score));
    const ceiling = over(box);
    return { box, ceiling, score: score(ceiling), lowest: Math.min(...corners.map(score)) };
  };
  let cells = domain.boxes().map(measure);
  let cuts = Math.min(maxCuts, Math.ceil(REFINEMENT_WORK / (6 * parts)));
  for (let round = 0; round < 100 && cuts > 0 && Number.isFinite(reached); round++) {
    const isOpen = (cell: Cell): boolean => cells.length < EVEN_CELLS || !(cell.score <= reached * (1 + TOLERANCE));
    const open = cells.filter(isOpen).toSorted((a, b) => b.score - a.score || 0);
    const valleys = round < 30 ? cells.toSorted((a, b) => a.lowest - b.lowest).slice(0, 4) : [];
    const chosen = new Set([...open.slice(0, Math.ceil(cuts / 4)), ...valleys]);
    if (chosen.size === 0) break;
    cuts -= chosen.size;
    cells = cells.flatMap((cell) => {
      const halves = chosen.has(cell) ? domain.split(cell.box) : [];
      return halves.length > 0 ? halves.map(measure) : [cell];
    });
  }
  return { ceilings: cells.map((cell) => cell.ceiling), samples };
}

/** The largest norm of each order. */
export function highestNorms({ ceilings }: Profile): Norms {
  return ceilings[0]!.map((_, order) => maxOf(ceilings.map((norms) => norms[order]!)));
}

export function peakNorms(shares: readonly Share[]): Norms {
  return highestNorms(profileOf(shares));
}

/** A tight bound on |coefficient| over all time and all parameter ranges. */
export function supremumOf(coefficient: Coefficient): number {
  return peakNorms([{ order: 0, coefficient }])[0]!;
}

/** So many parts are bounded tightly. The others get a few cuts, unless these leave them unbounded. */
const TIGHT_PARTS = 24;
const FEW_CUTS = 2;

export type PeakOf = (coefficient: Coefficient) => number;

/** A quick bound on |coefficient|, part by part. It is Infinity for one that is not finite everywhere. */
export function peakFinder(): PeakOf {
  const known = new Map([["", 1]]);
  const peakOf = (unit: Coefficient): number => {
    const rough =
      known.size > TIGHT_PARTS
        ? highestNorms(profileOf([{ order: 0, coefficient: unit }], sumOf, FEW_CUTS))[0]!
        : Infinity;
    return Number.isFinite(rough) ? rough : supremumOf(unit);
  };
  return (coefficient) =>
    sumOf(
      coefficient.map((part) => {
        if (!known.has(part.key)) known.set(part.key, peakOf([{ ...part, weight: Complex.ONE }]));
        return Complex.abs(part.weight) * known.get(part.key)!;
      }),
    );
}
