/** The normal equations of complex least squares, and the sweep operator that takes unknowns in and out of them. */
import { Complex } from "./complex.ts";

/** Keeps equal columns from making the equations singular. Their sums round by about 1e-14, so a smaller error is none. */
export const LEAST_RIDGE = 1e-13;
/** With r samples for each unknown, least squares adds 1/(r − 1) to the error on new samples: 0.6 dB here. */
export const ROWS_PER_UNKNOWN = 8;
/** A step that takes less than this part off the error, 0.01 dB, has stalled. */
export const STALLED = 2e-3;
/** Only a bound on the time: Gauss-Newton steps from a near start double their digits, and stall long before. */
export const MAX_NEWTON_STEPS = 12;

/** Σ conj(column i)·(column j), where the last column is the output. */
export class Gram {
  readonly size: number;
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.re = new Float64Array(size * size);
    this.im = new Float64Array(size * size);
  }

  at(i: number, j: number): Complex {
    return Complex.of(this.re[i * this.size + j]!, this.im[i * this.size + j]!);
  }

  /** Also adds the conjugate on the other side of the diagonal. */
  add(i: number, j: number, re: number, im: number): void {
    const { size } = this;
    this.re[i * size + j]! += re;
    if (i === j) return;
    this.im[i * size + j]! += im;
    this.re[j * size + i]! += re;
    this.im[j * size + i]! -= im;
  }

  /** The equations in some of the unknowns. */
  restricted(unknowns: readonly number[]): Gram {
    const places = [...unknowns, this.size - 1];
    const result = new Gram(places.length);
    places.forEach((p, i) =>
      places.slice(i).forEach((q, k) => result.add(i, i + k, this.re[p * this.size + q]!, this.im[p * this.size + q]!)),
    );
    return result;
  }

  /** The energy of the output less the weighted columns. */
  errorOf(unknowns: readonly number[], weights: readonly Complex[]): number {
    const places = [...unknowns, this.size - 1];
    const all = [...weights, Complex.MINUS_ONE];
    let error = 0;
    for (const [i, p] of places.entries()) {
      let [re, im] = [0, 0];
      for (let j = 0; j < places.length; j++) {
        const at = p * this.size + places[j]!;
        re += this.re[at]! * all[j]!.re - this.im[at]! * all[j]!.im;
        im += this.re[at]! * all[j]!.im + this.im[at]! * all[j]!.re;
      }
      error += all[i]!.re * re + all[i]!.im * im;
    }
    return Math.max(0, error);
  }

  /** Solves for unknown k, or takes it out again. The last column then holds the weights of those that are in. */
  sweep(k: number): void {
    const { size, re, im } = this;
    const row = k * size;
    const inverse = 1 / re[row + k]!;
    re[row + k] = 1;
    im[row + k] = 0;
    for (let j = 0; j < size; j++) {
      re[row + j]! *= inverse;
      im[row + j]! *= inverse;
    }
    for (let other = 0; other < size * size; other += size) {
      if (other === row) continue;
      const [a, b] = [re[other + k]!, im[other + k]!];
      re[other + k] = im[other + k] = 0;
      for (let j = 0; j < size; j++) {
        re[other + j]! -= a * re[row + j]! - b * im[row + j]!;
        im[other + j]! -= a * im[row + j]! + b * re[row + j]!;
      }
    }
  }
}

/**
 * Least squares in `unknowns`, all swept in. Each weight costs `ridge` times the energy that it brings, counted from 0,
 * or for the first from `anchor`: so a heavy ridge leaves the linear gain.
 */
export function solved(gram: Gram, unknowns: readonly number[], ridge: number, anchor: Complex): Gram {
  const system = gram.restricted(unknowns);
  const pull = Complex.scale(anchor, ridge * system.at(0, 0).re);
  system.add(0, unknowns.length, pull.re, pull.im);
  unknowns.forEach((_, k) => system.add(k, k, ridge * system.at(k, k).re || ridge, 0));
  unknowns.forEach((_, k) => system.sweep(k));
  return system;
}

export function weightsOf(system: Gram): Complex[] {
  return Array.from({ length: system.size - 1 }, (_, k) => system.at(k, system.size - 1));
}
