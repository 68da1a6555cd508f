/** What a signal leaves of a spectrum when any smooth linear response may follow it: the local polynomial method. */
import { range } from "../../../math/numbers/lists.ts";

/** Within so many bins, a cubic stands for a response that lasts for a hundredth of the capture to within −55 dB. */
export const BAND = 48;
const TERMS = { response: 4, transient: 2 };

/** Takes out of `column` its parts along an orthonormal basis. All hold I and Q in turn. */
function removeAlong(basis: readonly Float64Array[], column: Float64Array): void {
  for (const unit of basis) {
    let re = 0;
    let im = 0;
    for (let k = 0; k < column.length; k += 2) {
      re += column[k]! * unit[k]! + column[k + 1]! * unit[k + 1]!;
      im += column[k + 1]! * unit[k]! - column[k]! * unit[k + 1]!;
    }
    for (let k = 0; k < column.length; k += 2) {
      column[k]! -= re * unit[k]! - im * unit[k + 1]!;
      column[k + 1]! -= re * unit[k + 1]! + im * unit[k]!;
    }
  }
}

/** The basis, and the band times each of the first `terms` powers of the frequency. */
function extended(basis: readonly Float64Array[], band: Float64Array, terms: number): Float64Array[] {
  const [units, term] = [[...basis], band.slice()];
  for (let power = 0; power < terms; power++) {
    const unit = term.slice();
    removeAlong(units, unit);
    let energy = 0;
    for (let k = 0; k < unit.length; k++) energy += unit[k]! ** 2;
    const scale = energy > 0 ? 1 / Math.sqrt(energy) : 0;
    for (let k = 0; k < unit.length; k++) {
      unit[k]! *= scale;
      term[k]! *= (k >> 1) / BAND - 0.5;
    }
    units.push(unit);
  }
  return units;
}

/**
 * Over the first `count` bands, without the bin at 0 Hz. Both ends of a capture cut a response short, which adds a
 * smooth transient each. `end` is the second one's time, in parts of the transform's length.
 */
export function remainderOf(
  measured: Float64Array,
  count: number,
  end: number,
): (source: Float64Array) => Float64Array {
  const impulseAt = (time: number): Float64Array =>
    new Float64Array(2 * BAND).map((_, k) => (k % 2 ? Math.sin : Math.cos)(-2 * Math.PI * time * (k >> 1)));
  const transients = extended(extended([], impulseAt(0), TERMS.transient), impulseAt(end), TERMS.transient);
  const bandOf = (bins: Float64Array, k: number): Float64Array => bins.subarray(2 * BAND * k, 2 * BAND * (k + 1));
  return (source) => {
    const left = measured.slice(2, 2 + 2 * BAND * count);
    for (const k of range(count))
      removeAlong(extended(transients, bandOf(source.subarray(2), k), TERMS.response), bandOf(left, k));
    return left;
  };
}
