/**
 * The form between the mathematics and the printers: real arithmetic on streams, with delay lines, tables and
 * settings. Complex numbers, kernels and methods are gone by the time a Program exists.
 */
import type { Coefficient, Definition, Parameter } from "../../math/algebra/coefficient.ts";
import type { Spline } from "../../math/algebra/spline.ts";
import type { Interval } from "../../math/bounds/interval.ts";
import { maxOf } from "../../math/numbers/lists.ts";
import type { Chain } from "../../math/signals/chain.ts";
import type { Filter } from "../../math/signals/filter.ts";
import type { Gate } from "./gate.ts";
import type { SetWord } from "./set-words.ts";
import type { TrackerPlan } from "./tracker.ts";

/** ±a or ±a·b */
export interface Summand {
  readonly negative: boolean;
  readonly factors: readonly [Node] | readonly [Node, Node];
}

/**
 * `pick(a, b, c, d)` is a < b ? c : d, and gives d where a or b is NaN.
 * `settle(a, floor)` is a, or 0 where a is not finite or |a| is not above the floor.
 * On integers, `shift(a, k)` is ⌊a/2^k⌋, `root(a, k)` is ⌊√(a·2^k)⌋ and `quotient(a, b)` is ⌊a/b⌋.
 * `top(a, b, c)` is c + ⌊a·b/2¹⁶⌋, for a b of 16 bits. `mask(a, k)` keeps the bits of a that k has.
 * `raise(a, k)` is a·4^k, and `spare(a)` is the largest k for which that is below 2³¹, for an a above 0.
 * `row(a, last)` is the lesser of ⌊a⌋ and the constant `last`, for an a from 0 to last + 1. `fraction(a, row)` is a − row.
 * `lookup(row)` is that row of the node's `column`.
 * In a fused program, `invoke(…)` is the result of its subroutine.
 */
export type Operation =
  | "sqrt"
  | "abs"
  | "divide"
  | "pick"
  | "settle"
  | "shift"
  | "top"
  | "mask"
  | "raise"
  | "spare"
  | "root"
  | "quotient"
  | "row"
  | "fraction"
  | "lookup"
  | "invoke";

/** The numbers that a look-up reads: listed, or every `stride`-th runtime coefficient from `slot` on. */
export type Column =
  | {
      readonly values: readonly number[];
      readonly meaning: string;
      readonly fractionBits?: number;
      readonly isShort?: boolean;
    }
  | { readonly slot: number; readonly stride: number };

/** Equal for columns that hold the same. */
export function keyOfColumn(column: Column): string {
  return "slot" in column ? `${column.slot} by ${column.stride}` : `${column.values} Q${column.fractionBits}`;
}

export type NodeBody =
  /** In fixed point, `real` tells the reader what the integer stands for. */
  | { readonly op: "constant"; readonly value: number; readonly real?: number }
  /** What a port holds when the section starts. */
  | { readonly op: "port"; readonly port: string }
  /** The line's source, `delay` ≥ 1 samples ago. */
  | { readonly op: "tap"; readonly line: Line; readonly delay: number }
  /** A real formula of the time alone, read from a table. In fixed point it is already times 2^`fractionBits`. */
  | { readonly op: "periodic"; readonly formula: Coefficient; readonly period: number; readonly fractionBits?: number }
  /** A real formula of the parameters alone, worked out when one of them is set: in fixed point, by `steps`. */
  | { readonly op: "setting"; readonly formula: Coefficient; readonly steps?: Section; readonly fractionBits?: number }
  /** Any other real formula, worked out for each sample in double precision. */
  | { readonly op: "formula"; readonly formula: Coefficient }
  /** The runtime coefficient at `index` + (n + `shift`) mod `period`. */
  | { readonly op: "slot"; readonly index: number; readonly period: number; readonly shift: number }
  | { readonly op: "sum"; readonly summands: readonly Summand[] }
  /** ⌊(`bias` + the exact sum of integers)/2^`shift`⌋, saturated to `range`. A wide sum may need more than 53 bits. */
  | {
      readonly op: "fixed";
      readonly summands: readonly Summand[];
      readonly bias: number;
      readonly shift: number;
      readonly range: readonly [number, number] | undefined;
      readonly isWide: boolean;
      /** Whether the sum fits 32 bits, in any order. */
      readonly isWord?: boolean;
      /** For the reader: the result stands for itself over 2 to this power. */
      readonly fractionBits: number;
      /** For the reader: the real number that `bias` adds, apart from the half that rounds. */
      readonly offset: number;
    }
  | { readonly op: "call"; readonly name: Operation; readonly operands: readonly Node[]; readonly column?: Column }
  /** The sum of `loop.results[index]` over the loop's rows. */
  | { readonly op: "total"; readonly loop: Loop; readonly index: number }
  /** Inside a loop: a weight of the current row, or with `isIndex` the runtime coefficient that it points to. */
  | { readonly op: "weight"; readonly column: number; readonly isIndex?: boolean; readonly fractionBits?: number }
  /** Inside a loop: the line's source, as many samples ago as the row's delay in `column` plus `delay`. */
  | { readonly op: "gather"; readonly line: Line; readonly column: number; readonly delay: number };

