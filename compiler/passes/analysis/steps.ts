/** The step of each method whose bounds are derived, as an `Iteration`. */
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { boundBetween, boundByGrowth, leastOfBounds } from "../../math/bounds/gain.ts";
import type { GainBound } from "../../math/bounds/gain.ts";
import { Growth } from "../../math/bounds/growth.ts";
import { peakNorms, profileOf, scaledShares, sharesOf } from "../../math/bounds/profile.ts";
import type { Profile } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { gainOf, invert, peakGain } from "../../math/signals/filter.ts";
import type { Setting } from "../spec/model.ts";
import { wantedGainOf } from "../spec/wanted.ts";
import { invertsLinearPart } from "./applicability.ts";
import { cascadeOf } from "./cascade.ts";
import { firstIterateOf } from "./first-iterate.ts";
import type { Iteration, SystemBounds } from "./iteration.ts";
import { inverseGain, recursionOf, splitLinear } from "./linear.ts";
import { allShares, offsetPeak, residualKernels, residualProfile } from "./psi.ts";
import { slopeBoundOf } from "./slope-bounds.ts";
import { kernelsOf } from "./system-kernels.ts";

function withNorms(norms: Growth, sharp: GainBound): SystemBounds {
  return { norms, sharp: leastOfBounds([boundByGrowth(norms), sharp]) };
}

/** The peak gains before and after the system in μH. */
export function gainsAround({ mode, target }: Setting, relaxation: Complex): readonly [number, number] {
  const [q, size] = [peakGain(invert(target)), Complex.abs(relaxation)];
  return mode === "post" ? [q, size] : [1, q * size];
}

/** I − μH */
function richardsonStep(model: Setting, relaxation: Complex, profile: Profile): SystemBounds {
  const { system, signal, target, delay } = model;
  const gains = gainsAround(model, relaxation);
  const residual = residualKernels(cascadeOf(model), relaxation, delay);
  return withNorms(new Growth(profile.ceilings), slopeBoundOf(residual, system, signal, gains, !gainOf(target)));
}

function ofRichardson(model: Setting, dropped: Polynomial, profile: Profile): Iteration {
  const { mode, target, relaxation, limit } = model;
  const [gain, q] = [wantedGainOf(model), peakGain(invert(target))];
  const step = richardsonStep(model, relaxation, profile);
  const isPlain = Complex.equals(relaxation, Complex.ONE);
  const distortion = isPlain
    ? step
    : richardsonStep(model, Complex.ONE, residualProfile(cascadeOf(model), model, Complex.ONE));
  const pruned = new Growth([
    peakNorms([
      ...scaledShares(sharesOf(dropped), (order) => (mode === "post" ? q ** order : q)),
      ...(model.written?.mismatch ?? []),
    ]),
  ]);
  return {
    distortion,
    first: model.start && firstIterateOf(model, (radius) => distortion.sharp(radius, "value"), pruned),
    step,
    pruned,
    relaxation: Complex.abs(relaxation),
    inputGain: mode === "post" ? gain : 1,
    // Before the system, L⁻¹ sees the offset switch on at n = 0, so its steady state is no bound.
    offset: q * offsetPeak(model),
    outputGain: mode === "post" ? 1 : gain,
    limit,
    largestSolution: limit,
    movesByResidual: true,
  };
}

/** The cascade's first iterate, for an iteration that has L outside it. `inverse` is the peak gain of H₁⁻¹. */
function firstOnBareSystem(model: Setting, dropped: Polynomial, inverse: number): Iteration["first"] {
  const { mode, target } = model;
  const { first } = ofRichardson(model, dropped, residualProfile(cascadeOf(model), model));
  const scale = mode === "post" ? peakGain(invert(target)) : inverse * peakGain(target);
  return (inputBound) => {
    const { peak, error } = first!(inputBound);
    return { peak, error: scale * error };
  };
}

/** The step is H₁⁻¹ of the nonlinear terms, on the system's own input. */
function ofInverse(model: Setting, dropped: Polynomial): Iteration | undefined {
  const { system, signal, mode, target, delay, limit } = model;
  const { linear, rest } = splitLinear(system, signal);
  const inverse = inverseGain(recursionOf(linear, delay));
  if (!Number.isFinite(inverse) || !Complex.equals(model.relaxation, Complex.ONE)) return undefined;
  const gain = peakGain(target);
  // Where L has gone into the system, it still scales the solution for post and the error for pre.
  const moved = model.written ? wantedGainOf(model) : 1;
  const kernels = kernelsOf(rest, signal);
  const step = withNorms(
    new Growth(profileOf(scaledShares(allShares(kernels), () => inverse)).ceilings),
    boundBetween(1, slopeBoundOf(kernels, rest, signal, [1, 1], false), inverse),
  );
  return {
    distortion: step,
    first: model.start && firstOnBareSystem(model, dropped, inverse),
    step,
    pruned: new Growth([
      peakNorms(scaledShares([...sharesOf(dropped), ...(model.written?.mismatch ?? [])], () => inverse)),
    ]),
    relaxation: 1,
    inputGain: mode === "post" ? moved : inverse * gain,
    offset: inverse * offsetPeak(model),
    outputGain: mode === "post" ? gain : moved / inverse,
    limit: mode === "post" ? limit * peakGain(invert(target)) : limit,
    largestSolution: limit / gain,
    movesByResidual: false,
  };
}

function derive(model: Setting, dropped: Polynomial, profile?: Profile): Iteration | undefined {
  if (model.method === "richardson")
    return ofRichardson(model, dropped, profile ?? residualProfile(cascadeOf(model), model));
  return invertsLinearPart(model.method) ? ofInverse(model, dropped) : undefined;
}

/** Tuning and the proof ask about the same setting, with other numbers of iterations. */
const lastDerived = new WeakMap<Setting["system"], { model: Setting; iteration: Iteration | undefined }>();

function isSameSetting(a: Setting, b: Setting): boolean {
  const keys = Object.keys({ ...a, ...b }).filter((key) => key !== "iterations") as (keyof Setting)[];
  return keys.every((key) => a[key] === b[key]);
}

/** `model.system` is what runs, and `dropped` what the true system has besides. `profile` is that of the running I − μH. */
export function iterationOf(model: Setting, dropped: Polynomial, profile?: Profile): Iteration | undefined {
  if (dropped.length > 0) return derive(model, dropped, profile);
  const known = lastDerived.get(model.system);
  if (known && isSameSetting(known.model, model)) return known.iteration;
  const iteration = derive(model, dropped, profile);
  lastDerived.set(model.system, { model, iteration });
  return iteration;
}
