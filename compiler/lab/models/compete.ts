/** The families of models, and their contest on held-out evidence. */
import { InputError } from "../../messages/errors.ts";
import type { Settings } from "../options.ts";
import { fitBlocks } from "./blocks/index.ts";
import { fitCurve } from "./curve/index.ts";
import { POOR } from "./family.ts";
import type { Evidence, Family, Fitted } from "./family.ts";
import { fitLoudspeaker } from "./loudspeaker/index.ts";
import { fitTerms } from "./terms/index.ts";

const OF_TABLES: readonly Family[] = [fitCurve];
const OF_CAPTURES: readonly Family[] = [fitTerms, fitLoudspeaker, fitBlocks];

/** Families hold out different samples, whose errors scatter by some tenths of a dB. A later one has to gain this many. */
const MARGIN = 1;

export interface Contest {
  readonly winner: Fitted;
  /** All that were fitted. */
  readonly entrants: readonly Fitted[];
}

/** Throws the InputError of the family that suits the evidence best, where none can be fitted. */
export function compete(evidence: Evidence, settings: Settings): Contest {
  const { kind } = evidence.reading;
  const families = settings.track
    ? [fitTerms]
    : [...(kind === "capture" ? [] : OF_TABLES), ...(kind === "table" ? [] : OF_CAPTURES)];
  const [entrants, refusals]: [Fitted[], InputError[]] = [[], []];
  let winner: Fitted | undefined;
  for (const family of families) {
    if (winner?.isDecisive) break;
    if (kind === "levels" && winner && !winner.residual && winner.error < POOR) break;
    try {
      const fitted = family(evidence, settings, winner);
      if (!fitted) continue;
      entrants.push(fitted);
      if (!winner || fitted.error < winner.error + (fitted.winsTies ? MARGIN : -MARGIN)) winner = fitted;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  if (!winner) throw refusals.at(kind === "levels" ? 0 : -1)!;
  return { winner, entrants };
}
