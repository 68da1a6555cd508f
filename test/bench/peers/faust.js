/** A model as a Faust program with one channel for a real signal, and I and Q for a complex one. */
import { envelopesOf, groupBy } from "./model.js";

const literal = (value) => (Number.isInteger(value) ? value.toFixed(1) : String(value));
const sum = (parts) => `(${parts.join("\n    + ")})`;

/** Arithmetic on values `{ re, im }` of Faust text, where a real value has no `im`. */
function arithmetic(times) {
  const multiply = (a, b) => {
    if (!a.im) return { re: times(a.re, b.re), im: b.im && times(a.re, b.im) };
    if (!b.im) return multiply(b, a);
    return {
      re: `(${times(a.re, b.re)} - ${times(a.im, b.im)})`,
      im: `(${times(a.re, b.im)} + ${times(a.im, b.re)})`,
    };
  };
  const add = (values) => {
    const imaginary = values.flatMap(({ im }) => im ?? []);
    return { re: sum(values.map(({ re }) => re)), im: imaginary.length > 0 ? sum(imaginary) : undefined };
  };
  return { multiply, add };
}

/** A table is read at a phase that all tables of its period share. */
function coefficientOf(series) {
  const part = (key) => {
    const values = series.map((value) => literal(value[key]));
    return values.length === 1 ? `(${values[0]})` : `(waveform{${values}}, phase(${values.length}) : rdtable)`;
  };
  return { re: part("re"), im: series.some(({ im }) => im !== 0) ? part("im") : undefined };
}

/** The definitions that make up one iteration, and the sum of the kernels in terms of them. */
function stageOf(model, times, nested) {
  const { multiply, add } = arithmetic(times);
  const complex = model.channels === 2;
  const definitions = [];
  const define = ({ re, im }) => {
    const name = `v${definitions.length}`;
    definitions.push(`${name}r = ${re};`, ...(im ? [`${name}i = ${im};`] : []));
    return { re: `${name}r`, im: im && `${name}i` };
  };

  const envelopes = [];
  if (model.envelopeOrder > 0) {
    const square = define({ re: complex ? `${times("xr", "xr")} + ${times("xi", "xi")}` : times("xr", "xr") });
    envelopes.push(define({ re: complex ? `sqrt(${square.re})` : "abs(xr)" }), square);
    while (envelopes.length < model.envelopeOrder) envelopes.push(multiply(envelopes.at(-2), square));
  }

  const sample = (delay, sign) => ({ re: `(xr@${delay})`, im: complex ? `(${sign}xi@${delay})` : undefined });
  const termOf = (term) => {
    const factors = [
      ...term.x.map((delay) => sample(delay, "")),
      ...term.conj.map((delay) => sample(delay, "0 - ")),
      ...envelopesOf(term).map(({ delay, power }) => ({ re: `(${envelopes[power - 1].re}@${delay})` })),
    ];
    const coefficient = coefficientOf(term.coefficient);
    return factors.length === 0 ? coefficient : multiply(coefficient, factors.reduce(multiply));
  };
  const flatSum = (terms) => add(terms.map(termOf));
  const nestedSum = (terms) =>
    add(
      groupBy(terms, ({ x }) => x.slice(0, 1)).map((group) => {
        const [delay] = group[0].x;
        if (delay === undefined) return flatSum(group);
        return multiply(nestedSum(group.map((term) => ({ ...term, x: term.x.slice(1) }))), sample(delay, ""));
      }),
    );
  const powerOf = (base, power) => {
    if (power === 1) return base;
    const half = powerOf(base, power >> 1);
    return power % 2 === 1 ? multiply(multiply(half, half), base) : multiply(half, half);
  };
  const kernelOf = ({ terms, power }) => powerOf(define((nested ? nestedSum : flatSum)(terms)), power);
  const groups = groupBy(model.kernels, ({ scale }) => scale).map((group) =>
    multiply(coefficientOf(group[0].scale), define(add(group.map(kernelOf)))),
  );
  return { definitions, total: add(groups) };
}

/**
 * `process` is the whole linearizer. `start` (y to u) and `stage` (x and u to the next x) are its parts.
 *
 * With `nested`, terms that share a sample are summed before it multiplies them, as the rows of a dense kernel are.
 *
 * Faust turns x·x into a power, which its WebAssembly computes by calling out to `Math.pow`. With `hidePowers`, the
 * second factor passes through `attach`, which costs nothing and keeps the product a product.
 */
export function faustSource(model, { nested = false, hidePowers = false } = {}) {
  const times = (a, b) => {
    const repeated = hidePowers && (a === b || a.includes(b));
    return `(${a} * ${repeated ? `attach(${b}, ${a.length})` : b})`;
  };
  const { definitions, total } = stageOf(model, times, nested);
  const offset = model.offset ? coefficientOf(model.offset) : {};
  const parts = [
    { suffix: "r", key: "re" },
    { suffix: "i", key: "im" },
  ].slice(0, model.channels);
  const each = (text) => parts.map(({ suffix, key }) => text(suffix, key)).join(", ");
  const [x, u, y] = ["x", "u", "y"].map((name) => each((suffix) => name + suffix));
  return `wrap(period, n) = select2((period & (period - 1)) == 0, select2(n == period, n, 0), n & (period - 1));
phase(period) = (+(1) : wrap(period)) ~ _ : mem;
stage(${x}, ${u}) = ${each((s, key) => `x${s} + u${s} - ${total[key] ?? 0}`)} with {
  ${definitions.join("\n  ")}
};
start(${y}) = ${each((s, key) => `y${s} - ${offset[key] ?? 0}`)};
pass(${x}, ${u}) = stage(${x}, ${u}), ${u};
process = start <: ${each(() => "_, _")} : ${"pass : ".repeat(model.iterations)}${each(() => "_")}, ${each(() => "!")};
`;
}

/** Options for `faustSource`: the terms as the spec lists them, and nested where some of them share a sample. */
export function faustForms(model) {
  const sharesSamples = ({ terms }) => groupBy(terms, ({ x }) => x[0]).length < terms.length;
  return [{ nested: false }, ...(model.kernels.some(sharesSamples) ? [{ nested: true }] : [])];
}

/** The time that Faust takes under `-vec` is exponential in the number of iterations: minutes for 300 terms. */
export function vectorizesWhole(model) {
  return model.kernels.flatMap(({ terms }) => terms).length ** model.iterations < 1e4;
}
