/** What a gain costs that asks for more than the system has. An ideal limiter at its highest output stands in for it. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { range } from "../../math/numbers/lists.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { envelopeOf, peakOf } from "../../math/signals/samples.ts";
import { bandPower, welch } from "../../math/signals/spectrum.ts";
import { acprMeter } from "./acpr.ts";
import type { Channel } from "./acpr.ts";

/** A typical input of the cascade, the target's magnitude, and the highest output within the limit. */
export interface Demand {
  readonly input: Float64Array;
  readonly gain: number;
  readonly ceiling: number;
}

export interface Clipping {
  readonly ceiling: number;
  /** The length of the signal whose samples are counted. */
  readonly samples: number;
  readonly channel: Channel;
  /** From the gain that was asked for down to one that clips nothing. In dB, and null without room for a neighbour or without an error. */
  readonly steps: readonly {
    backOff: number;
    gain: number;
    clipped: number;
    aclr: number | null;
    evm: number | null;
  }[];
}

const BINS = 2048;
const STEPS = 3;
/** The occupied bandwidth holds 99% of the power, and fills 90% of its channel's spacing, as in LTE. */
const OCCUPIED = { power: 0.99, spacing: 0.9 };

function spectrumOf(signal: Float64Array): Float64Array {
  const { add, spectrum } = welch("complex", BINS);
  add(signal);
  return spectrum();
}

const within = (spectrum: Float64Array, width: number): number => bandPower(spectrum, -width / 2, width / 2);

function ownChannel(spectrum: Float64Array): Channel {
  const least = OCCUPIED.power * within(spectrum, 1);
  const width = (range(BINS, 1).find((bins) => within(spectrum, bins / BINS) >= least) ?? BINS) / BINS;
  return { width, spacing: width / OCCUPIED.spacing };
}

export function clippingOf({ input, gain, ceiling }: Demand, signal: SignalKind, given?: Channel): Clipping | null {
  const excess = (gain * peakOf(input, signal)) / ceiling;
  if (!(excess > 1)) return null;
  const x = asComplex(input, signal);
  const [envelope, spectrum] = [envelopeOf(x), spectrumOf(x)];
  const channel = given ?? ownChannel(spectrum);
  const steps = range(STEPS + 1).map((step) => {
    const lower = excess ** (step / STEPS);
    const level = step === STEPS ? Infinity : (lower * ceiling) / gain;
    const got = x.map((value, k) => value * Math.min(1, level / envelope[k >> 1]!));
    const meter = acprMeter(channel, "complex");
    meter.add(got);
    const error = within(spectrumOf(got.map((value, k) => value - x[k]!)), channel.width);
    return {
      backOff: 2 * decibels(lower),
      gain: gain / lower,
      clipped: envelope.filter((size) => size > level).length,
      aclr: 2 * channel.spacing + channel.width <= 1 ? Math.max(...Object.values(meter.read())) : null,
      evm: error > 0 ? decibels(error / within(spectrum, channel.width)) : null,
    };
  });
  return { ceiling, samples: envelope.length, channel, steps };
}

export function clippingWarnings(clipping: Clipping | null): string[] {
  if (!clipping) return [];
  const [{ clipped, aclr, evm }, clear] = [clipping.steps[0]!, clipping.steps.at(-1)!];
  const costs = Object.entries({ ACLR: aclr, EVM: evm }).flatMap(([name, level]) =>
    level === null ? [] : [`an ${name} of ${level.toFixed(1)} dB`],
  );
  return [
    `the gain asks for more than the system gives within the limit: ${clipped} of ${clipping.samples} samples clip, which alone leaves ${costs.join(" and ")}. ${clear.backOff.toFixed(2)} dB less, --gain ${clear.gain.toPrecision(4)}, clips none`,
  ];
}
