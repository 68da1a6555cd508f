/** The largest error of a table's linearizer: at rows that were left out, and between the rows. */
import { groupBy, range, sumOf } from "../../../math/numbers/lists.ts";
import { monotoneCubic } from "../../../math/numbers/monotone.ts";
import { errorOf } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import { codeOf } from "../../../passes/chain.ts";
import { outcomeOf, runnerOf } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import type { Rows } from "../../evidence/rows.ts";
import { loadedOf, planOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import { meanSquareOf } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";

export interface TableFit {
  readonly rows: number;
  /** The ranges within which the linearizer holds. */
  readonly input: readonly [low: number, high: number];
  readonly output: readonly [low: number, high: number];
  readonly order: number;
  /** Where the curve is looked up, and not computed: the steps from 0 to the largest output. */
  readonly lookUpSteps: number | null;
  readonly parameter: {
    readonly name: string;
    readonly range: readonly [number, number];
    readonly order: number;
  } | null;
  /** In the units of the input: of the emitted code in each type, at and between the rows, and of the best straight line. */
  readonly largestError: Readonly<Record<"f64" | "f32" | "q15" | "line", number>>;
  /** What 1.0 stands for in fixed point, at the linearizer's input and output. */
  readonly fullScale: { readonly input: number; readonly output: number };
}

/** The rows, each with what leaving its level out of the fit adds to its error. */
export function rowExercises({ input, output, parameter }: Rows, unseen: Float64Array): Exercise[] {
  const groups = groupBy(input.values.keys(), (row) => parameter?.values[row]);
  return groups.map((group) => ({
    input: Float64Array.from(group, (row) => output.values[row]!),
    wanted: Float64Array.from(group, (row) => input.values[row]! - unseen[row]!),
    parameters: parameter && { [parameter.name]: parameter.values[group[0]!]! },
  }));
}

/**
 * Levels between the rows, as a monotone cubic reads them. It is a witness only where it predicts a row that is left out
 * nearly as well as the polynomial: within three times its error.
 */
export function betweenRows({ input, output, parameter }: Rows, inverse: Curve): Exercise[] {
  const levels = groupBy(input.values.keys(), (row) => input.values[row])
    .map((group) => [sumOf(group.map((row) => output.values[row]!)) / group.length, input.values[group[0]!]!] as const)
    .toSorted(([a], [b]) => a - b);
  const [readings, values] = [levels.map(([reading]) => reading), levels.map(([, value]) => value)];
  if (parameter || new Set(readings).size < levels.length) return [];
  const leftOut = Float64Array.from(range(levels.length - 2, 1), (k) => {
    const near = (list: number[]): number[] => [...list.slice(Math.max(0, k - 3), k), ...list.slice(k + 1, k + 4)];
    return monotoneCubic(near(readings), near(values))(readings[k]!) - values[k]!;
  });
  if (meanSquareOf(leftOut) > 9 * meanSquareOf(inverse.leftOut)) return [];
  const between = Float64Array.from(
    readings.slice(1).flatMap((high, k) => [0.25, 0.5, 0.75].map((part) => high + part * (readings[k]! - high))),
  );
  return [{ input: between, wanted: between.map(monotoneCubic(readings, values)) }];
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
