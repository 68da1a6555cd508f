/** Chooses the regularization, the relaxation, the iterations and the limit, by running the linearizer. */
import { minOf, smallest } from "../../../math/numbers/lists.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { depthOf, hasExactInverse, lengthOfChain } from "../../../math/signals/inverse.ts";
import { InputError } from "../../../messages/errors.ts";
import { filtersToUndo } from "../../../passes/analysis/keep-linear.ts";
import type { Model } from "../../../passes/spec/model.ts";
import { readSpec } from "../../../passes/spec/read.ts";
import { tune } from "../../../passes/tune.ts";
import { bestWithinBudget, byValue, decibels, WORTH_DOUBLING } from "../../choice/frontier.ts";
import type { Rated } from "../../choice/frontier.ts";
import { contractionOfModel, costOfModel } from "../../choice/judge.ts";
import type { Settings } from "../../options.ts";
import { blockSpecText } from "./text.ts";
import type { BlockDraft, Tuning } from "./text.ts";
import type { Trial } from "./trial.ts";

export interface Tuned extends Rated {
  readonly draft: BlockDraft;
  readonly contraction: number | null;
}

interface Tried {
  readonly draft: BlockDraft;
  readonly model: Model;
  readonly error: number;
}

const REGULARIZATIONS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8];
/** A filter that stays above this part of its peak power needs no regularization. */
const SHALLOW = 1e-3;
/** An inverse with more taps than this, and than so many times its filter's, is too dear to try. */
const LONGEST_INVERSE = { taps: 2048, times: 4 };
const RELAXATIONS = [0.7, 0.4];
const ITERATIONS = [1, 2, 3, 4, 6, 8, 12];
/** Inverses are compared after this many iterations. */
const TYPICAL = 3;
/** The limits that a proof is tried with, in parts of the first. */
const NARROWINGS = [0.8, 0.68];
/** A linearizer has to gain this many dB to be worth running. */
const USEFUL = 0.5;
/** A predistorter need not beat its model's error, which is mostly noise, by more than this many dB. */
const BEYOND_MODEL = 15;

const modelOf = (draft: BlockDraft): Model => readSpec(blockSpecText({ ...draft, tapsFile: undefined })).model;

function rated({ draft, model, error }: Tried): Tuned {
  const { iterations } = draft;
  const contraction = iterations > 0 ? (contractionOfModel(model)?.factor ?? null) : null;
  const form = iterations === 0 && !draft.isIdle ? "direct" : "iterated";
  return { draft, ...costOfModel(model), iterations, form, proved: contraction !== null, contraction, error };
}

/** The linearizer that changes nothing. */
export function idle(base: BlockDraft, before: number): Tuned {
  const draft = { ...base, iterations: 0, regularization: REGULARIZATIONS[0]!, isIdle: true };
  const model = modelOf(draft);
  return { ...rated({ draft, model, error: before }), contraction: contractionOfModel(model)?.factor ?? null };
}

function regularizationsFor(model: Model): number[] {
  const chains = filtersToUndo(model).filter((chain) => chain.some(({ b }) => b.length > 1));
  if (chains.every((chain) => depthOf(chain) > SHALLOW)) return [0];
  const longest = Math.max(LONGEST_INVERSE.taps, ...chains.map((one) => LONGEST_INVERSE.times * lengthOfChain(one)));
  const isTooLong = (regularization: number): boolean =>
    tune({ ...model, regularization }).model.written!.inverses.some(({ taps }) => taps > longest);
  const end = REGULARIZATIONS.findIndex(isTooLong);
  return [...(chains.every(hasExactInverse) ? [0] : []), ...REGULARIZATIONS.slice(0, end < 0 ? undefined : end || 1)];
}

