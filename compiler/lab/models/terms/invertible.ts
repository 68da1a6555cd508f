/** Chooses among models by what their linearizers do, and by whether they are proved to converge. */
import { Complex } from "../../../math/numbers/complex.ts";
import { minOf, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { finish, MAX_ITERATIONS_TRIED, SLACK } from "../../choice/finish.ts";
import type { Finished } from "../../choice/finish.ts";
import { contractionOf, judgeOf } from "../../choice/judge.ts";
import type { Stretch } from "../../choice/judge.ts";
import type { Draft } from "../../describe/spec.ts";

/** A draft, and its error as a model on held-out samples, as a ratio. */
export interface Proposal {
  readonly draft: Draft;
  readonly error: number;
  /** Which of the fit's unknowns it has. */
  readonly kept: readonly number[];
}

export interface Choice extends Proposal, Finished {}

interface Approach {
  /** The part of the allowed terms. */
  readonly size: number;
  /** Whether the terms are chosen under the slope, or by least squares. */
  readonly isGentle: boolean;
  readonly relaxation: number;
}

export interface Proposer {
  /** Models with the same terms, from the gentlest to that of least squares. */
  propose(approach: Approach): Proposal[];
  /** Models with the terms of this one that are worth most for their cost, with a proof where one can be had. */
  smaller(proposal: Proposal): Proposal[];
  /** The largest model, by least squares. */
  readonly best: Proposal;
  readonly fitted: Stretch;
  readonly heldOut: Stretch;
  /** All samples. They have the highest peaks, where an iteration diverges first. */
  readonly whole: Stretch;
  onTrial(done: number): void;
}

export interface Finalists {
  readonly best: Choice;
  /** The best with a proof. It may be `best` itself. */
  readonly proved?: Choice;
}

interface Trial extends Proposal {
  readonly score: number;
  readonly contraction?: number;
}

/** Smaller steps are slower, but contract on more models. */
const APPROACHES: readonly Approach[] = [
  { size: 1, isGentle: false, relaxation: 1 },
  { size: 1, isGentle: true, relaxation: 1 },
  { size: 1, isGentle: true, relaxation: 0.7 },
  { size: 0.5, isGentle: false, relaxation: 0.85 },
];
/** The search ends once a proved linearizer is within this factor, 0.1 dB, of the best. */
const NEGLIGIBLE = 1.023;
/** A model is judged after few iterations and after many, where a slow divergence shows. */
const JUDGED_AT = [5, MAX_ITERATIONS_TRIED];
/** An error on all samples of this many times that on the held-out ones is a divergence. */
export const DIVERGED = 2;

function scoreOf({ draft }: Proposal, heldOut: Stretch): number {
  const errors = JUDGED_AT.map((iterations) => judgeOf({ ...draft, iterations }).rough(heldOut));
  const handicap = Complex.equals(draft.relaxation, Complex.ONE) ? 1 : SLACK;
  return (handicap * sumOf(errors)) / errors.length;
}

const isProved = ({ contraction }: Trial): boolean => contraction !== undefined;
const leastScore = (trials: readonly Trial[]): number => minOf(trials.map(({ score }) => score));

function trialsOf({ propose, best, heldOut, onTrial }: Proposer): Trial[] {
  const trials: Trial[] = [];
  for (const [index, approach] of APPROACHES.entries()) {
    onTrial(index / APPROACHES.length);
    for (const proposal of propose(approach).toReversed()) {
      const contraction = contractionOf(proposal.draft)?.factor;
      // The capture barely determines the spare terms among gentle ones. Only a slope below 1 keeps those in check.
      if (approach.isGentle && contraction === undefined) continue;
      const trial = { ...proposal, contraction, score: scoreOf(proposal, heldOut) };
      trials.push(trial);
      // Gentler models than this one would only do worse.
      if (isProved(trial) && trial.score > NEGLIGIBLE * leastScore(trials.filter(isProved))) break;
    }
    const close = trials.filter((trial) => isProved(trial) && trial.score <= NEGLIGIBLE * leastScore(trials));
    if (close.some(({ error }) => approach.isGentle || error <= NEGLIGIBLE * best.error)) break;
  }
  return trials;
}

export function finalistsOf(proposer: Proposer): Finalists {
  const { heldOut, whole } = proposer;
  const ranked = trialsOf(proposer).toSorted((a, b) => a.score - b.score || 0);
  const isStable = (trial: Trial): boolean =>
    isProved(trial) ||
    judgeOf({ ...trial.draft, iterations: MAX_ITERATIONS_TRIED }).steady(whole) <= DIVERGED * trial.score;
  const choiceOf = ({ draft, error, kept }: Trial): Choice => ({ error, kept, ...finish(draft, heldOut) });
  const winner = ranked.find(isStable) ?? ranked[0]!;
  const certified = ranked.filter(isProved);
  if (certified.length === 0) return { best: choiceOf(winner) };
  // Of those that do equally well, the one that contracts fastest does best on signals that the capture did not hold.
  const equals = certified.filter(({ score }) => score <= SLACK * certified[0]!.score);
  const proved = choiceOf(smallest(equals, ({ contraction }) => contraction!));
  return { best: isProved(winner) ? proved : choiceOf(winner), proved };
}
