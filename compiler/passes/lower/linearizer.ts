/** The linearizer as a program: it prepares the target y and the first iterate x, improves x, and concludes. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { offsetOf } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import { endSlopesOf } from "../../math/algebra/memoryless.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { invert, peakGain } from "../../math/signals/filter.ts";
import { dischargeOf } from "../analysis/early-offset.ts";
import { amplitudeOf } from "../analysis/psi.ts";
import { lookAheadOf, timingOf } from "../analysis/timing.ts";
import type { Timing } from "../analysis/timing.ts";
import { isZero } from "../program/graph.ts";
import type { Node, Program, Section } from "../program/program.ts";
import { isDirect } from "../spec/model.ts";
import type { Method, Tuned } from "../spec/model.ts";
import { applySystem } from "./blocks.ts";
import { excess, held, withoutUnreachedEnds } from "./curves.ts";
import type { Builder } from "./evaluate.ts";
import { coefficientOf } from "./evaluate.ts";
import { filter } from "./filter.ts";
import { clamp } from "./methods/guards.ts";
import { inverse } from "./methods/inverse.ts";
import { gaussSeidel, jacobi } from "./methods/jacobi.ts";
import type { Recipe, Task } from "./methods/method.ts";
import { newton } from "./methods/newton.ts";
import { richardson, unfoldedRichardson } from "./methods/richardson.ts";
import { outputFilterSections } from "./output-filter.ts";
import { leaving, plantOf } from "./plant.ts";
import type { Plant } from "./plant.ts";
import { finish, newBuilder, once, portsOf, read } from "./sections.ts";
import type { Strategy } from "./strategy.ts";
import { inUnits } from "./units.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

const RECIPES: Readonly<Record<Method, Recipe>> = {
  richardson,
  jacobi,
  "gauss-seidel": gaussSeidel,
  newton,
  "nowak-van-veen": inverse,
  "pth-order": inverse,
};

interface Layout extends Timing {
  readonly model: Tuned;
  readonly unit: number;
  readonly strategy: Strategy;
  /** For the section that runs `start`. */
  readonly startStrategy: Strategy;
  readonly recipe: Recipe;
  readonly plant: Plant;
  readonly offset: Form;
  /** For pre: what the offset leaves in its filters during the latency, as the response to an impulse. */
  readonly discharge: Form;
  /** After a system that looks ahead, y lacks the samples before n = 0, so the iterates are held at 0 there. */
  readonly isGated: boolean;
}

/** A formula that the passes read from a port, and that `prepare` works out for them. */
interface Hoisted {
  readonly port: string;
  readonly formula: Coefficient;
}

/** `live` is 1 from the signal's first sample on. The task's dominant tap is at the delay `lead`. */
function taskOf(layout: Layout, builder: Builder, lead: number, live: Node): Task {
  const { model, plant, lag } = layout;
  const { graph } = builder;
  const system = Form.shift(Form.sum([plant.system, Form.negate(layout.offset)]), lead - model.delay, lag + lead);
  // An iterate that L is yet to filter is held to what a signal within the limit can come from.
  const isInner = plant.outside && model.mode === "post";
  const limit = model.limit * (isInner ? peakGain(invert(model.target)) : 1);
  const gate = (value: Value): Value => Value.multiply(graph, Value.real(graph, live), value);
  const restrain = (value: Value): Value => gate(clamp(graph, value, limit));
  const { relaxation, iterations } = model;
  return { builder, plant: { ...plant, system }, lead, relaxation, iterations, gate, restrain };
}

/** What `start` gives for the input, late by its look-ahead. With a limit, a value that overflowed becomes 0. */
function firstIterate({ model, startLead, lag }: Layout, builder: Builder, input: Value, reading: Value): Value {
  const { graph } = builder;
  const { range } = model;
  const shifted = Form.shift(model.start!, startLead, lag);
  const start = range ? withoutUnreachedEnds(shifted, range) : shifted;
  function* addends(): Generator<Addend> {
    yield* applySystem(builder, start, { head: input, first: 0, name: "input" }, amplitudeOf(model));
    if (range?.beyond !== "continue") return;
    const [slopes, beyond] = [endSlopesOf(shifted, range), excess(graph, reading.re, range)];
    for (const end of ["low", "high"] as const)
      yield [coefficientOf(builder, slopes[end]), Value.real(graph, beyond[end])];
  }
  const value = Value.named(graph, Value.sum(graph, addends()), "start");
  if (model.limit === Infinity) return value;
  return Value.map(value, (node) =>
    isZero(node) ? node : graph.expect(graph.call("settle", node, graph.constant(0)), model.limit),
  );
}

