/** From the equations of a fit to drafts of a spec, in the capture's own units. */
import { Complex } from "../../../math/numbers/complex.ts";
import { solved, weightsOf } from "../../../math/numbers/least-squares.ts";
import { sumOf } from "../../../math/numbers/lists.ts";
import { penalized } from "../../../math/numbers/penalized.ts";
import type { Penalized } from "../../../math/numbers/penalized.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import type { Alignment } from "./align.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import { keepGentle } from "./gentle.ts";
import type { Identified } from "./identify.ts";
import type { Proposal, Proposer } from "./invertible.ts";
import { contractionOf, loadDraft } from "../../choice/judge.ts";
import type { Stretch } from "../../choice/judge.ts";
import type { Settings } from "../../options.ts";
import { pathOf, provableStop } from "./path.ts";
import { LEAST_RIDGE } from "./regression.ts";
import { slopePenalty } from "./slope-penalty.ts";
import { subsetsAt } from "./subsets.ts";

/** The share of the samples that count as peaks, and how far below their gain a predistorter's target stays. */
const PEAK_SHARE = 0.002;
const BACKOFF = 0.98;
/** Fitting under the slope takes time with the cube of the unknowns. Only a period brings more, and its last waves go. */
const MAX_PENALIZED = 300;

/** Smaller models cost these parts of the largest. */
const SMALLER = [0.7, 0.45, 0.25];

/** The gain at the highest samples, in parts of the linear gain. */
export function compressionOf({ x, y, envelope }: Capture, gain: Complex, offset: Complex): number {
  const highest = [...envelope.keys()]
    .toSorted((a, b) => envelope[b]! - envelope[a]!)
    .slice(0, Math.max(5, PEAK_SHARE * envelope.length));
  const sum = (signal: Float64Array, shift: Complex): number =>
    highest.reduce((total, n) => total + Math.hypot(signal[2 * n]! - shift.re, signal[2 * n + 1]! - shift.im), 0);
  return sum(y, offset) / sum(x, Complex.ZERO) / Complex.abs(gain);
}

