/** The value of a form on a stream of samples, as nodes. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { groupByDirection } from "../../math/algebra/direction.ts";
import { FIRST_BRACKET, flatten } from "../../math/algebra/flatten.ts";
import { Form } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import type { Polynomial, Term } from "../../math/algebra/polynomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { Graph } from "../program/graph.ts";
import { lowerCoefficient, slotNumbers } from "./coefficients.ts";
import type { FormulaSource } from "./coefficients.ts";
import { curveAt, curveInSetAt, withMergedCurves } from "./curves.ts";
import { cyclingFilters } from "./cycling.ts";
import { horner } from "./horner.ts";
import type { WeightedMonomial } from "./horner.ts";
import { isLarge, loops } from "./loops.ts";
import { findFiltered } from "./reuse.ts";
import type { ConstantTerm } from "./rows.ts";
import type { Strategy } from "./strategy.ts";
import { overlaid, readerOf, streamOf } from "./stream.ts";
import type { Stream, Window } from "./stream.ts";
import { tableAddends, withTapsInTables } from "./tables.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

/** All that stays the same while one section is built. */
export interface Builder {
  readonly graph: Graph;
  readonly signal: SignalKind;
  readonly strategy: Strategy;
  readonly formula: FormulaSource;
}

export function coefficientOf({ graph, formula }: Builder, coefficient: Coefficient): Value {
  return lowerCoefficient(graph, coefficient, formula);
}

/** A stream whose delays from FIRST_BRACKET on are brackets, each built when it is first needed. */
function withBrackets(builder: Builder, stream: Stream, brackets: readonly Form[]): Stream {
  const { graph } = builder;
  const values: Value[] = [];
  const label = (delay: number): string => `filter${delay - FIRST_BRACKET + 1}`;
  const valueOf = (delay: number): Value => {
    const index = delay - FIRST_BRACKET;
    return (values[index] ??= Value.named(
      graph,
      Value.sum(graph, addendsOf(builder, brackets[index]!, stream)),
      label(delay),
    ));
  };
  return overlaid(stream, (delay) => delay >= FIRST_BRACKET, readerOf(graph, valueOf, label));
}

/** Only products of delayed samples of x can be read from delay lines. */
function isInLines({ monomial: { factors } }: ConstantTerm, { first }: Stream): boolean {
  return factors.length > 0 && factors[0]!.delay >= first && Lane.of(factors.at(-1)!.delay) === 0;
}

/** Constant terms go into filters and loops where those serve, and what is left is nested together with `others`. */
function* constantAddends(
  builder: Builder,
  terms: readonly ConstantTerm[],
  stream: Stream,
  others: readonly WeightedMonomial[] = [],
): Generator<Addend> {
  const { graph, strategy } = builder;
  let rest = terms.filter((term) => isInLines(term, stream));
  if (strategy.reuse !== "none") {
    const found = findFiltered(rest, strategy.reuse === "shared" ? 2 : 1);
    const plain: Builder = { ...builder, strategy: { ...strategy, reuse: "none" } };
    for (const { source, taps } of found.filtered) {
      const head = Value.named(graph, Value.sum(graph, constantAddends(plain, source, stream)), "shaped");
      yield* constantAddends(plain, taps, streamOf(graph, { head, first: 0, name: "shaped" }, []));
    }
    rest = found.rest;
  }
  const looped = loops(graph, rest, stream, strategy);
  for (const total of looped.totals) yield [total];
  const unrolled = [...looped.rest, ...terms.filter((term) => !isInLines(term, stream))];
  const weighted = unrolled.map(({ monomial, weight }) => ({ monomial, weight: Value.constant(graph, weight) }));
  yield* horner(graph, [...weighted, ...others], stream, strategy.samplesFirst);
}

/** Terms with coefficients of their own. A large kernel of runtime values becomes loops over their places. */
function separately(
  builder: Builder,
  terms: Polynomial,
  stream: Stream,
): { totals: Value[]; singles: WeightedMonomial[] } {
  const numbered = terms
    .flatMap(({ monomial, coefficient }) => {
      const weight = slotNumbers(coefficient);
      return weight ? [{ monomial, weight }] : [];
    })
    .filter((term) => isInLines(term, stream));
  const { totals, rest } = loops(builder.graph, numbered, stream, builder.strategy, true);
  const looped = new Set(numbered.map((term) => term.monomial));
  for (const { monomial } of rest) looped.delete(monomial);
  const singles = terms.filter((term) => !(looped.has(term.monomial) && slotNumbers(term.coefficient)));
  return { totals, singles: singles.map((term) => ({ ...term, weight: coefficientOf(builder, term.coefficient) })) };
}

function byParts(terms: Polynomial): Term[] {
  return terms.flatMap(({ monomial, coefficient }) => coefficient.map((part) => ({ monomial, coefficient: [part] })));
}

/** The form as addends, for the caller to sum along with others. */
export function* addendsOf(builder: Builder, form: Form, samples: Stream): Generator<Addend> {
  const { graph, strategy } = builder;
  const running = withTapsInTables(withMergedCurves(Form.withoutZeros(form)));
  for (const { coefficient, spline, monomial, set } of running.curves) {
    const x = samples.sample(monomial.factors[0]!.delay).re;
    const value = set ? curveInSetAt(graph, set, x) : curveAt(graph, spline, x);
    yield [coefficientOf(builder, coefficient), Value.real(graph, value)];
  }
  yield* tableAddends(builder, running.tables, samples, (coefficient) => coefficientOf(builder, coefficient));
  const flat = flatten(running, builder.signal);
  const stream = flat.brackets.length > 0 ? withBrackets(builder, samples, flat.brackets) : samples;
  let constants: ConstantTerm[] = [];
  const others: Term[] = [];
  const scaled: { direction: Coefficient; terms: ConstantTerm[] }[] = [];
  const pieces = strategy.grouping === "parts" ? byParts(flat.terms) : flat.terms;
  for (const { direction, members } of groupByDirection(pieces)) {
    const terms = members.map(({ item, weight }) => ({ monomial: item.monomial, weight }));
    if (Coefficient.constantValue(direction)) constants = terms;
    else if (terms.length > 1 && (strategy.grouping !== "none" || isLarge(terms))) scaled.push({ direction, terms });
    else for (const { item } of members) others.push(item);
  }
  const { totals, singles } = separately(builder, others, stream);
  const { outputs, rest } = cyclingFilters(graph, singles, stream);
  for (const total of [...totals, ...outputs]) yield [total];
  yield* constantAddends(builder, constants, stream, rest);
  for (const { direction, terms } of scaled) {
    // A negative first weight goes into the varying factor, so that a weight of −1 costs nothing either.
    const sign = terms[0]!.weight.re < 0 ? -1 : 1;
    const signed = terms.map((term) => ({ ...term, weight: Complex.scale(term.weight, sign) }));
    const inner = Value.named(graph, Value.sum(graph, constantAddends(builder, signed, stream)), "kernels");
    const factor = coefficientOf(builder, direction);
    yield [sign < 0 ? Value.negate(graph, factor) : factor, inner];
  }
}

/** The form's addends on the samples of a window. */
export function apply(builder: Builder, form: Form, window: Window): Iterable<Addend> {
  return addendsOf(builder, form, streamOf(builder.graph, window, Form.allTerms(form)));
}
