/**
 * Samples of named signals in monomials. Each signal has a lane of delays to itself, and x has lane 0. So the algebra
 * multiplies, conjugates and delays them as it does samples of x.
 */
import { Monomial } from "./monomial.ts";

/** Half of it is above every delay and look-ahead that a spec and its inverses can reach. */
const WIDTH = 2 ** 19;

/** The delay that stands for the lane's sample n − lag. */
const delayOf = (lane: number, lag = 0): number => lane * WIDTH + lag;
const of = (delay: number): number => Math.floor(delay / WIDTH + 0.5);
const lagOf = (delay: number): number => delay - delayOf(of(delay));

/** Whether the monomial holds a signal other than x. */
function isIn({ factors }: Monomial): boolean {
  return factors.length > 0 && of(factors.at(-1)!.delay) > 0;
}

/** With x in the place of every signal. */
function folded({ factors }: Monomial): Monomial {
  const lagged = factors.map((factor) => ({ ...factor, delay: lagOf(factor.delay) }));
  return Monomial.fromFactors(lagged.toSorted((a, b) => a.delay - b.delay));
}

/** Signals by their names, from lane 1 on. */
export type Named = readonly { readonly name: string }[];

const nameOf = (delay: number, signals: Named): string => signals[of(delay) - 1]?.name ?? "x";

export const Lane = { delayOf, of, lagOf, isIn, folded, nameOf };
