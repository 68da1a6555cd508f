/** Polynomials that keep their products unexpanded, so that a separable kernel stays as small as it was written. */
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";
import { groupBy, maxOf, sumOf } from "../numbers/lists.ts";
import { cancelled, keyOfChain, reduced } from "../signals/chain.ts";
import type { Chain } from "../signals/chain.ts";
import { Coefficient } from "./coefficient.ts";
import { Curve } from "./curve.ts";
import { Lane } from "./lanes.ts";
import { Monomial } from "./monomial.ts";
import type { SignalKind } from "./monomial.ts";
import { Polynomial } from "./polynomial.ts";
import type { Term } from "./polynomial.ts";
import { GainCurve, Table } from "./table.ts";

export interface Power {
  readonly base: Form;
  readonly exponent: number;
}

export interface Product {
  readonly coefficient: Coefficient;
  readonly powers: readonly Power[];
}

/** The named signal chain{of}. `of` is a form in x and in earlier inputs, without an offset, whose shortest lag is 0. */
export interface Input {
  readonly name: string;
  readonly of: Form;
  readonly chain: Chain;
}

/** after{body{before{x}}}. The body has no blocks of its own, and the filters are causal and stable. */
export interface Block {
  readonly before: Chain;
  readonly body: Form;
  readonly after: Chain;
  /** The signals of before{x} that the body may read, from lane 1 on. */
  readonly inputs?: readonly Input[];
}

/** The sum of `terms`, `products`, `tables`, `curves` and `blocks`. */
export interface Form {
  readonly terms: Polynomial;
  readonly products: readonly Product[];
  readonly tables: readonly Table[];
  readonly curves: readonly Curve[];
  readonly blocks: readonly Block[];
}

/** A form that has only the given members. To change some members of a form and keep the rest, spread it. */
function of(members: Partial<Form>): Form {
  return { terms: [], products: [], tables: [], curves: [], blocks: [], ...members };
}

/** The number of summands. */
function sizeOf(form: Form): number {
  return form.terms.length + form.products.length + form.tables.length + form.curves.length + form.blocks.length;
}

function fromTerms(terms: Iterable<Term>): Form {
  return of({ terms: Polynomial.merge(terms) });
}

function fromMonomial(monomial: Monomial, coefficient: Coefficient = Coefficient.ONE): Form {
  return of({ terms: [{ monomial, coefficient }] });
}

function fromCoefficient(coefficient: Coefficient): Form {
  return fromMonomial(Monomial.UNIT, coefficient);
}

function fromProduct(product: Product): Form {
  return of({ products: [product] });
}

/** The only term of a form that has nothing else. */
function singleTerm(form: Form): Term | undefined {
  return sizeOf(form) === 1 ? form.terms[0] : undefined;
}

/** The value of a form in which no sample appears. */
function coefficientValue(form: Form): Coefficient | undefined {
  if (isEmpty(form)) return Coefficient.ZERO;
  const term = singleTerm(form);
  return term?.monomial.order === 0 ? term.coefficient : undefined;
}

/** Whether the form is nothing but terms. */
function isExpanded(form: Form): boolean {
  return sizeOf(form) === form.terms.length;
}

function isEmpty(form: Form): boolean {
  return sizeOf(form) === 0;
}

/** Equal for equal forms of terms and products. */
const keyOf: (form: Form) => string = memoized(({ terms, products }: Form) =>
  [
    ...terms.map(({ monomial, coefficient }) => monomial.key + Coefficient.keyOf(coefficient)),
    ...products.map(
      ({ coefficient, powers }) =>
        Coefficient.keyOf(coefficient) + powers.map(({ base, exponent }) => `(${keyOf(base)})^${exponent}`).join(""),
    ),
  ].join(";"),
);

/** Equal for blocks whose bodies read the same signals. */
function keyOfInputs({ before, inputs = [] }: Block): string {
  return [keyOfChain(before), ...inputs.map((input) => `${keyOf(input.of)} ${keyOfChain(input.chain)}`)].join("|");
}

/** The system of a body that may read these inputs. */
function on(body: Form, inputs: Block["inputs"]): Form {
  return inputs ? of({ blocks: [{ before: [], body, after: [], inputs }] }) : body;
}

