import { describe, expect, test } from "vitest";
import { fit, measure } from "../../compiler/index.ts";
import { project } from "./volterrac.ts";

const N = 3000;
const CHANNEL = { signal: "complex", sampleRate: 1, bandwidth: 0.18, spacing: 0.2 };

/** A looped waveform from its lines: [bin, amplitude]. */
function waveform(lines, { length = N, delay = 0, gain = 1, phase = 0 } = {}) {
  const signal = new Float64Array(2 * length);
  for (const [bin, size] of lines) {
    for (let n = 0; n < length; n++) {
      const angle = (2 * Math.PI * bin * (n - delay)) / N + ((bin ** 3 * 7919) % 1009) + phase;
      signal[2 * n] += gain * size * Math.cos(angle);
      signal[2 * n + 1] += gain * size * Math.sin(angle);
    }
  }
  return signal;
}

const MAIN = Array.from({ length: 539 }, (_, k) => [k - 269, 539 ** -0.5]);
const LINES = [...MAIN, [-600, 1e-4], [560, 1e-3]];
const reference = waveform(MAIN);
const csv = (signal) => `I,Q\n${Array.from(signal, (value, k) => value + (k % 2 ? "\n" : ",")).join("")}`;

describe("measure", () => {
  test.each([0.2, 0.18])("a loop's ACPR is exact at a spacing of %d, wherever the capture starts", (spacing) => {
    const capture = waveform(LINES, { delay: 1234.3, gain: 0.3, phase: 1 });
    const figures = measure(capture, { ...CHANNEL, spacing, reference });
    expect(figures.acpr.lower).toBeCloseTo(-80, 2);
    expect(figures.acpr.upper).toBeCloseTo(-60, 2);
    expect(figures.reference.acpr.upper).toBeLessThan(-200);
    expect(figures.nmse).toBeCloseTo(-59.96, 1);
    expect(figures.evm).toBeLessThan(-80);
    expect(figures.delay).toBeCloseTo(1234.3, 3);
    expect(Math.atan2(figures.gain.im, figures.gain.re)).toBeCloseTo(1, 4);
    expect(figures.mended).toEqual([]);
  });

  test("a capture that is no whole period does not leak", () => {
    const { acpr } = measure(waveform(LINES, { length: 4321 }), CHANNEL);
    expect(Math.abs(acpr.lower + 80)).toBeLessThan(0.3);
  });

  test("a tone gets its THD and its peak to average", () => {
    const tone = Float64Array.from({ length: 2000 }, (_, n) => Math.sin(0.31 * n) + 1e-3 * Math.sin(0.93 * n));
    expect(measure(tone)).toMatchObject({ papr: expect.closeTo(3, 1), tone: { thd: expect.closeTo(-60, 1) } });
  });

  test.each(["post", "pre"])("a %s fit claims no ACPR below a spur that no model explains", (mode) => {
    const spur = waveform([[560, 1e-3]]);
    const power = (k) => reference[k] ** 2 + reference[k ^ 1] ** 2;
    const capture = reference.map((value, k) => value * (1 - 0.01 * power(k)) + spur[k]);
    const { acpr, evm } = fit(reference, capture, { ...CHANNEL, mode, order: 3, memory: 0, lookAhead: 0 });
    expect(acpr.before.upper).toBeCloseTo(measure(capture, CHANNEL).acpr.upper, 6);
    expect(Math.abs(acpr.after.upper + 60)).toBeLessThan(1);
    expect(evm.after).toBeLessThan(evm.before - 10);
    expect(acpr.simulated).toBe(mode === "pre");
  });

  const { volterrac, json, read } = project({
    "x.csv": csv(reference),
    "<b>y.csv": csv(waveform(LINES, { gain: 1000 })),
    "flat.csv": csv(new Float64Array(600)),
    "wire.yaml": "{mode: post, signal: complex, inputBound: 4, iterations: 0, kernels: [{values: [1]}]}",
  });

  test("the page has the charts, and file names stay text", async () => {
    const { captures } = await json("measure", "<b>y.csv", "x.csv", "--reference", "x.csv", "-o", "page.html");
    expect(captures.map(({ nmse }) => nmse)).toEqual([expect.closeTo(-59.96, 1), -300]);
    expect(read("page.html")).toMatch(/Spectra[^]*AM\/AM[^]*AM\/PM/);
    expect(read("page.html")).not.toContain("<b>");
  });

  test("a refusal names the file", async () => {
    const { status, stderr } = await volterrac("measure", "x.csv", "flat.csv");
    expect([status, stderr]).toEqual([2, expect.stringContaining("flat.csv: the capture is constant")]);
  });

  test("run says that another gain is the error, and points here", async () => {
    const { stderr } = await volterrac("run", "wire.yaml", "<b>y.csv", "--reference", "x.csv", "-o", "out.npy");
    expect(stderr).toMatch(/60\.0 dB above.*volterrac measure/);
  });
});
