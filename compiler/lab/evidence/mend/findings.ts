/** What the bench did to a capture, as data and in words. */
import { Complex } from "../../../math/numbers/complex.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { amount } from "../../../messages/wording.ts";

/** `at` counts samples of the system's output file from 0, except for silence, where it counts the input's. */
export type BenchFault =
  /** `frequency` is in parts of the sample rate. */
  | { readonly kind: "carrier"; readonly frequency: number }
  /** The receiver added `image` times its signal's conjugate, and `offset`. */
  | { readonly kind: "receiver"; readonly image: Complex; readonly offset: Complex }
  /** The receiver passed only the band from `low` to `high`, in parts of the sample rate. A model stands in beyond it. */
  | { readonly kind: "band"; readonly low: number; readonly high: number }
  /** From `at` on, the output was `gain` times what it had been. */
  | { readonly kind: "gain"; readonly at: number; readonly gain: Complex }
  /** The input was played in a loop, and the output starts at its sample `start`. */
  | { readonly kind: "loop"; readonly start: number }
  /** Positive where the output's clock is the faster. */
  | { readonly kind: "clock"; readonly ppm: number }
  | {
      readonly kind: "dropped" | "repeated" | "silence" | "bad start" | "bad end";
      readonly at: number;
      readonly samples: number;
    };

/** So many faults of one kind are named, and the rest are counted. */
const MAX_NAMED = 5;

export function describeCarrier(frequency: number, sampleRate: number | undefined): string {
  const hertz = sampleRate === undefined ? "" : ` (${significant(frequency * sampleRate, 6)} Hz)`;
  return `a carrier offset of ${significant(frequency, 6)} of the sample rate${hertz}`;
}

function describeFault(fault: BenchFault, sampleRate: number | undefined): string {
  if (fault.kind === "carrier") return describeCarrier(fault.frequency, sampleRate);
  if (fault.kind === "clock")
    return `an output clock that is ${significant(Math.abs(fault.ppm), 4)} ppm ${fault.ppm > 0 ? "faster" : "slower"} than the input's`;
  if (fault.kind === "receiver") {
    if (Complex.abs(fault.image) === 0) return `the receiver's offset of ${Complex.format(fault.offset, 3)}`;
    const level = 20 * Math.log10(Complex.abs(fault.image));
    return `the receiver's I/Q imbalance, with an image at ${level.toFixed(1)} dB, and its offset of ${Complex.format(fault.offset, 3)}`;
  }
  if (fault.kind === "band") {
    const [low, high] = [fault.low, fault.high].map((edge) => significant(edge * (sampleRate ?? 1), 3));
    const unit = sampleRate === undefined ? "of the sample rate" : "Hz";
    return `a receiver that is narrower than the distortion, and flat only from ${low} to ${high} ${unit} (beyond that, the model and its figures are extrapolated)`;
  }
  if (fault.kind === "gain") {
    const { re, im } = fault.gain;
    const [level, degrees] = [20 * Math.log10(Math.hypot(re, im)), (180 / Math.PI) * Math.atan2(im, re)];
    return `a gain that switches by ${level.toFixed(2)} dB and ${degrees.toFixed(1)}° near sample ${fault.at}`;
  }
  if (fault.kind === "loop") return `a start at sample ${fault.start} of an input that is played in a loop`;
  const { kind, at, samples } = fault;
  if (kind === "silence") return `${amount(samples, "sample")} of silence from sample ${at} on`;
  if (kind === "bad start" || kind === "bad end") return `${amount(samples, "bad sample")} at the ${kind.slice(4)}`;
  return `${amount(samples, `${kind} sample`)} near sample ${at}`;
}

/** One phrase for each fault. */
export function describeFaults(faults: readonly BenchFault[], sampleRate?: number): string[] {
  return [...new Set(faults.map(({ kind }) => kind))].flatMap((kind) => {
    const alike = faults.filter((fault) => fault.kind === kind);
    const named = alike.slice(0, MAX_NAMED).map((fault) => describeFault(fault, sampleRate));
    return alike.length > MAX_NAMED ? [...named, `${alike.length - MAX_NAMED} more of that kind`] : named;
  });
}
