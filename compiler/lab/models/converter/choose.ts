/** The model with as much freedom as the tones can fix, and no more than they show. */
import { maxOf, minOf, range } from "../../../math/numbers/lists.ts";
import { fitConverter } from "./converter.ts";
import type { Converter, Freedom, Term } from "./converter.ts";
import { resolves } from "../../evidence/tones.ts";
import type { Recording } from "../../evidence/tones.ts";

export const MAX_ORDER = 7;
/** Tones whose squared frequencies differ by less than this, in radians, say too little about the rest of the band. */
const LEAST_SPREAD = 0.5;
/** A switch whose resistance follows the signal to its 4th power gives v⁴·v′. Higher powers of the slope end at order 3. */
const MAX_SLEWING = { once: 5, more: 3 };
/** Terms of the slope grow with frequency. They need tones an octave apart, or one within two octaves of the usual band's top. */
const SHOWS_GROWTH = { ratio: 2, turn: 2 * Math.PI * 0.1 };

/** The highest order of the curve up to which every harmonic stands apart in some recording. */
export function resolvedOrder(recordings: readonly Recording[], period: number): number {
  const isHidden = (order: number): boolean => !recordings.some((recording) => resolves(recording, period, order));
  return (range(MAX_ORDER - 1, 2).find(isHidden) ?? MAX_ORDER + 1) - 1;
}

export function spansFrequencies(recordings: readonly Recording[]): boolean {
  const squares = recordings.map(({ turn }) => turn ** 2);
  return maxOf(squares) - minOf(squares) >= LEAST_SPREAD;
}

export function spansOctave(recordings: readonly Recording[]): boolean {
  const turns = recordings.map(({ turn }) => Math.abs(turn));
  return maxOf(turns) >= SHOWS_GROWTH.ratio * minOf(turns);
}

/**
 * The terms of the slope that the tones can fix, the likeliest first. A harmonic has a size and a phase, which fix
 * v^k and v^(k−1)·v′. Higher powers of the slope differ from these only in how they grow with frequency.
 */
function slewingTerms(recordings: readonly Recording[], period: number, highest: number): Term[] {
  return range(MAX_SLEWING.more, 1).flatMap((slopes) =>
    range(highest - 1, 2).flatMap((order) => {
      const clear = recordings.filter((recording) => resolves(recording, period, order));
      const isFixed =
        slopes === 1
          ? order <= MAX_SLEWING.once &&
            (spansOctave(clear) || clear.some(({ turn }) => Math.abs(turn) >= SHOWS_GROWTH.turn))
          : order <= MAX_SLEWING.more && slopes <= order && spansFrequencies(clear);
      return isFixed ? { power: order - slopes, slopes } : [];
    }),
  );
}

/** Starts from all that can be fixed, since what a model lacks would count as noise, and drops what does not pay. */
export function chooseConverter(recordings: readonly Recording[], period: number): Converter {
  const overFrequency = period > 1 && spansFrequencies(recordings);
  const order = resolvedOrder(recordings, period);
  const curve = range(order - 1, 2).map((power) => ({ power, slopes: 0 }));
  const slewing = slewingTerms(recordings, period, order);
  const widest: Freedom = {
    terms: [...curve, ...slewing],
    skew: period > 1,
    droop: overFrequency,
    dispersion: overFrequency,
    bias: recordings.length > 1,
  };
  return fitConverter(recordings, period, widest, (meritWith) => {
    let [best, merit] = [widest, meritWith(widest)];
    const takes = (change: Partial<Freedom>): boolean => {
      const simpler = { ...best, ...change };
      const own = meritWith(simpler);
      if (own <= merit || Number.isNaN(merit)) [best, merit] = [simpler, own];
      return best === simpler;
    };
    const drops = (term: Term): boolean => takes({ terms: best.terms.filter((other) => other !== term) });
    for (const term of slewing.toReversed()) drops(term);
    for (const part of ["bias", "dispersion", "droop", "skew"] as const) if (best[part]) takes({ [part]: false });
    for (const term of curve.toReversed()) if (!drops(term)) break;
    return best;
  });
}
