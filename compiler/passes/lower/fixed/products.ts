/** The cheapest way to form one product within 32 bits, for the error that it may have. */
import { range, smallest } from "../../../math/numbers/lists.ts";
import { HALF_MOST } from "./arithmetic.ts";
import type { Fixed } from "./arithmetic.ts";

/** A factor at one exponent. Costs are in instructions, and errors are the largest, in the program's units. */
export interface Version {
  readonly cost: number;
  readonly error: number;
  readonly most: number;
  readonly isShort?: boolean;
  build(): Fixed;
}

export interface Factor {
  /** Its largest magnitude for signals in range, and for any samples. */
  readonly size: number;
  readonly reach: number;
  /** The exponents at which it costs least. */
  readonly favourites: readonly number[];
  versionsAt(exponent: number): Version[];
}

export interface Term {
  readonly negative: boolean;
  readonly factors: readonly [Factor, Factor];
}

export interface Way {
  readonly negative: boolean;
  readonly versions: readonly [Version, Version];
  /** Whether it is the top 32 bits of a product of 32 by 16. */
  readonly isTop: boolean;
  readonly cost: number;
  /** For signals in range, and for any samples. */
  readonly error: number;
  readonly worst: number;
  /** What it loses however small its factors are. */
  readonly floor: number;
  readonly most: number;
}

/** The largest errors of rounding and of cutting bits off, in units of the last bit. */
export const ROUNDED = 0.5;
export const CUT = 1;

/** One instruction on a Cortex-M4, and about seven on a Cortex-M0. */
const TOP_COST = 3.5;
const TOP_BITS = 16;

function bestOf(ways: readonly Way[], tolerance: number): Way | undefined {
  const allowed = ways.filter(({ error }) => error <= tolerance);
  return allowed.length > 0 ? smallest(allowed, ({ cost, error }) => cost + (0.1 * error) / tolerance) : undefined;
}

/** Each version of `a` at the first exponent, with each of `b` at the second. */
function waysAt(negative: boolean, [a, b]: Term["factors"], first: number, second: number, isTop: boolean): Way[] {
  const lost = isTop ? CUT * 2 ** (first + second + TOP_BITS) : 0;
  const seconds = b.versionsAt(second).filter(({ most, isShort }) => !isTop || isShort || most <= HALF_MOST);
  return a.versionsAt(first).flatMap((one) =>
    seconds.map((other): Way => {
      const isShared = a === b && first === second && one.error === other.error;
      return {
        negative,
        versions: [one, other],
        isTop,
        cost: (isTop ? TOP_COST : 1) + one.cost + (isShared ? 0 : other.cost),
        error: one.error * b.size + other.error * a.size + one.error * other.error + lost,
        floor: one.error * other.error + lost,
        worst: one.error * b.reach + other.error * a.reach + one.error * other.error + lost,
        most: isTop ? Math.ceil((one.most * other.most) / 2 ** TOP_BITS) : one.most * other.most,
      };
    }),
  );
}

/** One multiplication of 32 bits, whose factors share the bits that `exponent` leaves them. */
export function plainWay({ negative, factors }: Term, exponent: number, tolerance: number): Way | undefined {
  const [a, b] = factors;
  // Here, both factors add the same error.
  const even = Math.round((exponent + Math.log2(a.size / b.size)) / 2);
  const firsts = new Set([
    ...a.favourites,
    ...b.favourites.map((second) => exponent - second),
    ...(Number.isFinite(even) ? range(5, even - 2) : []),
  ]);
  return bestOf(
    [...firsts].flatMap((first) => waysAt(negative, factors, first, exponent - first, false)),
    tolerance,
  );
}

/** One factor keeps up to 32 bits, and the other 16. */
export function topWay({ negative, factors: [a, b] }: Term, exponent: number, tolerance: number): Way | undefined {
  const waysWith = (long: Factor, short: Factor): Way[] => {
    const finest = Math.ceil(Math.log2(short.reach / HALF_MOST));
    return [...new Set([...short.favourites, finest, finest + 1])].flatMap((second) =>
      waysAt(negative, [long, short], exponent - TOP_BITS - second, second, true),
    );
  };
  return bestOf([...waysWith(a, b), ...waysWith(b, a)], tolerance);
}
