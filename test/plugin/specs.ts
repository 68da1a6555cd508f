/** A spec with a coefficient file, and what its module must compute. */
import { instantiate } from "../../compiler/index.ts";

export const SPEC = `mode: post
iterations: 2
inputBound: 0.5
parameters:
  drive: { range: [0, 0.2] }
kernels:
  - values: { file: data/taps.csv }
  - expression: drive * x[n]^3
`;

export const TAPS = "1\n0.1\n";

export const FILES = { "amp.volterra.yaml": SPEC, "data/taps.csv": TAPS };

export const BROKEN = SPEC.replace("drive * x", "drift * x");

const INPUT = [0.5, -0.25, 0.125, 0.4];

/** An expression for the output of the class with this name. */
export const outputOf = (name) => `((one) => ${JSON.stringify(INPUT)}.map((x) => one.step(x)))(new ${name}())`;

export function expected(spec = SPEC, taps = TAPS, options = {}) {
  const linearizer = instantiate(spec, { ...options, readFile: () => Buffer.from(taps) });
  return INPUT.map((x) => linearizer.step(x));
}
