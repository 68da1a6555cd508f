/** H, the system that the iteration inverts, as it runs: a gain is folded in, and any other L stays an exact filter. */
import * as C from "../algebra/complex.ts";
import { gainOf, invert } from "../algebra/filter.ts";
import type { Filter } from "../algebra/filter.ts";
import type { Form } from "../algebra/form.ts";
import { isRecursive } from "../analysis/applicability.ts";
import { foldGain } from "../analysis/cascade.ts";
import { amplitudeOf } from "../analysis/contraction.ts";
import type { Tuned } from "../model.ts";
import type { Builder } from "./evaluate.ts";
import { filter } from "./filter.ts";
import type { Window } from "./stream.ts";
import * as V from "./value.ts";
import type { Addend, Value } from "./value.ts";

/** after{system{before{x}}}, with at most one of the three filters. */
export interface Cascade {
  readonly before?: Filter;
  readonly system: Form;
  readonly after?: Filter;
  /** L, for a method that inverts the bare system: it follows the iteration for post, and precedes it for pre. */
  readonly outside?: Filter;
  /** The size of the samples that enter `system`. */
  readonly amplitude: number;
}

export function cascadeOf(model: Tuned): Cascade {
  const { system, target, mode, method, inputBound } = model;
  const gain = gainOf(invert(target));
  // Runtime values are the spec's own numbers, so nothing is folded into them.
  if (gain && (model.coefficients === "baked" || C.equals(gain, C.ONE)))
    return { system: foldGain(system, gain, mode), amplitude: amplitudeOf(model) };
  if (isRecursive(method)) return { system, outside: target, amplitude: inputBound };
  return { [mode === "post" ? "before" : "after"]: invert(target), system, amplitude: inputBound };
}

/** The samples that enter the cascade's system. */
export function entering(builder: Builder, { before, amplitude }: Cascade, x: Value): Window {
  return before
    ? { head: filter(builder, before, x, "u", amplitude), first: 0, name: "u" }
    : { head: x, first: 0, name: "x" };
}

/** The cascade's output, from that of its system. */
export function leaving(builder: Builder, { after, amplitude }: Cascade, addends: Iterable<Addend>): Iterable<Addend> {
  if (!after) return addends;
  const response = V.named(builder.graph, V.sum(builder.graph, addends), "response");
  return [[filter(builder, after, response, "filtered", amplitude)]];
}
