/** An aligned capture, and the columns of regression that its monomials give. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Factor, SignalKind } from "../../math/algebra/monomial.ts";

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
  /** Slow means of |x|². */
  readonly means?: readonly Float64Array[];
  readonly span: Span;
  /** Whether it is several captures in a row. Each needs held-out samples. */
  readonly isJoined?: boolean;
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

/**
 * The root of a mean of |x|² is bounded like an envelope and moves no faster. So a monomial holds the k-th mean as the
 * squared envelope of one more sample, whose delay is k beyond this one, which no memory reaches.
 */
export const FIRST_MEAN = 1_000_000;

export const meanTerm = (k: number, signal: SignalKind): Monomial =>
  Monomial.fromDelays({ abs: [FIRST_MEAN + k, FIRST_MEAN + k] }, signal);

/** The factors that are samples, and those that are means. */
export function partsOf({ factors }: Monomial): { fast: Monomial; slow: Monomial } {
  return {
    fast: Monomial.fromFactors(factors.filter(({ delay }) => delay < FIRST_MEAN)),
    slow: Monomial.fromFactors(factors.filter(({ delay }) => delay >= FIRST_MEAN)),
  };
}

function multiplyByMean(mean: Float64Array, rows: Int32Array, into: Float64Array): void {
  for (let k = 0; k < 2 * rows.length; k++) into[k]! *= mean[rows[k >> 1]!]!;
}

/** It takes plain arrays: captures come in several shapes, and the engine would compile its loop anew for each. */
function multiplyBy(
  x: Float64Array,
  envelope: Float64Array,
  factor: Factor,
  rows: Int32Array,
  into: Float64Array,
): void {
  const { delay, power, abs } = factor;
  const [count, sign] = [Math.abs(power), power < 0 ? -1 : 1];
  for (let k = 0; k < rows.length; k++) {
    const at = rows[k]! - delay;
    let size = 1;
    for (let left = abs; left > 0; left--) size *= envelope[at]!;
    let re = size * into[2 * k]!;
    let im = size * into[2 * k + 1]!;
    for (let left = count; left > 0; left--) {
      const a = x[2 * at]!;
      const b = sign * x[2 * at + 1]!;
      const next = re * a - im * b;
      im = re * b + im * a;
      re = next;
    }
    into[2 * k] = re;
    into[2 * k + 1] = im;
  }
}

/** Writes the monomial's values at the samples `rows`, I and Q in turn. */
export function fillColumn(
  { x, envelope, means }: Pick<Capture, "x" | "envelope" | "means">,
  { factors }: Pick<Monomial, "factors">,
  rows: Int32Array,
  into: Float64Array,
): Float64Array {
  for (let k = 0; k < rows.length; k++) {
    into[2 * k] = 1;
    into[2 * k + 1] = 0;
  }
  for (const factor of factors) {
    if (factor.delay < FIRST_MEAN) multiplyBy(x, envelope, factor, rows, into);
    else
      for (let left = Monomial.factorOrder(factor); left > 0; left -= 2)
        multiplyByMean(means![factor.delay - FIRST_MEAN]!, rows, into);
  }
  return into;
}

export function outputAt({ y }: Capture, rows: Int32Array): Float64Array {
  return new Float64Array(2 * rows.length).map((_, k) => y[2 * rows[k >> 1]! + (k & 1)]!);
}

/** The samples of a range whose time is `phase` modulo `period`. */
export function rowsOf({ start }: Capture, { first, end, counts }: Range, phase: number, period: number): Int32Array {
  const from = first + Coefficient.modulo(phase - start - first, period);
  const rows = new Int32Array(Math.max(0, Math.ceil((end - from) / period))).map((_, k) => from + k * period);
  return counts ? rows.filter(counts) : rows;
}
