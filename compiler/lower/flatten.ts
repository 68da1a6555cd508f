/** Turns a form into plain terms by treating each bracket as one more variable. Proportional brackets become one. */
import * as K from "../algebra/coefficient.ts";
import * as C from "../algebra/complex.ts";
import { pivotOf, ratio, roundedKey } from "../algebra/direction.ts";
import * as F from "../algebra/form.ts";
import type { Form } from "../algebra/form.ts";
import * as M from "../algebra/monomial.ts";
import type { SignalKind } from "../algebra/monomial.ts";
import * as P from "../algebra/polynomial.ts";
import type { Polynomial } from "../algebra/polynomial.ts";

/** In a flat form, the delay FIRST_BRACKET + k stands for bracket k. */
export const FIRST_BRACKET = 2 ** 24;

export interface FlatForm {
  readonly terms: Polynomial;
  readonly brackets: readonly Form[];
}

function keyOf({ terms, products }: Form): string {
  return [
    ...terms.map(({ monomial, coefficient }) => monomial.key + roundedKey(coefficient)),
    ...products.map(
      ({ coefficient, powers }) =>
        roundedKey(coefficient) + powers.map(({ base, exponent }) => `(${keyOf(base)})^${exponent}`).join(""),
    ),
  ].join(" ");
}

/** Makes the largest weight 1, which saves its multiplication, and takes the conjugate of a bracket of conjugates. */
export function normalize(base: Form, signal: SignalKind): { bracket: Form; weight: C.Complex; conjugated: boolean } {
  const terms = P.sorted(base.terms);
  if (terms.length === 0) return { bracket: base, weight: C.ONE, conjugated: false };
  const weight = pivotOf(terms.flatMap(({ coefficient }) => coefficient));
  const divide = (coefficient: K.Coefficient): K.Coefficient => K.mapWeights(coefficient, (w) => ratio(w, weight));
  const bracket = {
    terms: terms.map((term) => ({ ...term, coefficient: divide(term.coefficient) })),
    products: base.products.map((product) => ({ ...product, coefficient: divide(product.coefficient) })),
  };
  const conjugated = M.turnsOf(terms.at(-1)!.monomial) < 0;
  return { bracket: conjugated ? F.conjugate(bracket, signal) : bracket, weight, conjugated };
}

/** The form has no zero terms. */
export function flatten(form: Form, signal: SignalKind): FlatForm {
  if (form.products.length === 0) return { terms: form.terms, brackets: [] };
  const brackets: Form[] = [];
  const places = new Map<string, number>();
  const variableFor = (base: Form): Polynomial => {
    if (F.singleTerm(base)) return base.terms;
    const { bracket, weight, conjugated } = normalize(base, signal);
    const key = keyOf(bracket);
    if (!places.has(key)) places.set(key, FIRST_BRACKET + brackets.push(bracket) - 1);
    const variable = M.sample(places.get(key)!);
    return [{ monomial: conjugated ? M.conjugate(variable, signal) : variable, coefficient: K.constant(weight) }];
  };
  const products = form.products.flatMap(({ coefficient, powers }) =>
    powers
      .flatMap(({ base, exponent }) => Array<Polynomial>(exponent).fill(variableFor(base)))
      .reduce((a, b) => P.multiply(a, b, signal), F.fromCoefficient(coefficient).terms),
  );
  return { terms: P.withoutZeros(P.merge([...form.terms, ...products])), brackets };
}
