/** The four experiments of Hotz and Vogel. The ψ values are theirs; the SNR is from an independent implementation. */
import { describe, expect, test } from "vitest";
import { check, instantiateSystem } from "../../compiler/index.ts";
import { caseNamed } from "../support/cases.ts";
import { runScript } from "../support/script.ts";
import { snr } from "../support/signals.ts";

const { spec: AMPLIFIER } = caseNamed("amplifier");

const IN_ERROR = {
  ...AMPLIFIER,
  kernels: [
    { scale: "kappa", values: [0.99, 0.025, 0.03] },
    { scale: "kappa", order: 3, separable: [-0.37, -0.1, -0.01] },
    { scale: "kappa", order: 5, separable: [-0.29, -0.03] },
  ],
};

const EXPERIMENTS = [
  {
    title: "mild distortion",
    model: { ...AMPLIFIER, inputBound: 0.75 },
    psi: 0.5644,
    post: [29.83, 49.6, 66.45, 82.73, 98.78, 114.68, 130.48],
    pre: [29.83, 48.9, 64.84, 80.16, 95.25, 110.19, 125.03],
  },
  {
    title: "moderate distortion",
    model: { ...AMPLIFIER, inputBound: 1 },
    psi: 0.9987,
    post: [25.26, 38.22, 49.7, 60.77, 71.65, 82.42, 93.11],
    pre: [25.26, 36.74, 46.25, 55.13, 63.7, 72.11, 80.43],
  },
  {
    title: "severe distortion",
    model: { ...AMPLIFIER, inputBound: 1.3 },
    psi: 1.7808,
    post: [20.02, 28.36, 35.38, 41.84, 48.01, 54.03, 59.96],
    pre: [20.02, 25.61, 28.43, 29.49, 29.08, 27.24, 23.69],
  },
  {
    title: "a model in error",
    model: { ...IN_ERROR, inputBound: 1 },
    psi: 0.9809,
    post: [25.26, 37.96, 43.63, 43.81, 43.66, 43.6, 43.58],
    pre: [25.26, 36.55, 42.7, 43.77, 43.72, 43.64, 43.6],
  },
];

const amplify = (input) => runScript({ spec: AMPLIFIER, input }, instantiateSystem(AMPLIFIER, {}));

function snrOf(spec) {
  const wave = (n) => Math.sin((2 * Math.PI * n) / 500) * Math.sin((38 * Math.PI * n) / 500);
  const s = Array.from({ length: 500 }, (_, n) => spec.inputBound * wave(n));
  const linearize = (input) => runScript({ spec, input });
  const output = spec.mode === "post" ? linearize(amplify(s)) : amplify(linearize(s));
  return snr(
    output,
    s.map((sample) => 50 * sample),
  );
}

describe.each(EXPERIMENTS)("$title", (experiment) => {
  describe.each(["post", "pre"])("%s", (mode) => {
    const spec = { ...experiment.model, mode };

    test("has the paper's ψ", () => {
      expect(check(spec, {}).psi.max).toBeCloseTo(experiment.psi, 4);
    });

    test("gives the SNR of 0 to 6 iterations", () => {
      const measured = experiment[mode].map((_, iterations) => Number(snrOf({ ...spec, iterations }).toFixed(2)));
      expect(measured).toEqual(experiment[mode]);
    });
  });
});

test("under severe distortion, even the least ψ is above 1", () => {
  expect(check(AMPLIFIER, { inputBound: 1.3 }).psi.min).toBeCloseTo(1.6788, 4);
});
