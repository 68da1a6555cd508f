/** Arbitrary specs, and jobs on them. */
import fc from "fast-check";
import { largeEntries, smallEntries, tableEntries } from "./kernels.ts";
import { noise } from "./signals.ts";

const PARAMETERS = {
  third: "1 / 3",
  drift: "1 + 0.04 * sin(2 * pi * n / 12)",
  bank: { cycle: [1, 0.5, -0.25] },
  pair: { cycle: [-1, 0.75] },
  heat: { range: [-1, 0.75], initial: 0.25 },
  supply: { range: [0.5, 2], initial: 1 },
};

/** All are minimum-phase, with a gain of 1 or more at n = 0. */
const TARGETS = {
  real: {
    gain: [undefined, { gain: 2 }, { gain: -1.5 }, { b: [3], a: [2] }],
    filter: [
      { b: [2, 0.4] },
      { b: [-1, 0.1, 0.04] },
      { b: [1.5, 0, 0, 0.1] },
      { b: [2, 0.3], a: [1, -0.1] },
      { b: [2], a: [2, 0.3, -0.1] },
    ],
  },
  complex: {
    gain: [{ gain: "1.2+0.9j" }, { gain: "2j" }],
    filter: [{ b: ["1+1j", "0.2j"] }, { b: [2, "0.1-0.2j"], a: [1, "0.1j"] }],
  },
};

function targets(signal, kinds) {
  const tables = signal === "complex" ? Object.values(TARGETS) : [TARGETS.real];
  return fc.oneof(...kinds.map((kind) => fc.constantFrom(...tables.flatMap((table) => table[kind]))));
}

/** A first-order kernel close to L, which keeps H close to the identity. */
function coreOf({ gain = 1, b = [gain], a = [1] } = {}) {
  return { values: b.map((tap) => (a[0] === 1 ? tap : tap / a[0])) };
}

/** The parameters that the kernels name. `supply` is in every spec that has `heat`, used or not. */
function parametersFor(kernels) {
  const text = JSON.stringify(kernels).replace("heat", "heat supply");
  return Object.fromEntries(Object.entries(PARAMETERS).filter(([name]) => text.includes(name)));
}

/** `large` lists kinds of large entry, one of which joins the small ones. */
export function specs({
  variations = ["never", "periodically", "freely", "freely"],
  targetKinds = ["gain", "filter"],
  maxDelay = 70,
  maxOrder = 5,
  large,
} = {}) {
  const shapes = fc.record({ signal: fc.constantFrom("real", "complex"), varying: fc.constantFrom(...variations) });
  const parts = ({ signal, varying }) => {
    const shape = { signal, varying, maxDelay, maxOrder };
    return fc.record({
      signal: fc.constant(signal),
      mode: fc.constantFrom("post", "pre"),
      iterations: fc.constantFrom(1, 2, 3, 4, 0, 2, 3),
      inputBound: fc.constantFrom(0.5, 0.7),
      target: targets(signal, targetKinds),
      small: fc.array(smallEntries(shape), { minLength: large ? 0 : 1, maxLength: large ? 1 : 3 }),
      big: large ? fc.tuple(largeEntries(shape, large)) : fc.constant([]),
    });
  };
  return shapes.chain(parts).map(({ small, big, ...rest }) => {
    const kernels = [coreOf(rest.target), ...small, ...big];
    // The round trip gives what a JSON file would: plain objects without undefined values.
    return JSON.parse(JSON.stringify({ name: "drawn", ...rest, parameters: parametersFor(kernels), kernels }));
  });
}

