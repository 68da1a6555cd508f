import { expect, test } from "vitest";
import { calibrate, run } from "../../compiler/index.ts";
import { ONE, codes, record } from "../support/converter.ts";
import { uniform } from "../support/signals.ts";

const sinadOf = ({ spec }, signal, type) => run(spec, signal, { tone: true, type }).tone.after.sinad;
const expected = ({ frontier }) => -frontier.find(({ chosen }) => chosen).error;
const single = { ...ONE, offset: [0], length: 8192 };

/** The top three bits weigh too much or too little, and more so in each further channel. */
const sar = (signal, period = 1) =>
  codes(signal).map(
    (code, n) => code + (6 + 2 * (n % period)) * (code >> 11) + 5 * ((code >> 10) & 1) - 2 * ((code >> 9) & 1),
  );

test("wrong bit weights get a table of pieces, whose figure holds on another tone", () => {
  const result = calibrate([sar(record(0.012347, single))]);
  expect(result).toMatchObject({ table: { kind: "pieces" }, iterations: 0, latency: 0 });
  const other = sar(record(0.30131, single));
  expect(sinadOf(result, other)).toBeGreaterThan(69);
  expect(Math.abs(sinadOf(result, other) - expected(result))).toBeLessThan(1);
  expect(sinadOf(result, other, "q15")).toBeGreaterThan(68);

  const beyond = run(result.spec, Float64Array.of(100, 110, 3990, 4000)).output;
  for (const at of [0, 2]) expect(beyond[at + 1] - beyond[at]).toBeCloseTo(10, 3);
});

test("codes with errors of their own get a point each", () => {
  const draw = uniform(5);
  const errors = Array.from({ length: 256 }, () => 0.9 * draw());
  const read = (frequency) =>
    record(frequency, single)
      .map((v) => Math.round(128 * (1 + v)))
      .map((code) => code + errors[code]);
  // This tone all but repeats after 81 samples, so its rounding looks like 27 channels.
  expect(calibrate([read(0.012347)]).period).toBe(1);
  const result = calibrate([read(0.012713)]);
  expect(result.table.kind).toBe("codes");
  // Rounding to 8 bits leaves 48.9 dB at this level.
  expect(sinadOf(result, read(0.30131))).toBeGreaterThan(48.3);
});

test("tables work together with interleaving, skew and slewing", () => {
  const settings = { gain: [1.01, 0.99], skew: [0.01, -0.01], offset: [0.01, 0], length: 8192 };
  const read = (frequency) => sar(record(frequency, { ...settings, bend: (v, slope) => -0.004 * v * v * slope }), 2);
  const result = calibrate([read(0.051713), read(0.380317)]);
  expect(result).toMatchObject({ period: 2, table: { kind: "pieces" } });
  expect(sinadOf(result, read(0.27071))).toBeGreaterThan(65);
  expect(Math.abs(sinadOf(result, read(0.27071)) - expected(result))).toBeLessThan(1.5);
});

test("a smooth converter gets no table, even where a coherent tone repeats its rounding", () => {
  const coherent = Float64Array.from({ length: 16384 }, (_, n) => 0.9 * Math.sin((2 * Math.PI * 37 * n) / 1024 + 1));
  for (const signal of [record(0.012347, single), coherent])
    expect(calibrate([codes(signal)], { period: 1 }).table).toBeUndefined();
});
