import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check, instantiate } from "../../compiler/index.ts";

const SPEC = readFileSync(new URL("../../examples/adc.yaml", import.meta.url));

const GAIN = [1.02, 0.99, 0.98, 1.01];
const SKEW = [0.01, -0.02, 0.02, -0.01];
const OFFSET = [0.01, -0.004, 0.002, -0.008];

/** Tones lie on the bins of a transform of this length, so it needs no window. */
const LENGTH = 400;
const SETTLING = 200;
const TURN = (2 * Math.PI) / LENGTH;

const tone = (bin) => (time) => 0.95 * Math.sin(TURN * bin * time + 0.3);

/** Each converter samples the analog signal at its own instant. The spec's taps play no part. */
const convert = (analog) =>
  Float64Array.from({ length: SETTLING + LENGTH }, (_, n) => GAIN[n % 4] * analog(n + SKEW[n % 4]) + OFFSET[n % 4]);

function amplitudeAt(samples, bin) {
  const part = (wave) => samples.reduce((sum, sample, n) => sum + sample * wave(TURN * bin * n), 0);
  return (Math.hypot(part(Math.cos), part(Math.sin)) * (bin % (LENGTH / 2) === 0 ? 1 : 2)) / LENGTH;
}

/** The tone against the largest other line, from 0 to half the sample rate, in dB. */
function sfdr(signal, bin) {
  const lines = Array.from({ length: LENGTH / 2 + 1 }, (_, k) => amplitudeAt(signal.subarray(SETTLING), k));
  return 20 * Math.log10(lines[bin] / Math.max(...lines.toSpliced(bin, 1)));
}

const linearizer = instantiate(SPEC);

function corrected(input) {
  const output = new Float64Array(input.length);
  linearizer.reset();
  linearizer.process(input, output);
  return output;
}

test.each([0.01, 0.06, 0.11, 0.17, 0.23, 0.29, 0.35])("SFDR of a tone at %d of the sample rate", (frequency) => {
  const bin = Math.round(frequency * LENGTH);
  const raw = convert(tone(bin));
  const [before, after] = [sfdr(raw, bin), sfdr(corrected(raw), bin)];
  console.log(`SFDR at ${frequency}: ${before.toFixed(1)} dB before, ${after.toFixed(1)} dB after`);
  expect(before).toBeLessThan(40);
  expect(after).toBeGreaterThan(100);
});

test("the output is the analog signal, late by the reported latency", () => {
  const latency = 45;
  expect(check(SPEC)).toMatchObject({ certified: true, iterations: 3, latency });
  const analog = (time) => (tone(17)(time) + tone(139)(time)) / 2;
  const errors = corrected(convert(analog)).map((sample, n) => Math.abs(sample - analog(n - latency)));
  expect(Math.max(...errors.subarray(SETTLING))).toBeLessThan(1e-5);
});
