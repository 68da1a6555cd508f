/** ACPR and EVM of a fitted spec on its own capture, without the linearizer and with it. */
import { bandsOf } from "../../math/signals/bands.ts";
import type { Bands, Channel } from "../../math/signals/bands.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { peakOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { timingOf } from "../../passes/analysis/timing.ts";
import { readSpec } from "../../passes/spec/read.ts";
import type { FitOptions } from "../options.ts";
import { acprFrom, channelOf } from "./acpr.ts";
import type { ChannelFigures } from "./acpr.ts";
import { inChannelError, ofKind, pairOf } from "./capture.ts";
import { errorsOf, lineUp, stretchesOf } from "./line-up.ts";
import { distort, linearize, tuned, wantedResponse } from "./respond.ts";

/** What these figures need of a fit's result. */
interface Fitted extends ChannelFigures {
  readonly spec: string;
  readonly files: readonly { readonly name: string; readonly text: string }[];
  readonly table?: unknown;
  readonly linearizer: { readonly simulated: boolean };
  readonly warnings: readonly string[];
}

/** Filters start from rest, and get this part of the capture to settle. */
const SETTLING = 1 / 16;

function relative({ lower, upper }: Bands, main: number): Bands {
  return { lower: lower / main, main: 1, upper: upper / main };
}

function figuresOf(fit: Fitted, input: Float64Array, output: Float64Array, options: FitOptions, channel: Channel) {
  const readFile = (path: string): Uint8Array =>
    new TextEncoder().encode(fit.files.find(({ name }) => path.endsWith(name))!.text);
  const spec = tuned(readSpec(fit.spec, { readFile }));
  const { signal, mode, inputBound } = spec.model;
  const { capture, reference, counts } = pairOf(input, output, options, (options.period ?? 1) > 1);
  const sent = ofKind(reference, signal);
  const wantedOf = (samples: Float64Array): Float64Array => asComplex(wantedResponse(spec, samples, "input"), signal);
  const judge = (wanted: Float64Array, got: Float64Array, usable: (n: number) => boolean) => {
    const bands = bandsOf(stretchesOf(got, usable), channel);
    return { bands: relative(bands, bands.main), error: inChannelError(lineUp(wanted, got, signal, usable), channel) };
  };
  const { latency } = timingOf(spec.model);
  const isSettled = (n: number): boolean => n >= latency + (SETTLING * capture.length) / 2;
  const before = judge(wantedOf(sent), capture, counts);
  if (mode === "post") {
    const linearized = asComplex(linearize(spec, ofKind(capture, signal), {}), signal);
    return { before, after: judge(wantedOf(sent), linearized, (n) => isSettled(n) && counts(n - latency)) };
  }
  const backOff = Math.min(1, inputBound / peakOf(sent, signal));
  const drive = sent.map((value) => backOff * value);
  const cascade = judge(wantedOf(drive), asComplex(distort(spec, linearize(spec, drive, {}), {}), signal), isSettled);
  // No predistorter removes what the model does not know, so that error counts in each channel.
  const model = lineUp(asComplex(distort(spec, sent, {}), signal), capture, signal, (n) => isSettled(n) && counts(n));
  const missed = relative(bandsOf(errorsOf(model), channel), bandsOf(model.wanted, channel).main);
  const bands = { lower: cascade.bands.lower + missed.lower, main: 1, upper: cascade.bands.upper + missed.upper };
  return { before, after: { bands, error: cascade.error + inChannelError(model, channel) } };
}

/** A fit is not lost where its capture allows no such figures: a warning then says why. */
export function withChannelFigures<Fit extends Fitted>(
  fit: Fit,
  input: Float64Array,
  output: Float64Array,
  options: FitOptions,
): Fit {
  const channel = channelOf(options);
  if (!channel) return fit;
  const none = (cause: string): Fit => ({ ...fit, warnings: [...fit.warnings, `there is no ACPR or EVM: ${cause}`] });
  if (fit.table) return none("the rows are a table");
  try {
    const { before, after } = figuresOf(fit, input, output, options, channel);
    const { simulated } = fit.linearizer;
    return {
      ...fit,
      acpr: { before: acprFrom(before.bands), after: acprFrom(after.bands), simulated },
      evm: { before: decibels(before.error), after: decibels(after.error), simulated },
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return none(error.message);
  }
}
