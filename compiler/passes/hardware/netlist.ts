/**
 * A pipeline as data. Every cell is a register, and all of them move together, once for each beat that comes in. So one
 * chain of registers behind a cell serves both as its delay line and to keep it in step with later stages.
 */
import type { Node, Section } from "../program/program.ts";

export interface Bounds {
  readonly low: bigint;
  readonly high: bigint;
}

/** `width` bits of a cell from bit `drop` on, as they were `delay` beats ago, times 2^`lift`. They have a sign if `low` < 0. */
export interface Wires extends Bounds {
  readonly cell: Cell;
  readonly delay: number;
  readonly drop: number;
  readonly width: number;
  readonly lift: number;
}

/** Without a cell, it is the constant `low`. */
export type Value = Wires | (Bounds & { readonly cell?: undefined });

/** What a cell makes of its operands a, b and c. */
export type Logic =
  /** A word of the beat. */
  | { readonly kind: "sample"; readonly word: number }
  /** A runtime word or a parameter. It is read with each beat, and travels with it. */
  | { readonly kind: "input"; readonly port: string }
  /** The number of beats so far, with this one, modulo `period`. */
  | { readonly kind: "counter"; readonly period: number }
  /** Row a. */
  | {
      readonly kind: "table";
      readonly values: readonly number[];
      readonly meaning: string;
      readonly fractionBits?: number;
    }
  /**
   * `product` is the M register of a DSP slice, and `accumulate` its P register: a, plus b if there is one.
   * `join` is a + b where they have no bit in common. `choose` is the operand after a that a counts to, from 0.
   * `any` is whether an operand is not 0. `right` and `left` shift a by b bits. `spare` is as in a Program.
   */
  | {
      readonly kind:
        | "copy"
        | "add"
        | "subtract"
        | "product"
        | "accumulate"
        | "join"
        | "less"
        | "choose"
        | "any"
        | "right"
        | "left"
        | "spare";
    };

/** The part of a program that a cell works for. */
export interface Origin {
  readonly section: Section;
  readonly pass: number;
  readonly lane: number;
  readonly node: Node;
  /** Whether it works out −node. */
  readonly isOpposite: boolean;
}

export type Cell = Logic &
  Bounds & {
    readonly id: number;
    readonly operands: readonly Value[];
    /** The first stage at which it can stand. The beat's words are in stage 1. */
    readonly earliest: number;
    readonly origin: Origin | undefined;
  };

export interface Counts {
  /** DSP slices of 25 by 18 bits. */
  readonly slices: number;
  /** The bits of all tables, as often as each is read. */
  readonly tableBits: number;
  /** The bits of all registers, before synthesis drops those that nothing reads or moves them into slices. */
  readonly registerBits: number;
}

export interface Netlist {
  readonly samplesPerClock: number;
  /** Operands come before their users. */
  readonly cells: readonly Cell[];
  readonly stages: ReadonlyMap<Cell, number>;
  /** The registers in the chain behind each cell. */
  readonly depths: ReadonlyMap<Cell, number>;
  /** The cells that hold the value of their origin, and not only a step towards it. */
  readonly results: ReadonlyMap<Cell, Value>;
  /** The words of a beat, lowest first. */
  readonly outputs: readonly Value[];
  /** 1 if a sum saturated on the beat's way. */
  readonly saturated: Value;
  /** The stage of the outputs: a beat is offered once this many have come in, itself included. */
  readonly latency: number;
  readonly counts: Counts;
}

export const SAMPLE_BITS = 16;

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

export function signedWidth({ low, high }: Bounds): number {
  return 1 + Math.max(bitLength(low < 0n ? ~low : low), bitLength(high < 0n ? ~high : high));
}

/** What is never negative has no sign bit. */
export function widthOf(bounds: Bounds): number {
  return bounds.low < 0n ? signedWidth(bounds) : Math.max(1, bitLength(bounds.high));
}

/** The place in its cell's chain at which `stage` holds a value. 0 is the cell itself. */
export function placeOf({ cell, delay }: Wires, stage: number, stages: Netlist["stages"]): number {
  return stage + delay - stages.get(cell)!;
}
