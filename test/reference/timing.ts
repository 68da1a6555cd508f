/** What `delay` and terms that look ahead do to time. */
import * as Complex from "./complex.ts";
import { parametersOf, systemAt } from "./system.ts";
import { outputFilterDelay } from "./target.ts";

/** A value is the shortest delay in it, Infinity for a constant, and undefined for zero. */
const EARLIEST = {
  constant: (a) => (Complex.magnitude(a) === 0 ? undefined : Infinity),
  add: (a, b) => (a === undefined || b === undefined ? (a ?? b) : Math.min(a, b)),
  multiply: (a, b) => (a === undefined || b === undefined ? undefined : Math.min(a, b)),
  conj: (a) => a,
  abs: (a) => a,
  curved: (_, sample) => sample,
  tabled: (_, envelope) => envelope,
};

/** The earliest term must be there at n = 1, and must not cancel. Each pass falls `ahead` behind the one before. */
export function timingOf(spec) {
  const { delay = 0, iterations = 3 } = spec;
  // A runtime coefficient that is 0 may not stay so.
  const ring = spec.coefficients === "runtime" ? { ...EARLIEST, constant: () => Infinity } : EARLIEST;
  const earliestOf = (kernels) =>
    systemAt({ kernels }, { n: 1, lookUp: parametersOf(spec), ring, sample: (k) => k }) ?? Infinity;
  const earliest = earliestOf(spec.kernels);
  const startAhead = spec.start ? Math.max(0, -earliestOf(spec.start)) : 0;
  const ahead = Math.max(0, delay - earliest);
  return {
    delay,
    iterations,
    earliest,
    ahead,
    startAhead,
    latency: startAhead + iterations * ahead + delay + outputFilterDelay(spec),
  };
}