/** The same specs with a `start`: the input itself, a sample ahead of it or not, and small entries of every form. */
export function withStart(arbitrarySpecs, varying = "periodically") {
  return arbitrarySpecs.chain((spec) => {
    const entries = fc.array(smallEntries({ signal: spec.signal, varying, maxDelay: 5, maxOrder: 4 }), {
      maxLength: 2,
    });
    const cores = fc.constantFrom("x[n]", "x[n] + 0.04 * x[n+2]", "0.01 + x[n] - 0.03 * x[n+1] * abs(x[n])");
    return fc.tuple(cores, entries, fc.constantFrom(0, spec.iterations)).map(([expression, small, iterations]) => {
      const start = [{ expression }, ...small];
      const parameters = { ...spec.parameters, ...parametersFor(start) };
      return JSON.parse(JSON.stringify({ ...spec, iterations, start, parameters }));
    });
  });
}

/** The same specs with envelope tables among the entries under `key`. */
export function withTables(arbitrarySpecs, varying = "periodically", key = "kernels", entries = tableEntries) {
  return arbitrarySpecs.chain((spec) =>
    fc.array(entries({ signal: spec.signal, varying }), { minLength: 1, maxLength: 4 }).map((tables) => {
      const parameters = { ...spec.parameters, ...parametersFor(tables) };
      return JSON.parse(JSON.stringify({ ...spec, [key]: [...spec[key], ...tables], parameters }));
    }),
  );
}

/** All are minimum-phase. Several share their poles, slow ones among them. */
const FILTERS = [
  { b: [0.8, 0.3] },
  { b: [0.5, 0.1], a: [1, -0.4] },
  { timeConstant: 6 },
  [{ timeConstant: 2 }, { b: [1.5] }],
];
const SIGNAL_FILTERS = [
  undefined,
  ...FILTERS,
  { b: [0, 0, 0.5, -0.4] },
  { derivative: 1 },
  { timeConstant: 6, pass: "high" },
  ...["low", "band", "high"].flatMap((pass) => [
    { resonance: 0.1, q: 0.8, pass },
    [{ resonance: 0.006, q: 0.9, pass }, { timeConstant: 2 }],
  ]),
];

/**
 * Specs with signals, filters around entries, and the target 1 or `linear`. The core outweighs all else, so that the
 * linear response has an exact inverse. Only the target 1 comes with linear terms that vary, look-ahead and `start`.
 */
export function filteredSpecs() {
  const shapes = fc.record({ signal: fc.constantFrom("real", "complex"), isKept: fc.boolean() });
  return shapes.chain(({ signal, isKept }) => {
    const pick = fc.constantFrom;
    const sometimes = (list) => fc.oneof(fc.constant(undefined), pick(...list));
    const turned = signal === "complex" ? "(0.6 + 0.8j)" : "-1";
    const signalOf = (p, q) =>
      fc.record({
        of: pick(
          undefined,
          undefined,
          `${p}[n-1] - 0.5 * ${q}[n]`,
          `abs(${p}[n])^2`,
          `${turned} * ${p}[n] + 0.3 * bank * x[n] * ${q}[n-2]`,
          ...(isKept ? [] : [`drift * ${p}[n]`, `x[n+1] * ${p}[n]`]),
        ),
        filter: pick(...SIGNAL_FILTERS),
      });
    const name = pick("x", "u", "v", "w");
    const bodyOf = ([p, q]) =>
      pick(
        { expression: `0.04 * ${p}[n-1] + 0.1 * x[n] * ${q}[n]` },
        { expression: `0.05 * ${turned} * ${p}[n] * abs(${q}[n-2])` },
        { expression: `0.03 * pair * (${p}[n] - 0.5 * x[n-1]) * conj(${q}[n-1])` },
        { expression: `0.03 * x[n] * (1 - ${p}[n])` },
        { terms: [{ x: [1], [q]: [0], coefficient: 0.1 }] },
      );
    const entry = fc
      .tuple(fc.tuple(name, name).chain(bodyOf), sometimes(FILTERS), sometimes(FILTERS))
      .map(([body, before, after]) => ({ ...body, before, after }));
    return fc
      .record({
        mode: pick("post", "pre"),
        iterations: pick(2, 1, 3),
        signals: fc.record({ u: signalOf("x", "x"), v: signalOf("x", "u"), w: signalOf("v", "x") }),
        entries: fc.array(entry, { minLength: 1, maxLength: 3 }),
        shared: isKept ? sometimes(FILTERS) : fc.constant(undefined),
        first: isKept ? fc.constant(undefined) : fc.option(entry, { nil: undefined, freq: 2 }),
      })
      .map(({ entries, shared, first, ...rest }) => {
        const core = { expression: "x[n]" };
        const kernels = [core, ...entries].map((one) => (shared ? { ...one, after: shared } : one));
        const keys = isKept ? { target: "linear", regularization: 0 } : { start: first && [core, first] };
        const spec = { name: "drawn", signal, inputBound: 0.5, ...rest, kernels, ...keys };
        return JSON.parse(JSON.stringify({ ...spec, parameters: parametersFor(spec) }));
      });
  });
}

