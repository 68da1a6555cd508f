/** In q15, a direct form of curves that depends on x[n] alone is worked out for every sample, and runs as one table. */
import { isMemoryless, isSteady } from "../math/algebra/memoryless.ts";
import { sumOf } from "../math/numbers/lists.ts";
import { roundedUp } from "../math/numbers/rounding.ts";
import { amount } from "../messages/wording.ts";
import { load, unitsOf } from "./emit/load.ts";
import { rawSample } from "./lower/fixed/index.ts";
import { resample, resampledSection } from "./lower/fixed/resample.ts";
import type { Code } from "./lower/specialize.ts";
import type { Program } from "./program/program.ts";
import type { Tuned } from "./spec/model.ts";
import { respond } from "./trial.ts";

/** The error that a table may have, in last bits: half for its entries, half for its result, and a quarter for its lines. */
const LEAST_TOLERANCE = 1.25;
/** The share of `accuracy` that a table may take. The rest is for the linearizer's own error. */
const ACCURACY_SHARE = 0.75;
/** A table takes up to 2 kB, or as much as the curves' own points would. */
const MAX_ENTRIES = 1026;

/** For a direct form. `exact` is its program in real numbers, and `wide` the same in q15. */
export function resampled(model: Tuned, exact: Program, wide: Code): Code | undefined {
  const { start, outputFilter, mode, accuracy = 0 } = model;
  if (outputFilter || !isMemoryless(start!) || !isSteady(start!)) return undefined;
  const { input, output, least, most, centres } = unitsOf(wide);
  const readings = Float64Array.from({ length: most - least + 1 }, (_, k) => centres.input + (least + k) * input);
  const outputs = respond(load({ type: "f64", program: exact }), readings).map((y) => (y - centres.output) / output);
  // A predistorter's error has yet to pass the system, whose slope may be far from the target's.
  const allowed = mode === "post" ? (ACCURACY_SHARE * accuracy) / output : 0;
  const table = resample(outputs, least, Math.max(LEAST_TOLERANCE, allowed));
  const { length } = table.entries;
  if (length > Math.max(MAX_ENTRIES, sumOf(start!.curves.map(({ spline }) => 4 * spline.knots.length))))
    return undefined;
  const section = resampledSection(
    table,
    wide.program.outputs[0]!,
    (graph) => rawSample(graph, wide.program.outputs[0]!, wide.fixed!.ranges).node,
  );
  const tables = `A table of ${amount(length, "point")}, ${2 ** table.shift} apart, stands for the direct form: within ${roundedUp(table.error * output, 3)} at every sample that does not saturate the output.`;
  // The bound of the wide arithmetic covers the rounding of the input.
  const errorBound = (): number => wide.errorBound!() + table.error * output;
  return {
    ...wide,
    errorBound,
    program: { ...wide.program, sections: [section] },
    fixed: { ...wide.fixed!, formats: [], tables },
  };
}
