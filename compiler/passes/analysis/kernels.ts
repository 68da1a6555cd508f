/** A system as analysis sees it: expanded terms, tables, and bounds on the norms of whatever is not expanded. */
import { Curve } from "../../math/algebra/curve.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { Table } from "../../math/algebra/table.ts";
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { expand, expandWithinBudget } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Product } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { peakFinder, sharesOf } from "../../math/bounds/profile.ts";
import type { Norms, PeakOf, Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";

export interface Kernels {
  readonly terms: Polynomial;
  readonly bounds: readonly Share[];
  readonly tables?: readonly Table[];
}

function convolve(a: Norms, b: Norms): Norms {
  const result = Array.from({ length: a.length + b.length - 1 }, () => 0);
  a.forEach((p, i) => b.forEach((q, j) => (result[i + j]! += p && q && p * q)));
  return result;
}

/** The norms of the signal that a delay stands for. Without it, each is a sample of x. */
type NormsOf = (delay: number) => Norms;

/** The norm of a product is at most the product of the norms. The product's own coefficient is left out. */
function productNorms({ powers }: Product, peakOf: PeakOf, normsOf?: NormsOf): Norms {
  return powers
    .flatMap(({ base, exponent }) => Array<Norms>(exponent).fill(formNorms(base, peakOf, normsOf)))
    .reduce(convolve, [1]);
}

export function formNorms(form: Form, peakOf: PeakOf, normsOf?: NormsOf): Norms {
  const norms: number[] = [0];
  const add = (order: number, amount: number): void => {
    while (norms.length <= order) norms.push(0);
    norms[order]! += amount;
  };
  for (const { monomial, coefficient } of [
    ...form.terms,
    ...form.tables.map(Table.majorant),
    ...form.curves.map(Curve.majorant),
  ]) {
    // A curve that jumps has no finite weight.
    const peak = Number.isNaN(peakOf(coefficient)) ? Infinity : peakOf(coefficient);
    if (!normsOf) add(monomial.order, peak);
    else
      monomial.factors
        .flatMap((factor) => Array<Norms>(Monomial.factorOrder(factor)).fill(normsOf(factor.delay)))
        .reduce(convolve, [peak])
        .forEach((norm, order) => add(order, norm));
  }
  for (const product of form.products) {
    productNorms(product, peakOf, normsOf).forEach((norm, order) => add(order, norm * peakOf(product.coefficient)));
  }
  return norms;
}

/** The same system with each table among the bounds, for where nothing but its norm can be used. */
export function withTablesAsNorms({ terms, bounds, tables = [] }: Kernels): Kernels {
  return { terms, bounds: [...bounds, ...sharesOf(tables.map(Table.majorant))] };
}

/** Leaves out the form's blocks. The offset and the first order are always expanded, since ψ needs δ − h₁ tap by tap. */
export function plainKernelsOf(form: Form, signal: SignalKind): Kernels {
  const partial = expandWithinBudget(form, signal);
  const peakOf = peakFinder();
  const lowOrders = expand(Form.of({ products: partial.products }), signal, 1);
  return {
    tables: Form.withoutZeros(Form.of({ tables: form.tables })).tables,
    terms: Polynomial.withoutZeros(
      lowOrders.length === 0 ? partial.terms : Polynomial.merge([...partial.terms, ...lowOrders]),
    ),
    bounds: [
      ...sharesOf(form.curves.map(Curve.majorant)),
      ...partial.products.flatMap((product) =>
        productNorms(product, peakOf)
          .map((norm, order) => ({ order, coefficient: Coefficient.scale(product.coefficient, Complex.of(norm)) }))
          .filter(({ order, coefficient }) => order >= 2 && !Coefficient.isZero(coefficient)),
      ),
    ],
  };
}
