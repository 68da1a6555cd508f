/** The options of a fit, checked. */
import type { SignalKind } from "../math/algebra/monomial.ts";
import type { Complex } from "../math/numbers/complex.ts";
import { InputError } from "../messages/errors.ts";
import { checkPositive, oneOf, wholeNumber } from "../passes/options.ts";
import { MAX_ORDER } from "../passes/spec/limits.ts";
import type { Mode } from "../passes/spec/model.ts";
import { withSpec } from "../passes/spec/source.ts";
import type { SpecSource } from "../passes/spec/source.ts";
import { plainGainOf } from "../passes/spec/wanted.ts";

/** From `first` up to, but not including, `end`, counted from 0 in each signal. */
export interface SampleRange {
  readonly first?: number;
  readonly end?: number;
}

export interface MendOptions {
  /** False leaves in what the bench did: a carrier offset, a second clock, lost samples, silence and bad ends. */
  readonly mend?: boolean;
  /** Default: all samples. */
  readonly range?: SampleRange;
}

export interface ChannelOptions {
  /** In Hz, in place of the spec's. */
  readonly sampleRate?: number;
  /** The width in Hz of the channel, which is centred on 0. It asks for ACPR. */
  readonly bandwidth?: number;
  /** The offset in Hz of the adjacent channels. Default: the bandwidth. */
  readonly spacing?: number;
}

export interface FitOptions extends MendOptions, ChannelOptions {
  /** Further captures of the same system, each with its own delay and receiver gain, or further rows of a table. */
  readonly captures?: readonly { readonly input: Float64Array; readonly output: Float64Array }[];
  /** The spec of the round before. Its mode, target, `inputBound` and `limit` are kept, unless an option sets them. */
  readonly from?: SpecSource;
  /** The magnitude of the target's gain. Default: the system's, and for pre as much of it as the peaks allow. */
  readonly gain?: number;
  /** The linearizer's largest output, which for pre is the largest drive. Default: by the captures' peak. */
  readonly limit?: number;
  /** Default: real. Complex signals hold I and Q in turn. */
  readonly signal?: SignalKind;
  /** Default: post. */
  readonly mode?: Mode;
  /** Only a linearizer with a proof will do. Default: a proof is worth 1 dB. */
  readonly certified?: boolean;
  /** Writes a spec with `tracking`, whose terms can follow a drift. With `certified`, the tracker keeps the proof. */
  readonly track?: boolean;
  /** The most real multiplies per sample, as `explain` counts them. Default: as many as pay. */
  readonly budget?: number;
  /** What the cascade should be. Default: auto, a gain where the response is nearly flat, and otherwise that response. */
  readonly target?: "auto" | "gain" | "linear";
  /** Whether the rows are a calibration table or a time series. Default: auto, by what they show. */
  readonly rows?: "auto" | "table" | "series";
  /** A third column of a table, such as a temperature. It becomes a parameter with a range. */
  readonly parameter?: { readonly name: string; readonly values: Float64Array };
  /** The name of a file beside the spec, for a long filter. The result's `files` hold it. Default: the spec lists the taps. */
  readonly tapsFile?: string;
  /** The most terms that the model may have. Default: 40. */
  readonly terms?: number;
  /** The samples after which the system's coefficients repeat. Default: 1. */
  readonly period?: number;
  /** The highest order of a term. Default: 9 in the model, and 13 in a direct form. */
  readonly order?: number;
  /** The most samples by which a term lags the dominant tap. Default: 64. */
  readonly memory?: number;
  /** The most samples by which a term leads it. Each costs latency in every iteration, and once in a direct form. Default: 6. */
  readonly lookAhead?: number;
  /** The largest delay between the two signals. Default: a quarter of the shorter. */
  readonly maxDelay?: number;
  /** Goes into the spec. */
  readonly name?: string;
  readonly sampleRate?: number;
  /** In Hz, the channel's width and the offset of its neighbours. They ask for ACPR and EVM, and do not change the spec. */
  readonly bandwidth?: number;
  readonly spacing?: number;
  /** `done` runs from 0 to 1 in each stage. */
  readonly onProgress?: (stage: string, done: number) => void;
}

