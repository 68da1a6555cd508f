/** The netlist's inputs other than samples: runtime words and parameters. */
import { heldValue } from "../program/program.ts";
import type { Program } from "../program/program.ts";
import type { Circuit } from "./circuit.ts";
import type { Value } from "./netlist.ts";

/** The word at `index` of the set, on the port `coefficient_INDEX`. */
export function wordInput(circuit: Circuit, { runtime }: Program, index: number): Value {
  const { low, high } = runtime!.words![index]!;
  return circuit.cell({ kind: "input", port: `coefficient_${index}` }, [], { low: BigInt(low), high: BigInt(high) });
}

/** A parameter as the state of the C holds it, on the port `parameter_INDEX`. */
export function parameterInput(circuit: Circuit, { parameters }: Program, name: string): Value {
  const index = parameters.findIndex((parameter) => parameter.name === name);
  const parameter = parameters[index]!;
  const [low, high] = [BigInt(heldValue(parameter, parameter.low)), BigInt(heldValue(parameter, parameter.high))];
  return circuit.cell({ kind: "input", port: `parameter_${index}` }, [], { low, high });
}
