/** The output's delay, block by block. Signals hold I and Q in turn. */
import { Complex } from "../../../math/numbers/complex.ts";
import { largest, median, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { bestMatch, carrierOf, energyOf, overlap, withoutMean } from "../../../math/signals/delay.ts";
import { fourier, powerOfTwoFrom, timesConjugate } from "../../../math/signals/fourier.ts";
import { withoutCarrier } from "../../../math/signals/receiver.ts";

/** Long enough to match by far more than chance, and short enough for the fastest clock to slip only a quarter of a sample. */
export const BLOCK = 256;

export interface Block {
  /** Its first sample in the input. */
  readonly first: number;
  readonly lag: number;
  /** There, the output is `gain` times the input, but for the part `residue` of its power. */
  readonly gain: Complex;
  readonly residue: number;
}

export interface Track {
  /** Good enough to hold the phase still within a block. */
  readonly carrier: number;
  /** The output without that carrier. */
  readonly still: Float64Array;
  /** Those that match the input, in order. Their lags have a fraction. */
  readonly blocks: readonly Block[];
}

/** A block with less than this part of the mean variance, 10 dB down, may be mostly noise. */
const QUIET = 0.1;
/** A block whose residue is above this does not match: a narrow band leaves little more by chance. */
const LOST = 0.7;
/** A lost track is sought within a large buffer of a sound card. So many searches in vain bound the time. */
const SEARCH = { reach: 8000, failures: 24 };
/** Two clocks 30 ppm apart keep within a sample over so many, where a long capture is smeared. */
const HEAD = 2 ** 15;

/** A residue varies with a block's level, by up to three times the `usual` one and the 1% that distortion adds at a peak. */
const worstLike = (usual: number): number => 3 * usual + 0.01;

const blockOf = (signal: Float64Array, first: number): Float64Array => signal.subarray(2 * first, 2 * (first + BLOCK));

function matchAt(x: Float64Array, y: Float64Array, first: number, lag: number): Block {
  const unmatched = { first, lag, gain: Complex.ZERO, residue: 1 };
  if (first + lag < 0 || first + lag + BLOCK > y.length / 2) return unmatched;
  let [re, im, entering, leaving] = [0, 0, 0, 0];
  for (let i = 2 * first, k = 2 * (first + lag); i < 2 * (first + BLOCK); i += 2, k += 2) {
    re += y[k]! * x[i]! + y[k + 1]! * x[i + 1]!;
    im += y[k + 1]! * x[i]! - y[k]! * x[i + 1]!;
    entering += x[i]! ** 2 + x[i + 1]! ** 2;
    leaving += y[k]! ** 2 + y[k + 1]! ** 2;
  }
  if (!(entering * leaving > 0)) return unmatched;
  const residue = 1 - (re * re + im * im) / (entering * leaving);
  return { first, lag, gain: Complex.of(re / entering, im / entering), residue };
}

/** The nearest lag that matches better than its neighbours, with a fraction from the parabola through the three. */
function climbed(x: Float64Array, y: Float64Array, first: number, lag: number): Block {
  const [early, here, late] = [-1, 0, 1].map((step) => matchAt(x, y, first, lag + step)) as [Block, Block, Block];
  const best = smallest([here, early, late], ({ residue }) => residue);
  if (best.residue < here.residue) return climbed(x, y, first, best.lag);
  const bend = early.residue - 2 * here.residue + late.residue;
  return { ...here, lag: lag + (bend > 0 ? (early.residue - late.residue) / (2 * bend) : 0) };
}

/** The best lag far and wide. Among the repeats of a periodic signal, the nearest wins. */
function searched(x: Float64Array, y: Float64Array, first: number, lag: number): Block {
  const from = Math.max(0, first + lag - SEARCH.reach);
  const part = y.subarray(2 * from, 2 * Math.max(0, first + lag + SEARCH.reach + BLOCK));
  if (part.length <= 2 * BLOCK) return matchAt(x, y, first, lag);
  const { forward, inverse } = fourier(powerOfTwoFrom(part.length / 2));
  const products = inverse(timesConjugate(forward(part), forward(blockOf(x, first))));
  const power = (signal: Float64Array, n: number): number => signal[2 * n]! ** 2 + signal[2 * n + 1]! ** 2;
  const [entering, floor] = [energyOf(blockOf(x, first)), 1e-9 * energyOf(part)];
  let leaving = energyOf(blockOf(part, 0));
  const residues = range(part.length / 2 - BLOCK).map((n) => {
    const residue = 1 - (power(products, n) / (entering * (leaving + floor)) || 0);
    leaving += power(part, n + BLOCK) - power(part, n);
    return residue;
  });
  const least = Math.max(1e-4, smallest(residues, Number));
  const lags = residues.flatMap((residue, n) => (residue <= 1.5 * least ? [from + n - first] : []));
  const nearest = smallest(lags, (other) => Math.abs(other - lag));
  return climbed(x, y, first, nearest);
}

/** Delays and carriers to start from. A sample times the conjugate of the one before it is the same on any carrier. */
function startsOf(x: Float64Array, y: Float64Array, isComplex: boolean): { lag: number; carrier: number }[] {
  const plain = bestMatch(x, y);
  if (plain.coherence > 0.5) return [{ lag: plain.whole, carrier: 0 }];
  const steps = (signal: Float64Array): Float64Array => timesConjugate(signal.subarray(2), signal);
  const parts = x.length > 4 * HEAD ? [x, x.subarray(0, 2 * HEAD)] : [x];
  return parts.flatMap((part) => {
    const direct = { lag: part === x ? plain.whole : bestMatch(part, y).whole, carrier: 0 };
    if (!isComplex) return [direct];
    const lag = bestMatch(steps(part), steps(y)).whole;
    return [direct, { lag, carrier: carrierOf(...overlap(part, y, lag)) }];
  });
}

/** From block to block, starting at the lag of `anchor`. */
function followed(x: Float64Array, y: Float64Array, firsts: readonly number[], anchor: Block): Block[] {
  const blocks: Block[] = [];
  let [last, failures] = [anchor, 0];
  // The anchor is the best of all blocks, and half a sample of delay costs the others up to a tenth more.
  const good = worstLike(anchor.residue) + 0.1;
  for (const [k, first] of firsts.entries()) {
    const lag = Math.round(last.lag);
    let block = climbed(x, y, first, lag);
    const isInside = first + lag >= 0 && first + lag + BLOCK <= y.length / 2;
    const isPoor = ({ residue }: Block): boolean => residue > Math.min(LOST, worstLike(last.residue));
    // One poor block may only straddle a step, and would match another repeat of a periodic signal better.
    const isLost = isInside && isPoor(block) && isPoor(climbed(x, y, firsts[k + 1] ?? first, lag));
    if (isLost && failures < SEARCH.failures) {
      const far = searched(x, y, first, lag);
      if (far.residue < Math.min(block.residue / 2, good)) [block, failures] = [far, 0];
      else failures++;
    }
    if (block.residue > LOST) continue;
    blocks.push(block);
    if (block.residue < good) last = block;
  }
  return blocks;
}

/** Both signals are without their mean. */
export function trackOf(x: Float64Array, y: Float64Array, isComplex: boolean): Track {
  const least = (QUIET * energyOf(x) * 2 * BLOCK) / x.length;
  const firsts = range(Math.floor(x.length / 2 / BLOCK))
    .map((k) => k * BLOCK)
    .filter((first) => energyOf(withoutMean(blockOf(x, first))) > least);
  if (firsts.length === 0) return { carrier: 0, still: y, blocks: [] };
  const starts = startsOf(x, y, isComplex).map(({ lag, carrier }) => {
    const still = withoutCarrier(y, carrier);
    return { carrier, still, matches: firsts.map((first) => matchAt(x, still, first, lag)) };
  });
  const { carrier, still, matches } = largest(starts, (start) =>
    sumOf(start.matches.map(({ residue }) => (1 - residue) ** 4)),
  );
  const anchor = smallest(matches, ({ residue }) => residue);
  if (anchor.residue > LOST) return { carrier, still, blocks: [] };
  const place = firsts.indexOf(anchor.first);
  const earlier = followed(x, still, firsts.slice(0, place).toReversed(), anchor).toReversed();
  const blocks = [...earlier, ...followed(x, still, firsts.slice(place), anchor)];
  const usual = median(blocks.map(({ residue }) => residue));
  return { carrier, still, blocks: blocks.filter(({ residue }) => residue < worstLike(usual)) };
}
