/** Dropped and repeated samples, which are steps in the track of the delay. Signals hold I and Q in turn. */
import { median, sumOf } from "../../../math/numbers/lists.ts";
import { MAX_CLOCK } from "../../../math/signals/receiver.ts";
import { BLOCK } from "./track.ts";
import type { Block, Track } from "./track.ts";

export interface Step {
  /** The sample of the output at which the delay changes. */
  readonly at: number;
  /** Negative where samples were dropped. */
  readonly size: number;
}

/** A step is a whole sample or more, so lags that differ by less than half of one agree. */
const HALF = 0.5;
/** The delay is the median of so many blocks, which outvotes the two that a step can touch. */
const RECENT = 5;

/** Where the output stops following `before`, and follows `after`. */
function placeOf(x: Float64Array, y: Float64Array, before: Block, after: Block, size: number): number {
  const errorAt = (n: number, { gain, lag }: Block): number => {
    const i = 2 * (n - Math.round(lag));
    const [re, im] = i >= 0 && i < x.length ? [x[i]!, x[i + 1]!] : [0, 0];
    return (y[2 * n]! - gain.re * re + gain.im * im) ** 2 + (y[2 * n + 1]! - gain.re * im - gain.im * re) ** 2;
  };
  const extra = Math.max(0, size);
  const first = Math.max(0, before.first + Math.round(before.lag));
  const end = Math.min(y.length / 2, after.first + Math.round(after.lag) + BLOCK) - extra;
  let [place, sum, least] = [first, 0, 0];
  for (let n = first; n < end; n++) {
    sum += errorAt(n, before) - errorAt(n + extra, after);
    if (sum < least) [place, least] = [n + 1, sum];
  }
  return place;
}

/** The steps, and the blocks with the lags that they have once the steps are taken out. */
export function stepsOf(x: Float64Array, { still, blocks }: Track): { steps: Step[]; blocks: Block[] } {
  const stride = Math.max(1, Math.min(16, blocks.length >> 3));
  const slopes = blocks.slice(stride).map(({ lag, first }, k) => (lag - blocks[k]!.lag) / (first - blocks[k]!.first));
  // A pause may be long enough for a second clock to move the delay by a sample.
  const slope = Math.abs(median(slopes)) < MAX_CLOCK ? median(slopes) : 0;
  const level = ({ lag, first }: Block): number => lag - slope * first;
  const steps: Step[] = [];
  const steady: Block[] = [];
  let shift = 0;
  for (const [k, block] of blocks.entries()) {
    const next = blocks[k + 1];
    const isConfirmed = next !== undefined && Math.abs(level(next) - level(block)) < HALF;
    const last = steady.at(-1);
    if (!last && !isConfirmed) continue;
    const usual = last ? median(steady.slice(-RECENT).map(level)) + shift : level(block);
    if (last && Math.abs(level(block) - usual) > HALF) {
      const size = isConfirmed ? Math.round(level(next) - usual) : 0;
      if (size === 0) continue;
      const at = placeOf(x, still, { ...last, lag: last.lag + shift }, block, size);
      const previous = steps.at(-1);
      steps.push({ at: Math.max(at, previous ? previous.at + Math.max(0, previous.size) : 0), size });
      shift += size;
    }
    steady.push({ ...block, lag: block.lag - shift });
  }
  return { steps, blocks: steady };
}

/** The output with zeros for dropped samples and without repeated ones, and where in it each step lies. */
export function restored(y: Float64Array, steps: readonly Step[]): { y: Float64Array; gaps: [number, number][] } {
  if (steps.length === 0) return { y, gaps: [] };
  const result = new Float64Array(y.length - 2 * sumOf(steps.map(({ size }) => size)));
  let [read, written] = [0, 0];
  const gaps = steps.map(({ at, size }): [number, number] => {
    result.set(y.subarray(2 * read, 2 * at), 2 * written);
    const first = written + at - read;
    [read, written] = [at + Math.max(0, size), first + Math.max(0, -size)];
    return [first, written];
  });
  result.set(y.subarray(2 * read), 2 * written);
  return { y: result, gaps };
}
