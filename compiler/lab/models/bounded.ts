/** The user's `limit` and an earlier round's `inputBound`, in the drafts of any family. */
import { memoized } from "../../math/memoized.ts";
import type { Settings } from "../options.ts";
import type { Draft, System } from "./draft.ts";
import type { Proposal } from "./family.ts";

export function bounded<P extends Proposal>(proposal: P, { limit, inputBound }: Settings): P {
  if (limit === undefined && inputBound === undefined) return proposal;
  const systemOf = memoized((system: System): System => ({
    ...system,
    keys: { ...system.keys, inputBound: inputBound ?? system.keys.inputBound },
  }));
  const within = memoized((draft: Draft): Draft => ({
    ...draft,
    system: systemOf(draft.system),
    limit: limit ?? draft.limit,
  }));
  return {
    ...proposal,
    idle: within(proposal.idle),
    seeds: () => proposal.seeds().map(within),
    direct: proposal.direct?.map(within),
    fallbacks: proposal.fallbacks?.filter((change) => limit === undefined || change.limit === undefined),
  };
}
