/** The terms that a fit chooses from: a broad start, and the neighbours of each term that is chosen. */
import { Monomial } from "../../../math/algebra/monomial.ts";
import type { Delays, SignalKind } from "../../../math/algebra/monomial.ts";
import { range } from "../../../math/numbers/lists.ts";
import { meanTerm, partsOf } from "../../evidence/capture.ts";
import type { Span } from "../../evidence/capture.ts";

export interface Family {
  readonly signal: SignalKind;
  readonly span: Span;
  readonly maxOrder: number;
  /** The number of slow means that terms may have as factors. */
  readonly means?: number;
}

/** Means count twice towards a term's order. A capture spans little of their range, which fixes no more than a square. */
const MAX_SLOW_ORDER = 4;

/** Both ends included. */
function between(first: number, last: number): number[] {
  return range(last - first + 1, first);
}

export function repeat(delay: number, count: number): number[] {
  return Array<number>(count).fill(delay);
}

export function admitted({ signal, span, maxOrder }: Family, terms: readonly Delays[]): Monomial[] {
  return terms
    .map((term) => Monomial.fromDelays(term, signal))
    .filter(
      ({ order, factors }) =>
        order <= maxOrder && factors.every(({ delay }) => delay >= span.earliest && delay <= span.latest),
    );
}

/** The terms, and each of them times each mean. */
function withMeans({ signal, means = 0 }: Family, terms: readonly Monomial[]): Monomial[] {
  const products = range(means).flatMap((k) =>
    terms.map((term) => Monomial.multiply(term, meanTerm(k, signal), signal)),
  );
  return [...terms, ...products.filter((term) => partsOf(term).slow.order <= MAX_SLOW_ORDER)];
}

/** Lists of `order` delays that do not fall. */
function multisets(delays: readonly number[], order: number): number[][] {
  if (order === 0) return [[]];
  return delays.flatMap((delay, k) => multisets(delays.slice(k), order - 1).map((rest) => [delay, ...rest]));
}

/** A generalized memory polynomial with conjugate terms, or a Volterra series. Its memory falls with the order. */
export function firstCandidates(family: Family, reach = family.span.latest): Monomial[] {
  const all = between(family.span.earliest, reach);
  const near = (first: number, last: number): number[] => between(first, Math.min(last, reach));
  const linear = [{}, ...all.map((delay) => ({ x: [delay] }))];
  if (family.signal === "real") {
    const dense = [near(-2, 15), near(-1, 7), near(0, 3), near(0, 2)].flatMap((delays, k) => multisets(delays, k + 2));
    const powers = [
      ...all.flatMap((delay) => [repeat(delay, 2), repeat(delay, 3)]),
      ...between(4, 15).map((order) => repeat(0, order)),
    ];
    return admitted(family, [...linear, ...[...dense, ...powers].map((x) => ({ x }))]);
  }
  const crossed = near(-3, 9).flatMap((delay) =>
    between(-3, 3).flatMap((lag) => between(1, 4).map((count) => ({ x: [delay], abs: repeat(delay + lag, count) }))),
  );
  const distant = all.flatMap((delay) =>
    [1, 2].flatMap((count) => [delay, 0].map((x) => ({ x: [x], abs: repeat(delay, count) }))),
  );
  const conjugates = near(-2, 4).flatMap((delay) => [{ conj: [delay] }, { conj: [delay], abs: [delay, delay] }]);
  const others = [
    { abs: [0, 0] },
    { x: [0, 0] },
    { x: [0, 0, 0] },
    { conj: [0, 0, 0] },
    ...between(5, 14).map((count) => ({ x: [0], abs: repeat(0, count) })),
  ];
  return admitted(family, [...linear, ...crossed, ...distant, ...conjugates, ...others]);
}

/** Whole curves in the main sample and its neighbours. Their terms can cancel each other's slope, which lone terms cannot. */
export function gentleCandidates(family: Family): Monomial[] {
  const times = (delay: number, anchor: number, count: number): Delays =>
    family.signal === "real" ? { x: [delay, ...repeat(anchor, count)] } : { x: [delay], abs: repeat(anchor, count) };
  const main = between(1, 8).map((count) => times(0, 0, count));
  const linear = between(-3, 6).map((delay) => times(delay, 0, 0));
  const near = [-1, 1, 2].flatMap((delay) =>
    between(1, 4).flatMap((count) => [times(delay, delay, count), times(delay, 0, count), times(0, delay, count)]),
  );
  return admitted(family, [...linear, ...main, ...near]);
}

/** The main sample times every power of itself, or of its envelope. */
export function mainCurve(family: Family): Monomial[] {
  const terms = range(family.maxOrder).map((count) =>
    family.signal === "real" ? { x: repeat(0, count + 1) } : { x: [0], abs: repeat(0, count) },
  );
  return admitted(family, terms);
}

/** The term with all or one of its factors moved a little, or with one factor more or less. */
function movesOf(family: Family, monomial: Monomial): Monomial[] {
  const term = Monomial.toDelays(monomial);
  const isReal = family.signal === "real";
  const edited = (["x", "conj", "abs"] as const).flatMap((kind) =>
    [...new Set(term[kind])].flatMap((delay) => {
      const rest = term[kind].toSpliced(term[kind].indexOf(delay), 1);
      const moved = [-2, -1, 1, 2].flatMap((step) => [
        [...rest, delay + step],
        term[kind].map((d) => (d === delay ? d + step : d)),
      ]);
      return [...moved, ...(isReal || kind === "abs" ? [rest] : [])].map((delays) => ({ ...term, [kind]: delays }));
    }),
  );
  const longer = [...new Set([0, ...monomial.factors.map((factor) => factor.delay)])].flatMap((delay): Delays[] => {
    const added = [[delay], [delay, delay], [delay - 1], [delay + 1]];
    if (isReal) return added.map((more) => ({ x: [...term.x, ...more] }));
    return [
      ...added.map((more) => ({ ...term, abs: [...term.abs, ...more] })),
      ...[-1, 1].map((step) => ({ ...term, x: [...term.x, delay], conj: [...term.conj, delay + step] })),
    ];
  });
  return admitted(family, [
    ...[-1, 1].map((step) => Monomial.toDelays(Monomial.delay(monomial, step))),
    ...edited,
    ...longer,
  ]);
}

/** The term's samples move, and its means stay. It may also gain a mean, or lose those that it has. */
export function neighboursOf(family: Family, monomial: Monomial): Monomial[] {
  const { fast, slow } = partsOf(monomial);
  const moved = movesOf(family, fast).map((term) => Monomial.multiply(term, slow, family.signal));
  return [...moved, fast, ...withMeans(family, [monomial])].filter(({ order }) => order <= family.maxOrder);
}
