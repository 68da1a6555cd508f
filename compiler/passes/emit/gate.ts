/** The functions that judge a set of runtime coefficients. One template serves C and TypeScript. */
import { maxOf, range } from "../../math/numbers/lists.ts";
import { conditionsIn, MAX_ROUNDS } from "../analysis/conditions.ts";
import type { Arithmetic } from "../analysis/conditions.ts";
import { BOUNDS, INDEX_COLUMNS, REAL_COLUMNS } from "../program/gate.ts";
import type { Columns, Gate } from "../program/gate.ts";
import type { Gauge } from "../program/program.ts";
import { render } from "./template.ts";
import { layOut } from "./text.ts";
import type { Unit } from "./unit.ts";

export type ValueKind = "set" | "index" | "real";

export interface Column {
  readonly name: string;
  readonly meaning: string;
  readonly values: readonly number[];
  readonly isIndex: boolean;
}

export interface GateDialect {
  /** The words that declare a variable, or a constant, and that turn an index into a real number. */
  readonly words: Readonly<Record<"real" | "index" | "constantReal" | "constantIndex" | "toReal", string>>;
  name(words: string): string;
  literal(value: number): string;
  math(name: "abs" | "sqrt"): string;
  /** The function that tells a number from NaN and infinity. */
  readonly isFinite: string;
  /** Opens a function that returns a real number. */
  head(name: string, parameters: readonly (readonly [string, ValueKind])[]): string;
  /** Defines a constant with the columns as its members. */
  tables(name: string, columns: readonly Column[]): string;
}

/** The template's functions, with the parameters of each. */
const FUNCTIONS: Readonly<Record<string, Readonly<Record<string, ValueKind>>>> = {
  extreme: { values: "set", first: "index", length: "index", sign: "real" },
  higher: { a: "real", b: "real" },
  power: { inner: "real", outer: "real", exponent: "index" },
  coefficient: { values: "set", term: "index", n: "index", axis: "index" },
  size: { values: "set", term: "index", n: "index" },
  curve: { values: "set", curve: "index", n: "index", radius: "real" },
  bound: { values: "set", bound: "index", inner: "real", radius: "real", byNorms: "index" },
  factor: { values: "set" },
};

/** Stands for no limit. The powers of such a radius prove nothing. */
const FAR = 1e30;
const FORMATS = {
  f32: { rounding: 2 ** -24, least: 2 ** -125, most: 3e38 },
  f64: { rounding: 2 ** -53, least: 0, most: 1e308 },
};

function expressions({ literal }: GateDialect): Arithmetic<string, string> {
  return {
    constant: literal,
    add: (a, b) => `(${a} + ${b})`,
    subtract: (a, b) => `(${a} - ${b})`,
    multiply: (a, b) => `(${a} * ${b})`,
    divide: (a, b) => `(${a} / ${b})`,
    min: (a, b) => `(${a} < ${b} ? ${a} : ${b})`,
    max: (a, b) => `(${a} > ${b} ? ${a} : ${b})`,
    isBelow: (a, b) => `${a} < ${b}`,
    isAtMost: (a, b) => `${a} <= ${b}`,
  };
}

function conditionsOf({ relaxation, limit }: Gate, dialect: GateDialect, rounding: number): object {
  const { contracts, radiusAround, imageOf, isKept, riseOf, nextRadius } = conditionsIn(expressions(dialect));
  const now = { radius: "radius", image: "image" };
  return {
    limit: dialect.literal(Math.min(limit, FAR)),
    hasLimit: limit < FAR,
    rounds: MAX_ROUNDS,
    contracts: `${dialect.isFinite}(factor) && ${contracts("factor")}`,
    radiusAround: radiusAround("1", "error", "limit"),
    image: imageOf(dialect.literal(relaxation * (1 + 8 * rounding)), "input", "value"),
    isKept: isKept(now),
    rise: riseOf({ radius: "before", image: "reached" }, now),
    nextRadius: nextRadius(now, "rise", "limit"),
  };
}

/** Cancelling magnifies the roundings within a row, so they count against the sizes of its parts. Later ones are relative. */
function roundingsOf({ columns }: Gate): { withinRow: number; afterwards: number } {
  const longest = (firsts: readonly number[]): number =>
    maxOf([0, ...firsts.slice(1).map((end, k) => end - firsts[k]!)]);
  const order = 1 + maxOf([0, ...columns.entryPower, ...columns.productPower]);
  return {
    withinRow: 16 + 4 * order + longest(columns.firstEntry) + longest(columns.firstPart),
    afterwards: 16 + order * (4 + columns.firstPart.length) + columns.entryTerm.length,
  };
}

