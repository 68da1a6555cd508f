/** Finds what is equal but for a constant factor: common time-varying gains, and filters that orders share. */
import { Complex } from "../numbers/complex.ts";
import { largest, maxOf } from "../numbers/lists.ts";
import { significant } from "../numbers/rounding.ts";
import { Coefficient } from "./coefficient.ts";
import { divide } from "./functions.ts";

/** Ratios that agree to this many digits differ by rounding alone. */
export const ROUNDED_DIGITS = 13;
const NOISE = 1e-15;
const PIVOT_DIGITS = 6;

/** value/pivot, without a real or imaginary part that is only the rounding of the other. */
export function ratio(value: Complex, pivot: Complex): Complex {
  const { re, im } = Complex.divide(value, pivot);
  return Complex.of(Math.abs(re) < NOISE * Math.abs(im) ? 0 : re, Math.abs(im) < NOISE * Math.abs(re) ? 0 : im);
}

/** Equal for coefficients that differ by rounding alone. */
export function roundedKey(coefficient: Coefficient): string {
  return coefficient.map((part) => `${Complex.format(part.weight, ROUNDED_DIGITS)}*${part.key}`).join("+");
}

/** The largest weight. Of several that differ by rounding alone it is the first, so that proportional lists agree on it. */
export function pivotOf(items: readonly { readonly weight: Complex }[]): Complex {
  if (items.length === 1) return items[0]!.weight;
  const top = maxOf(items.map(({ weight }) => Complex.abs(weight)));
  // Rounding to decimal digits is slow, and only weights next to the top can round to the same.
  const rivals = items.filter(({ weight }) => !(Complex.abs(weight) < top * (1 - 10 ** (2 - PIVOT_DIGITS))));
  return largest(rivals, ({ weight }) => significant(Complex.abs(weight), PIVOT_DIGITS)).weight;
}

/** Each member's coefficient is its `weight` times `direction`. */
export interface Aligned<T> {
  readonly direction: Coefficient;
  readonly members: { readonly item: T; readonly weight: Complex }[];
}

/** Ratios that differ by rounding have one fingerprint, but for about one pair in 10⁷ that lies across a step. */
const FINGERPRINT_STEPS = 2 ** 26;

/** Tells nearly all directions apart without their decimal digits, which cost far more. `numbers` counts off the products. */
function fingerprintOf(direction: Coefficient, numbers: Map<string, number>): number {
  let [mix, hash] = [0, 0];
  for (const { key, weight } of direction) {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    mix = Math.SQRT1_2 * (mix + weight.re + Math.LN2 * weight.im);
    hash = Math.imul(hash, 65599) + numbers.get(key)!;
  }
  return Math.round(mix * FINGERPRINT_STEPS) ^ hash;
}

function isSame(a: Coefficient, b: Coefficient): boolean {
  if (a.length !== b.length || a.some(({ key }, k) => key !== b[k]!.key)) return false;
  return a.every(({ weight }, k) => Complex.equals(weight, b[k]!.weight)) || roundedKey(a) === roundedKey(b);
}

/** Groups items with proportional coefficients, and leaves out zeros. Constants have the direction 1. */
export function groupByDirection<T extends { readonly coefficient: Coefficient }>(items: Iterable<T>): Aligned<T>[] {
  const groups: Aligned<T>[] = [];
  const alike = new Map<number, Aligned<T>[]>();
  const numbers = new Map<string, number>();
  for (const item of items) {
    const { coefficient } = item;
    if (Coefficient.isZero(coefficient)) continue;
    const fixed = Coefficient.constantValue(coefficient);
    const weight = fixed ?? pivotOf(coefficient);
    const direction = fixed ? Coefficient.ONE : Coefficient.mapWeights(coefficient, (value) => ratio(value, weight));
    const key = fingerprintOf(direction, numbers);
    const rivals = alike.get(key) ?? [];
    let group = rivals.find((other) => isSame(direction, other.direction));
    if (!group) {
      group = { direction, members: [] };
      groups.push(group);
      alike.set(key, [...rivals, group]);
    }
    group.members.push({ item, weight });
  }
  return groups;
}

/** a/b, which is a constant where the two are proportional. */
export function quotient(a: Coefficient, b: Coefficient): Coefficient {
  const [group, other] = groupByDirection([{ coefficient: a }, { coefficient: b }]);
  const [top, bottom] = group!.members;
  return other || !bottom ? divide(a, b) : Coefficient.constant(ratio(top!.weight, bottom.weight));
}
