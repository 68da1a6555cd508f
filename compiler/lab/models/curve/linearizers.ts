/** The linearizers that a table allows, each judged by its emitted code. */
import { minOf, range, smallest } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import { codeOf } from "../../../passes/chain.ts";
import { fromSamples, load, toSamples } from "../../../passes/emit/load.ts";
import { readSpec } from "../../../passes/spec/read.ts";
import type { LoadedSpec } from "../../../passes/spec/read.ts";
import { decibels, EQUAL } from "../../choice/frontier.ts";
import type { Rated } from "../../choice/frontier.ts";
import { contractionOfModel, costOfModel } from "../../choice/judge.ts";
import type { Settings } from "../../options.ts";
import { respond } from "../../measure/respond.ts";
import { meanSquareOf, slopeAt, varianceOf } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";
import { centreOf } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import { ceilingOf, tableSpecText } from "./text.ts";
import type { TableDraft } from "./text.ts";

export interface TableLinearizer extends Rated {
  readonly draft: TableDraft;
  readonly spec: LoadedSpec;
  /** For each row: what leaving its level out of the fit adds to the error. */
  readonly unseen: Float64Array;
}

const ITERATIONS = [1, 2, 3, 4, 6, 8, 12, 16];
const LOOK_UP_STEPS = [32, 64, 128, 256, 512, 1024, 2048, 4096];
/** Arithmetic may add this factor to the error that the table and the rounding of the samples leave. */
const ARITHMETIC = 1.5;

/** For each row, the cross-validated error of the emitted code, in the units of the input. */
export function errorsOf(
  { spec, unseen }: Pick<TableLinearizer, "spec" | "unseen">,
  { input, output, parameter }: Rows,
  type: "f64" | "f32" | "q15",
): Float64Array {
  const code = codeOf(spec, type);
  const instance = load(code);
  const run = (values: Float64Array, parameters = {}): Float64Array =>
    fromSamples(code, respond(instance, toSamples(code, values), spec.model, parameters));
  const results = parameter
    ? output.values.map((value, row) => run(Float64Array.of(value), { [parameter.name]: parameter.values[row] })[0]!)
    : run(output.values);
  return results.map((result, row) => result - input.values[row]! + unseen[row]!);
}

/** Infinity where the type cannot hold the linearizer. */
export function largestErrorOf(linearizer: TableLinearizer, rows: Rows, type: "f64" | "f32" | "q15"): number {
  try {
    return peakOf(errorsOf(linearizer, rows, type), "real");
  } catch (error) {
    if (error instanceof InputError) return Infinity;
    throw error;
  }
}

export function linearizerOf(draft: TableDraft, rows: Rows, settings: Settings): TableLinearizer {
  const { model, inverse, iterations } = draft;
  const spec = readSpec(tableSpecText(draft, rows, settings));
  const unseen =
    iterations === 0
      ? inverse.leftOut.map((error, row) => error - inverse.fitted[row]!)
      : model.leftOut.map((error, row) => (model.fitted[row]! - error) / slopeAt(model, rows, row));
  const error = decibels(meanSquareOf(errorsOf({ spec, unseen }, rows, "f64")) / varianceOf(rows.input.values));
  const form = iterations > 0 ? "direct, then iterated" : "direct";
  const proved = iterations > 0 && contractionOfModel(spec.model) !== undefined;
  return { ...costOfModel(spec.model), draft, spec, unseen, error, iterations, form, proved };
}

/** Each model that has a proof, iterated from the straight line until more gains nothing. */
export function provedLinearizers(models: readonly Curve[], line: Curve, rows: Rows, settings: Settings) {
  return models.flatMap((model): TableLinearizer[] => {
    const slopes = range(model.fitted.length).map((row) => slopeAt(model, rows, row));
    const relaxation = significant(2 / (minOf(slopes) - minOf(slopes.map((slope) => -slope))), 6);
    const found: TableLinearizer[] = [];
    for (const iterations of Number.isFinite(relaxation) ? ITERATIONS : []) {
      const next = linearizerOf({ model, inverse: line, iterations, relaxation }, rows, settings);
      if (!next.proved || next.error > (found.at(-1)?.error ?? Infinity) - EQUAL) break;
      found.push(next);
    }
    return found;
  });
}

/** The largest error that a linearizer may have in q15, if its arithmetic is to do no harm. */
export function allowedInQ15(linearizer: TableLinearizer, rows: Rows): number {
  const { inverse } = linearizer.draft;
  const steepest = peakOf(
    inverse.fitted.map((_, row) => slopeAt(inverse, rows, row)),
    "real",
  );
  const rounding = (ceilingOf(rows.input) + steepest * ceilingOf(rows.output)) / 2 ** 16;
  return ARITHMETIC * (largestErrorOf(linearizer, rows, "f64") + rounding);
}

/**
 * Fixed point leaves room for any input from minus to plus full scale. Far outside a one-sided range a polynomial of high
 * order is huge, which leaves few bits inside it. The same curve is then looked up, in the fewest steps that do as well.
 */
export function fitForQ15(linearizer: TableLinearizer, rows: Rows, settings: Settings): TableLinearizer {
  if (linearizer.iterations > 0 || centreOf(rows.output) === 0) return linearizer;
  const allowed = allowedInQ15(linearizer, rows);
  if (largestErrorOf(linearizer, rows, "q15") <= allowed) return linearizer;
  const tried = [linearizer];
  for (const steps of LOOK_UP_STEPS) {
    const next = linearizerOf({ ...linearizer.draft, steps }, rows, settings);
    if (next.multiplies > (settings.budget ?? Infinity)) break;
    if (next.error < linearizer.error + 0.5 && largestErrorOf(next, rows, "q15") <= allowed) return next;
    // An error far below a step of q15 is still worth less than q15 itself.
    if (largestErrorOf(next, rows, "f64") <= allowed) tried.push(next);
  }
  return smallest(tried, (each) => largestErrorOf(each, rows, "q15") + largestErrorOf(each, rows, "f64"));
}
