/** What makes "before" a fair figure: a signal that the system distorts, and no blame for its offset or its units. */
import { distort, padded, tuned, wantedResponse } from "../../lab/measure/respond.ts";
import type { Observation } from "../../lab/measure/simulate.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { maxOf, range } from "../../math/numbers/lists.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { errorOf, nmse } from "../../math/signals/metrics.ts";
import { MULTITONE } from "../../math/signals/multitone.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { testInputOf } from "../../passes/test-input.ts";
import { formatNumber } from "./numbers.ts";

/** Each is half of the one before. The narrowest still has six periods of its highest tone in the test signal. */
const BANDS = range(9).map((k) => MULTITONE.bandwidth / 2 ** k);
/** The usual signal misses the system's band if another meets 20 dB more error: far more than a change of crest factor makes. */
const MISSED = 100;
/** The widest band within 10 dB of the largest error is taken, so that it reaches over a resonance and not only up to it. */
const NEAR = 10;
/** A gain that is off by more than this factor is a change of units, as from degrees to codes. */
const OTHER_UNITS = 2;

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, k) => sum + value * b[k]!, 0);

/** One for each channel. */
function meansOf(signal: Float64Array, kind: SignalKind): number[] {
  const channels = channelsOf(kind);
  return range(channels).map(
    (channel) =>
      (channels * signal.reduce((sum, value, k) => (k % channels === channel ? sum + value : sum), 0)) / signal.length,
  );
}

function centred(signal: Float64Array, kind: SignalKind): Float64Array {
  const means = meansOf(signal, kind);
  return signal.map((value, k) => value - means[k % means.length]!);
}

/** A narrower band for the test signal, in parts of the sample rate, where the system errs mostly there. */
export function ownBandOf(spec: LoadedSpec): number | undefined {
  const { model } = tuned(spec);
  const channels = channelsOf(model.signal);
  const length = MULTITONE.samples * channels;
  const input = new Float64Array(BANDS.length * length);
  BANDS.forEach((band, k) => input.set(testInputOf(model, band), k * length));
  const output = distort(spec, padded(input, model.delay, model), {}).subarray(model.delay * channels);
  const errors = errorOf(output, wantedResponse(spec, input, "input"));
  const powers = BANDS.map((_, k) => {
    const error = centred(errors.subarray(k * length, (k + 1) * length), model.signal);
    return dot(error, error);
  });
  const most = maxOf(powers);
  // An error as small as the rounding of the input says nothing of a band.
  const isMissed = most > MISSED * powers[0]! && most > Number.EPSILON * dot(output, output);
  return isMissed ? BANDS[powers.findIndex((power) => NEAR * power >= most)] : undefined;
}

/** The output without the linearizer. `note` says what was taken out of it, if anything. */
export interface Baseline {
  readonly signal: Float64Array;
  readonly snr: number;
  readonly note: string;
}

/** An offset that is most of the error is taken out, and so is a real gain that changes the units. */
export function baselineOf({ before, wanted, nmse: figures }: Observation, kind: SignalKind): Baseline {
  const [x, y] = [centred(wanted, kind), centred(before, kind)];
  const slope = dot(x, y) / dot(x, x);
  const isLine = slope * dot(x, y) > dot(y, y) / 2;
  const gain = isLine && (slope > OTHER_UNITS || slope < 1 / OTHER_UNITS) ? slope : 1;
  const error = errorOf(
    before.map((value) => value / gain),
    wanted,
  );
  const rest = centred(error, kind);
  const hasOffset = dot(rest, rest) < dot(error, error) / 2;
  if (gain === 1 && !hasOffset) return { signal: before, snr: -figures.before, note: "" };
  const signal = (hasOffset ? rest : error).map((value, k) => value + wanted[k]!);
  const [re, im = 0] = meansOf(error, kind);
  const parts = [
    ...(gain === 1 ? [] : [`gain of ${formatNumber(gain)} times the target's`]),
    ...(hasOffset ? [`constant offset of ${Complex.format(Complex.of(gain * re!, gain * im), 4)}`] : []),
  ];
  return {
    signal,
    snr: -nmse(signal, wanted, kind),
    note: `“Before” leaves out the system's ${parts.join(" and its ")}: that is not distortion. “After” leaves out nothing.`,
  };
}
