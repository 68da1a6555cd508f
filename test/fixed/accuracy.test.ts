/** How exact fixed point is, what it does beyond its range, and what it refuses. */
import { describe, expect, test } from "vitest";
import { check, compile, instantiate, instantiateSystem, run, simulate } from "../../compiler/index.ts";
import { caseNamed, readCapture } from "../support/cases.ts";
import { NO_CAPTURES } from "../support/skipped.ts";
import { runScript } from "../support/script.ts";
import { snr } from "../support/signals.ts";
import { specOf } from "../support/specs.ts";

const { spec: AMPLIFIER } = caseNamed("amplifier");
const { spec: GAN } = caseNamed("gan_pa");

function againstF64(spec, input, type) {
  const [exact, rounded] = ["f64", type].map((t) => run(spec, Float64Array.from(input), { type: t }));
  expect(rounded.warnings).toEqual([]);
  return snr(rounded.output, exact.output);
}

describe.each([
  { type: "q15", amplifier: 80, gan: 70 },
  { type: "q31", amplifier: 140, gan: 120 },
])("$type against f64", ({ type, amplifier, gan }) => {
  test(`the amplifier keeps ${amplifier} dB on the paper's signal`, () => {
    const wave = (n) => 0.75 * Math.sin((2 * Math.PI * n) / 500) * Math.sin((38 * Math.PI * n) / 500);
    const input = runScript(
      { spec: AMPLIFIER, input: Array.from({ length: 500 }, (_, n) => wave(n)) },
      instantiateSystem(AMPLIFIER),
    );
    expect(againstF64(AMPLIFIER, input, type)).toBeGreaterThan(amplifier);
  });

  test(`gan_pa keeps ${gan} dB on the test signal`, () => {
    expect(check(GAN, { type }).fixed.snr).toBeGreaterThan(gan);
  });

  test(`gan_pa keeps ${gan} dB on the measured capture`, ({ skip }) => {
    const capture = readCapture();
    skip(!capture, NO_CAPTURES);
    expect(againstF64(GAN, capture.output, type)).toBeGreaterThan(gan);
  });
});

describe("beyond the full scale", () => {
  const tight = specOf("x[n] - 0.1 * x[n]^3", { mode: "pre", inputBound: 1, fullScale: { input: 1, output: 0.5 } });

  test.each([
    ["q15", 2 ** 15],
    ["q31", 2 ** 31],
  ])("a ramp saturates in %s", (type, one) => {
    const input = Array.from({ length: 256 }, (_, k) => ((k - 128) * one) / 128);
    const output = runScript({ spec: tight, type, input });
    expect(output).toEqual(output.toSorted((a, b) => a - b));
    expect([output[0], output[60], output[196], output[255]]).toEqual([-one, -one, one - 1, one - 1]);
  });

  test("run counts the samples", () => {
    const { warnings } = run(tight, Float64Array.of(0.1, 0.8, 1, -1.2), { type: "q15" });
    expect(warnings.join("\n")).toMatch(/saturates the input in 1 of 4 samples[^]*saturates the output in 3 of 4/);
    expect(run(tight, Float64Array.of(0.1, -0.4), { type: "q15" }).warnings).toEqual([]);
  });

  test("simulate and check warn, in fixed point only", () => {
    expect(simulate(tight, { type: "q31" }).warnings).toEqual([expect.stringContaining("fullScale.output")]);
    expect(check(tight, { type: "q31" }).fixed.warnings[0]).toContain("fullScale.output");
    expect(simulate(tight).warnings).toEqual([]);
  });
});

test("a word is too short where it rounds away more than the linearizer removes", () => {
  const faint = specOf("x[n] + 1e-5 * x[n]^3");
  expect(compile(faint, { type: "q15", emit: ["c"] }).warnings).toEqual([expect.stringContaining("q15 is too short")]);
  expect(check(faint, { type: "q31" }).fixed.warnings).toEqual([]);
  expect(check({ ...AMPLIFIER, accuracy: 1e-6 }, { type: "q15" }).fixed.warnings[0]).toContain("the accuracy");
});

test.each([
  ...["jacobi", "gauss-seidel", "newton", "nowak-van-veen", "pth-order"].map((method) => [
    `${method} is not available in q15`,
    { ...AMPLIFIER, method },
  ]),
  ["cannot compute the coefficient", specOf("x[n] + 0.1 * sin(0.37 * n) * x[n]^2")],
  ["cannot compute the coefficient", specOf("x[n] + 0.1 * exp(p) * x[n]^2", { parameters: { p: { range: [0, 1] } } })],
])("refuses: %s", (message, spec) => {
  expect(() => instantiate(spec, { type: "q15" })).toThrow(message);
});

test("the parameters' scales have macros of their own, whatever their names", () => {
  const parameters = Object.fromEntries(["T", "t", "input_full"].map((name) => [name, { range: [0, 1] }]));
  const { files } = compile(specOf("x[n] + 0.1 * T * t * input_full * x[n]^2", { parameters }), {
    type: "q15",
    emit: ["c"],
  });
  const macros = files[1].content.match(/(?<=^#define )\w+_SCALE\w*/gm);
  expect(new Set(macros).size).toBe(5);
});
