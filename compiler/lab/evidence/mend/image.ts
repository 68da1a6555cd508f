/**
 * A receiver's I/Q image and offset on the transmitter's own carrier. Its image is one of the amplifier's output, and a
 * modulator's is one of the input, so only the distortion tells them apart. Signals hold I and Q in turn.
 */
import { Complex } from "../../../math/numbers/complex.ts";
import { solvePositive } from "../../../math/numbers/cholesky.ts";
import { range } from "../../../math/numbers/lists.ts";
import { energyOf } from "../../../math/signals/delay.ts";
import { lineThrough } from "../../../math/signals/estimate.ts";
import { undone } from "../../../math/signals/receiver.ts";
import type { Receiver } from "../../../math/signals/receiver.ts";
import { envelopeOf, inner } from "../../../math/signals/samples.ts";
import { fillColumn } from "../capture.ts";
import { PAYS, ROUNDING } from "./settle.ts";
import type { Settled } from "./settle.ts";
import { addScaled, factor, isNonlinear, Sketch, termsOf } from "./sketch.ts";
import type { Input } from "./sketch.ts";

/** Four unknowns explain 0.05% of the residual by chance, and ten times that where the peaks hold most of it. */
const SHOWS = 1.02;
/** The step of the derivatives, for signals that peak near 1. */
const NUDGE = 1e-4;

const UNITS = [Complex.ONE, Complex.of(0, 1)];
const conjugateOf = (signal: Float64Array): Float64Array => signal.map((value, k) => (k % 2 ? -value : value));
const constantLike = (signal: Float64Array): Float64Array => signal.map((_, k) => 1 - (k % 2));

function plus(signal: Float64Array, other: Float64Array, { re, im }: Complex): Float64Array {
  const sum = signal.slice();
  addScaled(sum, other, re, im);
  return sum;
}

/** Least squares with real weights. */
function regressed(columns: readonly Float64Array[], values: Float64Array) {
  const matches = Float64Array.from(columns, (column) => inner(column, values)[0]);
  const gram = columns.flatMap((a) => columns.map((b) => inner(a, b)[0] * (a === b ? 1 + ROUNDING : 1)));
  const weights = solvePositive(Float64Array.from(gram), matches.slice());
  return { weights, error: matches.reduce((left, match, k) => left - match * weights[k]!, energyOf(values)) };
}

/** The settled receiver, with an image and an offset where the capture shows them to be its own. */
export function withOwnImage(input: Input, y: Float64Array, { receiver, rows, lag, sketch }: Settled): Receiver {
  const values = undone(
    y,
    receiver,
    rows.map((n) => n + lag),
  );
  const [usual, zero] = [termsOf(true), new Float64Array(values.length)];
  // An ideal modulator leaves an amplifier that treats all phases alike.
  const even = usual.filter((term) => term.reduce((sum, { power }) => sum + power, 0) === 1);
  const ideal = sketch.restricted(even);
  const left = ideal.residualOf(values);
  const least = Math.max(energyOf(sketch.residualOf(values)), ROUNDING * energyOf(values));
  if (!(energyOf(left) > PAYS * least)) return receiver;

  const ofReceiver = [conjugateOf(values), constantLike(values)].flatMap((one) =>
    UNITS.map((unit) => plus(zero, one, unit)),
  );
  const distortionOf = sketch.predictorFor(values, isNonlinear);
  const distortion = distortionOf(rows);
  const { gain } = lineThrough(
    fillColumn(input, { factors: [factor(0, 1)] }, rows, zero.slice()),
    plus(values, distortion, Complex.MINUS_ONE),
  );
  const ofModulator = [conjugateOf(input.x), constantLike(input.x)].flatMap((one, isOffset) =>
    UNITS.map((unit) => {
      const x = plus(input.x, one, Complex.scale(unit, NUDGE));
      const moved = distortionOf(rows, { ...input, x, envelope: envelopeOf(x) });
      const slope = moved.map((value, k) => (value - distortion[k]!) / NUDGE);
      return isOffset ? plus(slope, constantLike(slope), Complex.multiply(gain, unit)) : slope;
    }),
  );
  // Either image may vary with frequency, so its linear part is left free, and says nothing.
  const free = new Sketch(input, rows, [...even, ...range(7, -3).map((delay) => [factor(delay, -1)])]);
  const [residual, ...columns] = [values, ...ofReceiver, ...ofModulator].map((one) => free.residualOf(one));
  const without = (first: number, count: number) => regressed(columns.toSpliced(first, count), residual!);
  const both = without(0, 0);
  const isNeeded = (first: number, count: number): boolean => without(first, count).error > SHOWS * both.error;
  const sizeAt = (k: number): number => Math.hypot(both.weights[k]!, both.weights[k + 1]!);
  // The gain at the carrier is known only roughly, so a small part of a modulator's leak passes for the receiver's.
  const [hasImage, hasOffset] = [isNeeded(0, 2), isNeeded(2, 2) && sizeAt(2) > (Complex.abs(gain) * sizeAt(6)) / 2];
  if (!hasImage && !hasOffset) return receiver;
  // Without a modulator's faults, the linear part is the receiver's too, and tells its size far better.
  const alone = regressed(
    ofReceiver.map((one) => ideal.residualOf(one)),
    left,
  );
  const isAlone = !isNeeded(4, 4) && alone.error < PAYS * both.error;
  const [imageRe, imageIm, re, im] = isAlone
    ? alone.weights
    : both.weights.map((weight, k) => ((k < 2 ? hasImage : hasOffset) ? weight : 0));
  // y − image·conj(y) has the offset o − image·conj(o).
  const [image, rest] = [Complex.of(imageRe!, imageIm!), Complex.of(re!, im!)];
  const offset = Complex.scale(
    Complex.add(rest, Complex.multiply(image, Complex.of(re!, -im!))),
    1 / (1 - Complex.abs(image) ** 2),
  );
  return { ...receiver, imageRe: image.re, imageIm: image.im, offsetRe: offset.re, offsetIm: offset.im };
}
