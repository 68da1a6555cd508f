/** Filters in a row. They are kept apart, so that each can meet its inverse, and none loses digits in a product. */
import type { Response } from "./filter.ts";
import { memoized } from "../memoized.ts";
import { Complex } from "../numbers/complex.ts";
import { largest, range } from "../numbers/lists.ts";
import { gainOf, impulseResponse, responseNorm, truncate, withTaps } from "./filter.ts";
import type { Filter } from "./filter.ts";
import { fourier, powerOfTwoFrom, timesConjugate } from "./fourier.ts";

export type Chain = readonly Filter[];

const keyOfTaps = memoized((taps: readonly Complex[]): string => taps.map((tap) => Complex.format(tap)).join());

/** Equal for equal filters in the same order. */
export function keyOfChain(chain: Chain): string {
  return chain.map(({ b, a }) => `${keyOfTaps(b)}/${keyOfTaps(a)}`).join(" ");
}

export function delayFilter(samples: number): Filter {
  return { b: [...Array<Complex>(samples).fill(Complex.ZERO), Complex.ONE], a: [Complex.ONE] };
}

/** Taps that agree to this part of their norm differ by rounding alone. */
const ROUNDING = 1e-13;

/** The c for which `top` is c times `bottom`, if there is one. */
function ratioOf(top: readonly Complex[], bottom: readonly Complex[]): Complex | undefined {
  if (top.length !== bottom.length) return undefined;
  const pivot = largest([...bottom.keys()], (k) => Complex.abs(bottom[k]!));
  const ratio = Complex.divide(top[pivot]!, bottom[pivot]!);
  const rest = top.map((tap, k) => Complex.subtract(tap, Complex.multiply(ratio, bottom[k]!)));
  return Complex.norm(rest) <= ROUNDING * Complex.norm(top) ? ratio : undefined;
}

/** The same filters in the same places, without each numerator and denominator that are equal but for a gain. */
export function cancelled(chain: Chain): Filter[] {
  const filters = chain.map(({ b, a }) => ({ b, a }));
  for (const top of filters) {
    for (const bottom of filters) {
      const ratio = top.b.length > 1 && ratioOf(top.b, bottom.a);
      if (ratio) [top.b, bottom.a] = [[ratio], [Complex.ONE]];
    }
  }
  return filters;
}

/** The chain as a gain, and the filters that are more than that. */
export function reduced(chain: Chain): { gain: Complex; chain: Chain } {
  const filters = cancelled(chain);
  return {
    gain: filters.flatMap((filter) => gainOf(filter) ?? []).reduce(Complex.multiply, Complex.ONE),
    chain: filters.filter((filter) => !gainOf(filter)),
  };
}

/** Beyond so many products, a convolution goes through the Fourier transform. */
const DIRECT_WORK = 1e5;

export function pairsOf(taps: readonly Complex[]): Float64Array {
  const pairs = new Float64Array(2 * taps.length);
  taps.forEach(({ re, im }, k) => {
    pairs[2 * k] = re;
    pairs[2 * k + 1] = im;
  });
  return pairs;
}

export function isRealTaps(taps: readonly Complex[]): boolean {
  return taps.every((tap) => tap.im === 0);
}

export function convolved(a: readonly Complex[], b: readonly Complex[]): readonly Complex[] {
  if (a.length * b.length <= DIRECT_WORK) return withTaps({ b: a, a: [Complex.ONE] }, b).b;
  const length = a.length + b.length - 1;
  const { forward, inverse } = fourier(powerOfTwoFrom(length));
  const mirrored = forward(pairsOf(b)).map((value, k) => (k % 2 ? -value : value));
  const product = inverse(timesConjugate(forward(pairsOf(a)), mirrored));
  const isReal = isRealTaps(a) && isRealTaps(b);
  return range(length).map((k) => Complex.of(product[2 * k]!, isReal ? 0 : product[2 * k + 1]!));
}

/** A response is cut where its tail is this part of its norm, before it is convolved. */
const TAIL_SHARE = 1e-12;

function inARow(first: Response, second: Response): Response {
  const [a, b] = [first, second].map((response) =>
    truncate(response, Infinity, response.tail > 0 ? TAIL_SHARE : 0),
  ) as [Response, Response];
  const tail =
    a.tail + b.tail === 0 ? 0 : responseNorm(a) * responseNorm(b) - Complex.norm(a.taps) * Complex.norm(b.taps);
  return { taps: convolved(a.taps, b.taps), tail: Math.max(tail, 0) };
}

/** The impulse response of stable filters in a row. */
export const responseOfChain = memoized((chain: Chain): Response => {
  const [first = { taps: [Complex.ONE], tail: 0 }, ...rest] = chain.map(impulseResponse);
  return rest.reduce(inARow, first);
});

/** Every pass asks for the gains of the same filters, and the response of a slow one takes long. */
const peakGains = new Map<string, number>();
const MAX_REMEMBERED = 256;

/** A bound on the largest gain of peak amplitude. */
export function peakGainOfChain(chain: Chain): number {
  const key = keyOfChain(chain);
  if (!peakGains.has(key)) {
    if (peakGains.size >= MAX_REMEMBERED) peakGains.clear();
    const scalars = chain.flatMap((filter) => gainOf(filter) ?? []);
    const rest = responseNorm(responseOfChain(chain.filter((filter) => !gainOf(filter))));
    peakGains.set(
      key,
      scalars.reduce((gain, scalar) => gain * Complex.abs(scalar), rest),
    );
  }
  return peakGains.get(key)!;
}

/** The complex gains at `size` frequencies from 0 to the sample rate, a power of two, as I and Q in turn. */
export function spectrumOfChain(chain: Chain, size: number): Float64Array {
  const { forward } = fourier(size);
  const spectrumOf = (taps: readonly Complex[]): Float64Array => {
    const folded = new Float64Array(2 * size);
    pairsOf(taps).forEach((value, k) => (folded[k % folded.length]! += value));
    return forward(folded);
  };
  const gains = new Float64Array(2 * size).map((_, k) => 1 - (k % 2));
  const at = (values: Float64Array, k: number): Complex => Complex.of(values[k]!, values[k + 1]!);
  for (const [top, bottom] of chain.map(({ b, a }) => [spectrumOf(b), spectrumOf(a)] as const)) {
    for (let k = 0; k < gains.length; k += 2) {
      const { re, im } = Complex.divide(Complex.multiply(at(gains, k), at(top, k)), at(bottom, k));
      gains[k] = re;
      gains[k + 1] = im;
    }
  }
  return gains;
}
