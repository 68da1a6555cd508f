/** The samples that a fit works on: those of the user's range, without what the bench did to them. */
import type { Complex } from "../../math/numbers/complex.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import type { BenchFault } from "./mend/findings.ts";
import { mend } from "./mend/index.ts";
import { checkedRange, within } from "./range.ts";
import { captureWarnings } from "./warnings.ts";
import type { Settings } from "../options.ts";

/** One of several captures, from `first` up to `end` of the joined output. */
export interface Part {
  readonly first: number;
  readonly end: number;
  /** The samples by which its output is late, and its receiver's gain over the first one's. */
  readonly delay: number;
  readonly gain: Complex;
  /** Of its input. */
  readonly peak: number;
  /** The error of a small model of this capture alone, in dB. */
  readonly alone: number;
  readonly mended: readonly BenchFault[];
}

export interface Prepared {
  /** Where several captures were joined. */
  readonly parts?: readonly Part[];
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** Where some samples of the output must not be fitted: 0 for those, and 1 for the others. */
  readonly usable?: Uint8Array;
  readonly mended: readonly BenchFault[];
  readonly warnings: readonly string[];
}

/** Both signals lose the same whole periods at their start, which keeps the delay and the phase of the period. */
export function prepare(
  wholeInput: Float64Array,
  wholeOutput: Float64Array,
  settings: Settings,
  earlier?: Prepared,
): Prepared {
  const { signal, period } = settings;
  const channels = channelsOf(signal);
  const chosen = checkedRange(settings.range);
  const range = { ...chosen, first: period * Math.ceil(chosen.first / period) };
  const [input = wholeInput] = within([wholeInput], range, channels, "input");
  const [output = wholeOutput] = within([wholeOutput], range, channels, "output");
  const band = earlier?.mended.find((fault) => fault.kind === "band");
  const bench = { mayLoop: input.length === wholeInput.length, isAtAntenna: settings.mode === "pre", band };
  const mended =
    settings.mend === false
      ? undefined
      : mend(input, output, { signal, varies: period > 1, first: range.first, ...bench });
  const cut = (samples: Float64Array, from: number, to: number): Float64Array =>
    samples.subarray(channels * from, channels * to);
  if (!mended) return { input, output, mended: [], warnings: captureWarnings(input, output, settings) };

  const { usable, lag, faults } = mended;
  const first = period * Math.floor(Math.max(0, usable.indexOf(1) - Math.max(0, lag) - settings.memory) / period);
  const end = usable.lastIndexOf(1) + 1;
  const kept = cut(mended.input ?? input, first, end - lag);
  return {
    input: kept,
    output: cut(mended.output, first, end),
    usable: usable.subarray(first, end),
    mended: faults,
    // A receiver clips before its carrier is taken out.
    warnings: captureWarnings(kept, cut(output, usable.indexOf(1), end), settings),
  };
}
