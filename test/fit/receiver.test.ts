import { describe, expect, test } from "vitest";
import { describeFaults } from "../../compiler/lab/evidence/mend/findings.ts";
import { prepare } from "../../compiler/lab/evidence/prepare.ts";
import { settingsOf } from "../../compiler/lab/options.ts";
import { fourier } from "../../compiler/math/signals/fourier.ts";
import { snr, uniform } from "../support/signals.ts";

const LENGTH = 4096;
const { forward, inverse } = fourier(LENGTH);
const draw = uniform(3);
const filtered = (signal, gain) =>
  inverse(forward(signal).map((v, k) => v * gain(Math.min(k >> 1, LENGTH - (k >> 1)) / LENGTH)));
const each = (signal, map) =>
  Float64Array.from(
    Array.from({ length: signal.length / 2 }, (_, n) => map(signal[2 * n], signal[2 * n + 1], n)).flat(),
  );
const times = (a, b, re, im) => [a * re - b * im, a * im + b * re];
const amplify = (x) => each(x, (a, b) => times(a, b, 1 / Math.sqrt(1 + 0.3 * (a * a + b * b)), 0.2 * (a * a + b * b)));
const skewed = (signal) => each(signal, (a, b) => [1.03 * a + 0.01, 0.97 * b]);
const near = (value, within) => expect.toSatisfy((found) => Math.abs(found - value) <= within);

const INPUT = filtered(new Float64Array(2 * LENGTH).map(draw), (f) => (f < 0.08 ? 1.1 : 0));
const ANTENNA = amplify(INPUT);
const prepared = (output, options) =>
  prepare(
    INPUT,
    output.map((v) => v + 1e-4 * draw()),
    settingsOf({ signal: "complex", mode: "pre", ...options }),
  );
const NARROW = filtered(ANTENNA, (f) => Math.max(0, Math.min(1, (0.14 - f) / 0.02)));
const SWITCHED = each(ANTENNA, (a, b, n) => (n >= 1500 && n < 2600 ? times(a, b, 0, 0.5) : [a, b]));
const LOOPED = new Float64Array(5 * LENGTH).map((_, k) => ANTENNA[(k + 2 * 2500) % ANTENNA.length]);
const gain = (at, im) => ({ kind: "gain", at: near(at, 2), gain: { re: near(0, 2e-3), im: near(im, 2e-3) } });

describe("the feedback receiver", () => {
  test.each([
    ["narrow band", NARROW, [{ kind: "band", low: near(-0.11, 0.02), high: near(0.11, 0.02) }], /narrower/],
    [
      "image",
      skewed(ANTENNA),
      [
        {
          kind: "receiver",
          image: { re: near(0.03, 5e-4), im: near(0, 5e-4) },
          offset: { re: near(0.01, 2e-4), im: near(0, 2e-4) },
        },
      ],
      /image at -30/,
    ],
    ["attenuator", SWITCHED, [gain(1500, 0.5), gain(2600, -2)], /switches by -6.0\d dB and 90.0°/],
    ["start in a loop", LOOPED, [{ kind: "loop", start: 2500 }], /sample 2500/],
  ])("its %s is named and taken out", (_, captured, faults, words) => {
    const { input, output, usable, mended } = prepared(captured);
    expect(mended).toEqual(faults);
    expect(describeFaults(mended)[0]).toMatch(words);
    const counted = (signal) => signal.filter((_value, k) => usable[k >> 1]);
    expect(snr(counted(amplify(input)), counted(output))).toBeGreaterThan(55);
    expect(prepared(captured, { mend: false }).mended).toEqual([]);
  });

  test.each([
    ["a clean capture", ANTENNA],
    ["a modulator's image and leak", amplify(skewed(INPUT))],
    ["a mild response", filtered(ANTENNA, (f) => 1 / (1 + (f / 0.25) ** 2))],
    ["warming", each(ANTENNA, (a, b, n) => times(a, b, 1 + 0.05 * Math.exp(-n / 800), 0))],
    ["the band before a post-linearizer", NARROW, { mode: "post" }],
    ["the image before a post-linearizer", skewed(ANTENNA), { mode: "post" }],
  ])("%s is left to the model", (_, captured, options = {}) => expect(prepared(captured, options).mended).toEqual([]));
});

test("a predistorted drive is not taken for a narrow receiver, and keeps the band of the first round", () => {
  let drive = INPUT;
  for (let pass = 0; pass < 8; pass++) {
    const got = amplify(drive);
    drive = drive.map((value, k) => value + 0.9 * INPUT[k] - got[k]);
  }
  const settings = settingsOf({ signal: "complex", mode: "pre" });
  const output = amplify(drive).map((value) => value + 1e-4 * draw());
  expect(prepare(drive, output, settings).mended).toEqual([]);
  expect(prepare(drive, output, settings, prepared(NARROW)).mended).toEqual(prepared(NARROW).mended);
});
