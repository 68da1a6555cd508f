/** The modified Richardson iteration of Hotz and Vogel. The relaxation goes into y and into the coefficients. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import { Form } from "../../../math/algebra/form.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { applySystem } from "../blocks.ts";
import { entering, leaving } from "../plant.ts";
import { Value } from "../value.ts";
import type { Addend } from "../value.ts";
import { advance } from "./guards.ts";
import type { Recipe } from "./method.ts";

export const richardson: Recipe = {
  equation: "x <- x + y - H{x}",
  target: ({ builder, relaxation }, y) => Value.scale(builder.graph, y, relaxation),
  step({ builder, plant, lead, relaxation, restrain }, x, y) {
    const { graph, strategy } = builder;
    const merged = strategy.mergeIdentity && !plant.before && !plant.after;
    const negated = Form.scale(plant.system, Coefficient.negate(Coefficient.constant(relaxation)));
    const system = merged ? Form.sum([Form.fromMonomial(Monomial.sample(lead)), negated]) : negated;
    function* addends(): Generator<Addend> {
      yield [y];
      if (!merged) yield [Value.delay(graph, x, lead)];
      const window = entering(builder, plant, x);
      yield* leaving(builder, plant, applySystem(builder, system, window, plant.amplitude, plant.solution));
    }
    return restrain(Value.sum(graph, addends()));
  },
};

/** The same step with the system left as it is, for coefficients that are not known yet. */
export const unfoldedRichardson: Recipe = {
  equation: richardson.equation,
  step(task, x, y) {
    const { builder, plant, lead } = task;
    const { graph } = builder;
    const addends = applySystem(builder, plant.system, entering(builder, plant, x), plant.amplitude, plant.solution);
    const output = Value.sum(graph, leaving(builder, plant, addends));
    return advance(task, Value.delay(graph, x, lead), Value.subtract(graph, y, Value.named(graph, output, "output")));
  },
};