const OUTPUT_FILTERS = [
  { b: [-0.1, 0.3, 0.6, 0.3, -0.1] },
  { b: [0, 0.5, 1.5, -1.5, -0.5] },
  { b: [0.2, 0.7, 0, -0.1] },
  { b: [0.2, 0.5], a: [2, -0.9, 0.3] },
  { b: [3] },
];

/** The same specs, where `share` of those for post have an output filter. */
export function withOutputFilter(arbitrarySpecs, share = 1 / 2) {
  return arbitrarySpecs.chain((spec) => {
    if (spec.mode !== "post") return fc.constant(spec);
    const filters = [...OUTPUT_FILTERS, ...(spec.signal === "complex" ? [{ b: ["0.2j", "0.6-0.3j", "0.2j"] }] : [])];
    const none = Array(Math.round(filters.length * (1 / share - 1))).fill(undefined);
    return fc
      .constantFrom(...none, ...filters)
      .map((outputFilter) => (outputFilter ? { ...spec, outputFilter } : spec));
  });
}

/** Changes of a spec's settable parameters, to either end of the range or inside it. */
export function settings(spec) {
  const settable = Object.entries(spec.parameters).filter(([, parameter]) => parameter.range);
  return settable.map(([name, { range }]) =>
    fc
      .constantFrom(0, 1, 0.25, 0.5)
      .map((share) => ({ do: "set", name, value: range[0] + share * (range[1] - range[0]) })),
  );
}

function actionLists(spec, length) {
  const counts = fc.oneof(fc.nat(9), fc.nat(length), fc.constantFrom(15, 16, 17, 32, 63, 64, 65));
  const run = fc.record({ do: fc.constantFrom("process", "inPlace", "step"), count: counts });
  const action = fc.oneof({ weight: 6, arbitrary: run }, fc.constant({ do: "reset" }), ...settings(spec));
  // The last call outlasts every delay, so that each kernel entry shows.
  return fc.array(action, { maxLength: 6 }).map((actions) => [...actions, { do: "process", count: length }]);
}

/** Jobs of job.ts, whose last call has `length` samples. */
export function jobs(arbitrarySpecs, length) {
  const blockSize = fc.constantFrom(undefined, undefined, 1, 7, 33, 64);
  const parts = (spec) =>
    fc.record({
      spec: fc.constant(spec),
      type: fc.constantFrom("f64", "f64", "f32"),
      blockSize,
      actions: actionLists(spec, length),
    });
  return arbitrarySpecs.chain(parts).map((job) => {
    const count = job.actions.reduce((sum, action) => sum + (action.count ?? 0), 0);
    // The input follows from the rest, and would bury it in the report of a failure.
    const report = () => JSON.stringify(job).slice(0, 6000);
    return { ...job, input: noise(job.spec, count, job.spec.inputBound), [fc.toStringMethod]: report };
  });
}

/** The spec of one expression. */
export function specOf(expression, keys) {
  return { name: "probe", mode: "post", inputBound: 0.5, kernels: [{ expression }], ...keys };
}
