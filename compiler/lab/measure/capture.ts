/** The figures of a capture as it is, with no spec. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import type { Complex } from "../../math/numbers/complex.ts";
import { bandsOf } from "../../math/signals/bands.ts";
import type { Channel } from "../../math/signals/bands.ts";
import { energyOf } from "../../math/signals/delay.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { MIN_OVERLAP } from "../../math/signals/lag.ts";
import { decibels, nmse } from "../../math/signals/metrics.ts";
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import { analyzeTone, LEAST_SINAD } from "../../math/signals/tone.ts";
import type { ToneFigures } from "../../math/signals/tone.ts";
import { InputError } from "../../messages/errors.ts";
import { checkPositive, oneOf } from "../../passes/options.ts";
import { checkSignal } from "../evidence/checks.ts";
import type { BenchFault } from "../evidence/mend/findings.ts";
import { mend } from "../evidence/mend/index.ts";
import { checkedRange, within } from "../evidence/range.ts";
import { MOST_DISTORTION, relate } from "../evidence/relate.ts";
import type { ChannelOptions, MendOptions } from "../options.ts";
import { acprFrom, channelOf } from "./acpr.ts";
import type { Acpr } from "./acpr.ts";
import { concatenated } from "../evidence/join.ts";
import { errorsOf, lineUp, stretchesOf, unrolled } from "./line-up.ts";
import type { LinedUp } from "./line-up.ts";
import { TONE_SAMPLES } from "./tone.ts";
import type { ToneOptions } from "./tone.ts";

export interface MeasurementOptions extends ChannelOptions, MendOptions, ToneOptions {
  /** Default: real. Complex signals hold I and Q in turn. */
  readonly signal?: SignalKind;
  /** What the capture should be, but for a delay and a gain. */
  readonly reference?: Float64Array;
}

/** What one signal shows by itself. */
export interface SignalFigures {
  readonly samples: number;
  readonly peak: number;
  readonly rms: number;
  /** Peak to average power, in dB. */
  readonly papr: number;
  /** Null without a channel. */
  readonly acpr: Acpr | null;
}

/** A figure is null where it lacks its reference or its channel. */
export interface Measurement extends SignalFigures {
  /** The error against the reference in dB, at all frequencies and within the channel. */
  readonly nmse: number | null;
  readonly evm: number | null;
  /** The samples by which the capture is late, and its gain over the reference. */
  readonly delay: number | null;
  readonly gain: Complex | null;
  readonly reference: SignalFigures | null;
  /** For a real signal that is one sine. */
  readonly tone: ToneFigures | null;
  readonly mended: readonly BenchFault[];
  readonly warnings: readonly string[];
}

/** The chosen samples, without what the bench did, as I and Q in turn. */
export interface Pair {
  readonly capture: Float64Array;
  readonly reference: Float64Array;
  readonly counts: (n: number) => boolean;
  /** The samples by which a looped reference has been delayed. */
  readonly moved: number;
  readonly mended: readonly BenchFault[];
}

/** A measurement, and the signals behind it. */
export interface Observation {
  readonly figures: Measurement;
  readonly capture: readonly Float64Array[];
  readonly reference?: Float64Array;
  readonly linedUp?: LinedUp;
}

/** Beyond these peaks, products of sums of squares leave the range of f64. */
const LEVELS = { least: 1e-50, most: 1e50 };
/** A floor this many dB below a figure adds 0.5 dB to it. */
const CLEARANCE = 10;

export function ofKind(pairs: Float64Array, signal: SignalKind): Float64Array {
  return signal === "complex" ? pairs : pairs.filter((_, k) => k % 2 === 0);
}

function chosen(samples: Float64Array, role: string, signal: SignalKind, options: MendOptions): Float64Array {
  checkSignal(samples, role, { signal });
  const [part = samples] = within([samples], checkedRange(options.range), channelsOf(signal), role);
  const pairs = asComplex(part, signal);
  if (pairs.length < 2 * MIN_OVERLAP)
    throw new InputError(`the ${role} is too short: it takes ${MIN_OVERLAP} samples, and has ${pairs.length / 2}`);
  if (pairs.every((value, k) => value === pairs[k % 2]))
    throw new InputError(`the ${role} is constant, so there is nothing to measure`);
  const peak = peakOf(part, signal);
  if (peak < LEVELS.least || peak > LEVELS.most)
    throw new InputError(`the ${role} peaks at ${peak}, which is no signal's level: check its format`);
  return pairs;
}