function changeInputs(form: Form, change: (source: Form) => Form): Form {
  const blocks = form.blocks.map((block) =>
    block.inputs ? { ...block, inputs: block.inputs.map((input) => ({ ...input, of: change(input.of) })) } : block,
  );
  return { ...form, blocks };
}

function sum(forms: readonly Form[]): Form {
  return {
    terms: Polynomial.merge(forms.flatMap((form) => form.terms)),
    products: forms.flatMap((form) => form.products),
    tables: forms.flatMap((form) => form.tables),
    curves: forms.flatMap((form) => form.curves),
    blocks: groupBy(
      forms.flatMap((form) => form.blocks),
      (block) => `${keyOfInputs(block)}>${keyOfChain(block.after)}`,
    ).map((alike) => ({ ...alike[0]!, body: sum(alike.map(({ body }) => body)) })),
  };
}

function changeBodies({ blocks }: Form, change: (body: Form) => Form): Block[] {
  return blocks.map((block) => ({ ...block, body: change(block.body) }));
}

/** The form as a sum of blocks. What lies between no filters is one of them. */
function branchesOf(form: Form): Block[] {
  return [{ before: [], body: { ...form, blocks: [] }, after: [] }, ...form.blocks].filter(
    ({ body }) => !isEmpty(body),
  );
}

const isLinear = ({ monomial, coefficient }: Term): boolean =>
  Monomial.isSample(monomial) && Coefficient.constantValue(coefficient) !== undefined;

/** after{form{before{x}}}. Filters that meet their inverses cancel, and gains go into the coefficients. */
function filtered(form: Form, before: Chain, after: Chain): Form {
  const parts = branchesOf(form).map((branch) => {
    const sides = [
      [...before, ...branch.before],
      [...branch.after, ...after],
    ];
    // Filters change places with a fixed linear body, so those on its two sides can meet.
    const commutes = !branch.inputs && isExpanded(branch.body) && branch.body.terms.every(isLinear);
    const all = commutes ? cancelled(sides.flat()) : sides.flat();
    const [into, out] = [reduced(all.slice(0, sides[0]!.length)), reduced(all.slice(sides[0]!.length))];
    const inner = scale(afterGain(on(branch.body, branch.inputs), into.gain), Coefficient.constant(out.gain));
    return into.chain.length + out.chain.length === 0
      ? inner
      : of({ blocks: [{ body: inner, ...inner.blocks[0], before: into.chain, after: out.chain }] });
  });
  return sum(parts);
}

/** For a form with blocks, the factor must be constant. */
function scale(form: Form, factor: Coefficient): Form {
  return {
    terms: Polynomial.scale(form.terms, factor),
    products: form.products.map((product) => ({
      ...product,
      coefficient: Coefficient.multiply(product.coefficient, factor),
    })),
    tables: form.tables.map((table) => Table.withCoefficient(table, (own) => Coefficient.multiply(own, factor))),
    curves: form.curves.map((curve) => ({ ...curve, coefficient: Coefficient.multiply(curve.coefficient, factor) })),
    blocks: changeBodies(form, (body) => scale(body, factor)),
  };
}

function negate(form: Form): Form {
  return scale(form, Coefficient.constant(-1));
}

function asProduct(form: Form): Product {
  if (sizeOf(form) === 1 && form.products.length === 1) return form.products[0]!;
  const term = singleTerm(form);
  if (term) return { coefficient: term.coefficient, powers: [{ base: fromMonomial(term.monomial), exponent: 1 }] };
  return { coefficient: Coefficient.ONE, powers: [{ base: form, exponent: 1 }] };
}

function multiply(a: Form, b: Form, signal: SignalKind): Form {
  const [x, y] = [coefficientValue(a), coefficientValue(b)];
  if (x) return scale(b, x);
  if (y) return scale(a, y);
  if (singleTerm(a) && singleTerm(b)) return fromTerms(Polynomial.multiply(a.terms, b.terms, signal));
  const [p, q] = [asProduct(a), asProduct(b)];
  return fromProduct({
    coefficient: Coefficient.multiply(p.coefficient, q.coefficient),
    powers: [...p.powers, ...q.powers],
  });
}