/** The offset that the target is to lose, negated: its course from the first sample on, and what came before that. */
function* offsetAddends(layout: Layout, builder: Builder, input: Value): Generator<Addend> {
  const { plant, lag, startLead, discharge } = layout;
  const { graph } = builder;
  const offset = Form.negate(Form.shift(layout.offset, 0, lag - startLead));
  yield* applySystem(builder, offset, { head: input, first: 0, name: "y" }, plant.amplitude);
  if (Form.isEmpty(discharge)) return;
  const one = Value.real(graph, graph.name(graph.constant(1), "one"));
  const impulse = Value.named(graph, Value.subtract(graph, one, Value.delay(graph, one, 1)), "impulse");
  yield* applySystem(builder, Form.negate(discharge), { head: impulse, first: 0, name: "impulse" }, 1);
}

function prepare(layout: Layout, hoisted: readonly Hoisted[]): Section {
  const { model, plant, recipe, startLead, isGated } = layout;
  const { outside, amplitude } = plant;
  const builder = newBuilder(model.signal, layout.startStrategy);
  const { graph } = builder;
  const reading = Value.scale(graph, read(builder, "y"), Complex.of(1 / layout.unit));
  const input = model.range ? Value.real(graph, graph.name(held(graph, reading.re, model.range), "held")) : reading;
  const wanted = outside && model.mode === "pre" ? filter(builder, [outside], input, "wanted", amplitude) : input;
  const current = Value.sum(graph, [[wanted], ...leaving(builder, plant, offsetAddends(layout, builder, input))]);
  const y = Value.delay(graph, current, startLead);
  const live = graph.name(
    graph.delay(graph.name(graph.constant(1), "one"), isGated ? model.delay + startLead : 0),
    "live",
  );
  const task = taskOf(layout, builder, 0, live);
  const guess = (): Value => {
    if (!outside) return y;
    return model.mode === "pre" ? input : filter(builder, [invert(outside)], y, "guess", amplitude);
  };
  const given = (): Value => {
    const value = firstIterate(layout, builder, input, reading);
    return outside && model.mode === "post" ? filter(builder, [invert(outside)], value, "guess", amplitude) : value;
  };
  const x = task.restrain(model.start ? given() : (recipe.start?.(task, task.gate(y)) ?? guess()));
  const plan = isDirect(model)
    ? once("linearize", "The direct form: x <- F{y}.")
    : once("prepare", "Works out the target y, the first iterate x, and what all passes share.");
  if (model.iterations === 0) return finish(builder, plan, { x });
  const formulas = hoisted.map(({ port, formula }) => [port, builder.formula(formula)] as const);
  return finish(builder, plan, { x, y: recipe.target?.(task, y) ?? y }, [
    ...formulas,
    ...(isGated ? [["live", live] as const] : []),
  ]);
}

