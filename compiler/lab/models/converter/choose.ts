/** The model with as much freedom as the tones can fix, and no more than they show. */
import { maxOf, minOf, range, smallest } from "../../../math/numbers/lists.ts";
import { fitConverter } from "./converter.ts";
import type { Converter, Freedom } from "./converter.ts";
import { resolves } from "../../evidence/tones.ts";
import type { Recording } from "../../evidence/tones.ts";

export const MAX_ORDER = 7;
/** Tones whose squared frequencies differ by less than this, in radians, say too little about the rest of the band. */
const LEAST_SPREAD = 0.5;

/** The highest order of the curve up to which every harmonic stands apart in some recording. */
export function resolvedOrder(recordings: readonly Recording[], period: number): number {
  const isHidden = (order: number): boolean => !recordings.some((recording) => resolves(recording, period, order));
  return (range(MAX_ORDER - 1, 2).find(isHidden) ?? MAX_ORDER + 1) - 1;
}

export function spansFrequencies(recordings: readonly Recording[]): boolean {
  const squares = recordings.map(({ turn }) => turn ** 2);
  return maxOf(squares) - minOf(squares) >= LEAST_SPREAD;
}

/** Starts from all that can be fixed, since what a model lacks would count as noise, and drops what does not pay. */
export function chooseConverter(recordings: readonly Recording[], period: number): Converter {
  const overFrequency = period > 1 && spansFrequencies(recordings);
  let best = fitConverter(recordings, period, {
    order: resolvedOrder(recordings, period),
    skew: period > 1,
    droop: overFrequency,
    dispersion: overFrequency,
    bias: recordings.length > 1,
  });
  const attempt = (change: Partial<Freedom>): void => {
    const simpler = fitConverter(recordings, period, { ...best.freedom, ...change });
    best = smallest([simpler, best], ({ merit }) => (Number.isNaN(merit) ? Infinity : merit));
  };
  for (const part of ["bias", "dispersion", "droop", "skew"] as const)
    if (best.freedom[part]) attempt({ [part]: false });
  for (let order = best.freedom.order; order > 1 && best.freedom.order === order; order--)
    attempt({ order: order - 1 });
  return best;
}
