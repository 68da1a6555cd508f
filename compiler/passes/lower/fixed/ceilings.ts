/** The sizes at which a section's values are saturated, where their operands alone would allow far more. */
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { negated } from "../../program/graph.ts";
import type { Node, Section } from "../../program/program.ts";
import { formatFor, reachOf } from "./arithmetic.ts";
import type { Format } from "./arithmetic.ts";
import { provedReach } from "./filters.ts";

export interface Room {
  /** Values with a known amplitude are saturated at this many times it. */
  readonly headroom: number;
  /** What a filter's output may need on top of that, for a filter of this peak gain. */
  readonly excess: (gain: number) => number;
}

export class Ceilings {
  private readonly section: Section;
  private readonly room: Room;
  private readonly formatOf: (node: Node) => Format | undefined;
  private readonly known = new Map<Node, Format | undefined>();

  constructor(section: Section, room: Room, formatOf: (node: Node) => Format | undefined) {
    this.section = section;
    this.room = room;
    this.formatOf = formatOf;
  }

  /** The lesser of what the input of a filter allows, and what the value is meant to reach. */
  of(node: Node): Format | undefined {
    if (this.known.has(node)) return this.known.get(node);
    const { headroom, excess } = this.room;
    const [amplitude = Infinity, origin] = [this.section.amplitudes.get(node), this.section.filters.get(node)];
    const meant = amplitude * headroom + (origin ? excess(peakGainOfChain(origin.chain)) : 0);
    const size = Math.min(meant, origin ? provedReach(origin, (part) => this.reachOfInput(part)) : Infinity);
    this.known.set(node, size < Infinity ? formatFor(size) : undefined);
    return this.known.get(node);
  }

  /** The size of a ceiling that has been asked for, and so is in use. */
  inUse(node: Node): number {
    const ceiling = this.known.get(node);
    return ceiling ? reachOf(ceiling) : Infinity;
  }

  /** A part that the section does not compute reaches no filter. */
  private reachOfInput(part: Node): number {
    const node = negated(part) ?? part;
    if (node.op === "constant") return Math.abs(node.value);
    const format = this.formatOf(node);
    return format ? reachOf(format) : 0;
  }
}
