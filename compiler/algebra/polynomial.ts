/** Expanded polynomials over delayed samples: sums of terms, each monomial once. */
import * as K from "./coefficient.ts";
import type { Coefficient } from "./coefficient.ts";
import { groupBy } from "./lists.ts";
import * as M from "./monomial.ts";
import type { Monomial, SignalKind } from "./monomial.ts";

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: Coefficient;
}

export type Polynomial = readonly Term[];

/** Sums the terms of equal monomials. A term that is or becomes zero stays, for pruning to report. */
export function merge(terms: Iterable<Term>): Polynomial {
  const merged = new Map<string, Term>();
  for (const term of terms) {
    const known = merged.get(term.monomial.key);
    merged.set(
      term.monomial.key,
      known ? { monomial: term.monomial, coefficient: K.add(known.coefficient, term.coefficient) } : term,
    );
  }
  return [...merged.values()];
}

export function withoutZeros(polynomial: Polynomial): Polynomial {
  return polynomial.filter((term) => !K.isZero(term.coefficient));
}

export function sorted(polynomial: Polynomial): Polynomial {
  return polynomial.toSorted((a, b) => M.compare(a.monomial, b.monomial));
}

/** The terms of each order, in order of first appearance. */
export function byOrder(terms: Polynomial): Polynomial[] {
  return groupBy(terms, (term) => term.monomial.order);
}

export function scale(polynomial: Polynomial, factor: Coefficient): Polynomial {
  return polynomial.map(({ monomial, coefficient }) => ({ monomial, coefficient: K.multiply(coefficient, factor) }));
}

export function subtract(a: Polynomial, b: Polynomial): Polynomial {
  return withoutZeros(merge([...a, ...scale(b, K.constant(-1))]));
}

/** The product, without its terms above `maxOrder`. */
export function multiply(a: Polynomial, b: Polynomial, signal: SignalKind, maxOrder = Infinity): Polynomial {
  function* products(): Generator<Term> {
    for (const p of a) {
      if (p.monomial.order > maxOrder) continue;
      const fitting = maxOrder === Infinity ? b : ofOrders(p.monomial.order);
      for (const q of fitting) {
        yield {
          monomial: M.multiply(p.monomial, q.monomial, signal),
          coefficient: K.multiply(p.coefficient, q.coefficient),
        };
      }
    }
  }
  const partners: Polynomial[] = [];
  const ofOrders = (used: number): Polynomial =>
    (partners[used] ??= b.filter((term) => used + term.monomial.order <= maxOrder));
  return merge(products());
}

export function conjugate(polynomial: Polynomial, signal: SignalKind): Polynomial {
  return polynomial.map((term) => ({
    monomial: M.conjugate(term.monomial, signal),
    coefficient: K.conjugate(term.coefficient),
  }));
}

/** The polynomial's value `samples` ago: older samples, and the coefficients of that time. */
export function delay(polynomial: Polynomial, samples: number): Polynomial {
  return polynomial.map((term) => ({
    monomial: M.delay(term.monomial, samples),
    coefficient: K.delay(term.coefficient, samples),
  }));
}
