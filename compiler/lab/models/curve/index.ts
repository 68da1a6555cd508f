/** A linearizer from a calibration table: a curve without memory, of the order that cross-validation chooses. */
import { applicable, sumOf } from "../../../math/numbers/lists.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { biasInDecibels } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import { USELESS } from "../../choice/choose.ts";
import { bestWithinBudget, decibels, frontierOf } from "../../choice/frontier.ts";
import { contractionOfModel } from "../../choice/judge.ts";
import type { Settings } from "../../options.ts";
import { cascadeOf, proofNotesOf } from "../../describe/result.ts";
import type { Fit, TableFit } from "../../describe/result.ts";
import { curvesOf, meanSquareOf, varianceOf } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";
import { allowedInQ15, fitForQ15, largestErrorOf, linearizerOf, provedLinearizers } from "./linearizers.ts";
import type { TableLinearizer } from "./linearizers.ts";
import { tableRowsOf } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import { ceilingOf, tableSpecText } from "./text.ts";

/** A linearizer whose error is above this, in dB, is poor. */
const POOR = -25;

/** The least-squares line, and what it leaves: what a calibration of gain and offset alone would give. */
function lineOf({ input, output }: Rows): { gain: number; offset: number; left: Float64Array } {
  const [x, y] = [input.values, output.values];
  const [meanX, meanY] = [sumOf(x) / x.length, sumOf(y) / y.length];
  const gain = sumOf(x.map((value, row) => (value - meanX) * (y[row]! - meanY))) / (x.length * varianceOf(x));
  const offset = meanY - gain * meanX;
  return { gain, offset, left: x.map((value, row) => (y[row]! - offset) / gain - value) };
}

function checkRelated(model: Curve, inverse: Curve): void {
  const [forth, back] = [decibels(model.error), decibels(inverse.error)];
  if (back < USELESS) return;
  throw new InputError(
    forth < USELESS
      ? "the table's curve turns back, so one output stands for several inputs\n  help: keep the rows on one side of the turn, with --range"
      : `the table's columns are barely related: the best curve's error is ${forth.toFixed(1)} dB\n  help: check the columns. For a time series, pass --rows series`,
  );
}

function provedOrRefused(proved: readonly TableLinearizer[], direct: TableLinearizer, before: number) {
  const useful = proved.filter(({ error }) => error < Math.max(before - 1, direct.error + 1));
  if (useful.length > 0) return useful;
  throw new InputError(
    "no model with a proof gives a useful linearizer for this table\n" +
      `  help: without --certified, a direct form reaches ${direct.error.toFixed(1)} dB, and cannot diverge. ` +
      "A proof needs a curve that keeps its slope from minus to plus the largest input",
  );
}

function notesOf(table: TableFit, { input, output }: Rows): string[] {
  return [
    `Fitted by volterrac to a table of ${table.rows} rows, with inputs from ${input.low} to ${input.high} and outputs from ${output.low} to ${output.high}. Outside these the curves mean nothing.`,
    `The largest error is ${roundedUp(table.largestError.f64, 3)} in the units of the table's input, cross-validated. A straight line leaves ${roundedUp(table.largestError.line, 3)}.`,
  ];
}

export function fitTable(entering: Float64Array, leaving: Float64Array, settings: Settings): Omit<Fit, "path"> {
  const { budget, certified, mode, directOrder, terms } = settings;
  const rows = tableRowsOf(entering, leaving, settings);
  const { input, output, parameter } = rows;
  const models = curvesOf(rows, input, output, Math.min(directOrder, Math.max(1, terms - 1)));
  const inverses = curvesOf(rows, output, input, directOrder);
  checkRelated(models.at(-1)!, inverses.at(-1)!);
  const line = lineOf(rows);
  const before = decibels(meanSquareOf(line.left) / varianceOf(input.values));

  const direct = inverses.map((inverse) =>
    linearizerOf({ model: models.at(-1)!, inverse, iterations: 0 }, rows, settings),
  );
  const best = direct.at(-1)!;
  const field = certified
    ? provedOrRefused(provedLinearizers(models, inverses[0]!, rows, settings), best, before)
    : direct;
  const picked =
    certified || best.multiplies > (budget ?? Infinity)
      ? bestWithinBudget(field, budget ?? Infinity, certified ? "linearizer with a proof" : "linearizer")
      : best;
  const chosen = fitForQ15(picked, rows, settings);

  const { model, inverse, steps } = chosen.draft;
  const curve = certified ? model : inverse;
  const table: TableFit = {
    rows: input.values.length,
    input: [input.low, input.high],
    output: [output.low, output.high],
    order: curve.order,
    lookUpSteps: steps ?? null,
    parameter: parameter
      ? { name: parameter.name, range: [parameter.low, parameter.high], order: curve.parameterOrder }
      : null,
    largestError: {
      line: peakOf(line.left, "real"),
      f64: largestErrorOf(chosen, rows, "f64"),
      f32: largestErrorOf(chosen, rows, "f32"),
      q15: largestErrorOf(chosen, rows, "q15"),
    },
    fullScale: { input: ceilingOf(output), output: ceilingOf(input) },
  };
  const contraction = contractionOfModel(chosen.spec.model)?.factor ?? null;
  const nmse = decibels(model.error);
  const shown = field.map((each) => (each === picked ? chosen : each));
  const summary = {
    table,
    mended: [],
    nmse,
    biasLeftOut: [input, output].some(({ values }) => biasInDecibels(values, "real") > 0),
    terms: model.terms,
    delay: 0,
    resampled: false,
    gain: { re: line.gain, im: 0 },
    offset: { re: line.offset, im: 0 },
    target: { re: 1, im: 0 },
    keepsResponse: false,
    backOff: 0,
    targetReason:
      mode === "post"
        ? "the linearizer takes the table's output, and gives its input"
        : "the linearizer takes the output that is wanted, and gives the input for it",
    response: null,
    limit: ceilingOf(input),
    ridge: 0,
    iterations: chosen.iterations,
    form: chosen.form,
    multiplies: chosen.multiplies,
    latency: 0,
    frontier: frontierOf(shown, before, chosen),
    passedOver: null,
    linearizer: cascadeOf(before, chosen.error, mode === "pre" ? nmse : undefined),
    certified: contraction !== null,
    contraction,
    proofCost: certified ? Math.max(0, chosen.error - best.error) : null,
    hardest: null,
    samples: { fitted: table.rows, heldOut: table.rows },
  };
  const warnings = applicable([
    [
      best.error > POOR,
      `the linearizer is poor: its error is ${best.error.toFixed(1)} dB. The table is noisy, its curve is flat or turns back, or it depends on something else (--parameter)`,
    ],
    [table.parameter?.order === 0, `the table shows no dependence on ${parameter?.name}, so it has no effect`],
    [
      table.largestError.q15 > 2 * allowedInQ15(chosen, rows),
      "in q15, the arithmetic adds much to the error: use f32, lower --order, or subtract the bias from the table's columns",
    ],
  ]);
  const notes = [...notesOf(table, rows), ...proofNotesOf(summary)];
  return { spec: tableSpecText(chosen.draft, rows, settings, notes), files: [], ...summary, warnings };
}
