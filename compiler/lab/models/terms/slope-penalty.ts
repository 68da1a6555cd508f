/** The bound that `check` proves on the slope of the step, as a penalty on the weights of a fit. */
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { curvesOf, magnitudesOf } from "../../../math/bounds/curves.ts";
import type { Curve, Group, Magnitude } from "../../../math/bounds/curves.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy, maxOf, range } from "../../../math/numbers/lists.ts";
import type { Distance, Penalty } from "../../../math/numbers/penalty.ts";
import { waveAt } from "./regression.ts";
import type { Unknown } from "./regression.ts";

/** The penalty only guides the fit, so it may sample what the proof encloses: the envelope, and a long period. */
const POINTS_PER_DEGREE = 3;
const MAX_PHASES = 16;
/** Room for the rounding of `inputBound` and `limit`. */
const ROOM = 1.002;

/** Closer together near the peak, where a polynomial turns fastest. */
function envelopesOf({ groups }: Curve, radius: number): number[] {
  const degrees = groups.flatMap(({ members, others }) => members.map(({ degree }) => degree - (others > 0 ? 0 : 1)));
  const count = POINTS_PER_DEGREE * maxOf(degrees);
  return count === 0 ? [radius] : range(count + 1).map((k) => radius * Math.sin((Math.PI * k) / (2 * count)));
}

/** Steps of the golden ratio keep in time with no harmonic. */
function phasesOf(period: number): number[] {
  if (period <= MAX_PHASES) return range(period);
  return range(MAX_PHASES).map((k) => Math.floor((period * k * (Math.sqrt(5) - 1)) / 2) % period);
}

/**
 * The slope of x − model{x}/`gain`, which is the step in both modes if `gain` is the target's over the relaxation.
 * The first unknown is the main tap. `reach` is the largest input, in parts of the capture's peak.
 */
export function slopePenalty(
  unknowns: readonly Unknown[],
  signal: SignalKind,
  period: number,
  gain: Complex,
  reach = 1,
): Penalty {
  const radius = ROOM * reach;
  const terms = groupBy(unknowns.keys(), (k) => unknowns[k]!.monomial).filter(
    ([k]) => unknowns[k!]!.monomial.order > 0,
  );
  const curves = curvesOf(
    terms.map(([k]) => unknowns[k!]!.monomial),
    signal,
  );

  function distanceOf(
    { members }: Group,
    magnitude: Magnitude,
    phase: number,
    sign: number,
    envelope: number,
  ): Distance {
    const { factor, lowered, radiusPower } = magnitude;
    const entries = members
      .filter(({ degree }) => degree >= lowered)
      .flatMap(({ index, degree, isOdd }) => {
        const size = (isOdd ? sign : 1) * factor(degree) * envelope ** (degree - lowered) * radius ** radiusPower;
        return terms[index]!.map((place) => ({
          place,
          factor: (size * waveAt(unknowns[place]!.wave, phase, period)) / Complex.abs(gain),
        }));
      })
      .filter((entry) => entry.factor !== 0);
    return {
      kind: "distance",
      places: entries.map((entry) => entry.place),
      factors: entries.map((entry) => entry.factor),
      centre: Complex.scale(gain, entries.find(({ place }) => place === 0)?.factor ?? 0),
    };
  }

  const highestOn = (curve: Curve, phase: number): Penalty => ({
    kind: "max",
    parts: curve.signs.flatMap((sign) =>
      envelopesOf(curve, radius).map((envelope) => ({
        kind: "sum",
        parts: curve.groups
          .flatMap((group) =>
            magnitudesOf(group, "slope").map((part) => distanceOf(group, part, phase, sign, envelope)),
          )
          .filter(({ places }) => places.length > 0),
      })),
    ),
  });
  return {
    kind: "max",
    parts: phasesOf(unknowns.some(({ wave }) => wave > 0) ? period : 1).map((phase) => ({
      kind: "sum",
      parts: curves.map((curve) => highestOn(curve, phase)),
    })),
  };
}
