/** What every format of signal file gives to the code that writes it, and numbers as little-endian bytes. */
import { significant } from "../../math/numbers/rounding.ts";

/** What a generator is told of a waveform. */
export interface Levels {
  /** The factor by which the signal was multiplied to suit the file. */
  readonly scale: number;
  /** In dB below the generator's full scale. */
  readonly rmsOffset: number;
  readonly peakOffset: number;
}

export interface Encoder {
  /** The file's start, for the samples encoded so far. */
  header?(): Uint8Array;
  /** Whether the header states the length, and so is written again at the end. Its own length stays. */
  readonly statesLength?: boolean;
  encode(samples: Float64Array): string | Uint8Array;
  /** What follows the last samples: all of the file, for a format that holds them back. */
  end?(): Iterable<string | Uint8Array>;
  /** For a format of two files: the path of the samples, and the path and the text of their description. */
  readonly pair?: { readonly data: string; readonly description: string; readonly text: string };
  /** Known after the end. */
  levels?(): Levels | undefined;
  warnings(): string[];
}

interface NumberFormat {
  readonly bytes: number;
  /** The largest magnitude that it holds. */
  readonly fullScale: number;
  put(view: DataView, at: number, value: number): void;
}

/** 1.0 is 2^(bits−1), and is stored as the integer below. NaN is stored as 0. */
function quantized(value: number, bits: number): number {
  const one = 2 ** (bits - 1);
  return Math.max(-one, Math.min(one - 1, Math.round(value * one))) || 0;
}

export const NUMBER_FORMATS = {
  f64: { bytes: 8, fullScale: Number.MAX_VALUE, put: (view, at, value) => view.setFloat64(at, value, true) },
  f32: { bytes: 4, fullScale: 3.4028235e38, put: (view, at, value) => view.setFloat32(at, value, true) },
  s16: { bytes: 2, fullScale: 1, put: (view, at, value) => view.setInt16(at, quantized(value, 16), true) },
  s8: { bytes: 1, fullScale: 1, put: (view, at, value) => view.setInt8(at, quantized(value, 8)) },
} satisfies Record<string, NumberFormat>;

export type NumberName = keyof typeof NUMBER_FORMATS;

interface RawEncoder extends Encoder {
  encode(samples: Float64Array): Uint8Array;
  /** Those encoded so far. */
  samples(): number;
}

/** Samples alone. */
export function rawEncoder(name: NumberName, channels: number): RawEncoder {
  const { bytes, fullScale, put } = NUMBER_FORMATS[name];
  let [total, clipped, peak] = [0, 0, 0];
  return {
    samples: () => total,
    encode(samples) {
      const view = new DataView(new ArrayBuffer(samples.length * bytes));
      for (let k = 0; k < samples.length; k++) put(view, k * bytes, samples[k]!);
      for (let k = 0; k < samples.length; k += channels) {
        let level = 0;
        for (let part = 0; part < channels; part++) level = Math.max(level, Math.abs(samples[k + part]!));
        if (!(level > fullScale && level < Infinity)) continue;
        clipped++;
        peak = Math.max(peak, level);
      }
      total += samples.length / channels;
      return new Uint8Array(view.buffer);
    },
    warnings: () =>
      clipped === 0
        ? []
        : [
            `the output file clips in ${clipped} of ${total} samples: they peak at ${significant(peak, 4)}, and ${name} holds ±${fullScale}. Write a wider format, such as .npy`,
          ],
  };
}
