/** C for the statements of a section, on single samples or on vectors of them. */
import { isFixed } from "../../program/number-type.ts";
import { keyOfColumn, operandsOf } from "../../program/program.ts";
import type { Line, Node, NodeOf } from "../../program/program.ts";
import { isShortPeriod } from "../../program/storage.ts";
import { printFormula } from "../formula.ts";
import { clocksOf } from "../resources.ts";
import type { SectionView } from "../scope.ts";
import type { Dialect, Reading } from "../statements.ts";
import { offset, times } from "../text.ts";
import { integerCall, printFixed } from "./fixed.ts";
import { isInlined } from "./routine.ts";
import { SET, slotField } from "./state.ts";
import { doubleLiteral, indexType } from "./syntax.ts";
import type { CFile } from "./syntax.ts";

/** Where one form of the code keeps its streams. */
export interface Access {
  readonly isVector: boolean;
  /** The array of runtime coefficients. */
  readonly set: string;
  /** The variable that counts samples within a block. */
  readonly index?: string;
  /** A port, a tap, a periodic coefficient, or what an earlier sweep computed. */
  read(node: Node): string;
  /** The line's sample at the delay `variable` + `delay`. */
  gather(line: Line, variable: string, delay: number): string;
}

/** The same for all samples of a block. */
export function isUniform(node: Node): boolean {
  if (node.op === "constant" || node.op === "setting" || node.op === "weight") return true;
  if (node.op === "slot") return node.period === 1;
  return node.op === "sum" && operandsOf(node).every(isUniform);
}

/** `text` as a vector, even where the node is one number. */
export function asLanes(source: CFile, node: Node, text: string): string {
  return isUniform(node) ? source.macro("splat", text) : text;
}

/** The last row of a `row` call, as an integer. */
function wholeLast({ operands }: NodeOf<"call">): string {
  return `${(operands[1] as NodeOf<"constant">).value}u`;
}

function printLookup(
  source: CFile,
  { column, operands }: NodeOf<"call">,
  row: string,
  { set, isVector }: Access,
): string {
  const listed = source.resources.columns.get(keyOfColumn(column!))!;
  const [array, first, stride] =
    "slot" in column! ? [set, column.slot, column.stride] : [source.table(listed), listed.place, listed.stride];
  if (isFixed(source.unit.type) && stride > 1 && source.traits.arm && !("slot" in column!))
    return source.entry(`${source.helper("at", array, `${stride} * ${row}`)}[${first}]`);
  if (isVector)
    return source.helper(
      "lookup",
      first === 0 ? array : `&${array}[${first}]`,
      stride,
      asLanes(source, operands[0]!, row),
    );
  const place = `${array}[${offset(times(stride, isFixed(source.unit.type) ? row : `(int32_t)${row}`), first)}]`;
  return "slot" in column! ? place : source.entry(place);
}

function scalarCall(source: CFile, node: NodeOf<"call">, operands: readonly string[]): string {
  const { name } = node;
  const [a, b, c, d] = operands;
  if (name === "pick") return `(${a} < ${b} ? ${c} : ${d})`;
  if (name === "divide") return `(${a} / ${b})`;
  if (isFixed(source.unit.type)) return integerCall(source, node, operands);
  if (name === "fraction") return `(${a} - ${b})`;
  if (name === "row") return source.helper("row", a!, wholeLast(node));
  if (name !== "settle") return source.math(name, operands);
  source.needs["math"] = source.needs["is_finite"] = true;
  return source.helper("settle", ...operands);
}

function vectorCall(source: CFile, node: NodeOf<"call">, operands: readonly string[]): string {
  const lanes = operands.map((text, k) => asLanes(source, node.operands[k]!, text));
  if (node.name === "divide") return `(${lanes.join(" / ")})`;
  if (node.name === "fraction") return `(${lanes.join(" - ")})`;
  if (node.name === "row") return source.helper("rows", lanes[0]!, wholeLast(node));
  if (node.name === "settle") {
    const size = source.helper("abs", lanes[0]!);
    const zero = source.macro("splat", source.type.literal(0));
    source.needs["math"] = source.needs["is_finite"] = true;
    return source.helper("pick", lanes[1]!, size, source.helper("finite_part", lanes[0]!), zero);
  }
  if (node.name !== "pick") source.needs["math"] = true;
  return source.helper(node.name, ...lanes);
}

