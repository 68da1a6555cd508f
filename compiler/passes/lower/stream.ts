/** The variables of a polynomial as nodes: delayed samples and their envelopes. */
import { Lane } from "../../math/algebra/lanes.ts";
import type { Polynomial } from "../../math/algebra/polynomial.ts";
import { minOf } from "../../math/numbers/lists.ts";
import { isZero } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { Node } from "../program/program.ts";
import { Value } from "./value.ts";

/** What the delays in a monomial stand for. */
export interface Reader {
  sample(delay: number): Value;
  magnitude(delay: number): Node;
  /** The squared magnitude. */
  energy(delay: number): Node;
  /** A word for the sample, for the names of what is made from it. */
  label(delay: number): string;
}

export interface Stream extends Reader {
  /** The shortest delay that its own delay lines serve. */
  readonly first: number;
  /** For the body of a loop, where delays count from the row's delay in `column`. */
  inColumn(column: number): Reader;
}

/** The newest sample that is known, and its delay. */
export interface Window {
  readonly head: Value;
  readonly first: number;
  readonly name: string;
}

/** Envelopes are worked out from the sample wherever they are needed. */
export function readerOf(graph: Graph, sample: Reader["sample"], label: Reader["label"]): Reader {
  return {
    sample,
    label,
    magnitude: (delay) => graph.name(Value.magnitude(graph, sample(delay)), `${label(delay)} magnitude`),
    energy: (delay) => graph.name(Value.energy(graph, sample(delay)), `${label(delay)} energy`),
  };
}

/** A complex envelope is worked out once, for the newest sample whose envelope `terms` use, and then delayed. */
export function streamOf(graph: Graph, { head, first, name }: Window, terms: Polynomial): Stream {
  const envelopes = terms
    .flatMap((term) => term.monomial.factors)
    .filter(({ abs, delay }) => abs > 0 && delay >= first);
  const anchor = minOf(envelopes.map(({ delay }) => delay));
  const newest = (): Value => Value.map(head, (node) => graph.delay(node, anchor - first));
  const through = (past: (node: Node, samples: number) => Node, label: Reader["label"]): Reader => {
    const direct = readerOf(graph, (delay) => Value.map(head, (node) => past(node, delay - first)), label);
    if (isZero(head.im)) return direct;
    return {
      ...direct,
      magnitude: (delay) => past(graph.name(Value.magnitude(graph, newest()), "envelope"), delay - anchor),
      energy: (delay) => past(graph.name(Value.energy(graph, newest()), "energy"), delay - anchor),
    };
  };
  const label = (delay: number): string => `${name}${Lane.lagOf(delay)}`;
  return {
    ...through((node, samples) => graph.delay(node, samples), label),
    first,
    inColumn: (column) => through((node, samples) => graph.gather(node, column, samples), label),
  };
}

/** The stream, with another reader for some delays. */
export function overlaid(stream: Stream, isOther: (delay: number) => boolean, other: Reader): Stream {
  const pick = (delay: number): Reader => (isOther(delay) ? other : stream);
  return {
    ...stream,
    sample: (delay) => pick(delay).sample(delay),
    magnitude: (delay) => pick(delay).magnitude(delay),
    energy: (delay) => pick(delay).energy(delay),
    label: (delay) => pick(delay).label(delay),
  };
}
