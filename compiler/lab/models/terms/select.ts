/**
 * Orthogonal least squares: each step takes the term that lowers the error most, given those before it. With a period,
 * each phase has coefficients of its own, and all phases share the terms.
 */
import { Monomial } from "../../../math/algebra/monomial.ts";
import { neighboursOf } from "./candidates.ts";
import type { Family } from "./candidates.ts";
import { fillColumn, outputAt, rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import type { Nesting } from "./nesting.ts";

export interface Search {
  readonly range: Range;
  readonly period: number;
  /** At most so many rows, spread over the range, stand for all. */
  readonly rows: number;
  readonly terms: number;
  /** A term that is nearly a sum of others needs large weights that cancel. This times the error is its price. */
  readonly caution: number;
  readonly candidates: readonly Monomial[];
  /** With it, the neighbours of each chosen term become candidates. */
  readonly family?: Family;
  /** With it, a term counts by its gain for each multiply that it adds to those before it. */
  readonly nesting?: Nesting;
  readonly onStep?: (count: number) => void;
}

interface Candidate {
  readonly monomial: Monomial;
  readonly column: Float32Array;
  /** For each phase: its energy, what is left of that beside the chosen terms, and Σ conj(column)·residual. */
  readonly energy: Float64Array;
  readonly left: Float64Array;
  readonly match: Float64Array;
}

/** The candidates that are kept. The least promising give way to new neighbours. */
const MAX_CANDIDATES = 1100;
/** Only so many terms bring their neighbours. A newcomer is compared with every chosen term, and late ones seldom win. */
const MAX_PARENTS = 60;
/** What columns of floats can resolve. */
const RESOLUTION = 1e-6;

/** About `count` of the rows: one from each stretch, at a place that follows no period of the signal. */
function thinned(rows: Int32Array, count: number): Int32Array {
  const stride = rows.length / count;
  if (stride <= 1) return rows;
  return Int32Array.from({ length: count }, (_, k) => rows[Math.floor((k + ((k * k * Math.SQRT2) % 1)) * stride)]!);
}

/** Most of a fit's time is spent here. A function of its own sees one kind of array, and four sums run side by side. */
function dot(a: Float32Array, b: Float32Array, start: number, end: number, into: Float64Array, at: number): void {
  let pr = 0;
  let qs = 0;
  let ps = 0;
  let qr = 0;
  for (let k = start | 0; k < end; k = (k + 2) | 0) {
    const p = a[k]!;
    const q = a[k | 1]!;
    const r = b[k]!;
    const s = b[k | 1]!;
    pr += p * r;
    qs += q * s;
    ps += p * s;
    qr += q * r;
  }
  into[at] = pr + qs;
  into[at + 1] = ps - qr;
}

/** Gram-Schmidt on columns of floats. Candidates are not projected: only their sums are updated at each step. */
class Selection {
  readonly chosen: Monomial[] = [];
  private readonly capture: Capture;
  private readonly rows: Int32Array;
  /** Where each phase's numbers start in a column, and where the last ends. */
  private readonly starts: readonly number[];
  private readonly basis: Float32Array[] = [];
  private readonly residual: Float32Array;
  private readonly total: number;
  private readonly seen = new Set<string>();
  private readonly products: Float64Array;
  private candidates: Candidate[] = [];

  constructor(capture: Capture, { range, period, rows }: Search) {
    const phases = Array.from({ length: period }, (_, phase) =>
      thinned(rowsOf(capture, range, phase, period), Math.ceil(rows / period)),
    );
    this.capture = capture;
    this.rows = Int32Array.from(phases.flatMap((phase) => [...phase]));
    this.starts = phases.reduce((starts, phase) => [...starts, starts.at(-1)! + 2 * phase.length], [0]);
    this.products = new Float64Array(2 * period);
    this.residual = Float32Array.from(outputAt(capture, this.rows));
    this.total = this.residual.reduce((sum, value) => sum + value * value, 0);
  }

  /** The part of the output's energy that is not explained. */
  get error(): number {
    return this.residual.reduce((sum, value) => sum + value * value, 0) / this.total;
  }

  /** Σ conj(a)·b for each phase. The next call overwrites the result. */
  private dot(a: Float32Array, b: Float32Array): Float64Array {
    const { starts, products } = this;
    for (let phase = 0; phase + 1 < starts.length; phase++)
      dot(a, b, starts[phase]!, starts[phase + 1]!, products, 2 * phase);
    return products;
  }

  /** Takes out of `column` what lies along `unit`, and returns how much that was. */
  private project(column: Float32Array, unit: Float32Array): Float64Array {
    const weights = this.dot(unit, column).slice();
    for (let phase = 0; 2 * phase < weights.length; phase++) {
      const [re, im] = [weights[2 * phase]!, weights[2 * phase + 1]!];
      for (let k = this.starts[phase]!; k < this.starts[phase + 1]!; k += 2) {
        column[k]! -= re * unit[k]! - im * unit[k + 1]!;
        column[k + 1]! -= re * unit[k + 1]! + im * unit[k]!;
      }
    }
    return weights;
  }

  /** Returns Σ conj(column)·unit. */
  private deflate({ column, left }: Candidate, unit: Float32Array): Float64Array {
    const along = this.dot(column, unit);
    for (let phase = 0; phase < left.length; phase++)
      left[phase]! -= along[2 * phase]! ** 2 + along[2 * phase + 1]! ** 2;
    return along;
  }

  offer(monomials: readonly Monomial[]): void {
    for (const monomial of monomials) {
      if (this.seen.has(monomial.key)) continue;
      this.seen.add(monomial.key);
      const column = fillColumn(this.capture, monomial, this.rows, new Float32Array(2 * this.rows.length));
      const energy = this.dot(column, column).filter((_, k) => k % 2 === 0);
      const candidate = {
        monomial,
        column,
        energy,
        left: energy.slice(),
        match: this.dot(column, this.residual).slice(),
      };
      for (const unit of this.basis) this.deflate(candidate, unit);
      this.candidates.push(candidate);
    }
  }

  /** The main tap comes first, whatever its gain. */
  takeBest({ caution, nesting }: Search): Monomial | undefined {
    const price = Math.max(RESOLUTION, caution * Math.min(this.error, 1e-3));
    const gainOf = ({ monomial, energy, left, match }: Candidate): number =>
      this.chosen.length === 0 && monomial.key === Monomial.sample(0).key
        ? Infinity
        : left.reduce(
            (sum, rest, p) =>
              sum + ((match[2 * p]! ** 2 + match[2 * p + 1]! ** 2) / (Math.max(rest, 0) + price * energy[p]!) || 0),
            0,
          );
    const ranked = this.candidates
      .map((candidate) => ({ candidate, gain: gainOf(candidate) / (1 + (nesting?.extra(candidate.monomial) ?? 0)) }))
      .toSorted((a, b) => b.gain - a.gain);
    const [best, ...others] = ranked;
    if (!best || !(best.gain > RESOLUTION ** 2 * this.total)) return undefined;
    const isKept = ({ candidate }: (typeof ranked)[number], rank: number): boolean =>
      rank < MAX_CANDIDATES || candidate.monomial.order <= 1;
    this.candidates = others.filter(isKept).map(({ candidate }) => candidate);
    this.extend(best.candidate);
    nesting?.add(best.candidate.monomial);
    return best.candidate.monomial;
  }

  private extend({ monomial, column: unit, energy }: Candidate): void {
    // Twice, since one round leaves a float's worth of the others in it.
    for (const other of [...this.basis, ...this.basis]) this.project(unit, other);
    const sizes = this.dot(unit, unit).slice();
    energy.forEach((whole, phase) => {
      const scale = sizes[2 * phase]! > RESOLUTION ** 2 * whole ? 1 / Math.sqrt(sizes[2 * phase]!) : 0;
      for (let k = this.starts[phase]!; k < this.starts[phase + 1]!; k++) unit[k]! *= scale;
    });
    const taken = this.project(this.residual, unit);
    for (const candidate of this.candidates) {
      const along = this.deflate(candidate, unit);
      for (let k = 0; k < taken.length; k += 2) {
        candidate.match[k]! -= along[k]! * taken[k]! - along[k + 1]! * taken[k + 1]!;
        candidate.match[k + 1]! -= along[k]! * taken[k + 1]! + along[k + 1]! * taken[k]!;
      }
    }
    this.basis.push(unit);
    this.chosen.push(monomial);
  }
}

/** The terms in the order of their choice, and the share of the output's energy that is left after each. */
export function selectTerms(capture: Capture, search: Search): { terms: Monomial[]; errors: number[] } {
  const selection = new Selection(capture, search);
  selection.offer(search.candidates);
  const errors: number[] = [];
  while (errors.length < search.terms) {
    const monomial = selection.takeBest(search);
    if (!monomial) break;
    errors.push(selection.error);
    search.onStep?.(errors.length);
    if (search.family && errors.length < Math.min(search.terms, MAX_PARENTS))
      selection.offer(neighboursOf(search.family, monomial));
  }
  return { terms: selection.chosen, errors };
}
