/** A pipeline has no room for feedback: a product, its sum and their saturation take a clock each. */
import { amount } from "../../messages/wording.ts";
import { operandsOf, readsOf } from "../program/program.ts";
import type { Node, Section } from "../program/program.ts";
import { Refusal } from "../spec/model.ts";

/** The lines' sources from which a node is computed. */
function sourcesBehind(start: Node, { lines }: Section): Set<Node> {
  const sourcesOf = (node: Node): Node[] =>
    readsOf(node).map(({ line }) => lines.find((use) => use.line === line)!.source);
  const behind = new Set([...operandsOf(start), ...sourcesOf(start)]);
  for (const node of behind) for (const next of [...operandsOf(node), ...sourcesOf(node)]) behind.add(next);
  return behind;
}

export function checkFeedForward(section: Section, samplesPerClock: number): void {
  const looped = section.lines.filter(({ source }) => sourcesBehind(source, section).has(source));
  if (looped.length === 0) return;
  const name = looped.map(({ source }) => section.names.get(source)).findLast((words) => words && words !== "ringing");
  throw new Refusal(
    [],
    `the recursive filter${name ? ` "${name}"` : ""} in the step "${section.name}" cannot run at ${amount(samplesPerClock, "sample")} a clock: ` +
      "each sample waits for earlier results, and a product with its sum and saturation takes several clocks",
    "write the filter as taps, with `b` and no `a`. A target's taps become feedback in its inverse: give it a gain and a delay only",
  );
}
