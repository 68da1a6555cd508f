/** Puts tables in the place of long polynomials of one envelope, within the spec's `prune`. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import { Form } from "../../../math/algebra/form.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { Polynomial } from "../../../math/algebra/polynomial.ts";
import type { Term } from "../../../math/algebra/polynomial.ts";
import type { Table } from "../../../math/algebra/table.ts";
import { highestMagnitude } from "../../../math/bounds/bernstein.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy, maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { amount } from "../../../messages/wording.ts";
import type { Tolerance } from "../../analysis/prune.ts";

/** Shorter polynomials cost less than a look-up. */
const MIN_TERMS = 3;
/** Longer tables crowd the first-level cache. */
export const MAX_INTERVALS = 512;

/** x[n−delay] · Σ weight·|x[n−envelope]|^degree has one of these for each term. */
interface Member {
  readonly term: Term;
  readonly delay: number;
  readonly envelope: number;
  readonly degree: number;
  readonly weight: Complex;
}

function memberOf(term: Term): Member[] {
  const { x, conj, abs } = Monomial.toDelays(term.monomial);
  const weight = Coefficient.constantValue(term.coefficient);
  if (!weight || x.length !== 1 || conj.length > 0 || new Set(abs).size !== 1) return [];
  return [{ term, delay: x[0]!, envelope: abs[0]!, degree: abs.length, weight }];
}

/** A proved bound on |f″|·end² from 0 to `end`. */
function curvatureOf(members: readonly Member[], end: number): number {
  const length = maxOf(members.map(({ degree }) => degree));
  const coefficients = new Float64Array(2 * length);
  for (const { degree, weight } of members.filter((member) => member.degree >= 2)) {
    const { re, im } = Complex.scale(weight, degree * (degree - 1) * end ** degree);
    coefficients.set([re, im], 2 * (degree - 2));
  }
  return highestMagnitude({ length, coefficients });
}

export interface Tabulated {
  readonly form: Form;
  /** For samples up to the tables' end, the system and `form` differ by no more than the sizes of these terms. */
  readonly errors: Polynomial;
  readonly change: number;
  readonly finding: string;
}

function polynomialsOf(system: Form): Member[][] {
  return groupBy(system.terms.flatMap(memberOf), ({ delay, envelope }) => `${delay} ${envelope}`).filter(
    (group) => group.length >= MIN_TERMS,
  );
}

/** `sag` is the share of the curve's second difference by which each point is moved, to lie nearer to it between points. */
function withTables(system: Form, groups: readonly Member[][], end: number, intervals: number, sag: number): Form {
  const tables = groups.map((group): Table => {
    const gainAt = (k: number): Complex =>
      group
        .map(({ weight, degree }) => {
          const [before, at, after] = [k - 1, k, k + 1].map((row) => ((end * row) / intervals) ** degree);
          return Complex.scale(weight, at! - sag * (before! - 2 * at! + after!));
        })
        .reduce(Complex.add);
    const { delay, envelope } = group[0]!;
    const curve = { end, gains: range(intervals + 1).map(gainAt) };
    return { monomial: Monomial.sample(delay), coefficient: Coefficient.ONE, envelope, curve };
  });
  const replaced = new Set(groups.flat().map(({ term }) => term));
  return {
    ...system,
    terms: system.terms.filter((term) => !replaced.has(term)),
    tables: [...system.tables, ...tables],
  };
}

export function tablesFinding(intervals: number, polynomials: number): string {
  return `Tables of ${intervals + 1} points stand for ${amount(polynomials, "polynomial")} of one envelope.`;
}

/** Tables on a given grid, whose lines are those of least squares. `change` bounds their error for samples up to a size. */
export function tabulateOn(
  system: Form,
  step: number,
  intervals: number,
): { form: Form; polynomials: number; change(size: number): number } {
  const groups = polynomialsOf(system);
  // A chord is within h²·|f″|/8, and its ends move by h²·|f″|/12, which looks one row further.
  const change = (size: number): number =>
    size *
    (1 / 8 + 1 / 12) *
    sumOf(
      groups.map((group) => {
        const end = size + 2 * step;
        const atZero = sumOf(
          group.map(({ weight, degree }) => (degree > 1 ? 2 * Complex.abs(weight) * step ** degree : 0)),
        );
        return Math.max(atZero, (curvatureOf(group, end) * step ** 2) / end ** 2);
      }),
    );
  return { form: withTables(system, groups, step * intervals, intervals, 1 / 12), polynomials: groups.length, change };
}

/** No sample that enters the system is above `end`. With a step h, a straight line is within h²·|f″|/8 of f. */
export function tabulate(system: Form, end: number, { change: allowed, amplitude }: Tolerance): Tabulated | undefined {
  const groups = polynomialsOf(system);
  if (groups.length === 0 || !(allowed > 0) || !Number.isFinite(end)) return undefined;
  const curvatures = groups.map((group) => curvatureOf(group, end));
  const changeWith = (intervals: number): number => (amplitude * sumOf(curvatures)) / (8 * intervals ** 2);
  const intervals = range(MAX_INTERVALS, 1).find((count) => changeWith(count) <= allowed);
  if (intervals === undefined) return undefined;
  return {
    form: withTables(system, groups, end, intervals, 0),
    errors: groups.map(([first], k) => ({
      monomial: Monomial.sample(first!.delay),
      coefficient: Coefficient.constant(curvatures[k]! / (8 * intervals ** 2)),
    })),
    change: changeWith(intervals),
    finding: tablesFinding(intervals, groups.length),
  };
}
