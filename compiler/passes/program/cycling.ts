/** Filters whose taps cycle, as in an interleaved converter. Code may run them as a loop over a row for each phase. */
import { operandsOf } from "./program.ts";
import type { Node, Section } from "./program.ts";

/** The nodes that only the written-out sums of these filters need. */
export function insideCyclingFilters({ nodes, lines, outputs, cycling }: Section): Set<Node> {
  const needed = new Set([...outputs.values(), ...lines.map(({ source }) => source)]);
  for (const node of needed) if (!cycling.has(node)) for (const operand of operandsOf(node)) needed.add(operand);
  return new Set(nodes.filter((node) => !needed.has(node)));
}
