/** The signals that a bench plays. Frequencies are in parts of the sample rate, except in options and results. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { peakOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { checkPositive, oneOf, wholeNumber } from "../../passes/options.ts";
import { crestOf, periodic } from "./noise.ts";
import { clearCycles, sumOfTones } from "./tones.ts";

export type StimulusKind = "noise" | "carrier" | "sweep" | "tone" | "tones";

/** Frequencies are in Hz with `sampleRate`, and else in parts of the rate. */
export interface StimulusOptions {
  /** The largest magnitude of a sample. */
  readonly peak: number;
  /** Default: real, and complex for a carrier. */
  readonly signal?: SignalKind;
  /** Default: 65,536, and 262,144 for a sweep. */
  readonly samples?: number;
  readonly sampleRate?: number;
  /** The lowest and the highest frequency. */
  readonly band?: readonly number[];
  /** A band from 0, or around 0 for a complex signal. Default: 0.2 of the rate, and 0.45 for a sweep. */
  readonly bandwidth?: number;
  /** Noise with the same power in each octave. */
  readonly pink?: boolean;
  /** Peak over RMS of noise or a carrier, in dB. Default: 10. */
  readonly crest?: number;
  /** Near which the tone lies, or each of the tones. */
  readonly frequency?: number | readonly number[];
  /** The tones that are spread over the band. Default: 2. */
  readonly count?: number;
  /** The interleaved channels whose images the tones avoid. Default: 8, which covers 2 and 4. */
  readonly period?: number;
  /** Default: 1. */
  readonly seed?: number;
}

export interface Stimulus {
  readonly kind: StimulusKind;
  /** A complex one has I and Q in turn. */
  readonly waveform: Float64Array;
  readonly signal: SignalKind;
  readonly samples: number;
  readonly sampleRate?: number;
  readonly peak: number;
  /** Measured on the samples, in dB. */
  readonly crest: number;
  readonly band?: readonly number[];
  readonly frequencies?: readonly number[];
  /** Of each tone in the whole signal. */
  readonly cycles?: readonly number[];
  /** The silent samples that end a sweep. */
  readonly tail?: number;
  readonly warnings: readonly string[];
}

type Settings = StimulusOptions & { readonly signal: SignalKind; readonly samples: number };
type Made = Pick<Stimulus, "waveform" | "band" | "frequencies" | "cycles" | "tail">;

const CREST = 10;
const TAKEN_BY: Partial<Record<keyof StimulusOptions, readonly StimulusKind[]>> = {
  band: ["noise", "carrier", "sweep", "tones"],
  bandwidth: ["noise", "carrier", "sweep", "tones"],
  pink: ["noise"],
  crest: ["noise", "carrier"],
  frequency: ["tone", "tones"],
  count: ["tones"],
  period: ["tone", "tones"],
};

function refuse(option: string, cause: string): never {
  throw new InputError(`option ${option} (--${option}): ${cause}`);
}

function checkRange(option: string, frequencies: readonly number[], { signal, sampleRate }: Settings): void {
  const half = (sampleRate ?? 1) / 2;
  const least = signal === "complex" ? -half : 0;
  if (frequencies.every((value) => Number.isFinite(value) && value >= least && value <= half)) return;
  const unit = sampleRate === undefined ? "of the sample rate\n  help: for Hz, give --sample-rate" : "Hz";
  refuse(option, `a ${signal} signal cannot reach ${frequencies.join(", ")}: it lies from ${least} to ${half} ${unit}`);
}

/** In the user's unit. `usual` is the default width, in parts of the rate. */
function bandOf(settings: Settings, usual: number, isCentred = settings.signal === "complex"): [number, number] {
  const { band, bandwidth, sampleRate = 1 } = settings;
  if (band !== undefined && bandwidth !== undefined) refuse("band", "give either it or --bandwidth");
  checkPositive("bandwidth (--bandwidth)", bandwidth);
  const width = bandwidth ?? usual * sampleRate;
  const edges = band ?? (isCentred ? [-width / 2, width / 2] : [0, width]);
  if (edges.length !== 2 || !(edges[0]! < edges[1]!)) refuse("band", "it takes LOW,HIGH, with LOW below HIGH");
  checkRange(band ? "band" : "bandwidth", edges, settings);
  return [edges[0]!, edges[1]!];
}

/** A carrier is one OFDM symbol of 64-QAM that lasts the whole period. Noise has tones of drawn phases. */
function noise(settings: Settings, isCarrier = false): Made {
  const { samples, signal, pink, sampleRate = 1, crest = CREST, seed = 1 } = settings;
  if (!(crest >= 3 && crest <= 20)) refuse("crest", `${crest} is not from 3 to 20 dB`);
  const band = bandOf(settings, 0.2);
  const random = mersenne(seed);
  const level = (): number => 2 * Math.floor(8 * uniformFloat64(random)) - 7;
  const lines = new Map<number, [number, number]>();
  for (let bin = Math.ceil((band[0] / sampleRate) * samples); bin <= (band[1] / sampleRate) * samples; bin++) {
    if (bin === 0 || Math.abs(bin) >= samples / 2) continue;
    const [size, phase] = [pink ? Math.abs(bin) ** -0.5 : 1, 2 * Math.PI * uniformFloat64(random)];
    lines.set(bin, isCarrier ? [level(), level()] : [size * Math.cos(phase), size * Math.sin(phase)]);
  }
  if (lines.size < 16) refuse("samples", `${samples} are too few for so narrow a band: take more, or widen it`);
  return { waveform: periodic(lines, samples, signal, crest), band };
}

