/** The power in bands of a whole record, with its samples weighted as evenly as leakage allows. I and Q are in turn. */
import { range } from "../numbers/lists.ts";
import { fourier, powerOfTwoFrom, timesConjugate } from "./fourier.ts";
import { multiplySpectra } from "./wave.ts";

/** In parts of the sample rate. */
export interface Channel {
  readonly width: number;
  readonly spacing: number;
}

/** Energies: the sums over the record's samples. */
export type Bands = Readonly<Record<"lower" | "main" | "upper", number>>;

/** Ramps that last so many cycles of the gap between two channels leak less than −100 dB across it. */
const RAMP_CYCLES = 8;
/** A seam is no more than a peak of distortion unless it has this many times the power of the largest one. */
const SEAM = 2;
const ROUNDING = 1e-12;

/** The DFT of any length but for each bin's phase, by Bluestein's convolution with a chirp. */
function periodicBins(signal: Float64Array): Float64Array {
  const length = signal.length / 2;
  const size = powerOfTwoFrom(2 * length);
  const chirp = new Float64Array(2 * size);
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    for (const at of [n, (size - n) % size]) chirp.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  const { forward, inverse } = fourier(size);
  return inverse(multiplySpectra(forward(timesConjugate(signal, chirp)), forward(chirp), 1)).subarray(0, 2 * length);
}

/** Whether the end joins the start without a splash in the adjacent channels, as in whole periods of a looped waveform. */
function isSeamless(signal: Float64Array, { width, spacing }: Channel): boolean {
  const length = signal.length / 2;
  // The main lobe of this Blackman-Harris window is one channel wide.
  const taps = Math.ceil(8 / width);
  if (length < 8 * taps) return false;
  const window = range(taps).map((k) => {
    const angle = (2 * Math.PI * (k + 0.5)) / taps;
    return 0.35875 - 0.48829 * Math.cos(angle) + 0.14128 * Math.cos(2 * angle) - 0.01168 * Math.cos(3 * angle);
  });
  return [-spacing, spacing].every((centre) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => window.map((w, k) => w * part(2 * Math.PI * centre * k)));
    const powerFrom = (first: number): number => {
      let [re, im] = [0, 0];
      for (let k = 0; k < taps; k++) {
        const at = 2 * ((first + k) % length);
        re += signal[at]! * cos![k]! + signal[at + 1]! * sin![k]!;
        im += signal[at + 1]! * cos![k]! - signal[at]! * sin![k]!;
      }
      return re * re + im * im;
    };
    let highest = 0;
    for (let first = 0; first + taps <= length; first += taps >> 3) highest = Math.max(highest, powerFrom(first));
    return [3, 4, 5].every((eighths) => powerFrom(length - ((eighths * taps) >> 3)) <= SEAM * highest);
  });
}

/** Under a Tukey window that keeps the mean power. */
function taperedBins(signal: Float64Array, { width, spacing }: Channel): Float64Array {
  const length = signal.length / 2;
  const ramp = Math.min(length / 2, RAMP_CYCLES / (spacing - width));
  const scale = Math.sqrt(length / (length - 1.25 * ramp));
  const tapered = signal.map((value, k) => {
    const fromEnd = Math.min((k >> 1) + 0.5, length - (k >> 1) - 0.5);
    return scale * value * Math.sin((Math.PI / 2) * Math.min(1, fromEnd / ramp)) ** 2;
  });
  return fourier(powerOfTwoFrom(length)).forward(tapered);
}

/** The sum over the stretches. A line on the edge between two channels belongs to the main one. */
export function bandsOf(stretches: readonly Float64Array[], channel: Channel): Bands {
  const sums = { lower: 0, main: 0, upper: 0 };
  for (const signal of stretches) {
    const bins = isSeamless(signal, channel) ? periodicBins(signal) : taperedBins(signal, channel);
    const size = bins.length / 2;
    for (let k = 0; k < size; k++) {
      const offset = Math.min(k, size - k) / size;
      const power = (bins[2 * k]! ** 2 + bins[2 * k + 1]! ** 2) / size;
      if (offset <= channel.width / 2 + ROUNDING) sums.main += power;
      else if (Math.abs(offset - channel.spacing) < channel.width / 2) sums[2 * k < size ? "upper" : "lower"] += power;
    }
  }
  return sums;
}