/** `exponent` is a small whole number, 0 or more. */
function power(form: Form, exponent: number, signal: SignalKind): Form {
  if (exponent <= 1 || isEmpty(form) || singleTerm(form)) {
    return Array.from({ length: exponent }).reduce<Form>(
      (a) => multiply(a, form, signal),
      fromCoefficient(Coefficient.ONE),
    );
  }
  const { coefficient, powers } = asProduct(form);
  return fromProduct({
    coefficient: Array.from({ length: exponent }, () => coefficient).reduce(Coefficient.multiply),
    powers: powers.map((inner) => ({ base: inner.base, exponent: inner.exponent * exponent })),
  });
}

/** Rewrites the terms, tables and curves at every depth and, with `changeScale`, the coefficients of the products. */
function rewrite(
  form: Form,
  changeTerms: (terms: Polynomial) => Polynomial,
  changeTable: (table: Table) => Table,
  changeScale: (coefficient: Coefficient) => Coefficient = (coefficient) => coefficient,
  changeCurve: (curve: Curve) => Curve = (curve) => curve,
): Form {
  return {
    terms: changeTerms(form.terms),
    products: form.products.map((product) => ({
      coefficient: changeScale(product.coefficient),
      powers: product.powers.map(({ base, exponent }) => ({
        base: rewrite(base, changeTerms, changeTable, changeScale),
        exponent,
      })),
    })),
    // A table's coefficient and sample change as those of a term do.
    tables: form.tables.map((table) => ({
      ...changeTable(table),
      ...changeTerms([{ monomial: table.monomial, coefficient: table.coefficient }])[0]!,
    })),
    curves: form.curves.map((curve) => ({
      ...changeCurve(curve),
      ...changeTerms([{ monomial: curve.monomial, coefficient: curve.coefficient }])[0]!,
    })),
    blocks: changeBodies(form, (body) => rewrite(body, changeTerms, changeTable, changeScale, changeCurve)),
  };
}

/** Of a form without blocks. */
function conjugate(form: Form, signal: SignalKind): Form {
  return rewrite(
    form,
    (terms) => Polynomial.conjugate(terms, signal),
    (table) => ({ ...table, curve: GainCurve.mapGains(table.curve, Complex.conjugate) }),
    Coefficient.conjugate,
  );
}

/** The form's value `samples` ago. */
function delay(form: Form, samples: number): Form {
  return shift(form, samples, samples);
}

function withoutZeros(form: Form): Form {
  const products = form.products
    .map(({ coefficient, powers }) => ({
      coefficient,
      powers: powers.map(({ base, exponent }) => ({ base: withoutZeros(base), exponent })),
    }))
    .filter(({ coefficient, powers }) => !Coefficient.isZero(coefficient) && !powers.some(({ base }) => isEmpty(base)));
  const tables = form.tables.filter(
    ({ coefficient, curve }) =>
      !Coefficient.isZero(coefficient) && (curve.slot !== undefined || !curve.gains.every(Complex.isZero)),
  );
  const blocks = changeBodies(form, withoutZeros).filter(({ body }) => !isEmpty(body));
  const curves = form.curves.filter(({ coefficient }) => !Coefficient.isZero(coefficient));
  return { terms: Polynomial.withoutZeros(form.terms), products, tables, curves, blocks };
}

/** Terms of order 2 that read the same samples as the tables and the curves. */
function standIns({ tables, curves }: Form): Term[] {
  return [...tables, ...curves.map((curve) => ({ ...curve, envelope: curve.monomial.factors[0]!.delay }))].map(
    Table.standIn,
  );
}

/** The terms at every depth, with a stand-in for each table and curve, and with x for the inputs of blocks. */
function allTerms(form: Form): Term[] {
  return [
    ...form.terms,
    ...standIns(form),
    ...form.blocks.flatMap(({ body, inputs }) =>
      inputs ? allTerms(body).map((term) => ({ ...term, monomial: Lane.folded(term.monomial) })) : allTerms(body),
    ),
    ...form.products.flatMap(({ powers }) => powers.flatMap(({ base }) => allTerms(base))),
  ];
}

