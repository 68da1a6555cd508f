/** Direct forms of every cost, fitted to an example of what the linearizer should do. */
import { Complex } from "../../math/numbers/complex.ts";
import { solved, weightsOf } from "../../math/numbers/least-squares.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { peakOf } from "../../math/signals/samples.ts";
import type { Capture, Range } from "../evidence/capture.ts";
import { Nesting } from "../models/terms/nesting.ts";
import type { Settings } from "../options.ts";
import { gramOf, LEAST_RIDGE, ROWS_PER_UNKNOWN, unknownsOf } from "../models/terms/regression.ts";
import { envelopeOf } from "../../math/signals/samples.ts";
import { selectTerms } from "../models/terms/select.ts";
import type { Weighted } from "../describe/spec.ts";
import { firstCandidates, gentleCandidates, mainCurve } from "../models/terms/candidates.ts";
import { bestWithin, ladderOf } from "../models/terms/subsets.ts";
import type { Problem, Subset } from "../models/terms/subsets.ts";

/** A linearizer's input and the output that is wanted for it, lined up, in their own units and kind. */
export interface Example {
  readonly input: Float64Array;
  readonly wanted: Float64Array;
  /** The time of the first sample, as a varying coefficient of `start` counts it. */
  readonly time: number;
  readonly counts?: Range["counts"];
}

export type DirectForm = readonly Weighted[];
export type DirectSettings = Pick<
  Settings,
  "signal" | "period" | "terms" | "directOrder" | "memory" | "lookAhead" | "budget"
>;

const SELECTION_ROWS = 3000;
/** The terms in the pool, for each that a model may have. Real ones are cheaper, so more of them pay. */
const POOL = { real: 2.25, complex: 1.5, most: 100 };
const MAX_UNKNOWNS = 240;
const CAUTION = 0.03;
/** The ridge, in parts of the error. It leaves a curve of high order alone, and keeps its weights within reach of f32. */
const RIDGE_PER_ERROR = 1e-6;
/** Each form costs about this part of the next. */
const COST_RATIO = 0.8;
const BUDGET_TRIES = 5;

/** The equations of a pool of terms: those that a greedy search takes by gain per multiply, and whole curves. */
function problemOf(capture: Capture, range: Range, settings: DirectSettings): Problem {
  const { signal, period } = settings;
  const rows = range.end - range.first;
  const family = { signal, span: capture.span, maxOrder: settings.directOrder };
  const room = Math.max(1, Math.floor(rows / ROWS_PER_UNKNOWN));
  const count = Math.min(Math.ceil(POOL[signal] * settings.terms), POOL.most, room);
  const { terms, errors } = selectTerms(capture, {
    range,
    period: Math.min(rows, SELECTION_ROWS) / period >= (ROWS_PER_UNKNOWN / 2) * count ? period : 1,
    rows: SELECTION_ROWS,
    terms: count,
    caution: CAUTION,
    candidates: firstCandidates(family),
    family,
    nesting: new Nesting(signal),
  });
  const all = [...terms, ...mainCurve(family), ...gentleCandidates(family)];
  const pool = [...new Map(all.map((term) => [term.key, term])).values()].slice(0, room);
  const unknowns = unknownsOf(capture, pool, range, period, MAX_UNKNOWNS);
  const ridge = Math.max(LEAST_RIDGE, RIDGE_PER_ERROR * Math.min(errors.at(-1) ?? 1, 1e-3));
  return { signal, unknowns, gram: gramOf(capture, unknowns, range, period), ridge };
}

/** Forms from the dearest to a plain gain, and those that just fill the budget. `count` gives a form's true cost. */
export function directFormsOf(
  example: Example,
  settings: DirectSettings,
  count: (form: DirectForm) => number,
): { ladder: DirectForm[]; filling: DirectForm[] } {
  const { signal, memory, lookAhead, budget } = settings;
  const peaks = { x: peakOf(example.input, signal), y: peakOf(example.wanted, signal) };
  if (!(peaks.x * peaks.y > 0 && peaks.x * peaks.y < Infinity)) return { ladder: [], filling: [] };
  const x = asComplex(example.input, signal).map((value) => value / peaks.x);
  const y = asComplex(example.wanted, signal).map((value) => value / peaks.y);
  const span = { earliest: -lookAhead, latest: memory };
  const capture = { signal, x, y, envelope: envelopeOf(x), span, start: example.time };
  const problem = problemOf(
    capture,
    { first: memory, end: x.length / 2 - lookAhead, counts: example.counts },
    settings,
  );

  const formOf = ({ kept }: Subset): DirectForm =>
    weightsOf(solved(problem.gram, kept, problem.ridge, Complex.ZERO)).map((scaled, k) => {
      const unknown = problem.unknowns[kept[k]!]!;
      const weight = Complex.scale(scaled, peaks.y / peaks.x ** unknown.monomial.order);
      return { ...unknown, weight: signal === "real" ? Complex.of(weight.re) : weight };
    });
  const subsets = ladderOf(problem, COST_RATIO);
  const filling: DirectForm[] = [];
  if (budget !== undefined) {
    // The estimate is a few multiplies off, so the aim moves by what the true count shows.
    const tried = new Set<number>();
    for (let aim = budget; tried.size < BUDGET_TRIES && !tried.has(aim);) {
      tried.add(aim);
      const above = subsets.findLast(({ multiplies }) => multiplies >= aim) ?? subsets[0]!;
      const subset = bestWithin(problem, above.kept, aim);
      const form = formOf(subset);
      const spare = budget - count(form);
      if (spare >= 0) filling.push(form);
      aim = subset.multiplies + spare;
    }
  }
  return { ladder: subsets.map(formOf), filling };
}
