/** The receiver that leaves the sketch the least residual. Each of its faults has to pay for itself. */
import { solvePositive } from "../../../math/numbers/cholesky.ts";
import { MAX_NEWTON_STEPS } from "../../../math/numbers/least-squares.ts";
import { median, range, sumOf } from "../../../math/numbers/lists.ts";
import { carrierOf, energyOf, INTERPOLATION_REACH, withoutMean } from "../../../math/signals/delay.ts";
import { inner } from "../../../math/signals/samples.ts";
import { IDEAL, MAX_CLOCK, rowsBetween, undone } from "../../../math/signals/receiver.ts";
import type { Receiver } from "../../../math/signals/receiver.ts";
import { heatIn } from "../heat.ts";
import { Sketch, SKETCH_REACH } from "./sketch.ts";
import type { Input } from "./sketch.ts";
import { BLOCK } from "./track.ts";
import type { Block } from "./track.ts";

export interface Settled {
  readonly receiver: Receiver;
  /** The output's delay once the receiver is undone. */
  readonly lag: number;
  /** Samples of the input, from all over the capture, at which the output can be trusted. */
  readonly rows: Int32Array;
  readonly sketch: Sketch;
  /** The sketch's error there, in parts of the output's variance. */
  readonly error: number;
}

type Key = keyof Receiver;

/** A hundred for each term of the sketch, so that chance explains 1% of the residual. */
const ROWS = 4000;
/** A fault is real if taking it out lowers the residual by this factor, 0.4 dB, ten times what chance does. */
export const PAYS = 1.1;
/** The interpolator's own error, below which nothing pays. */
export const ROUNDING = 1e-9;
/** A fault cannot be told from the system if the sketch explains all but this part of its effect, as it does of AM/PM under a rising level. */
const DISTINCT = 0.1;
const IMBALANCE: readonly Key[] = ["imageRe", "imageIm", "offsetRe", "offsetIm"];

/** The least-squares line through the blocks' lags. */
function lineOf(blocks: readonly Block[]): { centre: number; lag: number; slope: number } {
  const mean = (value: (block: Block) => number): number => sumOf(blocks.map(value)) / blocks.length;
  const [middle, lag] = [mean(({ first }) => first), mean((block) => block.lag)];
  const slope =
    mean((block) => (block.first - middle) * (block.lag - lag)) / mean(({ first }) => (first - middle) ** 2);
  return { centre: middle + BLOCK / 2, lag, slope: Math.abs(slope) < MAX_CLOCK ? slope : 0 };
}

/** The stride wanders, so that the rows keep step with no period of the signal. */
function rowsIn(blocks: readonly Block[], length: number): Int32Array {
  const count = Math.min(ROWS, blocks.length * BLOCK);
  const stride = (blocks.length * BLOCK) / count;
  return rowsBetween(0, count)
    .map((k) => Math.floor((k + ((k * Math.SQRT2) % 1)) * stride))
    .map((place) => blocks[Math.floor(place / BLOCK)]!.first + (place % BLOCK))
    .filter((n) => n >= INTERPOLATION_REACH && n < length - INTERPOLATION_REACH - SKETCH_REACH);
}

/**
 * A carrier turns the phase all along the capture. An amplifier that warms with its level turns it here and there, so once
 * a carrier is taken out in its place, most eighths of the capture turn back.
 */
function turnsEvenly(carrier: number, rows: Int32Array, values: Float64Array, residual: Float64Array): boolean {
  const size = rows.length >> 3;
  const parts = range(8).map((k) => {
    const [value, error] = [values, residual].map((all) => all.subarray(2 * k * size, 2 * (k + 1) * size));
    return { at: rows[k * size + (size >> 1)]!, turns: inner(value!, error!)[1] / energyOf(value!) / (2 * Math.PI) };
  });
  const left = median(parts.slice(1).map(({ at, turns }, k) => (turns - parts[k]!.turns) / (at - parts[k]!.at)));
  return Math.abs(left) < Math.abs(carrier + left);
}

