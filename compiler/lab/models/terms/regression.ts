/** The unknowns of a fit, and their normal equations over a range of the capture. */
import { withWorkspace } from "../../../files/workspace.ts";
import type { Monomial } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { packed } from "../../../math/numbers/inner-products.ts";
import { Gram, LEAST_RIDGE, ROWS_PER_UNKNOWN, solved, weightsOf } from "../../../math/numbers/least-squares.ts";
import { fillColumn, outputAt, rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";

/** A term times a wave over the period: wave 0 is 1, wave 2h−1 is the cosine of harmonic h, and wave 2h its sine. */
export interface Unknown {
  readonly monomial: Monomial;
  readonly wave: number;
}

/** The rows that are summed at once: 100 columns of them take 800 kB, which a second-level cache holds. */
const CHUNK = 512;
/** Solving takes 4·n³ multiplies: a few seconds at this many. */
const MAX_UNKNOWNS = 800;

export function waveAt(wave: number, phase: number, period: number): number {
  const angle = (2 * Math.PI * Math.ceil(wave / 2) * phase) / period;
  return wave % 2 === 0 && wave > 0 ? Math.sin(angle) : Math.cos(angle);
}

/** Of the terms alone. */
function gramAt(capture: Capture, terms: readonly Monomial[], allRows: Int32Array): Gram {
  const gram = new Gram(terms.length + 1);
  withWorkspace((space) => {
    const columns = Array.from({ length: gram.size }, () => space.allocate(Float64Array, 2 * CHUNK));
    for (let start = 0; start < allRows.length; start += CHUNK) {
      const rows = allRows.subarray(start, start + CHUNK);
      terms.forEach((term, k) => fillColumn(capture, term, rows, columns[k]!));
      columns.at(-1)!.set(outputAt(capture, rows));
      const filled = columns.map((column) => packed(column.subarray(0, 2 * rows.length), capture.signal));
      for (const [i, column] of filled.entries()) {
        const sums = space.products(column, filled.slice(i), 0, column.length);
        for (let k = 0; k < sums.length; k += 2) gram.add(i, i + k / 2, sums[k]!, sums[k + 1]!);
      }
    }
  });
  if (capture.signal === "real") gram.im.fill(0);
  return gram;
}

export function gramOf(capture: Capture, unknowns: readonly Unknown[], range: Range, period: number): Gram {
  const terms = [...new Set(unknowns.map((unknown) => unknown.monomial))];
  const places = [...unknowns.map((unknown) => terms.indexOf(unknown.monomial)), terms.length];
  const gram = new Gram(places.length);
  for (let phase = 0; phase < period; phase++) {
    const { re, im, size } = gramAt(capture, terms, rowsOf(capture, range, phase, period));
    const waves = [...unknowns.map(({ wave }) => waveAt(wave, phase, period)), 1];
    // Both triangles, row by row: mirroring one would miss the cache at each sum.
    places.forEach((p, i) => {
      for (let j = 0, to = i * gram.size; j < places.length; j++, to++) {
        const scale = waves[i]! * waves[j]!;
        const from = p * size + places[j]!;
        gram.re[to]! += scale * re[from]!;
        gram.im[to]! += scale * im[from]!;
      }
    });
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
