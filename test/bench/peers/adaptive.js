/** Tuned baselines: indirect learning of a memory polynomial in f64, by RLS and by least squares. I and Q are in turn. */
import { solvePositive } from "../../../dist/math/numbers/cholesky.js";
import { limited } from "../drift.js";

/** A term is [its delay, the envelope's power]. */
const termsOf = (...powers) => powers.flatMap((list, delay) => list.map((power) => [delay, power]));
/** With 16 terms, and odd powers among them, neither learner does better on the warm-up. */
const STRUCTURES = [termsOf([0, 2, 4, 6], [0, 2], [0], [0]), termsOf([0, 2, 4, 6, 8], [0, 2, 4], [0, 2, 4], [0])];
const DEPTH = 3;

/** Calls `visit(row, k)` with the terms of each sample. It keeps the samples before a block. */
function regressor(terms) {
  let past = new Float64Array(2 * DEPTH);
  const row = new Float64Array(2 * terms.length);
  return (block, visit) => {
    const signal = new Float64Array(past.length + block.length);
    signal.set(past);
    signal.set(block, past.length);
    past = signal.slice(block.length);
    for (let k = 0; k < block.length; k += 2) {
      for (let t = 0; t < terms.length; t++) {
        const at = k + 2 * (DEPTH - terms[t][0]);
        const envelope = Math.sqrt(signal[at] * signal[at] + signal[at + 1] * signal[at + 1]);
        let gain = 1;
        for (let power = terms[t][1]; power > 0; power--) gain *= envelope;
        row[2 * t] = gain * signal[at];
        row[2 * t + 1] = gain * signal[at + 1];
      }
      visit(row, k);
    }
  };
}

/** Writes Σ weight·term to `into`, at `k`. */
function combine(weights, row, into, k) {
  let [re, im] = [0, 0];
  for (let t = 0; t < row.length; t += 2) {
    re += weights[t] * row[t] - weights[t + 1] * row[t + 1];
    im += weights[t] * row[t + 1] + weights[t + 1] * row[t];
  }
  into[k] = re;
  into[k + 1] = im;
}

/** `memory` is in blocks. P stays exactly Hermitian, and stops growing at a trace of `ceiling`, against wind-up. */
function rls(weights, { memory, ceiling }) {
  const size = weights.length;
  const p = Array.from({ length: size / 2 }, (_, i) => new Float64Array(size).fill(ceiling / size, 2 * i, 2 * i + 1));
  const [conjugate, gain, guess] = [new Float64Array(size), new Float64Array(size), new Float64Array(2)];
  const add = (row, re, im) => {
    let [trace, norm] = [0, 0];
    for (let t = 0; t < size; t++) conjugate[t] = t % 2 ? -row[t] : row[t];
    for (let i = 0; i < size; i += 2) {
      combine(p[i / 2], conjugate, gain, i);
      trace += p[i / 2][i];
      norm += row[i] * gain[i] - row[i + 1] * gain[i + 1];
    }
    const keep = trace < ceiling ? 1 - 1 / (1024 * memory) : 1;
    const [step, grow] = [1 / (keep + norm), 1 / keep];
    combine(weights, row, guess, 0);
    const [ei, eq] = [step * (re - guess[0]), step * (im - guess[1])];
    for (let i = 0; i < size; i += 2) {
      const [line, a, b] = [p[i / 2], gain[i], gain[i + 1]];
      weights[i] += a * ei - b * eq;
      weights[i + 1] += a * eq + b * ei;
      for (let j = 0; j < size; j += 2) {
        line[j] = grow * (line[j] - step * (a * gain[j] + b * gain[j + 1]));
        line[j + 1] = grow * (line[j + 1] - step * (b * gain[j] - a * gain[j + 1]));
      }
    }
  };
  return { add, finish() {} };
}

/** Normal equations that fade over `memory` blocks, solved after each block with a `ridge` towards the last weights. */
function leastSquares(weights, { memory, ridge }) {
  const size = weights.length;
  const [gram, side] = [new Float64Array(size * size), new Float64Array(size)];
  const add = (row, re, im) => {
    for (let i = 0; i < size; i += 2) {
      const [a, b] = [row[i], row[i + 1]];
      side[i] += a * re + b * im;
      side[i + 1] += a * im - b * re;
      for (let j = 0; j <= i; j += 2) {
        gram[i * size + j] += a * row[j] + b * row[j + 1];
        gram[(i + 1) * size + j] += a * row[j + 1] - b * row[j];
      }
    }
  };
  const finish = () => {
    // As real equations, a complex entry a + jb is the block [a −b; b a].
    const matrix = gram.map((value, at) =>
      at % 2 ? (Math.floor(at / size) % 2 ? gram[at - size - 1] : -gram[at + size - 1]) : value,
    );
    for (let i = 0; i < size; i++) matrix[i * size + i] += ridge;
    weights.set(
      solvePositive(
        matrix,
        side.map((value, i) => value + ridge * weights[i]),
      ),
    );
    for (const sums of [gram, side]) sums.set(sums.map((value) => value * (1 - 1 / memory)));
  };
  return { add, finish };
}

const grid = (learner, key, memories, values) =>
  STRUCTURES.flatMap((terms) =>
    memories.flatMap((memory) => values.map((value) => ({ learner, terms, memory, [key]: value }))),
  );

/** Every setting that is tried, by the baseline's name. */
export const ADAPTIVE = {
  RLS: grid(rls, "ceiling", [1, 3, 10], [30, 1e3, 1e6]),
  "least squares": grid(leastSquares, "ridge", [1, 2, 8], [1e-3, 0.3, 10]),
};

/** `observe` takes feedback that is lined up and divided by the wanted gain. A block 20 dB below the usual level is skipped. */
export function indirectLearner({ learner, terms, ...settings }, limit) {
  const weights = new Float64Array(2 * terms.length).fill(1, 0, 1);
  const [forward, backward, { add, finish }] = [regressor(terms), regressor(terms), learner(weights, settings)];
  return {
    process(wanted) {
      const drive = new Float64Array(wanted.length);
      forward(wanted, (row, k) => combine(weights, row, drive, k));
      return limited(drive, limit);
    },
    observe(drive, feedback) {
      if (drive.reduce((sum, value) => sum + value * value, 0) < 5e-4 * drive.length)
        return backward(feedback, () => {});
      backward(feedback, (row, k) => add(row, drive[k], drive[k + 1]));
      finish();
    },
  };
}
