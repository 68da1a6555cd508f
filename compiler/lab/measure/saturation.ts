/** Where a signal does not fit the ranges of fixed point: at the input, at the output, and inside. */
import type { Interval } from "../../math/bounds/interval.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import { codeOf } from "../../passes/chain.ts";
import { loadWatched } from "../../passes/emit/load.ts";
import type { Saturation } from "../../passes/emit/load.ts";
import type { Code } from "../../passes/lower/specialize.ts";
import { codeOptions } from "../../passes/options.ts";
import { isFixed } from "../../passes/program/number-type.ts";
import type { ParameterValues } from "../../passes/spec/model.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { outputFilterGainOf } from "../../passes/spec/wanted.ts";
import { processorOf } from "./respond.ts";
import type { MeasureOptions, Processor } from "./respond.ts";

/** A peak that was scaled to the full scale may pass it by the rounding of a file of floats. */
export const SLACK = 1e-6;
const MAX_NAMES = 3;

/** I and Q saturate each on its own. */
export function countBeyond(signal: Float64Array, { low, high }: Interval, channels: number): number {
  const slack = (SLACK * (high - low)) / 2;
  const isBeyond = (k: number): boolean => signal[k]! < low - slack || signal[k]! > high + slack;
  let count = 0;
  for (let k = 0; k < signal.length; k += channels) if (isBeyond(k) || isBeyond(k + channels - 1)) count++;
  return count;
}

const SIDES = ["input", "output"] as const;

/** A linearizer for a signal that comes in chunks, and what it has to say of those so far. */
export interface WatchedLinearizer {
  readonly process: Processor;
  warnings(): string[];
}

/** `role` names the signal. Floats have nothing to warn of. */
export function watchSaturation(
  spec: LoadedSpec,
  code: Code,
  role: string,
  parameters?: ParameterValues,
): WatchedLinearizer {
  if (!code.fixed) return { process: processorOf(spec, code, parameters), warnings: () => [] };
  const { ranges } = code.fixed;
  const channels = channelsOf(spec.model.signal);
  const inner: Saturation = { samples: 0, names: new Set() };
  const rounded = processorOf(spec, code, parameters, loadWatched(code, inner));
  const exact = processorOf(spec, codeOf(spec, "f64"), parameters);
  const { spans, bits } = spec.model.fullScale;
  const output = Math.min(ranges.output, ranges.iterate * outputFilterGainOf(spec.model));
  const reaches = {
    input: spans?.input ?? { low: bits ? -0.5 : -ranges.input, high: ranges.input },
    output: spans?.output ?? { low: -output, high: output },
  };
  const tallies = SIDES.map((side) => ({ side, count: 0, highest: 0 }));
  let samples = 0;

  const atTheEnds = (): string[] =>
    tallies.flatMap(({ side, count, highest }) => {
      if (count === 0) return [];
      const { low, high } = reaches[side];
      const [peak, reach] = [highest, high].map((value) => significant(value, 4));
      // The iterate's range follows from the input's full scale, where the output's lies beyond it.
      if (side === "output" && !spans?.output && output < ranges.output)
        return `the ${role} saturates the output in ${count} of ${samples} samples: it peaks at ${peak}, beyond ${reach}. Raise inputBound, and fullScale.input with it`;
      if (low !== -high)
        return `the ${role} saturates the ${side} in ${count} of ${samples} samples: it leaves the span from ${low} to ${high}. Widen fullScale.${side}`;
      return `the ${role} saturates the ${side} in ${count} of ${samples} samples: it peaks at ${peak}, beyond ${reach}. Raise fullScale.${side}`;
    });
  const inside = (): string => {
    const names = [...inner.names].slice(0, MAX_NAMES).map((name) => `\`${name}\``);
    const cause = ranges.proved
      ? "The ranges are proved only for what the model gives within inputBound: raise inputBound"
      : "Without a certificate the ranges are estimates: raise fullScale.output, or take f32";
    return `the ${role} saturates ${code.type} inside the linearizer in ${inner.samples} of ${samples} samples, first at ${names.join(", ")}. ${cause}`;
  };
  return {
    process(input) {
      const signals = { input, output: exact(input) };
      samples += input.length / channels;
      for (const tally of tallies) {
        tally.count += countBeyond(signals[tally.side], reaches[tally.side], channels);
        tally.highest = Math.max(tally.highest, peakOf(signals[tally.side], "real"));
      }
      return rounded(input);
    },
    warnings: () => [...atTheEnds(), ...(inner.samples > 0 ? [inside()] : [])],
  };
}

/** `input` gives what enters the linearizer, which only fixed point asks for. */
export function saturationWarnings(spec: LoadedSpec, input: () => Float64Array, options: MeasureOptions): string[] {
  const { type } = codeOptions(options);
  if (!isFixed(type)) return [];
  const watched = watchSaturation(spec, codeOf(spec, type), "signal", options.parameters);
  watched.process(input());
  return watched.warnings();
}