function iterate(layout: Layout): { section: Section; hoisted: Hoisted[] } {
  const { model, recipe, lead, isGated } = layout;
  const hoisted = new Map<string, Hoisted>();
  const plain = newBuilder(model.signal, layout.strategy);
  const { graph } = plain;
  // Where all passes see the same time, a formula is worked out once, ahead of them.
  const hoist = (formula: Coefficient): Node => {
    const key = Coefficient.keyOf(formula);
    if (!hoisted.has(key)) hoisted.set(key, { port: `varying${hoisted.size + 1}`, formula });
    return graph.node({ op: "port", port: hoisted.get(key)!.port });
  };
  const builder = lead === 0 ? { ...plain, formula: hoist } : plain;
  const live = isGated ? graph.delay(graph.node({ op: "port", port: "live" }), lead) : graph.constant(1);
  const y = Value.delay(graph, read(builder, "y"), lead);
  const x = recipe.step(taskOf(layout, builder, lead, live), read(builder, "x"), y);
  const relaxed = Complex.equals(model.relaxation, Complex.ONE)
    ? ""
    : ` Each correction is scaled by ${Complex.format(model.relaxation)}.`;
  const plan = {
    name: "iterate",
    purpose: `${recipe.isSinglePass ? "All iterations" : "One iteration"}: ${recipe.equation}.${relaxed}`,
    passes: recipe.isSinglePass ? 1 : model.iterations,
    lagPerPass: lead,
  };
  const section = finish(builder, plan, { x, y }, isGated ? [["live", live]] : []);
  return { section, hoisted: [...hoisted.values()] };
}

function conclude({ model, plant, strategy, unit }: Layout): Section {
  const builder = newBuilder(model.signal, strategy);
  const { graph } = builder;
  const last = read(builder, "x");
  const outside = model.mode === "post" && plant.outside;
  const amplitude = outside ? plant.amplitude * peakGain(outside) : 0;
  const x = outside ? clamp(graph, filter(builder, [outside], last, "shaped", amplitude), model.limit) : last;
  return finish(builder, once("conclude", "Turns the last iterate into the output."), {
    x: Value.scale(graph, x, Complex.of(unit)),
  });
}

/** A form that runs in place of one of the spec's, and the way in which it is turned into arithmetic. */
export interface Choice {
  readonly form: Form;
  readonly strategy: Strategy;
}

/**
 * The timing is the spec's, whatever was pruned. Fixed point scales each value itself, and turns `mayRescale` off.
 */
export function lowerLinearizer(spec: Tuned, { form, strategy }: Choice, start?: Choice, mayRescale = true): Program {
  const running = { ...spec, system: form, start: start?.form ?? spec.start };
  const { model, unit } = mayRescale ? inUnits(running) : { model: running, unit: 1 };
  const { signal, mode, method, iterations, parameters, definitions } = model;
  const plant = isDirect(model) ? { ...plantOf(model), outside: undefined } : plantOf(model);
  const solution =
    !mayRescale && mode === "post" && model.written
      ? { amplitude: model.inputBound, chain: model.written.target }
      : undefined;
  const timing = timingOf(spec);
  const layout: Layout = {
    ...timing,
    model,
    unit,
    strategy,
    startStrategy: start?.strategy ?? strategy,
    plant: { ...plant, solution },
    recipe: method === "richardson" && model.coefficients === "runtime" ? unfoldedRichardson : RECIPES[method],
    offset: offsetOf(plant.system, signal),
    // The system as it was written keeps the spec's units.
    discharge: spec.written
      ? Form.scale(dischargeOf(spec, timing.latency), Coefficient.constant(1 / unit))
      : dischargeOf({ ...model, system: plant.system }, timing.latency),
    isGated: mode === "post" && lookAheadOf(spec) > 0 && !isDirect(spec),
  };
  const passes = iterations > 0 ? iterate(layout) : undefined;
  const first = prepare(layout, passes?.hoisted ?? []);
  const [xs, ys] = [portsOf("x", signal), portsOf("y", signal)];
  // A section that only copies y to x gives way to an input that fills both.
  const onlyCopies = [...first.outputs].every(
    ([port, node]) => node.op === "port" && ys.indexOf(node.port) === xs.indexOf(port),
  );
  const sections = [
    ...(onlyCopies ? [] : [first]),
    ...(passes ? [passes.section] : []),
    conclude(layout),
    ...outputFilterSections(spec),
  ];
  return {
    isComplex: signal === "complex",
    inputs: xs.map((x, k) => (onlyCopies ? [x, ...(iterations > 0 ? [ys[k]!] : [])] : [ys[k]!])),
    sections: sections.filter((section) => section.outputs.size > 0),
    outputs: xs,
    parameters,
    definitions,
    ...(spec.range && { readings: spec.range }),
  };
}
