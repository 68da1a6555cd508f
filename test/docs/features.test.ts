/** Each cell of the table in docs/features.md: a tiny spec compiles where it says yes, and is refused where it says no. */
import { expect, test } from "vitest";
import { InputError, compile } from "../../compiler/index.ts";
import { readText } from "./pages.ts";

const LINEAR = { expression: "x[n] + 0.05 * x[n-1]" };
const CUBIC = { expression: "-0.05 * x[n]^3" };
const BASE = { mode: "post", inputBound: 0.5, iterations: 1, kernels: [LINEAR, CUBIC] };
const FIR = { b: [0.75, 0.25] };

const adding = (entry) => ({ kernels: [LINEAR, entry] });
const CURVE = adding({ curve: { input: [-1, 0, 1], output: [-0.02, 0, 0.05], between: "linear" } });
const scaled = (scale) => adding({ ...CUBIC, scale });
const parameters = { heat: { initial: 0.5, range: [0, 1] } };

/** The keys that each row adds to the spec. */
const FEATURES = {
  "`curve`, `start`, `limit`, `outputFilter`": {
    ...CURVE,
    start: [{ expression: "x[n] + 0.05 * x[n]^3" }],
    limit: 0.6,
    outputFilter: FIR,
  },
  "Complex signals, `pre`, `envelopeTable`": {
    signal: "complex",
    mode: "pre",
    kernels: [{ envelopeTable: { end: 1, gains: [1, 0.99, 0.96] } }],
  },
  "Methods but `richardson`": { method: "jacobi" },
  "Linear look-ahead": { kernels: [LINEAR, { expression: "0.02 * x[n+1]" }] },
  "Nonlinear look-ahead": adding({ expression: "0.02 * x[n+1]^3" }),
  "A filter as `target`": { target: { b: [1, 0.04] } },
  "`before` and `after`": adding({ ...CUBIC, before: FIR, after: FIR }),
  "Recursive `signals`": {
    signals: { warm: { of: "x[n]^2", filter: { b: [0.5], a: [1, -0.5] } } },
    ...adding({ expression: "0.05 * x[n] * warm[n]" }),
  },
  "Periodic factors, polynomials in parameters": { parameters, ...scaled("heat * cos(pi * n)") },
  "Other varying coefficients": { parameters, ...scaled("exp(heat) * sin(0.37 * n)") },
  "Runtime coefficients": { coefficients: "runtime" },
  "A runtime `curve`": { coefficients: "runtime", ...CURVE },
  "`tracking`": { tracking: true },
};

/** The options of each column. They stand in for the keys of the spec. A low `roundingSnr` shortens the search for words. */
const COLUMNS = {
  f64: { type: "f64" },
  f32: { type: "f32" },
  q15: { type: "q15", roundingSnr: 20 },
  q31: { type: "q31" },
  fpga: { type: "fpga", roundingSnr: 20 },
  jacobi: { method: "jacobi" },
  "gauss-seidel": { method: "gauss-seidel" },
  newton: { method: "newton" },
  "pth-order": { method: "pth-order" },
  "TS, JS": { emit: ["ts"], verify: false },
  Wasm: { emit: ["ts"], wasm: true, verify: false },
  Verilog: { emit: ["verilog"], roundingSnr: 20 },
};

const cellsOf = (line) =>
  line
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());
const [[, ...columns], , ...rows] = readText("docs/features.md")
  .match(/^\|.*$/gm)
  .map(cellsOf);

function verdictOf(feature, column) {
  try {
    const { files } = compile({ ...BASE, ...FEATURES[feature] }, { emit: ["c"], ...COLUMNS[column] });
    const lacksTracker =
      FEATURES[feature].tracking && !files.some(({ content }) => /tracker_init|class \w+Tracker/.test(content));
    return lacksTracker ? "loads" : "yes";
  } catch (error) {
    if (error instanceof InputError) return "no";
    throw error;
  }
}

test("the table has every row and every column", () => {
  expect(rows.map(([feature]) => feature)).toEqual(Object.keys(FEATURES));
  expect(columns).toEqual(Object.keys(COLUMNS));
});

test.each(rows)("%s", (feature, ...cells) => {
  const byColumn = (verdicts) => Object.fromEntries(columns.map((column, k) => [column, verdicts[k]]));
  expect(byColumn(columns.map((column) => verdictOf(feature, column)))).toEqual(byColumn(cells));
});
