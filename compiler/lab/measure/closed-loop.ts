/** The emitted linearizer, a system that drifts, and the emitted tracker, block by block. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { maxOf, range } from "../../math/numbers/lists.ts";
import { advanced, energyOf } from "../../math/signals/delay.ts";
import { decibels, errorOf, nmse } from "../../math/signals/metrics.ts";
import { amplified, channelsOf, inner } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { systemLookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import { codeOf } from "../../passes/chain.ts";
import { load, toSamples } from "../../passes/emit/load.ts";
import { codeOptions } from "../../passes/options.ts";
import { isFixed } from "../../passes/program/number-type.ts";
import { TRACK_RESULTS } from "../../passes/program/tracker.ts";
import type { Model } from "../../passes/spec/model.ts";
import type { Bench } from "./bench.ts";
import { instantiateTracker } from "./instantiate.ts";
import { distort, padded, processorOf, systemProcessor } from "./respond.ts";
import type { MeasureOptions, Processor, TunedSpec } from "./respond.ts";
import { withNoise } from "./stand-in.ts";

export interface LoopOptions {
  /** With `tracking` and `system`: the length of the test signal, in blocks of 1,024 samples. Default: 100. */
  readonly blocks?: number;
  /** With `tracking` and `system`: adds noise to the tracker's feedback, this many dB below its mean power. */
  readonly snr?: number;
}

/** Errors are in dB, and leave out a gain and a small delay, which a tracker cannot tell from those of its feedback. */
export interface Course {
  /** Of each block: NaN where the wanted signal is silent, and Infinity where the output is not finite. */
  readonly errors: readonly number[];
  /** The mean over the last 8 blocks that are not silent. */
  readonly end: number;
  readonly worst: number;
  /** The output's level against the wanted one over the same blocks as `end`, in dB. */
  readonly gain: number;
}

export interface ClosedLoop {
  /** The samples in a block. */
  readonly block: number;
  readonly untracked: Course;
  readonly tracked: Course;
  /** How many blocks gave each of the tracker's results, by its name. */
  readonly results: Readonly<Record<string, number>>;
}

/** `most` keeps the signals of a complex loop within about a gigabyte. */
export const LOOP = { block: 1024, blocks: 100, last: 8, most: 4096 } as const;
/** A step in time so small that the difference over it is the slope, to −60 dB. */
const NUDGE = 1e-3;

/** Whether the options ask for a closed loop. Throws where they hold a setting that nothing would use. */
export function isClosedLoop(
  model: Model,
  options: LoopOptions & MeasureOptions & Partial<Record<"system" | "input" | "tone", unknown>>,
): boolean {
  const { blocks, snr, system, input, tone } = options;
  const isClosed = Boolean(model.tracking) && system !== undefined && !isFixed(codeOptions(options).type);
  const refuse = (name: string, cause: string): never => {
    throw new InputError(`option ${name} (--${name}): ${cause}`);
  };
  for (const name of ["blocks", "snr"] as const) {
    if (options[name] !== undefined && !isClosed)
      refuse(name, "it needs --system, and a spec with tracking in f32 or f64");
  }
  if (snr !== undefined && !Number.isFinite(snr)) refuse("snr", "it must be a finite number of dB");
  if (blocks === undefined) return isClosed;
  if (!Number.isInteger(blocks) || blocks < 1 || blocks > LOOP.most)
    refuse("blocks", `it must be a whole number from 1 to ${LOOP.most}`);
  if (input !== undefined || tone !== undefined) refuse("blocks", "it is for the test signal, not --input or --tone");
  return true;
}

/** The multiple of `basis` that is nearest to `signal`. */
function projected(signal: Float64Array, basis: Float64Array, kind: SignalKind): Float64Array {
  const energy = energyOf(basis) || 1;
  const [re, im] =
    kind === "complex" ? inner(basis, signal) : [basis.reduce((sum, b, k) => sum + b * signal[k]!, 0), 0];
  return amplified(basis, { re: re / energy, im: im / energy }, kind);
}

