/** The certificate for any set of coefficients. It groups the terms as `check` does, and bounds them no more tightly. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import { Form } from "../../../math/algebra/form.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { Polynomial } from "../../../math/algebra/polynomial.ts";
import { pointsOfPowers, TOLERANCE as CURVE_TOLERANCE } from "../../../math/bounds/bernstein.ts";
import { curvesOf } from "../../../math/bounds/curves.ts";
import { MAX_TERMS } from "../../../math/bounds/gain.ts";
import { TOLERANCE as TIME_TOLERANCE } from "../../../math/bounds/over-time.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf } from "../../../math/numbers/lists.ts";
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { gainOf, impulseResponse, invert, peakGain, truncate } from "../../../math/signals/filter.ts";
import { foldGain } from "../../analysis/cascade.ts";
import { amplitudeOf, residualOf } from "../../analysis/psi.ts";
import { gainsAround } from "../../analysis/steps.ts";
import type { Gate } from "../../program/gate.ts";
import type { Tuned } from "../../spec/model.ts";
import { GateTables } from "./gate-tables.ts";
import type { Tabled } from "./gate-tables.ts";
import { repeatsWithin, walkedPeriod } from "./phases.ts";

/** Each curve is cut into 2^HALVINGS equal pieces. */
const HALVINGS = 3;

/** I − μH: `form` with each order times its `gain`, and linear terms that join no curve. */
interface Step {
  readonly form: Form;
  readonly gain: (order: number) => number;
  readonly apart: Polynomial;
}

/** With a filter L and q the response of L⁻¹, ‖I − μH₁‖ is at most ‖q‖·‖L − μĤ₁‖, and peak gains surround the rest. */
function stepOf(model: Tuned, form: Form, relaxation: Complex): Step {
  const { target, mode, delay } = model;
  const inverseGain = gainOf(invert(target));
  if (inverseGain) {
    const { terms, ...others } = Form.scale(foldGain(form, inverseGain, mode), Coefficient.constant(relaxation));
    return {
      form: { terms: residualOf({ terms, bounds: [] }, Complex.ONE, delay), ...others },
      gain: () => 1,
      apart: [],
    };
  }
  const [before, after] = gainsAround(model, relaxation);
  const { taps, tail } = truncate(impulseResponse(target), Infinity, 1e-9);
  const wanted = Form.fromTaps(
    [...taps].map((tap) => Complex.divide(tap, relaxation)),
    delay,
  ).terms;
  const linear = form.terms.filter(({ monomial }) => monomial.order === 1);
  const rest = {
    monomial: Monomial.sample(0),
    coefficient: Coefficient.constant(Complex.of(tail / Complex.abs(relaxation))),
  };
  return {
    form: { ...form, terms: form.terms.filter(({ monomial }) => monomial.order > 1) },
    gain: (order) => after * before ** order,
    apart: [...Polynomial.subtract(linear, wanted), rest],
  };
}

function tabulate(tables: GateTables, model: Tuned, { form, gain, apart }: Step, period: number): Tabled {
  const scaled = (coefficient: Coefficient, order: number): Coefficient =>
    Coefficient.scale(coefficient, Complex.of(gain(order) * amplitudeOf(model) ** (order - 1)));
  const add = (terms: Polynomial): ReturnType<GateTables["addTerms"]> =>
    tables.addTerms(
      terms.map(({ coefficient, monomial }) => scaled(coefficient, monomial.order)),
      period,
    );
  const listed = Polynomial.sorted(form.terms);
  // Where no group has two members, nothing can cancel, and the norms are as good.
  const curves = curvesOf(listed.length > MAX_TERMS ? [] : listed.map(({ monomial }) => monomial), model.signal).filter(
    ({ groups }) => groups.some(({ members }) => members.length > 1),
  );
  const members = curves.flatMap(({ groups }) => groups.flatMap((group) => group.members));
  const terms = new Map(members.map(({ index }) => [index, add([listed[index]!]).start]));
  const loose = Polynomial.byOrder([...apart, ...listed.filter((_, index) => !terms.has(index))]);
  const products = form.products.map((product) => {
    const order = Form.orderOf(Form.fromProduct(product));
    const brackets = product.powers.map(({ base, exponent }) => ({
      ...tables.addTerms(
        base.terms.map(({ coefficient }) => coefficient),
        1,
      ),
      exponent,
    }));
    return { order, norms: [tables.addTerms([scaled(product.coefficient, order)], period), ...brackets] };
  });
  const sums = loose.map((group) => ({ order: group[0]!.monomial.order, norms: [add(group)] }));
  // Filters count by their peak gains. They mix the coefficients of different times, so those count by their ranges.
  const filtered = form.blocks.flatMap(({ before, body, after }) => {
    const [into, out] = [peakGainOfChain(before), peakGainOfChain(after)];
    const inner = {
      form: Form.of({ products: body.products }),
      gain: (order: number) => gain(order) * out * into ** order,
      apart: body.terms.filter(({ monomial }) => monomial.order > 0),
    };
    return tabulate(tables, model, inner, 1).products;
  });
  return { curves, terms, products: [...sums, ...products, ...filtered] };
}

/** The gate has no bound for tables, curves and signals, nor for an offset that a predistorter meets behind filters. */
function isBounded(form: Form, isPost: boolean): boolean {
  const hasOffset = ({ terms }: Form): boolean => terms.some(({ monomial }) => monomial.order === 0);
  return (
    form.tables.length + form.curves.length === 0 &&
    form.blocks.every(({ body, inputs }) => !inputs && isBounded(body, isPost) && (isPost || !hasOffset(body)))
  );
}

/** `form` has slots for its values. Nothing where no set has a certificate. */
export function gateOf(model: Tuned, form: Form): Gate | undefined {
  const { method, mode, target, relaxation, limit } = model;
  const [isPost, unit] = [mode === "post", amplitudeOf(model)];
  if (method !== "richardson" || (isPost && unit > limit)) return undefined;
  // What an inexact inverse leaves depends on the values as they are written, which a set does not hold.
  if (!isBounded(form, isPost) || model.written?.inverses.length) return undefined;
  if (model.start && limit === Infinity) return undefined;
  // A filter mixes the coefficients of different times.
  const period = gainOf(target) ? walkedPeriod(form) : 1;
  const tables = new GateTables();
  const step = tabulate(tables, model, stepOf(model, form, relaxation), period);
  const hasOwnStart = isPost && !Complex.equals(relaxation, Complex.ONE);
  tables.addBound(hasOwnStart ? tabulate(tables, model, stepOf(model, form, Complex.ONE), period) : step, "value");
  tables.addBound(step, "slope");
  if (!isPost) {
    const apart = form.terms.filter(({ monomial }) => monomial.order === 0);
    const offset = { form: Form.fromTerms([]), gain: () => peakGain(invert(target)), apart };
    tables.addBound(tabulate(tables, model, offset, period), "value");
  }
  const powers = 1 + maxOf([0, ...tables.columns.entryDegree]);
  const isConstant = Form.allCoefficients(form).every((coefficient) => repeatsWithin(1, coefficient));
  return {
    isPost,
    startsAnywhere: model.start !== undefined,
    relaxation: Complex.abs(relaxation),
    limit: limit / unit,
    period,
    powers,
    margin: 2 * (isConstant ? CURVE_TOLERANCE : TIME_TOLERANCE),
    columns: { ...tables.columns, bernstein: pointsOfPowers(powers, powers > 2 ? HALVINGS : 0) },
  };
}
