/** What a program needs besides its arithmetic, with a name for each: tables, settings, clocks and delay lines. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Leaf } from "../../math/algebra/coefficient.ts";
import { valueAt } from "../../math/algebra/evaluate.ts";
import { formatTime } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy, range } from "../../math/numbers/lists.ts";
import { asciiName } from "../../messages/wording.ts";
import { insideCyclingFilters } from "../program/cycling.ts";
import { hasShortSamples, isFixed } from "../program/number-type.ts";
import { loopsOf, nodesOf, operandsOf } from "../program/program.ts";
import type { CyclingFilter, Line, LineUse, Loop, Node, NodeOf, Section } from "../program/program.ts";
import { placeColumns } from "./columns.ts";
import type { PlacedColumn, Table } from "./columns.ts";
import { Namer, numbered, snakeCase } from "./names.ts";
import type { Unit } from "./unit.ts";
import { inAscii, Vocabulary } from "./vocabulary.ts";

export type { Table };

/** How a loop finds a row's delay: by a formula where the rows are evenly spaced, else at `place` in the row's list. */
export type DelayColumn = { readonly first: number; readonly step: number } | { readonly place: number };

export interface LoopTables {
  readonly weights: Table;
  /** Whether the weights are places of runtime coefficients. */
  readonly isIndex: boolean;
  readonly delays: Table;
  readonly columns: readonly DelayColumn[];
}

export interface Clocks {
  /** Each has a counter that runs from 0 to one below it. */
  readonly periods: readonly number[];
  /** Whether the number of samples since the reset is needed. */
  readonly time: boolean;
}

export interface Resources extends Clocks {
  /** One period of each periodic coefficient, by the key of its formula. */
  readonly tables: ReadonlyMap<string, Table>;
  /** The taps of the filters that run as loops, by the node of their sum. */
  readonly filters: ReadonlyMap<Node, Table>;
  /** The cycles that formulas read, by name. */
  readonly cycles: ReadonlyMap<string, Table>;
  /** The listed columns of look-ups, by their keys. */
  readonly columns: ReadonlyMap<string, PlacedColumn>;
  readonly loops: ReadonlyMap<Loop, LoopTables>;
  /** By key, each with its place in the state. */
  readonly settings: ReadonlyMap<string, NodeOf<"setting"> & { readonly index: number }>;
  readonly vocabulary: Vocabulary;
  readonly lineNames: ReadonlyMap<Line, string>;
}

const MAX_MEANING = 240;
const MAX_NAMES = 4;

export type CoefficientNode = NodeOf<"periodic" | "setting" | "formula">;

/** What the node stands for, without the scaling of a fixed-point table. */
export function realFormula(node: CoefficientNode): Coefficient {
  if (node.op !== "periodic" || !node.fractionBits) return node.formula;
  return Coefficient.scale(node.formula, Complex.of(2 ** -node.fractionBits));
}

/** As in `a function of gain and skew`. */
function summaryOf(formulas: readonly Coefficient[]): string {
  const names = Coefficient.leavesOf(formulas).map((leaf) =>
    leaf.kind === "parameter" ? leaf.parameter.name : leaf.kind === "cycle" ? leaf.name : "n",
  );
  // Numbered names, such as the taps of one signal, are listed as one.
  const families = groupBy([...new Set(names)], (name) => name.replace(/\d+$/, ""));
  const listed = families.map((family) => (family.length > 1 ? `${family[0]} to ${family.at(-1)}` : family[0]!));
  return `a function of ${listed.length > MAX_NAMES ? `${new Set(names).size} parameters` : inAscii(listed.join(", "))}`;
}

/** Its formula in the spec's names, or what a longer one depends on, and its format in fixed point. */
export function meaningOf(node: CoefficientNode, vocabulary: Vocabulary, longest = MAX_MEANING): string {
  const text = vocabulary.text(realFormula(node));
  const format = node.op === "formula" || node.fractionBits === undefined ? "" : `, Q${node.fractionBits}`;
  return (text.length > longest ? summaryOf([node.formula]) : text) + format;
}

function formulaLeaves(nodes: readonly Node[]): Leaf[] {
  return Coefficient.leavesOf(nodesOf(nodes, "formula").map((node) => node.formula));
}

export function clocksOf(nodes: readonly Node[]): Clocks {
  const ofLeaves = formulaLeaves(nodes)
    .filter((leaf) => leaf.kind !== "parameter")
    .map(Coefficient.periodOf);
  const periods = new Set([
    ...nodes.flatMap((node) => ("period" in node && node.period > 1 ? node.period : [])),
    ...ofLeaves,
  ]);
  return { time: periods.delete(Infinity), periods: [...periods].toSorted((a, b) => a - b) };
}

