/** A small nonlinear model with fixed terms, on whose residual each mend is judged. Signals hold I and Q in turn. */
import type { Factor } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { Gram, solved } from "../../../math/numbers/least-squares.ts";
import { range, sumOf } from "../../../math/numbers/lists.ts";
import { inner } from "../../../math/signals/samples.ts";
import { fillColumn } from "../capture.ts";
import type { Capture } from "../capture.ts";

/** No term reads further from its sample than this. */
export const SKETCH_REACH = 16;
/** Keeps the inverse within the digits of f64 where a narrow band makes terms alike. */
const RIDGE = 1e-9;

const factor = (delay: number, power: number, abs = 0): Factor => ({ delay, power, abs });

function termsOf(isComplex: boolean): Factor[][] {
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

type Terms = readonly (readonly Factor[])[];

export type Input = Pick<Capture, "x" | "envelope" | "means" | "signal">;

/** Each method takes the output's values at the rows of the input that the sketch was made for. */
export class Sketch {
  private readonly input: Input;
  private readonly terms: Terms;
  private readonly columns: Float64Array[];
  private readonly inverse: Gram;

  constructor(input: Input, rows: Int32Array, terms: Terms = termsOf(input.signal === "complex")) {
    this.input = input;
    this.terms = terms;
    this.columns = this.terms.map((factors) => fillColumn(input, { factors }, rows, new Float64Array(2 * rows.length)));
    const gram = new Gram(this.terms.length + 1);
    for (const [i, column] of this.columns.entries())
      for (let j = i; j < this.columns.length; j++) gram.add(i, j, ...inner(column, this.columns[j]!));
    this.inverse = solved(gram, [...this.terms.keys()], RIDGE, Complex.ZERO);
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

  private solved(matches: readonly [number, number][]): [re: number, im: number][] {
    return matches.map((_, i) => {
      let [re, im] = [0, 0];
      for (const [j, [a, b]] of matches.entries()) {
        const entry = this.inverse.at(i, j);
        re += entry.re * a - entry.im * b;
        im += entry.re * b + entry.im * a;
      }
      return [re, im];
    });
  }

  residualOf(values: Float64Array): Float64Array {
    const residual = values.slice();
    this.weightsFor(values).forEach(([re, im], k) => addScaled(residual, this.columns[k]!, -re, -im));
    return residual;
  }

  /** The output that the model expects at any rows of the input. */
  predictorFor(values: Float64Array): (rows: Int32Array) => Float64Array {
    const weights = this.weightsFor(values);
    return (rows) => {
      const [sum, column] = [new Float64Array(2 * rows.length), new Float64Array(2 * rows.length)];
      this.terms.forEach((factors, k) =>
        addScaled(sum, fillColumn(this.input, { factors }, rows, column), ...weights[k]!),
      );
      return sum;
    };
  }
}