export function dialectOf(source: CFile, view: SectionView, access: Access): Dialect {
  const { sample, type } = source;
  const isShortCode = isInlined(source);
  const wide = access.isVector ? source.symbol("lanes") : sample;
  const zero = access.isVector ? source.macro("splat", type.literal(0)) : type.literal(0);
  return {
    literal: type.literal,
    note: (node) => view.note(node),
    read: (node) => ({
      text: node.op === "setting" ? `state->settings[${view.settingIndex(node)}]` : access.read(node),
      name: view.leafName(node),
    }),
    formula: ({ formula }) =>
      source.narrow(printFormula(formula, source.formulas(access.index), view.section.lagPerPass > 0)),
    call: (node, operands) =>
      node.column
        ? printLookup(source, node, operands[0]!, access)
        : (access.isVector ? vectorCall : scalarCall)(source, node, operands),
    fixed: (node, operand) =>
      printFixed(source, node, operand, { lines: view.section.lines, read: access.read, isInlined: isShortCode }),
    declare: (node, name, text) => `const ${isUniform(node) ? sample : wide} ${name} = ${text};`,
    accumulator: (name) => `${isFixed(source.unit.type) ? "int64_t" : wide} ${name} = ${zero};`,
    loop(loop, namer) {
      const delays = view.rowDelays(loop, namer, (table, index) => source.entry(`${source.table(table)}[${index}]`));
      const weight = (column: number): string => source.entry(`weights[${column}]`);
      const { weights, isIndex } = source.resources.loops.get(loop)!;
      return {
        head: `for (size_t row = 0; row < ${loop.rows.length}; row++)`,
        opening: [
          `const ${isIndex ? indexType(weights) : source.entryType(weights)} *const weights = ${source.table(weights)} + ${view.weightIndex(loop, 0)};`,
          ...delays.map(({ name, text }) => `const size_t ${name} = ${text};`),
        ],
        read: (node): Reading =>
          node.op === "weight"
            ? { text: isIndex ? `${access.set}[${weight(node.column)}]` : weight(node.column) }
            : {
                text: access.gather(node.line, delays[node.column]!.name, node.delay),
                name: `${view.lineName(node.line)} tap`,
              },
      };
    },
  };
}

/** A table's or a slot's value for one sample. */
export function readCoefficient(source: CFile, view: SectionView, node: Node, set: string): string {
  if (node.op === "periodic") return source.entry(`${source.table(view.table(node))}[phase${node.period}]`);
  return `${set}[${view.slotIndex(node as NodeOf<"slot">)}]`;
}

/** The same, for the sample `i` of a block. `at` reads an array at an index. */
export function coefficientInBlock(
  source: CFile,
  view: SectionView,
  node: Node,
  at: (array: string, index: string) => string,
): string {
  const leaf = node as NodeOf<"slot" | "periodic">;
  if (leaf.op === "slot" && leaf.period === 1) return `${SET}[${leaf.index}]`;
  const index = `phase${leaf.period} + i${isShortPeriod(leaf.period, source.shape) ? ` % ${leaf.period}` : ""}`;
  return at(leaf.op === "slot" ? `state->${slotField(leaf)}` : source.table(view.table(leaf)), index);
}

/** The clocks as this pass sees them. */
export function clockVariables(view: SectionView): string[] {
  const { nodes, lagPerPass, passes } = view.section;
  const { periods, time } = clocksOf(nodes);
  const lag = lagPerPass === 0 || passes === 1 ? "" : ` - ${doubleLiteral(lagPerPass)} * (double)pass`;
  return [
    ...periods.map(
      (period) => `const size_t phase${period} = ${view.lagged(`(size_t)state->phase${period}`, period)};`,
    ),
    ...(time ? [`const double now = state->time${lag};`] : []),
  ];
}

/** This pass's part of one of the state's arrays. */
export function partOf(view: SectionView, field: string, length: number): string {
  return view.section.passes > 1 ? `state->${field} + ${times(length, "pass")}` : `state->${field}`;
}
