/** The cascade H and the iteration that inverts it, on whole signals: each iterate is its own delay line. */
import * as C from "./complex.ts";
import { applySystem } from "./system.ts";
import { applyInverseTarget } from "./target.ts";

/** H{x} is Ĥ{L⁻¹{x}} for post, and L⁻¹{Ĥ{x}} for pre. */
export function applyCascade(spec, x, conditions) {
  return spec.mode === "post"
    ? applySystem(spec, applyInverseTarget(spec, x), conditions)
    : applyInverseTarget(spec, applySystem(spec, x, conditions));
}

const minus = (a, b) => a.map((value, n) => C.subtract(value, b[n]));

/** x + y − H{x} */
const richardson = (cascade, y, x) => minus(x, minus(cascade(x), y));

/** The linearizer's output for the input y. `conditions` is `{changes, start}`, as for the system. */
export function linearize(spec, y, conditions) {
  const cascade = (x) => applyCascade(spec, x, conditions);
  let x = minus(y, cascade(y.map(() => C.ZERO)));
  for (let r = 0; r < (spec.iterations ?? 3); r++) x = richardson(cascade, y, x);
  return x;
}
