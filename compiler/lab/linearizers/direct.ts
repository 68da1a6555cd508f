/** Direct forms of every cost, fitted to an example of what the linearizer should do. */
import { Complex } from "../../math/numbers/complex.ts";
import { LEAST_RIDGE, ROWS_PER_UNKNOWN, solved, weightsOf } from "../../math/numbers/least-squares.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { envelopeOf, peakOf } from "../../math/signals/samples.ts";
import type { Capture, Range } from "../evidence/capture.ts";
import { meanOf } from "../evidence/heat.ts";
import { Nesting } from "../models/terms/nesting.ts";
import type { Settings } from "../options.ts";
import { gramOf, unknownsOf } from "../models/terms/regression.ts";

import { CAUTION_PER_TERM } from "../models/terms/identify.ts";
import { selectTerms } from "../models/terms/select.ts";
import { costOf } from "../models/draft.ts";
import type { Draft, Entries } from "../models/draft.ts";
import type { Example } from "../models/family.ts";
import { inUnits, meansIn, startOf } from "../models/terms/entries.ts";
import { firstCandidates, gentleCandidates, mainCurve } from "../models/terms/candidates.ts";
import { bestWithin, ladderOf } from "../models/terms/subsets.ts";
import type { Problem, Subset } from "../models/terms/subsets.ts";

/** A `start`, and an estimate of its cost. */
export interface DirectForm {
  readonly start: Entries;
  readonly multiplies: number;
}

export type DirectSettings = Pick<
  Settings,
  "signal" | "period" | "terms" | "directOrder" | "memory" | "lookAhead" | "budget"
>;

/** Thirty rows for each term of the largest pool. */
const SELECTION_ROWS = 3000;
/** The terms in the pool, for each that a model may have. Real ones are cheaper, so more of them pay. */
const POOL = { real: 2.25, complex: 1.5, most: 100 };
/** The search for subsets takes time with the cube of the unknowns. */
const MAX_UNKNOWNS = 240;
/** The ridge, in parts of the error. It leaves a curve of high order alone, and keeps its weights within reach of f32. */
const RIDGE_PER_ERROR = 1e-6;
/** Each form costs about this part of the next, so that each row of the frontier has two to choose from. */
const COST_RATIO = 0.8;

/** The equations of a pool of terms: those that a greedy search takes by gain per multiply, and whole curves. */
function problemOf(capture: Capture, range: Range, settings: DirectSettings): Problem {
  const { signal, period } = settings;
  const rows = range.end - range.first;
  const family = { signal, span: capture.span, maxOrder: settings.directOrder, means: capture.means?.length };
  const room = Math.max(1, Math.floor(rows / ROWS_PER_UNKNOWN));
  const count = Math.min(Math.ceil(POOL[signal] * settings.terms), POOL.most, room);
  const { terms, errors } = selectTerms(capture, {
    range,
    period: Math.min(rows, SELECTION_ROWS) / period >= (ROWS_PER_UNKNOWN / 2) * count ? period : 1,
    rows: SELECTION_ROWS,
    terms: count,
    caution: CAUTION_PER_TERM,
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

/** Forms from the dearest to a plain gain, and those that just fill the budget in the draft `base`. */
export function directFormsOf(example: Example, settings: DirectSettings, base: Draft): DirectForm[] {
  const { signal, period, memory, lookAhead, budget } = settings;
  const peaks = { x: peakOf(example.input, signal), y: peakOf(example.wanted, signal) };
  if (!(peaks.x * peaks.y > 0 && peaks.x * peaks.y < Infinity)) return [];
  const x = asComplex(example.input, signal).map((value) => value / peaks.x);
  const y = asComplex(example.wanted, signal).map((value) => value / peaks.y);
  const span = { earliest: -lookAhead, latest: memory };
  const [envelope, named] = [envelopeOf(x), meansIn(base.system.keys)];
  const means = named.map(({ timeConstant }) => meanOf(envelope, { timeConstant, initial: 0 }));
  const capture = { signal, x, y, envelope, means, span, start: example.time };
  const counts = example.counts && ((n: number): boolean => example.counts![n] === 1);
  const problem = problemOf(capture, { first: memory, end: x.length / 2 - lookAhead, counts }, settings);

  const formOf = ({ kept, multiplies }: Subset): DirectForm => {
    const weights = weightsOf(solved(problem.gram, kept, problem.ridge, Complex.ZERO));
    return {
      start: startOf(
        inUnits(
          kept.map((k) => problem.unknowns[k]!),
          weights,
          peaks,
          signal,
        ),
        period,
        named,
      ),
      multiplies,
    };
  };
  const subsets = ladderOf(problem, COST_RATIO);
  const forms = subsets.map(formOf);
  // The estimate is a few multiplies off, so the aim moves by what the true count shows. A few tries settle it.
  const tried = new Set<number>();
  for (let aim = budget; aim !== undefined && tried.size < 5 && !tried.has(aim);) {
    tried.add(aim);
    const above = subsets.findLast(({ multiplies }) => multiplies >= aim!) ?? subsets[0]!;
    const form = formOf(bestWithin(problem, above.kept, aim));
    const spare = budget! - costOf({ ...base, start: form.start }).multiplies;
    if (spare >= 0) forms.push(form);
    aim = form.multiplies + spare;
  }
  return forms;
}
