/**
 * Several captures of one system as one time series. Each is brought to the first one's delay, gain and offset. Their
 * inputs differ, and so does their distortion, so a line through each would not do: they are matched to one small model.
 */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { range, sumOf } from "../../math/numbers/lists.ts";
import { advanced, bestMatch, energyOf, INTERPOLATION_REACH, overlap, withoutMean } from "../../math/signals/delay.ts";
import { estimateTaps, lineThrough, regress } from "../../math/signals/estimate.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { amplified, envelopeOf, peakOf } from "../../math/signals/samples.ts";
import { throughResponse } from "../../math/signals/through-response.ts";
import { Wave } from "../../math/signals/wave.ts";
import { InputError } from "../../messages/errors.ts";
import type { Settings } from "../options.ts";
import { Sketch } from "./mend/sketch.ts";
import { scaled } from "./mend/unusable.ts";
import type { Part, Prepared } from "./prepare.ts";
import { LEAD, MAX_FITTED_TAPS, SAMPLES_PER_TAP } from "./recording.ts";
import { checkDelay, checkVarying, MOST_DISTORTION, whyUnrelated } from "./relate.ts";

/** The rows of each capture that match it: the most fix its gain 40 dB below its noise, and the least are four for each term. */
const ROWS = { most: 10_000, least: 200 };
/** Each step of Gauss and Newton gains more than a digit. */
const STEPS = 4;
/** In dB. A capture of which the small model leaves more is no capture of a system. */
const UNRELATED = -3;
/** A slope is the difference over this part of a sample. */
const NUDGE = 1e-3;
/** The order of the curve before a long filter, as in the sketch, and the steps of the search for that filter. */
const RINGING = { order: 7, steps: 20 };

/** A capture without its whole delay. Signals hold I and Q in turn. */
interface Piece {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly usable: Uint8Array;
  readonly whole: number;
  readonly rows: Int32Array;
  /** Whether a small model needs a long filter before it, and that model's error on this capture alone, in dB. */
  readonly rings: boolean;
  readonly alone: number;
}

/** y[n + fraction] = gain·(the common output) + offset */
interface Level {
  readonly fraction: number;
  readonly gain: Complex;
  readonly offset: Complex;
}

export function concatenated(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0]!;
  const all = new Float64Array(sumOf(parts.map(({ length }) => length)));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** Gives an InputError the number of its capture. */
export function inCapture<T>(index: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`capture ${index + 1}: ${error.message}`) : error;
  }
}

const picked = (signal: Float64Array, rows: Int32Array): Float64Array =>
  new Float64Array(2 * rows.length).map((_, k) => signal[2 * rows[k >> 1]! + (k & 1)]!);

function sketchOf(input: Float64Array, rows: Int32Array, { signal }: Settings): Sketch {
  const peak = peakOf(input, "complex");
  const x = input.map((value) => value / peak);
  return new Sketch({ x, envelope: envelopeOf(x), signal }, rows);
}

