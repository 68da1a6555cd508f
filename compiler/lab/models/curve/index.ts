/** The family of curves without memory, for a calibration table. Cross-validation holds its rows out in turn. */
import { applicable, maxOf, minOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { biasInDecibels, decibels } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { InputError } from "../../../messages/errors.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { halfWidthOf, keptRows, tableRowsOf } from "../../evidence/rows.ts";
import type { Rows } from "../../evidence/rows.ts";
import type { Settings } from "../../options.ts";
import { contractionOf } from "../draft.ts";
import type { Draft, Entries } from "../draft.ts";
import { USELESS } from "../family.ts";
import type { Family, Report } from "../family.ts";
import { PLAIN } from "./axes.ts";
import { codeLawsOf, isOfCodes } from "./codes.ts";
import { ceilingOf, curvesAsEntries, keysOf, polynomialOf, wordsOf } from "./entries.ts";
import { betweenRows, largestErrorOf, rowExercises } from "./errors.ts";
import { bestLawOf, ENOUGH_LEVELS, FINEST, isMonotone, lawOf, levelsOf, scatterOf } from "./law.ts";
import type { Law } from "./law.ts";
import { inverted, pointsOf } from "./points.ts";
import type { Points } from "./points.ts";
import { curvesOf, keepsDirection, polynomialAt, scaled, slopeAt, varianceOf } from "./polynomial.ts";
import type { Curve, Validated } from "./polynomial.ts";
import { slipOf } from "./slip.ts";

/** So many rows fix an error to 0.05 dB, which is enough to compete on. */
const EXAMINED = 20_000;
/** With fewer levels, at most one can be left out, which tells nothing of the error. */
const TELLING_LEVELS = 4;
/** A piecewise law vouches for another fit between the rows, unless it has this many times its mean square error. */
const WITNESS = 9;
/** The ends are never left out. On tanks and thermocouples the outer gaps are worse than the rows show, so doubt counts twice. */
const UNTESTED_ENDS = 2;
/** In q15, an error of this many times that in f64, and of this part of the range, is worth a warning. */
const COARSE = { factor: 3, part: 0.001 };

/** What a start was made of, and what leaving each row's level out of the fit adds to its error. */
interface Origin {
  readonly model: Validated;
  readonly kernels: Entries;
  readonly curve: Curve | Law;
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

function checkRelated(model: Curve, back: number): void {
  const forth = decibels(model.error);
  if (decibels(back) < USELESS) return;
  throw new InputError(
    forth < USELESS
      ? "the table's curve turns back, so one output stands for several inputs\n  help: keep the rows on one side of the turn, with --range"
      : `the table's columns are barely related: the best curve's error is ${forth.toFixed(1)} dB\n  help: check the columns. For a time series, pass --rows series`,
  );
}

const modelsOf = (rows: Rows, { directOrder, terms }: Settings): Curve[] =>
  curvesOf(rows, rows.input, rows.output, Math.min(directOrder, Math.max(1, terms - 1)));

function thinned(rows: Rows): Rows {
  const stride = Math.ceil(rows.input.values.length / EXAMINED);
  const { values, low, high } = rows.output;
  const ends = [values.indexOf(low), values.indexOf(high)];
  return stride > 1 ? keptRows(rows, (row) => row % stride === 0 || ends.includes(row)) : rows;
}

/** The rows that count, and their best piecewise law. Only a converter's codes gain from more rows than are examined. */
function studied(all: Rows, { directOrder }: Settings) {
  const some = thinned(all);
  const first = lawOf(some, directOrder);
  const slip = first && some === all ? slipOf(all, first, directOrder) : undefined;
  const [rows, smooth] = slip ? [slip.others, slip.law] : [all, first];
  const jumping = bestLawOf(codeLawsOf(rows));
  if (jumping && (!smooth || jumping.error * scatterOf(jumping) < smooth.error)) return { rows, law: jumping, slip };
  return { rows: slip ? rows : some, law: smooth, slip };
}

const chordsOf = ({ input, output, slopes = [] }: Points): number[] => [
  ...slopes,
  ...input.slice(1).map((x, k) => (output[k + 1]! - output[k]!) / (x - input[k]!)),
];

function propose(all: Rows, { rows, law, slip }: ReturnType<typeof studied>, settings: Settings) {
  const { input, output, parameter } = rows;
  const { mode, budget, directOrder } = settings;
  const [line, levels, words] = [lineOf(rows), levelsOf(rows).length, wordsOf(rows, mode)];
  const sign = line.gain < 0 ? -1 : 1;
  const models = modelsOf(rows, settings);
  const inverses = curvesOf(rows, output, input, directOrder).filter(
    (curve, k) => k === 0 || keepsDirection(curve, sign),
  );
  const [model, inverse] = [models.at(-1)!, inverses.at(-1)!];
  if (!isMonotone(rows)) checkRelated(model, Math.min(inverse.error, law?.error ?? Infinity));

  const origins = new Map<Entries, Origin>();
  const draftOf = (origin: Origin, start: Entries): Draft => {
    origins.set(start, origin);
    const system = { keys: keysOf(origin.kernels, rows, mode), error: decibels(origin.model.error) };
    return { system, iterations: 0, limit: ceilingOf(input), start };
  };
  const iterated = (draft: Draft, slopes: readonly number[]): Draft => {
    return { ...draft, iterations: 1, relaxation: significant(2 / (minOf(slopes) + maxOf(slopes)), 6) };
  };
  const unseenOf = ({ leftOut, fitted }: Validated): Float64Array => leftOut.map((error, row) => error - fitted[row]!);
  // Few rows are met, and not predicted: without its middle row, a curve through three is a line.
  const isShort = levels < ENOUGH_LEVELS;
  const judged = (fitted: Validated): Float64Array => unseenOf(fitted).map((error) => (isShort ? 0 : error));

  const piecewise = (found: Law): { draft: Draft; slopes: number[] } => {
    const points = pointsOf(found, rows, sign);
    const swapped = { ...rows, input: output, output: input };
    const forward = parameter && lawOf(swapped, directOrder);
    const system = forward ? pointsOf(forward, swapped, sign) : [inverted(points[0]!, sign)];
    const steps = maxOf(points.map((each) => each.input.length - 1));
    const origin = {
      model: forward ?? found,
      kernels: curvesAsEntries(system, rows),
      curve: found,
      unseen: judged(found),
      steps,
    };
    return { draft: draftOf(origin, curvesAsEntries(points, rows)), slopes: system.flatMap(chordsOf) };
  };
  // A polynomial needs no table, so a piecewise curve has to be clearly better, or to suit a budget or a proof.
  const margin = law?.form === "interpolated" ? 1 : scatterOf(inverse);
  const isBetter = law && inverse.error > FINEST ** 2 + (isShort ? 0 : margin * law.error);
  const pieces =
    law && (isBetter || settings.certified || (budget ?? Infinity) <= inverse.terms) ? [piecewise(law)] : [];
  const kernels = polynomialOf(model, rows);
  const polynomials = inverses.map((curve) =>
    draftOf({ model, kernels, curve, unseen: judged(curve) }, polynomialOf(curve, rows)),
  );
  const onPolynomial = (each: Curve): Draft => {
    const slopes = range(each.fitted.length).map((row) => slopeAt(each, rows, row));
    const unseen = judged(each).map((error, row) => -error / slopes[row]!);
    const origin = { model: each, kernels: polynomialOf(each, rows), curve: each, unseen };
    return iterated(draftOf(origin, polynomialOf(inverses[0]!, rows)), slopes);
  };
  const heldOut = ({ start }: Draft): Exercise[] => rowExercises(rows, origins.get(start!)!.unseen);

  const report = (chosen: Draft): Report => {
    const { model: system, curve, steps, unseen } = origins.get(chosen.start!)!;
    const count = all.input.values.length;
    const isLaw = "form" in curve;
    // Between the rows, the best fit stands in for the truth, and is itself unsure by what a row adds to it.
    const polynomial: Law["at"] = (reading, drift) =>
      polynomialAt(
        inverse.powers.map((powers) => polynomialAt(powers, scaled(output, reading))),
        drift,
      );
    const witness = law && (isLaw || law.error < WITNESS * inverse.error) ? law : { ...inverse, at: polynomial };
    // A ramp has a row for nearly every code, and nothing between them.
    const jumps = isLaw && isOfCodes(curve);
    const between = betweenRows(rows, witness.at, "bits" in words.input);
    // With fewer than three levels to a term, a fit that is not exact may have predicted its rows by luck.
    const mayBeLuck = 3 * curve.terms > levels && curve.error > FINEST ** 2;
    const rivals = law?.rival && (mayBeLuck || law.rival.error < WITNESS * curve.error) ? [law.rival] : [];
    const disputed = rivals.flatMap(({ at }) => betweenRows(rows, at, "bits" in words.input));
    const doubt = UNTESTED_ENDS * peakOf(unseenOf(witness), "real");
    const [f64, f32, q15] = (["f64", "f32", "q15"] as const).map((type) =>
      levels < TELLING_LEVELS
        ? null
        : Math.max(
            largestErrorOf(chosen, rowExercises(rows, unseen), type),
            jumps ? 0 : largestErrorOf(chosen, [...between, ...disputed], type) + doubt,
          ),
    );
    const axes = isLaw ? curve.axes : PLAIN;
    const slipped = slip && slip.row + (settings.range?.first ?? 0);
    return {
      facts: {
        table: {
          rows: count,
          input: [input.low, input.high],
          output: [output.low, output.high],
          form: isLaw ? curve.form : "polynomial",
          axes: { input: axes.input.name, output: axes.output.name },
          order: curve.order,
          lookUpSteps: steps ?? null,
          slip: slipped ?? null,
          parameter: parameter
            ? { name: parameter.name, range: [parameter.low, parameter.high], order: curve.parameterOrder }
            : null,
          largestError: { line: peakOf(line.left, "real"), f64: f64 ?? null, f32: f32 ?? null, q15: q15 ?? null },
          fullScale: { input: "bits" in words.input ? 2 ** words.input.bits : words.input[1], output: words.output[1] },
          words,
        },
        biasLeftOut: [input, output].some(({ values }) => biasInDecibels(values, "real") > 0),
        terms: system.terms,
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
          slip !== undefined,
          `row ${slipped! + 1} looks like a slip of the pen, and is left out: its output ${slip && all.output.values[slip.row]} at the input ${slip && all.input.values[slip.row]} is far off the curve of the others`,
        ],
        [
          parameter !== undefined && curve.parameterOrder === 0,
          `the table shows no dependence on ${parameter?.name}, so it has no effect`,
        ],
        [
          (q15 ?? 0) > COARSE.factor * (f64 ?? 0) + 2 * COARSE.part * halfWidthOf(input),
          "in q15, rounding adds much to the error: use q31 or f32, or a table of a narrower range",
        ],
      ]),
    };
  };
  const isProved = (draft: Draft): boolean => Number.isFinite(draft.relaxation) && contractionOf(draft) !== undefined;
  return {
    idle: polynomials[0]!,
    seeds: () =>
      settings.certified
        ? [...models.map(onPolynomial), ...pieces.map(({ draft, slopes }) => iterated(draft, slopes))].filter(isProved)
        : [],
    direct: [...polynomials, ...pieces.map(({ draft }) => draft)],
    heldOut,
    proofNeeds: "A proof needs a curve that keeps its slope from minus to plus the largest input",
    report,
  };
}

export const fitCurve: Family = ({ entering, leaving, reading }, settings) => {
  const rows = tableRowsOf(entering, leaving, settings);
  // What may be a time series competes on its output's error alone, as the other families do.
  const study = reading.kind !== "either" || isMonotone(rows) ? studied(rows, settings) : undefined;
  const error = Math.min(modelsOf(thinned(study?.rows ?? rows), settings).at(-1)!.error, study?.law?.error ?? Infinity);
  return {
    family: "a curve without memory",
    error: decibels(error),
    isDecisive: reading.kind === "levels" && isMonotone(rows),
    propose: () => propose(rows, study ?? studied(rows, settings), settings),
  };
};
