/** The linearizer as a program: a section that prepares the target y, and one that improves the iterate x. */
import * as K from "../algebra/coefficient.ts";
import type { Coefficient } from "../algebra/coefficient.ts";
import { offsetOf } from "../algebra/expand.ts";
import * as F from "../algebra/form.ts";
import type { Model } from "../model.ts";
import type { Program, Section } from "../program/program.ts";
import { cascadeOf, subtractOffset } from "./cascade.ts";
import type { Builder } from "./evaluate.ts";
import { richardson } from "./methods/richardson.ts";
import { finish, newBuilder, once, portsOf, read } from "./sections.ts";
import type { Strategy } from "./strategy.ts";

/** Formulas by the port that brings them to the passes. */
type Hoisted = Map<string, { readonly port: string; readonly formula: Coefficient }>;

/** All passes see the same time, so a formula is worked out once, ahead of them. */
function hoisting(builder: Builder, hoisted: Hoisted): Builder {
  const formula = (value: Coefficient): ReturnType<Builder["formula"]> => {
    const key = K.keyOf(value);
    if (!hoisted.has(key)) hoisted.set(key, { port: `varying${hoisted.size + 1}`, formula: value });
    return builder.graph.node({ op: "port", port: hoisted.get(key)!.port });
  };
  return { ...builder, formula };
}

function prepare(model: Model, offset: F.Form, strategy: Strategy, hoisted: Hoisted): Section {
  const builder = newBuilder(model.signal, strategy);
  const y = subtractOffset(builder, model, offset, read(builder, "y"));
  const formulas = [...hoisted.values()].map(({ port, formula }) => [port, builder.formula(formula)] as const);
  const purpose = F.isEmpty(offset)
    ? "Works out the coefficients that have no table."
    : "Takes the system's offset from the target y, which is also the first iterate x.";
  return finish(builder, once("prepare", purpose), F.isEmpty(offset) ? {} : { x: y, y }, formulas);
}

export function lowerLinearizer(model: Model, strategy: Strategy): Program {
  const { signal, iterations } = model;
  const offset = offsetOf(model.system, signal);
  const hoisted: Hoisted = new Map();
  const passes: Section[] = [];
  if (iterations > 0) {
    const builder = hoisting(newBuilder(signal, strategy), hoisted);
    const cascade = cascadeOf(model, F.sum([model.system, F.negate(offset)]));
    const x = richardson(builder, cascade, read(builder, "x"), read(builder, "y"));
    const plan = { name: "iterate", purpose: "One iteration: x <- x + y - H{x}.", passes: iterations, lagPerPass: 0 };
    passes.push(finish(builder, plan, { x }));
  }
  const [xs, ys] = [portsOf("x", signal), portsOf("y", signal)];
  const startsWith = (x: string, y: string): string[] => (F.isEmpty(offset) ? (iterations > 0 ? [x, y] : [x]) : [y]);
  return {
    inputs: xs.map((x, k) => startsWith(x, ys[k]!)),
    sections: [prepare(model, offset, strategy, hoisted), ...passes].filter((section) => section.outputs.size > 0),
    outputs: xs,
    parameters: model.parameters,
  };
}
