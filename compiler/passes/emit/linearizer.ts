/** What every emitted class offers. */

export type Samples = Float64Array | Float32Array | Int16Array | Int32Array;

/** An instance of an emitted class. Complex samples are I and Q in turn. */
export interface Linearizer {
  /** With the option `wasm`: whether WebAssembly is in use, and else why not. */
  readonly wasm?: boolean;
  readonly wasmFailure?: string;
  reset(): void;
  seek(n: number): void;
  process(input: Samples, output: Samples): void;
  step(sample: number): number;
  step(i: number, q: number, output: Samples | number[]): void;
  /** Present where the spec has a `range`: whether an input sample lies within it. */
  inRange?(sample: number): boolean;
  /** Present where the spec has parameters with a range. */
  setParameter?(name: string, value: number): void;
  /** Present with runtime coefficients. */
  load?(values: ArrayLike<number>): void;
  /** In fixed point, `load` takes words, and this takes the values that they stand for. */
  loadFloats?(values: ArrayLike<number>): void;
  /** This and `contraction` are only in floating point. */
  psi?(values: ArrayLike<number>): number;
  /** Below 1 if the set is proved to converge with the compiled settings, and 1 otherwise. */
  contraction?(values: ArrayLike<number>): number;
}
