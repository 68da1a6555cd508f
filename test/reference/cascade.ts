/** The cascade H that the paper inverts. */
import { applySystem } from "./system.ts";
import { applyInverseTarget } from "./target.ts";

/** H{x} is Ĥ{L⁻¹{x}} for post, and L⁻¹{Ĥ{x}} for pre. */
export function applyCascade(spec, x, conditions) {
  return spec.mode === "post"
    ? applySystem(spec, applyInverseTarget(spec, x), conditions)
    : applyInverseTarget(spec, applySystem(spec, x, conditions));
}
