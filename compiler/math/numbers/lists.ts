/** Sums, extremes and groups of lists. None spreads its list into arguments, which a long one would overflow. */

/** `length` whole numbers in a row. */
export function range(length: number, first = 0): number[] {
  const numbers: number[] = [];
  for (let k = 0; k + 1 <= length; k++) numbers.push(first + k);
  return numbers;
}

export function sumOf(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export function maxOf(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b), -Infinity);
}

export function minOf(values: readonly number[]): number {
  return values.reduce((a, b) => Math.min(a, b), Infinity);
}

/** The first of the items with the highest `size`. There must be one. */
export function largest<T>(items: readonly T[], size: (item: T) => number): T {
  if (items.length === 1) return items[0]!;
  const sizes = items.map((item) => size(item));
  return items[sizes.reduce((best, own, k) => (own > sizes[best]! ? k : best), 0)]!;
}

export function smallest<T>(items: readonly T[], size: (item: T) => number): T {
  return largest(items, (item) => -size(item));
}

/** Groups by key, in order of first appearance. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): T[][] {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The items whose condition holds. */
export function applicable<T>(cases: readonly (readonly [condition: boolean, item: T])[]): T[] {
  return cases.filter(([holds]) => holds).map(([, item]) => item);
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
