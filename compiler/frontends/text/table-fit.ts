/** The fit of a calibration table, for people. */
import type { Fit } from "../../lab/describe/result.ts";
import type { TableFit } from "../../lab/models/curve/errors.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../math/numbers/rounding.ts";
import { amount } from "../../messages/wording.ts";
import { section, table } from "./layout.ts";

const rangeText = (ends: readonly number[]): string => ends.map((end) => significant(end, 6)).join(" to ");
const errorText = (error: number | null): string =>
  error === null ? "too few rows to tell" : Number.isFinite(error) ? String(roundedUp(error, 3)) : "out of range";

export function tableSections(fit: Fit, found: TableFit, inputName: string): string[][] {
  const { rows, input, output, form, axes, order, lookUpSteps, parameter, largestError, words } = found;
  const curve = applicable([
    [true, lookUpSteps === null ? `a polynomial of order ${order}` : `${form}, ${amount(lookUpSteps + 1, "point")}`],
    [parameter !== null, `of order ${parameter?.order} in ${parameter?.name}`],
    [fit.iterations > 0, `inverted in ${amount(fit.iterations, "iteration")}`],
  ]);
  const entering = "bits" in words.input ? `codes of ${words.input.bits} bits` : rangeText(words.input);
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
      "The linearizer, which holds its ends beyond those ranges",
      table(
        [
          ["curve", curve.join(", ")],
          ["axes", `${axes.input} for the input, ${axes.output} for the output`],
          ["units", fit.targetReason],
          ["limit", String(fit.limit)],
          ["full scale", `${entering} in and ${rangeText(words.output)} out, for fixed point`],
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
