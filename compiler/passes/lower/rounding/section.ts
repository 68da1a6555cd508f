/**
 * Forward error analysis of one section, for any number type. Each node gets a range, which bounds its exact value, and
 * a bound on how far the computed value lies from that. What has no rule here gets Infinity.
 */
import type { Spline } from "../../../math/algebra/spline.ts";
import { supremumOf } from "../../../math/bounds/profile.ts";
import { maxOf, sumOf } from "../../../math/numbers/lists.ts";
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { loopsOf, operandsOf } from "../../program/program.ts";
import type { Line, Node, NodeOf, Recursion, Row, Section } from "../../program/program.ts";

export interface Bound {
  readonly range: number;
  readonly error: number;
}

/** What a number type does to one section. */
export interface Rounding {
  /** The error of one operation on its computed operands, whose terms add up to at most `size`. */
  of(node: Node, size: number): number;
  /** How far that moves the root of a sum of squares, which is `length` at most. */
  underRoot(node: Node, length: number): number;
  /** What a delay line or a port loses of the value that it is given. */
  stored?(place: Line | string): number;
  /** A range that is known from elsewhere. */
  ceiling?(node: Node): number;
  /** The error up to which a value that is fed back does not saturate. */
  room?(node: Node): number;
}

export const EXACT: Rounding = { of: () => 0, underRoot: () => 0 };

/** In a stage that keeps two differences, an error reaches each through N/a, and N's taps add up to this at most. */
const NUMERATOR = 4;

/** 0 times Infinity is 0 here. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/** From the Bernstein points, which enclose each piece. */
function boundsOfCurve({ knots, pieces, below, above }: Spline): Record<"peak" | "slope" | "ends" | "jumps", number> {
  const ends = Math.max(Math.abs(below), Math.abs(above));
  const slopes = pieces.flatMap((piece, k) =>
    piece.slice(1).map((point, j) => ((piece.length - 1) * Math.abs(point - piece[j]!)) / (knots[k + 1]! - knots[k]!)),
  );
  const jumps = sumOf(pieces.slice(1).map((piece, k) => Math.abs(piece[0]! - pieces[k]!.at(-1)!)));
  return { peak: maxOf(pieces.flat().map(Math.abs)), slope: maxOf([ends, ...slopes]), ends, jumps };
}

/** The value that a `pick` holds within ± a constant, if it does that. */
function clampedBy({ operands: [a, b, c, d] }: NodeOf<"call">): Node | undefined {
  if (a!.op !== "constant" || a !== c || d!.op !== "call" || d!.name !== "pick") return undefined;
  const [value, low, then, otherwise] = d!.operands;
  return value === b && otherwise === b && low === then && low!.op === "constant" && low!.value === -a!.value
    ? b
    : undefined;
}

function isExtreme({ name, operands: [a, b, c, d] }: NodeOf<"call">): boolean {
  return name === "pick" && ((a === c && b === d) || (a === d && b === c));
}

/** Whether a division is c/max(c, value), for a constant c above 0. */
function isShrinkage({ operands: [a, b] }: NodeOf<"call">): boolean {
  const isMaximum = b!.op === "call" && isExtreme(b!) && b!.operands[0] === a && b!.operands[3] === a;
  return a!.op === "constant" && a!.value > 0 && isMaximum;
}

export class SectionBounds {
  private readonly section: Section;
  private readonly ofPort: (port: string) => Bound;
  private readonly rounding: Rounding;
  private readonly sources: ReadonlyMap<Line, Node>;
  private readonly ranges = new Map<Node, number>();
  private readonly errors = new Map<Node, number>();
  /** Inside a loop: the bounds around it, and the row. */
  private readonly within: { outer: SectionBounds; row: Row } | undefined;

  constructor(section: Section, ofPort: (port: string) => Bound, rounding: Rounding, within?: SectionBounds["within"]) {
    this.section = section;
    this.ofPort = ofPort;
    this.rounding = rounding;
    this.within = within;
    this.sources = within?.outer.sources ?? new Map(section.lines.map(({ line, source }) => [line, source]));
    // In this order, no call goes deep.
    if (!within) for (const node of section.nodes) this.errorOf(node);
  }