/** The columns that only the code for curves reads, and those that only the code for products does. */
const CURVE_COLUMNS = /^(firstCurve|firstRow|firstEntry|signs|entry|bernstein)/;
const PRODUCT_COLUMNS = /^(firstProduct|firstNorm|product|norm)/;

function gateValues(gate: Gate, { type }: Unit, dialect: GateDialect): object | undefined {
  const { rounding, least, most } = FORMATS[type === "f32" ? "f32" : "f64"];
  // A weight too small for the type is printed as 0.
  const all: Columns = {
    ...gate.columns,
    kindSpread: gate.columns.kindSpread.map((spread) => Math.max(spread, least)),
  };
  const [hasCurves, hasProducts] = [all.signs.length > 0, all.productPower.length > 0];
  const columns = Object.entries({ ...INDEX_COLUMNS, ...REAL_COLUMNS })
    .filter(([name]) => (hasCurves || !CURVE_COLUMNS.test(name)) && (hasProducts || !PRODUCT_COLUMNS.test(name)))
    .map(([name, meaning]) => ({ name, meaning, values: all[name as keyof Columns], isIndex: name in INDEX_COLUMNS }))
    .map((column) => (column.values.length > 0 ? column : { ...column, values: [0] }));
  if (!columns.every(({ values }) => values.every((value) => Math.abs(value) < most))) return undefined;
  const { withinRow, afterwards } = roundingsOf(gate);
  return {
    ...conditionsOf(gate, dialect, rounding),
    ...Object.fromEntries(BOUNDS.map((name, row) => [`${name}Bound`, row])),
    tables: dialect.tables(dialect.name("gate"), columns),
    isPost: gate.isPost,
    startsAnywhere: gate.startsAnywhere,
    period: gate.period,
    powers: gate.powers,
    points: all.bernstein.length / gate.powers,
    hasCurves,
    hasProducts,
    rounding: dialect.literal(withinRow * rounding),
    margin: dialect.literal(1 + gate.margin + afterwards * rounding),
  };
}

/** Definitions at the top level of the file. `factor` names the function that gives the result, if any set can pass. */
export function gateFunctions(unit: Unit, dialect: GateDialect): { definitions: string; factor: string | undefined } {
  const { gate, gauge } = unit.program.runtime!;
  const values = gate && gateValues(gate, unit, dialect);
  const nameOf = (name: string): string => dialect.name(`gate ${name}`);
  const functions = Object.entries(FUNCTIONS);
  const text = render("gate", {
    ...dialect.words,
    ...values,
    needsExtremes: values !== undefined || gauge!.ranged.length > 0,
    gate: dialect.name("gate"),
    isFinite: dialect.isFinite,
    abs: dialect.math("abs"),
    sqrt: dialect.math("sqrt"),
    call: Object.fromEntries(functions.map(([name]) => [name, nameOf(name)])),
    head: Object.fromEntries(functions.map(([name, list]) => [name, dialect.head(nameOf(name), Object.entries(list))])),
  });
  return { definitions: layOut(text.trim().split("\n"), 0), factor: values && nameOf("factor") };
}

/** The statements that find the ranges which ψ reads in place of long cycles, and the name for each one's slot. */
export function rangedSlots(
  { ranged }: Gauge,
  { words, name }: GateDialect,
): { statements: string[]; names: Map<number, string> } {
  const found = ranged.flatMap(({ first, length, slot }, k) => {
    const extreme = (sign: number): string => `${name("gate extreme")}(values, ${first}, ${length}, ${sign})`;
    return range(2).map((side) => {
      const variable = `${side === 0 ? "middle" : "spread"}${k + 1}`;
      const statement = `${words.constantReal} ${variable} = (${extreme(1)} ${side === 0 ? "+" : "-"} ${extreme(-1)}) / 2;`;
      return { slot: slot + side, variable, statement };
    });
  });
  return {
    statements: found.map(({ statement }) => statement),
    names: new Map(found.map(({ slot, variable }) => [slot, variable])),
  };
}
