/** What a tracker knows beforehand: how its terms go together on the usual signal, and what they give on its peaks. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { Monomial } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { range, sumOf } from "../../math/numbers/lists.ts";
import type { TrackedPart, TrackerPlan } from "../program/tracker.ts";

/** A hundred samples for each term of a large model. */
const ROWS = 4096;
/** The low-pass filter that gives the band reaches so far to each side. */
const REACH = 48;
/** A white signal at full scale counts this much, so that unseen peaks move little. A tenth cost 2 dB in the worst block. */
const PROBE = 0.04;
/** Terms that are nearly sums of others keep this part of their energy, which f32 can still tell from rounding. */
const RIDGE = 1e-7;
/** A proof bounds the slope, to which a weight adds its size times its order. Under one, that has this price. */
const SLOPE = 0.001;

const conjugate = ({ re, im }: Complex): Complex => Complex.of(re, -im);
const total = (values: readonly Complex[]): Complex => values.reduce(Complex.add, Complex.ZERO);

/** Noise with this band and RMS, held within 1. */
function noiseOf({ signal }: TrackerPlan, band: number, level: number, length: number): Complex[] {
  const random = mersenne(1);
  const draw = (): number => uniformFloat64(random) - 0.5;
  const white = range(length + 2 * REACH).map(() => Complex.of(draw(), signal === "real" ? 0 : draw()));
  const taps = range(2 * REACH + 1, -REACH).map((k) =>
    k === 0 ? band : (Math.sin(Math.PI * band * k) / (Math.PI * k)) * Math.cos((Math.PI * k) / (2 * REACH)) ** 2,
  );
  const filtered = (n: number, part: "re" | "im"): number =>
    taps.reduce((sum, tap, k) => sum + tap * white[n + k]![part], 0);
  const shaped = range(length).map((n) => Complex.of(filtered(n, "re"), filtered(n, "im")));
  const scale = level / Math.sqrt(sumOf(shaped.map((value) => Complex.abs(value) ** 2)) / length);
  return shaped.map((value) => Complex.scale(value, Math.min(scale, 1 / Complex.abs(value))));
}

function termAt({ factors }: Monomial, x: readonly Complex[], n: number): Complex {
  let product = Complex.ONE;
  for (const { delay, power, abs } of factors) {
    const sample = x[n - delay]!;
    for (let k = 0; k < Math.abs(power); k++)
      product = Complex.multiply(product, power < 0 ? conjugate(sample) : sample);
    if (abs > 0) product = Complex.scale(product, Complex.abs(sample) ** abs);
  }
  return product;
}

/** The rows of a lower triangle V, such that the sums Σⱼ Vᵢⱼ·termⱼ are orthonormal: by Gram and Schmidt. */
export function whiteningOf(plan: TrackerPlan, { terms, depth, lead }: TrackedPart): Complex[] {
  const length = ROWS + depth + lead;
  const signals = [
    { x: noiseOf(plan, plan.band, plan.level, length), weight: 1 },
    { x: noiseOf(plan, 1, Math.SQRT1_2, length), weight: PROBE },
  ];
  // A column holds a term's samples, then its ridge, and then the sum of terms that it has become.
  const [ridgeAt, sumAt] = [4 * ROWS, 4 * ROWS + 2 * terms.length];
  const done: Float64Array[] = [];
  const energyOf = (column: Float64Array): number => column.subarray(0, sumAt).reduce((sum, v) => sum + v * v, 0);
  return terms.flatMap((term, i) => {
    const column = new Float64Array(sumAt + 2 * terms.length);
    signals.forEach(({ x, weight }, s) => {
      for (let n = 0; n < ROWS; n++) {
        const { re, im } = Complex.scale(termAt(term, x, n + depth), Math.sqrt(weight / ROWS));
        [column[2 * (s * ROWS + n)], column[2 * (s * ROWS + n) + 1]] = [re, im];
      }
    });
    column[ridgeAt + 2 * i] = Math.sqrt(RIDGE * energyOf(column) + (plan.proof ? SLOPE * term.order ** 2 : 0));
    column[sumAt + 2 * i] = 1;
    for (const other of done) {
      let [re, im] = [0, 0];
      for (let k = 0; k < sumAt; k += 2) {
        re += other[k]! * column[k]! + other[k + 1]! * column[k + 1]!;
        im += other[k]! * column[k + 1]! - other[k + 1]! * column[k]!;
      }
      for (let k = 0; k < column.length; k += 2) {
        column[k]! -= re * other[k]! - im * other[k + 1]!;
        column[k + 1]! -= re * other[k + 1]! + im * other[k]!;
      }
    }
    const size = Math.sqrt(energyOf(column));
    done.push(column.map((value) => value / size));
    return range(i + 1).map((j) => Complex.of(done[i]![sumAt + 2 * j]!, done[i]![sumAt + 2 * j + 1]!));
  });
}

/** A row p, such that Σ conj(p)·weights is the gain on the usual signal's largest samples, and its square at first. */
export function gainOn(
  plan: TrackerPlan,
  { terms, weights, depth, lead }: TrackedPart,
  share: number,
): { row: Complex[]; power: number } {
  const x = noiseOf(plan, plan.band, plan.level, ROWS + depth + lead);
  const rows = range(ROWS, depth)
    .toSorted((a, b) => Complex.abs(x[b]!) - Complex.abs(x[a]!))
    .slice(0, Math.ceil(share * ROWS));
  const energy = sumOf(rows.map((n) => Complex.abs(x[n]!) ** 2));
  const gains = terms.map((term) =>
    Complex.scale(total(rows.map((n) => Complex.multiply(conjugate(x[n]!), termAt(term, x, n)))), 1 / energy),
  );
  const gain = total(gains.map((one, k) => Complex.multiply(one, weights[k]!)));
  return { row: gains.map(conjugate), power: Complex.abs(gain) ** 2 };
}
