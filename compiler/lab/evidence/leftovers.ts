/** What a converter's model leaves of its tones beyond plain noise, and the likely cause. */
import { largest, range, sumOf } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { asComplex, fourier, powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { folded, sineAt } from "../../math/signals/sine.ts";
import { findPeriod } from "./channels.ts";
import type { Recording } from "./tones.ts";

/** A bin of noise is this many times its mean power once in e²⁰ bins. */
const STANDS_OUT = 20;
/** Spurs with this part of the noise's power cost 1 dB of SINAD. */
const COSTLY = 0.26;
/** No converter is purer than this part of its tone's power. */
const PURE = 1e-13;
/** The harmonics of a step fall as 1/k, so a third of what a curve leaves of them is beyond `smooth`. A bend has little there. */
const HARMONICS = { smooth: 20, most: 100, partOfSteps: 0.15 };
/** A tone that wanders has its sidebands within this many bins. */
const SKIRT = 12;

const CAUSES = {
  steps:
    "They are harmonics up to high orders, so the curve likely has steps, as from wrong bit weights, which a smooth curve cannot follow. A table can, given enough samples at different levels",
  beyond:
    "They are harmonics beyond the model's order, so the curve likely bends sharply, as near full scale: lower the tone",
  within:
    "They are harmonics that no one curve explains: the generator's own, or distortion that changes with frequency. Filter the tone, and record tones across the band",
  images:
    "They are the channels' images, so their mismatch likely depends on frequency more than the model's, or changed between the recordings: keep the tones to the band that you need, and check --zone",
  curves:
    "They are images of harmonics, so the channels likely differ in their curves, while the model has one for all",
  skirt:
    "They lie close to the tone, so its level or phase likely wanders: lock the generator to the clock, or record fewer samples",
  other:
    "They are no harmonics or images, so they likely come from the generator or from interference: filter the tone. If there are more than 32 channels, give --period",
};
type Cause = keyof typeof CAUSES;

interface Line {
  readonly frequency: number;
  readonly power: number;
}

/** The peaks of a spectrum under Hann's window, and the power of the noise, from the median bin. */
function linesOf(residual: Float64Array): { lines: Line[]; noise: number } {
  const { length } = residual;
  const size = powerOfTwoFrom(2 * length);
  const windowed = residual.map((value, n) => (value || 0) * Math.sin((Math.PI * n) / length) ** 2);
  const bins = fourier(size).forward(asComplex(windowed, "real"));
  // A sine's peak is its power, and the window's noise bandwidth is 1.5 bins.
  const powers = new Float64Array(size / 2 + 1).map(
    (_, k) => (8 * (bins[2 * k]! ** 2 + bins[2 * k + 1]! ** 2)) / length ** 2,
  );
  const floor = powers.toSorted()[size / 4]! / Math.LN2;
  const lines = range(powers.length)
    .filter((k) => powers[k]! > Math.max(STANDS_OUT * floor, powers[k - 1] ?? 0, powers[k + 1] ?? 0))
    .map((k) => ({ frequency: k / size, power: powers[k]! / (k % (size / 2) === 0 ? 2 : 1) }));
  return { lines, noise: (floor * length) / 3 };
}

function causeOf({ frequency }: Line, { sine, samples }: Recording, period: number, order: number): Cause {
  const isAt = (place: number, bins = 0.5): boolean => Math.abs(folded(place) - frequency) * samples.length < bins;
  const isImage = (multiple: number): boolean =>
    range(period).some((k) => isAt(k / period + multiple * sine.frequency));
  const harmonic = range(HARMONICS.most - 1, 2).find((multiple) => isAt(multiple * sine.frequency)) ?? Infinity;
  if (harmonic <= order) return "within";
  if (isAt(sine.frequency, SKIRT)) return "skirt";
  if (period > 1 && [0, 1].some(isImage)) return "images";
  if ([2, 3].some(isImage) && harmonic > 3) return "curves";
  return harmonic <= HARMONICS.smooth ? "beyond" : harmonic < Infinity ? "steps" : "other";
}

/** Jitter adds noise where the tone is steep: the square of the residual has a part −cos(2·angle). */
function jitterOf({ name, sine, turn }: Recording, residual: Float64Array): string[] {
  const squares = residual.map((value) => value ** 2);
  const { mean, amplitude, phase } = sineAt(squares, 2 * sine.frequency);
  const power = -amplitude * Math.cos(phase - 2 * sine.phase);
  if (!(power > Math.max(mean / 2, (PURE * sine.amplitude ** 2) / 2) && amplitude < 2 * mean)) return [];
  const jitter = Math.sqrt(2 * power) / Math.abs(sine.amplitude * turn);
  return [
    `${name}: most of its noise lies where the tone is steep, as from a jitter of ${significant(jitter, 2)} samples rms in the clock or the generator. No linearizer removes that`,
  ];
}

/** One warning, on the recording that is left worst. The model could take harmonics up to `order`. */
export function leftoverWarnings(
  recordings: readonly Recording[],
  residuals: readonly Float64Array[],
  period: number,
  order: number,
): string[] {
  const spectra = recordings.map((recording, k) => {
    const { lines, noise } = linesOf(residuals[k]!);
    const [tone, spurs] = [recording.sine.amplitude ** 2 / 2, sumOf(lines.map(({ power }) => power))];
    return { recording, lines, tone, spurs, excess: spurs / Math.max(noise, PURE * tone) };
  });
  const { recording, lines, tone, spurs, excess } = largest(spectra, (one) => one.excess);
  if (!(excess > COSTLY)) return recordings.flatMap((one, k) => jitterOf(one, residuals[k]!)).slice(-1);

  const causes = lines.map((line) => causeOf(line, recording, period, order));
  const powerOf = (cause: Cause): number =>
    sumOf(lines.filter((_, k) => causes[k] === cause).map(({ power }) => power));
  const cause = powerOf("steps") > HARMONICS.partOfSteps * spurs ? "steps" : largest(causes, powerOf);
  const shown = findPeriod(recordings, residuals);
  const { frequency, power } = largest(lines, (line) => line.power);
  return [
    `${recording.name}: the model leaves spurs that cost ${decibels(1 + excess).toFixed(1)} dB of SINAD. The largest has ${decibels(power / tone).toFixed(0)} dBc, at ${significant(frequency, 3)} of the sample rate. ` +
      (period % shown === 0
        ? CAUSES[cause]
        : `The period is likely wrong: the tones show ${shown} channels, so leave out --period`),
  ];
}
