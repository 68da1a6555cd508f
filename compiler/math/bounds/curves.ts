/**
 * A polynomial in many samples, as curves in one variable each, so that terms which cancel are seen to.
 *
 * Each term leans on one of its samples, its anchor. Terms with the same anchor, the same other factors and the same
 * turn of the phase form a group: others · e^(j·turns·θ) · f(r), where r·e^(jθ) is the anchor. The other factors count
 * at their largest, and all groups of one anchor share its r. analysis/README.md has the slopes.
 */
import { Monomial } from "../algebra/monomial.ts";
import type { Factor, SignalKind } from "../algebra/monomial.ts";
import { GainCurve } from "../algebra/table.ts";
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";
import { groupBy, largest, maxOf } from "../numbers/lists.ts";
import { highestMagnitude, ROUNDING } from "./bernstein.ts";

/** The largest value of a function of a signal, or the most by which it changes per change of the signal. */
export type Measure = "value" | "slope";

export interface Member {
  /** The place of the term in the list of monomials. */
  readonly index: number;
  /** The power of r in f. */
  readonly degree: number;
  /** For a real signal: whether the term changes its sign with the anchor. */
  readonly isOdd: boolean;
  /** For a table: the gain g(r) that stands in the place of one factor r. */
  readonly gain?: GainCurve;
}

export interface Group {
  /** The order of the other factors. */
  readonly others: number;
  readonly turns: number;
  readonly members: readonly Member[];
}

/** The groups of one anchor. A real anchor has a curve for each sign. */
export interface Curve {
  readonly groups: readonly Group[];
  readonly signs: readonly (1 | -1)[];
}

interface Placed extends Member {
  readonly anchor: number;
  readonly others: Monomial;
  readonly turns: number;
}

function place(monomial: Monomial, index: number, signal: SignalKind, gain: GainCurve | undefined): Placed {
  const weightOf = (factor: Factor): number => Monomial.factorOrder(factor) + (factor.abs > 0 ? 0.5 : 0);
  const anchor = largest(monomial.factors, weightOf);
  return {
    index,
    gain,
    anchor: anchor.delay,
    others: Monomial.fromFactors(monomial.factors.filter((factor) => factor !== anchor)),
    turns: signal === "real" ? 0 : anchor.power,
    degree: Monomial.factorOrder(anchor),
    isOdd: signal === "real" && anchor.power % 2 === 1,
  };
}

const keyOf = ({ anchor, others, turns }: Placed): string => `${anchor} ${turns} ${others.key}`;

/** The monomials have an order of 1 or more. One that has an entry in `gains` is the stand-in of a table. */
export function curvesOf(
  monomials: readonly Monomial[],
  signal: SignalKind,
  gains: readonly (GainCurve | undefined)[] = [],
): Curve[] {
  const placed = monomials.map((monomial, index) => place(monomial, index, signal, gains[index]));
  const groups = groupBy(placed, keyOf);
  // A linear tap with no curve of its own joins the largest group that it multiplies, as the constant of f.
  const unturned = groups.filter((group) => group[0]!.turns === 0);
  const hosts = new Map(unturned.toSorted((a, b) => a.length - b.length).map((group) => [group[0]!.others.key, group]));
  for (const group of groups) {
    const monomial = monomials[group[0]!.index]!;
    const host = group.length === 1 && monomial.order === 1 && hosts.get(monomial.key);
    if (host) host.push({ ...host[0]!, index: group.pop()!.index, degree: 0, isOdd: false, gain: undefined });
  }
  const filled = groups.filter((group) => group.length > 0);
  return groupBy(filled, (group) => group[0]!.anchor).map((shared) => ({
    groups: shared.map((members) => ({ others: members[0]!.others.order, turns: members[0]!.turns, members })),
    signs: shared.some((members) => members.some(({ isOdd }) => isOdd !== members[0]!.isOdd)) ? [1, -1] : [1],
  }));
}

/** One magnitude in a curve's sum: that of Σ factor(degree)·weight·r^(degree − lowered), times R^`radiusPower`. */
export interface Magnitude {
  readonly factor: (degree: number) => number;
  readonly lowered: 0 | 1;
  readonly radiusPower: number;
}

/** The slope has the parts along the anchor, along its conjugate, and along the other factors. */
export function magnitudesOf({ others, turns }: Pick<Group, "others" | "turns">, measure: Measure): Magnitude[] {
  if (measure === "value") return [{ factor: () => 1, lowered: 0, radiusPower: others }];
  const factors: Magnitude["factor"][] =
    turns === 0 ? [(degree) => degree] : [(degree) => (degree + turns) / 2, (degree) => (degree - turns) / 2];
  return [
    ...factors.map((factor): Magnitude => ({ factor, lowered: 1, radiusPower: others })),
    ...(others > 0 ? [{ factor: () => others, lowered: 0, radiusPower: others - 1 } as const] : []),
  ];
}

