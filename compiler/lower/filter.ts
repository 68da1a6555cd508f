/** Linear filters and feedback. */
import * as C from "../algebra/complex.ts";
import type { Filter } from "../algebra/filter.ts";
import * as F from "../algebra/form.ts";
import { isZero } from "../program/graph.ts";
import { apply } from "./evaluate.ts";
import type { Builder } from "./evaluate.ts";
import type { Window } from "./stream.ts";
import * as V from "./value.ts";
import type { Value } from "./value.ts";

/** A value that is fed back becomes 0 below this part of its signal's amplitude, long before it is denormal. */
const SILENCE = 2 ** -70;

/** A signal that `step` defines by its own past. What is not finite is not fed back. */
export function feedback(builder: Builder, name: string, amplitude: number, step: (past: Window) => Value): Value {
  const { graph, signal } = builder;
  const lines = (signal === "real" ? [0] : [0, 1]).map(() => graph.openLine());
  const [re, im = graph.constant(0)] = lines.map((line) => graph.node({ op: "tap", line, delay: 1 }));
  const raw = V.named(graph, step({ head: { re: re!, im }, first: 1, name }), `raw ${name}`);
  const floor = graph.constant(amplitude * SILENCE);
  const settled = [raw.re, raw.im].map((node, k) =>
    lines[k] ? graph.expect(graph.call("settle", graph.expect(node, amplitude), floor), amplitude) : node,
  );
  lines.forEach((line, k) => graph.feed(line, settled[k]!));
  return V.named(graph, { re: settled[0]!, im: settled[1]! }, name);
}

/** `amplitude` is that of the filter's output. The part without feedback stands apart, so that it runs on vectors. */
export function filter(builder: Builder, { b, a }: Filter, input: Value, name: string, amplitude: number): Value {
  const { graph } = builder;
  if (isZero(input.re) && isZero(input.im)) return input;
  const forward = F.fromTaps(b.map((tap) => C.divide(tap, a[0]!)));
  const driven = V.sum(graph, apply(builder, forward, { head: input, first: 0, name: "tap" }));
  if (a.length === 1) return V.named(graph, driven, name);
  const backward = F.fromTaps(
    a.slice(1).map((tap) => C.scale(C.divide(tap, a[0]!), -1)),
    1,
  );
  V.named(graph, driven, `${name} drive`);
  return feedback(builder, name, amplitude, (past) => V.sum(graph, [[driven], ...apply(builder, backward, past)]));
}