/** The linearizers that help, and the one to deliver. `modelError` is in dB. */
export function tuneLinearizer(base: BlockDraft, trial: Trial, modelError: number, settings: Settings) {
  const { mode, budget, certified, onProgress } = settings;
  const floor = mode === "pre" ? 10 ** ((modelError - BEYOND_MODEL) / 10) : 0;
  const score = ({ error }: { readonly error: number }): number => decibels(10 ** (error / 10) + floor);
  let count = 0;
  const run = (from: BlockDraft, changes: Partial<Tuning>): Tried => {
    onProgress?.("trying linearizers", ++count / (count + 8));
    const draft = { ...from, ...changes };
    const model = modelOf(draft);
    return { draft, model, error: trial.errorOf(model) };
  };
  /** The first, unless a later one is clearly better. */
  const preferred = (list: readonly Tried[]): Tried =>
    list.find((one) => score(one) <= minOf(list.map(score)) + WORTH_DOUBLING)!;
  const ladder = (from: Tried): Tried[] => {
    const steps: Tried[] = [];
    for (const iterations of ITERATIONS) {
      const next = iterations === from.draft.iterations ? from : run(from.draft, { iterations });
      if (steps.length > 0 && !(score(next) < score(steps.at(-1)!) - WORTH_DOUBLING / 2)) break;
      steps.push(next);
    }
    return steps;
  };
  const widened = (from: Tried): Tried =>
    mode === "pre" ? preferred([from, run(from.draft, { limit: 2 * from.draft.limit })]) : from;

  const iterated = (): Tried[] => {
    const inverses = regularizationsFor(modelOf(base)).map((regularization) =>
      run(base, { regularization, iterations: TYPICAL }),
    );
    const plain = widened(preferred(inverses));
    const steps = ladder(plain);
    // Smaller steps can help only where full ones stop short of what the model allows.
    const stopsShort = minOf(steps.map(({ error }) => error)) > modelError + 1;
    const relaxed = stopsShort ? RELAXATIONS.map((relaxation) => run(plain.draft, { relaxation, iterations: 6 })) : [];
    const best = preferred([smallest(steps, score), ...relaxed]);
    const others = budget === undefined && !certified ? [] : inverses.filter((one) => one !== plain);
    return [...steps, ...(relaxed.includes(best) ? ladder(best) : []), ...others.flatMap(ladder)];
  };
  const isLoop = base.blocks.structure === "loop";
  const tried = isLoop ? [widened(run(base, { iterations: 0, regularization: REGULARIZATIONS[0]! }))] : iterated();
  const isUseful = ({ error }: { readonly error: number }): boolean => error < trial.before - USEFUL;
  onProgress?.("weighing costs", 0);
  const useful = tried.filter(isUseful).map(rated);
  const least = minOf(tried.map(({ error }) => error));
  if (useful.length === 0) return { candidates: useful, chosen: idle(base, trial.before), least };

  const narrowed = (one: Tuned): Tuned[] =>
    NARROWINGS.map((part) => rated(run(one.draft, { limit: roundedUp(part * one.draft.limit, 3) })));
  const wantsProof = certified && !isLoop && !useful.some(({ proved }) => proved);
  const candidates = [...useful, ...(wantsProof ? useful.flatMap(narrowed).filter(isUseful) : [])];
  const allowed = certified ? candidates.filter(({ proved }) => proved) : candidates;
  if (allowed.length === 0) {
    const cause = isLoop
      ? "A curve inside a loop is undone by a direct form, which cannot diverge and has no proof"
      : "A proof covers the worst signal that the filters can pass: capture at a lower level";
    throw new InputError(
      "no linearizer that keeps this linear response has a proof\n" +
        `  help: without --certified, distortion goes from ${trial.before.toFixed(1)} dB to ${least.toFixed(1)} dB. ${cause}`,
    );
  }
  const kind = certified ? "linearizer with a proof" : "linearizer";
  const chosen =
    budget === undefined ? byValue(allowed, score, WORTH_DOUBLING)[0]! : bestWithinBudget(allowed, budget, kind);
  return { candidates, chosen, least };
}
