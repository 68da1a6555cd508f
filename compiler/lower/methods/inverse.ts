/** The linearizer of Nowak and Van Veen, which is also the Pth-order inverse: x ← H₁⁻¹{y − N{x}}, for H = H₁ + N. */
import * as K from "../../algebra/coefficient.ts";
import * as C from "../../algebra/complex.ts";
import { quotient } from "../../algebra/direction.ts";
import * as F from "../../algebra/form.ts";
import type { Polynomial } from "../../algebra/polynomial.ts";
import { determinantOf, recursionOf, splitLinear } from "../../analysis/linear.ts";
import { apply, coefficientOf } from "../evaluate.ts";
import { feedback } from "../filter.ts";
import type { Window } from "../stream.ts";
import * as V from "../value.ts";
import type { Value } from "../value.ts";
import { advance } from "./guards.ts";
import type { Recipe, Task } from "./method.ts";

/** H₁⁻¹{drive}. Its coefficients are divided beforehand, so that nothing is divided at run time. */
function invert({ builder, cascade, lead: delay }: Task, linear: Polynomial, drive: Value): Value {
  const { graph } = builder;
  const recursion = recursionOf(linear, delay);
  const { lead, mirror, past } = recursion;
  const divisor = K.isZero(mirror) ? lead : K.ONE;
  const backward = F.fromTerms(
    past.map((term) => ({ ...term, coefficient: K.negate(quotient(term.coefficient, divisor)) })),
  );
  const driven = V.named(graph, V.multiply(graph, coefficientOf(builder, quotient(K.ONE, divisor)), drive), "drive");
  const solve = (window?: Window): Value => {
    const rest = V.sum(graph, [[driven], ...(window ? apply(builder, backward, window) : [])]);
    if (K.isZero(mirror)) return rest;
    // a·x + b·conj(x) = r gives x = (conj(a)·r − b·conj(r)) / (|a|² − |b|²).
    const [a, b] = [K.conjugate(lead), K.negate(mirror)].map((top) =>
      coefficientOf(builder, quotient(top, determinantOf(recursion))),
    );
    return V.sum(graph, [
      [a!, rest],
      [b!, V.conjugate(graph, rest)],
    ]);
  };
  return past.length === 0 ? solve() : feedback(builder, "inverted", cascade.amplitude, solve);
}

export const inverse: Recipe = {
  equation: "x <- inverse of H1 on y - N{x}, where H = H1 + N and H1 is linear",
  start: (task, y) => invert(task, splitLinear(task.cascade.system, task.builder.signal).linear, y),
  step(task, x, y) {
    const { builder, cascade, lead, relaxation, restrain, gate } = task;
    const { graph } = builder;
    const { linear, rest } = splitLinear(cascade.system, builder.signal);
    const drive = V.sum(graph, [[y], ...apply(builder, F.negate(rest), { head: x, first: 0, name: "x" })]);
    const next = invert(task, linear, gate(drive));
    if (C.equals(relaxation, C.ONE)) return restrain(next);
    const last = V.delay(graph, x, lead);
    return advance(task, last, V.subtract(graph, next, last));
  },
};
