/** Noise and carriers. They are sums of tones with whole numbers of cycles, and so loop without a seam. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { fourierOfAnySize } from "../../math/signals/fourier.ts";
import { inner, peakOf } from "../../math/signals/samples.ts";

/** Clipping this many dB below the aim makes up for the peaks that the filter grows again. */
const OVERSHOOT = 0.5;
/** Each round costs two transforms, and late ones gain little. */
const MAX_ROUNDS = 60;

/** Peak over RMS, in dB. */
export function crestOf(signal: Float64Array, kind: SignalKind): number {
  const count = signal.length / (kind === "complex" ? 2 : 1);
  return 20 * Math.log10(peakOf(signal, kind) / Math.sqrt(inner(signal, signal)[0] / count));
}

/** The point between two signals at which `excess`, whose sign differs for them, is 0. */
function between(from: Float64Array, to: Float64Array, excess: (signal: Float64Array) => number): Float64Array {
  const side = Math.sign(excess(from));
  for (let step = 0; step < 12; step++) {
    const middle = from.map((value, k) => (value + to[k]!) / 2);
    if (Math.sign(excess(middle)) === side) from = middle;
    else to = middle;
  }
  return to;
}

/**
 * `lines` maps cycles per period to a complex amplitude. Peaks are clipped or stretched, and all that falls on other
 * lines is removed, until the crest factor is `crest`. The result has I and Q in turn, and a real one has a Q of 0.
 */
export function periodic(
  lines: ReadonlyMap<number, readonly [number, number]>,
  samples: number,
  kind: SignalKind,
  crest: number,
): Float64Array {
  const { forward, inverse } = fourierOfAnySize(samples);
  const [drawn, inBand] = [new Float64Array(2 * samples), new Uint8Array(samples)];
  for (const [cycles, amplitude] of lines) {
    const bin = (cycles + samples) % samples;
    drawn.set(amplitude, 2 * bin);
    inBand[bin] = 1;
  }
  // A real signal is twice the real part of its positive frequencies.
  const signalOf = (spectrum: Float64Array): Float64Array =>
    kind === "complex" ? inverse(spectrum) : inverse(spectrum).map((value, k) => (k % 2 === 0 ? 2 * value : 0));
  const excess = (signal: Float64Array): number => crestOf(signal, "complex") - crest;
  let signal = signalOf(drawn);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const above = excess(signal);
    const peak = peakOf(signal, "complex");
    const ceiling = peak * 10 ** (-(above + OVERSHOOT) / 20);
    const shaped = signal.slice();
    for (let k = 0; k < shaped.length; k += 2) {
      const level = Math.sqrt(shaped[k]! ** 2 + shaped[k + 1]! ** 2);
      // The eighth power stretches the highest peaks, and leaves the rest.
      const gain = above > 0 ? Math.min(1, ceiling / level) : 1 + (level / peak) ** 8;
      shaped[k]! *= gain;
      shaped[k + 1]! *= gain;
    }
    const next = signalOf(forward(shaped).map((value, k) => value * inBand[k >> 1]!));
    if (excess(next) * above <= 0) return between(signal, next, excess);
    signal = next;
  }
  return signal;
}
