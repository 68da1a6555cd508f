/** The words of fpga: what they keep, that their products fit a DSP slice, and how few those are. */
import { expect, test } from "vitest";
import { check, compile, run } from "../../compiler/index.ts";
import { caseNamed } from "../support/cases.ts";
import { channelsOf, uniform } from "../support/signals.ts";
import { specOf } from "../support/specs.ts";

const { spec: AMPLIFIER } = caseNamed("amplifier");
const COMPLEX = { signal: "complex", mode: "pre", inputBound: 1 };
const envelope = (tap) =>
  `x[n-${tap}] * (0.1 - 0.05j) * (1 + abs(x[n-${tap}])^2 * 1j - abs(x[n-${tap}])^4 + 0.5 * abs(x[n-${tap}])^6)`;
const LIMITED = specOf("x[n] + 0.2 * x[n-1] * abs(x[n])", { ...COMPLEX, limit: 0.7 });

const SPECS = {
  amplifier: AMPLIFIER,
  "a memory polynomial": specOf("x[n]", {
    ...COMPLEX,
    iterations: 0,
    fullScale: { input: 1, output: 2 },
    start: [{ expression: `x[n] + ${envelope(0)} + ${envelope(1)}` }],
  }),
  "a root and a limit": LIMITED,
  "a limit far below the input": { ...LIMITED, limit: 0.03 },
  "look-ahead": specOf("x[n] + 0.1 * x[n+1] - 0.05 * x[n] * x[n-1]^2", { inputBound: 1, iterations: 2 }),
  "runtime coefficients": { ...LIMITED, limit: undefined, iterations: 2, coefficients: "runtime" },
  parameters: specOf("x[n] - 0.05 * heat^2 * x[n]^3", {
    inputBound: 1,
    parameters: { heat: { range: [0, 1.5], initial: 1.2 } },
  }),
  "a curve": specOf("x[n]", {
    inputBound: 1,
    kernels: [{ curve: { input: [-1, -0.3, 0.2, 1], output: [-0.9, -0.31, 0.2, 0.93] } }],
  }),
};

const sourceOf = (spec) =>
  compile(spec, { type: "fpga", emit: ["js"] }).files.find(({ name }) => name.endsWith(".js")).content;
const PRODUCT = /\b([a-z]\w*) \* ([a-z]\w*)\b(?![[.(])/g;
const withoutComments = (source) => source.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, "");
const fits = (value, bits) => value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);

test.each(Object.entries(SPECS))("%s: near f64, and each product fits 25 by 18 bits for any samples", (_, spec) => {
  const { snr, maxError, errorBound = Infinity } = check(spec, { type: "fpga" }).fixed;
  expect(snr).toBeGreaterThan(72);
  expect(maxError).toBeLessThan(errorBound);

  const factors = [];
  const body = withoutComments(sourceOf(spec))
    .replaceAll(PRODUCT, "slice($1, $2)")
    .replace(/^export default (\w+);/m, "return new $1();")
    .replaceAll(/^export /gm, "");
  const linearizer = new Function("slice", body)((a, b) => (factors.push([a, b]), a * b));
  const draw = uniform(7);
  const input = Int16Array.from({ length: 400 * channelsOf(spec) }, (__, k) =>
    k < 200 ? (draw() < 0 ? -32768 : 32767) : 32767 * draw(),
  );
  linearizer.process(input, new Int16Array(input.length));
  expect(factors.length).toBeGreaterThan(400);
  expect(factors.filter(([a, b]) => !(fits(a, 25) && fits(b, 18)) && !(fits(a, 18) && fits(b, 25)))).toEqual([]);
});

test("a tap of a memory polynomial takes five multipliers, and a fifth power one", () => {
  const productsIn = (spec) => withoutComments(sourceOf(spec)).match(PRODUCT).length;
  expect(productsIn(SPECS["a memory polynomial"])).toBeLessThanOrEqual(2 + 2 * 5);
  expect(productsIn(AMPLIFIER)).toBeLessThanOrEqual(3 * 4);
});

test.each([70, 83])("roundingSnr: %d is kept", (roundingSnr) => {
  expect(check(AMPLIFIER, { type: "fpga", roundingSnr }).fixed.snr).toBeGreaterThanOrEqual(roundingSnr);
});

test.each([0.7, 0.03])("the root and the limit of %f are right at every level", (limit) => {
  const spec = { ...LIMITED, limit, roundingSnr: 100 };
  const spiral = Array.from({ length: 2000 }, (_, n) => [Math.cos(n), Math.sin(n)].map((part) => part * 0.995 ** n));
  const input = Float64Array.from(spiral.flat(), (value) => 0.99 * value);
  const [exact, rounded] = ["f64", "fpga"].map((type) => run(spec, input, { type }).output);
  expect(Math.max(...exact.map((value, k) => Math.abs(value - rounded[k])))).toBeLessThan(5 * 2 ** -15);
});
