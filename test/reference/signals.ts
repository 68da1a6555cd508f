/** A spec's filters in all their forms, and its named signals, on whole signals. */
import * as Complex from "./complex.ts";
import { coefficientAt, polynomialAt } from "./expression.ts";
import { parametersOf } from "./system.ts";
import { filter } from "./target.ts";

/** s/ω is (1 − z⁻¹)/(1 + z⁻¹) over tan(ωT/2). All is multiplied by (1 + z⁻¹)². */
function resonance({ resonance: frequency, q, pass = "low" }, rate) {
  const c = 1 / Math.tan((Math.PI * frequency) / rate);
  const powers = { low: [1, 2, 1], band: [c, 0, -c], high: [c * c, -2 * c * c, c * c] };
  return { b: powers[pass], a: powers.low.map((one, k) => powers.high[k] + powers.band[k] / q + one) };
}

/** Filters in a row. Of derivatives, it knows the backward differences. */
export function through(spec, filters, x) {
  const rate = spec.sampleRate ?? 1;
  const tapsOf = (list) => list.map((tap) => coefficientAt(tap, 0));
  const run = ({ b, a = [1] }, y) => filter(tapsOf(b), tapsOf(a), y);
  return [filters ?? []].flat().reduce((y, one) => {
    if (one.resonance) return run(resonance(one, rate), y);
    if (one.derivative) return through(spec, Array(one.derivative).fill({ b: [1, -1] }), y);
    if (!one.timeConstant) return run(one, y);
    const pole = Math.exp(-1 / (one.timeConstant * rate));
    const low = run({ b: [1 - pole], a: [1, -pole] }, y);
    return one.pass === "high" ? y.map((value, n) => Complex.subtract(value, low[n])) : low;
  }, x);
}

/** The context of `systemAt` at each sample of x, with the spec's signals. The clock reads `start` at x[0]. */
export function contextsOf(spec, x, start) {
  const signals = {};
  const contexts = x.map((_, index) => ({
    n: start + index,
    lookUp: parametersOf(spec),
    ring: Complex.NUMBERS,
    names: Object.keys(spec.signals ?? {}),
    sample: (k, name = "x") => (name === "x" ? x : signals[name])[index - k] ?? Complex.ZERO,
  }));
  for (const [name, { of = "x[n]", filter: filters }] of Object.entries(spec.signals ?? {})) {
    const source = contexts.map((context) => polynomialAt(of, context));
    signals[name] = through(spec, filters, source);
  }
  return contexts;
}
