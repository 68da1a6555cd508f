/** Undoes a receiver's carrier, clock, imbalance and offset. Signals hold I and Q in turn. */
import { range } from "../numbers/lists.ts";
import { INTERPOLATION_REACH, interpolator } from "./delay.ts";

export interface Receiver {
  /** In turns per sample. */
  readonly carrier: number;
  /** The part by which its clock is fast. */
  readonly clock: number;
  readonly imageRe: number;
  readonly imageIm: number;
  readonly offsetRe: number;
  readonly offsetIm: number;
}

export const IDEAL: Receiver = { carrier: 0, clock: 0, imageRe: 0, imageIm: 0, offsetRe: 0, offsetIm: 0 };

/** Crystals differ by 100 ppm or so. Ten times that is another sample rate. */
export const MAX_CLOCK = 1e-3;

/** The interpolator is tabulated for so many fractions. Straight lines between them err by −110 dB, less than it does. */
const PHASES = 512;
let table: Float64Array[] | undefined;

export function rowsBetween(first: number, end: number): Int32Array {
  return new Int32Array(Math.max(0, end - first)).map((_, k) => first + k);
}

/** What an ideal receiver would have recorded at `rows`. The two agree in time and phase at the sample `pivot`. */
export function undone(y: Float64Array, receiver: Receiver, rows: Int32Array, pivot = 0): Float64Array {
  const { carrier, clock, imageRe, imageIm, offsetRe, offsetIm } = receiver;
  const reach = clock === 0 ? 0 : INTERPOLATION_REACH;
  if (reach > 0) table ??= range(PHASES + 2).map((k) => Float64Array.from(interpolator(k / PHASES - 0.5)));
  const [stepRe, stepIm] = [Math.cos(2 * Math.PI * carrier), -Math.sin(2 * Math.PI * carrier)];
  const result = new Float64Array(2 * rows.length);
  const single = Float64Array.of(1);
  for (let k = 0; k < rows.length; k++) {
    const position = rows[k]! + clock * (rows[k]! - pivot);
    const centre = Math.round(position);
    const phase = (position - centre + 0.5) * PHASES;
    const below = reach > 0 ? table![Math.floor(phase)]! : single;
    const above = reach > 0 ? table![Math.floor(phase) + 1]! : single;
    const between = phase - Math.floor(phase);
    const first = Math.max(0, centre - reach);
    const last = Math.min(y.length / 2 - 1, centre + reach);
    let turnRe = Math.cos(2 * Math.PI * carrier * (first - pivot));
    let turnIm = -Math.sin(2 * Math.PI * carrier * (first - pivot));
    for (let n = first, tap = first - centre + reach; n <= last; n++, tap++) {
      const a = y[2 * n]! - offsetRe;
      const b = y[2 * n + 1]! - offsetIm;
      const weight = below[tap]! + between * (above[tap]! - below[tap]!);
      const re = weight * (a - imageRe * a - imageIm * b);
      const im = weight * (b - imageIm * a + imageRe * b);
      result[2 * k]! += re * turnRe - im * turnIm;
      result[2 * k + 1]! += re * turnIm + im * turnRe;
      const next = turnRe * stepRe - turnIm * stepIm;
      turnIm = turnRe * stepIm + turnIm * stepRe;
      turnRe = next;
    }
  }
  return result;
}

export function withoutCarrier(y: Float64Array, carrier: number): Float64Array {
  return carrier === 0 ? y : undone(y, { ...IDEAL, carrier }, rowsBetween(0, y.length / 2));
}
