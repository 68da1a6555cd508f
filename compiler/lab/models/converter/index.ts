/** The family of interleaved converters, which is fitted to tones alone. */
import { range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { exercisesOn } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { unfolded } from "../../evidence/tones.ts";
import { loadedOf } from "../draft.ts";
import type { Draft } from "../draft.ts";
import type { Probe, Proposal } from "../family.ts";
import type { Converter } from "./converter.ts";
import { curvesOf, directOf } from "./direct.ts";
import { systemOf } from "./entries.ts";
import { placeIn } from "./pieces.ts";
import type { Band, Sampler } from "./sampler.ts";
import type { Tables } from "./tables.ts";

/** The limit leaves the iterates this much room above the largest tone, which covers any channel's gain and offset. */
const HEADROOM = 1.25;
/** Places within the band, none at a simple fraction of the sample rate. */
const PLACES = [0.1037, 0.5519, 0.9871];
/** The probes' peaks in parts of the largest tone: where the curve counts most, and where only the channels' errors do. */
const LEVELS = [0.9, 0.1];
/** The longest filter settles within a quarter of these samples, through all iterations. */
const SAMPLES = 2048;

/**
 * Gives each simulated reading the error, noise included, of the held-out sample that is nearest in level. Where no
 * filter needs the tone's exact shape, that sample takes its place, so that a table meets the very codes.
 */
function withErrors(
  { heldOut }: Tables,
  { input, wanted, rows }: Exercise,
  { channels }: Converter,
  isStatic: boolean,
) {
  const levels = heldOut.map((own) => own.map(({ smooth }) => smooth));
  const [readings, signal] = [input.slice(), wanted.slice()];
  input.forEach((level, n) => {
    const channel = n % channels.length;
    const place = placeIn(levels[channel]!, level);
    const near = heldOut[channel]!.slice(place, place + 2);
    const { reading, smooth, value } = smallest(near, (one) => Math.abs(one.smooth - level));
    readings[n] = isStatic ? reading : level + reading - smooth;
    if (isStatic) signal[n] = reading / channels[channel]!.gain + value;
  });
  return { input: readings, wanted: signal, rows };
}

/** The first of the `samplers` is the truest. It is judged across the band, since a slow tone would hardly try the skew. */
export function proposalOf(
  converter: Converter,
  samplers: readonly (Sampler | undefined)[],
  band: Band,
  zone: number,
  tables: Tables | undefined,
): Proposal & { samplerIn(draft: Draft): Sampler | undefined } {
  const seeds = samplers.map((sampler): Draft => {
    const system = systemOf(converter, sampler);
    return { system, iterations: 1, limit: roundedUp(HEADROOM * system.keys.inputBound, 3) };
  });
  const curves = tables && curvesOf(converter, tables);
  const direct = seeds.map((seed) =>
    curves
      ? (seed.system.keys.signals?.s ? [1, 2] : [1]).map((passes) => directOf(converter, curves, seed, passes))
      : [],
  );
  const idle = { ...seeds[0]!, iterations: 0 };
  const through = exercisesOn(loadedOf(idle).model);
  const rows = Int32Array.from(range(SAMPLES / 2, SAMPLES / 4));
  const frequencies = PLACES.map((place) => band.low + place * (band.high - band.low));
  const exerciseOf = (tones: readonly number[], level: number): Exercise => {
    const amplitude = (level * converter.peak) / tones.length;
    const { input, system, wanted } = through(
      new Float64Array(SAMPLES).map((_, n) => amplitude * sumOf(tones.map((at) => Math.sin(2 * Math.PI * at * n)))),
    );
    const smooth = { input: system(input, 0), wanted, rows };
    return tables ? withErrors(tables, smooth, converter, !samplers[0]) : smooth;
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
    direct: direct.flat(),
    samplerIn: ({ system }) => samplers.find((_, k) => [seeds[k]!, ...direct[k]!].some((one) => one.system === system)),
    heldOut: () => exercises,
    probes: () =>
      [...frequencies.map((at) => [at]), frequencies.slice(1)].flatMap((tones) =>
        LEVELS.map((level) => probeOf(tones, level)),
      ),
    floor: () => (tables ? -Infinity : idle.system.error),
    proofNeeds: "A proof needs skews and a curve that are small beside the signal",
  };
}
