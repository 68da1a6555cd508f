/** The fit of a calibration table, for people. */
import type { Fit } from "../../lab/describe/result.ts";
import type { TableFit } from "../../lab/models/curve/errors.ts";
import { roundedUp, significant } from "../../math/numbers/rounding.ts";
import { amount } from "../../messages/wording.ts";
import { section, table } from "./layout.ts";

const rangeText = (ends: readonly number[]): string => ends.map((end) => significant(end, 6)).join(" to ");
const errorText = (error: number): string => (Number.isFinite(error) ? String(roundedUp(error, 3)) : "out of range");

export function tableSections(fit: Fit, found: TableFit, inputName: string): string[][] {
  const { rows, input, output, order, lookUpSteps, parameter, largestError, fullScale } = found;
  const form = lookUpSteps
    ? `, looked up in ${lookUpSteps} steps so that q15 keeps its precision`
    : fit.iterations > 0
      ? `, inverted in ${amount(fit.iterations, "iteration")}`
      : "";
  return [
    section(
      "The table",
      table(
        [
          ["rows", `${rows}, taken as a table because ${fit.path.reason}`],
          ["input", rangeText(input)],
          ["output", rangeText(output)],
          ...(parameter ? [[parameter.name, rangeText(parameter.range)]] : []),
        ],
        "ll",
      ),
    ),
    section(
      "The linearizer, which holds within those ranges",
      table(
        [
          ["curve", `order ${order}${parameter ? `, and ${parameter.order} in ${parameter.name}` : ""}${form}`],
          ["units", fit.targetReason],
          ["limit", String(fit.limit)],
          ["full scale", `${fullScale.input} in and ${fullScale.output} out, for fixed point`],
        ],
        "ll",
      ),
    ),
    section(
      `The largest error in the units of ${inputName}, cross-validated and between the rows, with the table's own noise`,
      table(
        [
          ...(["f64", "f32", "q15"] as const).map((type) => [type, errorText(largestError[type])]),
          ["a straight line, on its own rows", errorText(largestError.line)],
        ],
        "lr",
      ),
    ),
  ];
}
