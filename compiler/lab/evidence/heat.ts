/** Slow means of the input's power, which heat a system, and a screen for one in what a model leaves. */
import { Complex } from "../../math/numbers/complex.ts";
import { range, smallest } from "../../math/numbers/lists.ts";
import { energyOf, withoutMean } from "../../math/signals/delay.ts";
import { inner } from "../../math/signals/samples.ts";

/** m[n] = p·m[n−1] + (1 − p)·|x[n]|², with p = exp(−1/`timeConstant`), which is in samples. */
export interface Heat {
  readonly timeConstant: number;
  /** m[−1]: a capture may start warm. */
  readonly initial: number;
}

/** General terms hold a shorter memory themselves. A mean that is slower than the capture is long shows only as a drift. */
export const SHORTEST = 12;
/** Half a step of this ratio leaves 3% of a mean's variance unexplained. */
const GRID_RATIO = 2;
/** A mean is real if it lowers the residual by this factor, 0.6 dB: far more than chance does on a thousand rows. */
const SHOWS = 1.15;

export function meanOf(envelope: Float64Array, { timeConstant, initial }: Heat): Float64Array {
  const [means, share] = [new Float64Array(envelope.length), -Math.expm1(-1 / timeConstant)];
  for (let n = 0, mean = initial; n < means.length; n++) means[n] = mean += share * (envelope[n]! ** 2 - mean);
  return means;
}

/**
 * The mean whose product with the `output` explains most of the `residual`, and the energy that is left. Both are given at
 * the `rows`. `unexplained` takes out of a column what the model holds already. The unknown start adds a multiple of pⁿ,
 * which also follows any drift, so a mean counts only by what it explains beyond that.
 */
export function heatIn(
  envelope: Float64Array,
  rows: Int32Array,
  output: Float64Array,
  residual: Float64Array,
  unexplained: (column: Float64Array) => Float64Array,
): (Heat & { readonly left: number }) | undefined {
  const [centred, energy] = [withoutMean(output), energyOf(residual)];
  const columnOf = (gainAt: (n: number) => number): Float64Array => {
    const column = centred.slice();
    for (let k = 0; k < rows.length; k++) {
      const gain = gainAt(rows[k]!);
      column[2 * k]! *= gain;
      column[2 * k + 1]! *= gain;
    }
    return unexplained(column);
  };
  const match = (a: Float64Array, b: Float64Array): Complex => Complex.of(...inner(a, b));
  const steps = Math.floor(Math.log(envelope.length / SHORTEST) / Math.log(GRID_RATIO));
  const tried = range(Math.max(1, steps)).map((step) => {
    const timeConstant = SHORTEST * GRID_RATIO ** (step + 0.5);
    const cold = meanOf(envelope, { timeConstant, initial: 0 });
    const [mean, decay] = [columnOf((n) => cold[n]!), columnOf((n) => Math.exp(-(n + 1) / timeConstant))];
    // Gram-Schmidt on the two columns. The decay may have died before the first row.
    const size = energyOf(decay) + Number.EPSILON * energyOf(mean);
    const [shared, alone] = [mean, residual].map((each) => Complex.scale(match(decay, each), 1 / size)) as [
      Complex,
      Complex,
    ];
    const own = energyOf(mean) - size * Complex.abs(shared) ** 2;
    const beyond = Complex.subtract(match(mean, residual), Complex.multiply(match(mean, decay), alone));
    const drifting = energy - size * Complex.abs(alone) ** 2;
    const initial = Complex.divide(alone, Complex.scale(beyond, 1 / own)).re - shared.re;
    return { timeConstant, initial, drifting, left: drifting - Complex.abs(beyond) ** 2 / own };
  });
  const { timeConstant, initial, drifting, left } = smallest(tried, (one) => one.left);
  return drifting > SHOWS * left ? { timeConstant, initial: Math.max(0, Math.min(1, initial)), left } : undefined;
}