function pieceOf(capture: Prepared, settings: Settings): [Piece, Level] {
  const { signal, period, memory, lookAhead, maxDelay, sampleRate } = settings;
  const [input, output] = [asComplex(capture.input, signal), asComplex(capture.output, signal)];
  checkVarying(input, output);
  const { whole, fraction } = bestMatch(input, output);
  const [x, y] = overlap(input, output, whole);
  // Beside a seam, the model and the interpolation would read another capture.
  const [first, end] = [memory + INTERPOLATION_REACH, x.length / 2 - lookAhead - 2 * INTERPOLATION_REACH];
  const usable = new Uint8Array(x.length / 2).map((_, n) =>
    Number(n >= first && n < end && capture.usable?.[n + Math.max(0, whole)] !== 0),
  );
  const all = Int32Array.from(usable.keys()).filter((n) => usable[n] === 1);
  if (all.length < ROWS.least)
    throw new InputError(`it has ${all.length} samples clear of its ends, and needs ${ROWS.least} to join the others`);
  const rows = all.filter((_, k) => k % Math.ceil(all.length / ROWS.most) === 0);
  const values = picked(y, rows);
  const errorFrom = (source: Float64Array): number =>
    decibels(energyOf(sketchOf(source, rows, settings).residualOf(values)) / energyOf(withoutMean(values)));
  const direct = errorFrom(x);
  const filtered = direct > MOST_DISTORTION ? throughResponse(scaled(x).samples, y) : undefined;
  const alone = Math.min(direct, filtered ? errorFrom(filtered) : 0);
  if (!(alone < UNRELATED))
    throw new InputError(
      `the two signals are barely related\n  help: ${whyUnrelated(input, output, signal, sampleRate)}`,
    );
  if (maxDelay !== undefined) checkDelay(whole, maxDelay);
  // A system that varies with the output's clock cannot be moved to another.
  const level = { fraction: period > 1 ? 0 : fraction, gain: lineThrough(x, y).gain, offset: Complex.ZERO };
  return [{ x, y, usable, whole, rows, alone, rings: alone < direct - 3 }, level];
}

function levelled({ y }: Piece, { fraction, gain, offset }: Level): Float64Array {
  const centred = advanced(y, fraction).map((value, k) => value - (k & 1 ? offset.im : offset.re));
  return amplified(centred, Complex.divide(Complex.ONE, gain), "complex");
}

/** Powers of the input through the linear response: what a curve before a long filter adds, which the sketch cannot hold. */
function ringingPowers(x: Float64Array, y: Float64Array, rows: Int32Array, { signal }: Settings): Float64Array[] {
  const [envelope, peak] = [envelopeOf(x), peakOf(x, "complex")];
  const ahead = (samples: Float64Array): Wave => Wave.delayed(Wave.of(samples, "complex"), -LEAD);
  const length = Math.min(MAX_FITTED_TAPS, Math.ceil(rows.length / SAMPLES_PER_TAP));
  const start = range(length).map(() => Complex.ZERO);
  const filter = { b: estimateTaps(ahead(x), Wave.of(y, "complex"), rows, start, RINGING.steps), a: [Complex.ONE] };
  return range(RINGING.order).flatMap((power) => {
    const base = (k: number): number => (signal === "real" ? x[k]! : envelope[k >> 1]!) / peak;
    const column = picked(
      Wave.joined(Wave.filtered(ahead(x.map((value, k) => value * base(k) ** power)), filter)),
      rows,
    );
    return signal === "real" ? [column] : [column, amplified(column, Complex.of(0, 1), "complex")];
  });
}

