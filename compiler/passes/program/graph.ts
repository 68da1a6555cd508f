/** Builds one section. Equal nodes are made once, and constants fold as they meet. */
import type { Column, Curved, CyclingFilter, Filtered } from "./program.ts";
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { keyOfColumn, operandsOf, readsOf } from "./program.ts";
import type { Line, LineUse, Node, NodeBody, Operation, Row, Section, SectionPlan, Summand } from "./program.ts";

/** Lines longer than this slide. */
const MAX_SHIFTED_DEPTH = 32;

function keyOfSummands(summands: readonly Summand[]): string {
  let key = "";
  for (const { negative, factors } of summands) {
    const a = factors[0].id;
    const b = factors[1]?.id ?? -1;
    key += `${negative ? "-" : "+"}${Math.max(a, b)},${Math.min(a, b)}`;
  }
  return key;
}

function keyOfBody(body: NodeBody): string {
  switch (body.op) {
    case "constant":
      return `${body.value} ${body.real}`;
    case "port":
      return body.port;
    case "tap":
      return `${body.line.id} ${body.delay}`;
    case "periodic":
      return `${Coefficient.keyOf(body.formula)} ${body.fractionBits}`;
    case "setting":
    case "formula":
      return Coefficient.keyOf(body.formula);
    case "slot":
      return `${body.index} ${body.shift}`;
    case "sum":
      return keyOfSummands(body.summands);
    case "fixed":
      return `${keyOfSummands(body.summands)} ${body.bias} ${body.shift} ${body.range} ${body.fractionBits} ${body.isWord}`;
    case "call":
      return `${body.name} ${body.operands.map(({ id }) => id)} ${body.column ? keyOfColumn(body.column) : ""}`;
    case "total":
      return `${body.loop.id} ${body.index}`;
    case "weight":
      return `${body.column} ${body.isIndex} ${body.fractionBits}`;
    case "gather":
      return `${body.line.id} ${body.column} ${body.delay}`;
  }
}

/** The operand of a node that only changes a sign. */
export function negated(node: Node): Node | undefined {
  if (node.op !== "sum" || node.summands.length !== 1) return undefined;
  const { negative, factors } = node.summands[0]!;
  return negative && factors.length === 1 ? factors[0] : undefined;
}

export function plus(...factors: Summand["factors"]): Summand {
  return { negative: false, factors };
}

export function minus(...factors: Summand["factors"]): Summand {
  return { negative: true, factors };
}

export function isZero(node: Node): boolean {
  return node.op === "constant" && node.value === 0;
}

export class Graph {
  private readonly known = new Map<string, Node>();
  private readonly constants = new Map<number, Node>();
  private readonly names = new Map<Node, string>();
  private readonly amplitudes = new Map<Node, number>();
  private readonly filters = new Map<Node, Filtered>();
  private readonly curves = new Map<Node, Curved>();
  private readonly cycling = new Map<Node, CyclingFilter>();
  private readonly lineOfSource = new Map<Node, Line>();
  private readonly sourceOfLine = new Map<Line, Node>();
  private nextId = 0;
  /** Those of a product of two complex values. */
  readonly multipliers: 3 | 4;

  constructor(multipliers: 3 | 4 = 4) {
    this.multipliers = multipliers;
  }

  node(body: NodeBody): Node {
    const key = `${body.op} ${keyOfBody(body)}`;
    let node = this.known.get(key);
    // A spread gives V8 many layouts for one kind of node, which slows every pass that reads them.
    if (!node) this.known.set(key, (node = Object.assign({}, body, { id: this.nextId++ })));
    return node;
  }

  /** Adding 0 turns −0 into 0. */
  constant(value: number): Node {
    let node = this.constants.get(value);
    if (!node) this.constants.set(value, (node = this.node({ op: "constant", value: value + 0 })));
    return node;
  }

  /** The first name that a node is given stays. */
  name(node: Node, name: string): Node {
    if (!this.names.has(node) && !negated(node)) this.names.set(node, name);
    return node;
  }

  /** Names a node after the one that it is made from, if that has a name. */
  nameAfter(node: Node, origin: Node, word: string): Node {
    return this.names.has(origin) ? this.name(node, `${this.names.get(origin)} ${word}`) : node;
  }

  /** Says how large a value is meant to get. */
  expect(node: Node, amplitude: number): Node {
    this.amplitudes.set(node, Math.max(amplitude, this.amplitudes.get(node) ?? 0));
    return node;
  }

  /** Says what a value is the response to. The first word on a node stays. */
  filtered(node: Node, origin: Filtered): Node {
    const isInput = origin.input.some((part) => (negated(part) ?? part) === node);
    if (!isInput && !this.filters.has(node)) this.filters.set(node, origin);
    return node;
  }

  /** Says of which curve a value is the result. */
  curve(node: Node, origin: Curved): Node {
    if (node.op === "constant") return node;
    // Sums look through a change of sign, and would lose the node.
    const own = negated(node) || node.id <= origin.input.id ? this.variable(node) : node;
    this.curves.set(own, origin);
    return own;
  }

  /** Says of which filter with cycling taps a sum is the output. */
  cycle(node: Node, filter: CyclingFilter): Node {
    this.cycling.set(node, filter);
    return node;
  }

