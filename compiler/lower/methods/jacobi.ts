/** Jacobi and Gauss-Seidel: the residual is divided by the gain that the current sample meets. */
import * as C from "../../algebra/complex.ts";
import { diagonalOf } from "../../algebra/diagonal.ts";
import * as F from "../../algebra/form.ts";
import type { Polynomial } from "../../algebra/polynomial.ts";
import { entering, leaving } from "../cascade.ts";
import { addendsOf } from "../evaluate.ts";
import { feedback } from "../filter.ts";
import { overlaid, streamOf } from "../stream.ts";
import type { Stream } from "../stream.ts";
import * as V from "../value.ts";
import type { Value } from "../value.ts";
import { advance, slopesOf, smallSignalGain, solve } from "./guards.ts";
import type { Recipe, Task } from "./method.ts";

function step(task: Task, x: Value, y: Value, streamFor: (terms: Polynomial) => Stream): Value {
  const { builder, cascade, lead } = task;
  const { graph } = builder;
  const inverse = cascade.before ?? cascade.after;
  const firstTap = inverse ? C.divide(inverse.b[0]!, inverse.a[0]!) : C.ONE;
  const diagonal = diagonalOf(cascade.system, lead, builder.signal);
  const stream = streamFor([cascade.system, diagonal].flatMap(F.allTerms));
  const response = V.sum(graph, leaving(builder, cascade, addendsOf(builder, cascade.system, stream)));
  const residual = V.named(graph, V.subtract(graph, y, V.named(graph, response, "output")), "residual");
  const gain = V.named(graph, V.scale(graph, V.sum(graph, addendsOf(builder, diagonal, stream)), firstTap), "diagonal");
  const change = solve(task, slopesOf(graph, gain), residual, C.multiply(smallSignalGain(task), firstTap));
  return advance(task, V.delay(graph, x, lead), change);
}

export const jacobi: Recipe = {
  equation: "x <- x + (y - H{x}) / diagonal",
  step(task, x, y) {
    const window = entering(task.builder, task.cascade, x);
    return step(task, x, y, (terms) => streamOf(task.builder.graph, window, terms));
  },
};

export const gaussSeidel: Recipe = {
  equation: "x <- x + (y - H{x}) / diagonal, with the past from this sweep",
  step(task, x, y) {
    const { builder, cascade, lead } = task;
    return feedback(builder, "swept", cascade.amplitude, (past) =>
      step(task, x, y, (terms) =>
        overlaid(
          streamOf(builder.graph, { ...past, first: lead + 1 }, terms),
          (delay) => delay <= lead,
          streamOf(builder.graph, { head: x, first: 0, name: "x" }, terms),
        ),
      ),
    );
  },
};
