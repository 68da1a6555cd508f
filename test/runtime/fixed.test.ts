/** Runtime coefficients in fixed point, with sets at the corners of their ranges. */
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, exportCoefficients, instantiate } from "../../compiler/index.ts";
import { linearize } from "../reference/linearizer.ts";
import { TOOLCHAINS, WARNINGS } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { ARRAYS, channelsOf, noise, peakOf, snr, toNumbers, toSamples, uniform } from "../support/signals.ts";
import { specOf, specs, withTables } from "../support/specs.ts";
import { fileEnding, needs, runTool, workspace } from "../support/workspace.ts";

const ONE = { q15: 2 ** 15, q31: 2 ** 31 };
const KEYS = { coefficients: "runtime", iterations: 2, fullScale: { input: 1, output: 1 } };
const AMP = specOf("x[n] + 0 * x[n-1] - 0.05 * x[n]^3", KEYS);
const LONG = Array.from({ length: 110 }, (_, k) => (k === 0 ? 1 : 0.02 * (-0.9) ** k));
const TABLE = { envelopeTable: { end: 0.8, amAm: [0, 0.2, 0.39, 0.57, 0.73], amPm: [0, 0.5, 1.5, 3, 4] } };

const SHAPES = Object.entries({
  terms: AMP,
  product: specOf("x[n] + 0.05 * (x[n] - 0.3 * x[n-1] + 0.1 * x[n-2])^3", { ...KEYS, target: { gain: 1.1 } }),
  varying: specOf("0.01 + x[n] + 0.03 * bank * x[n]^2 + 0.02 * heat * cos(pi * n / 4) * x[n-1]", {
    ...KEYS,
    parameters: { bank: { cycle: [1, -2, 0.5] }, heat: { range: [-1, 2], initial: 1.5 } },
  }),
  loop: specOf("", { ...KEYS, kernels: [{ values: LONG }], coefficientRange: { spread: 0.004 } }),
  table: specOf("", { ...KEYS, mode: "pre", signal: "complex", limit: 0.75, kernels: [TABLE] }),
  direct: specOf("x[n] + 0.1j * x[n] * abs(x[n])", {
    ...KEYS,
    signal: "complex",
    iterations: 0,
    start: [{ expression: "x[n] - 0.1j * x[n] * abs(x[n])" }],
  }),
}).flatMap(([shape, spec]) =>
  Object.keys(ONE).map((type) => ({ type, name: `${shape}_${type}`, spec: { ...spec, name: `${shape}_${type}` } })),
);

/** All low, all high, and a drawn corner. */
function cornersOf(spec, type) {
  const { words } = exportCoefficients(spec, { type }).fixed;
  const draw = uniform(words.length);
  return [() => false, () => true, () => draw() > 0].map((isHigh) => {
    const set = words.map(({ low, high }) => (isHigh() ? high : low));
    return { set, reals: set.map((word, k) => word / 2 ** words[k].fractionBits) };
  });
}

function respond(linearizer, type, input) {
  const samples = ARRAYS[type].from(input);
  linearizer.reset();
  linearizer.process(samples, samples);
  return [...samples];
}

function snrOf(linearizer, type, spec, exactly) {
  const input = noise(spec, 150, 0.45).map((value) => Math.round(value * ONE[type]));
  const scaled = (samples) => samples.map((sample) => sample / ONE[type]);
  return snr(scaled(respond(linearizer, type, input)), exactly(scaled(input)));
}

/** Rounding the output alone leaves 88 dB of this signal in q15. A root in q31 has 26 bits. */
const LEAST_SNR = { q15: 84, q31: 135 };

test.each(Object.keys(ONE))("%s follows the reference at the corners", (type) => {
  const values = { "x[n]": [0.8, 1.25], "x[n-1]": [-0.1, 0.15], "x[n]^3": [-0.3, 0.1] };
  const spec = { ...AMP, coefficientRange: { values } };
  const linearizer = instantiate(spec, { type });
  for (const a of values["x[n]"])
    for (const b of values["x[n-1]"])
      for (const c of values["x[n]^3"]) {
        const unit = specOf(`${a} * x[n] + (${b}) * x[n-1] + (${c}) * x[n]^3`, { iterations: 2 });
        linearizer.load(exportCoefficients(unit, { structure: spec, type }).values);
        const exactly = (input) => toNumbers(unit, linearize(unit, toSamples(unit, input)));
        expect(snrOf(linearizer, type, unit, exactly)).toBeGreaterThan(LEAST_SNR[type]);
        linearizer.loadFloats([a, b, c]);
      }
});

test.each(SHAPES)("$name follows f64 at the corners", ({ spec: wide, type }) => {
  const spec = { coefficientRange: { spread: 0.05 }, ...wide };
  const [linearizer, exact] = [instantiate(spec, { type }), instantiate(spec)];
  for (const { set, reals } of cornersOf(spec, type)) {
    linearizer.load(set);
    exact.load(reals);
    expect(snrOf(linearizer, type, spec, (input) => respond(exact, "f64", input))).toBeGreaterThan(LEAST_SNR[type]);
  }
});

