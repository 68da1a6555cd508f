/** The family of curves without memory, for a calibration table. Cross-validation holds its rows out in turn. */
import { applicable, maxOf, minOf, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { biasInDecibels, decibels } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { centreOf, tableRowsOf } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import type { Settings } from "../../options.ts";
import { contractionOf, costOf } from "../draft.ts";
import type { Draft, Entries } from "../draft.ts";
import { USELESS } from "../family.ts";
import type { Family, Report } from "../family.ts";
import { ceilingOf, keysOf, lookUpOf, polynomialOf } from "./entries.ts";
import { betweenRows, largestErrorOf, rowExercises } from "./errors.ts";
import { curvesOf, slopeAt, varianceOf } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";

/** So many rows fix an error to 0.05 dB, which is enough to compete on. */
const EXAMINED = 20_000;
/** Arithmetic may add this factor to the error that the table and the rounding of the samples leave. */
const ARITHMETIC = 1.5;

/** What a start was made of, and what leaving each row's level out of the fit adds to its error. */
interface Origin {
  readonly model: Curve;
  readonly curve: Curve;
  readonly unseen: Float64Array;
  readonly steps?: number;
}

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

const modelsOf = (rows: Rows, { directOrder, terms }: Settings): Curve[] =>
  curvesOf(rows, rows.input, rows.output, Math.min(directOrder, Math.max(1, terms - 1)));

function propose(rows: Rows, settings: Settings) {
  const { input, output, parameter } = rows;
  const { mode, budget = Infinity } = settings;
  const [models, inverses] = [modelsOf(rows, settings), curvesOf(rows, output, input, settings.directOrder)];
  checkRelated(models.at(-1)!, inverses.at(-1)!);
  const origins = new Map<Entries, Origin>();
  const draftOf = (origin: Origin, start: Entries): Draft => {
    origins.set(start, origin);
    const system = { keys: keysOf(origin.model, rows, mode), error: decibels(origin.model.error) };
    return { system, iterations: 0, limit: ceilingOf(input), start };
  };
  const direct = inverses.map((curve) => {
    const unseen = curve.leftOut.map((error, row) => error - curve.fitted[row]!);
    return draftOf({ model: models.at(-1)!, curve, unseen }, polynomialOf(curve, rows));
  });
  const iterated = (model: Curve): Draft => {
    const slopes = range(model.fitted.length).map((row) => slopeAt(model, rows, row));
    const unseen = model.leftOut.map((error, row) => (model.fitted[row]! - error) / slopes[row]!);
    const relaxation = significant(2 / (minOf(slopes) + maxOf(slopes)), 6);
    return { ...draftOf({ model, curve: model, unseen }, polynomialOf(inverses[0]!, rows)), iterations: 1, relaxation };
  };
  const between = betweenRows(rows, inverses.at(-1)!);
  const heldOut = ({ start }: Draft): Exercise[] => [...rowExercises(rows, origins.get(start!)!.unseen), ...between];
  const largestIn = (type: "f64" | "f32" | "q15", draft: Draft): number => largestErrorOf(draft, heldOut(draft), type);

  /** The largest error that a linearizer may have in q15, if its arithmetic is to do no harm. */
  const allowedInQ15 = (draft: Draft): number => {
    const steepest = maxOf(range(input.values.length).map((row) => Math.abs(slopeAt(inverses.at(-1)!, rows, row))));
    return ARITHMETIC * (largestIn("f64", draft) + (ceilingOf(input) + steepest * ceilingOf(output)) / 2 ** 16);
  };
  /** Far outside a one-sided range a polynomial is huge, which leaves short types few bits inside it. It is then looked up. */
  const finish = (draft: Draft): Draft => {
    if (draft.iterations > 0 || centreOf(output) === 0) return draft;
    const [origin, allowed, tried] = [origins.get(draft.start!)!, allowedInQ15(draft), [draft]];
    const inShortTypes = (one: Draft): number => Math.max(largestIn("q15", one), largestIn("f32", one));
    for (let steps = 32; steps <= 4096 && inShortTypes(tried.at(-1)!) > allowed; steps *= 2) {
      const next = draftOf({ ...origin, steps }, lookUpOf(origin.curve, steps, rows));
      if (costOf(next).multiplies <= budget && largestIn("f64", next) <= allowed) tried.push(next);
    }
    return smallest(tried, (each) => inShortTypes(each) + largestIn("f64", each));
  };

  const report = (chosen: Draft): Report => {
    const { model, curve, steps } = origins.get(chosen.start!)!;
    const [line, count] = [lineOf(rows), input.values.length];
    const [f64, f32, q15] = (["f64", "f32", "q15"] as const).map((type) => largestIn(type, chosen));
    return {
      facts: {
        table: {
          rows: count,
          input: [input.low, input.high],
          output: [output.low, output.high],
          order: curve.order,
          lookUpSteps: steps ?? null,
          parameter: parameter
            ? { name: parameter.name, range: [parameter.low, parameter.high], order: curve.parameterOrder }
            : null,
          largestError: { line: peakOf(line.left, "real"), f64: f64!, f32: f32!, q15: q15! },
          fullScale: { input: ceilingOf(output), output: ceilingOf(input) },
        },
        biasLeftOut: [input, output].some(({ values }) => biasInDecibels(values, "real") > 0),
        terms: model.terms,
        delay: 0,
        resampled: false,
        gain: { re: line.gain, im: 0 },
        offset: { re: line.offset, im: 0 },
        target: { re: 1, im: 0 },
        backOff: 0,
        targetReason:
          mode === "post"
            ? "the linearizer takes the table's output, and gives its input"
            : "the linearizer takes the output that is wanted, and gives the input for it",
        response: null,
        samples: { fitted: count, heldOut: count },
      },
      warnings: applicable([
        [
          parameter !== undefined && curve.parameterOrder === 0,
          `the table shows no dependence on ${parameter?.name}, so it has no effect`,
        ],
        [
          q15! > 2 * allowedInQ15(chosen),
          "in q15, the arithmetic adds much to the error: use f32, lower --order, or subtract the bias from the table's columns",
        ],
      ]),
    };
  };
  const isProved = (draft: Draft): boolean => Number.isFinite(draft.relaxation) && contractionOf(draft) !== undefined;
  return {
    idle: direct[0]!,
    seeds: () => (settings.certified ? models.map(iterated).filter(isProved) : []),
    direct,
    heldOut,
    finish,
    proofNeeds: "A proof needs a curve that keeps its slope from minus to plus the largest input",
    report,
  };
}

export const fitCurve: Family = ({ entering, leaving }, settings) => {
  const rows = tableRowsOf(entering, leaving, settings);
  const stride = Math.ceil(rows.input.values.length / EXAMINED);
  const thinned = <Column extends Rows["input"]>(column: Column): Column => ({
    ...column,
    values: column.values.filter((_, row) => row % stride === 0),
  });
  const some = {
    input: thinned(rows.input),
    output: thinned(rows.output),
    parameter: rows.parameter && thinned(rows.parameter),
  };
  const error = decibels(modelsOf(some, settings).at(-1)!.error);
  return { family: "a curve without memory", error, propose: () => propose(rows, settings) };
};
