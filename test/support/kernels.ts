/**
 * Arbitrary kernel entries. Each adds little to the output for samples within the unit circle, so that a few of them
 * beside a linear core make a system whose iteration stays bounded.
 */
import fc from "fast-check";
import { uniform } from "./signals.ts";

const WEAK = 0.06;

/** Factors of about unit size, by how they depend on time. The names are those of specs.ts. */
const PERIODIC = [
  "bank",
  "pair * bank",
  "drift",
  "1 / drift",
  "bank^2 - drift / 2",
  "cos(2 * pi * n / 7 + 1)",
  "sin(pi * (n - 1) / 3)^2",
  "abs(bank)",
  "sqrt(drift)",
  "(-1)^n",
  "third",
];
const APERIODIC = ["sin(0.37 * n)", "exp(-n / 50)", "1 / (1 + n / 20)", "cos(n^2 / 900)", "0.99^n * bank"];
const SETTABLE = ["heat", "supply - 1", "heat * supply / 2", "exp(heat) / 2", "heat * drift", "cos(heat * n / 9)"];
const ROTATING = ["exp(2j * pi * n / 16)", "exp(-0.21j * n)", "conj(exp(1j * heat))", "1j * bank"];

const tidy = (value) => Number(value.toPrecision(6));
const list = (item, maxLength, minLength = 1) => fc.array(item, { minLength, maxLength });
const fill = (length, item) => Array.from({ length }, (_, k) => item(k));
const tensor = (order, size, at, index = []) =>
  order === 0 ? at(index) : fill(size, (k) => tensor(order - 1, size, at, [...index, k]));

export const complexText = (re, im) => `${tidy(re)}${im < 0 ? "" : "+"}${tidy(im)}j`;
const times = (size, coefficient) =>
  typeof coefficient === "number" ? tidy(size * coefficient) : `${tidy(size)} * (${coefficient})`;

function coefficients({ signal, varying }) {
  const real = fc.oneof(
    { weight: 4, arbitrary: fc.integer({ min: -999, max: 999 }).map((k) => k / 1000) },
    fc.constantFrom(0, 1, -1, 0.5),
  );
  const complex = fc.tuple(real, real).map(([re, im]) => complexText(0.7 * re, 0.7 * im));
  const constant = signal === "complex" ? fc.oneof(real, complex, complex) : real;
  const factors = {
    never: [],
    periodically: PERIODIC,
    freely: [...PERIODIC, ...APERIODIC, ...SETTABLE, ...(signal === "complex" ? ROTATING : [])],
  }[varying];
  return factors.length === 0 ? constant : fc.oneof({ weight: 3, arbitrary: constant }, fc.constantFrom(...factors));
}

function expressions(coefficient, delay) {
  const sample = delay.map((k) => (k === 0 ? "x[n]" : `x[n-${k}]`));
  const wrapped = fc.tuple(fc.constantFrom("conj", "abs"), sample).map(([name, x]) => `${name}(${x})`);
  const leaf = fc.oneof(sample, sample, wrapped);
  const weighted = fc.tuple(coefficient, leaf).map(([c, x]) => `(${c}) * ${x}`);
  const summand = fc.oneof(
    { weight: 5, arbitrary: fc.oneof(weighted, leaf) },
    coefficient.map((c) => `(${c})`),
  );
  const sum = (item) =>
    fc.tuple(list(item, 3), fc.constantFrom(" + ", " - ")).map(([all, op]) => `(${all.join(op)}) / ${all.length}`);
  const power = (base, max) => fc.tuple(base, fc.integer({ min: 1, max })).map(([text, p]) => `(${text})^${p}`);
  const product = list(fc.oneof(leaf, sum(summand)), 3).map((factors) => factors.join(" * "));
  return sum(
    fc.oneof(
      summand,
      product,
      power(sum(summand), 3),
      power(leaf, 4).map((text) => `-${text}`),
    ),
  );
}

/**
 * Small entries in all polynomial forms. `shape` is `{signal, varying, maxDelay, maxOrder}`, where `varying` is "never",
 * "periodically" or "freely".
 */
