/** Sections whose ports carry real or complex signals. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Graph } from "../program/graph.ts";
import type { Node, Section, SectionPlan } from "../program/program.ts";
import type { Builder } from "./evaluate.ts";
import type { Strategy } from "./strategy.ts";
import type { Value } from "./value.ts";

/** The ports of one signal. */
export function portsOf(name: string, signal: SignalKind): string[] {
  return signal === "real" ? [name] : [`${name} re`, `${name} im`];
}

export function newBuilder(signal: SignalKind, strategy: Strategy): Builder {
  const graph = new Graph(strategy.multipliers);
  return { graph, signal, strategy, formula: (formula) => graph.node({ op: "formula", formula }) };
}

export function read({ graph, signal }: Builder, name: string): Value {
  const [re, im = graph.constant(0)] = portsOf(name, signal).map((port) => graph.node({ op: "port", port }));
  return { re: re!, im };
}

/** `signals` and `reals` are what the section leaves in the ports. */
export function finish(
  { graph, signal }: Builder,
  plan: SectionPlan,
  signals: Readonly<Record<string, Value>>,
  reals: readonly (readonly [string, Node])[] = [],
): Section {
  const outputs = Object.entries(signals).flatMap(([name, { re, im }]) =>
    portsOf(name, signal).map((port, k) => [port, k === 0 ? re : im] as const),
  );
  const changed = [...outputs, ...reals].filter(([port, node]) => node.op !== "port" || node.port !== port);
  for (const [port, node] of changed) graph.name(node, `next ${port}`);
  return graph.finish(plan, new Map(changed));
}

export function once(name: string, purpose: string): SectionPlan {
  return { name, purpose, passes: 1, lagPerPass: 0 };
}