/** The last eighth is silent, for the system to ring out. From 0, the band starts ten octaves below its top. */
function sweep(settings: Settings): Made {
  const { samples, sampleRate = 1 } = settings;
  const [from, high] = bandOf(settings, 0.45, false);
  if (from < 0) refuse("band", "an exponential sweep cannot pass through 0: give frequencies above it");
  const low = from || high / 1000;
  const tail = Math.floor(samples / 8);
  const length = samples - tail;
  const growth = Math.log(high / low) / length;
  const fade = (part: number): number => Math.sin((Math.PI / 2) * Math.min(1, part)) ** 2;
  const waveform = new Float64Array(2 * samples);
  for (let n = 0; n < length; n++) {
    const angle = (2 * Math.PI * (low / sampleRate) * Math.expm1(growth * n)) / growth;
    // The end has the shorter cycles, and so takes the shorter fade.
    const level = fade(n / (0.02 * length)) * fade((length - n) / (0.005 * length));
    waveform.set([level * Math.sin(angle), -level * Math.cos(angle)], 2 * n);
  }
  return { waveform, band: [low, high], tail };
}

function spread(settings: Settings): number[] {
  const count = wholeNumber("count (--count)", settings.count ?? 2, 2, 16);
  const [low, high] = bandOf(settings, 0.2);
  // Off the middle of its slot, a tone neither lies at 0 nor mirrors another.
  return Array.from({ length: count }, (_, k) => low + ((high - low) * (k + 0.6)) / count);
}

function tones(settings: Settings, isSingle = false): Made {
  const { samples, frequency, sampleRate = 1, period = 8 } = settings;
  wholeNumber("period (--period)", period, 1, 64);
  if (frequency !== undefined && (settings.band ?? settings.bandwidth ?? settings.count) !== undefined)
    refuse("frequency", "it places the tones, and so does not go with --band, --bandwidth or --count");
  // 0.0937 of the rate is far from simple fractions, and its fifth harmonic does not fold.
  const wanted = [frequency ?? (isSingle ? 0.0937 * sampleRate : spread(settings))].flat();
  if (isSingle ? wanted.length !== 1 : wanted.length < 2 || wanted.length > 16)
    refuse("frequency", `tone takes one and tones takes 2 to 16, not ${wanted.length}`);
  checkRange("frequency", wanted, settings);
  if (wanted.includes(0)) refuse("frequency", "a tone cannot lie at 0");
  const aims = wanted.map((value) => (value / sampleRate) * samples);
  const cycles = aims.every((aim) => Math.abs(aim) >= 1) ? clearCycles(aims, samples, period) : undefined;
  if (!cycles) refuse("samples", `${samples} are too few for whole cycles that are clear of harmonics: take more`);
  const frequencies = cycles.map((count) => (count / samples) * sampleRate);
  return { waveform: sumOfTones(cycles, samples), frequencies, cycles };
}

const MAKERS: Record<StimulusKind, (settings: Settings) => Made> = {
  noise,
  carrier: (settings) => noise(settings, true),
  sweep,
  tone: (settings) => tones(settings, true),
  tones,
};

/** A signal to play into a system. All but a sweep loop without a seam. */
export function stimulus(kind: StimulusKind, options: StimulusOptions): Stimulus {
  oneOf("kind", kind, Object.keys(MAKERS));
  if (options?.peak === undefined) refuse("peak", "it is required");
  const { peak, sampleRate, seed = 1, crest: aim = CREST } = options;
  const { signal = kind === "carrier" ? "complex" : "real", samples = kind === "sweep" ? 2 ** 18 : 2 ** 16 } = options;
  checkPositive("peak (--peak)", peak);
  checkPositive("sampleRate (--sample-rate)", sampleRate);
  oneOf("signal (--signal)", signal, ["real", "complex"]);
  wholeNumber("samples (--samples)", samples, 64, 2 ** 22);
  wholeNumber("seed (--seed)", seed, 0, 2 ** 32 - 1);
  if (kind === "carrier" && signal === "real") refuse("signal", "a carrier is complex: for a real signal, take noise");
  for (const [option, kinds] of Object.entries(TAKEN_BY)) {
    const given = options[option as keyof StimulusOptions];
    if (given !== undefined && given !== false && !kinds.includes(kind))
      refuse(option, `it is for ${kinds.join(", ")}, and not for ${kind}`);
  }
  const { waveform: pairs, ...facts } = MAKERS[kind]({ ...options, signal, samples });
  const unscaled = signal === "complex" ? pairs : Float64Array.from({ length: samples }, (_, n) => pairs[2 * n]!);
  // Rounding must not carry a complex sample beyond the peak.
  const highest = peakOf(unscaled, signal) * (signal === "complex" ? 1 + 4 * Number.EPSILON : 1);
  const crest = crestOf(unscaled, signal);
  const warnings =
    TAKEN_BY.crest!.includes(kind) && Math.abs(crest - aim) > 0.05
      ? [`the crest factor is ${crest.toFixed(1)} dB: ${aim} dB is out of reach in this band`]
      : [];
  const waveform = unscaled.map((value) => (value / highest) * peak);
  return { kind, waveform, signal, samples, sampleRate, peak, crest, ...facts, warnings };
}
