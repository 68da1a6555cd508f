/** The files that the references' commands and specs take for granted. */
import { instantiateSystem } from "../../compiler/index.ts";
import { multitone } from "../../compiler/math/signals/multitone.ts";
import { readExample } from "../../scripts/gallery.js";
import { specWith } from "../cli/volterrac.ts";
import { uniform } from "../support/signals.ts";

const SAMPLES = 1500;

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, k) => entry(row * columns + k)))
    .map((row) => `${row.join(",")}\n`)
    .join("");

/** What enters an example's system, and what leaves it with some noise. */
function capture(example) {
  const input = multitone("real", 0.7).slice(0, SAMPLES);
  const output = new Float64Array(input.length);
  instantiateSystem(readExample(example)).process(input, output);
  const draw = uniform(1);
  return {
    "input.csv": `value\n${table(SAMPLES, 1, (k) => input[k])}`,
    "output.csv": `value\n${table(SAMPLES, 1, (k) => output[k] + 1e-3 * draw())}`,
  };
}

/** Each model starts with a gain of 1, and has `length` coefficients. */
const coefficients = (length) => (k) => (k % length === 0 ? 1 : 0.001);

export const FIXTURES = {
  ...capture("sensor.yaml"),
  "rx.yaml": specWith({ kernels: [{ values: [1, 0.1] }] }),
  "tx.yaml": specWith({ mode: "pre", kernels: [{ values: [1, 0.2] }] }),
  "filters.csv": "b,a\n1,1\n0.5,0.1\n",
  "taps.csv": table(3, 1, coefficients(3)),
  "extra.csv": table(2, 1, () => 0.01),
  "table.csv": table(2, 3, () => 0.01),
  "amplifiers.csv": table(10, 9, coefficients(9)),
  "gmp.csv": table(56, 1, coefficients(56)),
};
