/** The whole cascade, in emitted code, for each number of iterations. */
import { biasInDecibels, errorOf, nmse, snr } from "../../math/signals/metrics.ts";
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import type { ToneFigures } from "../../math/signals/tone.ts";
import { InputError } from "../../messages/errors.ts";
import type { Model } from "../../passes/spec/model.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { withSpec } from "../../passes/spec/source.ts";
import type { SpecSource } from "../../passes/spec/source.ts";
import { acprMeter, channelOf } from "./acpr.ts";
import type { Acpr, Channel } from "./acpr.ts";
import { cascadeOutput, stepsOf, withoutTracker } from "./bench.ts";
import type { Bench } from "./bench.ts";
import { boundWarnings, checkParameters, checkSignal } from "../evidence/checks.ts";
import { LOOP, closedLoop, isClosedLoop } from "./closed-loop.ts";
import type { ClosedLoop, LoopOptions } from "./closed-loop.ts";
import { compare } from "./compare.ts";
import type { Comparison } from "./compare.ts";
import { distort, padded, throughOutputFilter, tuned, wantedResponse } from "./respond.ts";
import type { Figures, MeasureOptions } from "./respond.ts";
import { saturationWarnings } from "./saturation.ts";
import { startUpOf, startUpWarning } from "./start-up.ts";
import type { StartUp } from "./start-up.ts";
import { testInputOf } from "../../passes/test-input.ts";
import { checkToneOptions, compareTones, testTone } from "./tone.ts";
import type { ToneOptions } from "./tone.ts";
import type { ChannelOptions } from "../options.ts";

export interface SimulateOptions extends MeasureOptions, ChannelOptions, ToneOptions, LoopOptions {
  /** The input is a sine of this frequency at `inputBound`: in Hz, or below 0.5 in parts of the sample rate. */
  readonly tone?: number;
  /** The cascade's input. Default: a seeded multitone that peaks at `inputBound`, within `bandwidth` if that is given. */
  readonly input?: Float64Array;
  /** The true system, where the model is in error. Its kernels and parameters count, and its target does not. */
  readonly system?: SpecSource;
  /** Names `system` in diagnostics. */
  readonly systemFileName?: string;
  /** Also run every other method. */
  readonly compare?: boolean;
}

/** `methods` and `refused` come with `compare`. */
export interface Simulation extends Partial<Comparison> {
  /** `snr[r]` is that of the cascade's output against L{input} after r iterations, in dB. An output filter filters both. */
  readonly snr: readonly number[];
  /** Beside each SNR: `exact` where it is Infinity, `overflow` where it is −Infinity. JSON has neither number. */
  readonly outcomes: readonly ("finite" | "exact" | "overflow")[];
  /** Present where only the first samples blow up. The other figures include them. */
  readonly startUp?: StartUp;
  /** Without the linearizer, and with all its iterations. */
  readonly nmse: Figures<number>;
  /** Present where the mean is most of the signal's power, and the error figures leave it out of that power. */
  readonly biasLeftOut?: boolean;
  /** The adjacent channel power ratio. It is present when the option `bandwidth` is given. */
  readonly acpr?: Figures<Acpr>;
  /** The width of the test signal's band, in parts of the sample rate, where `bandwidth` sets it. */
  readonly testBand?: number;
  /** THD, SFDR, SINAD and ENOB. They are present when the option `tone` is given. */
  readonly tone?: Figures<ToneFigures>;
  /** Present for a spec with `tracking`, against a `system`, in f32 and f64. The other figures are without the tracker. */
  readonly tracking?: ClosedLoop;
  readonly samples: number;
  readonly warnings: readonly string[];
}

/** The part of a channel that the test signal fills. The rest is its guard band. */
const OCCUPIED = 0.9;

/** The width of the test signal's band, in parts of the sample rate. */
export function testBandOf({ width }: Channel, { signal }: Model): number {
  return (OCCUPIED * width * channelsOf(signal)) / 2;
}

function loadSystem(source: SpecSource, fileName: string | undefined, model: Model): LoadedSpec {
  const system = withSpec(
    source,
    { fileName, mode: model.mode, inputBound: model.inputBound, iterations: 0 },
    (loaded) => loaded,
  );
  if (system.model.signal === model.signal) return system;
  throw new InputError(`the system's signal is ${system.model.signal}, but the model's is ${model.signal}`);
}