export function smallEntries(shape) {
  const { maxDelay, maxOrder } = shape;
  const coefficient = coefficients(shape);
  const near = fc.nat(Math.min(3, maxDelay));
  const delay = fc.oneof({ weight: 5, arbitrary: near }, fc.nat(maxDelay));
  const exactly = (item, length) => list(item, length, length);
  const nested = (order, size) => (order === 0 ? coefficient : exactly(nested(order - 1, size), size));
  const dense = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 3 }));
  const term = fc
    .record(
      { coefficient, x: list(delay, 3), conj: list(delay, 1), abs: list(delay, 3) },
      { requiredKeys: ["coefficient"] },
    )
    .filter(({ x = [], conj = [], abs = [] }) => [...x, ...conj, ...abs].length > 0)
    .filter(({ x = [], conj = [], abs = [] }) => [...x, ...conj, ...abs].length <= maxOrder);
  // Each form comes with its number of unit-sized summands, and a way to multiply a size into it without `scale`.
  const deep = (size, values) => (Array.isArray(values) ? values.map((v) => deep(size, v)) : times(size, values));
  const table = (key) => (values) => [values.flat(3).length, (size) => ({ [key]: deep(size, values) })];
  const forms = fc.oneof(
    dense.chain(([order, size]) => nested(order, size)).map(table("values")),
    fc
      .integer({ min: 1, max: maxOrder })
      .chain((width) => list(exactly(coefficient, width), 3).map(table("memoryPolynomial"))),
    fc
      .tuple(list(coefficient, 4), fc.integer({ min: 1, max: maxOrder }))
      .map(([taps, order]) => [1, (size) => ({ order, separable: deep(size ** (1 / order) / taps.length, taps) })]),
    list(term, 5).map((terms) => [
      terms.length,
      (size) => ({ terms: terms.map((t) => ({ ...t, coefficient: times(size, t.coefficient) })) }),
    ]),
    expressions(coefficient, delay).map((text) => [1, (size) => ({ expression: `${tidy(size)} * ${text}` })]),
  );
  return fc
    .tuple(forms, fc.option(coefficient, { freq: 2 }))
    .map(([[count, sized], scale]) =>
      scale === null ? sized(WEAK / count) : { scale: times(WEAK / count, scale), ...sized(1) },
    );
}

/** Small tables in every way of listing them. Some end below the samples that they meet. */
export function tableEntries(shape) {
  const [coefficient, constant] = [coefficients(shape), coefficients({ ...shape, varying: "never" })];
  const sized = (item) => list(item, 5, 5);
  const share = fc.integer({ min: 1, max: 999 }).map((k) => k / 1000);
  const end = fc.constantFrom(0.4, 1);
  const input = fc.constantFrom([0, 0.1, 0.3, 0.4, 0.8], [0.125, 0.25, 0.5, 0.75, 1.5]);
  const amAm = sized(share).map((gains) => gains.map((gain, k) => tidy((gain * k) / 4)));
  const phase = shape.signal === "complex" ? { amPm: sized(share.map((value) => 40 * value)) } : {};
  const varied = (gains) => gains.filter((all) => new Set(all).size > 1);
  const points = fc.oneof(
    fc.record({ gains: varied(list(constant, 5, 2)), end }),
    fc.record({ gains: varied(sized(constant)), input, ...phase }),
    fc.record({ amAm, end: fc.constant(1), ...phase }),
  );
  return fc
    .tuple(
      points,
      fc.nat(2),
      fc.constantFrom(0, 0, 1, 2, -1),
      coefficient.filter((scale) => !/^0(\+0j)?$/.test(scale)),
    )
    .map(([table, delay, lag, scale]) => ({
      envelopeTable: { ...table, delay, lag: Math.max(lag, -delay) },
      scale: times(WEAK / 3, scale),
    }));
}

