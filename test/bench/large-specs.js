/** Large specs as YAML, with seeded coefficients that hide no structure. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const list = (length, item) => `[${Array.from({ length }, (_, k) => item(k)).join(", ")}]`;

/** `entry(draw)` writes a kernel beside the identity. The draws are small enough for the iteration to converge. */
function specOf(signal, draws, entry) {
  const generator = xoroshiro128plus(draws);
  const draw = () => (((uniformFloat64(generator) - 0.5) * 0.2) / draws).toExponential(8);
  const head = `name: large\nmode: post\ninputBound: 0.5\nsignal: ${signal}\n`;
  return `${head}kernels:\n  - values: [1]\n  - ${entry(draw)}\n`;
}

export function denseCubic(memory) {
  const row = (draw) => `\n      ${list(memory, draw)}`;
  return {
    label: `dense third order, memory ${memory}`,
    terms: (memory * (memory + 1) * (memory + 2)) / 6,
    channels: 1,
    text: specOf("real", memory ** 3, (draw) => `values: ${list(memory, () => list(memory, () => row(draw)))}`),
  };
}

export function linear(taps) {
  const text = specOf("real", taps, (draw) => `values: ${list(taps, draw)}`);
  return { label: `linear, ${taps} taps`, terms: taps, channels: 1, text };
}

export function memoryPolynomial(memory, order) {
  const row = (draw) => `\n      ${list(order, () => `${draw()}+${draw()}j`.replace("+-", "-"))}`;
  return {
    label: `memory polynomial, ${memory} × ${order}`,
    terms: memory * order,
    channels: 2,
    text: specOf("complex", memory * order, (draw) => `memoryPolynomial: ${list(memory, () => row(draw))}`),
  };
}
