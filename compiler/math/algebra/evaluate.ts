/** Values and enclosures of coefficients. */
import { Interval } from "../bounds/interval.ts";
import type { Complex } from "../numbers/complex.ts";
import { Coefficient } from "./coefficient.ts";
import type { Atom, Leaf, Parameter, Part } from "./coefficient.ts";

export type Enclose = (coefficient: Coefficient) => { readonly re: Interval; readonly im: Interval };

/** A weight of 0 adds nothing, even to an interval without an end. */
function addScaled(sum: { low: number; high: number }, { low, high }: Interval, weight: number): void {
  if (weight === 0) return;
  sum.low += Math.min(low * weight, high * weight);
  sum.high += Math.max(low * weight, high * weight);
}

/** Encloses coefficients while each leaf stays within `range(leaf)`. Each atom and each product is worked out once. */
export function encloser(range: (leaf: Leaf) => Interval): Enclose {
  const known = new Map<string, Interval>();

  const ofAtom = (atom: Atom): Interval => {
    let value = known.get(atom.key);
    if (value === undefined) {
      value = atom.kind === "call" ? Interval.apply(atom.name, enclose(atom.argument).re) : range(atom);
      known.set(atom.key, value);
    }
    return value;
  };

  const ofProduct = ({ key, atoms }: Part): Interval => {
    if (atoms.length === 1) return ofAtom(atoms[0]!);
    let product = known.get(key);
    if (product !== undefined) return product;
    product = Interval.point(1);
    for (let start = 0, end = 1; start < atoms.length; end++) {
      if (atoms[end]?.key === atoms[start]!.key) continue;
      product = Interval.multiply(product, Interval.power(ofAtom(atoms[start]!), end - start));
      start = end;
    }
    known.set(key, product);
    return product;
  };

  const enclose: Enclose = (coefficient) => {
    const re = { low: 0, high: 0 };
    const im = { low: 0, high: 0 };
    for (const part of coefficient) {
      const product = ofProduct(part);
      addScaled(re, product, part.weight.re);
      addScaled(im, product, part.weight.im);
    }
    return { re, im };
  };
  return enclose;
}

/** A leaf at sample n. Time stands at 0 before the first sample; parameters have their initial values. */
export function leafAt(leaf: Leaf, n: number): number {
  switch (leaf.kind) {
    case "parameter":
      return leaf.parameter.initial;
    case "time":
      return Math.max(0, n - leaf.lag);
    case "cycle":
      return leaf.values[Coefficient.modulo(n - leaf.lag, leaf.values.length)]!;
    case "phase": {
      const { rate, ratio } = leaf.frequency;
      if (!ratio) return rate * (n - leaf.lag);
      return (
        (2 * Math.PI * ((ratio.turns * Coefficient.modulo(n - leaf.lag, ratio.period)) % ratio.period)) / ratio.period
      );
    }
  }
}

/** The values of coefficients at sample n, with each parameter at its `setting`. Each atom is worked out once. */
export function evaluator(
  n: number,
  setting = (parameter: Parameter): number => parameter.initial,
): (coefficient: Coefficient) => Complex {
  const enclose = encloser((leaf) =>
    Interval.point(leaf.kind === "parameter" ? setting(leaf.parameter) : leafAt(leaf, n)),
  );
  return (coefficient) => {
    const { re, im } = enclose(coefficient);
    return { re: re.low, im: im.low };
  };
}

export function valueAt(coefficient: Coefficient, n: number): Complex {
  return evaluator(n)(coefficient);
}
