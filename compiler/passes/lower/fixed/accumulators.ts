/** Plans a sum in accumulators of 32 bits. The bounds of its terms add up to less than a word, so no order of adding wraps. */
import { range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import { formatFor, WORD_MOST } from "./arithmetic.ts";
import { CUT, plainWay, ROUNDED, topWay } from "./products.ts";
import type { Term, Way } from "./products.ts";

export interface Accumulator {
  readonly exponent: number;
  readonly ways: readonly Way[];
  /** Finer accumulators, for small terms. Each is shifted and added. */
  readonly parts: readonly Accumulator[];
  readonly offset: number;
  readonly cost: number;
  readonly most: number;
  /** The most that all its steps lose together. */
  readonly error: number;
  /** That is also within `floor` plus `slope` times the largest factor. */
  readonly floor: number;
  readonly slope: number;
}

/** An accumulator may be this many bits coarser than it could be, where that saves shifts. */
const SLACK_BITS = 6;
/** Rounded factors can be a little larger than exact ones. */
const GROWTH = 1.01;
const PART_COST = 1.5;

export function reachOfTerm({ factors: [a, b] }: Term): number {
  return a.reach * b.reach;
}

/** Nothing, if a term or a part has no plan, or if the whole could wrap. */
function assemble(
  exponent: number,
  offset: number,
  tried: readonly (Way | undefined)[],
  planned: readonly (Accumulator | undefined)[] = [],
): Accumulator[] {
  const [ways, parts] = [tried.filter((way) => way !== undefined), planned.filter((part) => part !== undefined)];
  if (ways.length < tried.length || parts.length < planned.length) return [];
  const most = sumOf([
    Math.ceil(Math.abs(offset) * 2 ** -exponent),
    ...ways.map((way) => way.most),
    ...parts.map((part) => Math.ceil(part.most * 2 ** (part.exponent - exponent))),
  ]);
  const cost = sumOf([...ways.map((way) => way.cost), ...parts.map((part) => part.cost + PART_COST)]);
  const own = ((offset === 0 ? 0 : ROUNDED) + CUT * parts.length) * 2 ** exponent;
  const error = own + sumOf([...ways.map((way) => way.worst), ...parts.map((part) => part.error)]);
  const floor = own + sumOf([...ways, ...parts].map((term) => term.floor));
  const slope = sumOf([
    ...ways.flatMap((way) => way.versions.map((version) => version.error)),
    ...parts.map((part) => part.slope),
  ]);
  return most < WORD_MOST ? [{ exponent, ways, parts, offset, cost, most, error, floor, slope }] : [];
}

/** The cheapest plan in which no step errs by more than `tolerance`, if 32 bits allow one. */
export function planSum(terms: readonly Term[], offset: number, tolerance: number): Accumulator | undefined {
  const size = sumOf(terms.map(reachOfTerm)) + Math.abs(offset);
  const finest = formatFor(size).exponent;
  const isFine = (exponent: number): boolean => CUT * 2 ** exponent <= tolerance;
  const plainAt = (exponent: number): (Way | undefined)[] => terms.map((term) => plainWay(term, exponent, tolerance));
  const plain: Accumulator[] = [];
  for (const exponent of range(SLACK_BITS + 1, finest).filter(isFine)) {
    const ways = plainAt(exponent);
    if (ways.includes(undefined)) break;
    plain.push(...assemble(exponent, offset, ways));
  }
  if (plain.length > 0) return smallest(plain, ({ cost }) => cost);

  const { exponent } = formatFor(size * GROWTH);
  if (!isFine(exponent)) return undefined;
  const ways = plainAt(exponent);
  const withTops = ways.map((way, k) => {
    const top = topWay(terms[k]!, exponent, tolerance);
    return top && (!way || top.cost < way.cost) ? top : way;
  });
  const rest = terms.filter((_, k) => !ways[k]).toSorted((a, b) => reachOfTerm(b) - reachOfTerm(a));
  const half = Math.ceil(rest.length / 2);
  const groups = rest.length < terms.length ? [rest] : [rest.slice(0, half), rest.slice(half)];
  const inParts = groups.every((group) => group.length > 0)
    ? assemble(
        exponent,
        offset,
        ways.filter(Boolean),
        groups.map((group) => planSum(group, 0, tolerance)),
      )
    : [];
  const mixed = [...inParts, ...assemble(exponent, offset, withTops)];
  return mixed.length > 0 ? smallest(mixed, ({ cost }) => cost) : undefined;
}
