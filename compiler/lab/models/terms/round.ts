/** A predistorter whose gain, limit or bound the user has set. */
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import type { Complex } from "../../../math/numbers/complex.ts";
import { applicable } from "../../../math/numbers/lists.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import type { Demand } from "../../measure/clipping.ts";

type Respond = (input: Float64Array) => Float64Array;
type Peaks = { readonly x: number; readonly y: number };

/** An input that peaks from this part of `inputBound` up to it, within 2 dB, is the wanted signal itself. */
const NEAR_BOUND = 0.8;
/** In radians. AM/PM turns the mean gain of a louder drive by less, so a larger turn is the receiver's. */
const TURNED = 0.35;

function peakingAt(input: Float64Array, peak: number, signal: SignalKind): Float64Array {
  const scale = peak / peakOf(input, signal);
  return input.map((value) => scale * value);
}

/** The wanted signal: a capture's input that was not predistorted, or else what the model makes of the last drive. */
export function typicalOf(
  inputs: readonly Float64Array[],
  respond: Respond,
  bound: number,
  signal: SignalKind,
): Float64Array {
  const plain = inputs.find((input) => peakOf(input, signal) <= bound && peakOf(input, signal) >= NEAR_BOUND * bound);
  return peakingAt(plain ?? respond(inputs.at(-1)!), bound, signal);
}

/** The highest output within the limit. Beyond the captures' `peaks`, it neither falls nor outgrows the drive. */
export function ceilingOf(
  input: Float64Array,
  respond: Respond,
  limit: number,
  peaks: Peaks,
  signal: SignalKind,
): number {
  const modelled = peakOf(respond(peakingAt(input, limit, signal)), signal);
  return limit < peaks.x ? modelled : Math.max(peaks.y, Math.min(modelled, (peaks.y * limit) / peaks.x));
}

/** `ratio` is the target over the system's gain. */
export function roundWarnings(
  ratio: Complex,
  demand: Demand | undefined,
  seen: Peaks & { readonly limit: number },
  signal: SignalKind,
): string[] {
  const turn = Math.atan2(ratio.im, ratio.re);
  const wanted = demand ? demand.gain * peakOf(demand.input, signal) : 0;
  return applicable([
    [
      Math.abs(turn) > TURNED,
      `the target of --from is turned by ${((180 / Math.PI) * turn).toFixed(0)}° against the first capture, so the receiver has changed. Give the first round's capture first: it sets the gain and the phase`,
    ],
    [
      wanted > 1.01 * seen.y && seen.limit > 1.01 * seen.x,
      `the target asks for an output of ${wanted.toPrecision(3)}, and the captures reach ${seen.y.toPrecision(3)}: above that, the model and its figures are a guess. Play the result, capture it, and fit all captures with --from`,
    ],
  ]);
}
