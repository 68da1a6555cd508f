/** Turns a form into plain terms by treating each bracket as one more variable. Proportional brackets become one. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { pivotOf, ratio, roundedKey } from "../../math/algebra/direction.ts";
import { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { Complex } from "../../math/numbers/complex.ts";

/** In a flat form, the delay FIRST_BRACKET + k stands for bracket k. It lies above the lanes of all signals. */
export const FIRST_BRACKET = 2 ** 28;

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
export function normalize(base: Form, signal: SignalKind): { bracket: Form; weight: Complex; conjugated: boolean } {
  const terms = Polynomial.sorted(base.terms);
  if (terms.length === 0) return { bracket: base, weight: Complex.ONE, conjugated: false };
  const weight = pivotOf(terms.flatMap(({ coefficient }) => coefficient));
  const divide = (coefficient: Coefficient): Coefficient =>
    Coefficient.mapWeights(coefficient, (w) => ratio(w, weight));
  const bracket = {
    ...base,
    terms: terms.map((term) => ({ ...term, coefficient: divide(term.coefficient) })),
    products: base.products.map((product) => ({ ...product, coefficient: divide(product.coefficient) })),
    tables: base.tables.map((table) => ({ ...table, coefficient: divide(table.coefficient) })),
  };
  const conjugated = Monomial.turnsOf(terms.at(-1)!.monomial) < 0;
  return { bracket: conjugated ? Form.conjugate(bracket, signal) : bracket, weight, conjugated };
}

/** The form has no zero terms. */
export function flatten(form: Form, signal: SignalKind): FlatForm {
  if (form.products.length === 0) return { terms: form.terms, brackets: [] };
  const brackets: Form[] = [];
  const places = new Map<string, number>();
  const variableFor = (base: Form): Polynomial => {
    if (Form.singleTerm(base)) return base.terms;
    const { bracket, weight, conjugated } = normalize(base, signal);
    const key = keyOf(bracket);
    if (!places.has(key)) places.set(key, FIRST_BRACKET + brackets.push(bracket) - 1);
    const variable = Monomial.sample(places.get(key)!);
    return [
      {
        monomial: conjugated ? Monomial.conjugate(variable, signal) : variable,
        coefficient: Coefficient.constant(weight),
      },
    ];
  };
  const products = form.products.flatMap(({ coefficient, powers }) =>
    powers
      .flatMap(({ base, exponent }) => Array<Polynomial>(exponent).fill(variableFor(base)))
      .reduce((a, b) => Polynomial.multiply(a, b, signal), Form.fromCoefficient(coefficient).terms),
  );
  return { terms: Polynomial.withoutZeros(Polynomial.merge([...form.terms, ...products])), brackets };
}
