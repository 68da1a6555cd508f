/** A small nonlinear model with fixed terms, on whose residual each mend is judged. Signals hold I and Q in turn. */
import type { Factor } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { Gram } from "../../../math/numbers/least-squares.ts";
import { largest, range, sumOf } from "../../../math/numbers/lists.ts";
import { inner } from "../../../math/signals/samples.ts";
import { fillColumn } from "../capture.ts";
import type { Capture } from "../capture.ts";

/** No term reads further from its sample than this. */
export const SKETCH_REACH = 16;
/** Keeps the solution within the digits of f64 where a narrow band makes terms alike. */
const RIDGE = 1e-9;

export const factor = (delay: number, power: number, abs = 0): Factor => ({ delay, power, abs });

export const isNonlinear = (term: readonly Factor[]): boolean =>
  sumOf(term.map(({ power, abs }) => Math.abs(power) + abs)) > 1;

export function termsOf(isComplex: boolean): Factor[][] {
  const linear = [[], ...range(SKETCH_REACH + 7, -6).map((delay) => [factor(delay, 1)])];
  if (!isComplex) {
    return [
      ...linear,
      ...range(4, -1).flatMap((delay) => [[factor(delay, 2)], [factor(delay, 3)]]),
      ...range(4, 4).map((power) => [factor(0, power)]),
      ...[-1, 1].flatMap((delay) => [1, 2, 4].map((power) => [factor(0, power), factor(delay, 1)])),
    ];
  }
  return [
    ...linear,
    [factor(0, -1)],
    ...[-2, -1, 1, 2].map((delay) => [factor(delay, 1, 2)]),
    ...[1, 2, 4, 6, 8].map((abs) => [factor(0, 1, abs)]),
    ...[-1, 1].flatMap((delay) => [
      [factor(delay, 1, 4)],
      ...[2, 4].flatMap((abs) => [
        [factor(0, 0, abs), factor(delay, 1)],
        [factor(0, 2, abs - 2), factor(delay, -1)],
      ]),
    ]),
  ];
}

export function addScaled(into: Float64Array, column: Float64Array, re: number, im: number): void {
  for (let k = 0; k < into.length; k += 2) {
    into[k]! += re * column[k]! - im * column[k + 1]!;
    into[k + 1]! += re * column[k + 1]! + im * column[k]!;
  }
}

export type Terms = readonly (readonly Factor[])[];

export type Input = Pick<Capture, "x" | "envelope" | "means" | "signal">;

/**
 * Solves the normal equations by elimination, done once. An explicit inverse would lose twice the digits, which are all
 * that there are where a narrow band makes terms alike.
 */
function solverOf(gram: Gram): (matches: readonly [number, number][]) => [re: number, im: number][] {
  const { size } = gram;
  const [re, im, count] = [gram.re.slice(), gram.im.slice(), size - 1];
  for (let k = 0; k < count; k++) re[k * size + k]! += RIDGE * re[k * size + k]! || RIDGE;
  /** Takes conj(U[k][i])/U[k][k] times a + bj from a value. */
  const reduce = (
    k: number,
    i: number,
    a: number,
    b: number,
    intoRe: Float64Array,
    intoIm: Float64Array,
    at: number,
  ): void => {
    const [c, d] = [re[k * size + i]! / re[k * size + k]!, -im[k * size + i]! / re[k * size + k]!];
    intoRe[at]! -= c * a - d * b;
    intoIm[at]! -= c * b + d * a;
  };
  for (let k = 0; k < count; k++)
    for (let i = k + 1; i < count; i++)
      for (let j = i; j < count; j++) reduce(k, i, re[k * size + j]!, im[k * size + j]!, re, im, i * size + j);
  return (matches) => {
    const [a, b] = [Float64Array.from(matches, ([part]) => part), Float64Array.from(matches, ([, part]) => part)];
    for (let k = 0; k < count; k++) for (let i = k + 1; i < count; i++) reduce(k, i, a[k]!, b[k]!, a, b, i);
    for (let k = count - 1; k >= 0; k--) {
      for (let j = k + 1; j < count; j++) {
        a[k]! -= re[k * size + j]! * a[j]! - im[k * size + j]! * b[j]!;
        b[k]! -= re[k * size + j]! * b[j]! + im[k * size + j]! * a[j]!;
      }
      a[k]! /= re[k * size + k]!;
      b[k]! /= re[k * size + k]!;
    }
    return matches.map((_, k) => [a[k]!, b[k]!]);
  };
}

