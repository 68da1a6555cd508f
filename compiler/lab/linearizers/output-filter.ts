/** Filters for the output of an iteration after the system. They take out the noise beside the signal's band. */
import { Complex } from "../../math/numbers/complex.ts";
import { range } from "../../math/numbers/lists.ts";
import { regress } from "../../math/signals/estimate.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import { Wave } from "../../math/signals/wave.ts";
import { cascadeOn, runnerOf } from "../../passes/trial.ts";
import { planOf, written } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Example } from "../models/family.ts";
import type { Settings } from "../options.ts";

/** The taps on each side of the middle. On measured amplifiers, more than the last gain less than 0.1 dB. */
const REACHES = [2, 6, 12];
/** A thousand samples for each tap fix the filter well enough. */
const MOST_SAMPLES = 12_000;

/**
 * Real, symmetric filters of several lengths, which take the fewest multiplies, and a general one for a band that lies
 * off centre. Each is fitted to what the draft leaves of the example's wanted signal.
 */
export function outputFiltersFor(draft: Draft, example: Example, { signal, lookAhead, memory }: Settings) {
  const wanted = example.wanted.subarray(0, channelsOf(signal) * MOST_SAMPLES);
  const got = Wave.of(cascadeOn(runnerOf(planOf(draft).model), { input: example.input, wanted }), signal);
  const edge = Math.min(memory + 2 * REACHES.at(-1)!, Wave.lengthOf(got) >> 2);
  const rows = Int32Array.from(range(Wave.lengthOf(got) - 2 * edge, edge)).filter((n) => example.counts?.[n] !== 0);
  const tap = (lag: number): Wave => Wave.picked(Wave.delayed(got, lag), rows);
  const missing = Wave.minus(Wave.picked(Wave.of(wanted, signal), rows), tap(0));
  const filterOf = (changes: readonly Complex[], middle: number) => ({
    b: changes.map((change, k) => written(k === middle ? Complex.add(Complex.ONE, change) : change)),
  });
  const symmetric = (reach: number) => {
    const pairs = range(reach + 1).map((lag) =>
      lag ? Wave.mixed([tap(lag), tap(-lag)], [Complex.ONE, Complex.ONE]) : tap(0),
    );
    const half = regress(
      pairs.map((pair) => [Wave.joined(pair)]),
      [Wave.joined(missing)],
    );
    return filterOf([...half.slice(1).toReversed(), ...half], reach);
  };
  const [ahead, behind] = [2 * lookAhead, memory].map((most) => Math.min(most, REACHES[1]!)) as [number, number];
  const general = filterOf(regress(range(ahead + behind + 1, -ahead).map(tap), missing), ahead);
  // The iteration looks ahead in each pass, so the filter may do so for two.
  return [...REACHES.filter((reach) => reach <= 2 * lookAhead).map(symmetric), general];
}
