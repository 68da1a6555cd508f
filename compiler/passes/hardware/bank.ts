/** The map of the AXI4-Lite registers, which the module, its driver and its testbench share. */
import { memoized } from "../../math/memoized.ts";
import { heldValue } from "../program/program.ts";
import type { Program } from "../program/program.ts";
import { scalingOf } from "../program/set-words.ts";

/** Addresses are in bytes. Parameters follow these, and then the words of the set. */
export const ADDRESSES = { control: 0, status: 4, structure: 8, scaling: 12 } as const;
const FIRST_VALUE = 16;

/** A signed integer from `low` to `high` that a processor sets. */
export interface Register {
  /** The netlist's input that it feeds. */
  readonly port: string;
  readonly address: number;
  readonly low: number;
  readonly high: number;
  readonly initial: number;
}

export interface Bank {
  /** In the program's order. The register holds the value times `scale`. */
  readonly parameters: readonly (Register & { readonly name: string; readonly scale: number })[];
  readonly words: readonly Register[];
  /** The numbers by which a set is known to fit. */
  readonly identity: { readonly structure: number; readonly scaling: number } | undefined;
  readonly addressBits: number;
}

/** Nothing for a program in which nothing can be set. */
export const bankOf = memoized(({ parameters, runtime }: Program): Bank | undefined => {
  const words = runtime?.words ?? [];
  const count = parameters.length + words.length;
  if (count === 0) return undefined;
  const addressOf = (place: number): number => FIRST_VALUE + 4 * place;
  return {
    parameters: parameters.map((parameter, k) => ({
      name: parameter.name,
      scale: parameter.scale!,
      port: `parameter_${k}`,
      address: addressOf(k),
      low: heldValue(parameter, parameter.low),
      high: heldValue(parameter, parameter.high),
      initial: heldValue(parameter, parameter.initial),
    })),
    words: words.map(({ low, high }, k) => ({
      port: `coefficient_${k}`,
      address: addressOf(parameters.length + k),
      low,
      high,
      initial: runtime!.values[k]!,
    })),
    identity: runtime && { structure: runtime.structure, scaling: scalingOf(words) },
    addressBits: Math.ceil(Math.log2(addressOf(count))),
  };
});
