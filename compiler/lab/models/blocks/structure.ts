/** Finds where the curve lies: each structure is fitted, and all are compared on held-out samples. */
import { groupBy, minOf, smallest } from "../../../math/numbers/lists.ts";
import type { Settings } from "../../options.ts";
import { filtersOf, isLong, meritOf, scored } from "./blocks.ts";
import type { Scored } from "./blocks.ts";
import { MOST_ROWS } from "./curve.ts";
import { alternated, lengthened, longStructures } from "./long.ts";
import { excerptOf, thinned } from "../../evidence/recording.ts";
import type { Recording } from "../../evidence/recording.ts";
import { improved, recursiveResponse, recursiveStructures, refined, STEPS } from "./recursive.ts";

export interface Found {
  readonly best: Scored;
  /** The best of each structure that was tried, the simplest first. */
  readonly rivals: readonly Scored[];
}

/** Recursive filters are tried where one alone comes within this many dB of the long filter. */
const NEAR = 3;
/** Besides the best structure, a simpler one is worked on if it is within this many dB. */
const CLOSE = 10;

function recursiveModels(linear: Scored, recording: Recording, { order, onProgress }: Settings): Scored[] {
  const excerpt = excerptOf(recording);
  const starts = order > 1 ? recursiveStructures(linear.blocks, excerpt, order) : [];
  const plain = starts.filter(({ blocks }) => blocks.structure !== "between");
  const leaders = [starts, plain].filter(({ length }) => length > 0).map((group) => smallest(group, meritOf));
  const least = minOf(starts.map(meritOf));
  // Where only two filters will do, the start that leads may still end in a worse minimum than another.
  const isPromising = (start: Scored): boolean =>
    leaders.includes(start) ? meritOf(start) < least + CLOSE : meritOf(start) < minOf(plain.map(meritOf)) - CLOSE;
  return [linear, ...starts].map((start, k) => {
    onProgress?.("refining structures", k / (starts.length + 1));
    if (start !== linear && !isPromising(start)) return scored(start.blocks, recording);
    const { blocks } = start === linear ? start : improved(start, excerpt, order);
    // The filters about double the unknowns of the curve.
    return scored(refined(blocks, thinned(recording, 2 * MOST_ROWS), STEPS.glance).blocks, recording);
  });
}

/** `long` is the best FIR filter alone. */
export function findStructure(recording: Recording, long: Scored, settings: Settings): Found {
  const { order, onProgress } = settings;
  onProgress?.("comparing structures", 0);
  const linear = recursiveResponse(excerptOf(recording), recording.onset);
  const shortfall = scored(linear.blocks, recording).error - long.error;
  const models = [long, ...(shortfall < NEAR ? recursiveModels(linear, recording, settings) : [])];

  onProgress?.("trying long filters", 0);
  // Distortion may have hidden a faint tail of the response.
  const leader = smallest(models, meritOf);
  const mayGrow = leader !== long && leader.blocks.structure !== "loop";
  const grown = mayGrow ? [lengthened(leader, recording, 2)] : [];
  const fresh = order > 1 && shortfall > 0.1 ? longStructures(long.blocks, recording, order) : [];
  const bent = [...grown, ...fresh].filter(({ blocks }) => blocks.products.length && filtersOf(blocks).some(isLong));
  onProgress?.("trying long filters", 0.5);
  const finished = bent.length > 0 ? [alternated(smallest(bent, meritOf), recording, order)] : [];

  const all = [...models, ...grown, ...fresh, ...finished].filter(
    ({ blocks }) => blocks.products.length > 0 || blocks.structure === "none",
  );
  const rivals = groupBy(all, ({ blocks }) => blocks.structure).map((group) => smallest(group, meritOf));
  return { best: smallest(rivals, meritOf), rivals };
}
