/** The linearizers to choose from. Doubt is dear, so only one that leads is examined. */
import { linearizersOf } from "../linearizers/index.ts";
import { EQUAL } from "../linearizers/iteration.ts";
import type { Tried } from "../linearizers/iteration.ts";
import { contractionOf, costOf, loadedOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";
import type { Settings } from "../options.ts";
import { isHollow, weakestOf, widened } from "./doubt.ts";
import { scoreOn } from "./judge.ts";
import type { Court } from "./judge.ts";
import { bestOf, PRICES } from "./rule.ts";
import type { Candidate, Prices } from "./rule.ts";

export interface Field {
  /** It passes the signal on as it is. */
  readonly idle: Candidate;
  /** The others, with what doubt has found so far. */
  all(): readonly Candidate[];
  /** The best of those that `enters` lets in, as it would be written. A leader may fall back, and then the next is examined. */
  best(enters: (one: Candidate) => boolean, prices: Prices): Candidate | undefined;
  /** With a wider limit, where that costs nothing. */
  withRoom(one: Candidate): Candidate;
}

function rated(tried: Tried): Candidate {
  const { start, iterations, outputFilter } = tried.draft;
  return {
    ...tried,
    ...costOf(tried.draft),
    iterations,
    form: !start ? "iterated" : iterations === 0 ? "direct" : "direct, then iterated",
    filterTaps: outputFilter ? loadedOf(tried.draft).model.outputFilter!.b.length : 0,
    proved: iterations > 0 && contractionOf(tried.draft) !== undefined,
  };
}

export function fieldOf(
  proposal: Proposal,
  { judge, expected }: Court,
  settings: Settings,
  admits: (draft: Draft) => boolean,
): Field {
  const { onProgress } = settings;
  const tried = linearizersOf(proposal, judge, settings).filter(
    ({ draft, score }) => admits(draft) && score < Infinity && !isHollow(draft, proposal),
  );
  onProgress?.("weighing costs", 0);
  const [idle, others] = [rated(judge(proposal.idle)), tried.map(rated)];

  /** An iteration without a proof must hold at the highest peaks too. A tracked one has no rival, and must gain half as much there. */
  const allowedAtPeaks = (score: number): number =>
    Math.max(score + PRICES.harm, settings.track ? (score + idle.score) / 2 : -Infinity);
  const diverges = ({ draft, iterations, proved, score }: Candidate): boolean =>
    !!proposal.loudest && iterations > 0 && !proved && scoreOn(draft, proposal.loudest) > allowedAtPeaks(score);
  const examined = (one: Candidate): Candidate => {
    if (diverges(one)) return { ...one, harms: true, error: idle.error };
    const weakest = weakestOf(one.draft, expected(one.score), proposal);
    return { ...one, weakest, harms: weakest?.harms ?? false };
  };
  const best: Field["best"] = (enters, prices) => {
    const leader = bestOf([idle, ...others].filter(enters), prices);
    if (!leader || leader === idle || leader.harms !== undefined) return leader;
    others[others.indexOf(leader)] = examined(leader);
    return best(enters, prices);
  };
  // A wider limit would use up the slack in which a tracker moves under its proof.
  const keepsProof = settings.track && settings.certified;
  const withRoom = (one: Candidate): Candidate => {
    const draft = one === idle || settings.limit !== undefined || keepsProof ? one.draft : widened(one.draft, proposal);
    const wide = draft === one.draft ? one : { ...one, ...rated(judge(draft)) };
    return wide.multiplies <= one.multiplies && wide.error < one.error + EQUAL ? wide : one;
  };
  return { idle, all: () => others, best, withRoom };
}
