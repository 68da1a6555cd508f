/** How two captured signals belong together, or why they do not. Both hold I and Q in turn. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { bestMatch, carrierOf, coherenceOf, overlap } from "../../math/signals/delay.ts";
import type { Match } from "../../math/signals/delay.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { envelopeOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { describeCarrier } from "./mend/findings.ts";
import { withoutCarrier } from "../../math/signals/receiver.ts";

/** A gain on the input must explain this part of the output's power. Unrelated signals of 100 samples reach 0.1 by chance. */
const LEAST_COHERENCE = 0.15;
/** In dB. Few systems distort so much, so a larger error has another cause, such as a delay or a long response. */
export const MOST_DISTORTION = -15;

/** The likeliest reason why no model fits. */
export function whyUnrelated(x: Float64Array, y: Float64Array, signal: SignalKind, sampleRate?: number): string {
  const general =
    "check that the files are the input and the output of one capture, in that order and at one sample rate";
  if (signal === "real") return general;
  const direct = bestMatch(x, y).coherence;
  const conjugate = y.map((value, k) => (k % 2 ? -value : value));
  const mirrored = bestMatch(x, conjugate).coherence;
  if (mirrored > 0.5 && mirrored > direct)
    return "the output matches the input's conjugate: I and Q are swapped in one file, or its spectrum is inverted";
  const [a, b] = [x, y].map((samples) => asComplex(envelopeOf(samples), "real"));
  const [early, late] = overlap(x, y, bestMatch(a!, b!).whole);
  const frequency = carrierOf(early, late);
  const coherence = coherenceOf(early, withoutCarrier(late, frequency));
  if (coherence < 0.5 || 1 - coherence > (1 - direct) / 2) return general;
  return `the output has ${describeCarrier(frequency, sampleRate)}: take it out, or lock both instruments to one reference`;
}

/** A warning where a slow drift of the phase makes up much of the model's `error`, a part of the output's energy. */
export function driftWarnings(x: Float64Array, y: Float64Array, error: number, sampleRate?: number): string[] {
  const frequency = carrierOf(x, y);
  const drift = Math.PI * frequency * x.length;
  // A phase that runs evenly over `drift` radians has this variance, which is the error that it causes.
  if (drift ** 2 / 12 < Math.max(error / 10, 1e-4)) return [];
  return [
    `the output's phase drifts by ${drift.toPrecision(2)} rad over the capture, ${describeCarrier(frequency, sampleRate)}: this limits the model`,
  ];
}

export function checkVarying(x: Float64Array, y: Float64Array): void {
  for (const [role, samples] of Object.entries({ input: x, output: y })) {
    if (samples.every((value, k) => value === samples[k % 2]))
      throw new InputError(`the ${role} is constant, so it tells nothing about the system`);
  }
}

export function checkDelay(delay: number, maxDelay: number): void {
  if (Math.abs(delay) <= maxDelay) return;
  throw new InputError(
    `the delay search hit its edge at ±${maxDelay} samples: the signals match best at a delay of ${delay}\n` +
      `  help: if that is right, pass --max-delay ${Math.abs(delay)}; a longer capture leaves more overlap`,
  );
}

/** Refuses signals that are silent, barely related, or further apart than `maxDelay`. */
export function relate(
  x: Float64Array,
  y: Float64Array,
  signal: SignalKind,
  maxDelay: number,
  sampleRate?: number,
): Match {
  checkVarying(x, y);
  const match = bestMatch(x, y);
  if (match.coherence < LEAST_COHERENCE) {
    const share = `at any delay, the input explains at most ${(100 * match.coherence).toPrecision(2)}% of the output's power`;
    throw new InputError(
      `the two signals are barely related: ${share}\n  help: ${whyUnrelated(x, y, signal, sampleRate)}`,
    );
  }
  checkDelay(match.whole, maxDelay);
  return match;
}
