/**
 * A receiver that is narrower than the distortion. A model is fitted within the receiver's band, with its terms filtered as
 * the output is, and stands in for the output beyond it. Signals hold I and Q in turn.
 */
import { maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { energyOf } from "../../../math/signals/delay.ts";
import { fourier, powerOfTwoFrom } from "../../../math/signals/fourier.ts";
import { rowsBetween } from "../../../math/signals/receiver.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { addScaled, factor, isNonlinear, Sketch, SKETCH_REACH } from "./sketch.ts";
import type { Input, Terms } from "./sketch.ts";

/** In parts of the sample rate. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

/** The samples that show the band, and those that the model is fitted to. */
const SAMPLES = { screen: 4096, model: 16_384 };
/** The spectrum is compared in so many strips, of 16 bins each. */
const STRIPS = 256;
/** The input's band holds the strips within 20 dB of its highest. */
const OCCUPIED = 0.01;
/** Parts of the expected power: a filter's corner, 6 dB down, and its stop band, 20 dB down, where no matching network gets so near the channel. */
const [CORNER, STOP] = [0.25, 0.01];
/** Distortion below this part of the channel's density, −60 dB, is not missed. */
const SLIGHT = 1e-6;
/** The capture gives way to the model over this part of the sample rate, so the crossover rings for some 100 samples. */
const CROSSOVER = 0.01;

/** So few terms cannot run wild beyond the band. */
const CURVE = [2, 4, 6].map((abs) => [factor(0, 1, abs)]);
const LINE = [[], [factor(0, -1)], ...range(9, -3).map((delay) => [factor(delay, 1)])];
/** To first order: a filter after a curve, a filter before it, and a supply that sags. */
const POOL: Terms = [
  ...LINE,
  ...range(8, 6).map((delay) => [factor(delay, 1)]),
  ...[1, 3, 5, 10].map((abs) => [factor(0, 1, abs)]),
  ...[2, 4, 6, 8].flatMap((abs) => [
    [factor(0, 1, abs)],
    ...[-2, -1, 1, 2].flatMap((delay) => [
      [factor(delay, 1, abs)],
      [factor(0, 0, abs), factor(delay, 1)],
      [factor(0, 2, abs - 2), factor(delay, -1)],
    ]),
  ]),
  ...[-1, 1, 2, 3, 4, 6, 8].flatMap((delay) => [0, 2].map((abs) => [factor(0, 1, abs), factor(delay, 0, 2)])),
];
/** Fewer terms extrapolate better, so each has to lower the error by this factor, some ten times what chance does. */
const TERM_PAYS = 1.003;

const frequencyOf = (bin: number, size: number): number => bin / size - (2 * bin >= size ? 1 : 0);

/** With a quarter at each end faded. */
function spectrumOf(values: Float64Array): Float64Array {
  const length = values.length / 2;
  const faded = values.map((value, k) => {
    const inward = Math.min(k >> 1, length - (k >> 1)) / length;
    return inward < 0.25 ? value * Math.sin(2 * Math.PI * inward) ** 2 : value;
  });
  return fourier(powerOfTwoFrom(length)).forward(faded);
}

const within =
  ({ low, high }: Band) =>
  (values: Float64Array): Float64Array => {
    const bins = spectrumOf(values);
    return bins.filter((_, k) => {
      const frequency = frequencyOf(k >> 1, bins.length / 2);
      return frequency >= low && frequency < high;
    });
  };

/** The power in each strip, from −1/2 of the sample rate on. */
function stripsOf(values: Float64Array): number[] {
  const bins = spectrumOf(values);
  const width = bins.length / STRIPS;
  return range(STRIPS).map((k) => energyOf(bins.subarray(((k + STRIPS / 2) % STRIPS) * width).subarray(0, width)));
}

/**
 * The band that the receiver passes unchanged, and the output of a receiver without its filter. `y` is late by `lag`.
 * A predistorted drive hides the band, which must then be `known` from an earlier capture.
 */
export function widened(
  input: Input,
  y: Float64Array,
  lag: number,
  known?: Band,
): (Band & { y: Float64Array }) | undefined {
  const first = Math.max(0, -lag) + SKETCH_REACH;
  const end = Math.min(input.envelope.length, y.length / 2 - lag) - SKETCH_REACH;
  if (end - first < 4 * STRIPS) return undefined;
  const loudest = input.envelope.indexOf(peakOf(input.envelope.subarray(first, end), "real"), first);
  const stretchOf = (count: number) => {
    const from = Math.max(first, Math.min(end - count, loudest - count / 2));
    const to = Math.min(end, from + count);
    return { from, to, rows: rowsBetween(from, to), values: y.subarray(2 * (from + lag), 2 * (to + lag)) };
  };
  const { from, to, rows, values } = stretchOf(SAMPLES.screen);
  const [entering, leaving] = [stripsOf(input.x.subarray(2 * from, 2 * to)), stripsOf(values)];
  const isOccupied = entering.map((power) => power > OCCUPIED * maxOf(entering));
  const [lowest, highest] = [isOccupied.indexOf(true), isOccupied.lastIndexOf(true)];
  const bandOf = (low: number, high: number): Band => ({ low: low / STRIPS - 0.5, high: (high + 1) / STRIPS - 0.5 });
  if (lowest < 1 || highest > STRIPS - 2 || highest - lowest < 4) return undefined;

  const view = within(bandOf(lowest, highest));
  const [seen, curve] = [view(values), new Sketch(input, rows, [...LINE, ...CURVE], view)];
  // Distortion that does not show within the channel says nothing of what lies beside it.
  if (!(energyOf(curve.restricted(LINE).residualOf(seen)) > 2 * energyOf(curve.residualOf(seen)))) return undefined;
  const expected = stripsOf(curve.predictorFor(seen, isNonlinear)(rows));
  const slight = SLIGHT * maxOf(leaving);
  // A drive whose own skirts come within 10 dB of the distortion may be there to cancel it.
  const gain = sumOf(leaving) / sumOf(entering);
  const isMissed = (k: number): boolean => leaving[k]! < STOP * expected[k]! && expected[k]! > slight;
  const edgeOf = (start: number, step: number): number | undefined => {
    const outward = range(step < 0 ? start : STRIPS - 1 - start, 1).map((k) => start + step * k);
    const stop = outward.findIndex(isMissed);
    const powerIn = (strips: number[]): number => sumOf(outward.slice(stop).map((k) => strips[k]!));
    // A notch is no filter's edge.
    if (stop < 0 || Math.max(powerIn(leaving) / CORNER, 10 * gain * powerIn(entering)) > powerIn(expected))
      return undefined;
    const corner = outward.slice(0, stop).findLastIndex((k) => leaving[k]! > CORNER * expected[k]!) + 1;
    // A filter's edge is about symmetric, so it starts twice as far before its corner as it takes from there to 20 dB.
    return start + step * Math.max(0, corner - 2 * (stop - corner) - 1);
  };
  const [low, high] = [edgeOf(lowest, -1), edgeOf(highest, 1)];
  if (!known && low === undefined && high === undefined) return undefined;
  const band = known ?? bandOf(low ?? 0, high ?? STRIPS - 1);

  const fitted = stretchOf(SAMPLES.model);
  const passed = within(band)(fitted.values);
  const sketch = new Sketch(input, fitted.rows, POOL, within(band)).pruned(passed, TERM_PAYS);
  const model = sketch.predictorFor(passed)(rowsBetween(first, end));
  const size = powerOfTwoFrom(end - first + 1 / CROSSOVER);
  const { forward, inverse } = fourier(size);
  const missing = forward(model.map((value, k) => value - y[2 * (first + lag) + k]!)).map((value, k) => {
    const frequency = frequencyOf(k >> 1, size);
    const beyond = Math.max(0, band.low - frequency, frequency - band.high);
    return value * Math.sin((Math.PI / 2) * Math.min(1, beyond / CROSSOVER)) ** 2;
  });
  const wide = y.slice();
  addScaled(wide.subarray(2 * (first + lag), 2 * (end + lag)), inverse(missing), 1, 0);
  return { ...band, y: wide };
}
