import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readSignal } from "../../compiler/files/index.ts";
import { run } from "../../compiler/index.ts";
import { project, specWith } from "./volterrac.ts";

const WIRE = { kernels: [{ values: [1] }], inputBound: 8 };
const FILES = {
  "complex.json": specWith({ ...WIRE, signal: "complex" }),
  "real.json": specWith(WIRE),
  "complex.csv": "I,Q\n0.5,-0.25\n0.125,0\n",
  "large.csv": "I,Q\n3,4\n0,0\n",
  "real.csv": "0.5\n-0.25\n0.125\n0\n",
};
const RATE = ["--sample-rate", "1e8"];

describe.concurrent("waveform files", () => {
  test.each([
    ...["wv", "iq.tar", "sigmf", "sigmf-meta", "cs8"].map((ending) => ["complex", ending]),
    ...["iq.tar", "sigmf-data"].map((ending) => ["real", ending]),
  ])("a %s signal reads back from .%s", async (kind, ending) => {
    const { json, folder } = project(FILES);
    await json("run", `${kind}.json`, `${kind}.csv`, "-o", `a&b.${ending}`, ...RATE);
    const { signal, sampleRate, warnings } = readSignal(join(folder, `a&b.${ending}`), { kind });
    expect([[...signal], sampleRate, warnings]).toEqual([
      [0.5, -0.25, 0.125, 0],
      ending === "cs8" ? undefined : 1e8,
      [],
    ]);
  });

  test(".wv scales the longest vector to full scale, and states the levels", async () => {
    const { json, folder } = project(FILES);
    const { warnings } = await json("run", "complex.json", "large.csv", "-o", "x.wv", ...RATE);
    expect(warnings).toEqual([expect.stringContaining("times 0.199988")]);
    const bytes = readFileSync(join(folder, "x.wv"));
    expect(bytes.toString("latin1")).toMatch(
      /^\{TYPE: SMU-WV,0\}.*\{LEVEL OFFS: 3\.010\d+,0\.000\d+\}.*\{WAVEFORM-9:#.{8}\}$/s,
    );
    expect([bytes.readInt16LE(bytes.length - 9), bytes.readInt16LE(bytes.length - 7)]).toEqual([19660, 26213]);
    expect([...readSignal(join(folder, "x.wv")).signal]).toEqual([3, 4, 0, 0].map((value) => expect.closeTo(value, 3)));
  });

  test.each([
    ["real", "x.wv", "holds complex samples"],
    ["complex", "x.iq.tar", "give --sample-rate"],
    ["complex", "x.tar", "does not write tar"],
  ])("a %s signal is refused as %s", async (kind, name, cause) => {
    const { volterrac, folder } = project(FILES);
    const result = await volterrac("run", `${kind}.json`, `${kind}.csv`, "-o", name);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
    expect(readdirSync(folder)).not.toContain(name);
  });
});

const spec = (keys) => ({ mode: "post", inputBound: 1, iterations: 1, ...keys });
const WAVE = Float64Array.of(0.5, -0.25, 0.125, 1);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("a loop is the cyclic response, of the system and of the linearizer", () => {
  const echo = spec({ kernels: [{ values: [1, 0.25] }] });
  const cyclic = (tap) => [...WAVE].map((value, n) => value + tap * WAVE.at(n - 1));
  expect([...run(echo, WAVE, { loop: true, system: true }).output]).toEqual(near(cyclic(0.25), 12));
  expect([...run({ ...echo, relaxation: 1 }, WAVE, { loop: true }).output]).toEqual(near(cyclic(-0.25), 12));
});

test("a signal far slower than the loop settles", () => {
  const slow = spec({
    sampleRate: 1000,
    signals: { warm: { of: "x[n]^2", filter: { timeConstant: 30 } } },
    kernels: [{ expression: "x[n] - 0.1*x[n]*warm[n]" }],
  });
  const { output, warnings } = run(slow, new Float64Array(100).fill(0.5), { loop: true, system: true });
  expect([output[0], warnings]).toEqual([expect.closeTo(0.5 - 0.1 * 0.5 ** 3, 8), []]);
});

test("coefficients that do not fit the loop are warned of", () => {
  const warned = (period) =>
    run(spec({ kernels: [{ values: [1, `0.1*cos(2*pi*n/${period})`] }] }), WAVE, { loop: true }).warnings.join();
  expect(warned(3)).toContain("repeat every 3 samples");
  expect(warned(4)).not.toContain("seam");
});

test("noise has the level that is asked for, and follows its seed", () => {
  const input = Float64Array.from({ length: 20_000 }, (_, n) => Math.sin(n));
  const noisy = (seed) => run(spec(WIRE), input, { system: true, snr: 40, seed }).output;
  const power = noisy(1).reduce((sum, value, n) => sum + (value - input[n]) ** 2, 0) / input.length;
  expect(10 * Math.log10(0.5 / power)).toBeCloseTo(40, 0);
  expect(noisy()[0]).toBe(noisy(1)[0]);
  expect(noisy(2)[0]).not.toBe(noisy(1)[0]);
  expect(() => run(spec(WIRE), input, { snr: 40 })).toThrow("needs --system");
});
