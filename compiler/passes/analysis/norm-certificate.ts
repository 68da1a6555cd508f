/** The certificate from the norms of the kernels. README.md derives it. */
import { largestWhere } from "../../math/numbers/search.ts";
import type { Mode } from "../spec/model.ts";
import { beginningOf, BOUND_COUNT, NO_BOUNDS, sequence } from "./iteration.ts";
import type { Beginning, Bounds, Iteration } from "./iteration.ts";

/** With pruning, the error bound tends to a floor. It is followed this far to see that it stays. */
const SETTLING_STEPS = 300;

/** The solution is known to lie within X, and clamping to a limit beyond it only brings an iterate nearer. */
function postBounds(iteration: Iteration, { size: X, error: first }: Beginning): Bounds {
  const { pruned, relaxation, outputGain, limit } = iteration;
  const step = iteration.step.norms;
  if (X > iteration.largestSolution) return NO_BOUNDS;
  const lost = pruned.at(X);
  const next = (error: number): number => step.increment(X, error) + relaxation * lost;
  const errors = sequence(first, next, lost > 0 ? SETTLING_STEPS : BOUND_COUNT);
  const worst = lost > 0 ? Math.max(...errors) : errors[0]!;
  const factor = worst === 0 ? 0 : step.increment(X, worst) / worst;
  const shown = errors.slice(0, BOUND_COUNT);
  return {
    ...(factor < 1 && next(worst) <= worst * (1 + 1e-9) && { contraction: { factor, radius: worst === 0 ? 0 : X } }),
    errorBounds: shown.map((error) => outputGain * error),
    peaks: shown.map((error) => Math.min(limit, X + error)),
  };
}

/**
 * The iterates stay within `ball`, the smallest radius that a step maps into itself. Each is at most `move` from the
 * next, and that distance is |μ| times its residual. `reach` is the radius up to which G contracts.
 */
function preBounds(iteration: Iteration, { size: Y, peak, error }: Beginning, reach: number): Bounds {
  const { pruned, relaxation, outputGain, limit } = iteration;
  const step = iteration.step.norms;
  const isInvariant = (radius: number): boolean => radius >= peak && relaxation * Y + step.at(radius) <= radius;
  const widest = Math.min(reach, limit);
  const certified = widest === Infinity || isInvariant(widest);
  const ball = certified
    ? largestWhere((radius) => radius < widest && !isInvariant(radius), Y) * (1 + 1e-12)
    : Infinity;
  const states = sequence({ radius: peak, move: relaxation * error }, ({ radius, move }) => ({
    radius: Math.min(radius + move, ball),
    move: Math.min(step.increment(radius, move), certified ? step.slope(ball) * move : Infinity),
  }));
  return {
    ...(certified && { contraction: { factor: step.slope(ball), radius: ball } }),
    errorBounds: states.map(({ radius, move }) =>
      certified || radius <= limit ? outputGain * (move / relaxation + pruned.at(radius)) : Infinity,
    ),
    peaks: states.map(({ radius }) => Math.min(limit, certified ? ball : radius)),
  };
}

/** The bounds for any input bound. `typical` is one near those that will be asked for. */
export function normCertificate(iteration: Iteration, mode: Mode, typical: number): (inputBound: number) => Bounds {
  const { distortion, step, inputGain } = iteration;
  const beginning = (inputBound: number): Beginning =>
    beginningOf(iteration, mode, inputBound, (radius) => distortion.norms.at(radius));
  if (mode === "post") return (inputBound) => postBounds(iteration, beginning(inputBound));
  const reach = largestWhere((radius) => step.norms.slope(radius) < 1, inputGain * typical);
  return (inputBound) => preBounds(iteration, beginning(inputBound), reach);
}
