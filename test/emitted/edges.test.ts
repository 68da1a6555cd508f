/** Specs and uses at the edges, in JavaScript and C. */
import { describe, expect, test } from "vitest";
import { emitUnits, runC, TOOLCHAINS, toolchains } from "../support/c.ts";
import { caseNamed } from "../support/cases.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { emitScript, runScript, typeCheck } from "../support/script.ts";
import { noise, TYPES, uniform } from "../support/signals.ts";
import { needs } from "../support/workspace.ts";

function jobOf(keys, { count = 100, ...rest } = {}) {
  const spec = { name: "edge", mode: "post", inputBound: 0.5, iterations: 2, ...keys };
  return { spec, input: noise(spec, count, 0.5), ...rest };
}

const expression = (text, keys, rest) => jobOf({ kernels: [{ expression: text }], ...keys }, rest);
const run = (count) => ({ do: "process", count });
const setHeat = (value, refused) => ({ do: "set", name: "heat", value, refused });
const HEAT = { parameters: { heat: { range: [-1, 2], initial: 0.5 } } };
const draw = uniform(3);
const taps = (length) => Array.from({ length }, () => draw() / length);

const EDGES = Object.entries({
  "the identity, which has no state": expression("x[n]"),
  "the complex identity": expression("x[n]", { signal: "complex" }, { type: "f32" }),
  "no iterations": expression("x[n] + 0.1 * x[n-1]^2", { iterations: 0 }),
  "no iterations, and an offset behind a filter": expression("x[n] + 0.1", {
    iterations: 0,
    mode: "pre",
    target: { b: [1, 0.5] },
  }),
  "32 iterations": expression("x[n] + 0.1 * x[n-1]^2", { iterations: 32 }),
  "no memory": expression("x[n] - 0.1 * x[n]^3", {}, { type: "f32" }),
  "an offset alone": expression("0.25"),
  "terms that cancel": expression("x[n] + x[n-1] * x[n-2] - x[n-2] * x[n-1]"),
  "no first order": expression("0.5 * x[n]^2"),
  "an envelope alone, which has no Q": expression("x[n] + 0.1 * abs(x[n-1])", { signal: "complex" }),
  "order 15": expression("x[n] + (x[n] - 0.5 * x[n-1])^15"),
  "an unused parameter": expression("x[n] + 0.1 * x[n-1]", HEAT, { actions: [setHeat(1), run(100)] }),
  "a cycle of one value": expression("x[n] + one * x[n-1]", { parameters: { one: { cycle: [0.1] } } }),
  "a period too long for a table": expression("x[n] + 0.1 * sin(2 * pi * 123457 * n / 1000003) * x[n-1]"),
  "the longest delay": expression("x[n] + 0.2 * x[n-4096] * x[n-1]", {}, { count: 13_000 }),
  "a block of 4,096": expression("x[n] + 0.1 * x[n-3]^2", {}, { count: 9000, blockSize: 4096 }),
  "a long stream in short calls": expression(
    "x[n] + 0.1 * x[n-50] * x[n-2]",
    {},
    { count: 6000, actions: Array.from({ length: 400 }, (_, k) => (k % 2 === 0 ? run(23) : { do: "step", count: 7 })) },
  ),
  "7,000 taps": jobOf(
    { iterations: 1, kernels: [{ values: [1, ...taps(3999)] }, { order: 2, separable: taps(3000) }] },
    { count: 200 },
  ),
  "a long target": jobOf(
    { target: { b: [1, ...taps(120)], a: [1, ...taps(40)] }, kernels: [{ values: [1] }] },
    { count: 400 },
  ),
  "settings, refusals and a reset": expression("x[n] + 0.1 * heat * x[n-1]^2", HEAT, {
    actions: [
      run(20),
      setHeat(2),
      run(20),
      ...[2.5, -1.5, NaN, Infinity].map((v) => setHeat(v, true)),
      run(20),
      { do: "reset" },
      run(20),
      setHeat(-1),
      run(20),
    ],
  }),
  "the ends of a range that f32 cannot hold": expression(
    "x[n] + heat * x[n-1]",
    { parameters: { heat: { range: [-0.1, 0.3], initial: 0.1 } } },
    { type: "f32", actions: [setHeat(0.3), run(50), setHeat(-0.1), run(50)] },
  ),
}).map(([title, job]) => ({ ...job, title, expected: literalOutput(job) }));

test.each(EDGES)("JavaScript is right for $title", (job) => expectOutput(runScript(job), job));

test("TypeScript passes a strict check for all", async () => {
  await typeCheck(EDGES.flatMap((job, k) => emitScript({ ...job, spec: { ...job.spec, name: `edge${k}` } }, "ts")));
});

test.concurrent.for(toolchains("sanitized", "clangNative"))(
  "C is right for all under $title",
  async (toolchain, context) => {
    needs(context, toolchain.compiler);
    (await runC(emitUnits(EDGES), toolchain)).forEach((output, k) => expectOutput(output, EDGES[k]));
  },
);

describe("a recursive filter on silence reaches zero, and does not linger among the denormals", () => {
  const SMALLEST_NORMAL = { f64: 2 ** -1022, f32: 2 ** -126 };
  // L⁻¹ has a pole at 0.9, where rounding holds a denormal forever.
  const jobs = ["post", "pre"].flatMap((mode) =>
    TYPES.map((type) => ({
      spec: { ...caseNamed("fir_target_post").spec, mode, iterations: 1, target: { b: [2, -1.8] } },
      type,
      input: [0.1, ...Array(8000).fill(0)],
    })),
  );
  const expectQuiet = (output, { type }) => {
    expect(output.slice(-100).filter((value) => value !== 0)).toEqual([]);
    expect(output.filter((value) => value !== 0 && Math.abs(value) < SMALLEST_NORMAL[type]).length).toBeLessThan(100);
  };

  test.each(jobs)("in JavaScript, $spec.mode, $type", (job) => expectQuiet(runScript(job), job));

  test("in C", async (context) => {
    needs(context, "gcc");
    (await runC(emitUnits(jobs), TOOLCHAINS.gcc)).forEach((output, k) => expectQuiet(output, jobs[k]));
  });
});
