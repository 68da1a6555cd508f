/** The modified Richardson iteration of Hotz and Vogel: x ← x + y − H{x}. */
import * as F from "../../algebra/form.ts";
import * as M from "../../algebra/monomial.ts";
import { applyCascade } from "../cascade.ts";
import type { Cascade } from "../cascade.ts";
import type { Builder } from "../evaluate.ts";
import * as V from "../value.ts";
import type { Addend, Value } from "../value.ts";

export function richardson(builder: Builder, cascade: Cascade, x: Value, y: Value): Value {
  const merged = builder.strategy.mergeIdentity && !cascade.before && !cascade.after;
  const negated = F.negate(cascade.system);
  const system = merged ? F.sum([F.fromMonomial(M.sample(0)), negated]) : negated;
  function* addends(): Generator<Addend> {
    yield [y];
    if (!merged) yield [x];
    yield* applyCascade(builder, { ...cascade, system }, x);
  }
  return V.sum(builder.graph, addends());
}
