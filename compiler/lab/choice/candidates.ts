/** The linearizers that a fit chooses from: iterated with models of several sizes, direct, and direct and then iterated. */
import { smallest } from "../../math/numbers/lists.ts";
import { directFormsOf } from "../linearizers/direct.ts";
import type { DirectForm } from "../linearizers/direct.ts";
import { backwards, inverseOf } from "../linearizers/examples.ts";
import { MAX_ITERATIONS_TRIED } from "./finish.ts";
import { decibels, EQUAL } from "./frontier.ts";
import type { Rated } from "./frontier.ts";
import { DIVERGED, finalistsOf } from "../models/terms/invertible.ts";
import type { Finalists, Proposal, Proposer } from "../models/terms/invertible.ts";
import { contractionOf, costOf, judgeOf, loadDraft } from "./judge.ts";
import type { Settings } from "../options.ts";
import type { Draft } from "../describe/spec.ts";

/** A spec, its cost, and its error on held-out samples. */
export interface Candidate extends Rated {
  readonly draft: Draft;
  /** The error of its kernels as a model, in dB. */
  readonly modelError: number;
}

export interface Field {
  readonly candidates: readonly Candidate[];
  /** The best of the largest models' iterations, and the best of them with a proof. */
  readonly best: Candidate;
  readonly proved?: Candidate;
  /** In dB: the cascade's error without a linearizer, and that of the truest model. */
  readonly before: number;
  readonly modelError: number;
}

/** The costs of the starts that are tried before iterations, in parts of the dearest direct form's. */
const START_SHARES = [0.2, 0.5];
const MAX_ITERATIONS_AFTER_START = 3;

function formOf({ start, iterations }: Draft): Rated["form"] {
  if (!start) return "iterated";
  return iterations === 0 ? "direct" : "direct, then iterated";
}

function rate({ draft, error }: Proposal, proved: boolean, cascadeError: number): Candidate {
  const figures = { error: decibels(cascadeError), modelError: decibels(error) };
  return { draft, ...costOf(draft), iterations: draft.iterations, form: formOf(draft), proved, ...figures };
}

/** With 1, 2… iterations, for as long as they help. Without a proof, they must also hold at the capture's highest peaks. */
function iterated(proposal: Proposal, { heldOut, whole }: Proposer, most: number): Candidate[] {
  const proved = contractionOf(proposal.draft) !== undefined;
  const found: Candidate[] = [];
  for (let iterations = 1; iterations <= most; iterations++) {
    const draft = { ...proposal.draft, iterations };
    const { steady } = judgeOf(draft);
    const error = steady(heldOut);
    if (!(decibels(error) < (found.at(-1)?.error ?? Infinity) - EQUAL / 2)) break;
    if (!proved && !(steady(whole) <= DIVERGED * error)) break;
    found.push(rate({ ...proposal, draft }, proved, error));
  }
  return found;
}

/** Both ways of finding a direct form. Each carries the truest model as its kernels. */
function direct(
  proposer: Proposer,
  { best }: Finalists,
  settings: Settings,
): { ladder: Candidate[]; all: Candidate[] } {
  const { fitted, heldOut } = proposer;
  const draftOf = (start: DirectForm): Draft => ({ ...proposer.best.draft, iterations: 0, start });
  const rated = (start: DirectForm): Candidate =>
    rate({ ...proposer.best, draft: draftOf(start) }, false, judgeOf(draftOf(start)).steady(heldOut));
  const teacher = best.draft.mode === "pre" ? { ...best.draft, iterations: MAX_ITERATIONS_TRIED } : proposer.best.draft;
  const ways = [backwards(fitted, teacher), inverseOf(loadDraft(teacher), fitted.input)].map((example, index) => {
    settings.onProgress?.("fitting direct forms", index / 2);
    const { ladder, filling } = directFormsOf(example, settings, (start) => costOf(draftOf(start)).multiplies);
    return { ladder: ladder.map(rated), filling: filling.map(rated) };
  });
  return {
    ladder: ways.flatMap(({ ladder }) => ladder),
    all: ways.flatMap(({ ladder, filling }) => [...ladder, ...filling]),
  };
}

/** The best direct forms at a few costs. */
function startsAmong(ladder: readonly Candidate[]): DirectForm[] {
  const dearest = Math.max(...ladder.map(({ multiplies }) => multiplies));
  const starts = START_SHARES.map((share) => ladder.filter(({ multiplies }) => multiplies <= share * dearest))
    .filter((affordable) => affordable.length > 0)
    .map((affordable) => smallest(affordable, ({ error }) => error).draft.start!);
  return [...new Set(starts)];
}

export function fieldOf(proposer: Proposer, settings: Settings): Field {
  const finalists = finalistsOf(proposer);
  const best = rate(finalists.best, finalists.best === finalists.proved, finalists.best.after);
  const proved = best.proved ? best : finalists.proved && rate(finalists.proved, true, finalists.proved.after);
  const largest = [...new Set([finalists.best, finalists.proved ?? finalists.best])];
  const { ladder, all } = direct(proposer, finalists, settings);
  settings.onProgress?.("weighing costs", 0);
  const candidates = [
    ...new Set([best, proved ?? best]),
    ...largest.flatMap((choice) => iterated(choice, proposer, choice.draft.iterations - 1)),
    ...proposer.smaller(largest.at(-1)!).flatMap((proposal) => iterated(proposal, proposer, MAX_ITERATIONS_TRIED)),
    ...all,
    ...startsAmong(ladder).flatMap((start) =>
      largest.flatMap((choice) =>
        iterated({ ...choice, draft: { ...choice.draft, start } }, proposer, MAX_ITERATIONS_AFTER_START),
      ),
    ),
  ];
  return {
    candidates,
    best,
    proved,
    before: decibels(finalists.best.before),
    modelError: decibels(proposer.best.error),
  };
}
