/** The family of interleaved converters, which is fitted to tones alone. */
import { range, sumOf } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { exercisesOn } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { unfolded } from "../../evidence/tones.ts";
import { loadedOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import type { Probe, Proposal } from "../family.ts";
import type { Converter } from "./converter.ts";
import { systemOf } from "./entries.ts";
import type { Band, Sampler } from "./sampler.ts";

/** The limit leaves the iterates this much room above the largest tone, which covers any channel's gain and offset. */
const HEADROOM = 1.25;
/** Places within the band, none at a simple fraction of the sample rate. */
const PLACES = [0.1037, 0.5519, 0.9871];
/** The probes' peaks in parts of the largest tone: where the curve counts most, and where only the channels' errors do. */
const LEVELS = [0.9, 0.1];
/** The longest filter settles within a quarter of these samples, through all iterations. */
const SAMPLES = 2048;

/** The first of the `samplers` is the truest. It is judged across the band, since a slow tone would hardly try the skew. */
export function proposalOf(
  converter: Converter,
  samplers: readonly (Sampler | undefined)[],
  band: Band,
  zone: number,
): Proposal {
  const seeds = samplers.map((sampler): Draft => {
    const system = systemOf(converter, sampler);
    return { system, iterations: 1, limit: roundedUp(HEADROOM * system.keys.inputBound, 3) };
  });
  const idle = { ...seeds[0]!, iterations: 0 };
  const through = exercisesOn(loadedOf(idle).model);
  const rows = Int32Array.from(range(SAMPLES / 2, SAMPLES / 4));
  const frequencies = PLACES.map((place) => band.low + place * (band.high - band.low));
  const exerciseOf = (tones: readonly number[], level: number): Exercise => {
    const amplitude = (level * converter.peak) / tones.length;
    const { input, system, wanted } = through(
      new Float64Array(SAMPLES).map((_, n) => amplitude * sumOf(tones.map((at) => Math.sin(2 * Math.PI * at * n)))),
    );
    return { input: system(input, 0), wanted, rows };
  };
  const exercises = frequencies.map((at) => exerciseOf([at], 1));
  const probeOf = (tones: readonly number[], level: number): Probe => {
    const places = tones.map((at) => significant(Math.abs(unfolded(at, zone)), 3)).join(" and ");
    return {
      name: `${tones.length > 1 ? "tones" : "a tone"} at ${places} of the sample rate with a peak of ${significant(level * converter.peak, 2)}`,
      exercise: exerciseOf(tones, level),
    };
  };
  return {
    idle,
    seeds: () => seeds,
    heldOut: () => exercises,
    probes: () =>
      [...frequencies.map((at) => [at]), frequencies.slice(1)].flatMap((tones) =>
        LEVELS.map((level) => probeOf(tones, level)),
      ),
    floor: () => idle.system.error,
    proofNeeds: "A proof needs skews and a curve that are small beside the signal",
  };
}
