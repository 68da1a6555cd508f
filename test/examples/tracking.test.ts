/** examples/tracking: in the closed loop of `simulate`, and on a Cortex-M4F by the command of its README. */
import { cpSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { compile, report, simulate } from "../../compiler/index.ts";
import { courseAgainst } from "../../compiler/lab/measure/closed-loop.ts";
import { readExample } from "../../scripts/gallery.js";
import { inRepository } from "../cli/volterrac.ts";
import { needsTarget } from "../firmware/units.ts";
import { runTool, workspace } from "../support/workspace.ts";

const spec = parse(readExample("tracking/dpd.yaml"));
const system = readExample("tracking/warming.yaml");

test.concurrent("the firmware follows the amplifier from outside the interrupt", async (context) => {
  needsTarget(context, "cmake", "make");
  const root = workspace([]);
  for (const part of ["examples/tracking", "examples/firmware/board"])
    cpSync(inRepository(part), join(root, part), { recursive: true, filter: (path) => basename(path) !== "build" });
  for (const part of ["dist", "cmake"]) symlinkSync(inRepository(part), join(root, part));
  const printed = await runTool(join(root, "examples/tracking"), "cmake", ["--workflow", "--preset", "f32"]);
  const [warm, tracked] = [...printed.matchAll(/^error [a-z ]+: +(-\d+) dB/gm)].map(([, figure]) => Number(figure));
  expect(warm).toBeGreaterThan(-45);
  expect(tracked).toBeLessThan(warm - 15);
});

test("the loop follows the warm-up, and noise in the feedback costs some of that", () => {
  const [clean, noisy] = [undefined, 25].map(
    (snr) => simulate(spec, { system, type: "f32", blocks: 48, snr }).tracking,
  );
  expect(clean.tracked.errors).toHaveLength(48);
  expect(clean.tracked.errors[0]).toBe(clean.untracked.errors[0]);
  expect(clean.tracked.end).toBeLessThan(clean.untracked.end - 15);
  expect(Object.values(clean.results).reduce((sum, count) => sum + count)).toBe(48);
  expect(noisy.untracked).toEqual(clean.untracked);
  expect(noisy.tracked.end).toBeGreaterThan(clean.tracked.end + 3);
});

test("a real post-linearizer with latency follows its sensor", () => {
  const kernelsWith = (cubic) => [{ expression: `0.05 * x[n+1] + x[n] - ${cubic} * x[n]^3` }];
  const sensor = { mode: "post", inputBound: 0.8, iterations: 4, tracking: true, kernels: kernelsWith(0.05) };
  const { tracked, untracked } = simulate(sensor, { system: { kernels: kernelsWith(0.12) }, blocks: 30 }).tracking;
  expect(untracked.end).toBeLessThan(-30);
  expect(tracked.end).toBeLessThan(untracked.end - 15);
});

test("a tracker with the proof compiles in f32, and is simulated from 0 iterations on", () => {
  const kernels = [{ expression: "x[n] - 0.05 * x[n]^3" }];
  const proved = { mode: "post", inputBound: 0.8, iterations: 2, tracking: { proof: true }, kernels };
  expect(() => compile(proved, { emit: ["c"], type: "f32" })).not.toThrow();
  const { snr, tracking } = simulate(proved, { system: { kernels }, blocks: 2, compare: true });
  expect(snr).toHaveLength(3);
  expect(tracking.tracked.errors).toHaveLength(2);
});

test("only a closed loop has a plot in the report", () => {
  expect(report(spec, { system, blocks: 3 }).html).toContain("Error over time");
  expect(report(spec).html).not.toContain('id="tracking"');
});

test.each([
  [{ snr: 30 }, /--snr.*needs --system/],
  [{ system, snr: NaN }, /--snr.*finite/],
  [{ system, blocks: 0.5 }, /--blocks.*whole number/],
  [{ system, blocks: 4, input: new Float64Array(8).fill(0.1) }, /--blocks.*test signal/],
])("the loop's options are checked: %#", (options, message) => expect(() => simulate(spec, options)).toThrow(message));

test("a block's error is its spur alone, whatever its gain and delay, and silence has none", () => {
  const sine = (cycles, n) => (n < 3072 ? Math.sin((2 * Math.PI * cycles * n) / 1024) : 0);
  const signal = (at) => Float64Array.from({ length: 4096 }, (_, n) => at(n));
  const courseOf = courseAgainst(
    signal((n) => sine(40, n)),
    "real",
  );
  const { errors, gain } = courseOf(signal((n) => 2 * sine(40, n + 0.02) + 0.002 * sine(120, n)));
  expect(errors[1]).toBeCloseTo(-60, 1);
  expect(errors[3]).toBeNaN();
  expect(gain).toBeCloseTo(6.02, 1);
});
