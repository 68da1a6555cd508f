/** The convergence bound ψ of Hotz and Vogel. */
import * as K from "../algebra/coefficient.ts";
import { impulseResponse, peakGain } from "../algebra/filter.ts";
import * as M from "../algebra/monomial.ts";
import * as P from "../algebra/polynomial.ts";
import type { Model } from "../model.ts";
import type { Kernels } from "./kernels.ts";
import { maxOf, minOf, profileOf, sharesOf } from "./profile.ts";
import type { Norms } from "./profile.ts";

export interface Analysis {
  /** The extremes of ψ over all time and all parameter ranges. Neither is understated. */
  readonly psi: { readonly min: number; readonly max: number };
  readonly certified: boolean;
  readonly iterations: number;
  /** The delay of the whole cascade against L, in samples. */
  readonly latency: number;
}

/** ψ = Σ|δ − h₁| + Σ (2^p − 1)·X^(p−1)·‖h_p‖₁, from the norms of I − H. */
function psiOf(norms: Norms, amplitude: number): number {
  return norms.reduce((sum, norm, p) => (norm === 0 ? sum : sum + (2 ** p - 1) * amplitude ** (p - 1) * norm), 0);
}

export function analyze({ terms, bounds }: Kernels, model: Model): Analysis {
  const amplitude = model.inputBound * (model.mode === "post" ? peakGain(impulseResponse(model.target)) : 1);
  const residual = P.subtract(terms, [{ monomial: M.sample(0), coefficient: K.ONE }]);
  const shares = [...sharesOf(residual), ...bounds].filter((share) => share.order > 0);
  const psi = (norms: Norms): number => psiOf(norms, amplitude);
  const { ceilings, samples } = profileOf(shares, psi);
  const max = maxOf(ceilings.map(psi));
  return {
    psi: { min: minOf(samples.map(psi)), max },
    certified: max < 1,
    iterations: model.iterations,
    latency: 0,
  };
}
