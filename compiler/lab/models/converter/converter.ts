/**
 * The physical model, fitted to all recordings at once by the method of Gauss and Newton. For a tone of w radians per sample,
 * a channel gives offset + gain·curve(v, v′), with v = (1 − droop·w²)·amplitude·cos(w·(n + skew + dispersion·w²) + phase)
 * and its slope v′ per sample.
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

/** The product v^power·v′^slopes. */
export interface Term {
  readonly power: number;
  readonly slopes: number;
}

export interface WeightedTerm extends Term {
  readonly weight: number;
}

/** What a fit may move. Each channel always has its offset and its gain. */
export interface Freedom {
  readonly terms: readonly Term[];
  readonly skew: boolean;
  readonly droop: boolean;
  readonly dispersion: boolean;
  /** Whether each recording has a bias of its own, which belongs to the generator. */
  readonly bias: boolean;
}

export interface Converter {
  readonly freedom: Freedom;
  readonly channels: readonly ChannelErrors[];
  /** The curve is v + Σ weight·term, with v in parts of the `peak`. */
  readonly terms: readonly WeightedTerm[];
  /** The largest magnitude of a tone before the curve. */
  readonly peak: number;
  /** The root mean square of what the model leaves. */
  readonly noise: number;
  /** What it leaves of each recording. A sample that is left out is NaN. */
  readonly residuals: readonly Float64Array[];
}

/** The fit ends when a step takes less than this part off the error. */
const STALLED = 1e-6;
/** A recording's amplitude, its phase in the middle, the phase's growth from there to the end, and its bias. */
const PER_TONE = 4;

/** The unknowns are those of each channel, then those of each tone, then the curve's. Signals are divided by `scale`. */
interface Problem {
  readonly recordings: readonly Recording[];
  readonly period: number;
  readonly terms: readonly Term[];
  readonly scale: number;
}

const toneAt = ({ period }: Problem, index: number): number => MISMATCHES.length * period + PER_TONE * index;

/** The normal equations of a step, with the lower triangle of their matrix, and the squared error before it. */
interface Equations {
  readonly matrix: Float64Array;
  readonly right: Float64Array;
  readonly error: number;
  readonly residuals: readonly Float64Array[];
}