/** Models with their dominant tap at lag 0. */
export function proposerOf(
  { capture, peaks }: Alignment,
  found: Identified,
  settings: Settings,
  compression: number,
): Proposer {
  const { name, mode, signal, period, sampleRate, onProgress } = settings;
  const { fitted, heldOut, unknowns, ranges } = found;
  const inputBound = roundedUp(peaks.x, 4);
  const real = (value: Complex): Complex => (signal === "real" ? Complex.of(value.re) : value);
  // The system has never been seen to give more than its highest output, so the target asks no more of the highest input.
  const attainable = peakOf(capture.y, "complex") / peakOf(capture.x, "complex") / Complex.abs(found.gain);
  const reach = mode === "pre" && compression < 1 ? BACKOFF * Math.min(compression, attainable) : 1;
  const gain = real(Complex.scale(found.gain, (reach * peaks.y) / peaks.x));
  // The model knows nothing of larger inputs than it has seen. The margin covers the rounding of the gain in the spec.
  const limit = mode === "pre" ? inputBound : roundedUp((1 + 1e-6) * Complex.abs(gain) * inputBound, 4);
  const keys = {
    name,
    mode,
    signal,
    inputBound,
    gain,
    iterations: 1,
    delay: 0,
    limit,
    sampleRate,
    period,
  };

  const proposalOf = (kept: readonly number[], solution: readonly Complex[], relaxation: number): Proposal => {
    const weights = solution.map((weight, k) => {
      const unknown = unknowns[kept[k]!]!;
      return { ...unknown, weight: real(Complex.scale(weight, peaks.y / peaks.x ** unknown.monomial.order)) };
    });
    const error = heldOut.errorOf(kept, solution) / heldOut.at(unknowns.length, unknowns.length).re;
    return { draft: { ...keys, relaxation: Complex.of(relaxation), weights }, error, kept };
  };
  const leastSquares = (kept: readonly number[]): Complex[] => weightsOf(solved(fitted, kept, LEAST_RIDGE, found.gain));
  const mostKept = found.keep(settings.terms);
  const pool = [...new Set([...mostKept, ...[...unknowns.keys()].filter((k) => unknowns[k]!.wave === 0)])];
  const stepGainOf = (relaxation: number): Complex => real(Complex.scale(found.gain, reach / relaxation));
  const problemOf = (kept: readonly number[], relaxation: number): Penalized => {
    const keptUnknowns = kept.map((k) => unknowns[k]!);
    const penalty = slopePenalty(keptUnknowns, signal, period, stepGainOf(relaxation));
    return penalized(fitted.restricted(kept), penalty, signal === "real" ? 1 : 2);
  };
  const pathThrough = (kept: readonly number[], relaxation: number): Proposal[] => {
    const weights = leastSquares(kept);
    const plain = { weights, error: proposalOf(kept, weights, 1).error };
    const path = pathOf(problemOf(kept, relaxation), stepGainOf(relaxation), plain);
    return path.map((solution) => proposalOf(kept, solution, relaxation));
  };
  const propose: Proposer["propose"] = ({ size, isGentle, relaxation }) => {
    const count = Math.ceil(size * settings.terms);
    const all = isGentle
      ? keepGentle(unknowns, pool.slice(0, MAX_PENALIZED), count, stepGainOf(relaxation), (kept) =>
          problemOf(kept, relaxation),
        )
      : found.keep(count);
    return [
      ...pathThrough(all.slice(0, MAX_PENALIZED), relaxation),
      ...(all.length > MAX_PENALIZED ? [proposalOf(all, leastSquares(all), relaxation)] : []),
    ];
  };
  const smaller: Proposer["smaller"] = (largest) => {
    const [all, relaxation] = [largest.kept.slice(0, MAX_PENALIZED), largest.draft.relaxation.re];
    // Under the slope, terms that only cancel the slope of others have their worth too.
    const problem = problemOf(all, relaxation);
    const { price, weights } = provableStop(problem, stepGainOf(relaxation), all.length);
    const gram = problem.equationsAt(price, weights);
    // These equations lack the output's energy, which tells what is negligible.
    const explained = sumOf(weights.map((weight, k) => Complex.multiply(gram.at(all.length, k), weight).re));
    gram.add(all.length, all.length, explained * (1 + largest.error), 0);
    const costs = { signal, unknowns: all.map((k) => unknowns[k]!), gram, ridge: LEAST_RIDGE };
    return subsetsAt(costs, SMALLER).flatMap(({ kept }) => {
      const path = pathThrough(
        kept.map((k) => all[k]!),
        relaxation,
      );
      return [...new Set([path.at(-1)!, path.findLast(({ draft }) => contractionOf(draft)) ?? path.at(-1)!])];
    });
  };
  const best = proposalOf(mostKept, leastSquares(mostKept), 1);
  const stretchFrom = (first: number, { end, counts }: Range): Stretch => {
    const [input, output] = (["x", "y"] as const).map((side) =>
      capture[side]
        .subarray(2 * first, 2 * end)
        .filter((_, k) => signal === "complex" || k % 2 === 0)
        .map((value) => value * peaks[side]),
    );
    return {
      input: input!,
      output: output!,
      system: loadDraft(best.draft),
      counts: counts && ((n) => counts(first + n)),
    };
  };
  return {
    propose,
    smaller,
    best,
    fitted: stretchFrom(ranges.heldOut.first % period, ranges.fitted),
    heldOut: stretchFrom(ranges.heldOut.first, ranges.heldOut),
    whole: stretchFrom(ranges.heldOut.first % period, { first: 0, end: ranges.heldOut.end }),
    onTrial: (done) => onProgress?.("trying linearizers", done),
  };
}
