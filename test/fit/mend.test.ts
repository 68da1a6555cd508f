import { describe, expect, test } from "vitest";
import { fit, run } from "../../compiler/index.ts";
import { settingsOf } from "../../compiler/lab/options.ts";
import { prepare } from "../../compiler/lab/evidence/prepare.ts";
import { swapWarnings } from "../../compiler/lab/evidence/warnings.ts";
import { snr, uniform } from "../support/signals.ts";
import { COMPRESSOR, TINY, captureOf } from "./capture.ts";

const LENGTH = 6000;
const DELAY = 40;

/** Tones through a cubic, known at any time, so that a second clock needs no interpolation. */
function bench(signal, { count = 40, band = 0.1, level = () => 1, turn = 0.3, length = LENGTH } = {}) {
  const draw = uniform(7);
  const tones = Array.from({ length: count }, () => [2 * Math.PI * band * draw(), Math.PI * draw()]);
  const part = (wave, t) =>
    (level(t) * 0.3 * tones.reduce((sum, [rate, phase]) => sum + wave(rate * t + phase), 0)) / Math.sqrt(count);
  const entering = (t) => [part(Math.cos, t), signal === "complex" ? part(Math.sin, t) : 0];
  const leaving = (t) => {
    const [a, b] = entering(t);
    const [re, im] = [1 - 0.1 * (a * a + b * b), signal === "complex" ? turn * (a * a + b * b) : 0];
    return [a * re - b * im, a * im + b * re];
  };
  const sampled = (at) =>
    Float64Array.from(Array.from({ length }, (_, n) => at(n).slice(0, signal === "complex" ? 2 : 1)).flat());
  const record = ({ time = (n) => n, carrier = 0, spoil = (sample) => sample } = {}) =>
    sampled((n) => {
      const [a, b] = leaving(time(n) - DELAY);
      const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave(2 * Math.PI * carrier * time(n)));
      return spoil([a * cos - b * sin, a * sin + b * cos], n).map((value) => value + 1e-4 * draw());
    });
  const input = sampled(entering);
  return { input, record, prepared: (faults) => prepare(input, record(faults), settingsOf({ signal })) };
}

const RADIO = bench("complex");
const SOUND = bench("real");
const near = (value, within) => expect.toSatisfy((found) => Math.abs(found - value) <= within);
const carrier = (frequency) => ({ kind: "carrier", frequency: near(frequency, 2e-8) });
const clock = (ppm) => ({ kind: "clock", ppm: near(ppm, 0.2) });
const step = (kind, at, samples) => ({ kind, at: near(at, 20), samples });
const EVERYTHING = {
  carrier: -0.23,
  time: (n) => (n < 2500 ? n : n + 2) / (1 + 90e-6),
  spoil: ([a, b]) => [1.02 * a + 0.03, 0.98 * b],
};

