/** The sums and calls of a section as hardware does them: in slices, and with tables where those save slices. */
import { groupBy, sumOf } from "../../../math/numbers/lists.ts";
import type { Graph } from "../../program/graph.ts";
import { operandsOf } from "../../program/program.ts";
import type { Node, NodeOf, Section, Summand } from "../../program/program.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import { Functions, powersIn, sumOfPowers } from "./functions.ts";
import type { Powers } from "./functions.ts";
import type { Sensitivity } from "./sensitivity.ts";
import { Slices } from "./slices.ts";
import { productsOf } from "./sums.ts";

/** A lower power takes one slice, as a table's straight line does. */
const LEAST_DEGREE = 3;

/** The parts of limit/max(limit, √square), if a node is that. */
function limitIn(node: Node): { limit: number; larger: Node; root: Node; square: Node } | undefined {
  if (node.op !== "call" || node.name !== "divide") return undefined;
  const [least, larger] = node.operands as [Node, Node];
  const root = larger.op === "call" ? larger.operands[1] : undefined;
  if (least.op !== "constant" || root?.op !== "call" || root.name !== "sqrt") return undefined;
  return { limit: least.value, larger, root, square: root.operands[0]! };
}

export class Hardware {
  readonly slices: Slices;
  private readonly functions: Functions;
  private readonly section: Section;
  private readonly sensitivity: Sensitivity;
  private readonly powers = new Map<Node, Powers>();

  /** The squares whose roots only meet a limit, with that limit. */
  private readonly limits = new Map<Node, number>();

  constructor(graph: Graph, section: Section, sensitivity: Sensitivity) {
    this.slices = new Slices(graph);
    this.functions = new Functions(graph, this.slices);
    this.section = section;
    this.sensitivity = sensitivity;
    for (const { limit, larger, root, square } of section.nodes.flatMap((node) => limitIn(node) ?? [])) {
      const others = section.nodes.filter((node) => node !== larger).flatMap(operandsOf);
      if (!others.includes(root) && section.lines.every(({ source }) => source !== root))
        this.limits.set(square, limit);
    }
  }

  /** How far an error of a square moves max(limit, √square), where nothing else reads its root. */
  underRoot(square: Node, error: number): number | undefined {
    return this.limits.has(square) ? error / (2 * this.limits.get(square)!) : undefined;
  }

  /** A value that is saturated, or worked out in its own way, is a base of its own. */
  private readonly powersOf = (node: Node): Powers => {
    if (node.op === "constant") return { weights: [node.value] };
    if (!this.powers.has(node)) {
      const { amplitudes, filters, curves } = this.section;
      const isOpen = node.op === "sum" && !amplitudes.has(node) && !filters.has(node) && !curves.has(node);
      const found = isOpen && sumOfPowers(node.summands.map((summand) => powersIn(summand, this.powersOf)));
      this.powers.set(node, found || { base: node, weights: [0, 1] });
    }
    return this.powers.get(node)!;
  };

  private isNeverNegative(node: Node): boolean {
    if (node.op === "call") return node.name === "abs";
    if (node.op === "sum") return node.summands.every(({ negative, factors: [a, b] }) => !negative && a === b);
    const source = "line" in node && this.section.lines.find(({ line }) => line === node.line)?.source;
    return source ? this.isNeverNegative(source) : false;
  }

  /** The summands of a node. Those that are a high polynomial in one value are read from a table. */
  sum(
    node: Node,
    summands: readonly Summand[],
    values: ReadonlyMap<Node, Fixed>,
    tolerance: number,
    wanted: { format?: Format; ceiling?: Format },
  ): Fixed | undefined {
    const sizeOf = (factor: Node): number => this.sensitivity.sizeOf(factor);
    const parts = summands.map((summand) => ({ summand, powers: powersIn(summand, this.powersOf) }));
    // Values that are only added are there already.
    const multiplies = summands.some(({ factors }) => factors.length > 1);
    const curved = parts.filter(({ powers }) => multiplies && powers && powers.weights.length > 2);
    const constants = parts.filter(({ powers }) => powers && !powers.base);
    const tables = groupBy(curved, ({ powers }) => `${powers!.base!.id}`).flatMap((own, k) => {
      const group = k === 0 ? [...own, ...constants] : own;
      const { base, weights } = sumOfPowers(group.map(({ powers }) => powers))!;
      const u = values.get(base!);
      if (weights.length <= LEAST_DEGREE || !u || u.tableAt || u.most === 0) return [];
      const name = this.section.names.get(node) ?? "polynomial";
      const isSigned = !this.isNeverNegative(base!);
      const reading = this.functions.polynomial(weights, u, { size: sizeOf(base!), isSigned, tolerance, name });
      return reading ? [{ ...reading, group }] : [];
    });
    const rest = parts.filter((part) => !tables.some(({ group }) => group.includes(part)));
    const { products, offset } = productsOf(
      rest.map(({ summand }) => summand),
      values,
      sizeOf,
    );
    const value = this.slices.sum(
      [...products, ...tables.flatMap((table) => table.products)],
      offset,
      tolerance,
      wanted,
    );
    return value && { ...value, error: value.error! + sumOf(tables.map(({ error }) => error)) };
  }

  /** A root, or a limit's factor limit/max(limit, √square), for which hardware has no divider. */
  call(node: NodeOf<"call">, values: ReadonlyMap<Node, Fixed>, relative: number): Fixed | undefined {
    const found = limitIn(node);
    if (found) return this.functions.shrinkage(found.limit, values.get(found.square)!, relative);
    if (node.name !== "sqrt") return undefined;
    const [square] = node.operands as [Node];
    const root = this.functions.root(values.get(square)!, relative);
    // A limit's factor is made from the square, so no result depends on this root.
    return this.limits.has(square) ? { ...root, error: 0 } : root;
  }
}
