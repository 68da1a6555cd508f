/** Stretches that say nothing about the system: silence, and wild values at the ends. Signals hold I and Q in turn. */
import { energyOf, withoutMean } from "../../../math/signals/delay.ts";
import { peakOf } from "../../../math/signals/samples.ts";

/** From the first sample up to, but not including, the second. */
export type Stretch = readonly [first: number, end: number];

/**
 * Silence lasts so many blocks, each as long as a model's default memory. The input is 40 dB down there, where no system
 * distorts, and the output 20 dB, which leaves room for its noise.
 */
const SILENCE = { block: 64, blocks: 4, input: 1e-4, output: 1e-2 };
/** The search for the delay skips values `times` as high as any between the `ends`, which would outweigh the rest. */
const WILD = { times: 3, ends: 0.2 };

/** In samples of the input. A block at each end of a pause is spared, since it shows how the system starts and stops. */
export function silencesOf(x: Float64Array, y: Float64Array, lag: number): Stretch[] {
  const { block } = SILENCE;
  const variance = (signal: Float64Array): number => energyOf(withoutMean(signal)) / signal.length || 0;
  const [input, output] = [SILENCE.input * variance(x), SILENCE.output * variance(y)];
  const part = (signal: Float64Array, first: number): Float64Array =>
    signal.subarray(2 * Math.max(0, first), 2 * Math.max(0, first + block));
  const centre = withoutMean(x);
  // A level that is held is a signal: silence is at zero, or at the bias about which the signal moves.
  const isAtRest = (first: number): boolean =>
    [x, centre].some((signal) => energyOf(part(signal, first)) < 2 * block * input);
  const stretches: Stretch[] = [];
  const length = x.length / 2;
  for (let first = 0, start = 0; first < length + block; first += block) {
    if (first < length && isAtRest(first) && variance(part(y, first + lag)) < output) continue;
    if (first - start >= SILENCE.blocks * block)
      stretches.push([start === 0 ? 0 : start + block, first >= length ? length : first - block]);
    start = first + block;
  }
  return stretches;
}

/** Scaled so that all but a hundredth of the values lie within ±1, which a few wild ones cannot upset. */
export function scaled(signal: Float64Array): { samples: Float64Array; scale: number } {
  const sizes = signal.filter((value) => value !== 0).map(Math.abs);
  const scale = sizes.toSorted()[Math.floor(0.99 * sizes.length)] ?? 1;
  return { samples: signal.map((value) => value / scale), scale };
}

/** A scaled signal without its mean, and without values at its ends that are far higher than the `other` explains. */
export function tamed(signal: Float64Array, other: Float64Array): Float64Array {
  const middlePeak = (samples: Float64Array): number => {
    const end = Math.floor(WILD.ends * samples.length);
    return peakOf(samples.subarray(end, samples.length - end), "real");
  };
  const explained = middlePeak(signal) * Math.max(1, 1 / middlePeak(other));
  const limit = WILD.times * explained || Infinity;
  return withoutMean(signal.map((value) => (Math.abs(value) > limit ? 0 : value)));
}
