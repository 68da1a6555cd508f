/** Systems of each family of models, drawn from their physics, and a score that shares nothing with the product. */

export function filter(b, a, x) {
  const y = new Float64Array(x.length);
  for (let n = 0; n < x.length; n++) {
    for (let k = 0; k < b.length && k <= n; k++) y[n] += b[k] * x[n - k];
    for (let k = 1; k < a.length && k <= n; k++) y[n] -= a[k] * y[n - k];
  }
  return y;
}

/** Low-pass noise that peaks at `peak`. */
export function noiseOf(draw, peak, length = 4000, pole = 0.5) {
  const x = filter([1, 1], [1, -pole], Float64Array.from({ length }, draw));
  const highest = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return x.map((value) => (peak * value) / highest);
}

function complexNoiseOf(draw, peak) {
  const parts = [0, 1].map(() => noiseOf(draw, 1, 3000, 0.7));
  const highest = Math.max(...parts[0].map((re, n) => Math.hypot(re, parts[1][n])));
  return new Float64Array(6000).map((_, k) => (peak * parts[k % 2][k >> 1]) / highest);
}

/** In dB: what a gain and an offset on `wanted` leave of `got`, which is `late`. */
export function distortionOf(got, wanted, signal, late = 0) {
  const width = signal === "complex" ? 2 : 1;
  const centred = (values, shift) => {
    const part = values.slice(width * (300 + shift), values.length - width * (300 - shift));
    const mean = (k) =>
      part.reduce((sum, value, at) => sum + (at % width === k ? value : 0), 0) / (part.length / width);
    const means = [mean(0), mean(1)];
    return part.map((value, k) => value - means[k % width]);
  };
  const [y, u] = [centred(got, late), centred(wanted, 0)];
  const sum = (term) => u.reduce((total, _, k) => total + term(k), 0);
  const turned = width === 2 ? sum((k) => y[k] * u[k ^ 1] * (k % 2 ? 1 : -1)) : 0;
  const explained = (sum((k) => y[k] * u[k]) ** 2 + turned ** 2) / sum((k) => u[k] ** 2);
  return 10 * Math.log10(Math.max(1e-15, sum((k) => y[k] ** 2) / explained - 1));
}

const near = (draw, value) => value * (1 + 0.3 * draw());
const SMALL = { terms: 12, memory: 4, lookAhead: 1 };

export const FAMILIES = {
  /** Saleh's travelling-wave tube, behind a little ripple. */
  tube(draw) {
    const [bend, turn, echo] = [0.25, 0.4, 0.05].map((value) => near(draw, value));
    const system = (x) =>
      filter([1, 0, echo], [1], x).map((value, k, v) => {
        const power = value ** 2 + v[k ^ 1] ** 2;
        const angle = (turn * power) / (1 + power);
        return (value * Math.cos(angle) + (k % 2 ? 1 : -1) * v[k ^ 1] * Math.sin(angle)) / (1 + bend * power);
      });
    return { signal: "complex", system, input: () => complexNoiseOf(draw, 0.8), options: SMALL };
  },
  /** A differential pair. */
  pair(draw) {
    const [drive, bias] = [0.9, 0.1].map((value) => near(draw, value));
    const system = (x) => x.map((value) => Math.tanh(drive * value + bias) - Math.tanh(bias));
    return { system, input: () => noiseOf(draw, 0.8), options: SMALL };
  },
  /** A resonant sensor in front of a stage that compresses. */
  resonator(draw) {
    const [pole, cubic] = [-1.2 + 0.2 * draw(), near(draw, 0.1)];
    const linear = (x) => filter([0.25], [1, pole, 0.8], x);
    const system = (x) => linear(x).map((value) => value - cubic * value ** 3);
    return { system, linear, input: () => noiseOf(draw, 0.8), options: { order: 5 } };
  },
  /** A laser's curve in front of a dispersive line. */
  laser(draw) {
    const [pole, square] = [0.6 + 0.1 * draw(), near(draw, 0.15)];
    const linear = (x) => filter([0.4, -0.3], [1, pole], x);
    const system = (x) => linear(x.map((value) => value + square * value ** 2));
    return { system, linear, input: () => noiseOf(draw, 0.8), options: { order: 5 } };
  },
};
