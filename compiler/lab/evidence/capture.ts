/** An aligned capture, and the columns of regression that its monomials give. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Monomial, SignalKind } from "../../math/algebra/monomial.ts";

/** The delays that terms may have, from the dominant tap. */
export interface Span {
  readonly earliest: number;
  readonly latest: number;
}

/** Both signals hold I and Q in turn, are scaled to a peak of 1, and have the dominant tap at lag 0. */
export interface Capture {
  readonly signal: SignalKind;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** |x| */
  readonly envelope: Float64Array;
  readonly span: Span;
  /** The time of the first sample, on the clock of the output's file. */
  readonly start: number;
  /** Where some samples must not be fitted: 0 for those, and 1 for the others. */
  readonly usable?: Uint8Array;
}

/** From `first` up to, but not including, `end`. */
export interface Range {
  readonly first: number;
  readonly end: number;
  /** Where only some of those samples count. */
  readonly counts?: (n: number) => boolean;
}

export type Column = Float32Array | Float64Array;

/** Writes the monomial's values at the samples `rows`, I and Q in turn. */
export function fillColumn<Into extends Column>(
  { x, envelope }: Pick<Capture, "x" | "envelope">,
  { factors }: Pick<Monomial, "factors">,
  rows: Int32Array,
  into: Into,
): Into {
  for (let k = 0; k < rows.length; k++) {
    let [re, im] = [1, 0];
    for (let f = 0; f < factors.length; f++) {
      const { delay, power, abs } = factors[f]!;
      const at = rows[k]! - delay;
      const a = x[2 * at]!;
      const b = power < 0 ? -x[2 * at + 1]! : x[2 * at + 1]!;
      for (let count = Math.abs(power); count > 0; count--) {
        const next = re * a - im * b;
        im = re * b + im * a;
        re = next;
      }
      for (let count = abs; count > 0; count--) {
        re *= envelope[at]!;
        im *= envelope[at]!;
      }
    }
    into[2 * k] = re;
    into[2 * k + 1] = im;
  }
  return into;
}

export function outputAt({ y }: Capture, rows: Int32Array): Float64Array {
  return Float64Array.from({ length: 2 * rows.length }, (_, k) => y[2 * rows[k >> 1]! + (k & 1)]!);
}

/** The samples of a range whose time is `phase` modulo `period`. */
export function rowsOf({ start }: Capture, { first, end, counts }: Range, phase: number, period: number): Int32Array {
  const from = first + Coefficient.modulo(phase - start - first, period);
  const rows = Int32Array.from({ length: Math.max(0, Math.ceil((end - from) / period)) }, (_, k) => from + k * period);
  return counts ? rows.filter(counts) : rows;
}
