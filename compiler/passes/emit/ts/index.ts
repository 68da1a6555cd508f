/** A program as one class, in TypeScript or JavaScript. */
import { asFloat } from "../../program/floats.ts";
import { heldValue, nodesOf } from "../../program/program.ts";
import type { Section } from "../../program/program.ts";
import { columnsOfWords } from "../../program/set-words.ts";
import type { Subroutine } from "../../program/subroutine.ts";
import { gateFunctions, rangedSlots } from "../gate.ts";
import { camelCase, className, upperCase } from "../names.ts";
import { needsPass } from "../needs.ts";
import { noted, tableEntries } from "../notes.ts";
import { resourcesOf } from "../resources.ts";
import { tablesOfColumns } from "../columns.ts";
import type { Table } from "../resources.ts";
import { render } from "../template.ts";
import { entries, layOut, safeQuote } from "../text.ts";
import { trackerInScript } from "../tracker.ts";
import type { FactValue, Unit } from "../unit.ts";
import { emitKernel } from "../wasm/index.ts";
import { gaugeStatements } from "./dialect.ts";
import { GATE_DIALECT } from "./gate.ts";
import { fieldsOf, moduleOf, sampleArray } from "./module.ts";
import type { Module } from "./module.ts";
import { passStatements } from "./pass.ts";
import type { Probes } from "./probes.ts";
import { selftestOf } from "./selftest.ts";
import { pinsOf } from "./shape.ts";
import { subroutineStatements } from "./subroutine.ts";
import { updateStatements } from "./update.ts";
import { wasmPart } from "./wasm.ts";

export interface Script {
  readonly typescript: string;
  readonly javascript: string;
}

/** Long enough to hide the moving of delay lines into variables, and short enough for the first-level cache. */
export const BLOCK_SIZE = 256;

function printFact(value: FactValue): string {
  if (typeof value === "string") return safeQuote(value);
  return Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
}

/** In f32 the ends are rounded as a reading is. */
function readingsOf({ program: { readings }, type }: Unit): object | undefined {
  if (!readings) return undefined;
  const [low, high] = [readings.low, readings.high].map((end) => (type === "f32" ? Math.fround(end) : end));
  const plain = readings.isUnsigned ? "(sample & 0xffff)" : "sample";
  return { low, high, sample: type === "f32" ? "Math.fround(sample)" : plain };
}

function tablesOf({ resources: { tables, cycles, columns, loops }, probes }: Module): Pick<Table, "name" | "values">[] {
  // Only formulas read the cycles, and they work in doubles.
  const held = (table: Table): Table =>
    probes.roundsToFloat ? { ...table, values: table.values.map(asFloat) } : table;
  const all: Table[] = [
    ...[...[...tables.values()].map(held), ...cycles.values()].map((table) => ({
      ...table,
      meaning: `One period of ${table.meaning}`,
    })),
    ...tablesOfColumns(columns).map(held),
    ...[...loops.values()].flatMap(({ weights, delays }) => [held(weights), delays]),
  ];
  return all
    .filter(({ values }) => values.length > 0)
    .map((table) => ({
      name: upperCase(table.name),
      meaning: table.meaning,
      values: table.values,
      entries: entries(tableEntries(table, String), 1, table.fractionBits?.length),
    }));
}

interface Method {
  readonly purpose: string;
  /** The line that opens it. */
  readonly head: string;
  readonly body: string;
}

function headOf(name: string, parameters: readonly (readonly [string, string])[], returns: string): string {
  const list = parameters.map(([parameter, type]) => `${parameter}«: ${type}»`);
  const head = (text: string): string => `  «private »${name}(${text})«: ${returns}» {`;
  const line = head(list.join(", "));
  return line.length <= 120 ? line : head(`\n${list.map((entry) => `    ${entry},\n`).join("")}  `);
}

function subroutineMethod(module: Module, subroutine: Subroutine, unfused: Unit): Method {
  const { purpose, parameters, statements } = subroutineStatements(module, subroutine, resourcesOf(unfused));
  const { name } = subroutine.section;
  const head = headOf(
    camelCase(name),
    parameters.map((parameter) => [parameter, "number"]),
    "number",
  );
  return { purpose, head, body: layOut(statements, 2) };
}

