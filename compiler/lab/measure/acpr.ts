/** The adjacent channel power ratio. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import type { Bands, Channel } from "../../math/signals/bands.ts";
import { powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { bandPower, welch } from "../../math/signals/spectrum.ts";
import { InputError } from "../../messages/errors.ts";
import { checkPositive } from "../../passes/options.ts";
import type { Model } from "../../passes/spec/model.ts";
import type { Figures } from "./respond.ts";
import type { ChannelOptions } from "../options.ts";

/** The power of each adjacent channel over that of the main one, in dB. */
export interface Acpr {
  readonly lower: number;
  readonly upper: number;
}

/** With the option `bandwidth`. `before` is always measured. Where `after` is simulated, the model's error is added to it. */
export interface ChannelFigures {
  readonly acpr?: Figures<Acpr>;
  /** The error within the channel, in dB. */
  readonly evm?: Figures<number>;
}

export type { Channel };

export function acprFrom({ lower, main, upper }: Bands): Acpr {
  return { lower: decibels(lower / main), upper: decibels(upper / main) };
}

/** With so many bins, little of a channel leaks over its edges. */
const BINS_PER_CHANNEL = 512;
const MAX_BINS = 2 ** 20;

const FLAGS = { sampleRate: "--sample-rate", bandwidth: "--bandwidth", spacing: "--spacing" } as const;

function refuse(key: keyof ChannelOptions, cause: string): never {
  throw new InputError(`option ${key} (${FLAGS[key]}): ${cause}`);
}

export function channelOf(options: ChannelOptions, model?: Model): Channel | undefined {
  for (const key of Object.keys(FLAGS) as (keyof ChannelOptions)[])
    checkPositive(`${key} (${FLAGS[key]})`, options[key]);
  const { sampleRate = model?.sampleRate, bandwidth } = options;
  if (bandwidth === undefined)
    return options.spacing === undefined ? undefined : refuse("spacing", "ACPR also needs --bandwidth");
  const { spacing = bandwidth } = options;
  if (sampleRate === undefined)
    refuse("bandwidth", `ACPR needs the sample rate: give --sample-rate${model ? ", or sampleRate in the spec" : ""}`);
  if (spacing < bandwidth) refuse("spacing", `channels ${bandwidth} Hz wide overlap at a spacing of ${spacing} Hz`);
  if (2 * spacing + bandwidth > sampleRate * (1 + 1e-12)) {
    refuse(
      "bandwidth",
      `the adjacent channels reach ±${spacing + bandwidth / 2} Hz, beyond half the sample rate of ${sampleRate} Hz`,
    );
  }
  if (bandwidth * MAX_BINS < 16 * sampleRate)
    refuse("bandwidth", `${bandwidth} Hz is too narrow to resolve at a sample rate of ${sampleRate} Hz`);
  return { width: bandwidth / sampleRate, spacing: spacing / sampleRate };
}

/** Takes a signal in chunks. */
export function acprMeter(
  { width, spacing }: Channel,
  kind: SignalKind,
): { add(chunk: Float64Array): void; read(): Acpr } {
  const { add, spectrum } = welch(kind, Math.min(MAX_BINS, powerOfTwoFrom(BINS_PER_CHANNEL / width)));
  return {
    add,
    read() {
      const bins = spectrum();
      const level = (centre: number): number =>
        10 * Math.log10(bandPower(bins, centre - width / 2, centre + width / 2));
      return { lower: level(-spacing) - level(0), upper: level(spacing) - level(0) };
    },
  };
}
