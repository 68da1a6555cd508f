/** From the chosen linearizer to the text of its spec, and the figures that go with it. */
import { Monomial } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { energyOf } from "../../math/signals/delay.ts";
import { biasInDecibels } from "../../math/signals/metrics.ts";
import { MAX_DELAY } from "../../passes/spec/limits.ts";
import { inner } from "../../math/signals/samples.ts";
import type { Alignment } from "../models/terms/align.ts";
import { outputAt, rowsOf } from "../evidence/capture.ts";
import type { Capture, Range } from "../evidence/capture.ts";
import type { Decision } from "../choice/choose.ts";
import { hardTrialOf } from "../choice/hard-signals.ts";
import type { Identified } from "../models/terms/identify.ts";
import { decibels } from "../choice/frontier.ts";
import type { FrontierPoint } from "../choice/frontier.ts";
import { contractionOf } from "../choice/judge.ts";
import type { Settings } from "../options.ts";
import type { Prepared } from "../evidence/prepare.ts";
import { LEAST_RIDGE } from "../models/terms/regression.ts";
import { driftWarnings } from "../evidence/relate.ts";
import { cascadeOf, notesOf, warningsOf } from "./result.ts";
import type { Fit } from "./result.ts";
import { specText, termCountOf } from "./spec.ts";

/** What a fit has learned about the capture. */
export interface Findings {
  readonly alignment: Alignment;
  readonly line: { readonly gain: Complex; readonly offset: Complex };
  readonly compression: number;
  readonly ranges: Identified["ranges"];
  /** In dB, as in a `Field`. */
  readonly before: number;
  readonly modelError: number;
  /** Why the target is a gain. */
  readonly reason: string;
}

/** Peaks that meet this many times the linear gain are expanded. */
const EXPANDED = 1.05;

/** In dB: what the best single gain leaves of the measured output. */
export function distortionOf(capture: Capture, range: Range): number {
  const rows = rowsOf(capture, range, 0, 1);
  const [x, y] = [outputAt({ ...capture, y: capture.x }, rows), outputAt(capture, rows)];
  const explained = Math.hypot(...inner(x, y)) ** 2 / energyOf(x);
  return decibels(energyOf(y) / explained - 1);
}

export function describe(
  decision: Decision,
  findings: Findings,
  prepared: Prepared,
  settings: Settings,
): Omit<Fit, "path"> {
  const { alignment, line, compression, ranges, before, modelError } = findings;
  const { capture, peaks, whole } = alignment;
  const { chosen, frontier, passedOver, proofCost } = decision;
  const { draft } = chosen;
  const delay = whole >= 0 && whole + settings.memory <= MAX_DELAY ? whole : 0;
  const weights = draft.weights.map((weighted) => ({
    ...weighted,
    monomial: Monomial.delay(weighted.monomial, delay),
  }));
  const delayed = { ...draft, delay, weights };
  // The search compares errors with the whole power. What is reported leaves a bias out of it.
  const [bias, outputBias] = [prepared.input, prepared.output].map((each) => biasInDecibels(each, settings.signal)) as [
    number,
    number,
  ];
  const late = (point: FrontierPoint): FrontierPoint => ({
    ...point,
    latency: point.latency + delay,
    error: point.error + bias,
  });
  const contraction = contractionOf(delayed)?.factor ?? null;
  const hardest = hardTrialOf(draft)({});
  const isComplex = settings.signal === "complex";
  const gain = Complex.scale(line.gain, peaks.y / peaks.x);
  const isPre = settings.mode === "pre";
  const summary = {
    mended: prepared.mended,
    nmse: chosen.modelError + outputBias,
    biasLeftOut: bias + outputBias > 0,
    terms: termCountOf(draft.weights),
    delay: whole + alignment.fraction,
    resampled: alignment.resampled,
    gain,
    offset: Complex.scale(line.offset, peaks.y),
    target: draft.gain,
    keepsResponse: false,
    backOff: isPre ? 2 * decibels(Complex.abs(gain) / Complex.abs(draft.gain)) : 0,
    targetReason: findings.reason,
    response: null,
    limit: draft.limit,
    ridge: LEAST_RIDGE,
    iterations: draft.iterations,
    form: chosen.form,
    multiplies: chosen.multiplies,
    latency: chosen.latency + delay,
    linearizer: cascadeOf(
      before + (isPre ? outputBias : bias),
      chosen.error + bias,
      isPre ? modelError + outputBias : undefined,
    ),
    frontier: frontier.map(late),
    passedOver: passedOver && late(passedOver),
    certified: contraction !== null,
    contraction,
    proofCost,
    hardest: { signal: hardest.signal, nmse: decibels(hardest.error), simulated: true as const },
    samples: {
      fitted: rowsOf(capture, ranges.fitted, 0, 1).length,
      heldOut: rowsOf(capture, ranges.heldOut, 0, 1).length,
    },
  };
  return {
    spec: specText(delayed, notesOf(summary, settings.sampleRate)),
    files: [],
    ...summary,
    warnings: [
      ...prepared.warnings,
      ...(isComplex && settings.mend === false
        ? driftWarnings(capture.x, capture.y, 10 ** (modelError / 10), settings.sampleRate)
        : []),
      ...warningsOf(summary, whole, delay, isComplex && compression > EXPANDED),
    ],
  };
}
