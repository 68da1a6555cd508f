/** A system as a fixed linear filter, and what is left. */
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";
import { groupBy, minOf, range } from "../numbers/lists.ts";
import { cancelled, convolved, keyOfChain } from "../signals/chain.ts";
import type { Chain } from "../signals/chain.ts";
import type { Filter } from "../signals/filter.ts";
import { Coefficient } from "./coefficient.ts";
import { valueAt } from "./evaluate.ts";
import { expand, expandLinearProducts } from "./expand.ts";
import { Form } from "./form.ts";
import type { Input } from "./form.ts";
import { Lane } from "./lanes.ts";
import { Monomial } from "./monomial.ts";
import type { SignalKind } from "./monomial.ts";
import { Polynomial } from "./polynomial.ts";
import type { Term } from "./polynomial.ts";

export interface LinearPart {
  /** The filter is this many samples of delay, which may be negative, and then `chain`. Factors stay apart. */
  readonly delay: number;
  readonly chain: Chain;
  readonly rest: Form;
}

/** A tap that varies without a shorter period is averaged over so many samples. */
const MAX_AVERAGED = 4096;

/** Over time, with each parameter at its initial value. */
function meanOf(coefficient: Coefficient): Complex {
  const clocks = Coefficient.leavesOf([coefficient]).filter((leaf) => leaf.kind !== "parameter");
  const period = Math.min(MAX_AVERAGED, Coefficient.jointPeriod(clocks));
  return (
    Coefficient.constantValue(coefficient) ??
    Complex.scale(
      range(period)
        .map((n) => valueAt(coefficient, n))
        .reduce(Complex.add),
      1 / period,
    )
  );
}

/** Of a form without blocks. The taps are on x, and on those of the inputs that are fixed filters of x. */
export function steadyTaps(
  form: Form,
  signal: SignalKind,
  inputs: readonly Input[] = [],
  keepsZeros = false,
): { taps: Polynomial; rest: Form } {
  const chains = linearChainsOf(inputs);
  const flat = expandLinearProducts(form, signal);
  const samples = expand(flat, signal, 1).filter(
    ({ monomial }) => Monomial.isSample(monomial) && chains[Lane.of(monomial.factors[0]!.delay)],
  );
  const taps = Polynomial.withoutZeros(
    samples.map(({ monomial, coefficient }) => ({ monomial, coefficient: Coefficient.constant(meanOf(coefficient)) })),
  );
  const rest = Form.sum([flat, Form.negate(Form.fromTerms(taps))]);
  if (!keepsZeros) return { taps, rest: Form.withoutZeros(rest) };
  const linear = new Set(samples.map(({ monomial }) => monomial.key));
  const terms = rest.terms.filter((term) => !(linear.has(term.monomial.key) && Coefficient.isZero(term.coefficient)));
  return { taps, rest: { ...rest, terms } };
}

/** Constant linear terms as a list, from the delay `first` on. */
export function listedTaps(taps: Polynomial, first: number): Complex[] {
  const list: Complex[] = [];
  for (const { monomial, coefficient } of taps)
    list[monomial.factors[0]!.delay - first] = Coefficient.constantValue(coefficient)!;
  return Array.from(list, (tap) => tap ?? Complex.ZERO);
}

function added(a: readonly Complex[], b: readonly Complex[]): Complex[] {
  return range(Math.max(a.length, b.length)).map((k) => Complex.add(a[k] ?? Complex.ZERO, b[k] ?? Complex.ZERO));
}

const isSame = (a: Filter, b: Filter): boolean => keyOfChain([a]) === keyOfChain([b]);

function without(chain: Chain, taken: Chain): Chain {
  return taken.reduce((left, filter) => {
    const place = left.findIndex((other) => isSame(other, filter));
    return place < 0 ? left : left.toSpliced(place, 1);
  }, chain);
}

/** The sum of parallel paths: the filters that all share, one numerator, and each denominator that is left. */
function parallel(paths: readonly { taps: readonly Complex[]; chain: Chain }[]): Chain {
  const shared = paths.map(({ chain }) => chain).reduce((a, b) => without(a, without(a, b)));
  const own = paths.map(({ chain }) => without(chain, shared));
  const polesOf = (chain: Chain): Chain =>
    chain.filter(({ a }) => a.length > 1).map(({ a }) => ({ b: [Complex.ONE], a }));
  const poles = own.map(polesOf).reduce((a, b) => [...a, ...without(b, a)]);
  const numerators = paths.map(({ taps }, k) =>
    [...own[k]!.map(({ b }) => b), ...without(poles, polesOf(own[k]!)).map(({ a }) => a)].reduce(convolved, taps),
  );
  return [{ b: numerators.reduce(added), a: [Complex.ONE] }, ...poles, ...shared];
}

/** Taps on signals, as taps on x in a row with each signal's own filters. */
function pathsOf(taps: Polynomial, chains: readonly (Chain | undefined)[]): { taps: Polynomial; chain: Chain }[] {
  const laneOf = ({ monomial }: Term): number => Lane.of(monomial.factors[0]!.delay);
  return groupBy(taps, laneOf).map((terms) => ({
    taps: terms.map((term) => ({ ...term, monomial: Lane.folded(term.monomial) })),
    chain: chains[laneOf(terms[0]!)]!,
  }));
}

/** For each lane, the filters that give its signal from x. Nothing for a signal that is no fixed filter of x. */
export const linearChainsOf = memoized((inputs: readonly Input[]): readonly (Chain | undefined)[] => {
  const chains: (Chain | undefined)[] = [[]];
  const isTap = ({ monomial, coefficient }: Term): boolean =>
    Monomial.isSample(monomial) &&
    !!chains[Lane.of(monomial.factors[0]!.delay)] &&
    !!Coefficient.constantValue(coefficient);
  for (const { of, chain } of inputs) {
    const isLinear = Form.isExpanded(of) && of.terms.length > 0 && of.terms.every(isTap);
    const paths = isLinear && pathsOf(of.terms, chains).map((path) => ({ ...path, taps: listedTaps(path.taps, 0) }));
    chains.push(paths ? [...parallel(paths), ...chain] : undefined);
  }
  return chains;
});

/** Nothing where the system has no linear response. Every filter in it has a[0] = 1. `keepsZeros` is for the rest. */
export function linearPartOf(system: Form, signal: SignalKind, keepsZeros = false): LinearPart | undefined {
  const parts = Form.branchesOf(system).map((branch) => ({
    ...branch,
    ...steadyTaps(branch.body, signal, branch.inputs, keepsZeros),
  }));
  const linear = parts.flatMap(({ taps, before, after, inputs = [] }) =>
    pathsOf(taps, linearChainsOf(inputs)).map((path) => ({ ...path, chain: [...before, ...path.chain, ...after] })),
  );
  if (linear.length === 0) return undefined;
  const earliest = minOf(linear.flatMap(({ taps }) => Monomial.delaysIn(taps)));
  const [{ b }, ...others] = parallel(
    linear.map(({ taps, chain }) => ({ taps: listedTaps(taps, earliest), chain })),
  ) as [Filter, ...Filter[]];
  const [first, last] = [b.findIndex((tap) => !Complex.isZero(tap)), b.findLastIndex((tap) => !Complex.isZero(tap))];
  if (first < 0) return undefined;
  return {
    delay: earliest + first,
    chain: cancelled([{ b: b.slice(first, last + 1), a: [Complex.ONE] }, ...others]),
    rest: Form.sum(parts.map(({ rest, before, after, inputs }) => Form.filtered(Form.on(rest, inputs), before, after))),
  };
}
