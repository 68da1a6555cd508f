/** The family of interleaved converters, which is fitted to tones alone. */
import { range } from "../../../math/numbers/lists.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { exercisesOn } from "../../../passes/trial.ts";
import { loadedOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import type { Proposal } from "../family.ts";
import type { Converter } from "./converter.ts";
import { systemOf } from "./entries.ts";
import type { Band, Sampler } from "./sampler.ts";

/** The limit leaves the iterates this much room above the largest tone, which covers any channel's gain and offset. */
const HEADROOM = 1.25;
/** Places within the band, none at a simple fraction of the sample rate. */
const PLACES = [0.1037, 0.5519, 0.9871];
/** The longest filter settles within a quarter of these samples, through all iterations. */
const SAMPLES = 2048;

/** The first of the `samplers` is the truest. It is judged across the band, since a slow tone would hardly try the skew. */
export function proposalOf(converter: Converter, samplers: readonly (Sampler | undefined)[], band: Band): Proposal {
  const seeds = samplers.map((sampler): Draft => {
    const system = systemOf(converter, sampler);
    return { system, iterations: 1, limit: roundedUp(HEADROOM * system.keys.inputBound, 3) };
  });
  const idle = { ...seeds[0]!, iterations: 0 };
  const through = exercisesOn(loadedOf(idle).model);
  const rows = Int32Array.from(range(SAMPLES / 2, SAMPLES / 4));
  const exercises = PLACES.map((place) => {
    const turn = 2 * Math.PI * (band.low + place * (band.high - band.low));
    const { input, system, wanted } = through(
      new Float64Array(SAMPLES).map((_, n) => converter.peak * Math.sin(turn * n)),
    );
    return { input: system(input, 0), wanted, rows };
  });
  return {
    idle,
    seeds: () => seeds,
    heldOut: () => exercises,
    floor: () => idle.system.error,
    proofNeeds: "A proof needs skews and a curve that are small beside the signal",
  };
}
