/** The options of the API, checked for callers without types. */
import { InputError } from "../messages/errors.ts";
import { CORES } from "./emit/c/cores.ts";
import type { Core } from "./emit/c/cores.ts";
import { hasVectors } from "./emit/c/vector-units.ts";
import { LANGUAGES } from "./emit/index.ts";
import type { Language } from "./emit/index.ts";
import { SAMPLES_PER_CLOCK } from "./hardware/index.ts";
import type { SamplesPerClock } from "./hardware/index.ts";
import { isFixed, NUMBER_TYPES } from "./program/number-type.ts";
import type { NumberType } from "./program/number-type.ts";
import type { SpecOptions } from "./spec/read.ts";

export interface CodeOptions extends SpecOptions {
  /** The type of the samples. Default: f64. */
  readonly type?: NumberType;
  /** The samples that C works on at a time, from 1 to 4096. 1 gives the per-sample form, which fixed point always has. Default: 128. */
  readonly blockSize?: number;
  /** The kind of core that C is fitted to. One without vectors gets the per-sample form. Default: any. */
  readonly core?: Core;
  /** The samples in a beat of Verilog: 1, 2, 4 or 8. Default: 1. */
  readonly samplesPerClock?: SamplesPerClock;
}

export interface CompileOptions extends CodeOptions {
  /** Verilog implies the type fpga. Default: TypeScript. */
  readonly emit?: readonly Language[];
  /** TypeScript and JavaScript run embedded WebAssembly with 128-bit vectors, in f32 or f64. Default: false. */
  readonly wasm?: boolean;
  /** Also emit test vectors, and a function that checks a build against them. */
  readonly selftest?: boolean;
  /** Whether JavaScript comes with its .d.ts. Default: true. */
  readonly declarations?: boolean;
  /** Whether TypeScript and JavaScript are type-checked and audited for allocations. Default: true. */
  readonly verify?: boolean;
}

const DEFAULT_BLOCK_SIZE = 128;
const MAX_BLOCK_SIZE = 4096;
const PER_CLOCK = "samplesPerClock (--samples-per-clock)";

export function oneOf<Choice>(option: string, value: Choice, choices: readonly Choice[]): Choice {
  if (choices.includes(value)) return value;
  throw new InputError(`option ${option}: ${JSON.stringify(value)} is not one of ${choices.join(", ")}`);
}

export function wholeNumber(option: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`option ${option}: ${value} is not a whole number from ${least} to ${most}`);
}

export function checkPositive(option: string, value: number | undefined): void {
  if (value === undefined || (value > 0 && Number.isFinite(value))) return;
  throw new InputError(`option ${option}: ${value} is not a number above 0`);
}

export function codeOptions(options: CodeOptions): {
  type: NumberType;
  blockSize: number;
  core: Core;
  samplesPerClock: SamplesPerClock;
} {
  const { type = "f64", core = "any", blockSize = DEFAULT_BLOCK_SIZE, samplesPerClock = 1 } = options;
  wholeNumber("blockSize (--block-size)", blockSize, 1, MAX_BLOCK_SIZE);
  oneOf("type (--type)", type, NUMBER_TYPES);
  oneOf("core (--core)", core, CORES);
  oneOf(PER_CLOCK, samplesPerClock, SAMPLES_PER_CLOCK);
  if (samplesPerClock > 1 && type !== "fpga")
    throw new InputError(`option ${PER_CLOCK}: it is for Verilog\n  help: take the type fpga`);
  return { type, core, samplesPerClock, blockSize: hasVectors(core, type) ? blockSize : 1 };
}

export function checkWasm({ type = "f64", wasm = false }: CompileOptions, languages: readonly Language[]): void {
  oneOf("wasm (--wasm)", wasm, [true, false]);
  if ((wasm || languages.includes("wat")) && NUMBER_TYPES.includes(type) && isFixed(type)) {
    const option = wasm ? "wasm (--wasm)" : "emit (--emit)";
    throw new InputError(
      `option ${option}: WebAssembly is for f32 and f64, not for ${type}\n  help: take the type f32, or leave ${wasm ? "wasm" : "wat"} out`,
    );
  }
  if (wasm && languages.every((language) => language === "c")) {
    throw new InputError("option wasm (--wasm): it is for TypeScript and JavaScript\n  help: also emit ts or js");
  }
}

/** The type that the options state, or that Verilog implies. */
export function typeOf({ type, emit = [] }: CompileOptions): NumberType | undefined {
  return type ?? ([emit].flat().includes("verilog") ? "fpga" : undefined);
}

function checkVerilog({ type = "fpga", samplesPerClock }: CompileOptions, languages: readonly Language[]): void {
  if (!languages.includes("verilog")) {
    if (samplesPerClock !== undefined)
      throw new InputError(`option ${PER_CLOCK}: it is for Verilog\n  help: also emit verilog`);
  } else if (oneOf("type (--type)", type, NUMBER_TYPES) !== "fpga") {
    throw new InputError(`option type (--type): Verilog is for fpga, not for ${type}\n  help: leave the type out`);
  }
}

export function languagesOf(options: CompileOptions): Language[] {
  const { emit = ["ts"] } = options;
  const languages = [emit].flat();
  if (languages.length === 0)
    throw new InputError(`option emit (--emit): name at least one of ${LANGUAGES.join(", ")}`);
  for (const language of languages) oneOf("emit (--emit)", language, LANGUAGES);
  checkVerilog(options, languages);
  checkWasm({ ...options, type: typeOf(options) }, languages);
  return languages;
}
