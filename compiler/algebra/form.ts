/** Polynomials that keep their products unexpanded, so that a separable kernel stays as small as it was written. */
import * as K from "./coefficient.ts";
import type { Coefficient } from "./coefficient.ts";
import * as C from "./complex.ts";
import type { Complex } from "./complex.ts";
import { maxOf, sumOf } from "./lists.ts";
import * as M from "./monomial.ts";
import type { Monomial, SignalKind } from "./monomial.ts";
import * as P from "./polynomial.ts";
import type { Polynomial, Term } from "./polynomial.ts";

export interface Power {
  readonly base: Form;
  readonly exponent: number;
}

export interface Product {
  readonly coefficient: Coefficient;
  readonly powers: readonly Power[];
}

/** The sum of `terms` and `products`. */
export interface Form {
  readonly terms: Polynomial;
  readonly products: readonly Product[];
}

export function fromTerms(terms: Iterable<Term>): Form {
  return { terms: P.merge(terms), products: [] };
}

export function fromMonomial(monomial: Monomial, coefficient: Coefficient = K.ONE): Form {
  return { terms: [{ monomial, coefficient }], products: [] };
}

export function fromCoefficient(coefficient: Coefficient): Form {
  return fromMonomial(M.UNIT, coefficient);
}

export function fromProduct(product: Product): Form {
  return { terms: [], products: [product] };
}

/** The only term of a form that has nothing else. */
export function singleTerm(form: Form): Term | undefined {
  return form.products.length === 0 && form.terms.length === 1 ? form.terms[0] : undefined;
}

/** The value of a form in which no sample appears. */
export function coefficientValue(form: Form): Coefficient | undefined {
  if (isEmpty(form)) return K.ZERO;
  const term = singleTerm(form);
  return term?.monomial.order === 0 ? term.coefficient : undefined;
}

function isEmpty(form: Form): boolean {
  return form.terms.length === 0 && form.products.length === 0;
}

export function sum(forms: readonly Form[]): Form {
  return { terms: P.merge(forms.flatMap((form) => form.terms)), products: forms.flatMap((form) => form.products) };
}

export function scale(form: Form, factor: Coefficient): Form {
  return {
    terms: P.scale(form.terms, factor),
    products: form.products.map((product) => ({ ...product, coefficient: K.multiply(product.coefficient, factor) })),
  };
}

export function negate(form: Form): Form {
  return scale(form, K.constant(-1));
}

function asProduct(form: Form): Product {
  if (form.terms.length === 0 && form.products.length === 1) return form.products[0]!;
  const term = singleTerm(form);
  if (term) return { coefficient: term.coefficient, powers: [{ base: fromMonomial(term.monomial), exponent: 1 }] };
  return { coefficient: K.ONE, powers: [{ base: form, exponent: 1 }] };
}

export function multiply(a: Form, b: Form, signal: SignalKind): Form {
  const [x, y] = [coefficientValue(a), coefficientValue(b)];
  if (x) return scale(b, x);
  if (y) return scale(a, y);
  if (singleTerm(a) && singleTerm(b)) return fromTerms(P.multiply(a.terms, b.terms, signal));
  const [p, q] = [asProduct(a), asProduct(b)];
  return fromProduct({ coefficient: K.multiply(p.coefficient, q.coefficient), powers: [...p.powers, ...q.powers] });
}

/** `exponent` is a small whole number, 0 or more. */
export function power(form: Form, exponent: number, signal: SignalKind): Form {
  if (exponent <= 1 || isEmpty(form) || singleTerm(form)) {
    return Array.from({ length: exponent }).reduce<Form>((a) => multiply(a, form, signal), fromCoefficient(K.ONE));
  }
  const { coefficient, powers } = asProduct(form);
  return fromProduct({
    coefficient: Array.from({ length: exponent }, () => coefficient).reduce(K.multiply),
    powers: powers.map((inner) => ({ base: inner.base, exponent: inner.exponent * exponent })),
  });
}

/** Rewrites the terms at every depth and, with `changeScale`, the coefficients of the products. */
function rewrite(
  form: Form,
  changeTerms: (terms: Polynomial) => Polynomial,
  changeScale: (coefficient: Coefficient) => Coefficient = (coefficient) => coefficient,
): Form {
  return {
    terms: changeTerms(form.terms),
    products: form.products.map((product) => ({
      coefficient: changeScale(product.coefficient),
      powers: product.powers.map(({ base, exponent }) => ({ base: rewrite(base, changeTerms, changeScale), exponent })),
    })),
  };
}

export function conjugate(form: Form, signal: SignalKind): Form {
  return rewrite(form, (terms) => P.conjugate(terms, signal), K.conjugate);
}

/** The form's value `samples` ago. */
export function delay(form: Form, samples: number): Form {
  return shift(form, samples, samples);
}

export function withoutZeros(form: Form): Form {
  const products = form.products
    .map(({ coefficient, powers }) => ({
      coefficient,
      powers: powers.map(({ base, exponent }) => ({ base: withoutZeros(base), exponent })),
    }))
    .filter(({ coefficient, powers }) => !K.isZero(coefficient) && !powers.some(({ base }) => isEmpty(base)));
  return { terms: P.withoutZeros(form.terms), products };
}

/** The terms at every depth. */
export function allTerms(form: Form): Term[] {
  return [...form.terms, ...form.products.flatMap(({ powers }) => powers.flatMap(({ base }) => allTerms(base)))];
}

/** The coefficients at every depth. */
export function allCoefficients(form: Form): Coefficient[] {
  return [
    ...form.terms.map((term) => term.coefficient),
    ...form.products.flatMap(({ coefficient, powers }) => [
      coefficient,
      ...powers.flatMap(({ base }) => allCoefficients(base)),
    ]),
  ];
}

/** The highest order that expansion can give. */
export function orderOf(form: Form): number {
  return maxOf([
    0,
    ...form.terms.map((term) => term.monomial.order),
    ...form.products.map(({ powers }) => sumOf(powers.map(({ base, exponent }) => exponent * orderOf(base)))),
  ]);
}

/** The form that gives the same for x as this one gives for gain·x. */
export function afterGain(form: Form, gain: Complex): Form {
  if (C.equals(gain, C.ONE)) return form;
  const factorOf = (monomial: Monomial): Complex => {
    const turns = M.turnsOf(monomial);
    const turned = C.power(turns < 0 ? C.conjugate(gain) : gain, Math.abs(turns));
    return C.scale(turned, C.abs(gain) ** (monomial.order - Math.abs(turns)));
  };
  return rewrite(form, (terms) =>
    terms.map(({ monomial, coefficient }) => ({ monomial, coefficient: K.scale(coefficient, factorOf(monomial)) })),
  );
}

/** Σ taps[k]·x[n − first − k] */
export function fromTaps(taps: readonly Complex[], first = 0): Form {
  const terms = taps.map((tap, k) => ({ monomial: M.sample(first + k), coefficient: K.constant(tap) }));
  return { terms: P.withoutZeros(terms), products: [] };
}

/** The form on samples that are older by `samples`, with the coefficients of `lag` samples ago. */
export function shift(form: Form, samples: number, lag: number): Form {
  const earlier = (coefficient: Coefficient): Coefficient => K.delay(coefficient, lag);
  const move = ({ monomial, coefficient }: Term): Term => ({
    monomial: M.delay(monomial, samples),
    coefficient: earlier(coefficient),
  });
  return samples === 0 && lag === 0 ? form : rewrite(form, (terms) => terms.map(move), earlier);
}