function equationsAt(problem: Problem, values: Float64Array): Equations {
  const { recordings, period, terms, scale } = problem;
  const size = values.length;
  const [matrix, right] = [new Float64Array(size * size), new Float64Array(size)];
  const curveAt = toneAt(problem, recordings.length);
  const slopes = new Float64Array(MISMATCHES.length + PER_TONE + terms.length);
  const residuals = recordings.map(({ samples }) => samples.slice());
  const highest = maxOf([0, ...terms.map((term) => term.power + term.slopes)]);
  // Place k + 1 holds the kth power, so that the derivative of the 0th finds a 0 before it.
  const [levels, rates] = [new Float64Array(highest + 2).fill(1, 1), new Float64Array(highest + 2).fill(1, 1)];
  let error = 0;
  for (const [index, { samples, sine, turn, firstChannel }] of recordings.entries()) {
    const [amplitude = 0, phase = 0, growth = 0, bias = 0] = values.subarray(toneAt(problem, index));
    for (const start of range(period)) {
      const channelAt = MISMATCHES.length * ((start + firstChannel) % period);
      const [offset = 0, gain = 0, skew = 0, droop = 0, dispersion = 0] = values.subarray(channelAt);
      const places = [
        ...range(MISMATCHES.length, channelAt),
        ...range(PER_TONE, toneAt(problem, index)),
        ...range(terms.length, curveAt),
      ];
      const [passed, shift] = [1 - droop * turn ** 2, phase + skew * turn + dispersion * turn ** 3];
      for (let n = start; n < samples.length; n += period) {
        if (Number.isNaN(samples[n])) continue;
        const time = (2 * n) / samples.length - 1;
        const angle = 2 * Math.PI * sine.frequency * n + shift + growth * time;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const taken = bias + passed * amplitude * cos;
        const rate = -passed * amplitude * turn * sin;
        for (let k = 1; k <= highest; k++) {
          levels[k + 1] = levels[k]! * taken;
          rates[k + 1] = rates[k]! * rate;
        }
        let [bent, byLevel, byRate] = [taken, 1 + gain, 0];
        for (let k = 0; k < terms.length; k++) {
          const { power, slopes: count } = terms[k]!;
          const weight = values[curveAt + k]!;
          const product = levels[power + 1]! * rates[count + 1]!;
          bent += weight * product;
          byLevel += (1 + gain) * weight * power * levels[power]! * rates[count + 1]!;
          byRate += (1 + gain) * weight * count * levels[power + 1]! * rates[count]!;
          slopes[MISMATCHES.length + PER_TONE + k] = (1 + gain) * product;
        }
        const bySize = byLevel * cos - byRate * turn * sin;
        const byAngle = -passed * amplitude * (byLevel * sin + byRate * turn * cos);
        slopes[0] = 1;
        slopes[1] = bent;
        slopes[2] = byAngle * turn;
        slopes[3] = -bySize * amplitude * turn * turn;
        slopes[4] = byAngle * turn * turn * turn;
        slopes[5] = bySize * passed;
        slopes[6] = byAngle;
        slopes[7] = byAngle * time;
        slopes[8] = byLevel;
        const miss = samples[n]! / scale - offset - (1 + gain) * bent;
        error += miss * miss;
        residuals[index]![n] = scale * miss;
        for (let i = 0; i < places.length; i++) {
          const slope = slopes[i]!;
          const row = places[i]! * size;
          right[places[i]!]! += slope * miss;
          for (let j = 0; j <= i; j++) matrix[row + places[j]!]! += slope * slopes[j]!;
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
  return { matrix, right, error, residuals };
}

function freePlaces({ recordings, period, terms }: Problem, freedom: Freedom): number[] {
  return [
    ...range(period).flatMap(() => [true, period > 1, freedom.skew, freedom.droop, freedom.dispersion]),
    ...recordings.flatMap((_, index) => [true, true, true, freedom.bias && index > 0]),
    ...terms.map((term) => freedom.terms.includes(term)),
  ].flatMap((isFree, place) => (isFree ? place : []));
}

/** The step to the best values that are 0 outside the `free` places, and the squared error that the equations foresee there. */
function stepOf({ matrix, right, error }: Equations, values: Float64Array, free: readonly number[]) {
  const at = (i: number, j: number): number => matrix[Math.max(i, j) * values.length + Math.min(i, j)]!;
  const change = values.map((value, place) => (free.includes(place) ? 0 : -value));
  const rest = (i: number): number => change.reduce((sum, part, j) => sum - at(i, j) * part, right[i]!);
  const system = Float64Array.from(free.flatMap((i) => free.map((j) => at(i, j))));
  solvePositive(system, Float64Array.from(free, rest)).forEach((part, k) => (change[free[k]!] = part));
  return {
    values: values.map((value, place) => value + change[place]!),
    error: Math.max(0, error - sumOf(change.map((part, i) => part * (right[i]! + rest(i))))),
  };
}

function settled(problem: Problem, start: Float64Array, free: readonly number[]) {
  for (let step = 0, values = start, previous = Infinity; ; step++) {
    const equations = equationsAt(problem, values);
    const next = stepOf(equations, values, free);
    const isFalling = next.error < (1 - STALLED) * equations.error && equations.error < previous;
    if (step === MAX_NEWTON_STEPS || !isFalling) return { values, equations };
    [values, previous] = [next.values, equations.error];
  }
}

/** Fits with the `widest` freedom, and then with what `narrowed` keeps of it. Merits follow from the first fit's equations. */
export function fitConverter(
  recordings: readonly Recording[],
  period: number,
  widest: Freedom,
  narrowed: (meritWith: (freedom: Freedom) => number) => Freedom,
): Converter {
  const scale = maxOf(recordings.map(({ sine }) => sine.amplitude));
  const count = sumOf(recordings.map(({ samples }) => samples.filter(Number.isFinite).length));
  const problem = { recordings, period, terms: widest.terms, scale };
  const start = Float64Array.from([
    ...range(period).flatMap(() => [recordings[0]!.sine.mean / scale, 0, 0, 0, 0]),
    ...recordings.flatMap(({ sine }) => [sine.amplitude / scale, sine.phase, 0, 0]),
    ...widest.terms.map(() => 0),
  ]);
  const wide = settled(problem, start, freePlaces(problem, widest));
  const freedom = narrowed((tried) => {
    const free = freePlaces(problem, tried);
    return meritOf(stepOf(wide.equations, wide.values, free).error / count, count, free.length);
  });
  const free = freePlaces(problem, freedom);
  const { values, equations } = settled(problem, stepOf(wide.equations, wide.values, free).values, free);
  const peaks = recordings.map((_, k) => values[toneAt(problem, k)]! + Math.abs(values[toneAt(problem, k) + 3]!));
  return {
    freedom,
    channels: range(period).map((channel) => {
      const [offset = 0, gain = 0, skew = 0, droop = 0, dispersion = 0] = values.subarray(MISMATCHES.length * channel);
      return { offset: scale * offset, gain: 1 + gain, skew, droop, dispersion };
    }),
    terms: freedom.terms.map((term) => {
      const weight = values[toneAt(problem, recordings.length) + widest.terms.indexOf(term)]!;
      return { ...term, weight: weight * maxOf(peaks) ** (term.power + term.slopes - 1) };
    }),
    peak: scale * maxOf(peaks),
    noise: scale * Math.sqrt(equations.error / count),
    residuals: equations.residuals,
  };
}
