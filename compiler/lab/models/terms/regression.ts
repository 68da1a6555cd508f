/** The unknowns of a fit, and their normal equations over a range of the capture. */
import type { Monomial } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { Gram, solved, weightsOf } from "../../../math/numbers/least-squares.ts";
import { fillColumn, outputAt, rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";

/** A term times a wave over the period: wave 0 is 1, wave 2h−1 is the cosine of harmonic h, and wave 2h its sine. */
export interface Unknown {
  readonly monomial: Monomial;
  readonly wave: number;
}

const CHUNK = 1024;
/** Solving takes time with the cube of this. */
const MAX_UNKNOWNS = 800;
/** Each unknown needs this many samples. */
export const ROWS_PER_UNKNOWN = 8;
/** Keeps equal columns from making the equations singular. */
export const LEAST_RIDGE = 1e-13;

export function waveAt(wave: number, phase: number, period: number): number {
  const angle = (2 * Math.PI * Math.ceil(wave / 2) * phase) / period;
  return wave % 2 === 0 && wave > 0 ? Math.sin(angle) : Math.cos(angle);
}

/** Of the terms alone. */
function gramAt(capture: Capture, terms: readonly Monomial[], allRows: Int32Array): Gram {
  const gram = new Gram(terms.length + 1);
  const buffers = terms.map(() => new Float64Array(2 * Math.min(CHUNK, allRows.length)));
  for (let start = 0; start < allRows.length; start += CHUNK) {
    const rows = allRows.subarray(start, start + CHUNK);
    const columns = [...terms.map((term, k) => fillColumn(capture, term, rows, buffers[k]!)), outputAt(capture, rows)];
    for (const [i, a] of columns.entries()) {
      for (let j = i; j < columns.length; j++) {
        const b = columns[j]!;
        let [re, im] = [0, 0];
        for (let k = 0, end = 2 * rows.length; k < end; k += 2) {
          re += a[k]! * b[k]! + a[k + 1]! * b[k + 1]!;
          im += a[k]! * b[k + 1]! - a[k + 1]! * b[k]!;
        }
        gram.add(i, j, re, im);
      }
    }
  }
  return gram;
}

export function gramOf(capture: Capture, unknowns: readonly Unknown[], range: Range, period: number): Gram {
  const terms = [...new Set(unknowns.map((unknown) => unknown.monomial))];
  const places = [...unknowns.map((unknown) => terms.indexOf(unknown.monomial)), terms.length];
  const gram = new Gram(places.length);
  for (let phase = 0; phase < period; phase++) {
    const { re, im, size } = gramAt(capture, terms, rowsOf(capture, range, phase, period));
    const waves = [...unknowns.map(({ wave }) => waveAt(wave, phase, period)), 1];
    for (const [i, p] of places.entries()) {
      for (let j = i; j < places.length; j++) {
        const [scale, at] = [waves[i]! * waves[j]!, p * size + places[j]!];
        gram.add(i, j, scale * re[at]!, scale * im[at]!);
      }
    }
  }
  return gram;
}

/** Every term with every wave. Where those are too many, the waves that constant coefficients leave most error along. */
export function unknownsOf(
  capture: Capture,
  terms: readonly Monomial[],
  range: Range,
  period: number,
  most = MAX_UNKNOWNS,
): Unknown[] {
  const steady = terms.map((monomial) => ({ monomial, wave: 0 }));
  const waves = Array.from({ length: period - 1 }, (_, k) => k + 1);
  const varying = terms.flatMap((monomial) => waves.map((wave) => ({ monomial, wave })));
  const room = Math.min(most, Math.floor((range.end - range.first) / ROWS_PER_UNKNOWN)) - terms.length;
  if (varying.length <= Math.max(0, room)) return [...steady, ...varying];
  const whole = gramOf(capture, steady, range, 1);
  const weights = weightsOf(solved(whole, [...terms.keys()], LEAST_RIDGE, Complex.ZERO));
  const matches = Array.from({ length: period }, (_, phase) => {
    const gram = gramAt(capture, terms, rowsOf(capture, range, phase, period));
    return terms.map((_, i) =>
      weights.reduce(
        (sum, weight, j) => Complex.subtract(sum, Complex.multiply(gram.at(i, j), weight)),
        gram.at(i, terms.length),
      ),
    );
  });
  const scores = waves.map((wave) => {
    const values = matches.map((_, phase) => waveAt(wave, phase, period));
    return terms.map(
      (_, i) =>
        Complex.abs(
          matches.reduce(
            (sum, match, phase) => Complex.add(sum, Complex.scale(match[i]!, values[phase]!)),
            Complex.ZERO,
          ),
        ) **
          2 /
        whole.at(i, i).re,
    );
  });
  // A wave that shows in one term is likely in the others too, where a stronger term may hide it.
  const strengths = scores.map((row) => Math.max(...row));
  const scoreOf = (k: number): number =>
    strengths[k % waves.length]! * Math.sqrt(scores[k % waves.length]![Math.floor(k / waves.length)]!);
  const best = [...varying.keys()].toSorted((a, b) => scoreOf(b) - scoreOf(a)).slice(0, Math.max(0, room));
  return [...steady, ...best.map((k) => varying[k]!)];
}
