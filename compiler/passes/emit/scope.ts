/** What both languages need to print one section: its names, and the shape of its loops. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import type { Line, Loop, Node, NodeOf, Section } from "../program/program.ts";
import { numbered } from "./names.ts";
import type { Namer } from "./names.ts";
import { meaningOf, realFormula } from "./resources.ts";
import type { Resources, Table } from "./resources.ts";
import { realText } from "./notes.ts";
import { offset, times } from "./text.ts";

/** A longer formula is only summed up where it is read. It stands above its table, or where it is set. */
const MAX_NOTE = 60;

export class SectionView {
  readonly section: Section;
  readonly resources: Resources;
  /** The section's names, where the source of a line is that line's sample at delay 0. */
  readonly names: ReadonlyMap<Node, string>;

  constructor(section: Section, resources: Resources) {
    this.section = section;
    this.resources = resources;
    const sources = section.lines.map(({ line, source }) => [source, this.tapName(line, 0)] as const);
    const outputs = new Set(section.outputs.values());
    // A formula without a name stands inside the expression that uses it.
    const coefficients = section.nodes.flatMap((node) =>
      "formula" in node && !outputs.has(node) && (node.op !== "formula" || section.names.has(node))
        ? [[node, resources.vocabulary.words(realFormula(node))] as const]
        : [],
    );
    this.names = new Map([...section.names, ...coefficients, ...sources]);
    this.names = new Map([...this.names, ...this.namesByFactor(coefficients)]);
  }

  /** Coefficients that would differ only by a number are called after what they multiply, as in `weight x17`. */
  private namesByFactor(coefficients: readonly (readonly [Node, string])[]): [Node, string][] {
    const alike = groupBy(coefficients, ([, words]) => words.replaceAll(/\d/g, "")).filter((group) => group.length > 1);
    const products = this.section.nodes.flatMap((node) => ("summands" in node ? node.summands : []));
    const others = new Map(products.flatMap(({ factors: [a, b] }) => (b ? [[a, b] as const, [b, a] as const] : [])));
    return alike.flat().flatMap(([node]): [Node, string][] => {
      const other = others.get(node);
      const words = other && (other.op === "tap" || other.op === "port" ? this.leafName(other) : this.names.get(other));
      return words && !("formula" in other) && !this.section.lines.some(({ source }) => source === node)
        ? [[node, `weight ${words}`]]
        : [];
    });
  }

  /** What a comment says beside a value, if there is anything to say. */
  note(node: Node): string | undefined {
    const { vocabulary } = this.resources;
    if (node.op === "constant")
      return node.real === undefined ? vocabulary.constantName(node.value) : realText(node.real);
    if (node.op === "fixed") return `Q${node.fractionBits}`;
    return "formula" in node ? meaningOf(node, vocabulary, MAX_NOTE) : undefined;
  }

  lineName(line: Line): string {
    return this.resources.lineNames.get(line)!;
  }

  tapName(line: Line, delay: number): string {
    return numbered(this.lineName(line), delay);
  }

  /** The words for the variable of a leaf. */
  leafName(node: Node): string {
    if (node.op === "tap") return this.tapName(node.line, node.delay);
    if (node.op === "slot") return numbered("value", node.index);
    if (node.op !== "port") return this.names.get(node) ?? "coefficient";
    // Where a line keeps a rounded copy of the port, that copy is the sample at delay 0.
    const isCopied = this.section.lines.some(
      ({ line, source }) => source !== node && this.lineName(line) === node.port,
    );
    return isCopied ? `${node.port} unrounded` : numbered(node.port, 0);
  }

  table(node: NodeOf<"periodic">): Table {
    return this.resources.tables.get(Coefficient.keyOf(node.formula))!;
  }

  settingIndex(node: NodeOf<"setting">): number {
    return this.resources.settings.get(Coefficient.keyOf(node.formula))!.index;
  }

  /** A runtime coefficient's place in the set, at the current sample. */
  slotIndex({ index, period, shift }: NodeOf<"slot">): string {
    if (period === 1) return String(index);
    return `${index} + ${shift === 0 ? `phase${period}` : `(phase${period} + ${shift}) % ${period}`}`;
  }

  /** Where this pass's part of an array starts, plus `index`. */
  inPass(length: number, index = 0): string {
    return this.section.passes > 1 ? offset(times(length, "pass"), index) : String(index);
  }

  /** A counter as this pass sees it. */
  lagged(counter: string, period: number): string {
    const step = Coefficient.modulo(-this.section.lagPerPass, period);
    return step === 0 || this.section.passes === 1 ? counter : `(${counter} + ${times(step, "pass")}) % ${period}`;
  }

  /** The delays of a loop's row, each with a name and an expression in `row`. `lookUp` reads the loop's list. */
  rowDelays(
    loop: Loop,
    namer: Namer,
    lookUp: (table: Table, index: string) => string,
  ): { name: string; text: string }[] {
    const { delays, columns } = this.resources.loops.get(loop)!;
    const start = times(delays.values.length / loop.rows.length, "row");
    return columns.map((column) => ({
      name: namer.claim("delay"),
      text:
        "place" in column
          ? lookUp(delays, offset(start, column.place))
          : offset(times(column.step, "row"), column.first),
    }));
  }

  /** The index of a row's weight. */
  weightIndex(loop: Loop, column: number): string {
    return offset(times(loop.rows[0]!.weights.length, "row"), column);
  }
}
