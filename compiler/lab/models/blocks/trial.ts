/** Runs a draft's emitted linearizer, and measures the distortion that is left on held-out samples. */
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf, range } from "../../../math/numbers/lists.ts";
import { regress } from "../../../math/signals/estimate.ts";
import { lengthOfChain } from "../../../math/signals/inverse.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { timingOf } from "../../../passes/analysis/timing.ts";
import type { Mode, Model } from "../../../passes/spec/model.ts";
import { decibels } from "../../choice/frontier.ts";
import { plainLinearizerOf } from "../../choice/judge.ts";
import { filtersOf, linearResponseOf, responseOf } from "./blocks.ts";
import type { Blocks } from "./blocks.ts";
import type { Recording } from "../../evidence/recording.ts";

/** Errors are in dB. */
export interface Trial {
  readonly before: number;
  readonly errorOf: (model: Model) => number;
}

/** The samples that are judged: in one stretch of a steady capture, and in several from all over any other. */
const JUDGED = { samples: 12_000, stretches: 6 };
const LEAST_WARM_UP = 256;

/** What a gain and an offset on `wanted` do not explain, so that a change of level counts as no distortion. */
function distortionOf(got: Wave, wanted: Wave): number {
  const [actual, ideal] = [Wave.centred(got), Wave.centred(wanted)];
  const line = Wave.mixed([ideal], regress([ideal], actual));
  const error = decibels(Wave.energy(Wave.minus(actual, line)) / Wave.energy(line));
  return Number.isNaN(error) ? Infinity : error;
}

function stretchesOf({ heldOut, isSteady }: Recording): Int32Array[] {
  const span = heldOut.at(-1)! - heldOut[0]!;
  const count = isSteady || span < 2 * JUDGED.samples ? 1 : JUDGED.stretches;
  const length = span < 2 * JUDGED.samples ? span : JUDGED.samples / count;
  return range(count).map((k) => {
    const first = heldOut[0]! + ((k + 0.5) * span) / count - length / 2;
    return heldOut.filter((n) => n >= first && n <= first + length);
  });
}

/** `blocks` is in the capture's own units. For pre it stands in for the system. */
export function trialOf(blocks: Blocks, recording: Recording, mode: Mode): Trial {
  const [x, y] = [Wave.scaled(recording.x, recording.peaks.x), Wave.scaled(recording.y, recording.peaks.y)];
  const linear = linearResponseOf(blocks, x);
  const undelayed = { ...blocks, delay: 0 };
  const entering = mode === "post" ? y : Wave.delayed(x, blocks.delay);
  const memory = Math.min(recording.mostTaps, Math.max(LEAST_WARM_UP, lengthOfChain(filtersOf(blocks))));
  const stretches = stretchesOf(recording);
  const gathered = (waves: readonly Wave[]): Wave =>
    x.map((_, part) => Float64Array.from(waves.flatMap((wave) => [...wave[part]!])));

  const errorWith = (linearize: (input: Wave) => Wave, latency: number): number => {
    const results = stretches.map((all) => {
      // After the system, the last samples lack those that the linearizer looks ahead to.
      const rows = mode === "post" ? all.filter((n) => n + latency < Wave.lengthOf(y)) : all;
      const first = Math.max(0, all[0]! - memory);
      const input = Wave.delayed(entering, -first, all.at(-1)! + 2 + latency - first);
      const output = Wave.delayed(linearize(input), -latency);
      const wanted = mode === "post" ? Wave.sliced(linear, first) : linearResponseOf(undelayed, input);
      const measured = (): Wave => Wave.mixed([wanted], [Complex.ONE], blocks.offset);
      const got = mode === "post" ? output : responseOf(undelayed, output, measured());
      const local = rows.map((n) => n - first);
      return { got: Wave.picked(got, local), wanted: Wave.picked(wanted, local) };
    });
    const wanted = gathered(results.map((result) => result.wanted));
    const isMostlyLost = Wave.lengthOf(wanted) < maxOf(stretches.map(({ length }) => length)) / 2;
    return isMostlyLost ? Infinity : distortionOf(gathered(results.map(({ got }) => got)), wanted);
  };
  const errorOf = (spec: Model): number => {
    const { linearizer, model } = plainLinearizerOf(spec);
    const linearize = (input: Wave): Wave => {
      const samples = Wave.joined(input);
      linearizer.reset();
      linearizer.process(samples, samples);
      return Wave.of(samples, model.signal);
    };
    return errorWith(linearize, timingOf(model).latency);
  };
  return { before: errorWith((input) => input, 0), errorOf };
}
