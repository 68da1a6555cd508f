/** H, the system that the iteration inverts, as it runs: a gain is folded in, and any other L⁻¹ stays an exact filter. */
import { gainOf, impulseResponse, invert, peakGain } from "../algebra/filter.ts";
import type { Filter } from "../algebra/filter.ts";
import * as F from "../algebra/form.ts";
import type { Form } from "../algebra/form.ts";
import { foldGain } from "../analysis/cascade.ts";
import type { Model } from "../model.ts";
import { apply } from "./evaluate.ts";
import type { Builder } from "./evaluate.ts";
import { filter } from "./filter.ts";
import * as V from "./value.ts";
import type { Addend, Value } from "./value.ts";

/** after{system{before{x}}}, with at most one of the two filters. */
export interface Cascade {
  readonly before?: Filter;
  readonly system: Form;
  readonly after?: Filter;
  /** The size of the samples that enter `system`. */
  readonly amplitude: number;
}

export function cascadeOf({ target, mode, inputBound }: Model, system: Form): Cascade {
  const inverse = invert(target);
  const gain = gainOf(inverse);
  if (!gain) return { [mode === "post" ? "before" : "after"]: inverse, system, amplitude: inputBound };
  const amplitude = inputBound * (mode === "post" ? peakGain(impulseResponse(target)) : 1);
  return { system: foldGain(system, gain, mode), amplitude };
}

export function applyCascade(
  builder: Builder,
  { before, system, after, amplitude }: Cascade,
  x: Value,
): Iterable<Addend> {
  const window = before
    ? { head: filter(builder, before, x, "u", amplitude), first: 0, name: "u" }
    : { head: x, first: 0, name: "x" };
  const addends = apply(builder, system, window, amplitude);
  if (!after) return addends;
  const response = V.named(builder.graph, V.sum(builder.graph, addends), "response");
  return [[filter(builder, after, response, "filtered", amplitude)]];
}

/** y − H{0} */
export function subtractOffset(builder: Builder, model: Model, offset: Form, y: Value): Value {
  const { system, after, amplitude } = cascadeOf(model, F.negate(offset));
  return V.sum(builder.graph, [[y], ...applyCascade(builder, { system, amplitude, ...(after && { after }) }, y)]);
}
