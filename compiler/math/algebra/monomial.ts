/** Products of delayed samples, their conjugates and their magnitudes, in one canonical form. */

export type SignalKind = "real" | "complex";

/**
 * x[n−delay]^power · |x[n−delay]|^abs. A negative `power` counts conjugates.
 * Complex signals fold x·conj(x) into |x|²; real signals fold |x|² into x².
 */
export interface Factor {
  readonly delay: number;
  readonly power: number;
  readonly abs: number;
}

export interface Monomial {
  /** Equal for equal monomials. */
  readonly key: string;
  readonly order: number;
  /** One for each delay, by rising delay. */
  readonly factors: readonly Factor[];
}

/** The delays of the plain, conjugated and magnitude factors, as a spec's `terms` lists them. */
export interface Delays {
  readonly x?: readonly number[];
  readonly conj?: readonly number[];
  readonly abs?: readonly number[];
}

function factorOrder(factor: Factor): number {
  return Math.abs(factor.power) + factor.abs;
}

/** From factors that are canonical and in order already. */
function fromFactors(factors: readonly Factor[]): Monomial {
  let key = "";
  let order = 0;
  for (const factor of factors) {
    key += `${factor.delay}:${factor.power}:${factor.abs} `;
    order += factorOrder(factor);
  }
  return { key, order, factors };
}

/** The monomial of an offset. */
const UNIT: Monomial = fromFactors([]);

function canonical(factors: readonly Factor[], signal: SignalKind): Monomial {
  const merged: Factor[] = [];
  for (const factor of factors.toSorted((a, b) => a.delay - b.delay)) {
    const last = merged.at(-1)?.delay === factor.delay ? merged.pop() : undefined;
    const order = factorOrder(factor) + (last ? factorOrder(last) : 0);
    const power = signal === "real" ? order - ((factor.abs + (last?.abs ?? 0)) % 2) : factor.power + (last?.power ?? 0);
    merged.push({ delay: factor.delay, power, abs: order - Math.abs(power) });
  }
  return fromFactors(merged);
}

function fromDelays({ x = [], conj = [], abs = [] }: Delays, signal: SignalKind): Monomial {
  return canonical(
    [
      ...x.map((delay) => ({ delay, power: 1, abs: 0 })),
      ...conj.map((delay) => ({ delay, power: -1, abs: 0 })),
      ...abs.map((delay) => ({ delay, power: 0, abs: 1 })),
    ],
    signal,
  );
}

function toDelays({ factors }: Monomial): Required<Delays> {
  const list = (count: (factor: Factor) => number): number[] =>
    factors.flatMap((factor) => Array.from({ length: Math.max(0, count(factor)) }, () => factor.delay));
  return { x: list(({ power }) => power), conj: list(({ power }) => -power), abs: list(({ abs }) => abs) };
}

/** x[n−delay] */
function sample(delay: number): Monomial {
  return fromFactors([{ delay, power: 1, abs: 0 }]);
}

/** Plain samples less conjugates: the times that the monomial turns when the signal turns once. */
function turnsOf({ factors }: Monomial): number {
  return factors.reduce((turns, factor) => turns + factor.power, 0);
}

/** The distinct delays of the terms, in order of first appearance. */
function delaysIn(terms: readonly { readonly monomial: Monomial }[]): number[] {
  return [...new Set(terms.flatMap(({ monomial }) => monomial.factors.map((factor) => factor.delay)))];
}

/** True for x[n−k] alone. */
function isSample(monomial: Monomial): boolean {
  return monomial.order === 1 && monomial.factors[0]!.power === 1;
}

function multiply(a: Monomial, b: Monomial, signal: SignalKind): Monomial {
  if (a.order === 0 || b.order === 0) return a.order === 0 ? b : a;
  return canonical([...a.factors, ...b.factors], signal);
}

function conjugate(monomial: Monomial, signal: SignalKind): Monomial {
  if (signal === "real") return monomial;
  // `0 - power` keeps a power of 0 as 0, where `-power` would give −0.
  return fromFactors(monomial.factors.map((factor) => ({ ...factor, power: 0 - factor.power })));
}

function magnitude(monomial: Monomial, signal: SignalKind): Monomial {
  return canonical(
    monomial.factors.map((factor) => ({ delay: factor.delay, power: 0, abs: factorOrder(factor) })),
    signal,
  );
}

function delay(monomial: Monomial, samples: number): Monomial {
  if (samples === 0) return monomial;
  return fromFactors(monomial.factors.map(({ delay: own, power, abs }) => ({ delay: own + samples, power, abs })));
}

/** By order, then as a dictionary would list the delays. */
function compare(a: Monomial, b: Monomial): number {
  if (a.order !== b.order) return a.order - b.order;
  for (const [index, p] of a.factors.entries()) {
    const q = b.factors[index]!;
    const difference = p.delay - q.delay || factorOrder(q) - factorOrder(p) || q.power - p.power;
    if (difference !== 0) return difference;
  }
  return 0;
}

export const Monomial = {
  factorOrder,
  fromFactors,
  UNIT,
  fromDelays,
  toDelays,
  sample,
  turnsOf,
  delaysIn,
  isSample,
  multiply,
  conjugate,
  magnitude,
  delay,
  compare,
};