/** The first level stays. The others move along what the common model cannot take up. */
function matched(pieces: readonly Piece[], rough: readonly Level[], settings: Settings): readonly Level[] {
  const startsOf = (lengths: number[]): number[] => lengths.map((_, k) => sumOf(lengths.slice(0, k)));
  const starts = startsOf(pieces.map(({ usable }) => usable.length));
  const places = startsOf(pieces.map(({ rows }) => 2 * rows.length));
  const rows = Int32Array.from(pieces.flatMap((piece, k) => Array.from(piece.rows, (n) => n + starts[k]!)));
  const outputOf = (levels: readonly Level[]): Float64Array =>
    concatenated(pieces.map((piece, k) => levelled(piece, levels[k]!)));
  const x = concatenated(pieces.map((piece) => piece.x));
  const source = (pieces.some(({ rings }) => rings) && throughResponse(scaled(x).samples, outputOf(rough))) || x;
  const sketch = sketchOf(source, rows, settings);

  // The columns come from the model, since the output's own noise would bias the gains.
  const inner = Int32Array.from(range(x.length / 2 - 2 * INTERPOLATION_REACH, INTERPOLATION_REACH));
  const modelled = new Float64Array(x.length);
  modelled.set(sketch.predictorFor(picked(outputOf(rough), rows))(inner), 2 * INTERPOLATION_REACH);
  const shape = picked(modelled, rows);
  const slope = picked(advanced(modelled, NUDGE), rows).map((value, k) => (value - shape[k]!) / NUDGE);
  const ones = shape.map((_, k) => 1 - (k & 1));
  const turned = [shape, ones].map((column) => amplified(column, { re: 0, im: 1 }, "complex"));
  const moves = [slope, shape, ones, ...(settings.signal === "complex" ? turned : [])];
  const columns = range(pieces.length - 1, 1).flatMap((k) =>
    moves.map((move) => [
      sketch.residualOf(move.map((value, at) => (at >= places[k]! && at < (places[k + 1] ?? Infinity) ? value : 0))),
    ]),
  );
  if (source !== x)
    columns.push(...ringingPowers(x, outputOf(rough), rows, settings).map((column) => [sketch.residualOf(column)]));
  let levels = rough;
  for (let step = 0; step < STEPS; step++) {
    const found = regress(columns, [sketch.residualOf(picked(outputOf(levels), rows))]).map(({ re }) => re);
    levels = levels.map((level, k) => {
      if (k === 0) return level;
      const [early, gainRe, re, gainIm = 0, im = 0] = found.slice((k - 1) * moves.length, k * moves.length);
      return {
        fraction: settings.period > 1 ? 0 : level.fraction - Math.max(-0.5, Math.min(0.5, early!)),
        gain: Complex.multiply(level.gain, Complex.of(1 + gainRe!, gainIm)),
        offset: Complex.add(level.offset, Complex.multiply(level.gain, Complex.of(re!, im))),
      };
    });
  }
  return levels;
}

export function join(captures: readonly Prepared[], settings: Settings): Prepared {
  const { signal, period } = settings;
  const found = captures.map((capture, k) => inCapture(k, () => pieceOf(capture, settings)));
  const pieces = found.map(([piece]) => piece);
  const rough = found.map(([, level]) => level);
  const [once, lag] = [matched(pieces, rough, settings), pieces[0]!.whole];
  // A long response rings out between captures.
  const pause = pieces.some(({ rings }) => rings) ? MAX_FITTED_TAPS : 0;
  // The rough levels blur its estimate, so it is estimated again without them.
  const levels = pause > 0 ? matched(pieces, once, settings) : once;

  const [inputs, outputs] = [[new Float64Array(2 * Math.max(0, -lag))], [new Float64Array(2 * Math.max(0, lag))]] as [
    Float64Array[],
    Float64Array[],
  ];
  let end = Math.max(0, lag);
  const parts = pieces.map((piece, k): Part => {
    const { fraction, gain, offset } = levels[k]!;
    const relative = { fraction: fraction - levels[0]!.fraction, gain: Complex.divide(gain, levels[0]!.gain), offset };
    // Each capture keeps its phase of the period.
    const gap = k === 0 ? 0 : pause + Coefficient.modulo(Math.max(0, piece.whole) - end - pause, period);
    inputs.push(new Float64Array(2 * gap), piece.x);
    outputs.push(new Float64Array(2 * gap), k === 0 ? piece.y : levelled(piece, relative));
    const first = end + gap;
    end = first + piece.usable.length;
    const [peak, delay] = [peakOf(piece.x, "complex"), piece.whole + fraction];
    return { first, end, delay, gain: relative.gain, peak, alone: piece.alone, mended: captures[k]!.mended };
  });
  const usable = new Uint8Array(end);
  parts.forEach(({ first }, k) => usable.set(pieces[k]!.usable, first));
  const inKind = (some: Float64Array[]): Float64Array =>
    concatenated(some).filter((_, k) => signal === "complex" || k % 2 === 0);
  return {
    input: inKind(inputs),
    output: inKind(outputs),
    usable,
    parts,
    mended: captures[0]!.mended,
    warnings: captures.flatMap(({ warnings }, k) => warnings.map((warning) => `capture ${k + 1}: ${warning}`)),
  };
}
