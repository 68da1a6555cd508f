/** The functions beside the signal path: setting the clock, and loading and judging runtime coefficients. */
import type { Gauge, Node } from "../../program/program.ts";
import { columnsOfWords } from "../../program/set-words.ts";
import type { SetWord } from "../../program/set-words.ts";
import { slotTablesOf } from "../../program/storage.ts";
import { gateFunctions, rangedSlots } from "../gate.ts";
import { Namer, snakeCase } from "../names.ts";
import { clocksOf } from "../resources.ts";
import { SectionView } from "../scope.ts";
import { Statements } from "../statements.ts";
import { entries, layOut, offset } from "../text.ts";
import { trackerInC } from "../tracker.ts";
import { dialectOf, readCoefficient } from "./dialect.ts";
import { gateDialect } from "./gate.ts";
import { RESERVED } from "./routine.ts";
import type { Stored } from "./selftest.ts";
import { slotField } from "./state.ts";
import type { CFile } from "./syntax.ts";

/** A division of 64 bits would bring a library routine with it, larger than most linearizers. */
function remainder(period: number): string {
  if (period > 2 ** 16) return `(uint32_t)(n % ${period})`;
  const carry = 2 ** 32 % period;
  const low = `(uint32_t)n % ${period}`;
  return carry === 0 ? low : `((uint32_t)(n >> 32) % ${period} * ${carry} + ${low}) % ${period}`;
}

export function seekBody({ resources: { periods, time } }: CFile): string {
  const lines = [
    ...periods.map((period) => `state->phase${period} = ${remainder(period)};`),
    ...(time ? ["state->time = (double)n;"] : []),
  ];
  return layOut(lines.length > 0 ? lines : ["(void)state;", "(void)n;"]);
}

function gaugeBody(source: CFile, { section }: Gauge, ranged: ReadonlyMap<number, string>): string {
  const view = new SectionView(section, source.resources);
  const read = (node: Node): string =>
    (node.op === "slot" && ranged.get(node.index)) || readCoefficient(source, view, node, "values");
  const dialect = dialectOf(source, view, { isVector: false, set: "values", read, gather: () => "" });
  const result = section.outputs.get("psi")!;
  const namer = new Namer(snakeCase, [...RESERVED, "n", "values", "highest", ...ranged.values()]);
  const body = new Statements({ dialect, namer, names: view.names }, section.nodes, [result]).compute();
  const psi = body.value(result);
  const phases = clocksOf(section.nodes).periods.map((period) => `const size_t phase${period} = n % ${period};`);
  // A NaN in one phase is the result, where the next phase would replace it.
  const closing = [
    `if (!${source.helper("is_finite", psi)}) return ${psi};`,
    `if (${psi} > highest) highest = ${psi};`,
  ];
  return layOut([...phases, ...body.lines, ...closing], 2);
}

function wordTables(source: CFile, words: readonly SetWord[], stored: Stored[]): object[] {
  return columnsOfWords(words).map(({ name, meaning, values, isShort }) => {
    const table = { type: isShort ? "int16_t" : source.sample, array: source.symbol(name), values };
    stored.push(table);
    return { ...table, meaning, entries: entries(values.map(source.type.literal)) };
  });
}

/** Adds its arrays of constants to `stored`. */
export function runtimeOf(source: CFile, stored: Stored[]): object | undefined {
  const { runtime } = source.unit.program;
  if (!runtime) return undefined;
  const fills = slotTablesOf(source.unit.program, source.shape).map(({ node, length }) => {
    const { index, period, shift } = node;
    const from = `${index} + ${shift === 0 ? "k" : `(${offset("k", shift)})`} % ${period}`;
    return `for (size_t k = 0; k < ${length}; k++) state->${slotField(node)}[k] = values[${from}];`;
  });
  stored.push({ type: source.sample, array: source.symbol("initial"), values: runtime.values });
  const set = {
    count: runtime.values.length,
    entries: entries(runtime.values.map(source.type.literal)),
    fills: layOut(fills),
  };
  if (!runtime.gauge) return { ...set, words: wordTables(source, runtime.words!, stored) };
  const dialect = gateDialect(source, stored);
  const { definitions, factor } = gateFunctions(source.unit, dialect);
  const ranged = rangedSlots(runtime.gauge, dialect);
  return {
    ...set,
    // The marks are around what only TypeScript needs.
    definitions: definitions.replaceAll(/«[^»]*»/g, ""),
    factor,
    tracker: trackerInC(source, factor),
    ranges: layOut(ranged.statements),
    period: runtime.gauge.period,
    gauge: gaugeBody(source, runtime.gauge, ranged.names),
  };
}