/** Each method takes the output's values at the rows of the input that the sketch was made for. */
export class Sketch {
  private readonly input: Input;
  private terms: Terms;
  private columns: Float64Array[];
  private gram: Gram;
  private solved: ReturnType<typeof solverOf>;

  /** With a `view`, each term goes through it, and the methods take values that have. */
  constructor(
    input: Input,
    rows: Int32Array,
    terms: Terms = termsOf(input.signal === "complex"),
    view = (values: Float64Array) => values,
  ) {
    this.input = input;
    this.terms = terms;
    this.columns = this.terms.map((factors) =>
      view(fillColumn(input, { factors }, rows, new Float64Array(2 * rows.length))),
    );
    const gram = new Gram(this.terms.length + 1);
    for (const [i, column] of this.columns.entries())
      for (let j = i; j < this.columns.length; j++) gram.add(i, j, ...inner(column, this.columns[j]!));
    this.gram = gram;
    this.solved = solverOf(gram);
  }

  /** The sketch of some of its terms, which needs no new sums. */
  restricted(terms: Terms): Sketch {
    const keys = this.terms.map((term) => JSON.stringify(term));
    const places = terms.map((term) => keys.indexOf(JSON.stringify(term)));
    const part = new Sketch(this.input, new Int32Array(), []);
    part.terms = terms;
    part.columns = places.map((k) => this.columns[k]!);
    part.gram = this.gram.restricted(places);
    part.solved = solverOf(part.gram);
    return part;
  }

  /** The sketch of the terms that explain `values` best, taken one by one while each lowers the error by the factor `pays`. */
  pruned(values: Float64Array, pays: number): Sketch {
    const last = this.terms.length;
    const system = this.gram.restricted([...this.terms.keys()]);
    [...this.columns, values].forEach((column, k) => system.add(k, last, ...inner(column, values)));
    for (const k of this.terms.keys()) system.add(k, k, RIDGE * system.at(k, k).re, 0);
    const worthOf = (k: number): number => Complex.abs(system.at(k, last)) ** 2 / system.at(k, k).re || 0;
    const [left, taken] = [new Set(this.terms.keys()), [] as number[]];
    while (left.size > 0) {
      const best = largest([...left], worthOf);
      if (!(worthOf(best) > (1 - 1 / pays) * system.at(last, last).re)) break;
      system.sweep(best);
      left.delete(best);
      taken.push(best);
    }
    return this.restricted(taken.map((k) => this.terms[k]!));
  }

  private weightsFor(values: Float64Array): [re: number, im: number][] {
    return this.solved(this.columns.map((column) => inner(column, values)));
  }

  /**
   * Whether the input around a sample is of a kind and level that the rows hold. Its leverage, φ·G⁻¹·φᴴ over the terms φ,
   * is at most 1 at the rows themselves. Above that, the model extrapolates.
   */
  covers(n: number): boolean {
    const terms = this.terms.map((factors): [number, number] => {
      const [re, im] = fillColumn(this.input, { factors }, Int32Array.of(n), new Float64Array(2));
      return [re!, -im!];
    });
    return sumOf(this.solved(terms).map(([re, im], k) => re * terms[k]![0] + im * terms[k]![1])) <= 1;
  }

  residualOf(values: Float64Array): Float64Array {
    const residual = values.slice();
    this.weightsFor(values).forEach(([re, im], k) => addScaled(residual, this.columns[k]!, -re, -im));
    return residual;
  }

  /** The output that the model expects at any rows of an input, from the terms that count. */
  predictorFor(
    values: Float64Array,
    counts: (term: readonly Factor[]) => boolean = () => true,
  ): (rows: Int32Array, input?: Input) => Float64Array {
    const weights = this.weightsFor(values);
    return (rows, input = this.input) => {
      const [sum, column] = [new Float64Array(2 * rows.length), new Float64Array(2 * rows.length)];
      for (const [k, factors] of this.terms.entries())
        if (counts(factors)) addScaled(sum, fillColumn(input, { factors }, rows, column), ...weights[k]!);
      return sum;
    };
  }
}
