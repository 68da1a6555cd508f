/** The set-up of the four experiments of Hotz and Vogel. */
import { parse } from "yaml";
import { readExample } from "./gallery.js";

/** The true system in every experiment. */
export const AMPLIFIER = parse(readExample("amplifier.yaml"));

const IN_ERROR = {
  ...AMPLIFIER,
  kernels: [
    { scale: "kappa", values: [0.99, 0.025, 0.03] },
    { scale: "kappa", order: 3, separable: [-0.37, -0.1, -0.01] },
    { scale: "kappa", order: 5, separable: [-0.29, -0.03] },
  ],
};

/** The model from which each experiment's linearizers are compiled. */
export const MODELS = {
  "mild distortion": { ...AMPLIFIER, inputBound: 0.75 },
  "moderate distortion": { ...AMPLIFIER, inputBound: 1 },
  "severe distortion": { ...AMPLIFIER, inputBound: 1.3 },
  "a model in error": { ...IN_ERROR, inputBound: 1 },
};

const wave = (n) => Math.sin((2 * Math.PI * n) / 500) * Math.sin((38 * Math.PI * n) / 500);

/** The cascade's input, which peaks at `bound`. */
export const signalOf = (bound) => Array.from({ length: 500 }, (_, n) => bound * wave(n));
