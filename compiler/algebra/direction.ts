/** Finds what is equal but for a constant factor: common time-varying gains, and filters that orders share. */
import * as K from "./coefficient.ts";
import type { Coefficient } from "./coefficient.ts";
import * as C from "./complex.ts";
import type { Complex } from "./complex.ts";
import { divide } from "./functions.ts";
import { largest } from "./lists.ts";
import { significant } from "./rounding.ts";

/** Ratios that agree to this many digits differ by rounding alone. */
export const ROUNDED_DIGITS = 13;
const NOISE = 1e-15;

/** value/pivot, without a real or imaginary part that is only the rounding of the other. */
export function ratio(value: Complex, pivot: Complex): Complex {
  const { re, im } = C.divide(value, pivot);
  return C.of(Math.abs(re) < NOISE * Math.abs(im) ? 0 : re, Math.abs(im) < NOISE * Math.abs(re) ? 0 : im);
}

/** Equal for coefficients that differ by rounding alone. */
export function roundedKey(coefficient: Coefficient): string {
  return coefficient.map((part) => `${C.format(part.weight, ROUNDED_DIGITS)}*${part.key}`).join("+");
}

/** The largest weight. Of several that differ by rounding alone it is the first, so that proportional lists agree on it. */
export function pivotOf(items: readonly { readonly weight: Complex }[]): Complex {
  return largest(items, ({ weight }) => significant(C.abs(weight), 6)).weight;
}

/** Each member's coefficient is its `weight` times `direction`. */
export interface Aligned<T> {
  readonly direction: Coefficient;
  readonly members: { readonly item: T; readonly weight: Complex }[];
}

/** Groups items with proportional coefficients, and leaves out zeros. Constants have the direction 1. */
export function groupByDirection<T extends { readonly coefficient: Coefficient }>(items: Iterable<T>): Aligned<T>[] {
  const groups = new Map<string, Aligned<T>>();
  for (const item of items) {
    const { coefficient } = item;
    if (K.isZero(coefficient)) continue;
    const fixed = K.constantValue(coefficient);
    const weight = fixed ?? pivotOf(coefficient);
    const direction = fixed ? K.ONE : K.mapWeights(coefficient, (value) => ratio(value, weight));
    const key = fixed ? "" : roundedKey(direction);
    const group = groups.get(key) ?? { direction, members: [] };
    groups.set(key, group);
    group.members.push({ item, weight });
  }
  return [...groups.values()];
}

/** a/b, which is a constant where the two are proportional. */
export function quotient(a: Coefficient, b: Coefficient): Coefficient {
  const [group, other] = groupByDirection([{ coefficient: a }, { coefficient: b }]);
  const [top, bottom] = group!.members;
  return other || !bottom ? divide(a, b) : K.constant(ratio(top!.weight, bottom.weight));
}
