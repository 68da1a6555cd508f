/** A signal through the emitted linearizer, or through the system. */
import { channelsOf } from "../../math/signals/samples.ts";
import type { ToneFigures } from "../../math/signals/tone.ts";
import { InputError } from "../../messages/errors.ts";
import { systemLookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import { codeOf } from "../../passes/chain.ts";
import { lowerSystem } from "../../passes/lower/forward.ts";
import { withSpec } from "../../passes/spec/source.ts";
import type { SpecSource } from "../../passes/spec/source.ts";
import type { BenchFault } from "../evidence/mend/findings.ts";
import type { Mended } from "../evidence/mend/index.ts";
import { checkedRange, within } from "../evidence/range.ts";
import type { ChannelOptions, MendOptions } from "../options.ts";
import { channelOf } from "./acpr.ts";
import { checkParameters, checkSignal } from "../evidence/checks.ts";
import { settle } from "./loop.ts";
import { concatenated } from "../evidence/join.ts";
import { mendedInput } from "./mended-run.ts";
import { Reference } from "./reference.ts";
import { tuned } from "./respond.ts";
import type { Figures, MeasureOptions, TunedSpec } from "./respond.ts";
import { watch } from "./run-warnings.ts";
import type { Score } from "./score.ts";
import { watchSystem, withNoise } from "./stand-in.ts";
import { checkToneOptions, toneMeter } from "./tone.ts";
import type { ToneOptions } from "./tone.ts";

export interface RunOptions extends MeasureOptions, ChannelOptions, MendOptions, ToneOptions {
  /** The input is a recorded tone: asks for THD, SFDR, SINAD and ENOB. */
  readonly tone?: boolean;
  /** The cascade's input: for post, what entered the system; for pre, the same signal as the input. */
  readonly reference?: Float64Array;
  /** Finds the reference's delay before it is compared. Its length may then differ from the input's. For post, the
   * input is also mended as `fit` mends it, which may change the number of samples. */
  readonly align?: boolean;
  /** The input is one period of a waveform that is played in a loop. The output is one period, once it has settled. */
  readonly loop?: boolean;
  /** Runs the spec's system, in f64, and not its linearizer. */
  readonly system?: boolean;
  /** With `system`: adds white noise, this many dB below the output. */
  readonly snr?: number;
  /** Of that noise. Default: 1. */
  readonly seed?: number;
}

/** The figures of `Score` come with a reference. */
export interface RunSummary extends Partial<Score> {
  readonly samples: number;
  /** The samples by which the cascade's output is late, or the system's. The output keeps this delay, and NMSE allows for it. */
  readonly latency: number;
  /** With `align`: what the bench did to the input. It was taken out before the linearizer. */
  readonly mended?: readonly BenchFault[];
  /** With the option `tone`: the figures of the input and of the output. */
  readonly tone?: Figures<ToneFigures>;
  readonly warnings: readonly string[];
}

export interface RunResult extends RunSummary {
  readonly output: Float64Array;
}

type Chunks = Iterable<Float64Array>;

/** Half a megabyte of doubles at a time. The size changes no result. */
const CHUNK = 2 ** 16;

function* chunksOf(signal: Float64Array): Generator<Float64Array> {
  for (let start = 0; start < signal.length; start += CHUNK) yield signal.subarray(start, start + CHUNK);
}

function joined(chunks: Chunks): Float64Array {
  // A reader may fill one buffer again and again.
  return concatenated(Array.from(chunks, (chunk) => chunk.slice()));
}

/** The chosen samples of both signals. Only mending holds them in memory. */
function signalsOf(
  spec: TunedSpec,
  options: Omit<RunOptions, "reference">,
  inputChunks: Chunks,
  referenceChunks: Chunks | undefined,
): { input: Chunks; reference?: Chunks; mended?: Mended } {
  const [range, channels] = [checkedRange(options.range), channelsOf(spec.model.signal)];
  const input = within(inputChunks, range, channels, "input");
  const reference = referenceChunks && within(referenceChunks, range, channels, "reference");
  if (!reference || !options.align || options.mend === false || spec.model.mode === "pre") return { input, reference };
  const whole = { input: joined(input), reference: joined(reference) };
  const mended = mendedInput(spec, whole, range.first, options);
  return { input: chunksOf(mended?.output ?? whole.input), reference: chunksOf(whole.reference), mended };
}

function checkPlaying(options: Omit<RunOptions, "reference">, hasReference: boolean): void {
  const { loop, system, snr, seed, tone, type = "f64" } = options;
  const refuse = (option: string, cause: string): never => {
    throw new InputError(`option ${option} (--${option}): ${cause}`);
  };
  if (hasReference && (loop || system))
    refuse("reference", `it does not go with --${system ? "system" : "loop"}: give the output to measure`);
  if (system && tone) refuse("tone", "it does not go with --system: give the output to measure");
  if (system && type !== "f64") refuse("type", "the system always runs in f64");
  if (snr !== undefined && !system) refuse("snr", "it needs --system");
  if (snr !== undefined && !Number.isFinite(snr)) refuse("snr", "it must be a finite number of dB");
  if (seed !== undefined && snr === undefined) refuse("seed", "it needs --snr");
  if (seed !== undefined && seed >>> 0 !== seed) refuse("seed", "it must be a whole number from 0 to 4294967295");
}

/** A run whose `output` comes chunk by chunk. `finish` is for when that has ended. */
export interface Run {
  readonly output: Chunks;
  finish(): RunSummary;
}

/** Chunks hold whole, finite samples. */
export function startRun(
  spec: SpecSource,
  options: Omit<RunOptions, "reference">,
  inputChunks: Chunks,
  referenceChunks?: Chunks,
): Run {
  return withSpec(spec, options, (written) => {
    const loaded = tuned(written);
    const { model } = loaded;
    checkParameters(options.parameters ?? {}, [model]);
    checkPlaying(options, referenceChunks !== undefined);
    const channel = channelOf(options, model);
    if (!referenceChunks && (channel || options.align)) {
      throw new InputError(
        `option ${channel ? "bandwidth (--bandwidth)" : "align (--align)"}: it needs a reference (--reference)`,
      );
    }
    checkToneOptions(Boolean(options.tone), options, model);
    const meter = options.tone ? toneMeter(model, options) : undefined;
    const stage = (options.system ? watchSystem : watch)(loaded, options);
    const latency = options.system ? systemLookAheadOf(model) + model.delay : timingOf(model).latency;
    const { mended, ...signals } = signalsOf(loaded, options, inputChunks, referenceChunks);
    const reference =
      signals.reference && new Reference(loaded, signals.reference, channel, { ...options, usable: mended?.usable });
    let samples = 0;
    const unsettled: string[] = [];
    function looped(waveform: Float64Array): Float64Array {
      if (waveform.length === 0) return waveform;
      const program = options.system ? lowerSystem(model) : codeOf(loaded, options.type ?? "f64").program;
      const loop = { samples: waveform.length / channelsOf(model.signal), latency, program };
      const { output, warnings } = settle(stage.process, waveform, loop);
      unsettled.push(...warnings);
      return output;
    }
    function* outputs(): Generator<Float64Array> {
      const { loop, snr, seed = 1 } = options;
      // A loop needs all of the waveform, and noise needs the power of all of the output.
      for (const input of loop || snr !== undefined ? [joined(signals.input)] : signals.input) {
        const clean = loop ? looped(input) : stage.process(input);
        const output = snr === undefined ? clean : withNoise(clean, model.signal, snr, seed);
        samples += input.length / channelsOf(model.signal);
        reference?.add(input, output);
        meter?.add(input, output);
        yield* chunksOf(output);
      }
    }
    return {
      output: outputs(),
      finish() {
        const compared = reference?.finish(samples);
        const toned = meter?.read();
        const warnings = [...stage.warnings(), ...unsettled, ...(toned?.warnings ?? []), ...(compared?.warnings ?? [])];
        const found = options.align && { mended: mended?.faults ?? [] };
        return { samples, latency, ...compared?.score, ...found, ...toned, warnings };
      },
    };
  });
}

/** Complex signals hold I and Q in turn. Throws an InputError for bad input. */
export function run(spec: SpecSource, input: Float64Array, options: RunOptions = {}): RunResult {
  return withSpec(spec, options, (loaded) => {
    const { reference } = options;
    checkSignal(input, "input", loaded.model);
    if (reference) checkSignal(reference, "reference", loaded.model);
    const running = startRun(loaded, options, chunksOf(input), reference && chunksOf(reference));
    return { output: joined(running.output), ...running.finish() };
  });
}
