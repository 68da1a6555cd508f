/** Sets of runtime coefficients, from the API and from the command. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportCoefficients, instantiate } from "../../compiler/index.ts";
import { project } from "../cli/volterrac.ts";
import { emitUnits, runC, TOOLCHAINS, WARNINGS } from "../support/c.ts";
import { specOf } from "../support/specs.ts";
import { needs, runTool } from "../support/workspace.ts";

const parameters = { bank: { cycle: [1, 2] } };
const structure = specOf("x[n] + 0 * x[n-1] + 0.01 * bank * x[n]^2", { coefficients: "runtime", parameters });
const UNIT = specOf("0.9 * x[n] + 0.05 * x[n-1] + 0.03 * x[n]^2");
const VALUES = [0.9, 0.05, 0.03, 0.03];
const files = { "probe.json": JSON.stringify(structure), "unit.json": JSON.stringify(UNIT) };

test("a zero keeps its place, a cycle has a value for each phase, and what is left out is 0", () => {
  const own = exportCoefficients(structure);
  expect(own.values).toEqual([1, 0, 0.01, 0.02]);
  expect(own.labels[3]).toContain("at n mod 2 = 1");
  expect(exportCoefficients(UNIT, { structure })).toEqual({ ...own, values: VALUES });
  expect(exportCoefficients(specOf("2 * x[n]"), { structure }).values).toEqual([2, 0, 0, 0]);
});

test.each([
  ["has no x[n-2]", specOf("x[n] + 0.1 * x[n-2]")],
  ["repeats after 3 samples", specOf("x[n] + c * x[n]^2", { parameters: { c: { cycle: [1, 2, 3] } } })],
  ["its signal is complex", specOf("x[n]", { signal: "complex" })],
  ["its target differs", specOf("x[n]", { target: { gain: 2 } })],
])("another structure is refused: %s", (message, spec) => {
  expect(() => exportCoefficients(spec, { structure })).toThrow(message);
});

test("what cannot take a set is refused", () => {
  expect(() => exportCoefficients(UNIT)).toThrow("coefficients: runtime");
  expect(() => instantiate({ ...structure, prune: 0.1 })).toThrow("cannot be pruned");
  expect(() => instantiate({ ...structure, method: "pth-order" })).toThrow("the coefficients are runtime");
  expect(() => instantiate(structure).load([1, 2])).toThrow(RangeError);
});

test("a NaN in one phase of a cycle leaves ψ not a number", async (context) => {
  needs(context, "gcc");
  const values = [1, 0, NaN, 0.02];
  const job = { spec: structure, blockSize: 1, input: [], actions: [{ do: "psi", values }] };
  expect(instantiate(structure).psi(values)).toBeNaN();
  expect(await runC(emitUnits([job]), TOOLCHAINS.gcc)).toEqual([[NaN]]);
});

test("the command writes each format", async () => {
  const { volterrac, read, folder } = project(files);
  const exported = (...args) => volterrac("export", "unit.json", "--for", "probe.json", ...args);
  const set = exportCoefficients(UNIT, { structure });
  expect(JSON.parse((await exported()).stdout)).toEqual(set);
  await Promise.all(["json", "csv", "f32", "f64"].map((format) => exported("-o", `set.${format}`)));
  expect(JSON.parse(read("set.json"))).toEqual(set);
  expect(read("set.csv").split("\n")[2]).toBe('1,0.05,"x[n-1]"');
  const [single, double] = ["set.f32", "set.f64"].map((name) => readFileSync(join(folder, name)));
  expect([single.length, double.length]).toEqual([16, 32]);
  expect(VALUES.map((_, k) => single.readFloatLE(4 * k))).toEqual(VALUES.map(Math.fround));
  expect(VALUES.map((_, k) => double.readDoubleLE(8 * k))).toEqual(VALUES);
});

test("the command exits with 2 and writes nothing for another structure, format or an overflow", async () => {
  const { volterrac, list } = project({
    ...files,
    "far.json": JSON.stringify(specOf("x[n-9]")),
    "big.json": JSON.stringify(specOf("1e40 * x[n]")),
  });
  const before = list();
  for (const [spec, out, message] of [
    ["far.json", "a.h", "another structure"],
    ["unit.json", "a.bin", ".f32"],
    ["big.json", "a.f32", "f32 cannot hold"],
    ["unit.json", "probe.json", "an input of this command"],
  ]) {
    const result = await volterrac("export", spec, "--for", "probe.json", "-o", out);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect(list()).toEqual(before);
});

test("an exported header loads, and does not build against another structure", async (context) => {
  needs(context, "gcc");
  const main = `#include "probe.h"\n#include "unit.h"
    int main(void) {
      static probe_state state;
      probe_init(&state);
      return probe_load(&state, unit_coefficients) || state.coefficients[1] != 0.05f;
    }\n`;
  const { volterrac, folder } = project({ ...files, "main.c": main });
  const build = async () => {
    await volterrac("compile", "probe.json", "-o", ".", "--emit", "c", "--type", "f32", "--block-size", "1");
    return runTool(folder, "gcc", ["-std=c99", ...WARNINGS, "main.c", "probe.c", "-lm", "-o", "main"]);
  };
  await volterrac("export", "unit.json", "--for", "probe.json", "-o", "unit.h");
  await build();
  await runTool(folder, "./main", []);
  writeFileSync(join(folder, "probe.json"), files["probe.json"].replace("n-1", "n-2"));
  await expect(build()).rejects.toThrow("exported for another structure");
});

test("with a fixed type, each format holds the words, and a set out of range is refused", async () => {
  const { volterrac, read, folder } = project(files);
  const exported = (...args) => volterrac("export", "unit.json", "--for", "probe.json", ...args);
  const set = exportCoefficients(UNIT, { structure, type: "q15" });
  const { words } = set.fixed;
  expect(set.values).toEqual(VALUES.map((value, k) => Math.round(value * 2 ** words[k].fractionBits)));
  await Promise.all(["json", "csv", "i32", "f64"].map((format) => exported("--type", "q15", "-o", `set.${format}`)));
  expect(JSON.parse(read("set.json"))).toEqual(set);
  expect(read("set.csv").split("\n")[2]).toBe(`1,${set.values[1]},"x[n-1]",${Object.values(words[1])}`);
  const [raw, double] = ["set.i32", "set.f64"].map((name) => readFileSync(join(folder, name)));
  expect(VALUES.map((_, k) => raw.readInt32LE(4 * k))).toEqual(set.values);
  expect(VALUES.map((_, k) => double.readDoubleLE(8 * k))).toEqual(VALUES);
  expect(await exported("-o", "a.i32")).toMatchObject({ status: 2, stderr: expect.stringContaining("--type") });
  expect(() => exportCoefficients(specOf("3 * x[n]"), { structure, type: "q31" })).toThrow("takes it from 0 to 2");
});

test("headers of words and of floats load into fixed point, and words do not build against other ranges", async (context) => {
  needs(context, "gcc");
  const main = `#include "probe.h"\n#include "unit.h"\n#include "real.h"
    int main(void) {
      static probe_state state;
      probe_init(&state);
      return probe_load_floats(&state, real_coefficients) || probe_load(&state, unit_coefficients);
    }\n`;
  const { volterrac, folder } = project({ ...files, "main.c": main });
  const build = async () => {
    await volterrac("compile", "probe.json", "-o", ".", "--emit", "c", "--type", "q15");
    return runTool(folder, "gcc", ["-std=c99", ...WARNINGS, "main.c", "probe.c", "-o", "main"]);
  };
  await volterrac("export", "unit.json", "--for", "probe.json", "--type", "q15", "-o", "unit.h");
  await volterrac("export", "unit.json", "--for", "probe.json", "-o", "real.h");
  await build();
  await runTool(folder, "./main", []);
  writeFileSync(join(folder, "probe.json"), JSON.stringify({ ...structure, coefficientRange: { spread: 4 } }));
  await expect(build()).rejects.toThrow("other ranges");
});
