/** Code for one kind of core equals the equations, and code for any core builds for each Arm profile. */
import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { runC, WARNINGS } from "../support/c.ts";
import { expectOutput } from "../support/job.ts";
import { fileEnding, needs, runTool, workspace } from "../support/workspace.ts";
import { allPassed, filesOf, SPECS, verdictsOf } from "./programs.ts";
import { M0, M3, M4F, M55, NEWLIB } from "./target.js";
import { modelOutput, needsTarget, runOn, unitOf } from "./units.ts";

const sourceOf = (spec, options) => fileEnding(compile(spec, { emit: ["c"], ...options }).files, ".c").content;

test.concurrent.for([
  { core: "plain", board: M3 },
  { core: "cortex-m0", board: M0 },
  { core: "cortex-m3", board: M3 },
  { core: "cortex-m4", board: M4F },
  { core: "helium", board: M55 },
])("code for $core equals the equations, and the model in fixed point", async ({ core, board }, context) => {
  needsTarget(context);
  const float = unitOf("timeVarying", { type: "f32", core });
  const fixed = [unitOf("timeVarying", { type: "q15", core }), unitOf("limited", { type: "q31", core })];
  const { outputs } = await runOn(board, [float, ...fixed], ["-O2", ...NEWLIB]);
  expectOutput([...outputs[0]], { spec: float.spec, type: "f32", input: [...float.input] });
  expect(outputs.slice(1)).toEqual(fixed.map(modelOutput));
});

const NATIVE = { compiler: "gcc", flags: ["-O1", "-march=native"] };
const AARCH64 = { compiler: "aarch64-linux-gnu-gcc", flags: ["-O1"], linking: ["-static"], emulator: "qemu-aarch64" };

test.concurrent.for([
  { core: "sse2", toolchain: NATIVE },
  { core: "avx", toolchain: NATIVE },
  { core: "avx512", toolchain: NATIVE },
  { core: "neon", toolchain: AARCH64 },
])("code for $core equals the equations", async ({ core, toolchain }, context) => {
  needs(context, ...[toolchain.compiler, toolchain.emulator].filter(Boolean));
  const units = ["timeVarying", "limited"].map((key) => {
    const { name, spec, files, input } = unitOf(key, { type: "f32", core });
    const [header, source] = [".h", ".c"].map((ending) => fileEnding(files, ending));
    return { job: { spec, type: "f32", input: [...input] }, files, header, source, prefix: name, setters: [] };
  });
  (await runC(units, toolchain)).forEach((output, k) => expectOutput(output, units[k].job));
});

test("plain code has no macro of its own, and passes its self-test", async (context) => {
  needs(context, "clang");
  const specs = { ...SPECS, loaded: { ...SPECS.periodic, coefficients: "runtime" } };
  const files = Object.entries(specs).flatMap(([name, spec]) => filesOf(name, spec, { type: "f32", core: "plain" }));
  for (const { content } of files.filter(({ name }) => name.endsWith(".c"))) expect(content).not.toContain("#define");
  expect(await verdictsOf(files, "clang", ["-std=c99", ...WARNINGS])).toEqual(allPassed(files));
});

test("shared arithmetic with look-ups and feedback serves the per-sample form", async (context) => {
  needs(context, "clang");
  const kernels = [{ expression: "x[n]" }, { envelopeTable: { gains: [0, -0.01, -0.03, -0.06], end: 0.8 } }];
  const specs = { lookup: { ...SPECS.envelope, kernels, iterations: 1 }, recursive: SPECS.recursive };
  const files = Object.entries(specs).flatMap(([name, spec]) => filesOf(name, spec, { type: "f32" }));
  for (const { content } of files.filter(({ name }) => name.endsWith(".c"))) expect(content).toContain("_equations");
  expect(await verdictsOf(files, "clang", ["-std=c99", "-U__SSE2__", ...WARNINGS])).toEqual(allPassed(files));
});

test("the arithmetic stands once, ahead of the forms", () => {
  const [before, ...after] = sourceOf(SPECS.periodic).split("0.1842105263");
  expect(after).toHaveLength(1);
  expect(before).not.toContain("IN_BLOCKS");
});

test("an unknown core is refused", () => {
  expect(() => sourceOf(SPECS.periodic, { core: "z80" })).toThrow('core (--core): "z80" is not one of any, plain');
});

test("q15 builds with clang for each Arm profile", async (context) => {
  needs(context, "clang");
  const units = ["timeVarying", "limited"].map((key) => unitOf(key, { type: "q15" }));
  const folder = workspace(units.flatMap(({ files }) => files));
  const flags = ["--target=arm-none-eabi", "-mthumb", "-O1", "-ffreestanding", ...WARNINGS, "-c"];
  for (const cpu of ["cortex-m0", "cortex-m23", "cortex-m33", "cortex-r5", "cortex-a7", "arm1176jzf-s", "arm926ej-s"]) {
    const built = runTool(folder, "clang", [`-mcpu=${cpu}`, ...flags, ...units.map(({ name }) => `${name}.c`)]);
    await expect(built, cpu).resolves.toBe("");
  }
});
