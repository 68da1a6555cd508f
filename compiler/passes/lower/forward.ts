/** The system, the target and the output filter as programs of their own, for simulations. */
import { Form } from "../../math/algebra/form.ts";
import { systemLookAheadOf } from "../analysis/timing.ts";
import type { Program, Section } from "../program/program.ts";
import type { Model } from "../spec/model.ts";
import { trueSystemOf, wantedChainOf } from "../spec/wanted.ts";
import { applySystem, throughChain } from "./blocks.ts";
import type { Builder } from "./evaluate.ts";
import { outputFilterSections } from "./output-filter.ts";
import { finish, newBuilder, once, portsOf, read } from "./sections.ts";
import { DEFAULT_STRATEGY } from "./strategy.ts";
import { Value } from "./value.ts";

function programOf(model: Model, sections: Section[]): Program {
  const ports = portsOf("x", model.signal);
  return {
    isComplex: model.signal === "complex",
    inputs: ports.map((port) => [port]),
    sections,
    outputs: ports,
    parameters: model.parameters,
  };
}

function single(model: Model, output: (builder: Builder, input: Value) => Value): Program {
  const builder = newBuilder(model.signal, DEFAULT_STRATEGY);
  const x = output(builder, read(builder, "x"));
  return programOf(model, [finish(builder, once("respond", "Replaces x with the response to it."), { x })]);
}

/** A system that looks ahead responds late by as many samples. */
export function lowerSystem(model: Model): Program {
  return single(model, (builder, head) =>
    Value.sum(
      builder.graph,
      applySystem(
        builder,
        Form.delay(trueSystemOf(model), systemLookAheadOf(model)),
        { head, first: 0, name: "x" },
        model.inputBound,
      ),
    ),
  );
}

export function lowerTarget(model: Model): Program {
  return single(model, (builder, input) =>
    throughChain(builder, wantedChainOf(model), input, "response", model.inputBound),
  );
}

export function lowerOutputFilter(model: Model): Program {
  return programOf(model, outputFilterSections(model));
}
