/** What a number type loses against f64, measured on the test signal with the arithmetic of the C. */
import { applicable, sumOf } from "../../math/numbers/lists.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { errorOf, snr } from "../../math/signals/metrics.ts";
import { peakOf } from "../../math/signals/samples.ts";
import type { Proof } from "../../passes/analysis/prove.ts";
import { codeOf } from "../../passes/chain.ts";
import type { ValueFormat } from "../../passes/lower/fixed/index.ts";
import type { Code } from "../../passes/lower/specialize.ts";
import type { Tuned } from "../../passes/spec/model.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { outputFilterGainOf, wantedGainOf } from "../../passes/spec/wanted.ts";
import { cascadeOutput } from "./bench.ts";
import { distort, targetProcessor, throughOutputFilter } from "./respond.ts";
import { watchSaturation } from "./saturation.ts";
import { backedOff, hardInputOf, stimulus } from "../../passes/stimulus.ts";

export interface Precision {
  readonly type: string;
  /** Measured against f64 on the test signal, with the rounding of the input, in dB. */
  readonly snr: number;
  /** The largest such error, on the test signal and on hard ones. */
  readonly maxError: number;
  /** The proved bound on it, for any signal within `inputBound` that fits the full scales. Absent if none is proved. */
  readonly errorBound?: number;
  /** The certified error at the cascade's output, with that rounding. */
  readonly totalErrorBound?: number;
  readonly warnings: readonly string[];
}

export interface FixedPoint extends Precision {
  readonly fullScale: { readonly input: number; readonly output: number };
  /** What a sample of 0 stands for, where a full scale is [low, high]. The full scale is then what 1.0 adds to it. */
  readonly centre?: { readonly input: number; readonly output: number };
  readonly formats: readonly ValueFormat[];
  /** In the formats, signals are divided by this. */
  readonly unit: number;
  /** Says which tables stand for polynomials, if some do. */
  readonly tables?: string;
  /** Whether the ranges follow from a certificate. Otherwise they are estimates. */
  readonly rangesProved: boolean;
}

/** A word is long enough if its rounding lets the iteration gain this many dB, or all that it gains in f64. */
const WANTED_GAIN = 10;
/** An error this many dB down is the rounding of f64, and no distortion. */
const EXACT = 240;
const DECIBELS_PER_BIT = 20 * Math.log10(2);

/** The bits that must be right, and what helps where they are not. */
const DEMANDS = {
  q15: { bits: 7.5, remedy: "Take q31 or f32, or a tighter fullScale" },
  q31: { bits: 15.5, remedy: "Take f32 or f64, or a tighter fullScale" },
  fpga: { bits: 7.5, remedy: "Take a tighter fullScale" },
  f32: { bits: 16, remedy: "Take f64" },
};

/** `ratio` is the type's SNR against f64 for the cascade's input `source`. */
function shortfalls(
  spec: LoadedSpec,
  model: Tuned,
  type: keyof typeof DEMANDS,
  ratio: number,
  source: Float64Array,
): string[] {
  const { bits, remedy } = DEMANDS[type];
  const wanted = throughOutputFilter(model, source, targetProcessor(spec));
  const bench = { system: spec, input: source, wanted, options: {} };
  const reached = (tried: Tuned): number => snr(cascadeOutput({ ...spec, model: tried }, bench), bench.wanted);
  const before = reached({ ...model, start: undefined, iterations: 0 });
  const isCoarse = ratio < bits * DECIBELS_PER_BIT;
  if (ratio < before + WANTED_GAIN && before < EXACT) {
    const after = reached(model);
    if (ratio < after && (after > before || isCoarse)) {
      return [
        `${type} is too short for this model: it is ${ratio.toFixed(1)} dB from f64, and the distortion to remove is at ${before.toFixed(1)} dB${model.outputFilter ? " against the filtered target" : ""}. ${remedy}`,
      ];
    }
  }
  return applicable([[isCoarse, `${type} keeps only ${ratio.toFixed(1)} dB against f64. ${remedy}`]]);
}