describe("mending", () => {
  test.each([
    ["a tiny carrier offset", RADIO, { carrier: 1e-6 }, [carrier(1e-6)]],
    ["a fast clock", RADIO, { time: (n) => n / (1 + 200e-6) }, [clock(200)]],
    ["a slow clock on a real signal", SOUND, { time: (n) => n / (1 - 200e-6) }, [clock(-200)]],
    ["one dropped sample", SOUND, { time: (n) => (n < 3000 ? n : n + 1) }, [step("dropped", 3000, 1)]],
    [
      "a lost buffer and a repeated one",
      RADIO,
      { time: (n) => (n < 1500 ? n : n < 4000 ? n + 512 : n + 384) },
      [
        step("dropped", 1500, 512),
        /* Either copy may go. */ { kind: "repeated", at: near(4000 - 64, 64), samples: 128 },
      ],
    ],
  ])("takes out %s", (_, { prepared, record, input }, faults, found) => {
    const { mended, output, usable, input: kept } = prepared(faults);
    expect(mended).toEqual(found);
    const channels = input.length / LENGTH;
    const clean = record().subarray((kept.byteOffset - input.byteOffset) / 8);
    const counted = (samples) =>
      samples.subarray(0, channels * 5500).filter((_, k) => usable[Math.floor(k / channels)]);
    expect(snr(counted(output), counted(clean))).toBeGreaterThan(60);
  });

  test.each([
    ["zeros", () => [0, 0]],
    ["a receiver that settles", ([a, b]) => [a + 50, b]],
  ])("leaves out %s at both ends", (_, bad) => {
    const { mended } = RADIO.prepared({ spoil: (sample, n) => (n < 300 || n >= LENGTH - 150 ? bad(sample) : sample) });
    expect(mended).toMatchObject([
      { kind: "bad start", samples: near(300, 10) },
      { kind: "bad end", samples: near(150, 10) },
    ]);
  });

  test("follows a receiver that settles until its error is slight", () => {
    const { mended } = RADIO.prepared({ spoil: ([a, b], n) => [a + 0.5 * Math.exp(-n / 100), b] });
    expect(mended).toMatchObject([{ kind: "bad start", samples: near(480, 60) }]);
  });

  test("leaves out silence between bursts, and tracks the carrier across it", () => {
    const level = (t) => Math.min(1, Math.max(0, (Math.abs(t - 3000) - 1000) / 50));
    expect(bench("complex", { level }).prepared({ carrier: 0.01 }).mended).toEqual([
      carrier(0.01),
      { kind: "silence", at: near(2070, 70), samples: near(1860, 140) },
    ]);
  });

  test.each([
    ["a sound capture", RADIO, {}],
    ["a fraction of a sample", SOUND, { time: (n) => n - 0.5 }],
    ["AM/PM under a rising level", bench("complex", { level: (t) => 0.4 + t / LENGTH, turn: 1 }), {}],
  ])("does not touch %s", (_, { input, record }, faults) => {
    const output = record(faults);
    const signal = input.length === LENGTH ? "real" : "complex";
    expect(prepare(input, output, settingsOf({ signal }))).toEqual({ input, output, mended: [], warnings: [] });
  });

  test("finds a second clock and lost samples behind a resonance", () => {
    const draw = uniform(3);
    const input = Float64Array.from({ length: 12_000 }, draw);
    const rung = input.slice();
    for (let n = 2; n < rung.length; n++) rung[n] += 1.8 * rung[n - 1] - 0.96 * rung[n - 2];
    const output = rung.map((_, n) => {
      const time = (n < 10_000 ? n : n + 2) / (1 + 100e-6);
      const [whole, part] = [Math.floor(time), time % 1];
      return (1 - part) * (rung[whole] ?? 0) + part * (rung[whole + 1] ?? 0);
    });
    const { mended } = prepare(input, output, settingsOf({}));
    expect(mended).toEqual([{ kind: "clock", ppm: near(100, 3) }, step("dropped", 10_000, 2)]);
  });

  test("fit and run take out the same, all at once, and the spec holds none of it", () => {
    const output = RADIO.record(EVERYTHING);
    const result = fit(RADIO.input, output, TINY);
    expect(result.mended).toMatchObject([
      carrier(-0.23 / (1 + 90e-6)),
      { kind: "receiver", image: { re: near(0.02, 1e-4) }, offset: { re: near(0.03, 1e-4) } },
      clock(90),
      step("dropped", 2500, 2),
    ]);
    expect(result.nmse).toBeLessThan(-60);
    expect(result.spec).toContain("Taken out of the capture");
    const options = { reference: RADIO.input, align: true };
    const again = run(result.spec, output, options);
    expect([again.mended, again.warnings]).toEqual([result.mended, []]);
    const sound = run(result.spec, RADIO.record(), options).nmse.after;
    expect(sound).toBeLessThan(-45);
    expect(again.nmse.after).toBeLessThan(sound + 1);
    const turned = RADIO.record({ carrier: 0.01, spoil: ([a, b]) => [-b, a] });
    expect(run(result.spec, turned, options).nmse.after).toBeLessThan(sound + 1);
    expect(() => run(result.spec, turned, { ...options, mend: false })).toThrow(/matches the input at no delay/);
  });
});

describe("a clean capture of mixed character", () => {
  const draw = uniform(11);
  const smoothed = (values, pole, state = 0) => values.map((value) => (state = pole * state + (1 - pole) * value));
  const noise = (length, level, pole = 0.3) =>
    smoothed(
      Array.from({ length }, () => level * draw()),
      pole,
    );
  const lines = Array.from({ length: 335 }, (_, k) => k + 1);
  const period = Array.from({ length: 1024 }, (_, n) =>
    lines.reduce((sum, k) => sum + 0.002 * Math.cos((2 * Math.PI * n * k) / 1024 + (Math.PI * k * k) / 335), 0),
  );
  const periodic = (count) => Array.from({ length: count }, () => period).flat();
  const spring = (input) => {
    let [now, before] = [0, 0];
    return input.map(
      (value) => ([now, before] = [1.47 * now - 0.935 * before - 1.6 * now ** 3 + 0.43 * value, now])[1],
    );
  };
  const preamp = (input) => input.map((value) => value / (1 + Math.abs(value)));
  const recorded = (input, output, signal = "real") =>
    prepare(
      Float64Array.from(input),
      Float64Array.from(output, (value) => value + 1e-4 * draw()),
      settingsOf({ signal }),
    );

  test.each([
    [
      "noise around a multisine, through a resonance",
      [...noise(3000, 0.06), ...periodic(11), ...noise(4000, 0.06)],
      spring,
    ],
    ["the repeated peaks of a multisine", periodic(12), spring],
    ["soft playing between loud chords", [...noise(600, 3), ...noise(8000, 0.4), ...noise(600, 3)], preamp],
    ["a click in the first samples", [0, 0, 3, -3, ...noise(6000, 0.2)], preamp],
  ])("is left alone: %s", (_, input, system) => {
    expect(recorded(input, system(input))).toMatchObject({ mended: [], warnings: [] });
  });

  test("an amplifier that warms with its level has no carrier and no bad start", () => {
    const input = bench("complex", { level: (t) => (t < 2000 ? 2 : 0.7), length: 12_000 }).input;
    const powers = Array.from({ length: 12_000 }, (_, n) => input[2 * n] ** 2 + input[2 * n + 1] ** 2);
    const heat = smoothed(powers, 0.998);
    const output = input.map((value, k) => value + heat[k >> 1] * ((k % 2 ? 0.3 : -0.3) * input[k ^ 1] - 0.2 * value));
    expect(recorded(input, output, "complex").mended).toEqual([]);
  });

  test("but a periodic signal that is clipped is told", () => {
    const input = Array.from({ length: 4000 }, (_, n) => Math.sin((2 * Math.PI * n) / 32));
    const { warnings } = recorded(
      input,
      input.map((value) => Math.min(0.85, value)),
    );
    expect(warnings).toContainEqual(expect.stringMatching(/clips/));
  });
});

