/** `explain --stage` shows each intermediate form. */
import { expect, test } from "vitest";
import { explain, explainStages } from "../../compiler/index.ts";
import { caseNamed } from "../support/cases.ts";

const linesOf = (name, stage, options) => explainStages(caseNamed(name).spec, { ...options, stages: [stage] })[0].lines;

test("all stages come in the order of the passes", () => {
  const names = explainStages(caseNamed("amplifier").spec).map((stage) => stage.name);
  expect(names).toEqual(["model", "cascade", "factored", "program", "schedule"]);
});

test("the model keeps its powers, and the cascade expands them", () => {
  expect(linesOf("amplifier", "model")).toEqual(expect.arrayContaining(["    - 0.38 x[n]", "  )³", "  )⁵"]));
  expect(linesOf("amplifier", "cascade")).toHaveLength(19);
});

test("the factored form shows the filter that dense kernels hide", () => {
  expect(linesOf("wiener", "model").length).toBeGreaterThan(454);
  expect(linesOf("wiener", "factored").filter((line) => line.startsWith("  )"))).toEqual(["  )³", "  )²", "  )"]);
});

test("the program has the multiplies that are counted", () => {
  const products = linesOf("gan_pa", "program").join("").match(/·/g);
  expect(products).toHaveLength(explain(caseNamed("gan_pa").spec).cost.perIteration.multiplies);
  expect(linesOf("amplifier", "program", { type: "q15" }).join()).toMatch(/>> \d+, saturated/);
});

test("the schedule keeps a recursive filter apart from what runs on vectors", () => {
  const stages = linesOf("fir_target_post", "schedule").filter((line) => line.includes("stage"));
  expect(stages.map((line) => line.split(", ")[1])).toEqual(["on vectors", "sample by sample", "on vectors"]);
});

test("the schedule of a fixed-point program has each of its sums", () => {
  const [program, schedule] = ["program", "schedule"].map((stage) => linesOf("amplifier", stage, { type: "q15" }));
  const sums = program.filter((line) => line.includes(">>")).map((line) => /%\d+/.exec(line)[0]);
  expect(sums.length).toBeGreaterThan(0);
  expect(schedule.join().match(/%\d+/g)).toEqual(expect.arrayContaining(sums));
});

test("an unknown stage is refused with the choices", () => {
  expect(() => linesOf("amplifier", "parsed")).toThrow(/"parsed" is not one of model, cascade/);
});