  sum(summands: readonly Summand[]): Node {
    let offset = 0;
    const kept: Summand[] = [];
    for (const summand of summands) {
      let scale = summand.negative ? -1 : 1;
      const factors: Node[] = [];
      for (const factor of summand.factors) {
        const inner = negated(factor);
        if (factor.op === "constant") scale *= factor.value;
        else factors.push(inner ?? factor);
        if (inner) scale = -scale;
      }
      const [first, second] = factors;
      if (!first || scale === 0) offset += scale;
      else if (second) kept.push({ negative: scale < 0, factors: [first, second] });
      else if (Math.abs(scale) === 1) kept.push({ negative: scale < 0, factors: [first] });
      else kept.push({ negative: scale < 0, factors: [this.constant(Math.abs(scale)), first] });
    }
    if (kept.length === 0) return this.constant(offset);
    if (offset !== 0) kept.unshift(plus(this.constant(offset)));
    // With the plain values first, every product fuses with an addition.
    kept.sort((a, b) => a.factors.length - b.factors.length);
    const { negative, factors } = kept[0]!;
    if (kept.length === 1 && factors.length === 1 && !negative) return factors[0];
    return this.node({ op: "sum", summands: kept });
  }

  call(name: Operation, ...operands: Node[]): Node {
    const [a, b] = operands.map((operand) => (operand.op === "constant" ? operand.value : undefined));
    if (a !== undefined && (name === "abs" || name === "sqrt")) return this.constant(Math[name](a));
    if (b !== undefined && name === "divide") return this.sum([plus(this.constant(1 / b), operands[0]!)]);
    if (a !== undefined && b !== undefined && name === "pick") return operands[a < b ? 2 : 3]!;
    if (name === "pick" && operands[2] === operands[3]) return operands[2]!;
    return this.node({ op: "call", name, operands });
  }

  /** A column of equal numbers is a constant. */
  lookup(column: Column, row: Node): Node {
    if ("values" in column && column.fractionBits === undefined && new Set(column.values).size === 1)
      return this.constant(column.values[0]!);
    return this.node({ op: "call", name: "lookup", operands: [row], column });
  }

  /** The same value as a node of its own, which no folding looks through. */
  variable(node: Node): Node {
    return this.node({ op: "sum", summands: [plus(node)] });
  }

  /** Where the past of a node is kept: a line, and how far into it the node itself lies. */
  private past(node: Node): { line: Line; delay: number } {
    if (node.op === "tap") return { line: node.line, delay: node.delay };
    let line = this.lineOfSource.get(node);
    if (!line) this.feed((line = this.openLine()), node);
    return { line, delay: 0 };
  }

  delay(node: Node, samples: number): Node {
    if (samples === 0 || isZero(node)) return node;
    const inner = negated(node);
    if (inner) return this.sum([minus(this.delay(inner, samples))]);
    const { line, delay } = this.past(node);
    return this.node({ op: "tap", line, delay: delay + samples });
  }

  /** `delay`, for the body of a loop: the row's delay in `column` comes on top. */
  gather(node: Node, column: number, samples: number): Node {
    if (isZero(node)) return node;
    const { line, delay } = this.past(node);
    return this.node({ op: "gather", line, column, delay: delay + samples });
  }

  /** A line whose source is not built yet, for feedback. `feed` closes it. */
  openLine(): Line {
    return { id: this.nextId++ };
  }

  feed(line: Line, source: Node): void {
    this.lineOfSource.set(source, line);
    this.sourceOfLine.set(line, source);
  }

  /** The sums of `results` over the rows. */
  loop(rows: readonly Row[], results: readonly Node[]): Node[] {
    const summed = results.filter((result) => !isZero(result));
    const loop = { id: this.nextId++, rows, body: reachable(summed, operandsOf), results: summed };
    return results.map((result) =>
      isZero(result) ? result : this.node({ op: "total", loop, index: summed.indexOf(result) }),
    );
  }

  /** The section that computes `outputs`, without the nodes and lines that they do not need. */
  finish(plan: SectionPlan, outputs: ReadonlyMap<string, Node>): Section {
    const lines = new Map<Line, LineUse>();
    const nodes = reachable([...outputs.values()], (node) => [
      ...operandsOf(node),
      ...readsOf(node).map(({ line, delay }) => {
        const source = this.sourceOfLine.get(line)!;
        const depth = Math.max(delay, lines.get(line)?.depth ?? 1);
        const sliding = depth > MAX_SHIFTED_DEPTH || node.op === "total" || lines.get(line)?.sliding === true;
        lines.set(line, { line, source, depth, sliding });
        return source;
      }),
    ]);
    return {
      ...plan,
      nodes,
      lines: [...lines.values()].toSorted((a, b) => a.line.id - b.line.id),
      outputs,
      names: this.names,
      amplitudes: this.amplitudes,
      filters: this.filters,
      curves: this.curves,
      cycling: new Map([...this.cycling].filter(([node]) => nodes.includes(node))),
    };
  }
}

function reachable(roots: readonly Node[], needs: (node: Node) => readonly Node[]): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const needed of needs(node)) found.add(needed);
  return [...found].toSorted((a, b) => a.id - b.id);
}
