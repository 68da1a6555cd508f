/** The netlist's inputs other than samples: runtime words and parameters. */
import type { Program } from "../program/program.ts";
import { bankOf } from "./bank.ts";
import type { Register } from "./bank.ts";
import type { Circuit } from "./circuit.ts";
import type { Value } from "./netlist.ts";

function inputOf(circuit: Circuit, { port, low, high }: Register): Value {
  return circuit.cell({ kind: "input", port }, [], { low: BigInt(low), high: BigInt(high) });
}

/** The word at `index` of the set. */
export function wordInput(circuit: Circuit, program: Program, index: number): Value {
  return inputOf(circuit, bankOf(program)!.words[index]!);
}

/** A parameter as the state of the C holds it. */
export function parameterInput(circuit: Circuit, program: Program, name: string): Value {
  return inputOf(
    circuit,
    bankOf(program)!.parameters.find((parameter) => parameter.name === name)!,
  );
}
