/** The command, and the parts that need no browser. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lineChart } from "../../compiler/frontends/report/chart.ts";
import { psiCurves } from "../../compiler/frontends/report/psi.ts";
import { report } from "../../compiler/index.ts";
import { readSpec } from "../../compiler/passes/spec/read.ts";
import { proofOf } from "../../compiler/passes/chain.ts";
import { AMPLIFIER, PAPER_SIGNAL, inRepository, project } from "../cli/volterrac.ts";
import { EDGES, tone } from "./specs.ts";

const amplifier = readFileSync(AMPLIFIER, "utf8");

test("the command writes the bytes that the API gives, each time", async () => {
  const { volterrac, read } = project({ "amp.yaml": amplifier, "in.csv": tone(300).join("\n") });
  const result = await volterrac("report", "amp.yaml", "-o", "out/amp.html", "--input", "in.csv", "--mode", "pre");
  expect(result).toEqual({ status: 0, stdout: "wrote out/amp.html\n", stderr: "" });
  const options = { fileName: "amp.yaml", mode: "pre", input: tone(300), inputFileName: "in.csv" };
  for (const _ of ["first", "again"]) expect(report(amplifier, options).html).toBe(read("out/amp.html"));
});

test("bad input writes nothing, and no input is replaced", async () => {
  const { volterrac, read, list } = project({ "amp.yaml": amplifier, "zeros.csv": "0\n0\n" });
  const refusals = [
    [["-o", "amp.yaml"], "it is an input"],
    [["-o", "zeros.csv"], "did not generate it"],
    [["-o", "a.html", "--input", "zeros.csv"], "silent"],
    [["-o", "a.html", "--input", PAPER_SIGNAL, "--bandwidth", "10"], "sample rate"],
  ];
  for (const [args, cause] of refusals) {
    expect(await volterrac("report", "amp.yaml", ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  }
  expect([list(), read("amp.yaml")]).toEqual([["amp.yaml", "package.json", "zeros.csv"], amplifier]);
});

test("a warning is returned, and stands on the page", () => {
  const { html, warnings } = report(amplifier, { input: tone(50), inputBound: 0.5 });
  expect(warnings).toEqual([expect.stringContaining("above inputBound 0.5")]);
  expect(html).toContain(warnings[0]);
});

const snrBefore = (html) => Number(/the SNR (?:from|is) (-?[\d.]+)/.exec(html)[1]);

/** A converter's spec, whose codes are `gain` times the distorted signal, about `offset`. */
const converter = (gain, offset) => ({
  mode: "post",
  inputBound: 1,
  iterations: 0,
  kernels: [{ expression: `${offset} + ${gain} * (x[n] + 0.01 * x[n]^2)` }],
  start: [{ expression: `(x[n] - ${offset}) / ${gain}` }],
});

test.each([1, 2000, -300])("the headline does not count an offset, or a gain of %d, as distortion", (gain) => {
  const { html } = report(converter(gain, 2048), { input: tone(2000) });
  // The second harmonic of a tone of amplitude A is 0.01 · A / 2 of it.
  expect(snrBefore(html)).toBeCloseTo(-20 * Math.log10(0.0035), 1);
  expect(html).toContain("constant offset of");
});

test("a woofer is tried in the bass, and before and after come ahead of the equations", () => {
  const { html } = report(readFileSync(inRepository("examples/woofer.yaml")));
  expect(html).toMatch(/in the lowest [\d.]+ Hz[^]*id="proved"[^]*id="signals"[^]*id="model"/);
  expect(snrBefore(html)).toBeLessThan(40);
});

test("rounding is not printed as a gain", () => {
  const spec = { mode: "post", inputBound: 1, iterations: 6, kernels: [{ values: [1, 0.01] }] };
  expect(report(spec, { input: tone(50) }).html).toContain("next to no error is left");
});

test("a long kernel is cut, with a count", () => {
  const values = Array.from({ length: 3000 }, (_, k) => (k === 0 ? 1 : 1e-4 * Math.sin(k * k)));
  const { html } = report({ mode: "post", inputBound: 1, iterations: 1, kernels: [{ values }] }, { input: tone(50) });
  expect(html).toMatch(/2,992\smore/);
  expect(html).toContain("lines are left out here");
  expect(html.length).toBeLessThan(600_000);
});

test("the curves of ψ meet the analysis", () => {
  const curvesOf = (spec) => {
    const { model, kernels, analysis } = proofOf(readSpec(spec, {}).model);
    return [psiCurves(kernels, model, {}), analysis.psi];
  };
  const [curves, psi] = curvesOf(amplifier);
  const overTime = curves.overTime(10).map(([, value]) => value);
  expect(overTime).toHaveLength(250);
  expect(Math.max(...overTime)).toBeCloseTo(psi.max, 9);
  expect(Math.min(...overTime)).toBeCloseTo(psi.min, 9);
  expect(curves.overAmplitude(0.75).at(-1)[1]).toBeCloseTo(psi.max, 9);
  const [{ points }] = curvesOf(EDGES["a parameter"][0])[0].overParameters();
  for (const [heat, value] of points) expect(value).toBeCloseTo(7 * 0.001 * Math.abs(heat), 12);
});

test("a long line is thinned, and keeps its one peak", () => {
  const points = Array.from({ length: 200_000 }, (_, n) => [n, n === 77_777 ? 1 : 0]);
  const svg = lineChart({ title: "a < b", x: { label: "n" }, y: { label: "y" }, series: [{ points }] });
  expect(svg).toMatch(/^<svg xmlns=.*a &#60; b.*<\/svg>$/s);
  expect(svg.length).toBeLessThan(20_000);
  const [, path] = /aria-label="line"[^>]*><path d="M([^"]*)"/.exec(svg);
  expect(new Set(path.split("L").map((point) => point.split(",")[1])).size).toBe(2);
});
