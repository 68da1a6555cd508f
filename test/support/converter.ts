/** An interleaved converter that samples an analog tone, written without the compiler's model. */
import { uniform } from "./signals.ts";

export const ONE = { gain: [1], skew: [0], offset: [0.1] };
export const FOUR = {
  gain: [1.02, 0.99, 0.98, 1.01],
  skew: [0.01, -0.02, 0.015, -0.005],
  offset: [0.01, -0.004, 0.002, -0.008],
};

/** `bend` takes the signal, its slope and the channel. `corner` is each channel's first-order bandwidth in parts of the sample rate. The noise is 1e-4 rms. */
export function record(frequency, settings = {}) {
  const {
    gain,
    skew,
    offset,
    corner,
    bend,
    jitter = 0,
    first = 0,
    level = 0.9,
    length = 4096,
  } = { ...FOUR, ...settings };
  const draw = uniform(Math.round(1e4 * frequency));
  return Float64Array.from({ length }, (_, n) => {
    const channel = (n + first) % gain.length;
    const ratio = corner ? frequency / corner[channel] : 0;
    const angle =
      2 * Math.PI * frequency * (n + skew[channel] + (jitter && jitter * Math.sqrt(3) * draw())) + 1 - Math.atan(ratio);
    const v = (level * Math.sin(angle)) / Math.hypot(1, ratio);
    const slope = (2 * Math.PI * frequency * level * Math.cos(angle)) / Math.hypot(1, ratio);
    return (
      gain[channel] * (v + 0.004 * v ** 2 - 0.02 * v ** 3 + (bend?.(v, slope, channel) ?? 0)) +
      offset[channel] +
      1e-4 * Math.sqrt(3) * draw()
    );
  });
}

/** As unsigned codes of 12 bits. */
export const codes = (signal) => signal.map((value) => Math.max(0, Math.min(4095, Math.round(2048 * (1 + value)))));
