/** What no mending cures: a receiver that clips, and a signal too poor to fix a model. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { withoutMean } from "../../math/signals/delay.ts";
import { asComplex, fourier, powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { Wave } from "../../math/signals/wave.ts";
import { amount } from "../../messages/wording.ts";
import { isSweep } from "./held-out.ts";
import type { Settings } from "../options.ts";

/**
 * A rail holds `least` samples or more within `top` of the signal's span, and `pile` times as many as lie from there to
 * `below`. A sine has as many in one band as in the other.
 */
const RAIL = { top: 0.005, below: 0.02, pile: 2, least: 8 };
/** The spectrum is taken of at most `samples`. A bin below `floor` of the highest is empty, and a tone fills `lobe` bins. */
const SPECTRUM = { fewest: 256, samples: 2 ** 16, floor: 1e-4, lobe: 8 };
const FEW_TONES = 3;
/** In parts of the sample rate. */
const NARROW = 0.01;

/** The values that are piled up at the highest and the lowest of I and of Q. */
function countAtRails(signal: Float64Array, kind: SignalKind): number {
  const counts = Wave.of(signal, kind).flatMap((part) => {
    const [low, high] = [Math.min, Math.max].map((pick) => part.reduce((a, b) => pick(a, b), part[0] ?? 0));
    return [low!, high!].map((rail) => {
      const near = (share: number): number =>
        part.reduce((count, value) => count + Number(Math.abs(value - rail) < share * (high! - low!)), 0);
      const top = near(RAIL.top);
      return top >= RAIL.least && top > RAIL.pile * (near(RAIL.below) - top) ? top : 0;
    });
  });
  return sumOf(counts);
}

function clipWarnings(input: Float64Array, output: Float64Array, kind: SignalKind): string[] {
  const count = countAtRails(output, kind);
  // Symbols and clipped signals pile up by themselves.
  if (count === 0 || countAtRails(input, kind) > count / 4) return [];
  const cause =
    kind === "complex"
      ? "I and Q clip each on its own, as in a receiver and not in an amplifier"
      : "the recorder clips, unless the system itself does";
  return [
    `${count} values of the output lie at its highest or lowest: ${cause}. The model takes that for the system: lower the receiver's gain, and capture again`,
  ];
}

/** The bins that hold power, by rising frequency, counted from 0 Hz in steps of one over the length. */
function occupiedBins(pairs: Float64Array, kind: SignalKind): number[] {
  const length = pairs.length / 2;
  const size = powerOfTwoFrom(length);
  const windowed = withoutMean(pairs).map((value, k) => value * Math.sin((Math.PI * (k >> 1)) / length) ** 4);
  const spectrum = fourier(size).forward(windowed);
  const power = (bin: number): number => spectrum.at(2 * bin)! ** 2 + spectrum.at(2 * bin + 1)! ** 2;
  const bins = kind === "real" ? range(size / 2 + 1) : range(size, -size / 2);
  const floor = SPECTRUM.floor * maxOf(bins.map(power));
  return bins.filter((bin) => power(bin) > floor).map((bin) => (bin * length) / size);
}

function poorSignalWarnings(input: Float64Array, { signal, memory, lookAhead }: Settings): string[] {
  const pairs = asComplex(input, signal).subarray(0, 2 * SPECTRUM.samples);
  if (pairs.length < 2 * SPECTRUM.fewest || memory + lookAhead === 0 || isSweep(Wave.of(input, signal))) return [];
  const bins = occupiedBins(pairs, signal);
  // A slow ramp measures a curve, and has no band to speak of.
  if (bins.every((bin) => Math.abs(bin) < SPECTRUM.lobe)) return [];
  let [tones, covered] = [0, -Infinity];
  for (const bin of bins) if (bin > covered) [tones, covered] = [tones + 1, bin + SPECTRUM.lobe];
  const width = (2 * (bins.at(-1)! - bins[0]!)) / pairs.length;
  if (tones > FEW_TONES && width > NARROW) return [];
  const what = tones > FEW_TONES ? `a narrow band, ${significant(width, 2)} of the sample rate` : amount(tones, "tone");
  return [
    `the input is only ${what}, which cannot fix the model: the figures hold for this signal alone. Capture one as wide as the signals in use`,
  ];
}

export function captureWarnings(input: Float64Array, output: Float64Array, settings: Settings): string[] {
  return [...clipWarnings(input, output, settings.signal), ...poorSignalWarnings(input, settings)];
}
