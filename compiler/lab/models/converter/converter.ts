/**
 * The physical model, fitted to all recordings at once by the method of Gauss and Newton. For a tone of w radians per sample,
 * a channel gives offset + gain·curve(v), with v = (1 − droop·w²)·amplitude·cos(w·(n + skew + dispersion·w²) + phase).
 */
import { solvePositive } from "../../../math/numbers/cholesky.ts";
import { MAX_NEWTON_STEPS } from "../../../math/numbers/least-squares.ts";
import { maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { meritOf } from "../../evidence/channels.ts";
import type { Recording } from "../../evidence/tones.ts";

const MISMATCHES = ["offset", "gain", "skew", "droop", "dispersion"] as const;
export type Mismatch = (typeof MISMATCHES)[number];

/** The gain's mean over the channels is 1, and that of the skew, the droop and the dispersion is 0. */
export type ChannelErrors = Readonly<Record<Mismatch, number>>;

/** What a fit may move. Each channel always has its offset and its gain. */
export interface Freedom {
  readonly order: number;
  readonly skew: boolean;
  readonly droop: boolean;
  readonly dispersion: boolean;
  /** Whether each recording has a bias of its own, which belongs to the generator. */
  readonly bias: boolean;
}

export interface Converter {
  readonly freedom: Freedom;
  readonly channels: readonly ChannelErrors[];
  /** curve(v) = v + peak·Σ curve[k]·(v / peak)^(k + 2). */
  readonly curve: readonly number[];
  /** The largest magnitude of a tone before the curve. */
  readonly peak: number;
  /** The root mean square of what the model leaves. */
  readonly noise: number;
  /** Lower is better. */
  readonly merit: number;
}

/** The fit ends when a step takes less than this part off the error. */
const STALLED = 1e-6;
/** A recording's amplitude, its phase in the middle, the phase's growth from there to the end, and its bias. */
const PER_TONE = 4;

/** The unknowns are those of each channel, then those of each tone, then the curve's. Signals are divided by `scale`. */
interface Problem {
  readonly recordings: readonly Recording[];
  readonly period: number;
  readonly order: number;
  readonly scale: number;
}

const toneAt = ({ period }: Problem, index: number): number => MISMATCHES.length * period + PER_TONE * index;

/** The normal equations of a step, with the lower triangle of their matrix, and the squared error before it. */
function equationsAt(
  problem: Problem,
  values: Float64Array,
): { matrix: Float64Array; right: Float64Array; error: number } {
  const { recordings, period, order, scale } = problem;
  const size = values.length;
  const [matrix, right] = [new Float64Array(size * size), new Float64Array(size)];
  const curveAt = toneAt(problem, recordings.length);
  const slopes = new Float64Array(MISMATCHES.length + PER_TONE + order - 1);
  let error = 0;
  for (const [index, { samples, sine, turn, firstChannel }] of recordings.entries()) {
    const [amplitude = 0, phase = 0, growth = 0, bias = 0] = values.subarray(toneAt(problem, index));
    for (const start of range(period)) {
      const channelAt = MISMATCHES.length * ((start + firstChannel) % period);
      const [offset = 0, gain = 0, skew = 0, droop = 0, dispersion = 0] = values.subarray(channelAt);
      const places = [
        ...range(MISMATCHES.length, channelAt),
        ...range(PER_TONE, toneAt(problem, index)),
        ...range(order - 1, curveAt),
      ];
      const [passed, shift] = [1 - droop * turn ** 2, phase + skew * turn + dispersion * turn ** 3];
      for (let n = start; n < samples.length; n += period) {
        if (Number.isNaN(samples[n])) continue;
        const time = (2 * n) / samples.length - 1;
        const angle = 2 * Math.PI * sine.frequency * n + shift + growth * time;
        const cos = Math.cos(angle);
        const taken = bias + passed * amplitude * cos;
        let bent = taken;
        let steepness = 1;
        for (let k = 0, power = taken; k < order - 1; k++) {
          steepness += (k + 2) * values[curveAt + k]! * power;
          power *= taken;
          bent += values[curveAt + k]! * power;
          slopes[MISMATCHES.length + PER_TONE + k] = (1 + gain) * power;
        }
        const byLevel = (1 + gain) * steepness;
        const byAngle = -byLevel * passed * amplitude * Math.sin(angle);
        slopes[0] = 1;
        slopes[1] = bent;
        slopes[2] = byAngle * turn;
        slopes[3] = -byLevel * amplitude * cos * turn * turn;
        slopes[4] = byAngle * turn * turn * turn;
        slopes[5] = byLevel * passed * cos;
        slopes[6] = byAngle;
        slopes[7] = byAngle * time;
        slopes[8] = byLevel;
        const miss = samples[n]! / scale - offset - (1 + gain) * bent;
        error += miss * miss;
        for (let i = 0; i < places.length; i++) {
          right[places[i]!]! += slopes[i]! * miss;
          for (let j = 0; j <= i; j++) matrix[places[i]! * size + places[j]!]! += slopes[i]! * slopes[j]!;
        }
      }
    }
  }
  // A tone cannot show what all channels share, so a change of their mean is given a price, and the step leaves it alone.
  for (const kind of range(MISMATCHES.length - 1, 1)) {
    const places = range(period).map((channel) => MISMATCHES.length * channel + kind);
    const price = matrix[kind * (size + 1)]!;
    for (const i of places) for (const j of places) matrix[i * size + j]! += price;
  }
  return { matrix, right, error };
}

export function fitConverter(recordings: readonly Recording[], period: number, freedom: Freedom): Converter {
  const scale = maxOf(recordings.map(({ sine }) => sine.amplitude));
  const problem = { recordings, period, order: freedom.order, scale };
  const values = Float64Array.from([
    ...range(period).flatMap(() => [recordings[0]!.sine.mean / scale, 0, 0, 0, 0]),
    ...recordings.flatMap(({ sine }) => [sine.amplitude / scale, sine.phase, 0, 0]),
    ...range(freedom.order - 1).fill(0),
  ]);
  const free = [
    ...range(period).flatMap(() => [true, period > 1, freedom.skew, freedom.droop, freedom.dispersion]),
    ...recordings.flatMap((_, index) => [true, true, true, freedom.bias && index > 0]),
    ...range(freedom.order - 1).map(() => true),
  ].flatMap((isFree, place) => (isFree ? place : []));
  let error = Infinity;
  for (let step = 0; ; step++) {
    const [previous, equations] = [error, equationsAt(problem, values)];
    error = equations.error;
    if (step === MAX_NEWTON_STEPS || !(error < (1 - STALLED) * previous)) break;
    const matrix = Float64Array.from(free.flatMap((i) => free.map((j) => equations.matrix[i * values.length + j]!)));
    const right = Float64Array.from(free, (place) => equations.right[place]!);
    solvePositive(matrix, right).forEach((change, k) => (values[free[k]!]! += change));
  }
  const count = sumOf(recordings.map(({ samples, clipped }) => samples.length - clipped));
  const peaks = recordings.map((_, k) => values[toneAt(problem, k)]! + Math.abs(values[toneAt(problem, k) + 3]!));
  return {
    freedom,
    channels: range(period).map((channel) => {
      const [offset = 0, gain = 0, skew = 0, droop = 0, dispersion = 0] = values.subarray(MISMATCHES.length * channel);
      return { offset: scale * offset, gain: 1 + gain, skew, droop, dispersion };
    }),
    curve: [...values.subarray(toneAt(problem, recordings.length))].map(
      (weight, k) => weight * maxOf(peaks) ** (k + 1),
    ),
    peak: scale * maxOf(peaks),
    noise: scale * Math.sqrt(error / count),
    merit: meritOf(error / count, count, free.length),
  };
}