/** A member's place in one magnitude: it adds factor·weight·r^`power`·R^`radiusPower` to the polynomial of `row`. */
interface Entry extends Member {
  readonly row: number;
  readonly factor: number;
  readonly power: number;
  readonly radiusPower: number;
  /** For a table: the factor of its line's intercept, which stands one power lower. */
  readonly lowerFactor: number;
}

/** All of a curve's polynomials that does not depend on the weights and the radius. */
interface Layout {
  readonly entries: readonly Entry[];
  readonly rows: number;
  readonly length: number;
  /** The radii, in order, between which every table is straight. */
  readonly knots: readonly number[];
  /** Whether each magnitude is one power of r, so that nothing cancels and the sum is highest at the radius. */
  readonly isRising: boolean;
}

function layOut({ groups }: Curve, measure: Measure): Layout {
  const all = groups.flatMap(({ members }) => members);
  const rows = groups.flatMap((group) => magnitudesOf(group, measure).map((magnitude) => ({ group, magnitude })));
  const entries = rows.flatMap(({ group, magnitude: { factor, lowered, radiusPower } }, row) =>
    group.members
      .filter(({ degree }) => degree >= lowered)
      .map(({ index, degree, isOdd, gain }) => ({
        index,
        degree,
        isOdd,
        gain,
        row,
        factor: factor(degree),
        power: degree - lowered,
        radiusPower,
        lowerFactor: factor(degree - 1),
      })),
  );
  return {
    entries,
    rows: rows.length,
    length: 1 + maxOf(all.map(({ degree }) => degree)),
    knots: [...new Set(all.flatMap(({ gain }) => (gain ? GainCurve.knotsOf(gain) : [])))].toSorted((a, b) => a - b),
    isRising: all.length === groups.length && all.every(({ gain }) => !gain),
  };
}

/** A certificate asks for the same curves at hundreds of radii and weights. */
const layoutsOf = {
  value: memoized((curves: readonly Curve[]) => curves.map((curve) => layOut(curve, "value"))),
  slope: memoized((curves: readonly Curve[]) => curves.map((curve) => layOut(curve, "slope"))),
};

function highestOn(layout: Layout, sign: number, weights: readonly Complex[], radius: number): number {
  const { entries, rows, length, knots } = layout;
  const highestBetween = (low: number, high: number): number => {
    const coefficients = new Float64Array(2 * length * rows);
    const add = ({ row, isOdd, radiusPower }: Entry, factor: number, power: number, weight: Complex): void => {
      const scale = (isOdd ? sign : 1) * factor * high ** power * radius ** radiusPower;
      coefficients[2 * (row * length + power)]! += scale * weight.re;
      coefficients[2 * (row * length + power) + 1]! += scale * weight.im;
    };
    for (const entry of entries) {
      const { index, gain, factor, power, lowerFactor } = entry;
      const line = gain && GainCurve.lineAt(gain, (low + high) / 2);
      add(entry, factor, power, line ? Complex.multiply(weights[index]!, line.slope) : weights[index]!);
      if (line && power > 0) add(entry, lowerFactor, power - 1, Complex.multiply(weights[index]!, line.intercept));
    }
    return highestMagnitude({ length, coefficients }, low && low / high);
  };
  const corners = [0, ...knots.filter((knot) => knot > 0 && knot < radius), radius];
  return maxOf(corners.slice(1).map((high, k) => highestBetween(corners[k]!, high)));
}

/** A bound over all signals within `radius`, for the polynomial with these weights. It is convex in them. */
export function boundOfCurves(
  curves: readonly Curve[],
  weights: readonly Complex[],
  radius: number,
  measure: Measure,
): number {
  const layouts = layoutsOf[measure](curves);
  const powers: number[] = [];
  let sum = 0;
  for (let k = 0; k < curves.length; k++) {
    const layout = layouts[k]!;
    if (!layout.isRising) {
      sum += maxOf(curves[k]!.signs.map((sign) => highestOn(layout, sign, weights, radius)));
      continue;
    }
    for (const { index, factor, power, radiusPower } of layout.entries) {
      const scale = factor * (powers[power + radiusPower] ??= radius ** (power + radiusPower));
      const [re, im] = [Math.abs(scale * weights[index]!.re), Math.abs(scale * weights[index]!.im)];
      sum += Math.sqrt(re * re + im * im) + ROUNDING * (re + im);
    }
  }
  return Number.isNaN(sum) ? Infinity : sum;
}