/** `y` has no steps left. `mayResample` allows a second clock. */
export function settle(input: Input, y: Float64Array, blocks: readonly Block[], mayResample: boolean): Settled {
  const line = lineOf(blocks);
  const [lag, length] = [Math.round(line.lag), input.x.length / 2];
  // About the middle, a clock cannot pay by standing in for a fraction of the delay.
  const pivot = line.centre + lag;
  const rows = rowsIn(blocks, length);
  const late = rows.map((n) => n + lag);
  const sketch = new Sketch(input, rows);
  const valuesOf = (receiver: Receiver): Float64Array => undone(y, receiver, late, pivot);
  const rated = (receiver: Receiver) => {
    const values = valuesOf(receiver);
    const residual = sketch.residualOf(values);
    return { receiver, values, residual, error: energyOf(residual) / energyOf(withoutMean(values)) };
  };

  /** Gauss-Newton steps in the `keys`. */
  function refined(start: Receiver, keys: readonly Key[]): ReturnType<typeof rated> {
    let best = rated(start);
    for (let step = 0; step < MAX_NEWTON_STEPS && keys.length > 0; step++) {
      const { receiver, values, residual, error } = best;
      const slopes = keys.flatMap((key) => {
        const nudge = IMBALANCE.includes(key) ? 1e-4 : 1e-4 / length;
        const change = valuesOf({ ...receiver, [key]: receiver[key] + nudge }).map((v, k) => (v - values[k]!) / nudge);
        const column = sketch.residualOf(change);
        return energyOf(column) > DISTINCT * energyOf(change) ? [{ key, column }] : [];
      });
      const moves = solvePositive(
        Float64Array.from(slopes.flatMap((a) => slopes.map((b) => inner(a.column, b.column)[0]))),
        Float64Array.from(slopes, ({ column }) => -inner(column, residual)[0]),
      );
      const moved = slopes.map(({ key }, k) => [key, receiver[key] + moves[k]!] as const);
      const next = { ...receiver, ...Object.fromEntries(moved) };
      if (!(Math.abs(next.clock) < MAX_CLOCK)) break;
      const tried = rated(next);
      if (tried.error < error) best = tried;
      if (!(tried.error < 0.99 * error)) break;
    }
    return best;
  }

  const isComplex = input.signal === "complex";
  const clock = mayResample ? line.slope : 0;
  // The nearest samples are near enough to show the carrier.
  const nearest = new Float64Array(input.x.length);
  for (const block of isComplex ? blocks : []) {
    const from = block.first + Math.round(block.lag);
    nearest.set(y.subarray(2 * Math.max(0, from), 2 * Math.max(0, from + BLOCK)), 2 * block.first);
  }
  const carrier = isComplex ? carrierOf(withoutMean(input.x), nearest) / (1 + clock) : 0;
  let groups: (readonly Key[])[] = [
    // Within a turn, the receiver's image and offset look like the transmitter's.
    ...(Math.abs(carrier) * (rows.at(-1)! - rows[0]!) > 1 ? [IMBALANCE] : []),
    ...(mayResample ? [["clock" as const]] : []),
    ...(isComplex ? [["carrier" as const]] : []),
  ];
  let best = refined({ ...IDEAL, carrier, clock }, groups.flat());
  const pays = (without: { error: number }): boolean => without.error > Math.max(ROUNDING, PAYS * best.error);
  const untouched = rated(IDEAL);
  if (!pays(untouched)) return { receiver: IDEAL, lag, rows, sketch, error: untouched.error };
  // An amplifier that warms from a cold start turns the phase one way too. A fault has to pay beside the heat as well.
  const leftBesideHeat = ({ values, residual }: typeof best): number | undefined =>
    heatIn(input.envelope, rows, values, residual, (column) => sketch.residualOf(column))?.left;
  const isHeat = (without: typeof best): boolean => {
    const left = leftBesideHeat(best);
    return left !== undefined && (leftBesideHeat(without) ?? Infinity) < PAYS * left;
  };
  for (const group of groups) {
    const others = groups.filter((other) => other !== group);
    const zeroed = { ...best.receiver, ...Object.fromEntries(group.map((key) => [key, 0])) };
    const without = refined(zeroed, others.flat());
    const isUneven = group[0] === "carrier" && !turnsEvenly(best.receiver.carrier, rows, best.values, best.residual);
    if (isUneven || !pays(without) || (group[0] === "carrier" && isHeat(without))) [best, groups] = [without, others];
  }
  const { receiver, error } = best;
  return {
    receiver,
    lag: Math.round((line.lag - receiver.clock * line.centre) / (1 + receiver.clock)),
    rows,
    sketch,
    error,
  };
}
