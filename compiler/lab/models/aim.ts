/** What the cascade is to be: a plain gain, or the system's own linear response. */
import { memoized } from "../../math/memoized.ts";
import { bestMatch } from "../../math/signals/delay.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { InputError } from "../../messages/errors.ts";
import type { Prepared } from "../evidence/prepare.ts";
import { recordingOf, SAMPLES_PER_TAP } from "../evidence/recording.ts";
import { checkVarying, whyUnrelated } from "../evidence/relate.ts";
import type { Settings } from "../options.ts";
import { longResponse } from "./blocks/long.ts";
import { USELESS } from "./family.ts";

export interface Aim {
  /** A response that is nearly flat may be flattened or kept, and the better model decides. */
  readonly target: "gain" | "either" | "linear";
  /** Why, as a clause. */
  readonly reason: string;
}

/** Flattening a response that departs from a gain and a delay by more than this part, 2 dB of ripple, changes its sound. */
const FLAT = 0.05;
/** A response of fewer taps is within reach of general terms. */
export const MIN_TAPS = 32;

/** The capture, and the best FIR filter for it. */
export const responseIn = memoized((settings: Settings) =>
  memoized(({ input, output, usable }: Prepared) => {
    settings.onProgress?.("fitting the linear response", 0);
    const recording = recordingOf(input, output, settings.signal, usable);
    return { recording, long: recording.mostTaps < MIN_TAPS ? undefined : longResponse(recording) };
  }),
);

function findAim(prepared: Prepared, settings: Settings): Aim {
  const { target, signal, period, sampleRate } = settings;
  const isForced = target === "linear";
  const gainOnly = (reason: string, help: () => string): Aim => {
    if (isForced) throw new InputError(`the linear response cannot be kept: ${reason}\n  help: ${help()}`);
    return { target: "gain", reason };
  };
  const asker =
    settings.gain !== undefined
      ? "--gain"
      : settings.keptGain
        ? "--from"
        : settings.track
          ? "--track"
          : "--target gain";
  if (target === "gain" || settings.gain !== undefined) return { target: "gain", reason: `${asker} asks for it` };
  if (period > 1) return gainOnly("the system varies with --period", () => "leave out --period, or --target linear");

  const [x, y] = [asComplex(prepared.input, signal), asComplex(prepared.output, signal)];
  checkVarying(x, y);
  const unexplained = 1 - bestMatch(x, y).coherence;
  const flat: Aim = { target: "either", reason: "the response is nearly flat over the signal's band" };
  if (!isForced && unexplained < FLAT) return flat;

  const { long } = responseIn(settings)(prepared);
  if (!long) {
    const help = `capture ${MIN_TAPS * SAMPLES_PER_TAP} samples or more`;
    return gainOnly("the capture is too short to show a response", () => help);
  }
  if (!(long.error < USELESS))
    return gainOnly("no linear filter explains the output", () => whyUnrelated(x, y, signal, sampleRate));
  if (isForced) return { target, reason: "--target linear asks for it" };
  if (unexplained - 10 ** (long.error / 10) < Math.max(FLAT, unexplained / 2)) return flat;
  const errors = `a gain and a delay leave an error of ${decibels(unexplained).toFixed(1)} dB, and a filter ${long.error.toFixed(1)} dB`;
  return { target: "linear", reason: `the response is not flat over the signal's band: ${errors}` };
}

export const aimOf = memoized((settings: Settings) => memoized((prepared: Prepared) => findAim(prepared, settings)));
