/**
 * The share of each value's error that reaches a section's output, with all values at the ends of their ranges. It only
 * steers the choice of words, whose error is then bounded.
 */
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { negated } from "../../program/graph.ts";
import { operandsOf } from "../../program/program.ts";
import type { Line, Loop, Node, Section } from "../../program/program.ts";
import type { SectionBounds } from "../rounding/section.ts";

export class Sensitivity {
  private readonly section: Section;
  private readonly sources: ReadonlyMap<Line, Node>;
  private readonly bounds: SectionBounds;
  /** Infinity marks what lies inside a recursion, where errors pile up. */
  private readonly gains = new Map<Node | Line, number>();

  constructor(section: Section, bounds: SectionBounds) {
    this.bounds = bounds;
    this.section = section;
    this.sources = new Map(section.lines.map(({ line, source }) => [line, source]));
    for (const node of section.outputs.values()) this.add(node, 1);
    this.passBack(section.nodes);
  }

  sizeOf(node: Node): number {
    return this.bounds.rangeOf(node);
  }

  /** For a line: the gain from what it stores, through all its taps. */
  gainOf(value: Node | Line): number {
    return this.gains.get(value) ?? 0;
  }

  /** Errors from different places add as powers. */
  private add(value: Node | Line, gain: number): void {
    this.gains.set(value, Math.hypot(this.gainOf(value), Number.isNaN(gain) ? Infinity : gain));
  }

  private passBack(nodes: readonly Node[]): void {
    /** The inputs of recursions, which matter as much as the filter's gain says. */
    const inputs = new Map<Node, number>();
    const loops = new Set<Loop>();
    for (const node of nodes.toReversed()) {
      const origin = this.section.filters.get(node);
      if (inputs.has(node)) this.gains.set(node, inputs.get(node)!);
      if (origin?.recursion) {
        for (const part of origin.input) inputs.set(negated(part) ?? part, Math.max(1, peakGainOfChain(origin.chain)));
        this.gains.set(node, Infinity);
      }
      const gain = this.gainOf(node);
      if (node.op === "tap" || node.op === "gather") {
        this.add(node.line, gain);
        this.add(this.sources.get(node.line)!, gain);
      } else if (node.op === "total" && !loops.has(node.loop)) {
        loops.add(node.loop);
        for (const result of node.loop.results) this.add(result, gain * Math.sqrt(node.loop.rows.length));
        this.passBack(node.loop.body);
      } else this.slopesOf(node).forEach(([operand, slope]) => this.add(operand, gain * slope));
    }
  }

  private slopesOf(node: Node): [Node, number][] {
    if (node.op === "sum") {
      return node.summands.flatMap(({ factors: [a, b] }): [Node, number][] => {
        if (!b || a === b) return [[a, b ? 2 * this.sizeOf(a) : 1]];
        return [
          [a, this.sizeOf(b)],
          [b, this.sizeOf(a)],
        ];
      });
    }
    if (node.op !== "call" || node.name === "row" || node.name === "lookup") return [];
    const [a, b] = node.operands as [Node, Node];
    if (node.name === "sqrt") return [[a, 1 / this.sizeOf(node)]];
    if (node.name === "divide") return [[b, 1 / this.sizeOf(b)]];
    const passed = node.name === "pick" ? operandsOf(node).slice(2) : [a];
    return passed.map((operand) => [operand, 1]);
  }
}
