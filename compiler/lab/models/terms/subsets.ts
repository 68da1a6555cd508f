/** The best terms for their cost: they are dropped by loss per multiply, and then swapped for others while that helps. */
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { Gram, LEAST_RIDGE } from "../../../math/numbers/least-squares.ts";
import { largest, range, smallest } from "../../../math/numbers/lists.ts";
import { Nesting } from "./nesting.ts";
import type { Unknown } from "./regression.ts";

export interface Problem {
  readonly signal: SignalKind;
  /** The first is the main tap, and stays. */
  readonly unknowns: readonly Unknown[];
  readonly gram: Gram;
  readonly ridge: number;
}

/** Some of the unknowns, and an estimate of their cost. */
export interface Subset {
  readonly kept: readonly number[];
  readonly multiplies: number;
}

/** A change of the error by less than this part of it, 0.002 dB, is what one useless unknown gains on 2,000 rows. */
const SIGNIFICANT = 5e-4;
/** Each trial of a swap copies the equations, so only this many of the most promising outsiders get one. */
const SWAPS_PER_ROUND = 4;

/** Stepwise regression: least squares in a set of unknowns that changes. */
class Stepwise {
  private readonly problem: Problem;
  private readonly system: Gram;
  private readonly nesting: Nesting;
  private readonly members: Set<number>;

  constructor(problem: Problem, from?: Stepwise) {
    const { gram, ridge, signal } = problem;
    this.problem = problem;
    this.system = new Gram(gram.size);
    this.system.re.set((from?.system ?? gram).re);
    this.system.im.set((from?.system ?? gram).im);
    this.nesting = from?.nesting.copy() ?? new Nesting(signal);
    this.members = new Set(from?.members);
    if (!from) for (const k of range(gram.size - 1)) this.system.add(k, k, ridge * gram.at(k, k).re || ridge, 0);
  }

  get subset(): Subset {
    return { kept: [...this.members].toSorted((a, b) => a - b), multiplies: this.nesting.multiplies };
  }

  get error(): number {
    return this.system.re.at(-1)!;
  }

  get negligible(): number {
    return SIGNIFICANT * Math.abs(this.error) + LEAST_RIDGE * this.problem.gram.re.at(-1)!;
  }

  /** By how much the error changes if the unknown comes or goes. */
  private worth(k: number): number {
    const { re, im, size } = this.system;
    const last = (k + 1) * size - 1;
    return (re[last]! ** 2 + im[last]! ** 2) / Math.abs(re[k * size + k]!);
  }

  private extra(k: number): number {
    return this.nesting.extra(this.problem.unknowns[k]!.monomial);
  }

  toggle(k: number): void {
    const { monomial } = this.problem.unknowns[k]!;
    this.system.sweep(k);
    if (this.members.delete(k)) return this.nesting.remove(monomial);
    this.members.add(k);
    this.nesting.add(monomial);
  }

  /** Drops what is useless, and then what is worth least per multiply. */
  shrink(multiplies: number, spared = 0): void {
    const savingOf = (k: number): number => this.nesting.saving(this.problem.unknowns[k]!.monomial);
    for (;;) {
      const free = [...this.members].filter((k) => k !== 0 && k !== spared);
      if (free.length === 0) return;
      const weakest = smallest(free, (k) => this.worth(k));
      if (this.worth(weakest) < this.negligible) this.toggle(weakest);
      else if (this.nesting.multiplies <= multiplies) return;
      else this.toggle(smallest(free, (k) => this.worth(k) / savingOf(k)));
    }
  }

  private outsiders(): number[] {
    const least = 2 * this.negligible;
    return range(this.problem.unknowns.length).filter((k) => !this.members.has(k) && this.worth(k) > least);
  }

  private merit(k: number): number {
    return this.worth(k) / (this.extra(k) + 0.5);
  }

  fill(multiplies: number): void {
    for (;;) {
      const affordable = this.outsiders().filter((k) => this.nesting.multiplies + this.extra(k) <= multiplies);
      if (affordable.length === 0) return;
      this.toggle(largest(affordable, (k) => this.merit(k)));
    }
  }

  /** A better fit that has one of the most promising outsiders in place of others. */
  swapped(multiplies: number): Stepwise | undefined {
    const promising = this.outsiders().toSorted((a, b) => this.merit(b) - this.merit(a));
    for (const k of promising.slice(0, SWAPS_PER_ROUND)) {
      const other = new Stepwise(this.problem, this);
      other.toggle(k);
      other.shrink(multiplies, k);
      other.fill(multiplies);
      if (other.nesting.multiplies <= multiplies && other.error < this.error - this.negligible) return other;
    }
    return undefined;
  }
}

/** Sweeping unknowns out gathers rounding errors, so each search starts from equations that are solved anew. */
function stepwiseOf(problem: Problem, kept: readonly number[]): Stepwise {
  const fit = new Stepwise(problem);
  for (const k of kept) fit.toggle(k);
  return fit;
}

/** The best subset within `multiplies` that is found from the unknowns `from`. The main tap alone may cost more. */
export function bestWithin(problem: Problem, from: readonly number[], multiplies: number): Subset {
  const rough = stepwiseOf(problem, from);
  rough.shrink(multiplies);
  let fit = stepwiseOf(problem, rough.subset.kept);
  fit.fill(multiplies);
  // Each swap lowers the error by more than a negligible amount, so they come to an end.
  for (let better: Stepwise | undefined = fit; better; better = better.swapped(multiplies)) fit = better;
  return fit.subset;
}

/** Subsets from all that is of use down to the main tap. Each costs at most `ratio` times as much as the one before. */
export function ladderOf(problem: Problem, ratio: number): Subset[] {
  const ladder = [bestWithin(problem, [...problem.unknowns.keys()], Infinity)];
  for (;;) {
    const last = ladder.at(-1)!;
    const next = bestWithin(problem, last.kept, Math.floor(ratio * last.multiplies));
    if (next.multiplies >= last.multiplies) return ladder;
    ladder.push(next);
  }
}

/** Subsets that cost falling `shares` of what all unknowns do. The main tap alone is not among them. */
export function subsetsAt(problem: Problem, shares: readonly number[]): Subset[] {
  const subsets = [stepwiseOf(problem, [...problem.unknowns.keys()]).subset];
  for (const share of shares) {
    const last = subsets.at(-1)!;
    const next = bestWithin(problem, last.kept, Math.floor(share * subsets[0]!.multiplies));
    if (next.kept.length > 1 && next.multiplies < last.multiplies) subsets.push(next);
  }
  return subsets.slice(1);
}
