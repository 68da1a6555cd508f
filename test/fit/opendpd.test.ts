/** Measured amplifiers: fitted on the training part, and scored on the test part by the code here. */
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { specOf } from "../../compiler/lab/models/draft.ts";
import { fitTerms } from "../../compiler/lab/models/terms/index.ts";
import { settingsOf } from "../../compiler/lab/options.ts";
import { inRepository, project } from "../cli/volterrac.ts";
import * as Complex from "../reference/complex.ts";
import { coefficientAt } from "../reference/expression.ts";
import { timingOf } from "../reference/timing.ts";
import { NO_CAPTURES } from "../support/skipped.ts";
import { snr } from "../support/signals.ts";
import { flat } from "./capture.ts";

const samplesIn = (text) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => Complex.of(...row.split(",").map(Number)));
const nmse = (actual, wanted) => -snr(flat("complex", actual), flat("complex", wanted));

/** The sum of the spec's terms. Coefficients are parsed once, since the reference takes too long on a whole capture. */
function response(spec, input) {
  const terms = spec.kernels[0].terms.map((term) => ({ ...term, weight: coefficientAt(term.coefficient, 0) }));
  const magnitudes = input.map(Complex.abs);
  const conjugates = input.map(Complex.conj);
  return input.map((_, n) => {
    const times = (start, signal, delays = []) =>
      delays.reduce((product, k) => Complex.multiply(product, signal[n - k] ?? Complex.ZERO), start);
    return terms.reduce(
      (sum, { weight, x, conj, abs }) =>
        Complex.add(sum, times(times(times(weight, input, x), conjugates, conj), magnitudes, abs)),
      Complex.ZERO,
    );
  });
}

/** The models of least squares with at most each of the `sizes`, without any linearizer. */
function modelsOf(input, output, sizes) {
  const evidence = { capture: () => ({ input, output }) };
  return sizes.map((terms) => specOf(fitTerms(evidence, settingsOf({ signal: "complex", terms })).propose().idle));
}

describe.each([
  [
    "APA_200MHz",
    { 20: -38.0, 100: -38.66 },
    ["--certified"],
    { error: -42, whole: -38, multiplies: 350, certified: true },
  ],
  [
    "DPA_200MHz",
    { 20: -35.2, 100: -35.5 },
    ["--terms", "20", "--budget", "106"],
    { error: -34.5, whole: -34.5, multiplies: 106 },
  ],
])("%s", (name, modelErrors, options, { error: linearized, whole, multiplies, ...promised }) => {
  const file = (part) => inRepository(`../shared/data/opendpd/${name}/${part}.csv`);
  const signal = (part) => samplesIn(readFileSync(file(part), "utf8"));

  test(`models reach ${JSON.stringify(modelErrors)} dB, by their terms`, async ({ skip, annotate }) => {
    skip(!existsSync(file("train_input")), NO_CAPTURES);
    const sizes = Object.keys(modelErrors).map(Number);
    const specs = modelsOf(flat("complex", signal("train_input")), flat("complex", signal("train_output")), sizes);
    for (const [k, spec] of specs.entries()) {
      const error = nmse(response(spec, signal("test_input")), signal("test_output"));
      await annotate(`${error.toFixed(2)} dB with ${spec.kernels[0].terms.length} terms`);
      expect(spec.kernels[0].terms.length).toBeLessThanOrEqual(sizes[k]);
      expect(error).toBeLessThanOrEqual(modelErrors[sizes[k]]);
    }
  });

  test(`the measured output is linearized to ${linearized} dB in ${multiplies} multiplies`, async ({
    skip,
    annotate,
  }) => {
    skip(!existsSync(file("train_input")), NO_CAPTURES);
    const { json, volterrac, read } = project();
    const result = await json("fit", file("train_input"), file("train_output"), "-o", "pa.yaml", ...options);
    await volterrac("run", "pa.yaml", file("test_output"), "-o", "x.csv");
    const spec = parse(read("pa.yaml"));
    const output = samplesIn(read("x.csv")).slice(timingOf(spec).latency);
    expect(result.contraction ?? 0).toBeLessThanOrEqual(promised.certified ? 0.85 : 1);
    const gain = coefficientAt(spec.target.gain, 0);
    const wanted = signal("test_input").map((sample) => Complex.multiply(gain, sample));
    // The capture starts in mid-signal, which is a step outside its band.
    expect(nmse(output, wanted.slice(0, output.length))).toBeLessThanOrEqual(whole);
    const error = nmse(output.slice(80), wanted.slice(80, output.length));
    await annotate(`${error.toFixed(2)} dB in ${result.multiplies} multiplies`);
    expect(error).toBeLessThanOrEqual(linearized);
    expect(result.multiplies).toBeLessThanOrEqual(multiplies);
    expect(result).toMatchObject(promised);
  });
});
