/** An iteration that blows up only while its delay lines fill: the step from silence to a signal is a hard input. */
import { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { maxOf } from "../../math/numbers/lists.ts";
import { responseOfChain } from "../../math/signals/chain.ts";
import { impulseResponse, invert } from "../../math/signals/filter.ts";
import { errorOf, snr } from "../../math/signals/metrics.ts";
import { channelsOf, magnitudeAt, peakOf } from "../../math/signals/samples.ts";
import { amount } from "../../messages/wording.ts";
import { significantPart } from "../../passes/analysis/divide.ts";
import { lookAheadOf } from "../../passes/analysis/timing.ts";
import type { Tuned } from "../../passes/spec/model.ts";
import { cascadeOutput, stepsOf } from "./bench.ts";
import type { Bench } from "./bench.ts";
import type { TunedSpec } from "./respond.ts";

export interface StartUp {
  /** The first samples, which blow up. */
  readonly samples: number;
  /** The SNR in dB of all later samples, after 0, 1, 2… iterations. */
  readonly settledSnr: readonly number[];
}

/** A start is worth telling apart if it costs the whole run this many dB. */
const NOTABLE_COST = 10;

/** The samples that the silence before the input can reach, through all passes and the system. */
function reachOf(model: Tuned): number {
  const memory = Math.max(0, maxOf(Monomial.delaysIn(Form.allTerms(model.system)))) + lookAheadOf(model);
  const filters = model.system.blocks.map(
    ({ before, after }) => significantPart(responseOfChain([...before, ...after])).taps.length,
  );
  return (
    (model.iterations + 1) * (memory + maxOf([0, ...filters])) +
    significantPart(impulseResponse(invert(model.target))).taps.length
  );
}

/** `before` and `after` are the outputs without and with the linearizer. */
export function startUpOf(
  spec: TunedSpec,
  bench: Bench,
  before: Float64Array,
  after: Float64Array,
): StartUp | undefined {
  const { signal } = spec.model;
  const { wanted } = bench;
  const channels = channelsOf(signal);
  const errors = errorOf(after, wanted);
  let samples = Math.min(reachOf(spec.model), Math.floor(wanted.length / channels / 2));
  const laterPeak = peakOf(errors.subarray(samples * channels), signal);
  while (samples > 0 && magnitudeAt(errors, signal, samples - 1) <= laterPeak) samples--;
  const settled = (output: Float64Array): number =>
    snr(output.subarray(samples * channels), wanted.subarray(samples * channels), signal);
  const whole = snr(after, wanted, signal);
  const isOnlyTheStart =
    whole < snr(before, wanted, signal) && settled(after) > Math.max(whole + NOTABLE_COST, settled(before));
  if (!isOnlyTheStart) return undefined;
  return { samples, settledSnr: stepsOf(spec).map((step) => settled(cascadeOutput(step, bench))) };
}

export function startUpWarning({ samples, settledSnr }: StartUp, { limit }: Tuned): string {
  const settled = settledSnr.at(-1)!;
  const figure = settled === Infinity ? "there is no error" : `the SNR is ${settled.toFixed(2)} dB`;
  const remedy = Number.isFinite(limit) ? "Lower `limit`" : "Set `limit` a little above the output's settled peak";
  return `the iteration blows up only in the first ${amount(samples, "sample")}, where the input starts from silence; from then on ${figure}. ${remedy}: any such step in the input can do the same`;
}
