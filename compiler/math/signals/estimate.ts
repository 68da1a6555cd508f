/** Weights and filters that take one signal to another, by least squares over the samples `rows`. Offsets do not count. */
import { Complex } from "../numbers/complex.ts";
import { LEAST_RIDGE, STALLED } from "../numbers/least-squares.ts";
import { range } from "../numbers/lists.ts";
import { innerProducts, solveDamped } from "../numbers/marquardt.ts";
import { pairsOf } from "./chain.ts";
import { energyOf, withoutMean } from "./delay.ts";
import { isStable } from "./filter.ts";
import type { Filter } from "./filter.ts";
import { fourier, powerOfTwoFrom } from "./fourier.ts";
import { inner } from "./samples.ts";
import { toeplitzSolver } from "./toeplitz.ts";
import { dot, multiplySpectra, Wave } from "./wave.ts";

const REFILTERINGS = 7;
/** Keeps a long filter small where the input has no power. It is a part of the input's mean power. */
const TAP_RIDGE = 1e-7;

/** The weights of the columns whose sum is nearest to `target`, over all their samples. */
export function regress(columns: readonly Wave[], target: Wave): Complex[] {
  const parts = target.length;
  const real = columns
    .flatMap((column) => (parts === 1 ? [column] : [column, Wave.mixed([column], [Complex.J])]))
    .map((column) => (parts === 1 ? column[0]! : Wave.joined(column)));
  const wanted = Wave.joined(target);
  const right = Float64Array.from(real, (column) => dot(column, wanted));
  const weights = solveDamped(innerProducts(real), right, LEAST_RIDGE);
  return columns.map((_, k) => Complex.of(weights[parts * k]!, parts === 1 ? 0 : weights[2 * k + 1]!));
}

/** The poles are drawn inwards until they lie inside the unit circle. */
function stabilized(a: readonly Complex[]): readonly Complex[] {
  for (let shrink = 0; shrink < 1; shrink = 2 * shrink + 1e-4) {
    const drawn = a.map((tap, k) => Complex.scale(tap, (1 - shrink) ** k));
    if (isStable(drawn)) return drawn;
  }
  return a.map((_, k) => (k === 0 ? Complex.ONE : Complex.ZERO));
}

/** A stable filter with `order` poles and zeros, by the iteration of Steiglitz and McBride. */
export function estimateRecursive(input: Wave, output: Wave, rows: Int32Array, order: number): Filter {
  const lagged = range(order + 1).map((lag) => rows.map((n) => Math.max(0, n - lag)));
  const at = (wave: Wave, lag: number): Wave => Wave.centred(Wave.picked(wave, lagged[lag]!));
  const [x, y] = [Wave.centred(input), Wave.centred(output)];
  let a: readonly Complex[] = [Complex.ONE];
  let best = { filter: { b: a, a }, error: Infinity };
  for (let round = 0; round < REFILTERINGS; round++) {
    const [entering, leaving] = [x, y].map((wave) => Wave.filtered(wave, { b: [Complex.ONE], a })) as [Wave, Wave];
    const columns = [...range(order + 1).map((k) => at(entering, k)), ...range(order, 1).map((k) => at(leaving, k))];
    const weights = regress(columns, at(leaving, 0));
    a = stabilized([Complex.ONE, ...weights.slice(order + 1).map((weight) => Complex.scale(weight, -1))]);
    const filter = { b: weights.slice(0, order + 1), a };
    const error = Wave.energy(at(Wave.minus(y, Wave.filtered(x, filter)), 0));
    const hasSettled = Math.abs(error - best.error) < STALLED * error;
    if (error < best.error) best = { filter, error };
    if (hasSettled) break;
  }
  return best.filter;
}

/** An FIR filter with as many taps as `start`, by conjugate gradients from there. Each step takes four transforms. */
export function estimateTaps(input: Wave, output: Wave, rows: Int32Array, start: readonly Complex[], steps: number) {
  const { length } = start;
  const size = powerOfTwoFrom(Wave.lengthOf(input) + length);
  const { forward, inverse } = fourier(size);
  const spectrum = forward(Wave.joined(input, 2));
  const centred = forward(Wave.joined(Wave.centred(input), 2));
  const correlation = inverse(multiplySpectra(centred.slice(), centred, -1));
  const ridge = TAP_RIDGE * correlation[0]!;
  // The equations would be Toeplitz if every sample were a row.
  const precondition = toeplitzSolver(correlation.slice(0, 2 * length).with(0, correlation[0]! + ridge));
  const atRows = (wave: Wave): Wave => Wave.centred(Wave.picked(wave, rows));
  const respond = (taps: Float64Array): Wave =>
    atRows(Wave.split(inverse(multiplySpectra(forward(taps), spectrum, 1)), input.length, 2));
  const correlate = (residual: Wave): Float64Array => {
    const spread = new Float64Array(2 * size);
    for (const [part, values] of residual.entries()) {
      for (let k = 0; k < rows.length; k++) spread[2 * rows[k]! + part] = values[k]!;
    }
    return inverse(multiplySpectra(forward(spread), spectrum, -1)).slice(0, 2 * length);
  };

  let taps = pairsOf(start);
  let residual = Wave.minus(atRows(output), respond(taps));
  let [direction, previous, stalls] = [new Float64Array(2 * length), Infinity, 0];
  for (let step = 0; step < steps && stalls < 2; step++) {
    const downhill = correlate(residual).map((value, k) => value - ridge * taps[k]!);
    const scaled = precondition(downhill);
    const slope = dot(downhill, scaled);
    if (!(slope > 0)) break;
    direction = direction.map((value, k) => scaled[k]! + (slope / previous) * value);
    previous = slope;
    const change = respond(direction);
    const stride = slope / (Wave.energy(change) + ridge * dot(direction, direction));
    taps = taps.map((value, k) => value + stride * direction[k]!);
    residual = Wave.mixed([residual, change], [Complex.ONE, Complex.of(-stride)]);
    stalls = stride * slope < STALLED * Wave.energy(residual) ? stalls + 1 : 0;
  }
  return range(length).map((k) => Complex.of(taps[2 * k]!, input.length === 1 ? 0 : taps[2 * k + 1]!));
}

/** The least-squares line y = gain·x + offset. Both hold I and Q in turn. */
export function lineThrough(x: Float64Array, y: Float64Array): { gain: Complex; offset: Complex } {
  const [centred, ones] = [withoutMean(x), x.map((_, k) => 1 - (k % 2))];
  const meanOf = (signal: Float64Array): Complex => Complex.scale(Complex.of(...inner(ones, signal)), 2 / x.length);
  const gain = Complex.scale(Complex.of(...inner(centred, y)), 1 / energyOf(centred));
  return { gain, offset: Complex.subtract(meanOf(y), Complex.multiply(gain, meanOf(x))) };
}
