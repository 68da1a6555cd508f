/** What a printer is given, and what it gives back. */
import type { SamplesPerClock } from "../hardware/index.ts";
import type { NumberType } from "../program/number-type.ts";
import type { Program } from "../program/program.ts";
import type { Core } from "./c/cores.ts";

/** The self-test runs from a reset, in stretches of `chunks` calls each. */
export interface Schedule {
  readonly stretches: number;
  readonly chunks: number;
  /** The stretch before which the parameters take the values in `settings`. */
  readonly settingsAt: number;
  readonly settings: readonly number[];
  /** For each clock, the stretch in which it wraps, and the time at which that starts. */
  readonly wraps: readonly { readonly stretch: number; readonly period: number; readonly time: number }[];
}

/** The self-test's input is noise from `low` to `low` + `span`. */
export interface Vectors extends Schedule {
  readonly low: number;
  readonly span: number;
  /** For each stretch: the checksum of its output in fixed point, and else its sum under random signs. */
  readonly expected: readonly number[];
  /** By how much a right build may differ from that. */
  readonly tolerance: number;
}

export type FactValue = number | boolean | string | readonly number[] | null;

/** A constant that the emitted code offers. C gets the numbers and truth values, as macros. */
export interface Fact {
  /** Lower-case words. */
  readonly name: string;
  readonly value: FactValue;
  readonly meaning: string;
}

export interface Unit {
  /** As the user wrote it. */
  readonly name: string;
  readonly program: Program;
  readonly type: NumberType;
  /** Samples that C works on at a time. 1 gives the per-sample form. */
  readonly blockSize: number;
  /** The kind of core that C is fitted to. Default: any. */
  readonly core?: Core;
  /** The lines of the comment that opens each file. */
  readonly banner: readonly string[];
  readonly facts: readonly Fact[];
  /** Whether TypeScript and JavaScript run embedded WebAssembly. */
  readonly wasm?: boolean;
  /** In a beat of Verilog. Default: 1. */
  readonly samplesPerClock?: SamplesPerClock;
  /** For the self-test, if there is to be one. */
  readonly vectors?: Vectors;
}

export interface EmittedFile {
  readonly name: string;
  readonly content: string;
}
