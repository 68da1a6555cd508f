/** Linear filters and feedback. */
import { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { backwardDifferences } from "../../math/signals/design.ts";
import type { Filter } from "../../math/signals/filter.ts";
import { stagesOf } from "../../math/signals/stages.ts";
import type { Differences } from "../../math/signals/stages.ts";
import { isZero } from "../program/graph.ts";
import type { Recursion } from "../program/program.ts";
import { apply } from "./evaluate.ts";
import type { Builder } from "./evaluate.ts";
import type { Window } from "./stream.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

/** A value that is fed back becomes 0 below this part of its signal's amplitude, long before it is denormal. */
const SILENCE = 2 ** -70;

/** A signal whose last sample can be read before `close` defines the next. What is not finite is not fed back. */
function openLoop(
  { graph, signal }: Builder,
  name: string,
  amplitude: number,
): { last: Value; close(next: Value): Value } {
  const lines = (signal === "real" ? [0] : [0, 1]).map(() => graph.openLine());
  const [re, im = graph.constant(0)] = lines.map((line) => graph.node({ op: "tap", line, delay: 1 }));
  const close = (next: Value): Value => {
    const raw = Value.named(graph, next, `raw ${name}`);
    const floor = graph.constant(amplitude * SILENCE);
    const settled = [raw.re, raw.im].map((node, k) => (lines[k] ? graph.call("settle", node, floor) : node));
    lines.forEach((line, k) => graph.feed(line, settled[k]!));
    return Value.named(graph, { re: settled[0]!, im: settled[1]! }, name);
  };
  return { last: { re: re!, im }, close };
}

/** A signal that `step` defines by its own past. */
export function feedback(builder: Builder, name: string, amplitude: number, step: (past: Window) => Value): Value {
  const { last, close } = openLoop(builder, name, amplitude);
  return close(step({ head: last, first: 1, name }));
}

/** One stage's surroundings. `mark` records that a value is the stage's input through a filter. */
interface Place {
  readonly builder: Builder;
  readonly name: string;
  /** The rough size of the signal. */
  readonly amplitude: number;
  mark(value: Value, through: Filter, recursion?: Recursion): Value;
}

/** The part without feedback stands apart, so that it runs on vectors. */
function direct({ builder, name, amplitude, mark }: Place, whole: Filter, input: Value): Value {
  const { graph } = builder;
  const { b, a } = whole;
  const forward = Form.fromTaps(b.map((tap) => Complex.divide(tap, a[0]!)));
  const driven = Value.sum(graph, apply(builder, forward, { head: input, first: 0, name: "tap" }));
  if (a.length === 1) return mark(Value.named(graph, driven, name), whole);
  const backward = Form.fromTaps(
    a.slice(1).map((tap) => Complex.scale(Complex.divide(tap, a[0]!), -1)),
    1,
  );
  Value.named(graph, driven, `${name} drive`);
  const output = feedback(builder, name, amplitude, (past) =>
    Value.sum(graph, [[driven], ...apply(builder, backward, past)]),
  );
  return mark(output, whole, { drive: [driven.re, driven.im], a });
}

/** The value v that the stage keeps, and its differences, from the lowest on. */
function levelsOf({ builder, name, amplitude, mark }: Place, form: Differences, input: Value): Value[] {
  const { graph } = builder;
  const { sign, gain, pulls, weights, states } = form;
  const signed = (value: Value): Value => (sign > 0 ? value : Value.negate(graph, value));
  const drive = Value.named(graph, Value.scale(graph, input, gain), `${name} drive`);
  if (states.length === 0) {
    const levels = [drive];
    for (let level = drive; levels.length < weights.length; levels.push(level))
      level = Value.named(graph, Value.subtract(graph, level, signed(Value.delay(graph, level, 1))), `${name} change`);
    return levels;
  }
  // The slope falls silent later than the level, or the level would stay where it is.
  const size = (amplitude * Complex.abs(gain)) / Complex.abs(pulls[0]!);
  const loops = states.map((_, k) =>
    openLoop(builder, `${name} ${k === 0 ? "level" : "slope"}`, k === 0 ? size : (size * Complex.abs(pulls[0]!)) / 4),
  );
  const pulled = loops.map(({ last }, k): Addend => [Value.constant(graph, Complex.scale(pulls[k]!, -sign)), last]);
  const levels = [Value.named(graph, Value.sum(graph, [[drive], ...pulled]), `${name} change`)];
  const recursion = { drive: [drive.re, drive.im], a: states[0]!.a };
  for (const [k, { last, close }] of [...loops.entries()].toReversed())
    levels.unshift(mark(close(Value.sum(graph, [[signed(last)], [levels[0]!]])), states[k]!, recursion));
  return levels;
}

function inDifferences(place: Place, whole: Filter, form: Differences, input: Value): Value {
  const { graph } = place.builder;
  const levels = levelsOf(place, form, input);
  const weighted = form.weights.map((weight, k): Addend => [Value.constant(graph, weight), levels[k]!]);
  return place.mark(Value.named(graph, Value.sum(graph, weighted), place.name), whole);
}

/** Filters in a row. `amplitude` is the rough size of the output, which says when a float counts as silent. */
export function filter(builder: Builder, chain: Chain, input: Value, name: string, amplitude: number): Value {
  const { graph } = builder;
  if (isZero(input.re) && isZero(input.im)) return input;
  const stages = chain.flatMap(stagesOf);
  return stages.reduce((value, { filter: whole, differences }, k) => {
    const earlier = stages.slice(0, k).map((stage) => stage.filter);
    const mark: Place["mark"] = (marked, through, recursion) =>
      Value.map(marked, (node) =>
        graph.filtered(node, { input: [input.re, input.im], chain: [...earlier, through], recursion }),
      );
    const place = { builder, amplitude, mark, name: k === stages.length - 1 ? name : `${name} part${k + 1}` };
    return differences ? inDifferences(place, whole, differences, value) : direct(place, whole, value);
  }, input);
}

/**
 * Runs the recursion 1/a once, and gives the input through b/a for any numerator. It gives nothing for one that would
 * lose digits this way: slow poles hold their digits only in the differences that their one stage keeps.
 */
export function sharedPoles(
  builder: Builder,
  a: Filter["a"],
  input: Value,
  name: string,
  amplitude: number,
): (b: Filter["b"], name: string) => Value | undefined {
  const { graph } = builder;
  const poles = { b: [Complex.ONE], a };
  const stages = stagesOf(poles);
  if (a.length === 1 || stages.length > 1 || (isZero(input.re) && isZero(input.im))) return () => undefined;
  const form = stages[0]!.differences;
  const mark: Place["mark"] = (marked, through, recursion) =>
    Value.map(marked, (node) => graph.filtered(node, { input: [input.re, input.im], chain: [through], recursion }));
  const place = { builder, amplitude, mark, name: `${name} poles` };
  let levels: Value[] | undefined;
  return (b, label) => {
    if (form && b.length > a.length) return undefined;
    levels ??= form ? levelsOf(place, form, input) : [direct(place, poles, input)];
    const addends = form
      ? weightsOfLevels(b, form).map((weight, k): Addend => [Value.constant(graph, weight), levels![k]!])
      : apply(builder, Form.fromTaps(b), { head: levels[0]!, first: 0, name: place.name });
    return mark(Value.named(graph, Value.sum(graph, addends), label), { b, a });
  };
}

/** The numerator in powers of Δ, by z⁻¹ = sign·(1 − Δ), for a stage that has no zeros of its own. */
function weightsOfLevels(b: Filter["b"], { sign, gain }: Differences): Complex[] {
  return b.map((_, power) => {
    const parts = b.map((tap, k) => Complex.scale(tap, sign ** k * (backwardDifferences(k)[power] ?? 0)));
    return Complex.divide(parts.reduce(Complex.add), gain);
  });
}
