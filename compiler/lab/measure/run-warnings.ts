/** What a run warns of: an input beyond the bound, an output that is not finite, and saturation. */
import { lowOrdersOf } from "../../math/algebra/expand.ts";
import { Growth } from "../../math/bounds/growth.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { channelsOf, firstNonFinite, magnitudeAt, peakOf } from "../../math/signals/samples.ts";
import { meanTap } from "../../passes/analysis/auto.ts";
import { cascadeOf } from "../../passes/analysis/cascade.ts";
import { amplitudeOf, offsetPeak, outputProfile } from "../../passes/analysis/psi.ts";
import { codeOf } from "../../passes/chain.ts";
import { codeOptions } from "../../passes/options.ts";
import { unfiltered } from "../../passes/spec/model.ts";
import type { Tuned } from "../../passes/spec/model.ts";
import { boundWarnings } from "../evidence/checks.ts";
import { linearizerProcessor } from "./respond.ts";
import type { MeasureOptions, TunedSpec } from "./respond.ts";
import { countBeyond, SLACK, watchSaturation } from "./saturation.ts";
import type { WatchedLinearizer } from "./saturation.ts";

/** A system's memory and expansion may lift its peaks by 2 dB above those of its linear gain. */
const MARGIN = 1.25;

/** A limit that acts on more than this share of the samples acts on more than the peaks. */
const OFTEN = 0.01;

interface Levels {
  readonly peak: number;
  readonly outputPeak: number;
  readonly clampedShare: number;
}

/** The proved bound on the system's output, the level that it is likely to keep, and the lower of them with the offset. */
function reachOf(model: Tuned): { value: number; likely: number; reach: number } {
  const [kernels, amplitude] = [cascadeOf(model), amplitudeOf(model)];
  const value = new Growth(outputProfile(kernels).ceilings).at(amplitude);
  const likely = MARGIN * amplitude * Math.max(1, Complex.abs(meanTap(kernels, model.delay)));
  return { value, likely, reach: Math.min(value, likely) + offsetPeak(model) };
}

/** For post, the bound is on the system's input, and only its output is seen. The proved bound on that may be far too high. */
function systemOutputWarnings({ peak, outputPeak, clampedShare }: Levels, model: Tuned): string[] {
  // Higher orders only add to the reach, and multiplying them out may take longer than the run.
  if (!(peak > reachOf({ ...model, system: lowOrdersOf(model.system, model.signal, 1) }).reach)) return [];
  const { value, likely, reach } = reachOf(model);
  if (!(peak > reach * (1 + SLACK))) return [];
  // Noise and memory lift a capture's peaks too. Where a limit keeps the output sound, it shows how hard the system was driven.
  const isOverdriven =
    outputPeak > MARGIN * amplitudeOf(model) || clampedShare > OFTEN || peak > MARGIN * (value + offsetPeak(model));
  if (Number.isFinite(model.limit) && !isOverdriven) return [];
  const [seen, expected] = [peak, reach].map((level) => significant(level, 4));
  const verdict = value <= likely ? "can give" : "is likely to give";
  return [
    `the input peaks at ${seen}, above the ${expected} that the system ${verdict} within inputBound ${model.inputBound}: no bound applies`,
  ];
}

/** The linearizer of a run. */
export function watch(spec: TunedSpec, options: MeasureOptions): WatchedLinearizer {
  const { model } = spec;
  const linearizer = watchSaturation(spec, codeOf(spec, codeOptions(options).type), "signal", options.parameters);
  let [samples, peak, outputPeak, clamped] = [0, 0, 0, 0];
  const limit = model.mode === "post" ? model.limit : Infinity;
  // An output filter hides where the limit acts.
  const beforeFilter =
    model.outputFilter && Number.isFinite(limit)
      ? linearizerProcessor({ ...spec, model: unfiltered(model) }, { parameters: options.parameters })
      : undefined;
  const { range } = model;
  let outside = 0;
  let diverged: number | undefined;
  return {
    process(input) {
      const output = linearizer.process(input);
      if (range) outside += countBeyond(input, range, 1);
      peak = Math.max(peak, peakOf(input, model.signal));
      if (Number.isFinite(limit)) {
        const iterate = beforeFilter?.(input) ?? output;
        const highest = peakOf(iterate, model.signal);
        outputPeak = Math.max(outputPeak, highest);
        const count = highest < limit * (1 - SLACK) ? 0 : output.length / channelsOf(model.signal);
        for (let k = 0; k < count; k++) if (magnitudeAt(iterate, model.signal, k) >= limit * (1 - SLACK)) clamped++;
      }
      const n = diverged === undefined ? firstNonFinite(output, model.signal) : undefined;
      if (n !== undefined) diverged = samples + n;
      samples += input.length / channelsOf(model.signal);
      return output;
    },
    warnings: () => [
      ...(range && outside > 0
        ? [
            `the input is outside the range from ${range.low} to ${range.high} in ${outside} of ${samples} samples, where the linearizer ${range.beyond}s its end`,
          ]
        : []),
      ...(model.mode === "pre"
        ? boundWarnings(peak, "input", model)
        : systemOutputWarnings({ peak, outputPeak, clampedShare: clamped / samples }, model)),
      ...(diverged === undefined
        ? []
        : [`the output is not finite at sample ${diverged}: the iteration diverges on this input`]),
      ...linearizer.warnings(),
    ],
  };
}
