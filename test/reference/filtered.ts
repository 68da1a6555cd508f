/** Entries between filters, and a kept linear response, on whole signals. */
import * as Complex from "./complex.ts";
import { contextsOf, through } from "./signals.ts";
import { systemAt } from "./system.ts";
import { filter, impulse } from "./target.ts";

/** A signal that looks ahead begins before n = 0, by no more than this. */
const LEAD_IN = 8;

function applyEntry(spec, entry, x) {
  const contexts = contextsOf(spec, [...Array(LEAD_IN).fill(Complex.ZERO), ...x], -LEAD_IN);
  return contexts.slice(LEAD_IN).map((context) => systemAt({ kernels: [entry] }, context));
}

/** The sum of after{entry{before{x}}}. */
export function applyEntries(spec, entries, x) {
  return entries
    .map(({ before, after, ...entry }) => through(spec, after, applyEntry(spec, entry, through(spec, before, x))))
    .reduce((a, b) => a.map((value, n) => Complex.add(value, b[n])));
}

/** The response to a signal so faint that only the linear part shows. Even orders and the offset cancel between the two signs. */
export function applyLinearPart(spec, x, faint = 1e-6) {
  const [up, down] = [faint, -faint].map((gain) =>
    applyEntries(
      spec,
      spec.kernels,
      x.map((value) => Complex.multiply(value, Complex.of(gain))),
    ),
  );
  return up.map((value, n) => Complex.multiply(Complex.subtract(value, down[n]), Complex.of(0.5 / faint)));
}

/** The cascade for the target 1, or for a kept linear response that is minimum-phase, of a system without an offset. */
function cascadeOf(spec, length) {
  const system = (x) => applyEntries(spec, spec.kernels, x);
  if (spec.target !== "linear") return system;
  const response = applyLinearPart(spec, impulse(length), 1e-30);
  const undo = (x) => filter([Complex.ONE], response, x);
  return spec.mode === "post" ? (x) => system(undo(x)) : (x) => undo(system(x));
}

/** Richardson's iteration, without its latency. */
export function linearizeFiltered(spec, input) {
  const system = cascadeOf(spec, input.length);
  const offset = system(input.map(() => Complex.ZERO));
  let x = spec.start
    ? applyEntries(spec, spec.start, input)
    : input.map((value, n) => Complex.subtract(value, offset[n]));
  for (let r = 0; r < spec.iterations; r++)
    x = system(x).map((value, n) => Complex.add(x[n], Complex.subtract(input[n], value)));
  return x;
}
