/** Prints nodes as statements, in the syntax that C and TypeScript share. A dialect supplies the rest. */
import { joinSigned } from "../../math/algebra/format.ts";
import { isComputed, nodesOf, operandsOf } from "../program/program.ts";
import type { Loop, Node, NodeOf } from "../program/program.ts";
import type { Namer } from "./names.ts";
import { noted } from "./notes.ts";
import { braced } from "./text.ts";

/** An expression, and the words to name it by if it is to get a variable. */
export interface Reading {
  readonly text: string;
  readonly name?: string;
}

export interface LoopSyntax {
  readonly head: string;
  /** The statements that start a row. */
  readonly opening: readonly string[];
  /** Reads the row's weights and samples. */
  read(node: NodeOf<"weight" | "gather">): Reading;
}

export interface Dialect {
  literal(value: number): string;
  /** What a comment says beside a constant or a declaration. */
  note(node: Node): string | undefined;
  /** A leaf, or a node that other statements have computed. */
  read(node: Node): Reading;
  formula(node: NodeOf<"formula">): string;
  call(node: NodeOf<"call">, operands: readonly string[]): string;
  fixed(node: NodeOf<"fixed">, operand: (node: Node) => string): string;
  declare(node: Node, name: string, text: string): string;
  /** Declares a variable that starts at 0. */
  accumulator(name: string): string;
  loop(loop: Loop, namer: Namer): LoopSyntax;
  /** The loop for a sum that is a filter, if it has one, and how its result is read. */
  filter?(node: Node, namer: Namer, value: (node: Node) => string): (Reading & { lines: string[] }) | undefined;
  /** Rounds the result of one product or addition, where the language would keep more bits than the type has. */
  round?(text: string): string;
}

export interface Scope {
  readonly dialect: Dialect;
  readonly namer: Namer;
  readonly names: ReadonlyMap<Node, string>;
}

/** Unnamed values that are used once stand in their user's expression, up to this length. */
const MAX_INLINED = 400;
/** A name that is made of others is at most this long. */
const MAX_NAME = 32;

export class Statements {
  readonly lines: string[] = [];
  private readonly scope: Scope;
  private readonly nodes: readonly Node[];
  private readonly texts = new Map<Node, string>();
  private readonly inlinedSums = new Set<Node>();
  private readonly uses = new Map<Node, number>();

  /** `results` get variables, so that storing one changes no other. */
  constructor(scope: Scope, nodes: readonly Node[], results: readonly Node[]) {
    this.scope = scope;
    this.nodes = nodes;
    // A dialect may print a call's operands more than once.
    const repeated = nodesOf(nodes, "call").flatMap((node) =>
      node.name === "settle" || node.name === "abs" ? node.operands : [],
    );
    for (const node of [...nodes.flatMap(operandsOf), ...repeated, ...results, ...results]) {
      this.uses.set(node, (this.uses.get(node) ?? 0) + 1);
    }
  }

  /** Computes the nodes in order. `after` adds what must follow one at once. */
  compute(after: (node: Node) => readonly string[] = () => []): this {
    for (const node of this.nodes) {
      if (isComputed(node) && !this.texts.has(node)) this.define(node);
      const following = after(node);
      this.lines.push(...following);
    }
    return this;
  }

  /** The node as an expression. What is read rather than computed is declared at its first use. */
  value(node: Node): string {
    if (node.op === "constant") return noted(this.scope.dialect.literal(node.value), this.scope.dialect.note(node));
    if (!this.texts.has(node)) this.keep(node, this.scope.dialect.read(node));
    return this.texts.get(node)!;
  }

  private keep(node: Node, { text, name }: Reading): void {
    if (name === undefined) this.texts.set(node, text);
    else this.declare(node, name, text);
  }

  private declare(node: Node, words: string, text: string): void {
    const name = this.scope.namer.claim(words);
    const { dialect } = this.scope;
    this.lines.push(noted(dialect.declare(node, name, text), dialect.note(node)));
    this.texts.set(node, name);
  }