/** Gives the course of an output that is lined up with `wanted`. A remainder joins the last block. */
export function courseAgainst(wanted: Float64Array, kind: SignalKind): (output: Float64Array) => Course {
  const size = LOOP.block * channelsOf(kind);
  const count = Math.max(1, Math.floor(wanted.length / size));
  const part = (signal: Float64Array, block: number): Float64Array =>
    signal.subarray(block * size, block + 1 < count ? (block + 1) * size : wanted.length);
  const heard = range(count).filter((block) => part(wanted, block).some((value) => value !== 0));
  const last = heard.slice(-LOOP.last);
  const slopes = errorOf(advanced(wanted, NUDGE, channelsOf(kind)), wanted);
  return (output) => {
    const errors = range(count).map(() => NaN);
    for (const block of heard) {
      // got ≈ g·(ideal + τ·slope), with a complex g and a real τ.
      const [got, ideal, slope] = [part(output, block), part(wanted, block), part(slopes, block)];
      const line = projected(got, ideal, kind);
      const [re, im] = kind === "complex" ? inner(ideal, got) : [1, 0];
      const turned = amplified(errorOf(slope, projected(slope, ideal, kind)), { re, im }, kind);
      const shift = projected(errorOf(got, line), turned, "real");
      const error = nmse(errorOf(got, shift), line, kind);
      errors[block] = Number.isNaN(error) ? Infinity : Math.max(error, decibels(0));
    }
    const sum = (term: (block: number) => number): number => last.reduce((total, block) => total + term(block), 0);
    return {
      errors,
      end: decibels(sum((block) => 10 ** (errors[block]! / 10)) / last.length),
      worst: maxOf(heard.map((block) => errors[block]!)),
      gain: decibels(sum((block) => energyOf(part(output, block))) / sum((block) => energyOf(part(wanted, block)))),
    };
  };
}

export function closedLoop(spec: TunedSpec, { system, input, wanted, options }: Bench, snr?: number): ClosedLoop {
  const { model } = spec;
  const { type } = codeOptions(options);
  const code = codeOf(spec, type);
  const isPre = model.mode === "pre";
  const channels = channelsOf(model.signal);
  const late = timingOf(model).latency + (isPre ? systemLookAheadOf(system.model) : 0);
  const source = padded(input, late, model);
  // Ahead of a post-linearizer, the system is outside the loop.
  const entering = isPre ? source : distort(system, source, options);
  const level = isPre ? padded(wanted, late, model) : entering;
  const noise = snr === undefined ? undefined : errorOf(withNoise(level, model.signal, snr, 1), level);
  const results = Object.fromEntries(TRACK_RESULTS.map((name) => [name, 0]));

  const outputOf = (tracker?: ReturnType<typeof instantiateTracker>): Float64Array => {
    const linearizer = load(code);
    const linearize = processorOf(spec, code, options.parameters, linearizer);
    const respond: Processor = isPre ? systemProcessor(system, options) : (same) => same;
    const output = new Float64Array(source.length);
    for (let at = 0; at < source.length; at += LOOP.block * channels) {
      const now = (signal: Float64Array): Float64Array => signal.subarray(at, at + LOOP.block * channels);
      const linearized = linearize(now(entering));
      output.set(respond(linearized), at);
      if (!tracker || at >= input.length) continue;
      const [drive, response] = isPre ? [linearized, now(output)] : [now(source), now(entering)];
      const feedback = noise ? response.map((value, k) => value + noise[at + k]!) : response;
      const result = TRACK_RESULTS[tracker.track(toSamples(code, drive), toSamples(code, feedback))]!;
      results[result]!++;
      if (result === "UPDATED") linearizer.load!(tracker.values);
    }
    return output.subarray(late * channels);
  };
  const courseOf = courseAgainst(wanted, model.signal);
  const tracked = courseOf(outputOf(instantiateTracker(spec, { type })));
  return { block: LOOP.block, untracked: courseOf(outputOf()), tracked, results };
}
