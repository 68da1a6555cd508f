/** Fourier transforms of complex signals that hold I and Q in turn. */
import { createRequire } from "node:module";

interface Transform {
  transform(output: Float64Array, input: Float64Array): void;
  inverseTransform(output: Float64Array, input: Float64Array): void;
}

export function powerOfTwoFrom(length: number): number {
  return 2 ** Math.max(1, Math.ceil(Math.log2(length)));
}

/** A table of sines takes longer to make than a transform takes. Those of longer signals are too large to keep. */
const MAX_KEPT_SIZE = 2 ** 18;
const kept = new Map<number, Transform>();

function transformOf(size: number): Transform {
  const fft = kept.get(size) ?? new (createRequire(import.meta.url)("fft.js") as new (size: number) => Transform)(size);
  if (size <= MAX_KEPT_SIZE) kept.set(size, fft);
  return fft;
}

/** Both directions for one size, a power of two. A shorter signal is filled up with zeros. */
export function fourier(size: number): Record<"forward" | "inverse", (signal: Float64Array) => Float64Array> {
  const fft = transformOf(size);
  const run = (direction: keyof Transform) => (signal: Float64Array) => {
    const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    input.set(signal);
    fft[direction](output, input);
    return output;
  };
  return { forward: run("transform"), inverse: run("inverseTransform") };
}

/** a·conj(b), sample by sample. */
export function timesConjugate(a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(Math.min(a.length, b.length));
  for (let k = 0; k < product.length; k += 2) {
    product[k] = a[k]! * b[k]! + a[k + 1]! * b[k + 1]!;
    product[k + 1] = a[k + 1]! * b[k]! - a[k]! * b[k + 1]!;
  }
  return product;
}

/** A real signal gets a Q of 0. */
export function asComplex(signal: Float64Array, kind: "real" | "complex"): Float64Array {
  if (kind === "complex") return signal;
  const pairs = new Float64Array(2 * signal.length);
  for (let n = 0; n < signal.length; n++) pairs[2 * n] = signal[n]!;
  return pairs;
}

/** The same for any size, by Bluestein's convolution with a chirp: nk = (n² + k² − (k − n)²)/2. */
export function fourierOfAnySize(size: number): ReturnType<typeof fourier> {
  if (size === powerOfTwoFrom(size)) return fourier(size);
  const padded = powerOfTwoFrom(2 * size);
  const fft = fourier(padded);
  const [chirp, wrapped] = [new Float64Array(2 * size), new Float64Array(2 * padded)];
  for (let n = 0; n < size; n++) {
    const angle = (Math.PI * ((n * n) % (2 * size))) / size;
    chirp.set([Math.cos(angle), Math.sin(angle)], 2 * n);
    for (const at of [n, (padded - n) % padded]) wrapped.set([Math.cos(angle), -Math.sin(angle)], 2 * at);
  }
  const response = fft.forward(wrapped);
  const forward = (signal: Float64Array): Float64Array =>
    timesConjugate(fft.inverse(timesConjugate(fft.forward(timesConjugate(signal, chirp)), response)), chirp);
  const conjugate = (signal: Float64Array, scale: number): Float64Array =>
    signal.map((value, k) => (k % 2 === 0 ? scale : -scale) * value);
  return { forward, inverse: (spectrum) => conjugate(forward(conjugate(spectrum, 1)), 1 / size) };
}
