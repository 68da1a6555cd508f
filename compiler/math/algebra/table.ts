/** Gains that depend on an envelope and are listed in a table. */
import { Complex } from "../numbers/complex.ts";
import { groupBy, maxOf, range } from "../numbers/lists.ts";
import { Coefficient } from "./coefficient.ts";
import { Monomial } from "./monomial.ts";
import type { Term } from "./polynomial.ts";

/** A function g(r) through two or more evenly spaced `gains` from r = 0 to `end`: straight between them, held beyond. */
export interface GainCurve {
  readonly end: number;
  readonly gains: readonly Complex[];
  /** With runtime coefficients: the place in the set from which the gains are read. */
  readonly slot?: number;
}

/**
 * coefficient · monomial · g(|x[n−envelope]|), where the monomial is one sample. In a system, g(0) is 0:
 * the gain for small signals is a linear tap among the form's terms, where every pass finds it.
 */
export interface Table extends Term {
  readonly envelope: number;
  readonly curve: GainCurve;
}

function stepOf({ end, gains }: GainCurve): number {
  return end / (gains.length - 1);
}

/** The straight line on which g lies around `radius`: g(r) = intercept + slope·r. */
function lineAt(curve: GainCurve, radius: number): { intercept: Complex; slope: Complex } {
  const { gains } = curve;
  const step = stepOf(curve);
  const index = Math.floor(radius / step);
  if (index >= gains.length - 1) return { intercept: gains.at(-1)!, slope: Complex.ZERO };
  const rise = Complex.subtract(gains[index + 1]!, gains[index]!);
  return {
    intercept: Complex.subtract(gains[index]!, Complex.scale(rise, index)),
    slope: Complex.scale(rise, 1 / step),
  };
}

/** The magnitudes at which the gains are listed. */
function knotsOf({ end, gains }: GainCurve): number[] {
  return gains.map((_, k) => (end * k) / (gains.length - 1));
}

/** Equal for curves with the same knots. */
function gridOf({ end, gains }: GainCurve): string {
  return `${end} ${gains.length}`;
}

/** The largest |g′|. */
function steepestSlope(curve: GainCurve): number {
  const { gains } = curve;
  return (
    maxOf(range(gains.length - 1).map((k) => Complex.abs(Complex.subtract(gains[k + 1]!, gains[k]!)))) / stepOf(curve)
  );
}

function mapGains({ end, gains }: GainCurve, change: (gain: Complex) => Complex): GainCurve {
  return { end, gains: gains.map((gain) => change(gain)) };
}

export const GainCurve = { stepOf, lineAt, knotsOf, gridOf, steepestSlope, mapGains };

/** The term that reads the same samples as the table, with |x| in the place of g(|x|). */
function standIn({ coefficient, monomial, envelope }: Omit<Table, "curve">): Term {
  const magnitude = Monomial.fromFactors([{ delay: envelope, power: 0, abs: 1 }]);
  return { coefficient, monomial: Monomial.multiply(monomial, magnitude, "complex") };
}

function withCoefficient(table: Table, change: (coefficient: Coefficient) => Coefficient): Table {
  return { ...table, coefficient: change(table.coefficient) };
}

/** The term of order 2 whose norm bounds the table's value and its changes, since |g(r)| ≤ r times the steepest slope. */
function majorant(table: Table): Term {
  const coefficient = Coefficient.scale(table.coefficient, Complex.of(steepestSlope(table.curve)));
  return { ...standIn(table), coefficient };
}

/** Constant coefficients go into the gains. Tables that then differ in nothing but their gains become one. */
export function mergeTables(tables: readonly Table[]): Table[] {
  const folded = tables.map((table) => {
    const weight = table.curve.slot === undefined && Coefficient.constantValue(table.coefficient);
    if (!weight) return table;
    return {
      ...table,
      coefficient: Coefficient.ONE,
      curve: mapGains(table.curve, (gain) => Complex.multiply(gain, weight)),
    };
  });
  const keyOf = ({ monomial, envelope, curve, coefficient }: Table): string =>
    [monomial.key, envelope, gridOf(curve), curve.slot, Coefficient.keyOf(coefficient)].join();
  return groupBy(folded, keyOf).map((group) => {
    const { curve } = group[0]!;
    const gains = curve.gains.map((_, k) => group.map((table) => table.curve.gains[k]!).reduce(Complex.add));
    return { ...group[0]!, curve: { ...curve, gains } };
  });
}

export const Table = { standIn, majorant, withCoefficient };
