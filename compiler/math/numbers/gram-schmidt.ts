/**
 * Forward regression by Gram-Schmidt, on columns of floats. Candidates are not projected: only their sums are updated at
 * each step. The rows come in groups, which share the chosen columns and have weights of their own.
 */
import type { SignalKind } from "../algebra/monomial.ts";
import { packed } from "./inner-products.ts";
import type { Workspace } from "./inner-products.ts";
import { sumOf } from "./lists.ts";

/** What sums over columns of floats can resolve: 16 times their rounding of 2⁻²⁴. */
export const RESOLUTION = 1e-6;

export interface Regressor {
  readonly column: Float32Array;
  /** For each group: its energy, what is left of that beside the chosen columns, and Σ conj(residual)·column. */
  readonly sums: readonly { readonly energy: number; left: number; re: number; im: number }[];
}

/** Subtracts (re + j·im)·unit. */
function subtract(from: Float32Array, unit: Float32Array, re: number, im: number, start: number, end: number): void {
  for (let k = start; k < end; k += 2) {
    const i = unit[k]!;
    const q = unit[k + 1]!;
    from[k]! -= re * i - im * q;
    from[k + 1]! -= re * q + im * i;
  }
}

export class GramSchmidt {
  private readonly space: Workspace;
  private readonly signal: SignalKind;
  /** Where each group's numbers lie in a column. */
  private readonly groups: readonly { start: number; end: number }[];
  private readonly basis: Float32Array[] = [];
  private readonly spare: Float32Array[] = [];
  private readonly residual: Float32Array;
  /** The output's energy. */
  readonly total: number;

  /** `output` has I and Q in turn for each group, and is overwritten. */
  constructor(space: Workspace, signal: SignalKind, output: readonly Float64Array[]) {
    const parts = output.map((values) => packed(values, signal));
    let end = 0;
    this.space = space;
    this.signal = signal;
    this.groups = parts.map(({ length }) => ({ start: end, end: (end += length) }));
    this.residual = space.allocate(Float32Array, end);
    parts.forEach((part, g) => this.residual.set(part, this.groups[g]!.start));
    this.total = this.unexplained;
  }

  /** The residual's energy. */
  get unexplained(): number {
    return sumOf(this.products(this.residual, [this.residual]).map((sums) => sums[0]!));
  }

  /** For each group, Σ conj(a)·b with each of the others. */
  private products(a: Float32Array, others: readonly Float32Array[]): Float64Array[] {
    return this.groups.map(({ start, end }) => {
      const sums = this.space.products(a, others, start, end);
      if (this.signal === "real") for (let k = 1; k < sums.length; k += 2) sums[k] = 0;
      return sums;
    });
  }

  /** Takes out of `column` what lies along the `units`, and returns the conjugates of how much that was. */
  private project(column: Float32Array, units: readonly Float32Array[]): Float64Array[] {
    const along = this.products(column, units);
    for (const [g, { start, end }] of this.groups.entries())
      units.forEach((unit, j) => subtract(column, unit, along[g]![2 * j]!, -along[g]![2 * j + 1]!, start, end));
    return along;
  }

  /** `valuesIn` gives I and Q in turn for a group, which are overwritten. */
  regressorOf(valuesIn: (group: number) => Float64Array): Regressor {
    const column = this.spare.pop() ?? this.space.allocate(Float32Array, this.residual.length);
    this.groups.forEach(({ start }, g) => column.set(packed(valuesIn(g), this.signal), start));
    const sums = this.products(column, [column, this.residual, ...this.basis]).map((found) => {
      const [energy, re, im] = [found[0]!, found[2]!, -found[3]!];
      return { energy, left: found.subarray(4).reduce((left, part) => left - part * part, energy), re, im };
    });
    return { column, sums };
  }

  /** Its memory goes to the next one. */
  discard({ column }: Regressor): void {
    this.spare.push(column);
  }

  /** By how much the regressor would lower the residual's energy, under a ridge in parts of its own energy. */
  gainOf({ sums }: Regressor, ridge: number): number {
    let gain = 0;
    for (const { energy, left, re, im } of sums)
      gain += (re * re + im * im) / (Math.max(left, 0) + ridge * energy) || 0;
    return gain;
  }

  /** Adds a regressor to the basis, and renews the sums of the `others`. */
  take({ column: unit, sums }: Regressor, others: readonly Regressor[]): void {
    // Twice, since one round leaves a float's worth of the basis in it.
    this.project(unit, this.basis);
    this.project(unit, this.basis);
    for (const [g, [size]] of this.products(unit, [unit]).entries()) {
      const scale = size! > RESOLUTION ** 2 * sums[g]!.energy ? 1 / Math.sqrt(size!) : 0;
      for (let k = this.groups[g]!.start; k < this.groups[g]!.end; k++) unit[k]! *= scale;
    }
    this.basis.push(unit);
    const taken = this.project(this.residual, [unit]);
    const columns = others.map(({ column }) => column);
    for (const [g, along] of this.products(unit, columns).entries()) {
      const [re, im] = [taken[g]![0]!, taken[g]![1]!];
      others.forEach((other, j) => {
        const [sum, a, b] = [other.sums[g]!, along[2 * j]!, along[2 * j + 1]!];
        sum.left -= a * a + b * b;
        sum.re -= re * a - im * b;
        sum.im -= re * b + im * a;
      });
    }
  }
}
