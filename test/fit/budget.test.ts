import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { direct, explain, fit, run, simulate } from "../../compiler/index.ts";
import { Nesting } from "../../compiler/lab/models/terms/nesting.ts";
import { Monomial } from "../../compiler/math/algebra/monomial.ts";
import { COMPRESSOR, TINY, captureOf, flat, systemOf, tones } from "./capture.ts";

const multipliesOf = (spec) => explain(spec).cost.multiplies;

test("the estimate of a memory polynomial's cost is the compiler's count", () => {
  const terms = [0, 1, 2].flatMap((delay) => [[], [0], [0, 0]].map((abs) => ({ x: [delay], abs })));
  const nesting = new Nesting("complex");
  for (const term of terms) nesting.add(Monomial.fromDelays(term, "complex"));
  const start = [{ terms: terms.map((term, k) => ({ ...term, coefficient: `0.${k + 1}+0.${k * k + 3}7j` })) }];
  expect(nesting.multiplies).toBe(multipliesOf({ ...COMPRESSOR, mode: "post", inputBound: 1, iterations: 0, start }));
});

describe("fit", () => {
  const { input, output } = captureOf(COMPRESSOR, { delay: 4, length: 1500 });

  test.each(["post", "pre"])("a row of the frontier is what its budget gives: %s", (mode) => {
    const free = fit(input, output, { ...TINY, order: 5, mode, target: "gain" });
    expect(free.frontier.filter(({ chosen }) => chosen)).toMatchObject([
      {
        multiplies: multipliesOf(free.spec),
        error: free.linearizer.after,
        proved: true,
      },
    ]);
    const row = free.frontier.findLast(({ form }) => form === "direct");
    const { spec, linearizer, multiplies, latency } = fit(input, output, {
      ...TINY,
      order: 5,
      mode,
      budget: row.multiplies,
    });
    expect(multipliesOf(spec)).toBe(multiplies);
    expect(multiplies).toBeLessThanOrEqual(row.multiplies);
    expect(linearizer.after).toBeLessThan(row.error + 0.1);
    expect(parse(spec)).toMatchObject({ delay: 4, limit: expect.any(Number), kernels: [{}], start: [{}] });
    const result = mode === "post" ? run(spec, output, { reference: input }) : run(spec, input);
    expect(result.latency).toBe(latency);
    expect((mode === "post" ? result : simulate(spec, { input })).nmse.after).toBeLessThan(-45);
  });

  test("refuses a budget that not even a gain and a limit meet", () => {
    expect(() => fit(input, output, { ...TINY, budget: 7 })).toThrow(/--budget.*takes 8 multiplies/);
    expect(() => fit(input, output, { budget: 0.5 })).toThrow(/--budget/);
    expect(() => fit(input, output, { target: "flat" })).toThrow(/--target/);
  });

  test("a channel that is not minimum-phase gets a direct form, which looks ahead once", () => {
    const channel = systemOf("real", "0.6 * x[n] + x[n-1] + 0.55 * x[n-2] - 0.3 * x[n-3] + 0.02 * x[n-1]^2");
    const wide = captureOf(channel, { band: 0.5, length: 1500 });
    const result = fit(wide.input, wide.output, { terms: 16, memory: 14, target: "gain", lookAhead: 14, order: 2 });
    expect(result.form).toBe("direct");
    expect(result.latency).toBeLessThanOrEqual(15);
    expect(run(result.spec, wide.output, { reference: wide.input }).nmse.after).toBeLessThan(-20);
  });
});

describe("direct", () => {
  const SMALL = { memory: 4, lookAhead: 0, order: 5 };
  const textOf = (mode, expression) =>
    `# Mine\nmode: ${mode}\ninputBound: 0.6   # volts\niterations: 3 # enough\ndelay: 2\ntarget: { gain: 2 }\n` +
    `kernels:\n  - expression: ${expression}\n# The end\n`;
  const STEADY = "2 * x[n-2] + 0.1 * x[n-3] - 0.2 * x[n-2]^3";

  test.each([
    ["post", STEADY],
    ["pre", STEADY],
    ["post", `${STEADY} + 0.1 * cos(2 * pi * n / 3) * x[n-2]`],
    ["pre", `${STEADY} + 0.1 * cos(2 * pi * n / 3) * x[n-2]`],
  ])("keeps the text and the budget, and holds on another signal: %s, %s", (mode, expression) => {
    const text = textOf(mode, expression);
    const input = flat("real", tones("real", { length: 1500 })).map((value) => 0.6 * value);
    const result = direct(text, { ...SMALL, input, budget: 12 });
    expect(result.spec.startsWith(text.replace("iterations: 3", "iterations: 0"))).toBe(true);
    expect(multipliesOf(result.spec)).toBe(result.multiplies);
    expect(result.multiplies).toBeLessThanOrEqual(12);
    const other = flat("real", tones("real", { length: 1000, seed: 2 })).map((value) => 0.5 * value);
    expect(simulate(result.spec, { input: other }).nmse.after).toBeLessThan(-50);
  });

  test("replaces a start, and keeps JSON as JSON", () => {
    const own = {
      ...parse(textOf("post", STEADY)),
      iterations: "auto",
      accuracy: 1e-4,
      start: [{ expression: "x[n]" }],
    };
    const { spec, linearizer } = direct(JSON.stringify(own), { ...SMALL, order: 3 });
    expect(JSON.parse(spec)).toMatchObject({
      iterations: 0,
      kernels: own.kernels,
      start: [{ terms: expect.any(Array) }],
    });
    expect(linearizer.after).toBeLessThan(linearizer.before - 20);
  });
});
