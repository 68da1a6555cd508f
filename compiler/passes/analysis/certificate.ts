/** The better of the two certificates: that from the norms of the kernels, and that from the slope of the step. */
import { largestWhere } from "../../math/numbers/search.ts";
import type { Setting } from "../spec/model.ts";
import { NO_BOUNDS } from "./iteration.ts";
import type { Bounds, Iteration } from "./iteration.ts";
import { normCertificate } from "./norm-certificate.ts";
import { clampedCertificate, contractionWithinLimit, contractsAt, slopeCertificate } from "./slope-certificate.ts";

/** Its bounds are for what enters the output filter. */
export interface Certificate extends Bounds {
  readonly certified: boolean;
  /** For pre: the error bounds hold only where the limit does not act, which it may. */
  readonly limitMayAct: boolean;
  /** The certificate from the norms alone. */
  readonly byNorms: Bounds;
}

export const NO_CERTIFICATE: Certificate = { ...NO_BOUNDS, certified: false, limitMayAct: false, byNorms: NO_BOUNDS };

function leastOf(lists: readonly (readonly number[])[]): number[] {
  return lists[0]!.map((_, r) => Math.min(...lists.map((list) => list[r]!).filter((value) => !Number.isNaN(value))));
}

export function certify(iteration: Iteration | undefined, { mode, inputBound }: Setting): Certificate {
  if (!iteration) return NO_CERTIFICATE;
  const byNorms = normCertificate(iteration, mode, inputBound)(inputBound);
  const bySlope = slopeCertificate(iteration, mode, inputBound);
  const everywhere = bySlope.contraction ?? byNorms.contraction;
  const limited = contractionWithinLimit(iteration);
  const clamped =
    limited && mode === "pre" && iteration.movesByResidual
      ? clampedCertificate(iteration, limited, inputBound)
      : NO_BOUNDS;
  // Of several true factors, the one that holds for the most signals.
  const contraction = everywhere ? (limited ?? everywhere) : clamped.contraction;
  const all = [byNorms, bySlope, clamped];
  return {
    certified: contraction !== undefined,
    contraction,
    limitMayAct: contraction !== undefined && !everywhere,
    errorBounds: leastOf(all.map((bounds) => bounds.errorBounds)),
    peaks: leastOf(all.map((bounds) => bounds.peaks)),
    byNorms,
  };
}

/** The search for the end of the slope certificate stops at this relative width, and this far from where it starts. */
const PRECISION = 2e-4;
const MAX_DOUBLINGS = 12;

/** The end of the range on which `holds` is true, from a `known` bound within it, or 0. Each trial is dear. */
function extended(holds: (bound: number) => boolean, known: number, typical: number): number {
  let low = known;
  for (let halvings = 1; low === 0 && halvings <= MAX_DOUBLINGS; halvings++) {
    if (holds(typical / 2 ** halvings)) low = typical / 2 ** halvings;
  }
  if (low === 0 || low === Infinity || !holds(low * (1 + PRECISION))) return low;
  let high = 2 * low;
  for (let doublings = 0; holds(high); doublings++) {
    if (doublings === MAX_DOUBLINGS) return high;
    [low, high] = [high, 2 * high];
  }
  while (high > low * (1 + PRECISION)) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** The largest input bound at which the error bounds hold at every sample. */
export function certifiedReach(iteration: Iteration, { mode, inputBound }: Setting, certificate: Certificate): number {
  const byNorms = normCertificate(iteration, mode, inputBound);
  // Where pruning dropped an offset, the smallest inputs prove nothing about larger ones.
  const isCovered = (bound: number): boolean => certificate.byNorms.contraction !== undefined && bound <= inputBound;
  const normReach = largestWhere((bound) => isCovered(bound) || byNorms(bound).contraction !== undefined, inputBound);
  const known = Math.max(normReach, certificate.certified && !certificate.limitMayAct ? inputBound : 0);
  return extended((bound) => contractsAt(iteration, mode, bound), known, inputBound);
}
