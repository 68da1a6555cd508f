/** Finds a driver by simulating it. Whatever follows the driver is projected out, so its distortion alone fixes it. */
import { range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { minimizeSquares } from "../../../math/numbers/marquardt.ts";
import { energyOf } from "../../../math/signals/delay.ts";
import { asComplex, fourier, powerOfTwoFrom } from "../../../math/signals/fourier.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { Wave } from "../../../math/signals/wave.ts";
import type { Recording } from "../../evidence/recording.ts";
import { BAND, remainderOf } from "./bands.ts";
import { motionOf, STRAIGHT } from "./driver.ts";
import type { Driver } from "./driver.ts";

/** The response is read in so many steps to the octave, where the input is within 30 dB of its strongest step. */
const STEPS = { perOctave: 4, weakest: 1e-3, leastBins: 3 };
/** A roll-off is looked for so many steps around a resonance. It has to explain this part of a spread of 2 dB or more. */
const ROLL_OFF = { below: 8, above: 10, explained: 0.6, spread: 2 };
const QS = [0.35, 0.5, 0.7, 1, 1.4, 2, 3];
/** Usual values, from which the search starts: Qts/Qms, and the resonance over the coil's corner. */
const USUAL = { share: 0.25, coil: 0.05 };
/** A microphone or a reflection moves the roll-off, so these multiples of it are tried. */
const STARTS = [0.5, 0.7, 1, 1.4, 2];
/** So many samples to a cycle of the resonance keep the simulation within 0.3% up to its fifth harmonic. */
const SAMPLES_PER_CYCLE = 160;
/** The fit reaches up to this multiple of the resonance, and this part of the simulation's rate at most. */
const TOP = { multiple: 20, part: 1 / 8 };
/** Data sheets give the curves up to the fourth order. Higher orders extrapolate worse, so they have to pay. */
const ORDERS = { least: 2, most: 4 };
/** The parts of the error that may stay: after a higher order, and after the first steps if this is a driver at all. */
const GAIN = { order: 0.8, first: 0.6 };
/** No suspension has a higher Qms. */
const MOST_QMS = 50;
const SEARCH_STEPS = { first: 2, whole: 25 };

/** The resonance, as a bin, and the Q of the high-pass that is nearest to the response. Nothing where none is near. */
function rollOffOf(input: Float64Array, output: Float64Array): { bin: number; q: number } | undefined {
  const ratio = 2 ** (1 / STEPS.perOctave);
  const lowest = STEPS.leastBins / (ratio - 1);
  const steps = range(Math.floor(STEPS.perOctave * Math.log2(input.length / 4 / lowest))).map((k) => {
    const [from, to] = [k, k + 1].map((edge) => 2 * Math.round(lowest * ratio ** edge));
    const [entering, leaving] = [input, output].map((bins) => energyOf(bins.subarray(from, to))) as [number, number];
    return { bin: lowest * ratio ** (k + 0.5), entering, gain: decibels(leaving / entering) };
  });
  const strongest = Math.max(...steps.map(({ entering }) => entering));
  const known = steps.filter(({ entering }) => entering > STEPS.weakest * strongest);
  const varianceOf = (values: number[]): number =>
    sumOf(values.map((value) => value ** 2)) / values.length - (sumOf(values) / values.length) ** 2;
  const tried = known.slice(1, -STEPS.perOctave).flatMap(({ bin }, k) => {
    const near = known.slice(Math.max(0, k + 1 - ROLL_OFF.below), k + 1 + ROLL_OFF.above);
    const flat = varianceOf(near.map(({ gain }) => gain));
    return QS.map((q) => {
      const loss = (at: number): number => decibels(((bin / at) ** 2 - 1) ** 2 + (bin / at / q) ** 2);
      const left = varianceOf(near.map((step) => step.gain + loss(step.bin)));
      return { bin, q, left: flat > ROLL_OFF.spread ** 2 ? left / flat : 1 };
    });
  });
  const near = tried.filter(({ left }) => left < 1 - ROLL_OFF.explained);
  return near.length > 0 ? smallest(near, ({ left }) => left) : undefined;
}

/** The logarithms of the four linear figures, and then the weights of the three curves, order by order. */
function driverOf(parameters: Float64Array): Driver {
  const [resonance, electrical, mechanical, coil] = parameters.subarray(0, 4).map(Math.exp);
  const [bl, kms, le] = range(3).map((curve) => [1, ...parameters.subarray(4).filter((_, k) => k % 3 === curve)]);
  return { resonance, electrical, mechanical: mechanical! + 1 / MOST_QMS, coil, bl, kms, le } as Driver;
}

/** For the recording's scaled input. Nothing where no driver can leave less than `toBeat`, in dB. */
export function identify({ x, y, lag, onset }: Recording, toBeat: number, order: number): Driver | undefined {
  const leaving = Wave.sliced(y, Math.max(lag, onset));
  const length = Wave.lengthOf(leaving);
  // The padding keeps the two ends of the capture apart.
  const size = powerOfTwoFrom(length * (1 + 4 / BAND));
  const [input, output] = [Wave.sliced(x, 0, length), leaving].map((wave, k) =>
    fourier(size).forward(Wave.joined(k === 0 ? wave : Wave.centred(wave), 2)),
  ) as [Float64Array, Float64Array];
  const rollOff = rollOffOf(input, output);
  if (!rollOff) return undefined;

  const fewer = Math.min(size, powerOfTwoFrom(SAMPLES_PER_CYCLE * rollOff.bin));
  const { forward, inverse } = fourier(fewer);
  const kept = new Float64Array([...input.subarray(0, fewer), ...input.subarray(-fewer)]);
  const slow = Wave.scaled(Wave.split(inverse(kept), 1, 2, Math.round((length * fewer) / size)), fewer / size)[0]!;
  const bands = Math.floor(Math.min(TOP.multiple * rollOff.bin, TOP.part * fewer) / BAND);
  const remainder = remainderOf(output, bands, length / size);
  const leftBy = (driver: Driver): Float64Array | undefined => {
    if (!(driver.resonance < TOP.part)) return undefined;
    const left = remainder(forward(asComplex(motionOf(driver, slow).acceleration, "real")));
    return Number.isFinite(energyOf(left)) ? left : undefined;
  };
  const errorOf = (driver: Driver): number => {
    const left = leftBy(driver);
    return left ? energyOf(left) : Infinity;
  };
  const errorAt = (parameters: Float64Array): number => errorOf(driverOf(parameters));
  const refined = (start: Float64Array): Float64Array =>
    minimizeSquares((parameters) => leftBy(driverOf(parameters)), start, SEARCH_STEPS.whole);

  // Straight curves hide the linear figures, so the curves come first.
  const starts = STARTS.map((multiple) => {
    const { bin, q } = rollOff;
    const linear = [(multiple * bin) / fewer, (1 - USUAL.share) / q, USUAL.share / q, USUAL.coil].map(Math.log);
    const whole = (curves: Float64Array): Float64Array => Float64Array.of(...linear, ...curves);
    const straight = new Float64Array(3 * ORDERS.least);
    return whole(minimizeSquares((curves) => leftBy(driverOf(whole(curves))), straight, SEARCH_STEPS.first));
  });
  const start = smallest(starts, errorAt);
  if (!(errorAt(start) < GAIN.first * errorOf({ ...driverOf(start), ...STRAIGHT }))) return undefined;

  let best = refined(start);
  let last = best;
  for (let higher = ORDERS.least + 1; higher <= Math.min(ORDERS.most, order - 1); higher++) {
    // Curves that are too plain can drive the mechanical damping to its floor, where it has no slope to come back on.
    last = refined(Float64Array.of(...last.with(2, start[2]!), 0, 0, 0));
    if (errorAt(last) < GAIN.order * errorAt(best)) best = last;
  }
  if (!(decibels((2 * errorAt(best)) / energyOf(output)) < toBeat)) return undefined;
  const found = driverOf(best);
  return { ...found, resonance: (found.resonance * fewer) / size };
}
