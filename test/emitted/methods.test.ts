/** Drawn specs under every method: emitted code equals the equations. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { findAllocations } from "../../compiler/emit/audit.ts";
import { emitUnits, runC, toolchains } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { expectOutput } from "../support/job.ts";
import { METHODS, withMethods } from "../support/methods.ts";
import { emitScript, runScript, typeCheck } from "../support/script.ts";
import { jobs, specs } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

/** The kinds whose kernels the reference can multiply out. */
const KINDS = ["longFilter", "denseQuadratic", "denseCubic", "memoryPolynomial", "sparse", "envelopeLags", "lowRank"];

const small = (method) => jobs(withMethods(specs({ maxDelay: 20 }), [method]), 50);
const large = (method) => jobs(withMethods(specs({ large: KINDS, variations: ["never"] }), [method]), 150);

function draw(arbitraryFor, method, round, count) {
  const seed = 256 * runs(count).seed + 8 * round + METHODS.indexOf(method);
  return fc.sample(arbitraryFor(method), { ...runs(count), seed, unbiased: true });
}

/** One job for each method. */
const batch = (round) => METHODS.flatMap((method) => draw(small, method, round, 1));

test.each(METHODS)("JavaScript equals the equations of %s", (method) => {
  for (const job of draw(small, method, 0, 14)) expectOutput(runScript(job), job);
});

test.each(METHODS)("JavaScript equals the equations of %s with a large kernel", (method) => {
  for (const job of draw(large, method, 1, 1)) expectOutput(runScript(job), job);
});

test.concurrent.for(toolchains("gccNative", "clangNative", "sanitized").map((row, k) => ({ ...row, round: 2 + k })))(
  "C equals the equations of every method under $title",
  async (toolchain, context) => {
    needs(context, toolchain.compiler);
    const units = emitUnits([...batch(toolchain.round), ...draw(large, METHODS[toolchain.round], 8, 1)]);
    (await runC(units, toolchain)).forEach((output, k) => expectOutput(output, units[k].job));
  },
);

test("the TypeScript of every method passes a strict check and the audit", async () => {
  const files = [...batch(9), ...batch(10)].flatMap((job, k) =>
    emitScript({ ...job, spec: { ...job.spec, name: `unit${k}` } }, "ts"),
  );
  await typeCheck(files);
  expect(files.flatMap(({ content }) => findAllocations(content))).toEqual([]);
});
