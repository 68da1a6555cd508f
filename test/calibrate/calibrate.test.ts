import { expect, test } from "vitest";
import { calibrate, run } from "../../compiler/index.ts";
import { FOUR, ONE, codes, record } from "../support/converter.ts";

const sinadAfter = ({ spec }, signal, type) => run(spec, signal, { tone: true, type }).tone.after.sinad;

function expectChannels({ channels }, digits) {
  for (const kind of ["gain", "skew"])
    channels.forEach((channel, k) => expect(channel[kind]).toBeCloseTo(FOUR[kind][k], digits));
}

test("one tone gives the channels and the curve, and mends the whole band", () => {
  const result = calibrate([record(0.1013)]);
  expect(result).toMatchObject({ period: 4, certified: true, warnings: [], band: { low: 0, high: 0.4 } });
  expectChannels(result, 4);
  expect(result.curve).toEqual([expect.closeTo(0.004 * 0.9, 4), expect.closeTo(-0.02 * 0.81, 4)]);
  for (const frequency of [0.0131, 0.3971]) expect(sinadAfter(result, record(frequency))).toBeGreaterThan(74);
});

test("unsigned codes that clip and start at any channel give a linearizer that works in q15", () => {
  const result = calibrate([record(0.0517), record(0.2903, { first: 3, level: 1.05 })].map(codes));
  expect(result.tones.map(({ firstChannel }) => firstChannel)).toEqual([0, 3]);
  expect(result.warnings).toEqual([expect.stringMatching("2: it clips"), expect.stringMatching("at channel 3")]);
  expectChannels(result, 4);
  expect(sinadAfter(result, codes(record(0.2117)), "q15")).toBeGreaterThan(69);
});

test("a recording that starts late and stops early is fitted where its tone is steady", () => {
  const result = calibrate([record(0.1013).fill(0, 0, 15).fill(0, -3)]);
  expect(result.warnings).toEqual(["first", "last"].map((side) => expect.stringMatching(`not steady in its ${side}`)));
  expectChannels(result, 4);
  expect(sinadAfter(result, record(0.3971))).toBeGreaterThan(74);
});

test.each([2, 3])("a skew has its true sign and size in Nyquist zone %i", (zone) => {
  const start = (zone - 1) / 2;
  const result = calibrate([record(start + 0.1713)], { zone, period: 4 });
  expectChannels(result, 4);
  expect(result.band).toEqual({ low: start + 0.1, high: start + 0.4 });
  expect(sinadAfter(result, record(start + 0.3307))).toBeGreaterThan(73);
});

test("a mismatch of bandwidth is fitted only where the tones show it", () => {
  const frequencies = [0.0517, 0.2109, 0.3803];
  expect(calibrate(frequencies.map((at) => record(at))).spec).not.toMatch(/droop|dispersion/);
  const settings = { corner: [1.5, 1.6, 1.45, 1.55] };
  const result = calibrate(frequencies.map((at) => record(at, settings)));
  expect(result.spec).toMatch("droop");
  expect(sinadAfter(result, record(0.3107, settings))).toBeGreaterThan(73);
});

test("a single converter gets a curve and no latency", () => {
  const result = calibrate([record(0.1013, ONE)]);
  expect(result).toMatchObject({ period: 1, latency: 0, certified: true });
  expect(result.tones[0].figures.after.sinad).toBeGreaterThan(75);
});

const bend = (v, slope) => 0.002 * v * slope - 0.008 * v * v * slope;

test("slewing of interleaved channels is found, and mended at other frequencies and levels", () => {
  const result = calibrate([0.0517, 0.3803].map((at) => record(at, { bend })));
  expect(result.warnings).toEqual([]);
  expect(result.slewing).toEqual([
    { power: 1, slopes: 1, weight: expect.closeTo(0.002 * 0.9, 4) },
    { power: 2, slopes: 1, weight: expect.closeTo(-0.008 * 0.81, 4) },
  ]);
  expect(result.weakest.after).toBeLessThan(result.weakest.before - 20);
  expect(sinadAfter(result, record(0.2707, { bend, level: 0.8 }))).toBeGreaterThan(73);
});

test("slewing has its true sign in a mirrored zone, and one tone says what it cannot tell", () => {
  const result = calibrate([record(0.8287, { ...ONE, bend })], { zone: 2 });
  expect(result.slewing[1].weight).toBeCloseTo(-0.008 * 0.81, 4);
  expect(result.warnings).toEqual([expect.stringMatching("One frequency cannot show")]);
  expect(sinadAfter(result, record(0.6693, { ...ONE, bend }))).toBeGreaterThan(73);
});

test.each([
  ["steps", record(0.0123, { ...ONE, bend: (v) => 0.002 * Math.sign(v - 0.2) }), { certified: true }],
  ["bends sharply", record(0.0123, { ...ONE, bend: (v) => 0.3 * v ** 13 }), { certified: true }],
  ["the generator's own", record(0.0123, { ...ONE, bend: (v, slope) => 0.1 * v * v * slope })],
  ["interference", record(0.0123, ONE).map((value, n) => value + 1e-3 * Math.sin(1.9 * n))],
  ["wanders", record(0.0123, ONE).map((value, n) => value * (1 + 1e-3 * Math.sin(n / 200)))],
  ["jitter of 0.001", record(0.3123, { ...ONE, jitter: 0.0012 })],
  ["show 4 channels", record(0.1013), { period: 1 }],
  ["differ in their curves", record(0.1013, { bend: (v, _, channel) => 0.003 * channel * v * v }), { certified: true }],
])("what the model leaves is named: %s", (cause, recording, options = {}) => {
  expect(calibrate([recording], options).warnings.join()).toMatch(cause);
});

test("tones that cannot fix the model are refused, or fix less and say so", () => {
  expect(() => calibrate([record(0.125)], { period: 4 })).toThrow("multiple of fs/8");
  const result = calibrate([record(0.05)], { period: 4 });
  expect(result.warnings.join()).toMatch("the curve ends at order 2");
  expect(() => calibrate([new Float64Array(500)])).toThrow("constant");
  expect(() => calibrate([record(0.1, { level: 0, offset: [0, 0, 0, 0] })])).toThrow("no one sine");
  expect(() => calibrate([record(0.1013)], { period: 2.5 })).toThrow("whole number");
});