/** f64 has no longer type to be measured against, but its last bit is known. */
function doublePrecision({ model, analysis }: Proof): Precision {
  const size = model.mode === "post" ? analysis.boundFunction.amplitude : model.inputBound * wantedGainOf(model);
  const least = (outputFilterGainOf(model) * size * Number.EPSILON) / 2;
  const warning = `f64 is too short for the accuracy ${model.accuracy}: it rounds the largest output by up to ${least.toPrecision(3)}`;
  return {
    type: "f64",
    snr: Infinity,
    maxError: 0,
    warnings: applicable([[least > (model.accuracy ?? Infinity), warning]]),
  };
}

/** They are softened until they saturate nothing, since that is no rounding. */
function errorOnHardSignals(spec: LoadedSpec, proof: Proof, code: Code): number {
  const { error, isSound } = backedOff((level) => {
    const { input, output } = stimulus(proof, codeOf(spec, "f64"), (model, part) => hardInputOf(model, level * part));
    const linearizer = watchSaturation(spec, code, "signal");
    const peak = peakOf(errorOf(linearizer.process(input), output), proof.model.signal);
    return { error: peak, isSound: linearizer.warnings().length === 0 };
  });
  return isSound ? error : 0;
}

/** A predistorter's error has yet to pass the system, whose slope the norms bound. */
function boundsOf({ model, analysis }: Proof, code: Code): Pick<Precision, "errorBound" | "totalErrorBound"> {
  const errorBound = code.errorBound!();
  if (errorBound === Infinity) return {};
  const reach = (analysis.peak ?? Infinity) + errorBound;
  const slope =
    model.mode === "post"
      ? 1
      : sumOf(analysis.boundFunction.norms.map((norm, k) => k * norm * reach ** Math.max(0, k - 1)));
  const totalErrorBound = analysis.errorBounds.at(-1)! + slope * errorBound;
  const isKnown =
    model.mode === "post" ||
    (gainOf(model.target) && !model.written && model.prune === 0 && model.system.curves.length === 0);
  return { errorBound, ...(isKnown && totalErrorBound < Infinity && { totalErrorBound }) };
}

export function measurePrecision(spec: LoadedSpec, proof: Proof, code: Code): Precision {
  const { type } = code;
  if (type === "f64") return doublePrecision(proof);
  const { model } = proof;
  const { accuracy } = model;
  const { source, input, output } = stimulus(proof, codeOf(spec, "f64"));
  const linearizer = watchSaturation(spec, code, "test signal");
  const rounded = linearizer.process(input);
  const onTestSignal = peakOf(errorOf(rounded, output), model.signal);
  const maxError = Math.max(onTestSignal, errorOnHardSignals(spec, proof, code));
  const bounds = boundsOf(proof, code);
  const ratio = onTestSignal === 0 ? Infinity : snr(rounded, output);
  const warnings = linearizer.warnings();
  // Where f64 overflows too, the type is not to blame.
  if (!Number.isFinite(peakOf(output, "real"))) return { type, snr: ratio, maxError, ...bounds, warnings };
  warnings.push(...shortfalls(spec, model, type, ratio, source));
  if (code.fixed && ratio < (model.roundingSnr ?? -Infinity))
    warnings.push(`${type} keeps ${ratio.toFixed(1)} dB against f64, and roundingSnr asks for ${model.roundingSnr}`);
  if (accuracy !== undefined) {
    // The accuracy is that of the cascade's output, which a predistorter's error reaches through the system.
    const through = (signal: Float64Array): Float64Array => (model.mode === "pre" ? distort(spec, signal, {}) : signal);
    const error = peakOf(errorOf(through(rounded), through(output)), model.signal);
    if (!(error <= accuracy))
      warnings.push(`${type} is too short for the accuracy ${accuracy}: its own error reaches ${error.toPrecision(3)}`);
  }
  return { type, snr: ratio, maxError, ...bounds, warnings };
}

export function measureFixedPoint(spec: LoadedSpec, proof: Proof, code: Code): FixedPoint {
  const { ranges, formats, unit, tables } = code.fixed!;
  const { input, output } = ranges.scales;
  const fullScale = { input: input.full, output: output.full };
  const centre = proof.model.fullScale.spans && { centre: { input: input.centre, output: output.centre } };
  return {
    ...measurePrecision(spec, proof, code),
    fullScale,
    ...centre,
    formats,
    unit,
    tables,
    rangesProved: ranges.proved,
  };
}
