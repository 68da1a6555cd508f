/**
 * A convex function of weights, made of sums and maxima of magnitudes, with its corners rounded so that it has two
 * derivatives. Weights are flat: one number each if they are real, and otherwise the two parts in turn.
 */
import type { Complex } from "./complex.ts";

/** |Σ factors[k]·weights[places[k]] − centre| */
export interface Distance {
  readonly kind: "distance";
  readonly places: readonly number[];
  readonly factors: readonly number[];
  readonly centre: Complex;
}

export type Penalty = Distance | { readonly kind: "sum" | "max"; readonly parts: readonly Penalty[] };

export interface Point {
  readonly weights: Float64Array;
  /** The numbers in one weight. */
  readonly width: 1 | 2;
  /** How far from a corner it is rounded. With 0, the penalty is exact. */
  readonly rounding: number;
}

/** A maximum is rounded this many times as widely as a magnitude, since a sum holds many magnitudes. */
const MAX_ROUNDING = 3;
/** Parts of a maximum with a smaller share of it have no say in its derivatives. */
const LEAST_SHARE = 1e-7;

function partOf({ places, factors, centre }: Distance, { weights, width }: Point, part: 0 | 1): number {
  if (part === width) return 0;
  let sum = part === 0 ? -centre.re : -centre.im;
  for (let k = 0; k < places.length; k++) sum += factors[k]! * weights[width * places[k]! + part]!;
  return sum;
}

/** The logarithm of a sum of exponentials, and each part's share in it. */
function softMaximum(parts: readonly Penalty[], point: Point): { value: number; shares: number[] } {
  const values = parts.map((part) => penaltyAt(part, point));
  const highest = values.reduce((a, b) => Math.max(a, b));
  const scale = MAX_ROUNDING * point.rounding;
  const sizes = values.map((value) => (value === highest ? 1 : Math.exp((value - highest) / scale)));
  const total = sizes.reduce((a, b) => a + b);
  return { value: highest + scale * Math.log(total), shares: sizes.map((size) => size / total) };
}

export function penaltyAt(penalty: Penalty, point: Point): number {
  if (penalty.kind === "distance")
    return Math.sqrt(partOf(penalty, point, 0) ** 2 + partOf(penalty, point, 1) ** 2 + point.rounding ** 2);
  if (penalty.kind === "max") return softMaximum(penalty.parts, point).value;
  let sum = 0;
  for (const part of penalty.parts) sum += penaltyAt(part, point);
  return sum;
}

function addOuterProduct(matrix: Float64Array, vector: Float64Array, scale: number): void {
  const used: number[] = [];
  for (let i = 0; i < vector.length; i++) {
    if (vector[i] === 0) continue;
    used.push(i);
    const row = i * vector.length;
    const scaled = scale * vector[i]!;
    for (let k = 0; k < used.length; k++) matrix[row + used[k]!]! += scaled * vector[used[k]!]!;
  }
}

/** Adds the penalty's gradient to `gradient`, and `scale` times its second derivatives to the lower triangle of `hessian`. */
export function addDerivatives(
  penalty: Penalty,
  point: Point,
  gradient: Float64Array,
  hessian: Float64Array,
  scale: number,
): void {
  const size = gradient.length;
  if (penalty.kind === "distance") {
    const { places, factors } = penalty;
    const { width } = point;
    const length = penaltyAt(penalty, point);
    const direction = [partOf(penalty, point, 0) / length, partOf(penalty, point, 1) / length];
    for (let a = 0; a < width; a++) {
      for (let i = 0; i < places.length; i++) gradient[width * places[i]! + a]! += factors[i]! * direction[a]!;
      for (let b = 0; b < width; b++) {
        const bend = (scale * ((a === b ? 1 : 0) - direction[a]! * direction[b]!)) / length;
        for (let i = 0; i < places.length; i++) {
          const row = (width * places[i]! + a) * size + b;
          const scaled = bend * factors[i]!;
          for (let j = 0; j < places.length; j++) hessian[row + width * places[j]!]! += scaled * factors[j]!;
        }
      }
    }
  } else if (penalty.kind === "sum" || penalty.parts.length === 1) {
    for (const part of penalty.parts) addDerivatives(part, point, gradient, hessian, scale);
  } else {
    const bend = scale / (MAX_ROUNDING * point.rounding);
    const [mean, own] = [new Float64Array(size), new Float64Array(size)];
    softMaximum(penalty.parts, point).shares.forEach((share, k) => {
      if (share < LEAST_SHARE) return;
      addDerivatives(penalty.parts[k]!, point, own.fill(0), hessian, scale * share);
      addOuterProduct(hessian, own, bend * share);
      for (let i = 0; i < size; i++) mean[i]! += share * own[i]!;
    });
    addOuterProduct(hessian, mean, -bend);
    for (let i = 0; i < size; i++) gradient[i]! += mean[i]!;
  }
}