/** Ids rise in an order in which the nodes can be computed. */
export type Node = NodeBody & { readonly id: number };

export type NodeOf<Op extends Node["op"]> = Extract<Node, { op: Op }>;

/** The past of one stream. It is zero after a reset. */
export interface Line {
  readonly id: number;
}

export interface LineUse {
  readonly line: Line;
  readonly source: Node;
  /** The longest delay that is read. */
  readonly depth: number;
  /** Lines that are long, or that a loop indexes, move along a buffer and are seldom copied. */
  readonly sliding: boolean;
  /** In fixed point: whether its samples fit 16 bits. */
  readonly isShort?: boolean;
}

export interface Row {
  readonly weights: readonly number[];
  readonly delays: readonly number[];
}

export interface Loop {
  readonly id: number;
  readonly rows: readonly Row[];
  /** The nodes of one row, in order. They use nothing from outside but constants and lines. */
  readonly body: readonly Node[];
  readonly results: readonly Node[];
}

export interface SectionPlan {
  /** A verb, in lower-case words. */
  readonly name: string;
  readonly purpose: string;
  /** The section runs this many times in a row, each pass with lines of its own. */
  readonly passes: number;
  /** Each pass reads the clock this many samples behind the one before. */
  readonly lagPerPass: number;
}

/** Feedback with the denominator `a`. `drive` is the real and the imaginary part of what enters it. */
export interface Recursion {
  readonly drive: readonly Node[];
  readonly a: Filter["a"];
}

/** A value is one part of what `chain` makes of the two parts in `input`. A value that is fed back has its `recursion`. */
export interface Filtered {
  readonly input: readonly Node[];
  readonly chain: Chain;
  readonly recursion?: Recursion;
}

/** A value is `spline` of `input`. */
export interface Curved {
  readonly input: Node;
  readonly spline: Spline;
}

/** A value is the sum of `taps[k]` times the line's source, `first` + k samples ago. The taps have one period. */
export interface CyclingFilter {
  readonly line: Line;
  readonly first: number;
  readonly taps: readonly NodeOf<"periodic">[];
}

/** Code for one sample. It reads ports, and replaces some of them. */
export interface Section extends SectionPlan {
  readonly nodes: readonly Node[];
  readonly lines: readonly LineUse[];
  readonly outputs: ReadonlyMap<string, Node>;
  /** Lower-case words that say what a value is. */
  readonly names: ReadonlyMap<Node, string>;
  /** The size that some values are meant to have, where their operands alone would allow far more. */
  readonly amplitudes: ReadonlyMap<Node, number>;
  /** The values inside filters, which fixed point bounds by the range of the input. */
  readonly filters: ReadonlyMap<Node, Filtered>;
  /** The values of curves, which fixed point works out in its own way. */
  readonly curves: ReadonlyMap<Node, Curved>;
  /** The sums that may run as a loop over a table with a row for each phase. */
  readonly cycling: ReadonlyMap<Node, CyclingFilter>;
}

