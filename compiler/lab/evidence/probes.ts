/** Signals that a capture's system may meet, and that the capture itself says little about. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { range, sumOf } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import { welch } from "../../math/signals/spectrum.ts";
import { Wave } from "../../math/signals/wave.ts";

export interface ProbeSignal {
  /** In words, without its level. */
  readonly name: string;
  /** It fades in over its first quarter, and then peaks at 1. */
  readonly samples: Float64Array;
}

/** These resolve 6 Hz in sound. */
const BINS = 8192;
/** The band leaves out this part of the input's power at each end. */
const OUTSIDE = 0.02;
/** An octave apart over the range of hearing, or evenly over a complex band. */
const TONES = { real: 9, complex: 3 };
/** A tone lasts for so many cycles, and for as long as a short response takes to settle. */
const LENGTH = { cycles: 12, least: 1024 };

/** In parts of the sample rate. */
function bandOf(input: Float64Array, kind: SignalKind): [low: number, high: number] {
  const meter = welch(kind, BINS);
  meter.add(Wave.joined(Wave.centred(Wave.of(input, kind))));
  const first = kind === "real" ? BINS / 2 + 1 : 0;
  let sum = 0;
  const powers = meter.spectrum().subarray(first);
  const sums = powers.map((power) => (sum += power));
  const edgeAt = (share: number): number => (first + sums.findIndex((below) => below >= share * sum)) / BINS - 0.5;
  return [edgeAt(OUTSIDE), edgeAt(1 - OUTSIDE)];
}

function tonesAt(frequencies: readonly number[], length: number, kind: SignalKind): Float64Array {
  const channels = channelsOf(kind);
  return new Float64Array(channels * length).map((_, k) => {
    const [n, wave] = [Math.floor(k / channels), k % channels ? Math.sin : Math.cos];
    const fade = Math.sin((Math.PI / 2) * Math.min(1, (4 * n) / length)) ** 2;
    return (fade * sumOf(frequencies.map((frequency) => wave(2 * Math.PI * frequency * n)))) / frequencies.length;
  });
}

/** Tones across the input's band. A complex tone has a steady envelope, which shows no distortion, so those come in pairs. */
export function probeSignalsOf(input: Float64Array, kind: SignalKind, sampleRate?: number): ProbeSignal[] {
  const [low, high] = bandOf(input, kind);
  return range(TONES[kind]).map((k) => {
    const place = (k + 0.5) / TONES[kind];
    const centre = kind === "real" ? low * (high / low) ** place : low + (high - low) * place;
    const apart = Math.max(1 / BINS, (high - low) / (2 * TONES[kind]));
    const frequencies = kind === "real" ? [centre] : [centre - apart / 2, centre + apart / 2];
    const length = Math.max(LENGTH.least, Math.ceil(LENGTH.cycles / (kind === "real" ? centre : apart)));
    const where = `${significant(centre * (sampleRate ?? 1), 2)} ${sampleRate ? "Hz" : "of the sample rate"}`;
    return {
      name: `${kind === "real" ? "a tone at" : "two tones near"} ${where}`,
      samples: tonesAt(frequencies, length, kind),
    };
  });
}
