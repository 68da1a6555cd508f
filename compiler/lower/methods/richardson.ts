/** The modified Richardson iteration of Hotz and Vogel. The relaxation goes into y and into the coefficients. */
import * as K from "../../algebra/coefficient.ts";
import * as F from "../../algebra/form.ts";
import * as M from "../../algebra/monomial.ts";
import { entering, leaving } from "../cascade.ts";
import { apply } from "../evaluate.ts";
import * as V from "../value.ts";
import type { Addend } from "../value.ts";
import { advance } from "./guards.ts";
import type { Recipe } from "./method.ts";

export const richardson: Recipe = {
  equation: "x <- x + y - H{x}",
  target: ({ builder, relaxation }, y) => V.scale(builder.graph, y, relaxation),
  step({ builder, cascade, lead, relaxation, restrain }, x, y) {
    const { graph, strategy } = builder;
    const merged = strategy.mergeIdentity && !cascade.before && !cascade.after;
    const negated = F.scale(cascade.system, K.negate(K.constant(relaxation)));
    const system = merged ? F.sum([F.fromMonomial(M.sample(lead)), negated]) : negated;
    function* addends(): Generator<Addend> {
      yield [y];
      if (!merged) yield [V.delay(graph, x, lead)];
      yield* leaving(builder, cascade, apply(builder, system, entering(builder, cascade, x)));
    }
    return restrain(V.sum(graph, addends()));
  },
};

/** The same step with the system left as it is, for coefficients that are not known yet. */
export const unfoldedRichardson: Recipe = {
  equation: richardson.equation,
  step(task, x, y) {
    const { builder, cascade, lead } = task;
    const { graph } = builder;
    const output = V.sum(
      graph,
      leaving(builder, cascade, apply(builder, cascade.system, entering(builder, cascade, x))),
    );
    return advance(task, V.delay(graph, x, lead), V.subtract(graph, y, V.named(graph, output, "output")));
  },
};
