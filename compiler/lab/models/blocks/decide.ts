/** Whether a fit aims at a plain gain, or keeps the system's linear response. */
import { bestMatch } from "../../../math/signals/delay.ts";
import { asComplex } from "../../../math/signals/fourier.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { InputError } from "../../../messages/errors.ts";
import { USELESS } from "../../choice/choose.ts";
import { decibels } from "../../choice/frontier.ts";
import { isSweep } from "../../evidence/held-out.ts";
import type { Settings } from "../../options.ts";
import { checkDelay, checkVarying, whyUnrelated } from "../../evidence/relate.ts";
import type { Scored } from "./blocks.ts";
import { longResponse } from "./long.ts";
import { recordingOf, SAMPLES_PER_TAP } from "../../evidence/recording.ts";
import type { Recording } from "../../evidence/recording.ts";

export interface Aim {
  /** Why, as a clause. */
  readonly reason: string;
  /** Where the linear response is kept: the capture, and the best FIR filter for it. */
  readonly kept?: { readonly recording: Recording; readonly long: Scored };
}

/**
 * A response is nearly flat if it departs from a gain and a delay by less than this part of the output's power.
 * A sweep is made to measure a response, and dwells on frequencies that a few taps cannot flatten.
 */
const FLAT = { usual: 0.05, sweep: 0.001 };
const MIN_TAPS = 32;

export function aimOf(input: Float64Array, output: Float64Array, settings: Settings, usable?: Uint8Array): Aim {
  const { target, signal, period, sampleRate, onProgress } = settings;
  const isForced = target === "linear";
  if (target === "gain") return { reason: "--target gain asks for it" };
  /** Where only a gain can be had. */
  const gainOnly = (reason: string, help: () => string): Aim => {
    if (isForced) throw new InputError(`the linear response cannot be kept: ${reason}\n  help: ${help()}`);
    return { reason };
  };
  if (period > 1) return gainOnly("the system varies with --period", () => "leave out --period, or --target linear");

  const [x, y] = [asComplex(input, signal), asComplex(output, signal)];
  checkVarying(x, y);
  const unexplained = 1 - bestMatch(x, y).coherence;
  const allowed = isSweep(Wave.of(input, signal)) ? FLAT.sweep : FLAT.usual;
  const flat = { reason: "the response is nearly flat over the signal's band" };
  if (!isForced && unexplained < allowed) return flat;

  onProgress?.("fitting the linear response", 0);
  const recording = recordingOf(input, output, signal, usable);
  if (recording.mostTaps < MIN_TAPS)
    return gainOnly(
      "the capture is too short to show a response",
      () => `capture ${MIN_TAPS * SAMPLES_PER_TAP} samples or more`,
    );
  const long = longResponse(recording);
  if (!(long.error < USELESS))
    return gainOnly("no linear filter explains the output", () => whyUnrelated(x, y, signal, sampleRate));
  const departure = unexplained - 10 ** (long.error / 10);
  if (!isForced && departure < Math.max(allowed, unexplained / 2)) return flat;
  if (settings.maxDelay !== undefined) checkDelay(recording.lag, settings.maxDelay);
  const errors = `a gain and a delay leave an error of ${decibels(unexplained).toFixed(1)} dB, and a filter ${long.error.toFixed(1)} dB`;
  const reason = isForced
    ? "--target linear asks for it"
    : `the response is not flat over the signal's band: ${errors}`;
  return { reason, kept: { recording, long } };
}
