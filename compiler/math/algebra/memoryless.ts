/** A real form without memory, as splines of its one sample. */
import type { Interval } from "../bounds/interval.ts";
import { Complex } from "../numbers/complex.ts";
import { groupBy, range } from "../numbers/lists.ts";
import { Coefficient } from "./coefficient.ts";
import { withWholeCurves } from "./curve.ts";
import { valueAt } from "./evaluate.ts";
import { effort, expand, EXPANSION_BUDGET } from "./expand.ts";
import { Form } from "./form.ts";
import { Monomial } from "./monomial.ts";
import { Spline } from "./spline.ts";
import { GainCurve } from "./table.ts";
import type { Table } from "./table.ts";

/** `factor` is one product of parameters and functions of time, or 1. */
export interface Summand {
  readonly factor: Coefficient;
  readonly spline: Spline;
}

/** Whether the form reads x[n] alone, and can be multiplied out. */
export function isMemoryless(form: Form): boolean {
  const running = Form.withoutZeros(form);
  return (
    running.blocks.length === 0 &&
    Monomial.delaysIn(Form.allTerms(running)).every((delay) => delay === 0) &&
    effort(running).work <= EXPANSION_BUDGET
  );
}

/** Whether the form depends on neither time nor parameters. */
export function isSteady(form: Form): boolean {
  return Coefficient.leavesOf(Form.allCoefficients(form)).length === 0;
}

function piecewise(knots: readonly number[], pieceOn: (low: number, high: number) => number[]): Spline {
  return { knots, pieces: knots.slice(1).map((high, k) => pieceOn(knots[k]!, high)), below: 0, above: 0 };
}

/** The Bernstein points of xᵖ from a to b are aᵖ⁻ᵏ·bᵏ. */
function ofMonomial({ order, factors }: Monomial, knots: readonly number[]): Spline {
  return piecewise(knots, (a, b) =>
    range(order + 1).map((k) => (a < 0 ? -1 : 1) ** (factors[0]?.abs ?? 0) * a ** (order - k) * b ** k),
  );
}

function ofTable({ curve }: Table, knots: readonly number[]): Spline {
  return piecewise(knots, (a, b) => {
    const { intercept, slope } = GainCurve.lineAt(curve, Math.abs(a + b) / 2);
    const [first, last] = [a, b].map((x) => intercept.re + slope.re * Math.abs(x)) as [number, number];
    return [a * first, (a * last + b * first) / 2, b * last];
  });
}

/** Over an interval, and all on the same knots, which include those of `cuts` that lie in it. */
export function summandsOf(form: Form, { low, high }: Interval, cuts: readonly number[] = []): Summand[] {
  const { terms, curves } = withWholeCurves({ terms: expand(form, "real"), curves: form.curves });
  const corners = [
    ...[0, ...form.tables.flatMap(({ curve }) => GainCurve.knotsOf(curve))].flatMap((knot) => [0 - knot, knot]),
    ...curves.flatMap(({ spline }) => spline.knots),
    ...cuts,
  ];
  const knots = [low, ...new Set(corners.filter((x) => x > low && x < high)), high].toSorted((a, b) => a - b);
  const parts = [
    { coefficient: Coefficient.ONE, spline: piecewise(knots, () => [0]) },
    ...terms.map(({ coefficient, monomial }) => ({ coefficient, spline: ofMonomial(monomial, knots) })),
    ...form.tables.map((table) => ({ coefficient: table.coefficient, spline: ofTable(table, knots) })),
    ...curves.map(({ coefficient, spline }) => ({ coefficient, spline: Spline.on(spline, knots) })),
  ].flatMap(({ coefficient, spline }) => coefficient.map((part) => ({ part, spline })));
  return groupBy(parts, ({ part }) => part.key).map((group) => ({
    factor: [{ ...group[0]!.part, weight: Complex.ONE }],
    spline: group.map(({ part, spline }) => Spline.scale(spline, part.weight.re)).reduce(Spline.add),
  }));
}

/** Over an interval, at n = 0 and with the parameters' initial values. */
export function splineOf(form: Form, over: Interval): Spline {
  return summandsOf(form, over)
    .map(({ factor, spline }) => Spline.scale(spline, valueAt(factor, 0).re))
    .reduce(Spline.add);
}

/** The form's slope just inside each end of an interval. */
export function endSlopesOf(form: Form, over: Interval): Record<keyof Interval, Coefficient> {
  const slopes = summandsOf(form, over).map(({ factor, spline }) => ({ factor, ...Spline.slopeOf(spline) }));
  const at = (end: 0 | -1): Coefficient =>
    Coefficient.sum(
      slopes.map(({ factor, pieces }) => Coefficient.scale(factor, Complex.of(pieces.at(end)!.at(end)!))),
    );
  return { low: at(0), high: at(-1) };
}
