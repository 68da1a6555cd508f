/** What costs no logic: constants, and other views of a cell's bits. */
import { widthOf } from "./netlist.ts";
import type { Bounds, Cell, Value } from "./netlist.ts";

export function constant(value: bigint | number): Value {
  return { low: BigInt(value), high: BigInt(value) };
}

export const ZERO = constant(0);

export function isZero({ low, high }: Bounds): boolean {
  return low === 0n && high === 0n;
}

export function spanning(ends: readonly bigint[]): Bounds {
  return { low: ends.reduce((a, b) => (b < a ? b : a)), high: ends.reduce((a, b) => (b > a ? b : a)) };
}

export function hull(all: readonly Bounds[]): Bounds {
  return spanning(all.flatMap(({ low, high }) => [low, high]));
}

export function whole(cell: Cell): Value {
  return { cell, low: cell.low, high: cell.high, delay: 0, drop: 0, lift: 0, width: widthOf(cell) };
}

export function liftOf(value: Value): number {
  if (value.cell) return value.lift;
  return value.low === 0n ? 0 : (value.low & -value.low).toString(2).length - 1;
}

/** ⌊value·2^bits⌋ */
export function shifted(value: Value, bits: number): Value {
  const [low, high] = [value.low << BigInt(bits), value.high << BigInt(bits)];
  if (!value.cell || isZero({ low, high })) return constant(low);
  const lift = value.lift + bits;
  if (lift >= 0) return { ...value, low, high, lift };
  const lost = Math.min(-lift, value.width - 1);
  return { ...value, low, high, lift: 0, drop: value.drop + lost, width: value.width - lost };
}

/** A value that is known to lie within `bounds`, in no more bits than those need. */
export function within(value: Value, bounds: Bounds): Value {
  if (!value.cell) return value;
  const lift = BigInt(value.lift);
  const [low, high] = [
    bounds.low > value.low ? bounds.low : value.low,
    bounds.high < value.high ? bounds.high : value.high,
  ];
  if (low > high) return value;
  return { ...value, low, high, width: Math.min(value.width, widthOf({ low: low >> lift, high: high >> lift })) };
}

/** The lowest bits, without a sign. Nothing, where they would repeat the sign bit. */
export function lowBits(value: Value, bits: number): Value | undefined {
  const most = (1n << BigInt(bits)) - 1n;
  if (!value.cell) return constant(value.low & most);
  if (value.low >= 0n && value.high <= most) return value;
  if (bits <= value.lift) return ZERO;
  return bits - value.lift > value.width ? undefined : { ...value, low: 0n, high: most, width: bits - value.lift };
}

/** The first stage that holds a value. An older sample is there sooner. */
export function readyAt(value: Value): number {
  return value.cell ? value.cell.earliest - value.delay : -Infinity;
}