/** Small curves of every kind, with even and uneven points. Some end within the samples that they meet. */
export function curveEntries(shape) {
  const input = fc.constantFrom(
    [-0.31, 0.43],
    [-1.01, -0.51, -0.01, 0.49, 0.99],
    [0.93, 0.21, 0.13, -0.07, -0.61, -0.9],
  );
  const curve = fc.record({
    input,
    output: list(
      fc.integer({ min: -99, max: 99 }).map((k) => k / 400),
      6,
      6,
    ),
    between: fc.constantFrom("cubic", "cubic", "linear"),
    beyond: fc.constantFrom("hold", "continue"),
    delay: fc.nat(2),
  });
  return fc
    .tuple(
      curve,
      coefficients(shape).filter((scale) => String(scale) !== "0"),
    )
    .map(([drawn, scale]) => ({
      curve: { ...drawn, output: drawn.output.slice(0, drawn.input.length) },
      scale: times(WEAK / 3, scale),
    }));
}

/** Builders of entries that are long, large, or of a structure that their form hides. */
const LARGE = {
  longFilter: ({ draw, between }) => ({ values: fill(between(97, 200), () => draw(0.02)) }),
  longSeparable: ({ draw, between }) => ({ order: between(2, 3), separable: fill(between(97, 130), () => draw(0.02)) }),
  denseQuadratic: ({ draw, between }) => ({ values: tensor(2, between(33, 38), () => draw(0.004)) }),
  denseCubic: ({ draw, between }) => ({ values: tensor(3, between(5, 15), () => draw(0.002)) }),
  triangular: ({ draw }) => ({ values: tensor(3, 6, ([a, b, c]) => (a <= b && b <= c ? draw(0.05) : 0)) }),
  memoryPolynomial: ({ draw, between }) => ({
    memoryPolynomial: fill(between(8, 140), () => fill(5, () => draw(0.005))),
  }),
  sparse: ({ draw, between }) => ({
    terms: fill(between(520, 700), () => ({
      coefficient: draw(0.005),
      x: fill(between(1, 2), () => between(0, 40)),
      conj: fill(between(0, 1), () => between(0, 40)),
      abs: fill(between(0, 2), () => between(0, 40)),
    })),
  }),
  envelopeLags: ({ draw, between }) => ({
    terms: fill(between(20, 120), (k) => ({
      coefficient: draw(0.03),
      x: [Math.floor(k / 9) + 1],
      abs: Array(1 + (k % 3)).fill(Math.floor(k / 9) + (Math.floor(k / 3) % 3)),
    })),
  }),
  lowRank({ real, between }) {
    const [order, size] = [between(2, 3), between(3, 9)];
    const vectors = fill(between(1, 3), () => [real(), fill(size, () => real() / size)]);
    const at = (index) => vectors.reduce((sum, [weight, v]) => sum + index.reduce((p, k) => p * v[k], weight), 0);
    return { values: tensor(order, size, at) };
  },
  nearlySeparable({ real, between }) {
    const v = fill(between(4, 9), () => real() / 4);
    const error = 10 ** -between(4, 9);
    return { values: tensor(3, v.length, ([a, b, c]) => v[a] * v[b] * v[c] + error * real()) };
  },
  outerProduct({ real }) {
    const [u, v] = fill(2, () => fill(8, () => real() / 4));
    return { values: tensor(2, 8, ([a, b]) => u[a] * v[b]) };
  },
  highOrder: ({ draw, between }) => ({ order: between(7, 15), separable: fill(between(2, 12), () => draw(0.15)) }),
};

export const LARGE_KINDS = Object.keys(LARGE);

export function largeEntries(shape, kinds = LARGE_KINDS) {
  return fc.tuple(fc.constantFrom(...kinds), fc.nat(), coefficients(shape)).map(([kind, seed, scale]) => {
    const real = uniform(seed);
    const between = (low, high) => low + Math.floor(((real() + 1) / 2) * (high - low + 1));
    const draw = (size) => (shape.signal === "complex" ? complexText(size * real(), size * real()) : size * real());
    return { scale: times(4 * WEAK, scale || 1), ...LARGE[kind]({ real, between, draw }) };
  });
}
