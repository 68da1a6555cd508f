/** Ĥ, straight from the kernel entries of a spec. */
import * as Complex from "./complex.ts";
import { curveOf } from "./curve.ts";
import { coefficientAt, polynomialAt, productOf, sumOf } from "./expression.ts";
import { gainOf } from "./table.ts";

/** `changes` lists `{at, name, value}` in order of time: a parameter has its value from sample `at` on. */
export function parametersOf(spec, changes = []) {
  const lookUp = (name, n) => {
    const parameter = spec.parameters[name];
    if (parameter.cycle) return coefficientAt(parameter.cycle.at(n % parameter.cycle.length), n, lookUp);
    if (!parameter.range) return coefficientAt(parameter, n, lookUp);
    const change = changes.findLast((candidate) => candidate.name === name && candidate.at <= n);
    return coefficientAt(change?.value ?? parameter.initial, n, lookUp);
  };
  return lookUp;
}

function entryAt(entry, context) {
  const { n, lookUp, ring, sample } = context;
  const weight = (coefficient) => ring.constant(coefficientAt(coefficient, n, lookUp));
  const total = (list, summand) => sumOf(ring, list.map(summand));
  const nested = (values) =>
    Array.isArray(values) ? total(values, (inner, k) => ring.multiply(nested(inner), sample(k))) : weight(values);
  const term = ({ coefficient, x = [], conj = [], abs = [], ...named }) =>
    productOf(ring, [
      weight(coefficient),
      ...x.map((k) => sample(k)),
      ...Object.entries(named).flatMap(([name, delays]) => delays.map((k) => sample(k, name))),
      ...conj.map((k) => ring.conj(sample(k))),
      ...abs.map((k) => ring.abs(sample(k))),
    ]);
  const envelopeRow = (row, m) => total(row, (coefficient, k) => term({ coefficient, x: [m], abs: Array(k).fill(m) }));
  const unscaled = () => {
    if (entry.values !== undefined) return nested(entry.values);
    if (entry.separable) return productOf(ring, Array(entry.order).fill(nested(entry.separable)));
    if (entry.terms) return total(entry.terms, term);
    if (entry.memoryPolynomial) return total(entry.memoryPolynomial, envelopeRow);
    if (entry.envelopeTable) {
      const { delay = 0, lag = 0 } = entry.envelopeTable;
      return ring.multiply(sample(delay), ring.tabled(gainOf(entry.envelopeTable), ring.abs(sample(delay + lag))));
    }
    if (entry.curve) return ring.curved(curveOf(entry.curve), sample(entry.curve.delay ?? 0));
    return polynomialAt(String(entry.expression), context);
  };
  return ring.multiply(weight(entry.scale ?? 1), unscaled());
}

/** y[n], for a context `{n, lookUp, ring, sample}` whose `sample(k)` is x[n-k]. */
export function systemAt(spec, context) {
  const entries = spec.kernels.map((entry) => entryAt(entry, context));
  return sumOf(context.ring, entries);
}

/** One sample of Ĥ{x}. The clock reads `start` at x[0], and x is zero before that. */
export function outputAt(spec, x, index, { changes, start = 0 } = {}) {
  const sample = (k) => x[index - k] ?? Complex.ZERO;
  return systemAt(spec, { n: start + index, lookUp: parametersOf(spec, changes), ring: Complex.NUMBERS, sample });
}

export function applySystem(spec, x, conditions) {
  return x.map((_, index) => outputAt(spec, x, index, conditions));
}