function tablesOf({ rows, body }: Loop, number: number): LoopTables {
  const listed: number[] = [];
  const columns = rows[0]!.delays.map((first, k): DelayColumn => {
    const step = rows[1]!.delays[k]! - first;
    const isEven = step > 0 && rows.every((row, index) => row.delays[k] === first + index * step);
    return isEven ? { first, step } : { place: listed.push(k) - 1 };
  });
  const table = (name: string, values: number[]): Table => ({
    name: `${name}${number}`,
    meaning: `The ${name} of loop ${number}: ${rows.length} rows of ${values.length / rows.length}.`,
    values,
  });
  const weights = rows.flatMap((row) => row.weights);
  const delays = rows.flatMap((row) => listed.map((k) => row.delays[k]!));
  const isIndex = nodesOf(body, "weight").some((node) => node.isIndex);
  const fractionBits = rows[0]!.weights.map(
    (_, k) => nodesOf(body, "weight").find((node) => node.column === k)?.fractionBits,
  );
  return {
    weights: { ...table(isIndex ? "places" : "weights", weights), fractionBits },
    isIndex,
    delays: table("delays", delays),
    columns,
  };
}

/** The port of which a value is only a shorter copy. */
function portBehind(node: Node): string | undefined {
  if (node.op === "port") return node.port;
  const [only, other] = node.op === "fixed" ? operandsOf(node).filter(({ op }) => op !== "constant") : [];
  return only && !other ? portBehind(only) : undefined;
}

function lineName({ source }: LineUse, { names }: Section): string {
  return source.op === "port" ? source.port : (names.get(source) ?? portBehind(source) ?? "line");
}

function rowsOfTaps({ first, taps }: CyclingFilter, name: string, line: string, round: (tap: number) => number): Table {
  const { period, fractionBits } = taps[0]!;
  const format = fractionBits === undefined ? "" : `, in Q${fractionBits}`;
  const samples = `${snakeCase(line)}[${formatTime(first)}] to ${snakeCase(line)}[${formatTime(first + taps.length - 1)}]`;
  return {
    name,
    meaning: `The weights of ${samples}${format}: a row for each of the ${period} phases. Each is ${summaryOf(taps.map(({ formula }) => formula))}.`,
    values: range(period).flatMap((n) => taps.map(({ formula }) => round(valueAt(formula, n).re))),
    fractionBits: [fractionBits],
    rowLength: taps.length,
  };
}

function distinct<T>(items: readonly T[], keyOf: (item: T) => string): [string, T][] {
  return [...new Map(items.map((item) => [keyOf(item), item]))];
}

/** With `loopsFilters`, a filter whose taps cycle has one table, and not one for each tap. */
export function resourcesOf({ program, type }: Unit, loopsFilters = false): Resources {
  const { sections, runtime, definitions } = program;
  const vocabulary = new Vocabulary(definitions);
  const running = sections.flatMap((section) => section.nodes);
  const nodes = [...running, ...(runtime?.gauge?.section.nodes ?? [])];
  const round = isFixed(type) ? Math.round : Number;
  const byFormula = (node: { formula: Coefficient }): string => Coefficient.keyOf(node.formula);
  const looped = loopsFilters ? sections : [];
  const inLoops = new Set(looped.flatMap((section) => [...insideCyclingFilters(section)]));
  const periodic = nodesOf(nodes, "periodic").filter((node) => !inLoops.has(node));
  const tables = distinct(periodic, byFormula).map(([key, node], k): [string, Table] => {
    const { formula, period, fractionBits } = node;
    const values = Array.from({ length: period }, (_, n) => round(valueAt(formula, n).re));
    const sources = vocabulary.sources(realFormula(node)).join(" ");
    const name = `table${k + 1} ${asciiName(sources).toLowerCase()}`.trimEnd();
    return [key, { name, meaning: meaningOf(node, vocabulary), values, fractionBits: [fractionBits] }];
  });
  const cycles = distinct(
    formulaLeaves(nodes).filter((leaf) => leaf.kind === "cycle"),
    (leaf) => leaf.name,
  ).map(([name, { values }], k): [string, Table] => [
    name,
    { name: `cycle${k + 1}`, meaning: `${inAscii(name)}[n]`, values },
  ]);
  const settings = distinct(nodesOf(nodes, "setting"), byFormula);
  const words = new Namer((text) => text);
  const lineNames = new Map(
    sections.flatMap((section) => section.lines.map((use) => [use.line, words.claim(lineName(use, section))] as const)),
  );
  const filters = looped
    .flatMap(({ cycling }) => [...cycling])
    .map(([node, filter], k): [Node, Table] => [
      node,
      rowsOfTaps(filter, k === 0 ? "taps" : numbered("taps", k + 1), lineNames.get(filter.line)!, round),
    ]);
  return {
    ...clocksOf(running),
    filters: new Map(filters),
    tables: new Map(tables),
    cycles: new Map(cycles),
    columns: placeColumns(running, hasShortSamples(type)),
    loops: new Map(loopsOf(nodes).map((loop, k) => [loop, tablesOf(loop, k + 1)])),
    settings: new Map(settings.map(([key, node], index) => [key, { ...node, index }])),
    vocabulary,
    lineNames,
  };
}
