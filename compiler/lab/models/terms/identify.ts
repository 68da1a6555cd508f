/** From an aligned capture to a few terms and their equations. */
import { Complex } from "../../../math/numbers/complex.ts";
import { LEAST_RIDGE, ROWS_PER_UNKNOWN } from "../../../math/numbers/least-squares.ts";
import { sumOf } from "../../../math/numbers/lists.ts";
import { INTERPOLATION_REACH } from "../../../math/signals/delay.ts";
import { InputError } from "../../../messages/errors.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { rowsOf } from "../../evidence/capture.ts";
import { endsLikeTheRest, HELD_OUT_SHARE, isInHeldOutBlock } from "../../evidence/held-out.ts";
import { firstCandidates, gentleCandidates } from "./candidates.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import { eliminate } from "./eliminate.ts";
import type { Equations } from "./eliminate.ts";
import type { Settings } from "../../options.ts";
import { gramOf, unknownsOf } from "./regression.ts";
import { selectTerms } from "./select.ts";
import { trackedCandidates, trackedTerms } from "./tracked.ts";

export interface Identified extends Equations {
  /** The unknowns of the best model of at most so many terms, by least squares. */
  readonly keep: (terms: number) => readonly number[];
  readonly ranges: { readonly fitted: Range; readonly heldOut: Range };
}

/** Neighbouring samples of an oversampled signal say much the same, so these stand for all while terms are chosen. */
const SELECTION_ROWS = 10_000;

/** Fewer rows cannot fix even a dozen terms. */
const MIN_ROWS = 100;
/** The price of cancelling weights grows with the terms, since a large model can afford gentler ones. It was tuned on OpenDPD's amplifiers. */
export const CAUTION_PER_TERM = 0.03;
/** Terms are dropped under a ridge of this part of that price. */
const RIDGE_PER_CAUTION = 0.1;

/**
 * The last fifth is held out, from a multiple of the period on. Where it is unlike the rest, blocks from all over are.
 * Samples that lack their neighbours are left out.
 */
function rangesOf(capture: Capture, period: number): Identified["ranges"] {
  const { x, span, start, usable } = capture;
  const first = Math.max(span.latest, INTERPOLATION_REACH);
  const end = x.length / 2 - Math.max(-span.earliest, INTERPOLATION_REACH);
  const split = Math.floor((start + end - HELD_OUT_SHARE * (end - first)) / period) * period - start;
  const fewest = Math.max(MIN_ROWS, 4 * period);
  if (split - first < fewest) {
    const needed = Math.ceil((fewest + period) / (1 - HELD_OUT_SHARE) + x.length / 2 - (end - first));
    throw new InputError(
      `the signals overlap in ${x.length / 2} samples, and a fit needs ${needed}: capture more, or lower --memory`,
    );
  }
  const lastFifth = { fitted: { first, end: split }, heldOut: { first: split, end } };
  const isEndUsable = !usable || sumOf(usable.subarray(split, end)) > (end - split) / 2;
  if (!capture.isJoined && isEndUsable && endsLikeTheRest(Wave.of(x, "complex"))) return lastFifth;
  // A block spans whole periods, so that every phase is fitted.
  const isHeldOut = (n: number): boolean => isInHeldOutBlock(Math.floor(n / period));
  const from = split - period * Math.floor((split - first) / period);
  const heldOut = { first: from, end, counts: isHeldOut };
  if (rowsOf(capture, heldOut, 0, 1).length < (end - split) / 2) return lastFifth;
  return { fitted: { first, end, counts: (n) => !isHeldOut(n) }, heldOut };
}

function usablePart({ usable }: Capture, range: Range): Range {
  return usable ? { ...range, counts: (n) => usable[n] === 1 && (range.counts?.(n) ?? true) } : range;
}

export function identify(capture: Capture, gain: Complex, settings: Settings): Identified {
  const { signal, period, order, onProgress } = settings;
  const all = rangesOf(capture, period);
  const ranges = { fitted: usablePart(capture, all.fitted), heldOut: usablePart(capture, all.heldOut) };
  const rows = rowsOf(capture, ranges.fitted, 0, 1).length;
  const family = { signal, span: capture.span, maxOrder: order, means: capture.means?.length };
  // More terms are chosen than may stay. A long period leaves too few samples to choose them phase by phase.
  const wanted = Math.min(Math.ceil(1.2 * settings.terms) + 12, Math.floor(rows / ROWS_PER_UNKNOWN));
  const phases = Math.min(rows, SELECTION_ROWS) / period >= (ROWS_PER_UNKNOWN / 2) * wanted ? period : 1;
  const caution = CAUTION_PER_TERM * settings.terms;
  const { terms, errors } = selectTerms(capture, {
    range: ranges.fitted,
    period: phases,
    rows: SELECTION_ROWS,
    terms: wanted,
    caution,
    candidates: firstCandidates(family),
    family,
    onStep: (count) => onProgress?.("choosing terms", count / wanted),
  });
  onProgress?.("solving", 0);
  const chosen = unknownsOf(capture, terms, ranges.fitted, period);
  const known = new Set(terms.map(({ key }) => key));
  const spare = (settings.track ? trackedCandidates(family) : gentleCandidates(family))
    .filter(({ key }) => !known.has(key) && known.add(key))
    .map((monomial) => ({ monomial, wave: 0 }));
  const unknowns = [...chosen, ...spare];
  const [fitted, heldOut] = [ranges.fitted, ranges.heldOut].map((range) => gramOf(capture, unknowns, range, period));
  const equations = { unknowns, fitted: fitted!, heldOut: heldOut!, gain };
  if (settings.track) return { ...equations, ranges, keep: (count) => trackedTerms(equations, family, count) };
  const ofChosen = {
    unknowns: chosen,
    fitted: fitted!.restricted([...chosen.keys()]),
    heldOut: heldOut!.restricted([...chosen.keys()]),
    gain,
  };
  const ridge =
    phases === period
      ? Math.max(LEAST_RIDGE, RIDGE_PER_CAUTION * caution * Math.min(errors.at(-1)!, 1e-4))
      : LEAST_RIDGE;
  return { ...equations, ranges, keep: (count) => eliminate(ofChosen, count, ridge) };
}