export type Settings = FitOptions &
  Required<Pick<FitOptions, "signal" | "mode" | "terms" | "period" | "order" | "memory" | "lookAhead">> & {
    /** An inverse needs higher orders than the system that it undoes. */
    readonly directOrder: number;
    /** Whether the user has shaped the search for general terms, and so asks for those. */
    readonly asksForTerms: boolean;
    /** Of the round before. */
    readonly inputBound?: number;
    readonly keptGain?: Complex;
  };

/** A longer period leaves too few samples for each phase. */
export const MAX_PERIOD = 1024;
/** Beyond this order, a polynomial's weights cancel too much for f32. */
const DIRECT_ORDER = 13;

/** The options, with what the round before has settled. */
function continued(options: FitOptions): FitOptions & Pick<Settings, "inputBound" | "keptGain"> {
  if (options.from === undefined) return options;
  const model = withSpec(options.from, {}, (loaded) => loaded.model);
  for (const key of ["mode", "signal"] as const) {
    if ((options[key] ?? model[key]) !== model[key])
      throw new InputError(`option from (--from): that spec's ${key} is ${model[key]}, and this fit's ${options[key]}`);
  }
  const keptGain = model.keepsLinear ? undefined : plainGainOf(model);
  if (!model.keepsLinear && !keptGain)
    throw new InputError("option from (--from): that spec's target is a filter, and a fit aims at a gain or at linear");
  // After the system, the limit is in the units of the target.
  const keepsLimit = model.mode === "pre" || options.gain === undefined;
  return {
    ...options,
    mode: model.mode,
    signal: model.signal,
    target: options.target ?? (keptGain || options.gain !== undefined ? "gain" : "linear"),
    limit: options.limit ?? (keepsLimit && Number.isFinite(model.limit) ? model.limit : undefined),
    sampleRate: options.sampleRate ?? model.sampleRate,
    inputBound: model.inputBound,
    keptGain,
  };
}

export function settingsOf(given: FitOptions): Settings {
  const options = continued(given);
  checkPositive("gain (--gain)", options.gain);
  checkPositive("limit (--limit)", options.limit);
  if (options.gain !== undefined && options.target === "linear")
    throw new InputError("option gain (--gain): --target linear keeps the system's own gain");
  const { signal = "real", mode = "post", terms = 40, period = 1, order = 9, memory = 64, lookAhead = 6 } = options;
  const {
    maxDelay,
    sampleRate,
    budget,
    target = options.gain === undefined ? "auto" : "gain",
    rows = options.track ? "series" : "auto",
  } = options;
  if (options.track && (target === "linear" || rows === "table" || period !== 1))
    throw new InputError("option track (--track): a tracker cannot follow --target linear, --rows table or a --period");
  checkPositive("sampleRate (--sample-rate)", sampleRate);
  return {
    ...options,
    signal: oneOf("signal (--signal)", signal, ["real", "complex"]),
    mode: oneOf("mode (--mode)", mode, ["post", "pre"]),
    target: oneOf("target (--target)", options.track && target === "auto" ? "gain" : target, [
      "auto",
      "gain",
      "linear",
    ]),
    rows: oneOf("rows (--rows)", rows, ["auto", "table", "series"]),
    budget: budget === undefined ? undefined : wholeNumber("budget (--budget)", budget, 1, 1e9),
    terms: wholeNumber("terms (--terms)", terms, 1, 300),
    period: wholeNumber("period (--period)", period, 1, MAX_PERIOD),
    order: wholeNumber("order (--order)", order, 1, MAX_ORDER),
    asksForTerms: [options.terms, options.memory, options.lookAhead].some((option) => option !== undefined),
    directOrder: options.order ?? DIRECT_ORDER,
    memory: wholeNumber("memory (--memory)", memory, 0, 512),
    lookAhead: wholeNumber("lookAhead (--look-ahead)", lookAhead, 0, 64),
    maxDelay: maxDelay === undefined ? undefined : wholeNumber("maxDelay (--max-delay)", maxDelay, 0, 2 ** 31),
  };
}
