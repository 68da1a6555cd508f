/** What the linearizers of a model of blocks are judged on. All is in the capture's own units. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import { lengthOfChain } from "../../../math/signals/inverse.ts";
import { Wave } from "../../../math/signals/wave.ts";
import type { Mode } from "../../../passes/spec/model.ts";
import type { Exercise } from "../../../passes/trial.ts";
import type { Recording } from "../../evidence/recording.ts";
import { filtersOf, linearResponseOf, responseOf } from "./blocks.ts";
import type { Blocks } from "./blocks.ts";

/** A fifth of these is held out, which fixes an error to 0.1 dB. A capture that is not steady is judged in several places. */
const JUDGED = { samples: 12_000, stretches: 6 };
/** The samples in which a regularized inverse of a short filter settles. */
const LEAST_WARM_UP = 256;

/** The model, without its delay, stands in for the system. A loop is taken to give what is wanted of it. */
export function through(blocks: Blocks, parts: number): (input: Float64Array, length?: number) => Exercise {
  const undelayed = { ...blocks, delay: 0 };
  const waveOf = (samples: Float64Array): Wave => Wave.split(samples, parts, parts);
  return (input, length = input.length / parts) => {
    const wanted = linearResponseOf(undelayed, waveOf(input.subarray(0, parts * length)));
    const system = (drive: Float64Array, late: number): Float64Array => {
      const output = Wave.mixed([Wave.delayed(wanted, late, drive.length / parts)], [Complex.ONE], blocks.offset);
      const response = responseOf(undelayed, waveOf(drive), output);
      return Wave.joined(Wave.mixed([response], [Complex.ONE], blocks.offset));
    };
    return { input, wanted: Wave.joined(wanted), system };
  };
}

export function heldOutOf(blocks: Blocks, recording: Recording, mode: Mode): Exercise[] {
  const { heldOut, isSteady, peaks } = recording;
  const [x, y] = [Wave.scaled(recording.x, peaks.x), Wave.scaled(recording.y, peaks.y)];
  const parts = x.length;
  const entering = Wave.joined(mode === "post" ? y : Wave.delayed(x, blocks.delay));
  const linear = Wave.joined(linearResponseOf(blocks, x));
  const memory = Math.min(recording.mostTaps, Math.max(LEAST_WARM_UP, lengthOfChain(filtersOf(blocks))));
  const span = heldOut.at(-1)! - heldOut[0]!;
  const count = isSteady || span < 2 * JUDGED.samples ? 1 : JUDGED.stretches;
  const length = span < 2 * JUDGED.samples ? span : JUDGED.samples / count;
  return range(count).flatMap((k) => {
    const from = heldOut[0]! + ((k + 0.5) * span) / count - length / 2;
    const own = heldOut.filter((n) => n >= from && n <= from + length);
    if (own.length === 0) return [];
    // A curve in a loop reads one sample ahead.
    const [first, end] = [Math.max(0, own[0]! - memory), own.at(-1)! + 2];
    const [input, rows] = [entering.subarray(parts * first), own.map((n) => n - first)];
    return mode === "post"
      ? { input, wanted: linear.subarray(parts * first, parts * end), rows }
      : { ...through(blocks, parts)(input, end - first), rows };
  });
}
