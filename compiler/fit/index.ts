/** A model from a capture of a system's input and output, fitted so that its linearizer works. */
import * as C from "../algebra/complex.ts";
import type { Complex } from "../algebra/complex.ts";
import { applicable } from "../algebra/lists.ts";
import * as M from "../algebra/monomial.ts";
import { roundedUp } from "../algebra/rounding.ts";
import { InputError } from "../errors.ts";
import { checkSignal } from "../measure/respond.ts";
import { asComplex } from "../signals/fourier.ts";
import { MAX_DELAY } from "../spec/limits.ts";
import { align } from "./align.ts";
import type { Alignment } from "./align.ts";
import { solved, weightsOf } from "./hermitian.ts";
import { identify } from "./identify.ts";
import type { Identified } from "./identify.ts";
import { chooseInvertible } from "./invertible.ts";
import type { Proposer } from "./invertible.ts";
import { loadDraft } from "./judge.ts";
import type { Stretch } from "./judge.ts";
import { settingsOf } from "./options.ts";
import type { FitOptions, Settings } from "./options.ts";
import { LEAST_RIDGE } from "./regression.ts";
import { driftWarnings, lineThrough, relate, whyUnrelated } from "./relate.ts";
import { specText } from "./spec.ts";

export interface Fit {
  /** The text of a spec that compiles as it is. */
  readonly spec: string;
  /** The model's error on held-out samples, in dB. */
  readonly nmse: number;
  readonly terms: number;
  /** The samples by which the output is late. The spec holds the whole part, and the fraction unless it was `resampled` away. */
  readonly delay: number;
  readonly resampled: boolean;
  /** The least-squares line: output = gain·input + offset. */
  readonly gain: Complex;
  readonly offset: Complex;
  /** The gain of the spec's target, and its limit for pre. */
  readonly target: Complex;
  readonly limit?: number;
  readonly ridge: number;
  readonly iterations: number;
  /** NMSE of the cascade on held-out samples, in dB: measured for post, and simulated through the model for pre. */
  readonly linearizer: { readonly before: number; readonly after: number; readonly simulated: boolean };
  readonly samples: { readonly fitted: number; readonly heldOut: number };
  readonly warnings: readonly string[];
}

/** A model that leaves more than this part of the output's energy is of no use. */
const USELESS = 0.25;
/** The share of the samples that count as peaks, and how far below their gain a predistorter's target stays. */
const PEAK_SHARE = 0.002;
const BACKOFF = 0.98;

const decibels = (ratio: number): number => 10 * Math.log10(Math.max(ratio, 1e-30));

/** The gain at the highest samples, in parts of the linear gain. */
function compressionOf({ x, y, envelope }: Alignment["capture"], gain: Complex, offset: Complex): number {
  const highest = [...envelope.keys()]
    .toSorted((a, b) => envelope[b]! - envelope[a]!)
    .slice(0, Math.max(5, PEAK_SHARE * envelope.length));
  const sum = (signal: Float64Array, shift: Complex): number =>
    highest.reduce((total, n) => total + Math.hypot(signal[2 * n]! - shift.re, signal[2 * n + 1]! - shift.im), 0);
  return sum(y, offset) / sum(x, C.ZERO) / C.abs(gain);
}

/** Models with their dominant tap at lag 0. */
function proposerOf(
  { capture, peaks }: Alignment,
  found: Identified,
  settings: Settings,
  compression: number,
): Proposer {
  const { name, mode, signal, period, sampleRate, onProgress } = settings;
  const { fitted, heldOut, unknowns, ranges } = found;
  const inputBound = roundedUp(peaks.x, 4);
  const real = (value: Complex): Complex => (signal === "real" ? C.of(value.re) : value);
  const reach = mode === "pre" && compression < 1 ? BACKOFF * compression : 1;
  const gain = real(C.scale(found.gain, (reach * peaks.y) / peaks.x));
  // The model knows nothing of larger inputs than it has seen.
  const limit = mode === "pre" ? inputBound : undefined;
  const keys = {
    name,
    mode,
    signal,
    inputBound,
    gain,
    iterations: 1,
    relaxation: C.ONE,
    delay: 0,
    limit,
    sampleRate,
    period,
  };

  const withTerms: Proposer["withTerms"] = (count) => {
    const kept = found.keep(count);
    return (ridge) => {
      const solution = weightsOf(solved(fitted, kept, ridge, found.gain));
      const weights = solution.map((weight, k) => {
        const unknown = unknowns[kept[k]!]!;
        return { ...unknown, weight: real(C.scale(weight, peaks.y / peaks.x ** unknown.monomial.order)) };
      });
      const error = heldOut.errorOf(kept, solution) / heldOut.at(unknowns.length, unknowns.length).re;
      return { draft: { ...keys, weights }, ridge, error };
    };
  };
  const best = withTerms(settings.terms)(LEAST_RIDGE);
  const stretchFrom = (first: number): Stretch => {
    const [input, output] = (["x", "y"] as const).map((side) =>
      capture[side]
        .subarray(2 * first, 2 * ranges.heldOut.end)
        .filter((_, k) => signal === "complex" || k % 2 === 0)
        .map((value) => value * peaks[side]),
    );
    return { input: input!, output: output!, system: loadDraft(best.draft) };
  };
  return {
    withTerms,
    best,
    maxTerms: settings.terms,
    heldOut: stretchFrom(ranges.heldOut.first),
    whole: stretchFrom(ranges.heldOut.first % period),
    onTrial: (done) => onProgress?.("trying linearizers", done),
  };
}

