/** Drawn specs: emitted code equals the equations, however a stream is cut into calls, reset or steered. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { instantiateSystem } from "../../compiler/index.ts";
import { findAllocations } from "../../compiler/passes/emit/audit.ts";
import { applySystem } from "../reference/system.ts";
import { emitUnits, runC, TOOLCHAINS, toolchains } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { expectOutput } from "../support/job.ts";
import { LARGE_KINDS } from "../support/kernels.ts";
import { emitScript, runScript, typeCheck } from "../support/script.ts";
import { noise, toNumbers, toSamples } from "../support/signals.ts";
import { jobs, specs, withOutputFilter } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

const SMALL = jobs(withOutputFilter(specs()), 150);
const large = (kinds) => jobs(specs({ large: kinds }), 210);

/** Builds are slow, so their jobs are drawn ahead and share a program. Each `round` draws others. */
function batch(round, smallCount, largeCount) {
  const draw = (arbitrary, count) => fc.sample(arbitrary, { ...runs(count), seed: 16 * runs(count).seed + round });
  return [...draw(SMALL, smallCount), ...draw(large(LARGE_KINDS), largeCount)];
}

const equalsTheEquations = (job) => expectOutput(runScript(job), job);

test("JavaScript equals the equations", () => {
  fc.assert(fc.property(SMALL, equalsTheEquations), runs(60));
});

test.each(LARGE_KINDS)("JavaScript equals the equations with a %s kernel", (kind) => {
  const parameters = runs(1);
  const seed = 16 * parameters.seed + LARGE_KINDS.indexOf(kind);
  fc.assert(fc.property(large([kind]), equalsTheEquations), {
    ...parameters,
    seed,
    unbiased: true,
    endOnFailure: true,
  });
});

test("the emitted system equals the spec's kernels", () => {
  const property = fc.property(specs(), (spec) => {
    const input = noise(spec, 100, spec.inputBound);
    const job = { spec, input, expected: toNumbers(spec, applySystem(spec, toSamples(spec, input))) };
    expectOutput(runScript(job, instantiateSystem(spec, {})), job);
  });
  fc.assert(property, runs(30));
});

test.concurrent.for(toolchains(...Object.keys(TOOLCHAINS)).map((toolchain, round) => ({ ...toolchain, round })))(
  "C equals the equations under $title",
  async (toolchain, context) => {
    needs(context, toolchain.compiler);
    const units = emitUnits(batch(toolchain.round, 6, 1));
    (await runC(units, toolchain)).forEach((output, k) => expectOutput(output, units[k].job));
  },
);

test("TypeScript passes a strict check and the audit", async () => {
  const files = batch(15, 15, 2).flatMap((job, k) =>
    emitScript({ ...job, spec: { ...job.spec, name: `unit${k}` } }, "ts"),
  );
  await typeCheck(files);
  expect(files.flatMap(({ content }) => findAllocations(content))).toEqual([]);
});
