/** The sums and calls of a section as hardware does them: in slices, and with tables where those save slices. */
import { groupBy, sumOf } from "../../../math/numbers/lists.ts";
import type { Graph } from "../../program/graph.ts";
import type { Node, NodeOf, Section, Summand } from "../../program/program.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import { Functions, powersIn, sumOfPowers } from "./functions.ts";
import type { Powers } from "./functions.ts";
import type { Sensitivity } from "./sensitivity.ts";
import { Slices } from "./slices.ts";
import { productsOf } from "./sums.ts";

/** A lower power takes one slice, as a table's straight line does. */
const LEAST_DEGREE = 3;

export class Hardware {
  readonly slices: Slices;
  private readonly functions: Functions;
  private readonly section: Section;
  private readonly sensitivity: Sensitivity;
  private readonly powers = new Map<Node, Powers>();

  constructor(graph: Graph, section: Section, sensitivity: Sensitivity) {
    this.slices = new Slices(graph);
    this.functions = new Functions(graph, this.slices);
    this.section = section;
    this.sensitivity = sensitivity;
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
    const value = this.slices.sum([...products, ...tables.flatMap((table) => table.products)], offset, tolerance, wanted);
    return value && { ...value, error: value.error! + sumOf(tables.map(({ error }) => error)) };
  }

  /** A root, or a limit's factor limit/max(limit, √square), for which hardware has no divider. */
  call({ name, operands: [a, b] }: NodeOf<"call">, values: ReadonlyMap<Node, Fixed>, relative: number): Fixed | undefined {
    if (name === "sqrt") return this.functions.root(values.get(a!)!, relative);
    const size = name === "divide" && b!.op === "call" ? b!.operands[1]! : undefined;
    if (a!.op !== "constant" || size?.op !== "call" || size.name !== "sqrt") return undefined;
    return this.functions.shrinkage(a!.value, values.get(size.operands[0]!)!, relative);
  }
}
