/**
 * Coefficients that may depend on time and on run-time parameters.
 *
 * A coefficient is a sum of complex weights times products of real atoms. Equal products merge, so proportional
 * coefficients are recognized however they were written, and bounds and emitted formulas need real arithmetic only.
 */
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";

export type FunctionName = "sin" | "cos" | "exp" | "log" | "sqrt" | "abs" | "reciprocal" | "group";

/** A value that the program sets while it runs. */
export interface Parameter {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly initial: number;
}

/** A name that the spec gives to a coefficient. */
export interface Definition {
  readonly name: string;
  readonly value: Coefficient;
}

/** `rate` radians per sample. Where that is a rational part of a turn, it is `turns` whole turns in `period` samples. */
export interface Frequency {
  readonly rate: number;
  readonly ratio?: { readonly turns: number; readonly period: number };
}

/** An atom with a `lag` is read at time n − lag. A `phase` stands only inside a sine or a cosine. */
export type AtomBody =
  | { readonly kind: "time"; readonly lag: number }
  | { readonly kind: "phase"; readonly frequency: Frequency; readonly lag: number }
  | {
      readonly kind: "cycle";
      readonly name: string;
      readonly values: readonly number[];
      readonly lag: number;
      /** For values that can be swapped while the code runs: where they start in the set. */
      readonly slot?: number;
    }
  | { readonly kind: "parameter"; readonly parameter: Parameter }
  | { readonly kind: "call"; readonly name: FunctionName; readonly argument: Coefficient };

export type Atom = AtomBody & { readonly key: string };

/** `weight` times the product of `atoms`. The constant part has no atoms and the empty key. */
export interface Part {
  readonly key: string;
  readonly atoms: readonly Atom[];
  readonly weight: Complex;
}

/** Parts in order of key, none of them zero. */
export type Coefficient = readonly Part[];

/** A product with more parts than this keeps its factors in brackets. */
const MAX_DISTRIBUTED_PARTS = 64;

const ZERO: Coefficient = [];
const ONE: Coefficient = constant(1);

function constant(value: Complex | number): Coefficient {
  const weight = typeof value === "number" ? Complex.of(value) : value;
  return Complex.isZero(weight) ? [] : [{ key: "", atoms: [], weight }];
}

/** The value of a coefficient that depends on nothing. */
function constantValue(coefficient: Coefficient): Complex | undefined {
  const [first] = coefficient;
  if (first === undefined) return Complex.ZERO;
  return coefficient.length === 1 && first.key === "" ? first.weight : undefined;
}

function isZero(coefficient: Coefficient): boolean {
  return coefficient.length === 0;
}

function isReal(coefficient: Coefficient): boolean {
  return coefficient.every((part) => part.weight.im === 0);
}

/** Equal for equal coefficients. */
function keyOf(coefficient: Coefficient): string {
  return coefficient.map((part) => `${Complex.format(part.weight)}*${part.key}`).join("+");
}

function atomKey(body: AtomBody): string {
  switch (body.kind) {
    case "time":
      return `n@${body.lag}`;
    case "phase":
      return `phase:${body.frequency.rate}@${body.lag}`;
    case "cycle":
      return `cycle:${body.name}@${body.lag}`;
    case "parameter":
      return `parameter:${body.parameter.name}`;
    case "call":
      return `${body.name}(${keyOf(body.argument)})`;
  }
}

/** Not by a spread, which gives V8 many layouts for one kind of atom. */
function keyed(body: AtomBody): Atom {
  return Object.assign({}, body, { key: atomKey(body) });
}

function atom(body: AtomBody): Coefficient {
  return productOf([keyed(body)]);
}

/** The sample index n. */
const TIME: Coefficient = atom({ kind: "time", lag: 0 });

/** values[n mod length]. `name` must be unique to these values. */
function cycle(name: string, values: readonly Complex[]): Coefficient {
  const real = (label: string, numbers: number[]): Coefficient =>
    numbers.every((value) => value === numbers[0])
      ? constant(numbers[0]!)
      : atom({ kind: "cycle", name: label, values: numbers, lag: 0 });
  const re = values.map((value) => value.re);
  const im = values.map((value) => value.im);
  if (im.every((value) => value === 0)) return real(name, re);
  return add(real(`Re ${name}`, re), scale(real(`Im ${name}`, im), Complex.J));
}

function byKey(a: { readonly key: string }, b: { readonly key: string }): number {
  return a.key < b.key ? -1 : a.key > b.key ? 1 : 0;
}

/** Sorts `parts` in place, and sums those of one key. */
function collected(parts: Part[]): Coefficient {
  let count = 0;
  parts.sort(byKey);
  for (let k = 0; k < parts.length;) {
    const first = parts[k++]!;
    let { weight } = first;
    while (parts[k]?.key === first.key) weight = Complex.add(weight, parts[k++]!.weight);
    if (Complex.isZero(weight)) continue;
    parts[count++] = weight === first.weight ? first : { key: first.key, atoms: first.atoms, weight };
  }
  return parts.slice(0, count);
}

function sum(coefficients: readonly Coefficient[]): Coefficient {
  const parts: Part[] = [];
  for (const coefficient of coefficients) for (const part of coefficient) parts.push(part);
  return collected(parts);
}

function add(a: Coefficient, b: Coefficient): Coefficient {
  if (isZero(a) || isZero(b)) return isZero(a) ? b : a;
  const [x, y] = [constantValue(a), constantValue(b)];
  return x && y ? constant(Complex.add(x, y)) : sum([a, b]);
}

function negate(coefficient: Coefficient): Coefficient {
  return scale(coefficient, Complex.MINUS_ONE);
}

