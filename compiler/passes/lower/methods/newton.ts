/** Newton's method on one sample at a time. Past samples are final, and their share is worked out once. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import { normalize } from "../../../math/algebra/flatten.ts";
import { Form } from "../../../math/algebra/form.ts";
import type { Product } from "../../../math/algebra/form.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy } from "../../../math/numbers/lists.ts";
import { differentiator } from "../../program/derivative.ts";
import { isZero } from "../../program/graph.ts";
import { addendsOf, coefficientOf } from "../evaluate.ts";
import type { Builder } from "../evaluate.ts";
import { feedback } from "../filter.ts";
import { horner } from "../horner.ts";
import { overlaid, readerOf, streamOf } from "../stream.ts";
import type { Stream } from "../stream.ts";
import { Value } from "../value.ts";
import type { Addend } from "../value.ts";
import { advance, smallSignalGain, solve } from "./guards.ts";
import type { Recipe, Task } from "./method.ts";

type OfSample = (x: Value) => Value;

function partOf({ factors }: Monomial, isCurrent: boolean): Monomial {
  return Monomial.fromFactors(factors.filter((factor) => (factor.delay === 0) === isCurrent));
}

function usesCurrent(product: Product): boolean {
  return Form.allTerms(Form.fromProduct(product)).some((term) => term.monomial.factors[0]?.delay === 0);
}

/** A bracket as `size` times a base whose largest weight is 1, which keeps its powers within the range of a float. */
function collectBracket(builder: Builder, form: Form, past: Stream): { base: OfSample; size: Complex } {
  const { bracket, weight, conjugated } = normalize(form, builder.signal);
  const base = collect(builder, bracket, past);
  return { base: conjugated ? (x) => Value.conjugate(builder.graph, base(x)) : base, size: weight };
}

/** Builds what the past gives at once, and returns the form as a function of the current sample. */
function collect(builder: Builder, form: Form, past: Stream): OfSample {
  const { graph, strategy } = builder;
  const share = (part: Form): Value => Value.named(graph, Value.sum(graph, addendsOf(builder, part, past)), "share");
  const groups = groupBy(form.terms, (term) => partOf(term.monomial, true).key).map((group) => ({
    monomial: partOf(group[0]!.monomial, true),
    weight: share(Form.fromTerms(group.map((term) => ({ ...term, monomial: partOf(term.monomial, false) })))),
  }));
  const settled = share(Form.of({ products: form.products.filter((product) => !usesCurrent(product)) }));
  const products = form.products.filter(usesCurrent).map(({ coefficient, powers }) => {
    const brackets = powers.map(({ base, exponent }) => ({ ...collectBracket(builder, base, past), exponent }));
    const weight = brackets.reduce(
      (total, { size, exponent }) => Coefficient.scale(total, Complex.power(size, exponent)),
      coefficient,
    );
    return { weight: coefficientOf(builder, weight), powers: brackets };
  });
  return (x) => {
    const reader = readerOf(
      graph,
      () => x,
      () => "guess",
    );
    const multiplied = products.map(({ weight, powers }): Addend => {
      const values = powers.map(({ base, exponent }) =>
        Value.power(graph, Value.named(graph, base(x), "filter"), exponent, "filter"),
      );
      return [weight, values.reduce((a, b) => Value.multiply(graph, a, b))];
    });
    const tabled = addendsOf(
      builder,
      Form.of({ tables: form.tables, curves: form.curves }),
      overlaid(past, (delay) => delay === 0, reader),
    );
    return Value.sum(graph, [
      [settled],
      ...tabled,
      ...horner(graph, groups, reader, strategy.samplesFirst),
      ...multiplied,
    ]);
  };
}

function improve(task: Task, system: OfSample, last: Value, y: Value): Value {
  const { graph } = task.builder;
  const x = Value.named(
    graph,
    Value.map(last, (node) => (isZero(node) ? node : graph.variable(node))),
    "guess",
  );
  const output = Value.named(graph, system(x), "output");
  const [byRe, byIm] = [x.re, x.im].map((part) =>
    isZero(part)
      ? Value.real(graph, part)
      : Value.named(graph, Value.map(output, differentiator(graph, part)), "slope"),
  ) as [Value, Value];
  const residual = Value.named(graph, Value.subtract(graph, y, output), "residual");
  return advance(task, x, solve(task, [byRe.re, byIm.re, byRe.im, byIm.im], residual, smallSignalGain(task)));
}

export const newton: Recipe = {
  equation: "x <- x + (y - H{x}) / H'{x}, for the current sample alone",
  isSinglePass: true,
  step(task, x, y) {
    const { builder, plant, iterations } = task;
    const form = Form.withoutZeros(plant.system);
    return feedback(builder, "solution", plant.amplitude, (past) => {
      const system = collect(builder, form, streamOf(builder.graph, past, Form.allTerms(form)));
      return Array.from({ length: iterations }).reduce<Value>((last) => improve(task, system, last, y), x);
    });
  },
};