/** What the figures of a simulation come from. */
interface Signals {
  readonly inputPeak: number;
  /** L{input}, and the output without and with the linearizer, lined up with it. */
  readonly wanted: Float64Array;
  readonly before: Float64Array;
  readonly after: Float64Array;
  /** After 0, 1, 2… iterations. */
  readonly peakErrors: readonly number[];
}

export type Observation = Simulation & Signals;

export function observe(loaded: LoadedSpec, options: SimulateOptions): [Simulation, Signals] {
  const own = tuned(loaded);
  const { model } = own;
  const system = options.system === undefined ? loaded : loadSystem(options.system, options.systemFileName, model);
  const channel = channelOf(options, model);
  const channels = channelsOf(model.signal);
  checkToneOptions(options.tone !== undefined, options, model);
  const sine =
    options.tone === undefined ? undefined : testTone(options.tone, model, options.sampleRate ?? model.sampleRate);
  if (sine && options.input)
    throw new InputError("option tone (--tone): it takes the place of the input. For a recorded tone, use run --tone");
  const testBand = channel && !options.input && !sine ? testBandOf(channel, model) : undefined;
  const input = options.input ?? sine ?? testInputOf(model, testBand);
  checkSignal(input, "input", model);
  checkParameters(options.parameters ?? {}, [model, system.model]);
  const isClosed = isClosedLoop(model, options);
  const benchOn = (source: Float64Array): Bench => ({
    system,
    input: source,
    wanted: throughOutputFilter(model, source, (signal) => wantedResponse(loaded, signal, "input")),
    options,
  });
  const bench = benchOn(input);
  const { wanted } = bench;
  const longBench = (): Bench =>
    options.input || sine
      ? bench
      : benchOn(testInputOf(model, testBand, 1, (options.blocks ?? LOOP.blocks) * LOOP.block));
  const alone = (signal: Float64Array): Float64Array =>
    distort(system, padded(signal, model.delay, model), options).subarray(model.delay * channels);
  // The error before is filtered as the error after is. Spectral figures need no wanted signal, and show the system as it is.
  const before = throughOutputFilter(model, input, alone);
  const bare = model.outputFilter ? alone(input) : before;
  // Only the last output is kept, since a long input times 33 would not fit.
  let after = before;
  const scores = stepsOf(own).map((step) => {
    after = cascadeOutput(step, bench);
    return { ratio: snr(after, wanted, model.signal), peak: peakOf(errorOf(after, wanted), model.signal) };
  });
  const entering = (): Float64Array => (model.mode === "post" ? distort(system, input, options) : input);
  const acprOf = (signal: Float64Array): Acpr => {
    const meter = acprMeter(channel!, model.signal);
    meter.add(signal);
    return meter.read();
  };
  const inputPeak = peakOf(input, model.signal);
  const startUp = startUpOf(own, bench, before, after);
  const toned = sine && compareTones({ before: bare, after, simulated: true }, own.model, options);
  const simulation: Simulation = {
    snr: scores.map(({ ratio }) => ratio),
    outcomes: scores.map(({ ratio }) => (Number.isFinite(ratio) ? "finite" : ratio > 0 ? "exact" : "overflow")),
    ...(startUp && { startUp }),
    ...(biasInDecibels(wanted, model.signal) > 0 && { biasLeftOut: true }),
    nmse: { before: nmse(before, wanted, model.signal), after: nmse(after, wanted, model.signal), simulated: true },
    ...(channel && { acpr: { before: acprOf(bare), after: acprOf(after), simulated: true } }),
    ...(testBand && { testBand }),
    ...(toned?.tone && { tone: toned.tone }),
    ...(isClosed && { tracking: closedLoop(own, longBench(), options.snr) }),
    samples: input.length / channels,
    ...(options.compare && compare(withoutTracker(loaded), model.iterations, bench)),
    warnings: [
      ...boundWarnings(inputPeak, "input", model),
      ...(startUp ? [startUpWarning(startUp, model)] : []),
      ...(toned?.warnings ?? []),
      ...(model.tracking && options.system !== undefined && !isClosed
        ? ["fixed point has no tracker: the closed loop needs f32 or f64"]
        : []),
      ...saturationWarnings(own, entering, options),
    ],
  };
  return [simulation, { inputPeak, wanted, before, after, peakErrors: scores.map(({ peak }) => peak) }];
}

/** Throws an InputError for bad input. */
export function simulate(spec: SpecSource, options: SimulateOptions = {}): Simulation {
  return withSpec(spec, options, (loaded) => observe(loaded, options)[0]);
}
