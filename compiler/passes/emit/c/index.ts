/** A program as a C99 source file and its header. */
import { SMALLEST_NORMAL_FLOAT } from "../../program/floats.ts";
import { isFixed } from "../../program/number-type.ts";
import { heldValue } from "../../program/program.ts";
import { tableLength } from "../../program/storage.ts";
import { fileStem, Namer, snakeCase, upperCase } from "../names.ts";
import { noted, tableEntries } from "../notes.ts";
import { tablesOfColumns } from "../columns.ts";
import type { Table } from "../resources.ts";
import { render } from "../template.ts";
import { entries, layOut, rowsOfEntries } from "../text.ts";
import type { EmittedFile, Unit } from "../unit.ts";
import { runtimeOf, seekBody } from "./field.ts";
import { formsOf } from "./forms.ts";
import { groupsOf } from "./registers.ts";
import { selftestOf } from "./selftest.ts";
import type { Stored } from "./selftest.ts";
import { bytesOf, fieldsOf } from "./state.ts";
import type { Field } from "./state.ts";
import { CFile, doubleLiteral, indexType } from "./syntax.ts";
import { demandsOf } from "./target.ts";
import { updateStatements } from "./update.ts";
import { vectorUnits } from "./vector-units.ts";

/** sizeof the state struct. */
export function stateBytes(unit: Unit): number {
  return bytesOf(fieldsOf(new CFile(unit)));
}

function tablesOf(source: CFile): Stored[] {
  const { tables, filters, cycles, columns, loops } = source.resources;
  const depth = source.isPlain ? 1 : 2;
  const print = (table: Table, type: string, literal: (value: number) => string): Stored & Record<string, unknown> => ({
    type,
    array: source.table(table),
    values: table.values,
    name: source.symbol(table.name),
    meaning: table.meaning,
    length: table.rowLength ? [table.values.length / table.rowLength, table.rowLength].join("][") : table.values.length,
    signature: `const ${type} ${table.rowLength ? `(*${source.symbol(table.name)}(void))[${table.rowLength}]` : `*${source.symbol(table.name)}(void)`}`,
    entries: table.rowLength
      ? rowsOfEntries(tableEntries(table, literal), table.rowLength, depth)
      : entries(tableEntries(table, literal), depth, table.fractionBits?.length),
  });
  const extended = (table: Table): Table => {
    const { values, meaning } = table;
    const length = tableLength(values.length, source.shape);
    return {
      ...table,
      meaning: `${meaning}, from n = 0; its period is ${values.length}.`,
      values: Array.from({ length }, (_, n) => values[n % values.length]!),
    };
  };
  return [
    ...[...tables.values()].map((table) => print(extended(table), source.entryType(table), source.type.literal)),
    ...[...filters.values()].map((table) => print(table, source.entryType(table), source.type.literal)),
    ...[...cycles.values()].map((table) => print(table, "double", doubleLiteral)),
    ...tablesOfColumns(columns).map((table) =>
      print(table, table.isShort ? "int16_t" : source.sample, source.type.literal),
    ),
    ...[...loops.values()].flatMap(({ weights, isIndex, delays }) => [
      isIndex
        ? print(weights, indexType(weights), String)
        : print(weights, source.entryType(weights), source.type.literal),
      ...(delays.values.length > 0 ? [print(delays, indexType(delays), String)] : []),
    ]),
  ];
}

function clear({ name, length }: Field): string {
  if (length === undefined) return `state->${name} = 0;`;
  return `for (size_t k = 0; k < ${length}; k++) state->${name}[k] = 0;`;
}

/** The constants that count something. Any other number is a floating constant, so that no division drops its rest. */
const COUNTS = new Set(["channels", "iterations", "latency", "coefficient count", "structure", "scaling"]);

/** Under f32 a fraction is a float, so that comparing a sample with it brings no double in. */
function macrosOf({ unit, prefix }: CFile): object[] {
  const isFloat = unit.type === "f32";
  return unit.facts.flatMap(({ name, value, meaning }) => {
    const exact = typeof value === "boolean" || typeof value === "number" ? Number(value) : NaN;
    // Any input is within the type's largest number. A bound on an error that does not exist has no such stand-in.
    const number =
      name === "max input bound" ? Math.min(exact, isFloat ? (2 - 2 ** -23) * 2 ** 127 : Number.MAX_VALUE) : exact;
    if (!Number.isFinite(isFloat ? Math.fround(number) : number)) return [];
    const isWhole = (typeof value === "boolean" || COUNTS.has(name)) && Number.isInteger(number) && number < 2 ** 31;
    const fraction = isFloat
      ? `${doubleLiteral(Math.sign(number) * Math.max(Math.abs(number), SMALLEST_NORMAL_FLOAT))}f`
      : doubleLiteral(number);
    return [
      {
        name: upperCase(`${prefix} ${name}`),
        value: isWhole ? number : number < 0 ? `(${fraction})` : fraction,
        meaning,
      },
    ];
  });
}

/** The helpers that the arithmetic calls, and that are therefore declared ahead of it. */
const PROTOTYPED = [
  "settle",
  "narrow",
  "saturate",
  "clamp",
  "saturate16",
  "now",
  "hidden",
  "dual",
  "at",
  "top",
  "spare",
  "root",
  "row",
];
/** The same, for vectors. */
const MATH_HELPERS = ["sqrt", "abs", "pick", "finite_part", "rows", "lookup"];
/** Those that move a block's samples. */
const BLOCK_HELPERS = ["remember", "copy", "pad", "slide"];

