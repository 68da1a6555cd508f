/** An emitted linearizer in its place beside the literal system. */
import { check, instantiate } from "../../compiler/index.ts";
import * as Complex from "../reference/complex.ts";
import { applySystem } from "../reference/system.ts";
import { applyOutputFilter, applyTarget, outputFilterDelay } from "../reference/target.ts";
import { runScript } from "./script.ts";
import { toNumbers, toSamples } from "./signals.ts";

/** After pre, the system's last outputs would look ahead at samples that are not there. */
const UNFINISHED = 4;

/** `measure(u)` gives the largest error against L{u}, filtered as the output is, wherever the bounds claim to hold, and the linearizer's peak. */
export function chainOf(spec, sets = []) {
  const analysis = check(spec, {});
  const linearizer = instantiate(spec, {});
  const system = (x) => applySystem(spec, x, { changes: sets.map((set) => ({ ...set, at: 0 })) });
  const linearize = (y) => {
    const actions = [...sets, { do: "reset" }, { do: "process", count: y.length }];
    return toSamples(spec, runScript({ spec, input: toNumbers(spec, y), actions }, linearizer));
  };
  const measure = (u) => {
    const padded = [...u, ...Array(analysis.latency + UNFINISHED).fill(Complex.ZERO)];
    const linearized = linearize(spec.mode === "post" ? system(padded) : padded);
    const output = spec.mode === "post" ? linearized : system(linearized);
    const late = outputFilterDelay(spec);
    const target = applyOutputFilter(spec, applyTarget(spec, padded)).slice(late, late + u.length);
    const errors = target.map((wanted, n) => Complex.subtract(output[n + analysis.latency], wanted));
    const isClamped = (sample) => Complex.magnitude(sample) >= spec.limit * (1 - 1e-12);
    const drive = linearized.slice(analysis.latency - analysis.delay);
    // Behind a filter, the bound holds until the limit first acts.
    const isExempt = (n) => analysis.limitMayAct && drive.slice(spec.target?.b ? 0 : n, n + 1).some(isClamped);
    const covered = errors.filter((_, n) => !isExempt(n));
    return {
      error: Math.max(0, ...covered.map(Complex.magnitude)),
      peak: Math.max(...linearized.map(Complex.magnitude)),
    };
  };
  return { analysis, measure };
}
