/** C's numbers, types and library calls. */
import type { Parameter } from "../../../math/algebra/coefficient.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { asciiName } from "../../../messages/wording.ts";
import { asFloat, rateParameters } from "../../program/floats.ts";
import { hasShortSamples, isFixed } from "../../program/number-type.ts";
import type { NumberType } from "../../program/number-type.ts";
import type { LineUse, Node } from "../../program/program.ts";
import type { BlockShape } from "../../program/storage.ts";
import type { FormulaDialect } from "../formula.ts";
import { Namer, snakeCase, symbolPrefix, upperCase } from "../names.ts";
import { resourcesOf } from "../resources.ts";
import type { Resources, Table } from "../resources.ts";
import type { Unit } from "../unit.ts";
import { TRAITS } from "./cores.ts";
import type { Traits } from "./cores.ts";

export interface Equations {
  readonly symbol: string;
  readonly purpose: string;
  readonly definition: string;
  readonly nodes: readonly Node[];
  readonly operands: readonly Node[];
  /** A single result is returned. Several go through pointers. */
  readonly results: readonly { node: Node; type: string; name: string }[];
}

/** The widest vector of any target: 16 floats of AVX-512. */
const MAX_VECTOR_BYTES = 64;
const MAX_LANES = 16;

function withPoint(digits: string): string {
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

export function doubleLiteral(value: number): string {
  return withPoint(String(value));
}

/** The fewest digits that give the same float. */
function floatLiteral(value: number): string {
  const rounded = asFloat(value);
  let digits = 1;
  while (digits < 9 && Math.fround(significant(rounded, digits)) !== rounded) digits++;
  return `${withPoint(String(significant(rounded, digits)))}f`;
}

export function integerLiteral(value: number): string {
  if (value === -(2 ** 31)) return "INT32_MIN";
  return Math.abs(value) < 2 ** 31 ? String(value + 0) : `${value < 0 ? "-" : ""}INT64_C(${BigInt(Math.abs(value))})`;
}

/** `name` is the type of a sample, and `bytes` the size of the numbers inside. */
export const TYPES: Readonly<Record<NumberType, { name: string; bytes: number; literal(value: number): string }>> = {
  f64: { name: "double", bytes: 8, literal: doubleLiteral },
  f32: { name: "float", bytes: 4, literal: floatLiteral },
  q15: { name: "int16_t", bytes: 4, literal: integerLiteral },
  fpga: { name: "int16_t", bytes: 4, literal: integerLiteral },
  q31: { name: "int32_t", bytes: 4, literal: integerLiteral },
};

export function indexType({ values }: Pick<Table, "values">): string {
  return values.every((value) => value < 2 ** 16) ? "uint16_t" : "uint32_t";
}

/** One C file in the making. */
export class CFile {
  readonly unit: Unit;
  readonly resources: Resources;
  readonly prefix: string;
  readonly type: (typeof TYPES)[NumberType];
  /** The type of the numbers inside: that of a sample, or in fixed point a word. */
  readonly sample: string;
  readonly shape: BlockShape;
  /** The helpers and headers that the statements call for. */
  readonly needs: Record<string, boolean> = {};
  readonly traits: Traits;
  /** Plain code has no macros, and no hints for a compiler. */
  readonly isPlain: boolean;
  /** The functions that hold the arithmetic, where several forms share it. */
  equations: readonly Equations[] = [];
  private readonly parameterNames: ReadonlyMap<string, string>;

  constructor(unit: Unit, loopsFilters = unit.blockSize === 1) {
    this.unit = unit;
    this.traits = TRAITS[unit.core ?? "any"];
    this.isPlain = unit.core === "plain";
    this.resources = resourcesOf(unit, loopsFilters);
    this.prefix = symbolPrefix(unit.name);
    this.type = TYPES[unit.type];
    this.sample = isFixed(unit.type) ? "int32_t" : this.symbol("sample");
    this.shape = { blockSize: unit.blockSize, lanes: MAX_VECTOR_BYTES / this.type.bytes, padding: MAX_LANES };
    const namer = new Namer(snakeCase);
    const plain = (name: string): string => (/^\w+$/.test(name) ? name : asciiName(name));
    this.parameterNames = new Map(unit.program.parameters.map(({ name }) => [name, namer.claim(plain(name))]));
  }

  symbol(words: string): string {
    return `${this.prefix}_${snakeCase(words)}`;
  }

  /** A table's first entry. Where tables come last, a function gives it, since C++ cannot declare a static array ahead of its entries. */
  table({ name }: Table): string {
    return this.symbol(name) + (this.isPlain ? "" : "()");
  }

  /** Reads an entry of a table, wherever the build has put it. */
  entry(place: string): string {
    return this.isPlain ? place : this.macro("read", place);
  }

  /** The type of a table of coefficients. */
  entryType({ values }: Table): string {
    return hasShortSamples(this.unit.type) && values.every((value) => Math.abs(value) < 2 ** 15)
      ? "int16_t"
      : this.sample;
  }

  /** The type of the samples that a line keeps. */
  lineType({ isShort }: LineUse): string {
    return isShort ? "int16_t" : this.sample;
  }

  /** Uses one of the template's macros. */
  macro(name: string, ...operands: (string | number)[]): string {
    return upperCase(this.symbol(name)) + (operands.length > 0 ? `(${operands.join(", ")})` : "");
  }

  /** Declares an array for one block, with room for `history` samples in front of it. */
  block(name: string, history = 0): string {
    const parts = [...(history > 0 ? [history] : []), this.macro("block")].map((count) => this.macro("whole", count));
    return `${this.macro("aligned")} ${this.sample} ${name}[${parts.join(" + ")}];`;
  }

  /** Calls one of the template's static functions. */
  helper(name: string, ...operands: (string | number)[]): string {
    this.needs[name] = true;
    return `${this.symbol(name)}(${operands.join(", ")})`;
  }

  /** Calls a function of math.h, for the type of the samples unless `isDouble`. */
  math(name: string, operands: readonly string[], isDouble = this.unit.type === "f64"): string {
    this.needs["math"] = true;
    return `${name === "abs" || name === "max" ? "f" : ""}${name}${isDouble ? "" : "f"}(${operands.join(", ")})`;
  }

  /** Whether f32 code holds the parameter as a double. */
  isRate({ name }: Parameter): boolean {
    return this.unit.type === "f32" && rateParameters(this.unit.program).has(name);
  }

  parameterName({ name }: Parameter): string {
    return this.parameterNames.get(name)!;
  }

  /** `index` counts samples from the clocks' variables, where a block has several. */
  formulas(index?: string): FormulaDialect {
    return {
      literal: doubleLiteral,
      call: (name, ...operands) => this.math(name, operands, true),
      parameter: (parameter) =>
        `${this.unit.type === "f32" ? "(double)" : ""}state->parameter_${this.parameterName(parameter)}`,
      cycle: (name, at) => this.entry(`${this.table(this.resources.cycles.get(name)!)}[${at}]`),
      time: index ? `(now + (double)${index})` : "now",
      phase: (period) => `phase${period}${index ? ` + ${index}` : ""}`,
      remainder: (product, period) => `(double)((uint64_t)${product} % ${period})`,
    };
  }

  /** A double as a sample. */
  narrow(text: string): string {
    return this.unit.type === "f32" ? `(float)(${text})` : text;
  }
}
