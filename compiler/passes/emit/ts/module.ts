/** The state of an emitted class. Text between « and » is TypeScript's alone, and is left out of JavaScript. */
import { rateParameters } from "../../program/floats.ts";
import { allPorts, channelsOf } from "../../program/program.ts";
import type { LineUse } from "../../program/program.ts";
import { capacityPerSample } from "../../program/storage.ts";
import type { Subroutine } from "../../program/subroutine.ts";
import type { FormulaDialect } from "../formula.ts";
import { camelCase, upperCase } from "../names.ts";
import { resourcesOf } from "../resources.ts";
import type { Resources } from "../resources.ts";
import type { Unit } from "../unit.ts";
import { toFloat } from "./probes.ts";
import type { Probes } from "./probes.ts";
import { shape } from "./shape.ts";

export interface Module {
  readonly unit: Unit;
  readonly probes: Probes;
  /** Whether the one section reads the caller's input and writes the output, without buffers. */
  readonly isFused: boolean;
  /** The method that the fused section calls for each pass. */
  readonly subroutine: Subroutine | undefined;
  readonly resources: Resources;
  readonly formulas: FormulaDialect;
  /** The counter of a period; that of Infinity is the time. */
  clock(period: number): string;
}

export interface Field {
  readonly name: string;
  readonly array: string;
  readonly length: number | string;
  readonly meaning: string;
  /** Whether a reset clears it. */
  readonly cleared?: boolean;
}

export function moduleOf(plain: Unit, probes: Probes): Module {
  // WebAssembly is given the tables of the plain code, which fusing would number anew.
  const { program, isFused, subroutine } = shape(plain.program, !probes.watchesSaturation && !plain.wasm);
  const unit = { ...plain, program };
  // The look-ups of a subroutine are no longer among the nodes of the fused program.
  const resources = { ...resourcesOf(unit), ...(subroutine && { columns: resourcesOf(plain).columns }) };
  const names = unit.program.parameters.map((parameter) => parameter.name);
  const rates = rateParameters(plain.program);
  return {
    unit,
    probes,
    isFused,
    subroutine,
    resources,
    clock: (period) =>
      `this.clock[${period === Infinity ? 0 : Number(resources.time) + resources.periods.indexOf(period)}]`,
    formulas: {
      literal: String,
      call: (name, ...operands) => `Math.${name}(${operands.join(", ")})`,
      parameter: ({ name }) => {
        const held = `this.parameters[${names.indexOf(name)}]«!»`;
        return probes.roundsToFloat && !rates.has(name) ? toFloat(held) : held;
      },
      cycle: (name, index) => `${upperCase(resources.cycles.get(name)!.name)}[${index}]«!»`,
      time: "now",
      phase: (period) => `phase${period}`,
      remainder: (product, period) => `((${product}) % ${period})`,
    },
  };
}

export function sampleArray({ type }: Unit): string {
  return { f64: "Float64Array", f32: "Float32Array", q15: "Int16Array", q31: "Int32Array", fpga: "Int16Array" }[type];
}

export function pastField({ resources }: Module, { line }: LineUse): string {
  return camelCase(`${resources.lineNames.get(line)} past`);
}

export function positionField({ resources }: Module, { line }: LineUse): string {
  return camelCase(`${resources.lineNames.get(line)} position`);
}

/** All state lies in typed arrays, since a number in a plain field may be boxed each time it is stored. */
export function fieldsOf(module: Module): Field[] {
  const { sections, parameters, runtime } = module.unit.program;
  const { periods, time, settings } = module.resources;
  const array = "Float64Array";
  const held = module.probes.roundsToFloat ? "Float32Array" : array;
  const ports = module.isFused ? [] : allPorts(module.unit.program);
  const clocks = [...(time ? ["n"] : []), ...periods.map((period) => `n mod ${period}`)];
  const lines = sections.flatMap(({ lines: uses, passes }) =>
    uses.flatMap((use): Field[] => {
      const meaning = `${use.depth} past sample${use.depth > 1 ? "s" : ""}${passes > 1 ? " for each pass" : ""}`;
      const past = {
        name: pastField(module, use),
        array,
        length: passes * capacityPerSample(use),
        meaning,
        cleared: true,
      };
      const position = {
        name: positionField(module, use),
        array: "Int32Array",
        length: passes,
        meaning: "where they lie",
      };
      return use.sliding ? [past, { ...position, cleared: true }] : [past];
    }),
  );
  return [
    {
      name: "single",
      array: sampleArray(module.unit),
      length: channelsOf(module.unit.program),
      meaning: "the sample of a step",
    },
    ...ports.map((port) => ({ name: camelCase(port), array, length: "BLOCK", meaning: "the current block" })),
    ...lines,
    { name: "clock", array, length: clocks.length, meaning: clocks.join(", "), cleared: true },
    { name: "parameters", array, length: parameters.length, meaning: "as last set" },
    { name: "coefficients", array: held, length: runtime?.values.length ?? 0, meaning: "the set that was last loaded" },
    { name: "settings", array: held, length: settings.size, meaning: "coefficients that follow from the parameters" },
  ].filter((field) => field.length !== 0);
}