test("C overflows nowhere, refuses what TypeScript refuses, and gives the same bits", async (context) => {
  needs(context, "gcc");
  const [files, blocks, expected] = [[], [], []];
  for (const { name, spec, type } of SHAPES) {
    files.push(...compile(spec, { type, emit: ["c"], selftest: true }).files);
    const linearizer = instantiate(spec, { type });
    const draw = uniform(3);
    const input = Array.from({ length: 120 }, (_, k) =>
      k < 60 ? Math.round(0.3 * ONE[type] * draw()) : draw() > 0 ? ONE[type] - 1 : -ONE[type],
    );
    const corners = cornersOf(spec, type);
    const own = exportCoefficients(spec).values;
    const loads = [
      ...corners.map(({ set }) => ["load", set, 0]),
      ["load", corners[0].set.with(-1, corners[0].set.at(-1) - 1), -1],
      ["load", corners[1].set.with(0, corners[1].set[0] + 1), -1],
      ["loadFloats", own.map((value) => value * (1 + 1e-3 * draw()) + 1e-5 * draw()), 0],
      ...[NaN, -Infinity, 1e30, -300].map((bad) => ["loadFloats", own.with(-1, bad), -1]),
    ];
    const calls = loads.map(([method, values, status]) => {
      const before = respond(linearizer, type, input);
      if (status === 0) linearizer[method](values);
      else expect(() => linearizer[method](values)).toThrow("outside its range");
      const after = respond(linearizer, type, input);
      if (status !== 0) expect(after).toEqual(before);
      expected.push(status, ...after);
      const floats = `${values.map(Math.fround)}`.replace("NaN", "NAN").replace("Infinity", "INFINITY");
      const call = method === "load" ? `load(&s, (int32_t[]){${values}})` : `load_floats(&s, (float[]){${floats}})`;
      return `printf("%d ", ${name}_${call});
        ${name}_reset(&s);
        ${name}_process(&s, x, y, ${input.length / channelsOf(spec)});
        for (int k = 0; k < ${input.length}; k++) printf("%d ", (int)y[k]);`;
    });
    blocks.push(`{
      static ${name}_state s;
      static ${name}_sample x[] = {${input}}, y[${input.length}];
      if (${name}_selftest_with(&s)) return 1;
      ${calls.join("\n")}
    }`);
  }
  const includes = ["<math.h>", "<stdio.h>", ...SHAPES.map(({ name }) => `"${name}.h"`)].map((h) => `#include ${h}\n`);
  const content = `${includes.join("")}int main(void) {${blocks.join("\n")}}\n`;
  const folder = workspace([...files, { name: "main.c", content }]);
  const flags = ["-std=c99", "-fsanitize=undefined", TOOLCHAINS.sanitized.flags.at(-1)];
  // Without floating-point registers, any use of a float is an error.
  await runTool(folder, "gcc", [
    ...flags,
    ...WARNINGS,
    "-mgeneral-regs-only",
    "-c",
    ...SHAPES.map(({ name }) => `${name}.c`),
  ]);
  await runTool(folder, "gcc", [...flags, "main.c", ...SHAPES.map(({ name }) => `${name}.o`), "-o", "main"]);
  expect((await runTool(folder, "./main", [])).trim().split(" ").map(Number)).toEqual(expected);
});

test("the module passes its checks and its self-test, and takes only whole sets of words", async () => {
  const { files } = compile(AMP, { type: "q15", emit: ["js"], selftest: true });
  const path = join(workspace(files), fileEnding(files, ".js").name);
  const { default: Probe, INFO, selftest } = await import(/* @vite-ignore */ path);
  expect(selftest()).toBe(0);
  expect(INFO.scaling).toBe(exportCoefficients(AMP, { type: "q15" }).fixed.scaling);
  expect(INFO.structure).toBe(exportCoefficients(AMP).structure);
  expect(() => new Probe().load([1, 0, -0.05])).toThrow("no word");
  expect(() => new Probe().loadFloats([1, 0])).toThrow("a set has 3 values");
});

test("by default a term may move by half of itself and half of the signal", () => {
  const { words } = exportCoefficients(AMP, { type: "q31" }).fixed;
  const ends = words.flatMap(({ low, high, fractionBits }) => [low, high].map((end) => end / 2 ** fractionBits));
  expect(ends).toEqual([0, 2, -0.5, 0.5, -2.075, 1.975].map((end) => expect.closeTo(end, 6)));
});

test.each([
  ["no value with this label", { "x[n-2]": [0, 1] }],
  ["x[n] is 1, which is outside this range", { "x[n]": [1.1, 2] }],
])("a bad range is refused: %s", (message, values) => {
  expect(() => instantiate({ ...AMP, coefficientRange: { values } }, { type: "q15" })).toThrow(message);
});

test("drawn specs follow f64 in q31 with a drawn set", () => {
  const variations = ["never", "periodically"];
  const kinds = [specs({ variations, maxDelay: 8 }), withTables(specs({ variations, maxDelay: 8 }))];
  for (const base of fc.sample(fc.oneof(...kinds), runs(6))) {
    const spec = { ...base, ...KEYS, coefficientRange: { spread: 1e-4 }, fullScale: { input: 1, output: 4 } };
    const [linearizer, exact] = [instantiate(spec, { type: "q31" }), instantiate(spec)];
    const { set, reals } = cornersOf(spec, "q31").at(-1);
    linearizer.load(set);
    exact.load(reals);
    const input = noise(spec, 150, 0.3).map((value) => Math.round(value * ONE.q31));
    const wanted = respond(
      exact,
      "f64",
      input.map((sample) => sample / ONE.q31),
    );
    const output = respond(linearizer, "q31", input).map((sample) => (4 * sample) / ONE.q31);
    expect(peakOf(output.map((value, k) => value - wanted[k])), JSON.stringify(spec).slice(0, 900)).toBeLessThan(1e-6);
  }
});