function warningsOf(fit: Omit<Fit, "spec" | "warnings">, whole: number, delay: number, expands: boolean): string[] {
  const { before, after } = fit.linearizer;
  return applicable([
    [
      whole < 0,
      `the output comes ${-whole} samples before the input, so the spec leaves the delay out. Are the files swapped?`,
    ],
    [whole > delay, `a delay of ${whole} samples is more than a spec can hold, so the spec leaves it out`],
    [expands, "the output's peaks are expanded, where an amplifier would compress them. Are the files swapped?"],
    [
      fit.nmse > -15,
      `the model is poor: its error is ${fit.nmse.toFixed(1)} dB. Try more --terms or --memory, or --period`,
    ],
    [
      after > before - 1,
      `the linearizer gains next to nothing on held-out samples: ${before.toFixed(1)} dB without it, ${after.toFixed(1)} dB with it`,
    ],
  ]);
}

function notesOf({ nmse, terms, delay, resampled, linearizer, samples }: Omit<Fit, "spec" | "warnings">): string[] {
  const { before, after, simulated } = linearizer;
  return [
    `Fitted by volterrac to ${samples.fitted} samples: ${terms} terms, with an error of ${nmse.toFixed(2)} dB on ${samples.heldOut} others.`,
    `On those, the linearizer takes NMSE from ${before.toFixed(2)} dB to ${after.toFixed(2)} dB${simulated ? ", simulated through the model" : ""}.`,
    `The output was ${delay.toFixed(2)} samples late${resampled ? "; the fraction of that is not in the model" : ""}.`,
  ];
}

/** Throws an InputError where no useful model can be had. */
export function fit(input: Float64Array, output: Float64Array, options: FitOptions = {}): Fit {
  const settings = settingsOf(options);
  const { signal, mode, sampleRate, onProgress } = settings;
  checkSignal(input, "input", settings);
  checkSignal(output, "output", settings);
  onProgress?.("aligning", 0);
  const [x, y] = [asComplex(input, signal), asComplex(output, signal)];
  const match = relate(x, y, signal, settings.maxDelay ?? Math.floor(Math.min(x.length, y.length) / 8), sampleRate);
  const alignment = align(x, y, match, signal, { earliest: -settings.lookAhead, latest: settings.memory });
  const { capture, peaks, whole } = alignment;
  const line = lineThrough(capture.x, capture.y);
  const found = identify(capture, line.gain, settings);
  const compression = compressionOf(capture, line.gain, line.offset);
  const proposer = proposerOf(alignment, found, settings, compression);
  const least = proposer.best.error;
  if (!(least < USELESS)) {
    const help = whyUnrelated(x, y, signal, sampleRate);
    throw new InputError(
      `the two signals are barely related: the best model's error is ${decibels(least).toFixed(1)} dB\n  help: ${help}`,
    );
  }

  const { draft, ridge, error, before, after } = chooseInvertible(proposer);
  const { fitted, heldOut } = found.ranges;
  const delay = whole >= 0 && whole + settings.memory <= MAX_DELAY ? whole : 0;
  const summary = {
    nmse: decibels(error),
    terms: new Set(draft.weights.map(({ monomial }) => monomial)).size,
    delay: whole + alignment.fraction,
    resampled: alignment.resampled,
    gain: C.scale(line.gain, peaks.y / peaks.x),
    offset: C.scale(line.offset, peaks.y),
    target: draft.gain,
    limit: draft.limit,
    ridge,
    iterations: draft.iterations,
    linearizer: { before: decibels(before), after: decibels(after), simulated: mode === "pre" },
    samples: { fitted: fitted.end - fitted.first, heldOut: heldOut.end - heldOut.first },
  };
  const weights = draft.weights.map((weighted) => ({ ...weighted, monomial: M.delay(weighted.monomial, delay) }));
  return {
    spec: specText({ ...draft, delay, weights }, notesOf(summary)),
    ...summary,
    warnings: [
      ...(signal === "complex" ? driftWarnings(capture.x, capture.y, least, sampleRate) : []),
      ...warningsOf(summary, whole, delay, signal === "complex" && compression > 1.05),
    ],
  };
}
