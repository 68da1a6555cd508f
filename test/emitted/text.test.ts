/** Emitted code as text: stable, reviewable, and free of the faults that users of code generators report. */
import { describe, expect, test } from "vitest";
import { compile, explain, SpecError } from "../../compiler/index.ts";
import { caseNamed, CASES } from "../support/cases.ts";
import { uniform } from "../support/signals.ts";

const emitAll = (spec, options) => compile(spec, { emit: ["ts", "js", "c"], verify: false, ...options }).files;
const codeOf = ({ content }) => content.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, "");

const APERIODIC = {
  name: "aperiodic",
  mode: "pre",
  inputBound: 1,
  parameters: { heat: { range: [0, 1], initial: 0.5 } },
  kernels: [{ expression: "x[n] + 0.01 * sin(pi * n^2 / 7.3 + heat^2) * x[n-1]^2 + 0.02 * heat^3 * abs(x[n])^3" }],
};

describe.each([...CASES.map(({ spec }) => spec), APERIODIC])("$name", (spec) => {
  test("has C without M_PI, pow of a whole number, or a constant that is not finite", () => {
    for (const file of compile(spec, { emit: ["c"], type: "f32" }).files) {
      expect(codeOf(file)).not.toMatch(
        /M_PI|\bpowf?\([^;]*, \d+(\.0)?f?\)|\b(inf|Infinity|nan|NaN|undefined)\b|\[0\];\s*\} \w+_state/,
      );
    }
  });
});

test.each(["amplifier", "baseband", "iir_target_pre", "wiener"])(
  "every float literal of %s in f32 has its f",
  (name) => {
    for (const file of compile(caseNamed(name).spec, { emit: ["c"], type: "f32" }).files) {
      expect(codeOf(file).match(/(?<![\w.])(\d+\.\d*(e[-+]?\d+)?|\d+e[-+]?\d+)(?![\w.])/g)).toBeNull();
    }
  },
);

test("the same spec gives the same bytes, whatever was compiled in between", () => {
  const names = ["amplifier", "baseband", "fir_target_post"];
  const first = names.map((name) => emitAll(caseNamed(name).text));
  const second = names.toReversed().map((name) => emitAll(caseNamed(name).text));
  expect(second.toReversed()).toEqual(first);
  for (const { content } of first.flat()) {
    expect(content).not.toContain(process.cwd());
    expect(content).not.toMatch(/\b20\d\d-\d\d-\d\d|\d\d:\d\d:\d\d/);
  }
});

test("emitted code imports nothing", () => {
  for (const file of emitAll(APERIODIC)) {
    expect(codeOf(file)).not.toMatch(/\bimport\b|\brequire\(|#include <(?!(math|stddef|stdint|string|float)\.h>)/);
  }
});

test("the header states the spec, the options, ψ, the input range and the cost", () => {
  const { text } = caseNamed("amplifier");
  const options = { type: "f32", fileName: "amplifier.yaml" };
  const { multiplies, adds } = explain(text, options).cost;
  const facts = ["@generated", "amplifier.yaml", "post", "f32", "0.564", "0.75", String(multiplies), String(adds)];
  for (const { name, content } of emitAll(text, options).filter((file) => !file.name.endsWith(".d.ts"))) {
    const [header] = /^(\s*(\/\*[^]*?\*\/|\/\/.*))+/.exec(content);
    expect(
      facts.filter((fact) => !header.includes(fact)),
      name,
    ).toEqual([]);
  }
});

test("a large kernel becomes loops over tables", () => {
  const draw = uniform(1);
  const values = Array.from({ length: 100 }, () => Array.from({ length: 100 }, () => 1e-5 * draw()));
  const spec = { name: "large", mode: "post", inputBound: 1, iterations: 8, kernels: [{ values: [1] }, { values }] };
  for (const { content } of compile(spec, { emit: ["js", "c"] }).files) {
    // The 5,050 distinct weights take 25 bytes each.
    expect(content.length).toBeLessThan(400_000);
    expect(content.split(" * ").length).toBeLessThan(1000);
  }
});

test.each([
  ["f64", { target: { gain: 1e-100 }, kernels: [{ values: [1e-100] }, { expression: "x[n]^5" }] }],
  [
    "f32",
    { target: { gain: 1e-10 }, kernels: [{ values: [1e-10] }, { terms: [{ coefficient: 1, x: [0, 1, 2, 3, 4] }] }] },
  ],
])("a constant that overflows %s only when folded is never printed as infinite", (type, keys) => {
  let files = [];
  try {
    files = emitAll({ name: "huge", mode: "post", inputBound: 1, ...keys }, { type });
  } catch (error) {
    expect(error).toBeInstanceOf(SpecError);
  }
  const tooLarge =
    type === "f32" ? /\binf|\d(e\+?(39|[4-9]\d|\d{3}))f/ : /\binf|= \(?-?Infinity|Infinity \*|\* Infinity/;
  for (const file of files) expect(codeOf(file)).not.toMatch(tooLarge);
});