function methodOf(module: Module, section: Section): Method & { call: string } {
  const body = layOut(passStatements(module, section), 2);
  const name = camelCase(section.name);
  const array = sampleArray(module.unit);
  const parameters = Object.entries({
    ...(module.isFused && nodesOf(section.nodes, "port").length > 0 && { input: array }),
    ...(module.isFused && { output: array }),
    ...(needsPass(section) && { pass: "number" }),
    count: "number",
  });
  const call = `this.${name}(${parameters.map(([parameter]) => parameter).join(", ")});`;
  return {
    purpose: section.purpose,
    head: headOf(name, parameters, "void"),
    body,
    call: section.passes > 1 ? `for (let pass = 0; pass < ${section.passes}; pass++) ${call}` : call,
  };
}

function runtimeOf(module: Module): object | undefined {
  const { runtime } = module.unit.program;
  if (!runtime) return undefined;
  const set = { count: runtime.values.length, entries: entries(runtime.values.map(String)) };
  if (!runtime.gauge) {
    const words = columnsOfWords(runtime.words!).map(({ name, meaning, values }) => ({
      name: upperCase(name),
      meaning,
      entries: entries(values.map(String)),
    }));
    return { ...set, words };
  }
  const ranged = rangedSlots(runtime.gauge, GATE_DIALECT);
  const gate = gateFunctions(module.unit, GATE_DIALECT);
  return {
    ...set,
    ...gate,
    tracker: trackerInScript(module.unit, gate.factor),
    holdsFloats: module.unit.wasm && module.unit.type === "f32",
    largest: module.unit.type === "f32" ? 3.4028234663852886e38 : "Number.MAX_VALUE",
    ranges: layOut(ranged.statements, 2),
    period: runtime.gauge.period,
    gauge: layOut(gaugeStatements(module, runtime.gauge, ranged.names), 3),
  };
}

export function emitScript(unit: Unit, probes: Probes = {}): Script {
  const module = moduleOf(unit, probes);
  const { isComplex, inputs, sections, outputs, parameters, runtime } = module.unit.program;
  const { periods, time } = module.resources;
  const { subroutine } = module;
  const fields = fieldsOf(module);
  const methods = sections.map((section) => methodOf(module, section));
  const advance = [
    ...periods.map((period) => `${module.clock(period)} = ((${module.clock(period)}«!» | 0) + count) % ${period};`),
    ...(time ? [`${module.clock(Infinity)} = ${module.clock(Infinity)}«!» + count;`] : []),
  ];
  const run = [...methods.map((method) => method.call), ...advance];
  const channels = inputs.map((ports, k) => ({
    ports: ports.map(camelCase),
    result: camelCase(outputs[k]!),
    index: isComplex ? `2 * (start + i)${k === 0 ? "" : " + 1"}` : "start + i",
  }));
  const marked = render("script", {
    banner: unit.banner,
    className: className(unit.name),
    array: sampleArray(unit),
    blockSize: !module.isFused && BLOCK_SIZE,
    hasPins: sections.some((section) => pinsOf(section).size > 0),
    isComplex,
    facts: unit.facts.map(({ name, value, meaning }) => ({ name: camelCase(name), value: printFact(value), meaning })),
    readings: readingsOf(unit),
    tables: tablesOf(module),
    fields,
    cleared: fields.filter((field) => field.cleared),
    buffers: [...new Set([...inputs.flat(), ...outputs])].map(camelCase).join(", "),
    channels,
    parameters: parameters.map((parameter, index) => ({
      ...parameter,
      index,
      quoted: safeQuote(parameter.name),
      initial: noted(
        String(heldValue(parameter, parameter.initial)),
        parameter.scale ? String(parameter.initial) : undefined,
      ),
    })),
    parameterNames: parameters.map((parameter) => safeQuote(parameter.name)).join(" | "),
    settings: layOut(updateStatements(module), 2),
    seek: layOut(
      [
        ...(time ? [`${module.clock(Infinity)} = n;`] : []),
        ...periods.map((period) => `${module.clock(period)} = n % ${period};`),
      ],
      2,
    ),
    hasConstructor: parameters.length > 0 || runtime || unit.wasm,
    wasm: unit.wasm && wasmPart(module, emitKernel(unit), advance),
    runtime: runtimeOf(module),
    selftest: selftestOf(unit, tablesOf(module)),
    run: layOut(run, module.isFused ? 2 : 3),
    methods: [...(subroutine ? [subroutineMethod(module, subroutine, unit)] : []), ...methods],
  });
  return { typescript: marked.replaceAll(/[«»]/g, ""), javascript: marked.replaceAll(/«[^»]*»/g, "") };
}