/** A cycle in the set that counts by its extremes. `slot`, beyond the set, stands for their middle, and the next for half their distance. */
export interface RangedCycle {
  readonly first: number;
  readonly length: number;
  readonly slot: number;
}

/** A section whose port `psi` is wanted at its highest over one period. */
export interface Gauge {
  readonly section: Section;
  readonly period: number;
  readonly ranged: readonly RangedCycle[];
}

export interface Program {
  /** Whether a sample is a pair of I and Q. The arithmetic is real either way. */
  readonly isComplex: boolean;
  /** For each channel of a sample (one, or I and Q), the ports that start with it. */
  readonly inputs: readonly (readonly string[])[];
  readonly sections: readonly Section[];
  /** For each channel, the port that ends with it. */
  readonly outputs: readonly string[];
  /** In fixed point, a parameter is held as the integer nearest to its value times `scale`. */
  readonly parameters: readonly (Parameter & { readonly scale?: number })[];
  /** The input samples that lie within the spec's `range`. With `isUnsigned`, their 16 bits have no sign. */
  readonly readings?: Interval & { readonly isUnsigned?: boolean };
  /** The spec's names, for the reader. */
  readonly definitions?: readonly Definition[];
  /** The coefficients that can be swapped, as they are at first. */
  readonly runtime?: {
    readonly values: readonly number[];
    readonly structure: number;
    /** Only floating point judges a set. */
    readonly gauge?: Gauge;
    readonly gate?: Gate;
    /** In fixed point, `values` are these words. */
    readonly words?: readonly SetWord[];
    readonly tracker?: TrackerPlan;
  };
}

/** The numbers in one sample. */
export function channelsOf({ isComplex }: Program): number {
  return isComplex ? 2 : 1;
}

/** Any other node is a leaf, which is only read. */
export function isComputed({ op }: Node): boolean {
  return op === "sum" || op === "fixed" || op === "call" || op === "total" || op === "formula";
}

export function operandsOf(node: Node): readonly Node[] {
  if (!("summands" in node)) return node.op === "call" ? node.operands : [];
  const operands: Node[] = [];
  for (const { factors } of node.summands) for (const factor of factors) operands.push(factor);
  return operands;
}

export function nodesOf<Op extends Node["op"]>(nodes: readonly Node[], op: Op): NodeOf<Op>[] {
  return nodes.filter((node): node is NodeOf<Op> => node.op === op);
}

export function columnsOf(nodes: readonly Node[]): Column[] {
  return nodesOf(nodes, "call").flatMap((node) => node.column ?? []);
}

export function loopsOf(nodes: readonly Node[]): Loop[] {
  return [...new Set(nodesOf(nodes, "total").map((node) => node.loop))];
}

/** The lines that a node reads, each with the longest delay. */
export function readsOf(node: Node): { line: Line; delay: number }[] {
  if (node.op === "tap") return [node];
  if (node.op !== "total") return [];
  const { rows, body } = node.loop;
  const longest = rows[0]!.delays.map((_, k) => maxOf(rows.map((row) => row.delays[k]!)));
  return nodesOf(body, "gather").map(({ line, column, delay }) => ({ line, delay: delay + longest[column]! }));
}

/** The ports that a section reads, and then those that it only writes. */
export function portsIn({ nodes, outputs }: Section): string[] {
  return [...new Set([...nodesOf(nodes, "port").map((node) => node.port), ...outputs.keys()])];
}

/** Every port that the input or a section fills. */
export function allPorts({ inputs, sections }: Program): string[] {
  return [...new Set([...inputs.flat(), ...sections.flatMap((section) => [...section.outputs.keys()])])];
}

/** A parameter's value as the state holds it. */
export function heldValue({ scale }: Program["parameters"][number], value: number): number {
  return scale ? Math.round(value * scale) : value;
}
