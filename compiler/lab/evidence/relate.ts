/** How two captured signals belong together, or why they do not. Both hold I and Q in turn. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { peakWithin } from "../../math/numbers/search.ts";
import { bestMatch, energyOf, overlap, withoutMean } from "../../math/signals/delay.ts";
import type { Match } from "../../math/signals/delay.ts";
import { asComplex, fourier, powerOfTwoFrom, timesConjugate } from "../../math/signals/fourier.ts";
import { InputError } from "../../messages/errors.ts";
import { describeCarrier } from "./mend/findings.ts";

/** Below this part of the output's power, a gain on the input explains too little to start from. */
const LEAST_COHERENCE = 0.15;

/** Σ signal[n]·e^(−2πj·turn·n): without `turn`, the plain sum. */
function componentAt(signal: Float64Array, turn = 0): Complex {
  let [re, im] = [0, 0];
  for (let k = 0; k < signal.length; k += 2) {
    const [cos, sin] = turn === 0 ? [1, 0] : [Math.cos(Math.PI * turn * k), Math.sin(Math.PI * turn * k)];
    re += signal[k]! * cos + signal[k + 1]! * sin;
    im += signal[k + 1]! * cos - signal[k]! * sin;
  }
  return Complex.of(re, im);
}

/** The least-squares line y = gain·x + offset. */
export function lineThrough(x: Float64Array, y: Float64Array): { gain: Complex; offset: Complex } {
  const centred = withoutMean(x);
  const gain = Complex.scale(componentAt(timesConjugate(y, centred)), 1 / energyOf(centred));
  return {
    gain,
    offset: Complex.scale(Complex.subtract(componentAt(y), Complex.multiply(gain, componentAt(x))), 2 / x.length),
  };
}

export function envelopeOf(signal: Float64Array): Float64Array {
  return Float64Array.from({ length: signal.length / 2 }, (_, n) => Math.hypot(signal[2 * n]!, signal[2 * n + 1]!));
}

/** The frequency, in turns per sample, at which y turns against x, and the part of y's power that this explains. */
function carrierOffset(x: Float64Array, y: Float64Array): { frequency: number; coherence: number } {
  const beat = timesConjugate(y, x);
  const size = powerOfTwoFrom(beat.length);
  const spectrum = envelopeOf(fourier(size).forward(beat));
  const bin = spectrum.indexOf(spectrum.reduce((a, b) => Math.max(a, b)));
  const centre = (bin > size / 2 ? bin - size : bin) / size;
  const frequency = peakWithin(
    (turn) => Complex.abs(componentAt(beat, turn)),
    centre - 1 / size,
    centre + 1 / size,
    20,
  );
  return { frequency, coherence: Complex.abs(componentAt(beat, frequency)) ** 2 / (energyOf(x) * energyOf(y)) };
}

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
  const { frequency, coherence } = carrierOffset(...overlap(x, y, bestMatch(a!, b!).whole));
  if (coherence < 0.5 || 1 - coherence > (1 - direct) / 2) return general;
  return `the output has ${describeCarrier(frequency, sampleRate)}: take it out, or lock both instruments to one reference`;
}

/** A warning where a slow drift of the phase makes up much of the model's `error`, a part of the output's energy. */
export function driftWarnings(x: Float64Array, y: Float64Array, error: number, sampleRate?: number): string[] {
  const { frequency } = carrierOffset(x, y);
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