  private define(node: Node): void {
    if (node.op === "total") return this.runLoop(node.loop);
    const filter = this.scope.dialect.filter?.(node, this.scope.namer, (operand) => this.value(operand));
    if (filter) {
      this.lines.push(...filter.lines);
      return this.keep(node, filter);
    }
    const text = this.expression(node);
    const name = this.scope.names.get(node);
    if (name !== undefined || node.op === "fixed" || this.uses.get(node) !== 1 || text.length > MAX_INLINED) {
      return this.declare(node, name ?? this.wordsFor(node), text);
    }
    this.texts.set(node, text);
    if (node.op !== "call") this.inlinedSums.add(node);
  }

  /** For a value without a name. A product, a multiple or a shortened value is called after its operands. */
  private wordsFor(node: Node): string {
    if ("summands" in node) {
      const [only, other] = node.summands;
      if (other) return "sum";
      const words = only!.factors.filter(({ op }) => op !== "constant").map((factor) => this.scope.names.get(factor));
      if (words.length < 2) return words[0] ? `${words[0]} scaled` : "term";
      const joined = words.join(" times ");
      return words.includes(undefined) || joined.length > MAX_NAME ? "product" : joined;
    }
    if (node.op !== "call") return "term";
    const whole = node.name === "shift" && this.scope.names.get(node.operands[0]!);
    return whole ? `${whole} cut` : `${node.name} result`;
  }

  private expression(node: Node): string {
    const { dialect } = this.scope;
    if (node.op === "formula") return dialect.formula(node);
    if (node.op === "fixed") return dialect.fixed(node, (operand) => this.value(operand));
    if (node.op === "call") {
      const operands = node.operands.map((operand) =>
        this.operand(operand, node.name !== "sqrt" && node.name !== "abs"),
      );
      return dialect.call(node, operands);
    }
    const { round } = dialect;
    const summands = (node as NodeOf<"sum">).summands.map(({ negative, factors }) => {
      const product = factors.map((factor) => this.operand(factor, true)).join(" * ");
      return (negative ? "-" : "") + (round && factors.length > 1 ? round(product) : product);
    });
    return round ? summands.reduce((sum, next) => round(joinSigned([sum, next]))) : joinSigned(summands);
  }

  private operand(node: Node, bracketed: boolean): string {
    const text = this.value(node);
    return bracketed && this.inlinedSums.has(node) ? `(${text})` : text;
  }

  private runLoop(loop: Loop): void {
    const { dialect, namer, names } = this.scope;
    const totals = nodesOf(this.nodes, "total").filter((node) => node.loop === loop);
    for (const total of totals) {
      this.texts.set(total, namer.claim(names.get(total) ?? "total"));
      this.lines.push(dialect.accumulator(this.texts.get(total)!));
    }
    const inner = namer.nested();
    const syntax = dialect.loop(loop, inner);
    const read = (node: Node): Reading => syntax.read(node as NodeOf<"weight" | "gather">);
    const results = totals.map((total) => loop.results[total.index]!);
    const row = new Statements(
      { dialect: { ...dialect, read }, namer: inner, names },
      neededBy(results, loop.body),
      results,
    );
    row.compute();
    const sums = totals.map((total, k) => {
      const [sum, added] = [this.texts.get(total), row.value(results[k]!)];
      return dialect.round ? `${sum} = ${dialect.round(`${sum} + ${added}`)};` : `${sum} += ${added};`;
    });
    this.lines.push(...braced(syntax.head, [...syntax.opening, ...row.lines, ...sums]));
  }
}

export function neededBy(results: readonly Node[], nodes: readonly Node[]): Node[] {
  const needed = new Set(results);
  for (const node of needed) for (const operand of operandsOf(node)) needed.add(operand);
  return nodes.filter((node) => needed.has(node));
}
