/** The largest error of a table's linearizer: at rows that were left out, and between the rows. */
import { groupBy, range } from "../../../math/numbers/lists.ts";
import { errorOf } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import { codeOf } from "../../../passes/chain.ts";
import { outcomeOf, runnerOf } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import type { Rows } from "../../evidence/rows.ts";
import { loadedOf, planOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import type { Words } from "./entries.ts";
import type { Law } from "./law.ts";
import { scaled } from "./polynomial.ts";

export interface TableFit {
  readonly rows: number;
  /** The ranges within which the linearizer holds. */
  readonly input: readonly [low: number, high: number];
  readonly output: readonly [low: number, high: number];
  readonly form: "polynomial" | Law["form"];
  /** The axes on which the curve was fitted. */
  readonly axes: { readonly input: string; readonly output: string };
  /** Of the polynomial, or of each piece. */
  readonly order: number;
  /** Where the curve is looked up, and not computed: its pieces. */
  readonly lookUpSteps: number | null;
  /** The row that was left out as a slip of the pen, counted from 0. */
  readonly slip: number | null;
  readonly parameter: {
    readonly name: string;
    readonly range: readonly [number, number];
    readonly order: number;
  } | null;
  /** In the units of the input: of the emitted code in each type, at and between the rows, and of the best straight line. Null with too few rows to tell. */
  readonly largestError: Readonly<Record<"f64" | "f32" | "q15", number | null> & { line: number }>;
  /** What 1.0 stands for in fixed point, at the linearizer's input and output. */
  readonly fullScale: { readonly input: number; readonly output: number };
  /** The spec's `fullScale`: the ranges that the words are spent on, or the bits of a converter's codes. */
  readonly words: Words;
}

/** Enough readings to meet nearly the worst rounding of q15. */
const PROBES = 16_384;

/** The rows, each with what leaving its level out of the fit adds to its error. */
export function rowExercises({ input, output, parameter }: Rows, unseen: Float64Array): Exercise[] {
  const groups = groupBy(input.values.keys(), (row) => parameter?.values[row]);
  return groups.map((group) => ({
    input: Float64Array.from(group, (row) => output.values[row]!),
    wanted: Float64Array.from(group, (row) => input.values[row]! - unseen[row]!),
    parameters: parameter && { [parameter.name]: parameter.values[group[0]!]! },
  }));
}

/** Readings between the rows, as `at` reads them before they are rounded to codes. With a parameter, they lie between the rows of each of its values. */
export function betweenRows({ output, parameter }: Rows, at: Law["at"], areCodes: boolean): Exercise[] {
  return groupBy(output.values.keys(), (row) => parameter?.values[row]).map((group) => {
    const readings = [...new Set(group.map((row) => output.values[row]!))].toSorted((a, b) => a - b);
    const steps = Math.ceil((PROBES * group.length) / output.values.length / readings.length);
    const between = readings.flatMap((low, k) =>
      range(steps).map((j) => low + (((readings[k + 1] ?? low) - low) * j) / steps),
    );
    const input = Float64Array.from(areCodes ? between.map(Math.round) : between);
    const value = parameter?.values[group[0]!] ?? 0;
    return {
      input,
      wanted: Float64Array.from(between, (reading) => at(reading, parameter ? scaled(parameter, value) : 0)),
      parameters: parameter && { [parameter.name]: value },
    };
  });
}

/** Infinity where the type cannot hold the linearizer. */
export function largestErrorOf(draft: Draft, exercises: readonly Exercise[], type: "f64" | "f32" | "q15"): number {
  try {
    const { got, wanted } = outcomeOf(runnerOf(planOf(draft).model, codeOf(loadedOf(draft), type)), exercises);
    return peakOf(errorOf(got, wanted), "real");
  } catch (error) {
    if (error instanceof InputError) return Infinity;
    throw error;
  }
}
