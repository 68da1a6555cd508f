/** What terms cost in real multiplies once Horner's rule has nested them. It guides a search; the compiler has the true count. */
import { Monomial } from "../../../math/algebra/monomial.ts";
import type { SignalKind } from "../../../math/algebra/monomial.ts";

/** A multiplication that is done once, however many terms need it. */
interface Product {
  readonly key: string;
  readonly multiplies: number;
}

/** Each sample factor opens a bracket. Inside it, an envelope is real, and so costs half as much. */
function productsOf(monomial: Monomial, signal: SignalKind): Product[] {
  const { x, conj, abs } = Monomial.toDelays(monomial);
  const samples = [...x, ...conj.map((delay) => `${delay}*`)];
  const brackets = samples.map((_, k) => ({
    key: samples.slice(0, k + 1).join(),
    multiplies: signal === "real" ? 1 : 4,
  }));
  if (abs.length === 0) return brackets;
  return [...brackets, { key: monomial.key, multiplies: 1 + new Set(abs).size }, { key: "envelope", multiplies: 2 }];
}

/** A set of terms, and its cost. */
export class Nesting {
  multiplies = 0;
  private readonly signal: SignalKind;
  private readonly known: Map<string, Product[]>;
  private users = new Map<string, number>();

  constructor(signal: SignalKind, known = new Map<string, Product[]>()) {
    this.signal = signal;
    this.known = known;
  }

  copy(): Nesting {
    const copy = new Nesting(this.signal, this.known);
    copy.users = new Map(this.users);
    copy.multiplies = this.multiplies;
    return copy;
  }

  private productsOf(monomial: Monomial): Product[] {
    if (!this.known.has(monomial.key)) this.known.set(monomial.key, productsOf(monomial, this.signal));
    return this.known.get(monomial.key)!;
  }

  /** The sum over the term's products, each weighted by the number of terms that use it now. */
  private weighted(monomial: Monomial, weightOf: (users: number) => number): number {
    return this.productsOf(monomial).reduce(
      (sum, { key, multiplies }) => sum + multiplies * weightOf(this.users.get(key) ?? 0),
      0,
    );
  }

  /** What the term would add. */
  extra(monomial: Monomial): number {
    return this.weighted(monomial, (users) => Number(users === 0));
  }

  /** What dropping the term would save, with a little for each shared product, which comes nearer to going too. */
  saving(monomial: Monomial): number {
    return this.weighted(monomial, (users) => (users === 1 ? 1 : 0.25 / users));
  }

  add(monomial: Monomial): void {
    this.multiplies += this.extra(monomial);
    for (const { key } of this.productsOf(monomial)) this.users.set(key, (this.users.get(key) ?? 0) + 1);
  }

  remove(monomial: Monomial): void {
    for (const { key } of this.productsOf(monomial)) this.users.set(key, this.users.get(key)! - 1);
    this.multiplies -= this.extra(monomial);
  }
}
