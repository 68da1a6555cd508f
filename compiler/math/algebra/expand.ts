/** Multiplies forms out, and tells beforehand what that takes. */
import { Form } from "./form.ts";
import type { Product } from "./form.ts";
import { Monomial } from "./monomial.ts";
import type { SignalKind } from "./monomial.ts";
import { Polynomial } from "./polynomial.ts";

/** Upper bounds on the terms of an expansion, and on the products of two terms that it forms. */
export interface Effort {
  readonly size: number;
  readonly work: number;
}

/** The products of two terms that one expansion may form: about half a second. */
export const EXPANSION_BUDGET = 200_000;

/** The number of monomials of one order in so many variables. */
export function monomialCount(variables: number, order: number): number {
  let count = 1;
  for (let k = 1; k <= order; k++) count = (count * (variables + k - 1)) / k;
  return count;
}

export function productEffort({ powers }: Product): Effort {
  let [size, work] = [1, 0];
  for (const { base, exponent } of powers) {
    const inner = effort(base);
    work += inner.work;
    for (let k = 0; k < exponent; k++) work += size * monomialCount(inner.size, k) * inner.size;
    size *= monomialCount(inner.size, exponent);
  }
  return { size, work };
}

export function effort(form: Form): Effort {
  return form.products
    .map(productEffort)
    .reduce((a, b) => ({ size: a.size + b.size, work: a.work + b.work }), { size: form.terms.length, work: 0 });
}

function expandProduct({ coefficient, powers }: Product, signal: SignalKind, maxOrder: number): Polynomial {
  let product: Polynomial = [{ monomial: Monomial.UNIT, coefficient }];
  for (const { base, exponent } of powers) {
    const factor = Polynomial.withoutZeros(expand(base, signal, maxOrder));
    for (let k = 0; k < exponent; k++) product = Polynomial.multiply(product, factor, signal, maxOrder);
  }
  return product;
}

/** The form's terms up to `maxOrder`, merged. Its blocks are left out, and so are its tables and curves, whose offsets and taps are among the terms. */
export function expand(form: Form, signal: SignalKind, maxOrder = Infinity): Polynomial {
  const terms = form.terms.filter((term) => term.monomial.order <= maxOrder);
  if (form.products.length === 0) return terms;
  return Polynomial.merge([terms, ...form.products.map((product) => expandProduct(product, signal, maxOrder))].flat());
}

/** Expands the products that fit the budget, the small ones first, and keeps the others. */
export function expandWithinBudget(form: Form, signal: SignalKind): Form {
  const works = new Map(form.products.map((product) => [product, productEffort(product).work]));
  let spent = 0;
  const small = new Set(
    form.products
      .toSorted((a, b) => works.get(a)! - works.get(b)!)
      .filter((product) => (spent += works.get(product)!) <= EXPANSION_BUDGET),
  );
  if (small.size === 0) return form;
  return {
    ...form,
    terms: expand(Form.of({ terms: form.terms, products: [...small] }), signal),
    products: form.products.filter((product) => !small.has(product)),
  };
}

/** The form's orders up to `maxOrder`, multiplied out, also between filters. */
export function lowOrdersOf(form: Form, signal: SignalKind, maxOrder: 0 | 1): Form {
  const blocks = form.blocks.map((block) => ({ ...block, body: lowOrdersOf(block.body, signal, maxOrder) }));
  return Form.withoutZeros(Form.of({ terms: expand(form, signal, maxOrder), blocks }));
}

/** The form's value while all samples are zero. */
export function offsetOf(form: Form, signal: SignalKind): Form {
  return lowOrdersOf(form, signal, 0);
}

/** The same form with its products of order 1 or less multiplied out, so that their taps stand among the terms. */
export function expandLinearProducts(form: Form, signal: SignalKind): Form {
  const higher = form.products.filter((product) => Form.orderOf(Form.fromProduct(product)) > 1);
  const lower = form.products.filter((product) => !higher.includes(product));
  return { ...form, terms: expand({ ...form, products: lower }, signal), products: higher };
}
