/** The settled response to a waveform that is played again and again. */
import { errorOf } from "../../math/signals/metrics.ts";
import { clocksOf } from "../../passes/emit/resources.ts";
import type { Program } from "../../passes/program/program.ts";
import type { Processor } from "./respond.ts";

/** The samples played before the first look. A short waveform can repeat its output while a delay is still filling. */
const LEAD_IN = 2 ** 15;
/** Some seconds of work. It settles time constants of up to about 300,000 samples. */
const MOST_SAMPLES = 2 ** 23;
/** A change, in dB, that is below the step of 16 bits and above the rounding of f32. */
const SETTLED = -120;

export interface Loop {
  /** The waveform's length. */
  readonly samples: number;
  readonly latency: number;
  /** What is run, for the periods of its coefficients. */
  readonly program: Program;
}

const energyOf = (signal: Float64Array): number => signal.reduce((sum, value) => sum + value * value, 0);

/** Each look comes after twice as many periods as the last: a slow signal changes too little in one period to show. */
export function settle(
  process: Processor,
  waveform: Float64Array,
  { samples, latency, program }: Loop,
): { output: Float64Array; warnings: string[] } {
  let played = 0;
  const playUntil = (periods: number): Float64Array => {
    for (; played < periods - 1; played++) process(waveform);
    played++;
    return process(waveform);
  };
  let output = playUntil(1 + Math.ceil((LEAD_IN + latency) / samples));
  const { time, periods } = clocksOf(program.sections.flatMap(({ nodes }) => nodes));
  const cycle = time ? Infinity : periods.find((period) => samples % period !== 0);
  if (cycle !== undefined) {
    const cause = Number.isFinite(cycle)
      ? `repeat every ${cycle} samples, which does not divide the waveform's ${samples}`
      : "vary without a period";
    return { output, warnings: [`the coefficients ${cause}: each period differs, so the loop has a seam`] };
  }
  for (;;) {
    const earlier = output;
    output = playUntil(2 * played);
    const change = 10 * Math.log10(energyOf(errorOf(output, earlier)) / energyOf(output));
    // NaN is silence, or an output that is not finite, which has its own warning.
    if (!(change > SETTLED)) return { output, warnings: [] };
    if (played * samples < MOST_SAMPLES) continue;
    const warning = `the loop has not settled after ${played} periods: over the last half of them, the output changed by ${change.toFixed(1)} dB of itself`;
    return { output, warnings: [warning] };
  }
}
