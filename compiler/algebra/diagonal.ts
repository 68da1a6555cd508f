/** The diagonal of A_x, where H{x} = A_x·x: the gain that one sample meets, given all samples. */
import * as K from "./coefficient.ts";
import * as C from "./complex.ts";
import { expandWithinBudget } from "./expand.ts";
import * as F from "./form.ts";
import type { Form, Product } from "./form.ts";
import { sumOf } from "./lists.ts";
import * as M from "./monomial.ts";
import type { SignalKind } from "./monomial.ts";
import type { Term } from "./polynomial.ts";

/** A term is shared equally among its plain samples, as in a symmetric kernel. Conjugates and envelopes get no share. */
function ofTerm({ monomial: { factors }, coefficient }: Term, delay: number): Term[] {
  const power = factors.find((factor) => factor.delay === delay)?.power ?? 0;
  if (power <= 0) return [];
  const plain = factors.reduce((count, factor) => count + Math.max(0, factor.power), 0);
  const rest = factors
    .map((factor) => (factor.delay === delay ? { ...factor, power: power - 1 } : factor))
    .filter((factor) => M.factorOrder(factor) > 0);
  return [{ monomial: M.fromFactors(rest), coefficient: K.scale(coefficient, C.of(power / plain)) }];
}

function ofProduct({ coefficient, powers }: Product, delay: number, signal: SignalKind): Form {
  const weightOf = ({ base, exponent }: Product["powers"][number]): number =>
    F.allTerms(base).some((term) => term.monomial.factors.some((factor) => factor.power > 0))
      ? exponent * F.orderOf(base)
      : 0;
  const total = sumOf(powers.map(weightOf));
  return F.sum(
    powers.map((power) => {
      const others = powers.map((other) => F.power(other.base, other.exponent - Number(other === power), signal));
      const share = F.scale(
        diagonalOf(power.base, delay, signal),
        K.scale(coefficient, C.of(weightOf(power) / total || 0)),
      );
      return others.reduce((a, b) => F.multiply(a, b, signal), share);
    }),
  );
}

/** The rule for a product agrees with that for its terms where its brackets are homogeneous in plain samples. */
function keepsItsDiagonal({ powers }: Product): boolean {
  const isPlain = ({ monomial }: Term, order: number): boolean =>
    monomial.order === order && monomial.factors.every((factor) => factor.abs === 0 && factor.power > 0);
  return powers.every(
    ({ base }) => base.products.length === 0 && base.terms.every((term) => isPlain(term, F.orderOf(base))),
  );
}

export function diagonalOf(form: Form, delay: number, signal: SignalKind): Form {
  const mixed = form.products.filter((product) => !keepsItsDiagonal(product));
  const { terms, products } = expandWithinBudget({ terms: form.terms, products: mixed }, signal);
  return F.withoutZeros(
    F.sum([
      F.fromTerms(terms.flatMap((term) => ofTerm(term, delay))),
      ...[...products, ...form.products.filter(keepsItsDiagonal)].map((product) => ofProduct(product, delay, signal)),
    ]),
  );
}
