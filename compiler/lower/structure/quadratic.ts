/** A second-order kernel as a sum of few products of filters, the most important first. */
import { createRequire } from "node:module";
import * as K from "../../algebra/coefficient.ts";
import * as C from "../../algebra/complex.ts";
import type { Complex } from "../../algebra/complex.ts";
import * as F from "../../algebra/form.ts";
import type { Product } from "../../algebra/form.ts";
import { maxOf } from "../../algebra/lists.ts";
import * as M from "../../algebra/monomial.ts";
import { formOf } from "./separable.ts";
import type { Kernel } from "./separable.ts";

/** The decompositions take time with the cube of the memory. */
const MAX_MEMORY = 256;

/** matrix[i][j] multiplies the samples at delays[i] and delays[j]. It is symmetric unless just one is a conjugate. */
function matrixOf({ plain, conjugates, signal, terms }: Kernel, delays: readonly number[]): Complex[][] {
  const weights = new Map(terms.map(({ monomial, weight }) => [monomial.key, weight]));
  return delays.map((p) =>
    delays.map((q) => {
      const monomial = M.fromDelays({ x: [p, q].slice(0, plain), conj: [p, q].slice(plain) }, signal);
      return C.scale(weights.get(monomial.key) ?? C.ZERO, p === q || plain === conjugates ? 1 : 0.5);
    }),
  );
}

/** Σ λ·(v·x)² over the eigenvalues. */
function squares(matrix: Complex[][], filterOf: (taps: Complex[], side: number) => F.Form): Product[] {
  const { EigenvalueDecomposition } = createRequire(import.meta.url)("ml-matrix") as typeof import("ml-matrix");
  const real = matrix.map((row) => row.map((entry) => entry.re));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(real, { assumeSymmetric: true });
  return [...realEigenvalues.entries()]
    .toSorted(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .map(([k, value]) => {
      const taps = eigenvectorMatrix.getColumn(k).map((tap) => C.of(tap));
      return { coefficient: K.constant(value), powers: [{ base: filterOf(taps, 0), exponent: 2 }] };
    });
}

/** Complex kernels have no such eigenvectors. Elimination with full pivoting gives Σ (column·x)(row·x)/pivot. */
function crosses(matrix: Complex[][], filterOf: (taps: Complex[], side: number) => F.Form, count: number): Product[] {
  const products: Product[] = [];
  for (let rest = matrix; products.length < count;) {
    const sizes = rest.flat().map(C.abs);
    const place = sizes.indexOf(maxOf(sizes));
    if (!(sizes[place]! > 0)) break;
    const row = rest[Math.floor(place / rest.length)]!;
    const column = rest.map((entries) => C.divide(entries[place % rest.length]!, row[place % rest.length]!));
    products.push({
      coefficient: K.ONE,
      powers: [column, row].map((taps, side) => ({ base: filterOf(taps, side), exponent: 1 })),
    });
    rest = rest.map((entries, i) => entries.map((entry, j) => C.subtract(entry, C.multiply(column[i]!, row[j]!))));
  }
  return products;
}

/** As many products as still cost less than the kernel's terms. */
export function lowRankProducts(kernel: Kernel): Product[] {
  const { signal, plain, terms } = kernel;
  const delays = M.delaysIn(terms);
  const count = Math.floor(terms.length / ((signal === "real" ? 1 : 2) * (delays.length + 1)));
  if (count === 0 || delays.length > MAX_MEMORY) return [];
  const filterOf = (taps: Complex[], side: number): F.Form => {
    const isConjugate = side >= plain;
    const form = formOf(new Map(taps.map((tap, k) => [delays[k]!, isConjugate ? C.conjugate(tap) : tap])));
    return F.withoutZeros(isConjugate ? F.conjugate(form, signal) : form);
  };
  const matrix = matrixOf(kernel, delays);
  return signal === "real" ? squares(matrix, filterOf).slice(0, count) : crosses(matrix, filterOf, count);
}