  /** What the section leaves in its ports. */
  outputs(): [string, Bound][] {
    return [...this.section.outputs].map(([port, node]) => [
      port,
      { range: this.rangeOf(node), error: this.errorOf(node) + (this.rounding.stored?.(port) ?? 0) },
    ]);
  }

  rangeOf(node: Node): number {
    return this.once(this.ranges, node, () => {
      const origin = this.section.filters.get(node);
      const parts = origin?.input.map((part) => this.rangeOf(part));
      const filtered = origin ? times(peakGainOfChain(origin.chain), Math.hypot(...parts!)) : Infinity;
      const own = origin?.recursion ? Infinity : this.range(node);
      return Math.min(own, filtered, this.rounding.ceiling?.(node) ?? Infinity);
    });
  }

  errorOf(node: Node): number {
    return this.once(this.errors, node, () => {
      const recursion = this.section.filters.get(node)?.recursion;
      if (!recursion) return this.error(node, (operand) => this.errorOf(operand));
      const error = this.errorIn(recursion);
      return error <= (this.rounding.room?.(node) ?? Infinity) ? error : Infinity;
    });
  }

  /** A value that is met again on the way is in a feedback that is no filter, and has no bound. */
  private once(known: Map<Node, number>, node: Node, find: () => number): number {
    if (!known.has(node)) {
      known.set(node, Infinity);
      const found = find();
      if (!Number.isNaN(found)) known.set(node, found);
    }
    return known.get(node)!;
  }

  /** All that enters a recursion in one sample, the error of its drive included, times the peak gain of 1/a. */
  private errorIn(recursion: Recursion): number {
    const { nodes, filters } = this.section;
    const isState = (node?: Node): boolean => node !== undefined && filters.get(node)?.recursion === recursion;
    const isPast = (node: Node): boolean => "line" in node && isState(this.sources.get(node.line));
    const first = nodes.find((node) => isPast(node) || isState(node))?.id ?? 0;
    const entering = (node: Node): number => {
      if (isPast(node) || isState(node)) return 0;
      return node.id < first ? this.errorOf(node) : this.error(node, entering);
    };
    const { a } = recursion;
    const gain = peakGainOfChain([{ b: [a[0]!], a }]) * (a.length === 3 ? NUMERATOR : 1);
    return times(gain, sumOf(nodes.filter(isState).map((state) => this.error(state, entering))));
  }

  /** Asked from outside its loop, a weight is that of any row. */
  private rowsOf(weight: Node): readonly Row[] {
    if (this.within) return [this.within.row];
    return loopsOf(this.section.nodes).flatMap(({ body, rows }) => (body.includes(weight) ? rows : []));
  }

  private overRows({ loop, index }: NodeOf<"total">, of: "rangeOf" | "errorOf"): number {
    const inRow = (row: Row): SectionBounds =>
      new SectionBounds(this.section, this.ofPort, this.rounding, { outer: this, row });
    return sumOf(loop.rows.map((row) => inRow(row)[of](loop.results[index]!)));
  }

  private range(node: Node): number {
    const curve = this.section.curves.get(node);
    if (curve) {
      const { peak, ends } = boundsOfCurve(curve.spline);
      const { knots } = curve.spline;
      return peak + times(ends, Math.max(0, this.rangeOf(curve.input) - Math.min(-knots[0]!, knots.at(-1)!)));
    }
    switch (node.op) {
      case "constant":
        return Math.abs(node.value);
      case "port":
        return this.ofPort(node.port).range;
      case "tap":
      case "gather":
        // A line that the section does not keep reaches no result.
        return this.sources.has(node.line) ? (this.within?.outer ?? this).rangeOf(this.sources.get(node.line)!) : 0;
      case "periodic":
      case "setting":
      case "formula":
        return supremumOf(node.formula);
      case "weight":
        if (node.isIndex) return Infinity;
        return maxOf(this.rowsOf(node).map(({ weights }) => Math.abs(weights[node.column]!)));
      case "sum":
        return sumOf(node.summands.map(({ factors: [a, b] }) => times(this.rangeOf(a), b ? this.rangeOf(b) : 1)));
      case "total":
        return this.overRows(node, "rangeOf");
      case "call":
        return this.rangeOfCall(node);
      default:
        return Infinity;
    }
  }