/** `varies` is for a system that varies with the capture's clock. */
export function pairOf(sent: Float64Array, captured: Float64Array, options: MeasurementOptions, varies = false): Pair {
  const { signal = "real" } = options;
  const [x, y] = [chosen(sent, "reference", signal, options), chosen(captured, "capture", signal, options)];
  const loop = unrolled(x, y);
  const reference = loop?.played ?? x;
  const { first } = checkedRange(options.range);
  const mended =
    options.mend === false ? undefined : mend(ofKind(reference, signal), ofKind(y, signal), { signal, varies, first });
  const capture = mended ? asComplex(mended.output, signal) : y;
  relate(reference, capture, signal, Infinity, options.sampleRate);
  const counts = (n: number): boolean => mended?.usable[n] !== 0;
  return { capture, reference, counts, moved: loop?.delay ?? 0, mended: mended?.faults ?? [] };
}

function signalFigures(stretches: readonly Float64Array[], channel: Channel | undefined): SignalFigures {
  const whole = concatenated(stretches);
  const [samples, peak] = [whole.length / 2, peakOf(whole, "complex")];
  const rms = Math.sqrt(energyOf(whole) / samples);
  const acpr = channel ? acprFrom(bandsOf(stretches, channel)) : null;
  return { samples, peak, rms, papr: decibels((peak / rms) ** 2), acpr };
}

/** The power of the error within the channel, over that of the wanted signal there. */
export function inChannelError(linedUp: LinedUp, channel: Channel): number {
  return bandsOf(errorsOf(linedUp), channel).main / bandsOf(linedUp.wanted, channel).main;
}

function toneOf(stretches: readonly Float64Array[], fullScale: number | undefined): ToneFigures | null {
  const longest = stretches.reduce((a, b) => (b.length > a.length ? b : a));
  const tone = analyzeTone(ofKind(longest.subarray(0, 2 * TONE_SAMPLES.most), "real"), 1, fullScale);
  return tone.sinad >= LEAST_SINAD ? tone : null;
}

function warningsOf({ nmse: error, acpr, reference, tone }: Omit<Measurement, "warnings">): string[] {
  const warnings: string[] = [];
  if (error !== null && error > MOST_DISTORTION)
    warnings.push("the error is large for distortion: it also holds noise and the system's frequency response");
  const own = reference?.acpr;
  if (acpr && own && (own.lower > acpr.lower - CLEARANCE || own.upper > acpr.upper - CLEARANCE))
    warnings.push(
      `the reference's own ACPR is within ${CLEARANCE} dB of the capture's: the waveform, or too small a --spacing, sets part of that figure`,
    );
  if (tone && tone.hidden.length > 0)
    warnings.push(`the figures leave out what falls on the tone or on 0 Hz (${tone.hidden.join(", ")})`);
  return warnings;
}

export function observeCapture(captured: Float64Array, options: MeasurementOptions): Observation {
  const signal = oneOf("signal (--signal)", options.signal ?? "real", ["real", "complex"] as const);
  checkPositive("fullScale (--full-scale)", options.fullScale);
  const channel = channelOf(options);
  const reference =
    options.reference === undefined ? undefined : chosen(options.reference, "reference", signal, options);
  const pair = options.reference && pairOf(options.reference, captured, options);
  const linedUp = pair && lineUp(pair.reference, pair.capture, signal, pair.counts);
  const capture = pair ? stretchesOf(pair.capture, pair.counts) : [chosen(captured, "capture", signal, options)];
  const figures = {
    nmse: linedUp ? Math.max(decibels(0), nmse(concatenated(linedUp.got), concatenated(linedUp.wanted))) : null,
    evm: linedUp && channel ? decibels(inChannelError(linedUp, channel)) : null,
    ...signalFigures(capture, channel),
    delay: pair && linedUp ? pair.moved + linedUp.delay : null,
    gain: linedUp?.gain ?? null,
    reference: reference ? signalFigures([reference], channel) : null,
    tone: signal === "real" ? toneOf(capture, options.fullScale) : null,
    mended: pair?.mended ?? [],
  };
  return { figures: { ...figures, warnings: warningsOf(figures) }, capture, reference, linedUp };
}

/** Throws an InputError for bad input. */
export function measure(capture: Float64Array, options: MeasurementOptions = {}): Measurement {
  return observeCapture(capture, options).figures;
}
