/** The certificate from the slope of the step over a radius that the iterates keep. README.md derives it. */
import type { Mode } from "../spec/model.ts";
import { conditionsIn, MAX_ROUNDS, NUMBERS } from "./conditions.ts";
import type { Mapping } from "./conditions.ts";
import { beginningOf, NO_BOUNDS, sequence } from "./iteration.ts";
import type { Beginning, Bounds, Contraction, Iteration } from "./iteration.ts";

const { contracts, radiusAround, imageOf, isKept, riseOf, nextRadius } = conditionsIn(NUMBERS);

/** The slope is bounded anew when the iterates' radius has shrunk by this factor. */
const SHRUNK = 0.98;

/** The iterates stay within the first error of the solution, or within the floor to which pruning lifts the error. */
function postContraction(
  iteration: Iteration,
  { size: X, error }: Beginning,
): (Contraction & { first: number }) | undefined {
  const { step, pruned, relaxation, limit } = iteration;
  if (X > iteration.largestSolution) return undefined;
  const lost = pruned.at(X);
  const first = Math.min(error, X + limit);
  for (let [round, worst] = [0, first]; round < MAX_ROUNDS; round++) {
    const radius = radiusAround(X, worst, limit);
    const factor = step.sharp(radius, "slope");
    if (!contracts(factor)) break;
    const floor = (relaxation * lost) / (1 - factor);
    if (floor <= worst || radius === limit) return { factor, radius, first };
    worst = 1.1 * floor;
  }
  return undefined;
}

function postBounds(iteration: Iteration, beginning: Beginning): Bounds {
  const X = beginning.size;
  const { step, pruned, relaxation, outputGain, limit } = iteration;
  const found = postContraction(iteration, beginning);
  if (!found) return NO_BOUNDS;
  const { first, ...contraction } = found;
  const lost = relaxation * pruned.at(X);
  const states = sequence({ ...contraction, error: first }, ({ factor, radius, error }) => {
    const kept = radiusAround(X, error, limit);
    // A radius is given up for good only where the errors fall, which pruning may keep them from.
    const now =
      lost === 0 && kept < SHRUNK * radius
        ? { radius: kept, factor: Math.min(factor, step.sharp(kept, "slope")) }
        : { radius, factor };
    return { ...now, error: Math.min(now.factor * error, step.norms.increment(X, error)) + lost };
  });
  return {
    contraction,
    errorBounds: states.map(({ error }) => outputGain * error),
    peaks: states.map(({ error }) => Math.min(limit, X + error)),
  };
}

/** A radius within the limit that a step maps into itself, sought by the secant method from below. */
function preContraction({ step, relaxation, limit }: Iteration, { size: Y, peak }: Beginning): Contraction | undefined {
  let last: Mapping<number> | undefined;
  for (let [round, radius] = [0, peak]; round < MAX_ROUNDS && radius <= limit; round++) {
    const now = { radius, image: imageOf(relaxation, Y, step.sharp(radius, "value")) };
    if (isKept(now)) {
      const factor = step.sharp(radius, "slope");
      return contracts(factor) ? { factor, radius } : undefined;
    }
    const rise = last ? riseOf(last, now) : 0;
    if (!(rise < 1) || radius === limit) break;
    last = now;
    radius = nextRadius(now, rise, limit);
  }
  return undefined;
}

/** `residual` is that of the first iterate, and `move` the distance from it to the second. */
function preBounds(iteration: Iteration, contraction: Contraction, residual: number, move: number): Bounds {
  const { pruned, relaxation, outputGain } = iteration;
  const { factor, radius } = contraction;
  const residuals = sequence(move / relaxation, (last) => factor * last).with(0, residual);
  return {
    contraction,
    errorBounds: residuals.map((size) => outputGain * (size + pruned.at(radius))),
    peaks: residuals.map(() => radius),
  };
}

function sharpBeginning(iteration: Iteration, mode: Mode, inputBound: number): Beginning {
  return beginningOf(iteration, mode, inputBound, (radius) => iteration.distortion.sharp(radius, "value"));
}

export function contractsAt(iteration: Iteration, mode: Mode, inputBound: number): boolean {
  return Boolean(
    (mode === "post" ? postContraction : preContraction)(iteration, sharpBeginning(iteration, mode, inputBound)),
  );
}

/** Bounds that hold at every sample. */
export function slopeCertificate(iteration: Iteration, mode: Mode, inputBound: number): Bounds {
  const beginning = sharpBeginning(iteration, mode, inputBound);
  if (mode === "post") return postBounds(iteration, beginning);
  const contraction = preContraction(iteration, beginning);
  return contraction
    ? preBounds(iteration, contraction, beginning.error, iteration.relaxation * beginning.error)
    : NO_BOUNDS;
}

/** The slope over all that the limit lets an iterate be, if it is below 1. */
export function contractionWithinLimit({ step, limit }: Iteration): Contraction | undefined {
  const factor = Number.isFinite(limit) ? step.sharp(limit, "slope") : Infinity;
  return contracts(factor) ? { factor, radius: limit } : undefined;
}

/** For pre, with a step that contracts within the limit: bounds on the error wherever the limit does not act. */
export function clampedCertificate(iteration: Iteration, contraction: Contraction, inputBound: number): Bounds {
  const { relaxation, limit } = iteration;
  const { peak, error } = sharpBeginning(iteration, "pre", inputBound);
  return preBounds(
    iteration,
    contraction,
    error,
    Math.min(2 * limit, relaxation * (error + Math.max(0, peak - limit))),
  );
}