  private rangeOfCall(node: NodeOf<"call">): number {
    const { name, operands, column } = node;
    if (column) {
      const rows = 1 + Math.ceil(this.rangeOf(operands[0]!) + this.errorOf(operands[0]!));
      return "values" in column ? maxOf(column.values.slice(0, rows).map(Math.abs)) : Infinity;
    }
    const [a, b, c, d] = operands.map((operand) => this.rangeOf(operand)) as [number, number, number, number];
    if (name === "abs" || name === "settle" || name === "row") return a;
    if (name === "sqrt") return Math.sqrt(a);
    if (name === "pick") return clampedBy(node) ? Math.min(a, b) : Math.max(c, d);
    return name === "fraction" || (name === "divide" && isShrinkage(node)) ? 1 : Infinity;
  }

  private error(node: Node, of: (operand: Node) => number): number {
    const own = (carried: number, size = this.rangeOf(node)): number =>
      carried + this.rounding.of(node, size + carried);
    const curve = this.section.curves.get(node);
    if (curve) {
      const { slope, jumps } = boundsOfCurve(curve.spline);
      const reach = this.rangeOf(curve.input) + maxOf(curve.spline.knots.map(Math.abs));
      return own(times(slope, of(curve.input)) + jumps, this.rangeOf(node) + times(slope, reach));
    }
    switch (node.op) {
      case "port":
        return this.ofPort(node.port).error;
      case "tap":
      case "gather": {
        const source = this.sources.get(node.line)!;
        return (this.within?.outer ?? this).errorOf(source) + (this.rounding.stored?.(node.line) ?? 0);
      }
      case "sum": {
        const carried = node.summands.map(({ factors: [a, b] }) =>
          b ? times(this.rangeOf(a) + of(a), of(b)) + times(this.rangeOf(b), of(a)) : of(a),
        );
        return own(sumOf(carried), this.range(node));
      }
      case "total":
        return own(this.overRows(node, "errorOf"), this.range(node));
      case "call":
        return own(this.carriedByCall(node, of));
      default:
        return own(0);
    }
  }

  /** A table's straight lines join, so a position's error moves the value as it would within one row. */
  private carriedByCall(node: NodeOf<"call">, of: (operand: Node) => number): number {
    const [a, b, c, d] = node.operands as [Node, Node, Node, Node];
    switch (node.name) {
      case "lookup":
        return a.op === "constant" || (a.op === "call" && a.name === "row") ? 0 : Infinity;
      case "row":
        return of(a) + 1;
      case "abs":
      case "fraction":
        return of(a);
      case "settle":
        return of(a) + this.rangeOf(b);
      case "sqrt": {
        if (a.op !== "sum" || a.summands.some(({ negative, factors: [x, y] }) => negative || x !== y))
          return Math.sqrt(of(a));
        // A length moves no further than its vector does.
        const moved = Math.hypot(...a.summands.map(({ factors }) => of(factors[0])));
        return moved + this.rounding.underRoot(a, Math.sqrt(this.range(a)) + moved);
      }
      case "divide":
        return isShrinkage(node) ? (of(a) + of(b)) / this.rangeOf(a) : Infinity;
      case "pick": {
        if (isExtreme(node) || clampedBy(node)) return maxOf(operandsOf(node).map(of));
        return Math.max(of(c), of(d)) + (of(a) + of(b) > 0 ? this.rangeOf(c) + this.rangeOf(d) : 0);
      }
      default:
        return Infinity;
    }
  }
}
