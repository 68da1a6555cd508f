/** Where a signal does not fit the full scales of fixed point. */
import type { Ranges } from "../analysis/ranges.ts";
import type { Model } from "../model.ts";
import { channelsOf, peakOf } from "../signals/samples.ts";

/** A peak that was scaled to the full scale may pass it by rounding. */
const SLACK = 1e-9;

/** I and Q saturate each on its own. */
function countBeyond(signal: Float64Array, reach: number, channels: number): number {
  const isBeyond = (k: number): boolean => Math.abs(signal[k]!) > reach * (1 + SLACK);
  let count = 0;
  for (let k = 0; k < signal.length; k += channels) if (isBeyond(k) || isBeyond(k + channels - 1)) count++;
  return count;
}

/** `signals` are the linearizer's input and its output in f64. `role` names the signal. */
export function saturationOf(
  ranges: Ranges,
  model: Model,
  signals: { input: Float64Array; output: Float64Array },
  role: string,
): string[] {
  const channels = channelsOf(model.signal);
  const reaches = { input: ranges.input, output: Math.min(ranges.output, ranges.iterate) };
  return (["input", "output"] as const).flatMap((side) => {
    const signal = signals[side];
    const count = countBeyond(signal, reaches[side], channels);
    if (count === 0) return [];
    const [peak, reach] = [peakOf(signal, "real"), reaches[side]].map((value) => Number(value.toPrecision(4)));
    const share = `${count} of ${signal.length / channels} samples`;
    return `the ${role} saturates the ${side} in ${share}: it peaks at ${peak}, beyond ${reach}. Raise fullScale.${side}`;
  });
}
