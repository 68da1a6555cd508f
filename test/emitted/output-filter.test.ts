/** `outputFilter`: the last iterate passes through a filter, inside the proof. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, compile, explain, report, run, simulate } from "../../compiler/index.ts";
import { applySystem } from "../reference/system.ts";
import { timingOf } from "../reference/timing.ts";
import { emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { expectWithinBounds } from "../support/hard-signals.ts";
import { expectOutput } from "../support/job.ts";
import { withMethods } from "../support/methods.ts";
import { runScript } from "../support/script.ts";
import { noise, snr, toNumbers, toSamples } from "../support/signals.ts";
import { jobs, specOf, specs, withOutputFilter, withStart } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

const POST = specs({ maxDelay: 4, maxOrder: 3 }).map((spec) => ({ ...spec, mode: "post" }));
const FILTERED = withOutputFilter(POST, 1);
const RUNTIME = FILTERED.map((spec) => ({ ...spec, coefficients: "runtime" }));
const DRAWN = fc.oneof(withMethods(FILTERED), withStart(FILTERED), RUNTIME);

const PLAIN = specOf("x[n] - 0.1 * x[n-1]^3", { inputBound: 1 });
/** Its peak gain is 2.5, and its delay 2. */
const SPEC = { ...PLAIN, outputFilter: { b: [0.25, 0.5, 1, 0.5, 0.25] } };

test("JavaScript and WebAssembly equal the equations, and have their latency", () => {
  fc.sample(jobs(DRAWN, 40), runs(24)).forEach((job, k) => {
    expectOutput(runScript({ ...job, wasm: k % 4 === 0 }), job);
    if (k % 3 === 0) expect(check(job.spec).latency).toBe(timingOf(job.spec).latency);
  });
});

test("C equals the equations", async (context) => {
  needs(context, "gcc");
  const units = emitUnits(fc.sample(jobs(DRAWN, 80), runs(5)));
  (await runC(units, TOOLCHAINS.gcc)).forEach((output, k) => expectOutput(output, units[k].job));
});

test("no bound is exceeded, and a steady input comes near it", () => {
  const drawn = withMethods(FILTERED, ["richardson", "pth-order"]);
  for (const spec of fc.sample(drawn, { ...runs(6), unbiased: true })) expectWithinBounds(spec);
  expect(expectWithinBounds({ ...SPEC, iterations: 0 })).toBeGreaterThan(0.9);
});

test("the contraction stays, the bounds grow by the peak gain, and auto follows", () => {
  const [plain, filtered] = [check(PLAIN), check(SPEC)];
  expect(filtered).toMatchObject({ certified: true, contraction: plain.contraction, latency: 2 });
  expect(filtered.errorBounds).toEqual(plain.errorBounds.map((bound) => expect.closeTo(2.5 * bound, 12)));
  expect(check({ ...SPEC, limit: 1 }).peak).toBe(2.5);
  const auto = { iterations: "auto", accuracy: 1.01 * plain.errorBounds[3] };
  expect([PLAIN, SPEC].map((spec) => check({ ...spec, ...auto }).iterations)).toEqual([3, 4]);
});

test("13 symmetric taps cost 14 multiplies on a complex signal", () => {
  const half = [0.01, -0.02, 0.03, -0.05, 0.08, 0.2];
  const plain = { ...PLAIN, signal: "complex" };
  const filtered = { ...plain, outputFilter: { b: [...half, 0.6, ...half.toReversed()] } };
  expect(explain(filtered).cost.multiplies - explain(plain).cost.multiplies).toBe(14);
});

test("simulate compares with the filtered target, and run with the target itself", () => {
  const { snr: ratios, nmse } = simulate({ ...SPEC, iterations: 12 });
  expect(ratios.at(-1)).toBeGreaterThan(120);
  expect(nmse.before).toBeCloseTo(-ratios[0], 9);

  const spec = { ...PLAIN, iterations: 12, outputFilter: { b: [0, 0, 0, 0.9] } };
  const reference = Float64Array.from(noise(spec, 500, 1));
  const input = Float64Array.from(toNumbers(spec, applySystem(spec, toSamples(spec, [...reference]))));
  expect(run(spec, input, { reference })).toMatchObject({ latency: 3, nmse: { after: expect.closeTo(-20, 3) } });
});

test.each([
  ["q15", 65],
  ["q31", 140],
])("%s scales its output for the filter's gain", (type, least) => {
  for (const outputFilter of [SPEC.outputFilter, { b: [40, 60] }, { b: [0.001], a: [1, -0.5] }]) {
    const { fixed } = check({ ...PLAIN, outputFilter }, { type });
    expect(fixed).toMatchObject({ rangesProved: true, warnings: [] });
    expect(fixed.snr).toBeGreaterThan(least);
  }
  // A steady input takes the output to the peak gain.
  const held = new Float64Array(40).fill(0.9);
  const [rounded, exact] = [run(SPEC, held, { type }), run(SPEC, held)];
  expect(rounded.warnings).toEqual([]);
  expect(snr([...rounded.output], [...exact.output])).toBeGreaterThan(least);
});

test("the header and the report show it, and pre refuses it", () => {
  expect(compile(SPEC, { emit: ["ts"] }).files[0].content).toContain("output filter b = [0.25, 0.5, 1, 0.5, 0.25]");
  expect(report(SPEC).html).toContain("takes 2 samples of the latency");
  expect(() => check({ ...SPEC, mode: "pre" })).toThrow(/outputFilter belongs to mode post only/);
  expect(() => check({ ...SPEC, outputFilter: { b: [1], a: [1, -2] } })).toThrow(/`outputFilter` is unstable/);
});

test("a bound that shows little gain is called loose", () => {
  const slow = { ...PLAIN, relaxation: 0.05 };
  expect(check(slow)).toMatchObject({ certified: true, looseBound: true });
  for (const spec of [PLAIN, { ...slow, iterations: 0 }]) expect(check(spec).looseBound).toBeUndefined();
  const header = compile(slow, { emit: ["ts"] }).files[0].content.replaceAll(/\s+(?:\*|\/\/)\s+/g, " ");
  for (const text of [header, report(slow).html]) expect(text).toContain("proved, but the bound is loose");
});
