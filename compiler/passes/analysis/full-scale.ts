/**
 * The full scales that a spec gets by default, and estimates of its ranges that need no certificate. Firmware is
 * written for these full scales, so a sharper proof does not lower them.
 */
import { Growth } from "../../math/bounds/growth.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { gainOf, invert, peakGain } from "../../math/signals/filter.ts";
import { isDirect } from "../spec/model.ts";
import { outputFilterGainOf } from "../spec/wanted.ts";
import { meanTap } from "./auto.ts";
import { cascadeOf } from "./cascade.ts";
import { peakOf, startPeakOf } from "./first-iterate.ts";
import type { Proof } from "./prove.ts";
import { offsetPeak } from "./psi.ts";
import { slopeBoundOf } from "./slope-bounds.ts";
import { gainsAround } from "./steps.ts";

/**
 * The norms of a measured system lie far above anything that it does, and every needless doubling costs a bit. Without
 * a certificate, its output is taken to stay within this many times the bound on its linear part.
 */
const EXPANSION = 1.25;

/** An iterate beyond this many times the solution has diverged. */
const DIVERGED = 2;

/** For post: the size of the system's output without its offset. With a certificate it is a proved bound. */
export function responseOf({ model, analysis, certificate, iteration }: Proof): number {
  const { norms, amplitude, value } = analysis.boundFunction;
  if (certificate.byNorms.contraction) return value;
  const likely = Math.min(value, EXPANSION * Math.max(1, norms[1]!) * amplitude);
  if (!certificate.certified || likely === value) return likely;
  const gains = gainsAround(model, Complex.ONE);
  const whole = slopeBoundOf(cascadeOf(model), model.system, model.signal, gains, !gainOf(model.target));
  const apart = amplitude + iteration!.distortion.sharp(amplitude, "value") + iteration!.pruned.at(amplitude);
  return Math.max(likely, Math.min(value, whole(amplitude, "value"), apart));
}

/** For post: the size of the linearizer's input. One that is held needs room only to show that it is out of range. */
export function readingOf(proof: Proof): number {
  const { system, signal, inputBound, range, written } = proof.model;
  if (range?.beyond === "hold") return EXPANSION * Math.max(-range.low, range.high);
  if (system.curves.length > 0 && !written) return peakOf(system, signal)(inputBound);
  return responseOf(proof) + offsetPeak(proof.model);
}

export interface Estimate {
  /** The input's full scale. */
  readonly input: number;
  /** The size of y for any input within it. */
  readonly target: number;
  /** The size of the first iterate for any such input, before the limit acts. */
  readonly first: number;
  /** The size of the iterates before the limit acts. */
  readonly unlimited: number;
}

export function estimateOf(proof: Proof): Estimate {
  const { model, analysis, profile } = proof;
  const { byNorms } = proof.certificate;
  const { mode, inputBound, fullScale, limit, iterations } = model;
  const { amplitude } = analysis.boundFunction;
  const offset = offsetPeak(model);
  // Another set may give larger readings, and larger iterates, than the norms of this one allow.
  const isRuntime = model.coefficients === "runtime";
  const reading = (): number => (isRuntime ? EXPANSION : 1) * (readingOf(proof) || amplitude);
  const input = fullScale.input ?? (mode === "pre" ? inputBound : roundedUp(reading(), 4));
  const target = input + offset * (mode === "pre" ? peakGain(invert(model.target)) : 1);

  // Iterates get the range that follows from the norms pass by pass, unless a narrower one is plausible.
  const step = new Growth(profile.ceilings);
  // I and Q can both be at full scale, and a stated full scale of the output has room for what comes of that.
  const corner = model.signal === "complex" && fullScale.output ? Math.SQRT2 : 1;
  const first = model.start ? startPeakOf(model)(corner * input) : corner * target;
  const clamped = model.start ? Math.min(limit, first) : first;
  let [radius, proved] = [clamped, clamped];
  for (let r = 0; r < iterations; r++) {
    radius = Complex.abs(model.relaxation) * corner * target + step.at(Math.min(radius, limit));
    proved = Math.max(proved, radius);
  }
  const tap = Math.min(1, Math.max(Complex.abs(meanTap(cascadeOf(model), model.delay)), 2 ** -10));
  const provedPeak =
    mode === "pre"
      ? Math.min(limit, byNorms.peaks[iterations]!)
      : amplitude + Math.max(...byNorms.errorBounds.slice(0, iterations + 1));
  const likely = byNorms.contraction
    ? Math.max((DIVERGED * target) / tap, provedPeak)
    : Math.max(EXPANSION * target, DIVERGED * amplitude) / tap;
  const plausible = Math.max(
    likely,
    isDirect(model) ? Math.min(clamped, model.start!.curves.length > 0 ? Infinity : DIVERGED * likely) : 0,
    (fullScale.output ?? 0) / outputFilterGainOf(model),
    Number.isFinite(limit) ? limit : 0,
  );
  return { input, target, first, unlimited: isRuntime ? plausible : Math.min(proved, plausible) };
}