function subtract(a: Coefficient, b: Coefficient): Coefficient {
  return add(a, negate(b));
}

function vanishes({ weight }: Part): boolean {
  return Complex.isZero(weight);
}

function mapWeights(coefficient: Coefficient, change: (weight: Complex) => Complex): Coefficient {
  const parts = coefficient.map(({ key, atoms, weight }) => ({ key, atoms, weight: change(weight) }));
  // A filtered list keeps room to grow, which is most of the memory of a large expansion.
  return parts.some(vanishes) ? parts.filter((part) => !vanishes(part)) : parts;
}

function scale(coefficient: Coefficient, factor: Complex): Coefficient {
  return mapWeights(coefficient, (weight) => Complex.multiply(weight, factor));
}

function conjugate(coefficient: Coefficient): Coefficient {
  return mapWeights(coefficient, Complex.conjugate);
}

function realPart(coefficient: Coefficient): Coefficient {
  return mapWeights(coefficient, (weight) => Complex.of(weight.re));
}

function imaginaryPart(coefficient: Coefficient): Coefficient {
  return mapWeights(coefficient, (weight) => Complex.of(weight.im));
}

/** Puts sums in brackets, so that the coefficient has at most two parts. Its value does not change. */
function bracket(coefficient: Coefficient): Coefficient {
  const group = (argument: Coefficient): Coefficient =>
    argument.length > 1 ? atom({ kind: "call", name: "group", argument }) : argument;
  return add(group(realPart(coefficient)), scale(group(imaginaryPart(coefficient)), Complex.J));
}

function partOf(factors: readonly Atom[]): Part {
  const atoms = factors.toSorted(byKey);
  return { key: atoms.map(({ key }) => key).join("·"), atoms, weight: Complex.ONE };
}

/** An expansion forms the same few products of atoms for each of its many terms. */
const joined = memoized((left: readonly Atom[]) => memoized((right: readonly Atom[]) => partOf([...left, ...right])));

function multiply(a: Coefficient, b: Coefficient): Coefficient {
  const [x, y] = [constantValue(a), constantValue(b)];
  if (x) return scale(b, x);
  if (y) return scale(a, y);
  const [left, right] = a.length * b.length > MAX_DISTRIBUTED_PARTS ? [bracket(a), bracket(b)] : [a, b];
  const parts: Part[] = [];
  for (const p of left) {
    const times = joined(p.atoms);
    for (const q of right) {
      const { key, atoms } = times(q.atoms);
      parts.push({ key, atoms, weight: Complex.multiply(p.weight, q.weight) });
    }
  }
  return collected(parts);
}

function productOf(atoms: readonly Atom[]): Coefficient {
  return [partOf(atoms)];
}

function delayAtom(source: Atom, samples: number): Atom {
  if (source.kind === "parameter") return source;
  if (source.kind === "call") return keyed({ ...source, argument: delay(source.argument, samples) });
  const lag = source.lag + samples;
  return keyed({ ...source, lag: source.kind === "cycle" ? modulo(lag, source.values.length) : lag });
}

/** The delayed copies of a product, which many terms share. */
const delaysOf = memoized((_atoms: readonly Atom[]) => new Map<number, Part>());

/** The coefficient as it was `samples` ago. */
function delay(coefficient: Coefficient, samples: number): Coefficient {
  if (samples === 0 || constantValue(coefficient)) return coefficient;
  const delayPart = ({ atoms, weight }: Part): Part => {
    const known = delaysOf(atoms);
    const part = known.get(samples) ?? partOf(atoms.map((source) => delayAtom(source, samples)));
    known.set(samples, part);
    return { key: part.key, atoms: part.atoms, weight };
  };
  return collected(coefficient.map(delayPart));
}

/** The remainder in [0, divisor). */
function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

export type Leaf = Exclude<Atom, { kind: "call" }>;

/** The distinct clocks, cycles and parameters on which the coefficients depend. */
function leavesOf(coefficients: Iterable<Coefficient>): Leaf[] {
  const seen = new Set<string>();
  const leaves: Leaf[] = [];
  const visit = (coefficient: Coefficient): void => {
    for (const { atoms } of coefficient) {
      for (const found of atoms) {
        if (seen.has(found.key)) continue;
        seen.add(found.key);
        if (found.kind === "call") visit(found.argument);
        else leaves.push(found);
      }
    }
  };
  for (const coefficient of coefficients) visit(coefficient);
  return leaves;
}

/** The number of samples after which a leaf repeats; Infinity for one that never does, or that the program sets. */
function periodOf(leaf: Leaf): number {
  if (leaf.kind === "cycle") return leaf.values.length;
  return (leaf.kind === "phase" && leaf.frequency.ratio?.period) || Infinity;
}

/** The least common multiple, or Infinity where a double may not hold it. */
function commonPeriod(a: number, b: number): number {
  if (a * b > Number.MAX_SAFE_INTEGER) return Infinity;
  let [x, y] = [a, b];
  while (y > 0) [x, y] = [y, x % y];
  return (a / x) * b;
}

/** The number of samples after which all the leaves repeat together. */
function jointPeriod(leaves: readonly Leaf[]): number {
  return leaves.map(periodOf).reduce(commonPeriod, 1);
}

export const Coefficient = {
  ZERO,
  ONE,
  constant,
  constantValue,
  isZero,
  isReal,
  keyOf,
  atom,
  TIME,
  cycle,
  sum,
  add,
  negate,
  subtract,
  mapWeights,
  scale,
  conjugate,
  realPart,
  imaginaryPart,
  bracket,
  multiply,
  productOf,
  delay,
  modulo,
  leavesOf,
  periodOf,
  commonPeriod,
  jointPeriod,
};
