/** An amplifier that warms up, what may befall its signal and its feedback, and the loop around it. I and Q are in turn. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";

export const BLOCK = 1024;
const SIZE = 2 * BLOCK;
/** The amplifier's output has about this RMS value. */
const LEVEL = 2.8;
/** The gain ahead of the feedback receiver. It only turns the phase, and so keeps the level. */
export const PATH = [0.6, -0.8];

export function gaussian(seed) {
  const random = mersenne(seed);
  return () => Math.sqrt(-2 * Math.log(1 - uniformFloat64(random))) * Math.cos(2 * Math.PI * uniformFloat64(random));
}

export const times = (signal, [re, im]) => signal.map((value, k) => re * value + (k % 2 ? im : -im) * signal[k ^ 1]);

export function limited(signal, limit) {
  return signal.map((value, k) => value * Math.min(1, limit / Math.sqrt(value ** 2 + signal[k ^ 1] ** 2)));
}

/** Noise in a fifth of the band, with a peak of 1 that is 9 dB above its mean. */
export function traffic(samples, seed) {
  const taps = Float64Array.from({ length: 64 }, (_, k) => {
    const t = k - 31.5;
    return (Math.cos((Math.PI * t) / 64) ** 2 * Math.sin(0.18 * Math.PI * t)) / (Math.PI * t);
  });
  const white = Float64Array.from({ length: 2 * (samples + taps.length) }, gaussian(seed));
  const scale = 10 ** (-9 / 20) / (Math.SQRT2 * Math.hypot(...taps));
  const filtered = new Float64Array(2 * samples).map((_, at) =>
    taps.reduce((sum, tap, k) => sum + tap * white[at + 2 * k], 0),
  );
  return limited(times(filtered, [scale, 0]), 1);
}

/** The small-signal gain against the cold one. Heat runs from 0 to 1. */
export const driftOf = (heat) => [Math.cos(0.1 * heat), Math.sin(0.1 * heat)].map((part) => part * (1 - 0.05 * heat));

/** Rapp's curve with a phase shift, between two filters. No polynomial is exact for it. */
export function amplifier() {
  let [xi, xq, vi, vq] = [0, 0, 0, 0];
  return (drive, heat) => {
    const [re, im, knee, top] = [0.1 + 0.02 * heat, -0.05 + 0.01 * heat, 4 - 0.5 * heat, 1 - 0.06 * heat];
    const output = new Float64Array(drive.length);
    for (let k = 0; k < drive.length; k += 2) {
      const [i, q] = [drive[k] + re * xi - im * xq, drive[k + 1] + re * xq + im * xi];
      const power = i * i + q * q;
      const gain = 10 * (1 + (power / top ** 2) ** (knee / 2)) ** (-1 / knee);
      const phase = ((0.35 + 0.14 * heat) * power) / (1 + power);
      const [c, s] = [gain * Math.cos(phase), gain * Math.sin(phase)];
      const [ui, uq] = [c * i - s * q, c * q + s * i];
      output[k] = ui - 0.06 * vi - 0.03 * vq;
      output[k + 1] = uq - 0.06 * vq + 0.03 * vi;
      [xi, xq, vi, vq] = [drive[k], drive[k + 1], ui, uq];
    }
    return times(output, driftOf(heat));
  };
}

const tone = (k) => 0.6 * (k % 2 ? Math.sin : Math.cos)(0.2 * (k >> 1));
const clip = (value, block) => (block >= 40 && block < 60 ? Math.max(-4.5, Math.min(4.5, value)) : value);
const keep = (value) => value;

/** `warming` is a time constant in blocks. The worst block counts from `settled`. */
export const SCENARIOS = [
  { name: "warm-up", blocks: 100, warming: 20, snr: 45 },
  { name: "feedback with 30 dB of SNR", blocks: 100, warming: 20, snr: 30 },
  {
    name: "silence, a tone, then traffic",
    blocks: 140,
    warming: 4,
    snr: 45,
    settled: 120,
    shape: (value, k) => (k < 40 * SIZE || k >= 120 * SIZE ? value : k < 60 * SIZE ? 0 : tone(k)),
  },
  { name: "clipped feedback", blocks: 80, warming: 4, snr: 45, settled: 40, spoil: clip },
  { name: "clipped ahead of the path", blocks: 80, warming: 4, snr: 45, settled: 40, spoilEarly: clip },
];

/** The amplifier's output. `device` has `process(wanted)`, and `observe(drive, feedback, heat)` unless it does not track. */
export function runLoop({ warming, snr, spoil = keep, spoilEarly = keep }, wanted, device) {
  const [amplify, noise, deviation] = [amplifier(), gaussian(3), (LEVEL * 10 ** (-snr / 20)) / Math.SQRT2];
  const output = new Float64Array(wanted.length);
  for (let block = 0; block * SIZE < wanted.length; block++) {
    const heat = 1 - Math.exp(-block / warming);
    const drive = device.process(wanted.subarray(block * SIZE, (block + 1) * SIZE));
    const response = amplify(drive, heat);
    output.set(response, block * SIZE);
    const coupled = response.map((value) => spoilEarly(value, block));
    device.observe?.(
      drive,
      times(coupled, PATH).map((value) => spoil(value + deviation * noise(), block)),
      heat,
    );
  }
  return output;
}
