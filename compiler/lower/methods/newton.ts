/** Newton's method on one sample at a time. Past samples are final, and their share is worked out once. */
import * as K from "../../algebra/coefficient.ts";
import * as C from "../../algebra/complex.ts";
import * as F from "../../algebra/form.ts";
import type { Form, Product } from "../../algebra/form.ts";
import { groupBy } from "../../algebra/lists.ts";
import * as M from "../../algebra/monomial.ts";
import type { Monomial } from "../../algebra/monomial.ts";
import { differentiator } from "../../program/derivative.ts";
import { isZero } from "../../program/graph.ts";
import { addendsOf, coefficientOf } from "../evaluate.ts";
import type { Builder } from "../evaluate.ts";
import { feedback } from "../filter.ts";
import { normalize } from "../flatten.ts";
import { horner } from "../horner.ts";
import { readerOf, streamOf } from "../stream.ts";
import type { Stream } from "../stream.ts";
import * as V from "../value.ts";
import type { Addend, Value } from "../value.ts";
import { advance, smallSignalGain, solve } from "./guards.ts";
import type { Recipe, Task } from "./method.ts";

type OfSample = (x: Value) => Value;

function partOf({ factors }: Monomial, isCurrent: boolean): Monomial {
  return M.fromFactors(factors.filter((factor) => (factor.delay === 0) === isCurrent));
}

function usesCurrent(product: Product): boolean {
  return F.allTerms(F.fromProduct(product)).some((term) => term.monomial.factors[0]?.delay === 0);
}

/** A bracket as `size` times a base whose largest weight is 1, which keeps its powers within the range of a float. */
function collectBracket(builder: Builder, form: Form, past: Stream): { base: OfSample; size: C.Complex } {
  const { bracket, weight, conjugated } = normalize(form, builder.signal);
  const base = collect(builder, bracket, past);
  return { base: conjugated ? (x) => V.conjugate(builder.graph, base(x)) : base, size: weight };
}

/** Builds what the past gives at once, and returns the form as a function of the current sample. */
function collect(builder: Builder, form: Form, past: Stream): OfSample {
  const { graph, strategy } = builder;
  const share = (part: Form): Value => V.named(graph, V.sum(graph, addendsOf(builder, part, past)), "share");
  const groups = groupBy(form.terms, (term) => partOf(term.monomial, true).key).map((group) => ({
    monomial: partOf(group[0]!.monomial, true),
    weight: share(F.fromTerms(group.map((term) => ({ ...term, monomial: partOf(term.monomial, false) })))),
  }));
  const settled = share({ terms: [], products: form.products.filter((product) => !usesCurrent(product)) });
  const products = form.products.filter(usesCurrent).map(({ coefficient, powers }) => {
    const brackets = powers.map(({ base, exponent }) => ({ ...collectBracket(builder, base, past), exponent }));
    const weight = brackets.reduce((total, { size, exponent }) => K.scale(total, C.power(size, exponent)), coefficient);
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
        V.power(graph, V.named(graph, base(x), "filter"), exponent, "filter"),
      );
      return [weight, values.reduce((a, b) => V.multiply(graph, a, b))];
    });
    return V.sum(graph, [[settled], ...horner(graph, groups, reader, strategy.samplesFirst), ...multiplied]);
  };
}

function improve(task: Task, system: OfSample, last: Value, y: Value): Value {
  const { graph } = task.builder;
  const x = V.named(
    graph,
    V.map(last, (node) => (isZero(node) ? node : graph.variable(node))),
    "guess",
  );
  const output = V.named(graph, system(x), "output");
  const [byRe, byIm] = [x.re, x.im].map((part) =>
    isZero(part) ? V.real(graph, part) : V.named(graph, V.map(output, differentiator(graph, part)), "slope"),
  ) as [Value, Value];
  const residual = V.named(graph, V.subtract(graph, y, output), "residual");
  return advance(task, x, solve(task, [byRe.re, byIm.re, byRe.im, byIm.im], residual, smallSignalGain(task)));
}

export const newton: Recipe = {
  equation: "x <- x + (y - H{x}) / H'{x}, for the current sample alone",
  isSinglePass: true,
  step(task, x, y) {
    const { builder, cascade, iterations } = task;
    const form = F.withoutZeros(cascade.system);
    return feedback(builder, "solution", cascade.amplitude, (past) => {
      const system = collect(builder, form, streamOf(builder.graph, past, F.allTerms(form)));
      return Array.from({ length: iterations }).reduce<Value>((last) => improve(task, system, last, y), x);
    });
  },
};
