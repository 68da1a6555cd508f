/** The norms of the step I − μH, and ψ, which is made of them. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { Table } from "../../math/algebra/table.ts";
import { profileOf, scaledShares, sharesOf } from "../../math/bounds/profile.ts";
import type { Norms, Profile, Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { Setting } from "../spec/model.ts";
import { wantedGainOf } from "../spec/wanted.ts";
import { withTablesAsNorms } from "./kernels.ts";
import { kickOf } from "./early-offset.ts";
import type { Kernels } from "./kernels.ts";
import { offsetPeakOf } from "./system-kernels.ts";

/** X of the paper: the largest sample that enters H. */
export function amplitudeOf(model: Pick<Setting, "inputBound" | "mode" | "target" | "written">): number {
  return model.inputBound * (model.mode === "post" ? wantedGainOf(model) : 1);
}

/** The part of ψ that a norm of one order makes up: (2^p − 1)·X^(p−1) times the norm. */
export function psiShare(norm: number, order: number, amplitude: number): number {
  return norm === 0 ? 0 : (2 ** order - 1) * amplitude ** (order - 1) * norm;
}

export function psiOf(norms: Norms, amplitude: number): number {
  return norms.reduce((sum, norm, order) => sum + psiShare(norm, order, amplitude), 0);
}

/** The terms of μH − I without its offset, where I is the tap at `delay`. */
export function residualOf({ terms }: Kernels, relaxation: Complex, delay: number): Polynomial {
  const relaxed = Polynomial.scale(terms, Coefficient.constant(relaxation)).filter((term) => term.monomial.order > 0);
  return Polynomial.subtract(relaxed, [{ monomial: Monomial.sample(delay), coefficient: Coefficient.ONE }]);
}

/** μH − I without its offset. */
export function residualKernels(kernels: Kernels, relaxation: Complex, delay: number): Kernels {
  const bounds = scaledShares(kernels.bounds, (order) => (order > 0 ? Complex.abs(relaxation) : 0));
  const tables = kernels.tables?.map((table) =>
    Table.withCoefficient(table, (own) => Coefficient.scale(own, relaxation)),
  );
  return { terms: residualOf(kernels, relaxation, delay), bounds, tables };
}

/** What makes up the norms of I − μH: its terms, and the bounds on what is not expanded. */
export function residualShares(kernels: Kernels, relaxation: Complex, delay: number): Share[] {
  return allShares(residualKernels(kernels, relaxation, delay));
}

/** The norms of I − μH over time. */
export function residualProfile(kernels: Kernels, model: Setting, relaxation = model.relaxation): Profile {
  const amplitude = amplitudeOf(model);
  return profileOf(residualShares(kernels, relaxation, model.delay), (norms) => psiOf(norms, amplitude));
}

export function allShares(kernels: Kernels): Share[] {
  const { terms, bounds } = withTablesAsNorms(kernels);
  return [...sharesOf(terms), ...bounds];
}

/** The norms of H itself over time, without its offset. */
export function outputProfile(kernels: Kernels): Profile {
  return profileOf(allShares(kernels).filter((share) => share.order > 0));
}

/** The largest offset at the system's output. */
export function offsetPeak(model: Setting): number {
  return Math.max(offsetPeakOf(model.system, model.signal), kickOf(model));
}
