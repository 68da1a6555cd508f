/** Filters whose taps cycle: one table and one loop in the per-sample form, and the same output in every form. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, instantiate } from "../../compiler/index.ts";
import { emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { noise } from "../support/signals.ts";
import { needs } from "../support/workspace.ts";

const ADC = readFileSync(new URL("../../examples/adc.yaml", import.meta.url), "utf8");
const emitC = (spec, options) => compile(spec, { emit: ["c"], ...options }).files[0].content;

/** `count` taps with a period of 3, from the delay `first` on. */
function specOf(first, count) {
  const terms = Array.from(
    { length: count },
    (_, k) => `${0.02 / (k + 1)} * cos(2 * pi * n / 3 + ${k}) * x[n-${first + k}]`,
  );
  return { mode: "post", inputBound: 0.8, iterations: 2, kernels: [{ expression: `x[n] + ${terms.join(" + ")}` }] };
}
const SPECS = [specOf(0, 9), specOf(2, 40), specOf(1, 72)];

test.each([{ type: "q15" }, { type: "q31" }, { type: "f32", blockSize: 1 }])(
  "the converter has one table of taps and one loop in $type",
  (options) => {
    const code = emitC(ADC, options);
    expect(code.match(/entries\[.*\]/g)).toEqual(["entries[4]", "entries[4][31]"]);
    expect(code.match(/taps\[k\]/g)).toHaveLength(1);
  },
);

test("on vectors, a tap is called after its sample, and no comment is cut off", () => {
  const code = emitC(ADC, { type: "f32" });
  expect(code).toContain("weight_x17 * x17");
  expect(code).not.toMatch(/coefficient\d| \.\.\./);
});

test("the loop in floats equals the equations", async (context) => {
  needs(context, "gcc");
  const units = emitUnits(SPECS.map((spec) => ({ spec, type: "f32", blockSize: 1, input: noise(spec, 100, 0.7) })));
  for (const { source } of units) expect(source.content).toContain("entries[3][");
  (await runC(units, TOOLCHAINS.sanitized)).forEach((output, k) => expectOutput(output, units[k].job));
});

test.for([
  ["q15", Int16Array, 2 ** 15],
  ["q31", Int32Array, 2 ** 31],
])(
  "the loop in %s equals JavaScript bit for bit, and the equations within 4 steps",
  async ([type, Samples, one], context) => {
    needs(context, "gcc");
    const jobs = SPECS.map((spec) => ({ spec, type, input: noise(spec, 100, 0.7).map((x) => Math.round(x * one)) }));
    const units = emitUnits(jobs);
    (await runC(units, TOOLCHAINS.sanitized)).forEach((output, k) => {
      const { spec, input } = jobs[k];
      expect(units[k].source.content).toContain("entries[3][");
      const script = new Samples(input.length);
      instantiate(spec, { type }).process(Samples.from(input), script);
      expect([...output]).toEqual([...script]);
      const step = (side) => new RegExp(`_${side}_FULL_SCALE (\\S+)`).exec(units[k].header.content)[1] / one;
      const exact = literalOutput({ spec, input: input.map((x) => x * step("INPUT")) });
      exact.forEach((value, n) => expect(Math.abs(value / step("OUTPUT") - output[n])).toBeLessThan(4));
    });
  },
);
