/** What no mending cures: a receiver that clips, swapped files, and a signal too poor to fix a model. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { applicable, maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { withoutMean } from "../../math/signals/delay.ts";
import { asComplex, fourier, powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { Wave } from "../../math/signals/wave.ts";
import { amount } from "../../messages/wording.ts";
import { isSweep } from "./held-out.ts";
import type { Settings } from "../options.ts";

/**
 * A rail holds `pile` times as many samples within `top` of the signal's span as lie from there to `below`, four times as
 * far. A smooth peak is a parabola, which has as many in one band as in the other, and so does not pile up once it has a
 * `run` of samples in the first. Lone samples can, by a chance of 4⁻ⁿ for n of them: it takes `least` different ones.
 */
const RAIL = { top: 0.005, below: 0.02, pile: 2, run: 4, least: 8 };
/**
 * The spectrum is taken of `fewest` to `samples`. Under its window a tone fills `lobe` bins, and its side lobes, at −47 dB,
 * stay below the `floor`.
 */
const SPECTRUM = { fewest: 256, samples: 2 ** 16, floor: 1e-4, lobe: 8 };
/** The usual tests of distortion have one to three tones. */
const FEW_TONES = 3;
/** In parts of the sample rate. Such a signal hardly changes within the 64 samples that a model remembers by default. */
const NARROW = 0.01;
/** Peaks that meet this many times the linear gain, 0.4 dB, are expanded by more than a fit errs. */
const EXPANDED = 1.05;
/** Files that were scaled to one peak or one power differ by less than this gain. Beyond it, the system amplifies. */
const AMPLIFIES = 2;

/** Whether the samples at `places` are more than a few peaks that a periodic signal repeats, with all that is around them. */
function isRail(part: Float64Array, places: readonly number[], tolerance: number): boolean {
  const around = range(2 * RAIL.run + 1, -RAIL.run);
  const different: number[] = [];
  return places.some((n, k) => {
    const repeats = (m: number): boolean => !around.some((d) => Math.abs(part[n + d]! - part[m + d]!) > tolerance);
    if (!different.some(repeats)) different.push(n);
    return different.length >= RAIL.least || places[k + RAIL.run - 1] === n + RAIL.run - 1;
  });
}

/** The values that are piled up at the highest and the lowest of I and of Q. */
function countAtRails(signal: Float64Array, kind: SignalKind): number {
  const counts = Wave.of(signal, kind).flatMap((part) => {
    const rails = [Math.min, Math.max].map((pick) => part.reduce((a, b) => pick(a, b), part[0] ?? 0));
    const span = rails[1]! - rails[0]!;
    return rails.map((rail) => {
      const near = (share: number) => (n: number) => Math.abs(part[n]! - rail) < share * span;
      const both = range(part.length).filter(near(RAIL.below));
      const top = both.filter(near(RAIL.top));
      const isPiled = top.length >= RAIL.least && top.length > RAIL.pile * (both.length - top.length);
      return isPiled && isRail(part, top, RAIL.below * span) ? top.length : 0;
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

interface Relation {
  /** In whole samples. */
  readonly delay: number;
  /** The magnitude of output over input. */
  readonly gain: number;
  /** The gain at the peaks over the linear gain, where it is known. */
  readonly compression?: number | undefined;
}

/**
 * An amplifier's output is late, larger and compressed, and swapped files turn all three round. Any one alone has other
 * causes: a capture that starts early, an attenuator, class AB. So it takes two, and none that speaks against them.
 */
export function swapWarnings({ delay, gain, compression = 1 }: Relation): string[] {
  if (delay > 0 || gain > AMPLIFIES || compression < 1 / EXPANDED) return [];
  const signs = applicable([
    [delay < 0, "early"],
    [gain * EXPANDED < 1 || (gain < EXPANDED && compression > EXPANDED), "no larger than the input"],
    [compression > EXPANDED, "expanded at its peaks"],
  ]);
  return signs.length < 2
    ? []
    : [`the output is ${signs.join(" and ")}, unlike an amplifier's. Are the files swapped?`];
}

export function delayWarnings(delay: number, isTooLong: boolean): string[] {
  return applicable([
    [delay < 0, `the output comes ${-delay} samples before the input, so the spec leaves the delay out`],
    [isTooLong, `a delay of ${delay} samples is more than a spec can hold, so the spec leaves it out`],
  ]);
}