/** The coefficients at every depth. */
function allCoefficients(form: Form): Coefficient[] {
  return [
    ...[...form.terms, ...form.tables, ...form.curves].map((term) => term.coefficient),
    ...form.blocks.flatMap(({ body, inputs = [] }) =>
      [body, ...inputs.map((input) => input.of)].flatMap(allCoefficients),
    ),
    ...form.products.flatMap(({ coefficient, powers }) => [
      coefficient,
      ...powers.flatMap(({ base }) => allCoefficients(base)),
    ]),
  ];
}

/** `orders` are those of the signals from lane 1 on. Any other sample has the order 1. */
function orderBy(form: Form, orders: readonly number[]): number {
  const ofTerm = ({ monomial }: Term): number =>
    orders.length === 0
      ? monomial.order
      : sumOf(
          monomial.factors.map((factor) => Monomial.factorOrder(factor) * (orders[Lane.of(factor.delay) - 1] ?? 1)),
        );
  return maxOf([
    0,
    ...form.blocks.map(({ body, inputs }) => orderOf(body, inputs)),
    ...[...form.terms, ...standIns(form)].map(ofTerm),
    ...form.products.map(({ powers }) => sumOf(powers.map(({ base, exponent }) => exponent * orderBy(base, orders)))),
  ]);
}

/** The highest order that expansion can give. */
function orderOf(form: Form, inputs: readonly Pick<Input, "of">[] = []): number {
  return orderBy(
    form,
    inputs.reduce<number[]>((orders, input) => [...orders, orderBy(input.of, orders)], []),
  );
}

/** The form that gives the same for x as this one gives for gain·x. */
function afterGain(form: Form, gain: Complex): Form {
  if (Complex.equals(gain, Complex.ONE)) return form;
  const factorOf = (monomial: Monomial): Complex => {
    const turns = Monomial.turnsOf(monomial);
    const turned = Complex.power(turns < 0 ? Complex.conjugate(gain) : gain, Math.abs(turns));
    return Complex.scale(turned, Complex.abs(gain) ** (monomial.order - Math.abs(turns)));
  };
  // An input is divided by the gain, and then counts as x does.
  const inverse = Coefficient.constant(Complex.divide(Complex.ONE, gain));
  const isFixed = (source: Form): boolean => isExpanded(source) && source.terms.every(isLinear);
  return rewrite(
    changeInputs(form, (source) => (isFixed(source) ? source : scale(afterGain(source, gain), inverse))),
    (terms) =>
      terms.map(({ monomial, coefficient }) => ({
        monomial,
        coefficient: Coefficient.scale(coefficient, factorOf(monomial)),
      })),
    (table) => ({ ...table, curve: { ...table.curve, end: table.curve.end / Complex.abs(gain) } }),
    undefined,
    (curve) => Curve.afterGain(curve, gain.re),
  );
}

/** Σ taps[k]·x[n − first − k] */
function fromTaps(taps: readonly Complex[], first = 0): Form {
  const terms = taps.map((tap, k) => ({
    monomial: Monomial.sample(first + k),
    coefficient: Coefficient.constant(tap),
  }));
  return of({ terms: Polynomial.withoutZeros(terms) });
}

/** The form on samples that are older by `samples`, with the coefficients of `lag` samples ago. */
function shift(form: Form, samples: number, lag: number): Form {
  const earlier = (coefficient: Coefficient): Coefficient => Coefficient.delay(coefficient, lag);
  const move = ({ monomial, coefficient }: Term): Term => ({
    monomial: Monomial.delay(monomial, samples),
    coefficient: earlier(coefficient),
  });
  return samples === 0 && lag === 0
    ? form
    : rewrite(
        // The body reads its inputs later by `samples`, which delays their coefficients by as much.
        changeInputs(form, (source) => shift(source, 0, lag - samples)),
        (terms) => terms.map(move),
        (table) => ({ ...table, envelope: table.envelope + samples }),
        earlier,
      );
}

export const Form = {
  of,
  on,
  keyOf,
  keyOfInputs,
  isEmpty,
  branchesOf,
  filtered,
  fromTerms,
  fromMonomial,
  fromCoefficient,
  fromProduct,
  singleTerm,
  coefficientValue,
  isExpanded,
  sum,
  scale,
  negate,
  multiply,
  power,
  conjugate,
  delay,
  withoutZeros,
  allTerms,
  allCoefficients,
  orderOf,
  afterGain,
  fromTaps,
  shift,
};
