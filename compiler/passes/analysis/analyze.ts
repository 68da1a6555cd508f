/** All that is proved about a linearizer, as plain data. */
import { Growth } from "../../math/bounds/growth.ts";
import { highestNorms } from "../../math/bounds/profile.ts";
import type { Profile } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { largest, minOf } from "../../math/numbers/lists.ts";
import { peakGain } from "../../math/signals/filter.ts";
import { isDirect } from "../spec/model.ts";
import type { Method, Tuned } from "../spec/model.ts";
import { outputFilterGainOf } from "../spec/wanted.ts";
import { adviceOf, heaviestTerms } from "./advice.ts";
import { invertsLinearPart } from "./applicability.ts";
import { certifiedReach } from "./certificate.ts";
import type { Certificate } from "./certificate.ts";
import { curveErrorOf, monotonyOf } from "./direct-curve.ts";
import { earlyErrorOf } from "./early-offset.ts";
import type { Iteration } from "./iteration.ts";
import type { Kernels } from "./kernels.ts";
import { amplitudeOf, outputProfile, psiOf, psiShare } from "./psi.ts";
import { iterationOf } from "./steps.ts";
import { timingOf } from "./timing.ts";

/** A bound that does not exist is Infinity, which JSON shows as null. */
export interface Analysis {
  /** The extremes of ψ over all time and all parameter ranges. Neither is understated. */
  readonly psi: { readonly min: number; readonly max: number };
  /** Whether the iteration is proved to converge for every input within the bound. */
  readonly certified: boolean;
  /** A proved factor by which every step shrinks the error. Without a certificate there is none. */
  readonly contraction: number | null;
  /** A bound on the slope of the step for signals within `radius`. With a certificate it is `contraction`. */
  readonly slope?: { readonly bound: number; readonly radius: number };
  /** For pre with a limit: convergence is proved for any input, but `errorBounds` hold only where the limit does not act. */
  readonly limitMayAct: boolean;
  /** For pre with a limit: up to this input bound, the limit is proved never to act. */
  readonly unclampedInputBound?: number;
  /** The largest input bound with a certificate, or 0. */
  readonly maxInputBound: number;
  /** `errorBounds[r]` bounds the error at the cascade's output after r iterations. */
  readonly errorBounds: readonly number[];
  /** Present where convergence is proved, but `errorBounds` show little gain. */
  readonly looseBound?: true;
  /** For pre, and with `start` or `outputFilter`: a bound on the linearizer's output. */
  readonly peak?: number;
  /** For a real direct form of x[n] alone: whether it never turns back, for any input and parameters. Otherwise null. */
  readonly monotone: boolean | null;
  readonly iterations: number;
  /** The delay of the whole cascade against L, in samples. */
  readonly latency: number;
  readonly method: Method;
  readonly relaxation: { readonly re: number; readonly im: number };
  readonly delay: number;
  /** f(X) = Σ norms[p]·X^p bounds the output of the cascade H. `value` is its highest at the largest input X. */
  readonly boundFunction: { readonly norms: readonly number[]; readonly amplitude: number; readonly value: number };
  /** The highest slope of f at X: H changes by at most this times the change of its input. */
  readonly lipschitz: number;
  /** What makes up ψ at its highest: each order, and the heaviest terms. */
  readonly budget: {
    readonly orders: readonly { readonly order: number; readonly psi: number }[];
    readonly terms: readonly { readonly term: string; readonly psi: number }[];
  };
  /** Without a certificate: what would help, in sentences. */
  readonly advice: readonly string[];
}

/** Whether convergence is proved, but the iterations do not even halve the bound on the error. */
export function isBoundLoose({ certified, errorBounds }: Pick<Analysis, "certified" | "errorBounds">): boolean {
  return certified && errorBounds.length > 1 && errorBounds.at(-1)! > errorBounds[0]! / 2;
}

function peakOf(model: Tuned, iteration: Iteration | undefined, { peaks }: Certificate): number {
  if (isDirect(model)) {
    // A method without bounds of its own has the same first iterate as Richardson's.
    const { first } = iteration ?? iterationOf({ ...model, method: "richardson", relaxation: Complex.ONE }, [])!;
    return first!(model.inputBound).peak;
  }
  // For post, a method that inverts the bare system has L behind its iterate.
  const isInner = model.mode === "post" && invertsLinearPart(model.method);
  return peaks[model.iterations]! * (isInner ? peakGain(model.target) : 1);
}

/** Without a certificate: the slope within the limit, or else over the signals that the iteration starts from. */
function slopeOf({ step, inputGain, limit }: Iteration, { inputBound }: Tuned): NonNullable<Analysis["slope"]> {
  const radius = Number.isFinite(limit) ? limit : inputGain * inputBound;
  return { bound: step.sharp(radius, "slope"), radius };
}

/** `profile` is that of I − μH for the unpruned `kernels`. */
export function analyze(
  kernels: Kernels,
  model: Tuned,
  profile: Profile,
  iteration: Iteration | undefined,
  certificate: Certificate,
): Analysis {
  const { iterations, method, relaxation, delay } = model;
  const { certified, contraction, limitMayAct } = certificate;
  const reach = iteration ? certifiedReach(iteration, model, certificate) : 0;
  const isClamped = model.mode === "pre" && iteration?.movesByResidual && contraction?.radius === model.limit;
  const maxInputBound = isClamped ? Infinity : reach;
  const slope = contraction
    ? { bound: contraction.factor, radius: contraction.radius }
    : iteration && slopeOf(iteration, model);
  const amplitude = amplitudeOf(model);
  const worst = largest(profile.ceilings, (norms) => psiOf(norms, amplitude));
  const psi = { min: minOf(profile.samples.map((norms) => psiOf(norms, amplitude))), max: psiOf(worst, amplitude) };
  const output = outputProfile(kernels);
  const bound = new Growth(output.ceilings);
  const filterGain = outputFilterGainOf(model);
  const early = earlyErrorOf(model);
  const errorBounds = certificate.errorBounds
    .slice(0, iterations + 1)
    .map((error) => Math.min(filterGain * (error + early), curveErrorOf(model)));
  return {
    psi,
    certified,
    contraction: contraction?.factor ?? null,
    ...(slope && { slope }),
    limitMayAct,
    ...(isClamped && { unclampedInputBound: reach }),
    maxInputBound,
    errorBounds,
    ...(isBoundLoose({ certified, errorBounds }) && { looseBound: true }),
    ...((model.mode === "pre" || model.start || model.outputFilter) && {
      peak: filterGain * Math.min(model.limit, peakOf(model, iteration, certificate)),
    }),
    monotone: monotonyOf(model),
    iterations,
    latency: timingOf(model).latency,
    method,
    relaxation: Complex.of(relaxation.re, relaxation.im),
    delay,
    boundFunction: {
      norms: highestNorms(output),
      amplitude,
      value: bound.at(amplitude),
    },
    lipschitz: bound.slope(amplitude),
    budget: {
      orders: worst.flatMap((norm, order) => (norm > 0 ? [{ order, psi: psiShare(norm, order, amplitude) }] : [])),
      terms: heaviestTerms(kernels, model),
    },
    advice: certified || isDirect(model) ? [] : adviceOf(kernels, model, psi.max, maxInputBound, slope),
  };
}
