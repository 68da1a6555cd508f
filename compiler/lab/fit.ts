/** A linearizer from a system's input and output, which are a capture or a calibration table. */
import { asComplex } from "../math/signals/fourier.ts";
import { InputError } from "../messages/errors.ts";
import { checkSignal } from "./evidence/checks.ts";
import { align } from "./models/terms/align.ts";
import { fieldOf } from "./choice/candidates.ts";
import { choose, USELESS } from "./choice/choose.ts";
import { describe, distortionOf } from "./describe/describe.ts";
import { aimOf } from "./models/blocks/decide.ts";
import { fitKeepingLinear } from "./models/blocks/index.ts";
import { decibels } from "./choice/frontier.ts";
import { identify } from "./models/terms/identify.ts";
import { settingsOf } from "./options.ts";
import type { FitOptions, Settings } from "./options.ts";
import { prepare } from "./evidence/prepare.ts";
import { compressionOf, proposerOf } from "./models/terms/propose.ts";
import { lineThrough, relate, whyUnrelated } from "./evidence/relate.ts";
import type { Fit } from "./describe/result.ts";
import { pathOf } from "./models/curve/decide.ts";
import { fitTable } from "./models/curve/index.ts";

export type { Fit };

/** Throws an InputError where no useful model can be had. */
export function fit(entering: Float64Array, leaving: Float64Array, options: FitOptions = {}): Fit {
  const settings = settingsOf(options);
  checkSignal(entering, "input", settings);
  checkSignal(leaving, "output", settings);
  const path = pathOf(entering, leaving, options, settings);
  return { ...(path.kind === "table" ? fitTable : fitCapture)(entering, leaving, settings), path };
}

/** Mends, aligns, identifies, gathers candidates, chooses and describes. */
function fitCapture(entering: Float64Array, leaving: Float64Array, settings: Settings): Omit<Fit, "path"> {
  const { signal, sampleRate, onProgress } = settings;
  const prepared = prepare(entering, leaving, settings);
  const { input, output, usable } = prepared;
  const { reason, kept } = aimOf(input, output, settings, usable);
  if (kept) return fitKeepingLinear({ reason, kept }, prepared, settings);

  onProgress?.("aligning", 0);
  const [x, y] = [asComplex(input, signal), asComplex(output, signal)];
  const match = relate(x, y, signal, settings.maxDelay ?? Math.floor(Math.min(x.length, y.length) / 8), sampleRate);
  const alignment = align(x, y, match, signal, { earliest: -settings.lookAhead, latest: settings.memory }, usable);

  const { capture } = alignment;
  const line = lineThrough(capture.x, capture.y);
  const found = identify(capture, line.gain, settings);
  const compression = compressionOf(capture, line.gain, line.offset);
  const proposer = proposerOf(alignment, found, settings, compression);
  const modelError = decibels(proposer.best.error);
  if (!(modelError < USELESS)) {
    const help = whyUnrelated(x, y, signal, sampleRate);
    throw new InputError(
      `the two signals are barely related: the best model's error is ${modelError.toFixed(1)} dB\n  help: ${help}`,
    );
  }

  const tried = fieldOf(proposer, settings);
  // A predistorter's target is backed off, and missing that by a gain is no distortion.
  const field = settings.mode === "pre" ? { ...tried, before: distortionOf(capture, found.ranges.heldOut) } : tried;
  const decision = choose(field, proposer, settings);
  const findings = { alignment, line, compression, ranges: found.ranges, before: field.before, modelError, reason };
  return describe(decision, findings, prepared, settings);
}