export function emitC(unit: Unit): EmittedFile[] {
  const source = new CFile(unit);
  const { program, blockSize } = unit;
  const { literal } = source.type;
  const fields = fieldsOf(source);
  const settings = updateStatements(source);
  const stem = fileStem(unit.name);
  // Parameters may differ only in case, or be named like a constant.
  const macroNamer = new Namer(
    upperCase,
    unit.facts.map(({ name }) => upperCase(`${source.prefix} ${name}`)),
  );
  const tables = tablesOf(source);
  const stored = [...tables];
  if (!isFixed(unit.type) && program.parameters.length > 0) source.needs["is_finite"] = true;
  const values = {
    banner: unit.banner,
    stem,
    prefix: source.prefix,
    guard: upperCase(`volterrac ${source.prefix} h`),
    real: source.type.name,
    word: isFixed(unit.type) ? source.sample : source.type.name,
    macro: upperCase(source.prefix),
    core: {
      ...source.traits,
      isAny: (unit.core ?? "any") === "any",
      isPlain: source.isPlain,
      avx512: source.traits.units.includes("avx512"),
      armVectors: unit.type === "f32" && source.traits.units.includes("arm"),
    },
    placed: source.isPlain ? "" : ` ${source.macro("table")}`,
    read: source.isPlain ? "" : source.macro("read"),
    seek: seekBody(source),
    runtime: runtimeOf(source, stored),
    selftest: selftestOf(source, stored),
    hasTables: stored.length > 0 || unit.vectors !== undefined,
    demands: demandsOf(source),
    isFixed: isFixed(unit.type),
    isDouble: unit.type === "f64",
    exponentBits: unit.type === "f32" ? "0x7f800000" : "INT64_C(0x7ff0000000000000)",
    suffix: unit.type === "f32" ? "f" : "",
    integer: unit.type === "f32" ? "int32_t" : "int64_t",
    isFloat: unit.type === "f32",
    zero: literal(0),
    isComplex: program.isComplex,
    channels: program.inputs.map((ports) => ports.map(snakeCase)),
    blockSize: blockSize > 1 && blockSize,
    groups: groupsOf(source),
    stride: program.isComplex ? "2 * " : "",
    macros: macrosOf(source),
    readings: program.readings && {
      ...program.readings,
      low: literal(program.readings.low),
      high: literal(program.readings.high),
    },
    fields,
    stateBytes: bytesOf(fields),
    parameters: program.parameters.map((parameter) => ({
      name: source.parameterName(parameter),
      scale: parameter.scale && {
        name: macroNamer.claim(`${source.prefix} ${source.parameterName(parameter)} scale`),
        value: doubleLiteral(parameter.scale),
      },
      range: `${parameter.low} to ${parameter.high}`,
      ...Object.fromEntries(
        (["low", "high", "initial"] as const).map((key) => [
          key,
          noted(literal(heldValue(parameter, parameter[key])), parameter.scale ? String(parameter[key]) : undefined),
        ]),
      ),
      type: source.sample,
      // A caller may give either end of the range as a float.
      ...(source.isRate(parameter) && {
        isRate: true,
        type: "double",
        low: doubleLiteral(Math.min(parameter.low, Math.fround(parameter.low))),
        high: doubleLiteral(Math.max(parameter.high, Math.fround(parameter.high))),
        initial: doubleLiteral(parameter.initial),
      }),
    })),
    vectorUnits: vectorUnits(source),
    tables,
    needs: source.needs,
    settings: layOut(settings),
    reset: layOut(
      fields.some((field) => !field.kept) ? fields.filter((field) => !field.kept).map(clear) : ["(void)state;"],
    ),
  };
  const forms = formsOf(source, values).map((form) => ({ ...values, ...form }));
  const { equations, needs } = source;
  const hasTwoForms = blockSize > 1 && forms.some((form) => !form.blockSize);
  const isShared = equations.length > 0;
  const file = {
    ...values,
    forms,
    equations,
    hasTwoForms,
    // Shared arithmetic calls its helpers on every core.
    guardsMath: hasTwoForms && !isShared && MATH_HELPERS.some((helper) => needs[helper]),
    movesBlocks: BLOCK_HELPERS.some((helper) => needs[helper]),
    hasPrototypes: tables.length > 0 || [...PROTOTYPED, ...MATH_HELPERS].some((helper) => needs[helper]),
    isOnlyBlocks: blockSize > 1 && !hasTwoForms,
  };
  const inBlocks = (template: string): string => (blockSize > 1 ? render(template, file) : "");
  const parts = {
    target: render("c-target", file).trim(),
    test: render("c-selftest", file).trim(),
    lanes: inBlocks("c-lanes").trim(),
    vectors: inBlocks("c-vector").trim(),
    helpers: (render("c-scalar-helpers", file) + inBlocks("c-vector-helpers")).trim(),
  };
  return [
    { name: `${stem}.c`, content: render("c-source", { ...file, ...parts }) },
    { name: `${stem}.h`, content: render("c-header", values) },
  ];
}