test.each([
  ["an amplifier that expands", { delay: 0, gain: 11, compression: 1.2 }, 0],
  ["the same, captured early", { delay: -9, gain: 11, compression: 1.2 }, 0],
  ["the same, late behind an attenuator", { delay: 9, gain: 0.1, compression: 1.2 }, 0],
  ["a compressor captured early behind an attenuator", { delay: -9, gain: 0.1, compression: 0.8 }, 0],
  ["scaled files that start early", { delay: -9, gain: 1 }, 0],
  ["swapped files that were lined up", { delay: 0, gain: 0.09, compression: 1.2 }, 1],
  ["swapped files that were scaled", { delay: -9, gain: 1, compression: 1.2 }, 1],
  ["swapped files of an unknown curve", { delay: -9, gain: 0.09 }, 1],
])("the warning of swapped files, for %s", (_, relation, count) => {
  expect(swapWarnings(relation)).toHaveLength(count);
});

describe("a range", () => {
  const wire = "mode: post\ninputBound: 9\nkernels:\n  - expression: x[n]\n";

  test("chooses the samples of a run and of a fit", () => {
    expect([...run(wire, Float64Array.of(1, 2, 3, 4), { range: { first: 1, end: 3 } }).output]).toEqual([2, 3]);
    const { input, output } = captureOf(COMPRESSOR);
    const { nmse, samples } = fit(input, output.fill(0, 0, 2000), { ...TINY, mend: false, range: { first: 1000 } });
    expect(nmse).toBeLessThan(-65);
    expect(samples.fitted + samples.heldOut).toBeLessThan(2000);
  });

  test.each([{ first: 9 }, { first: 2, end: 2 }, { first: 0.5 }, [1, 2]])("refuses %j", (range) => {
    expect(() => run(wire, Float64Array.of(1, 2, 3, 4), { range })).toThrow(/--range/);
  });
});

describe("what a fit says", () => {
  test.each([
    [/clip/, RADIO, { spoil: (sample) => sample.map((value) => Math.max(-0.45, Math.min(0.45, value))) }],
    [/only 1 tone/, bench("real", { count: 1 }), {}],
    [/only 2 tones/, bench("complex", { count: 2 }), {}],
    [/narrow band/, bench("complex", { band: 0.003 }), {}],
  ])("it warns: %s", (pattern, { prepared }, faults) => {
    expect(prepared(faults).warnings).toEqual([expect.stringMatching(pattern)]);
  });

  test("a predistorter starts from the distortion, and leaves the instrument's noise out", () => {
    const { input, output } = captureOf(COMPRESSOR, { noise: 3e-3 });
    const { linearizer, backOff, gain, target } = fit(input, output, { ...TINY, mode: "pre" });
    const line = input.map((value, k) => gain.re * value + (k % 2 ? gain.im : -gain.im) * input[k ^ 1]);
    expect(Math.abs(linearizer.before + snr(output, line))).toBeLessThan(1.5);
    expect(backOff).toBeCloseTo(20 * Math.log10(Math.hypot(gain.re, gain.im) / Math.hypot(target.re, target.im)), 6);
    expect(linearizer.throughModel).toBeLessThan(linearizer.modelError);
    expect(linearizer.after).toBeGreaterThan(linearizer.throughModel);
    expect(linearizer.after).toBeLessThan(linearizer.modelError - 10);
  });
});
