/** Whatever a user calls things, the emitted code is valid, and their text stays text. */
import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { emitUnit, runC, toolchains } from "../support/c.ts";
import { expectOutput } from "../support/job.ts";
import { emitScript, load, runScript, typeCheck } from "../support/script.ts";
import { noise } from "../support/signals.ts";
import { needs } from "../support/workspace.ts";

const jobOf = (spec, actions) => ({ spec, actions, input: noise(spec, 30, 0.5) });
const base = { mode: "post", inputBound: 0.5, iterations: 2 };

const NAMES = [
  "class",
  "2-way",
  "Verstärker",
  "増幅器",
  "int",
  "Math",
  "Float64Array",
  "RangeError",
  "INFO",
  "stdint",
  "_hidden",
  "two words",
  "../outside",
  "ends */ early /* again",
  "line\nbreak\u2028and more // \\",
  "trigraph??/",
  "quote\"s 'and' `${ticks}` {{braces}} <b>",
];

const NAMED = NAMES.map((name) =>
  jobOf({
    ...base,
    name,
    parameters: { heat: { range: [0, 1], initial: 0.5 } },
    kernels: [{ expression: "x[n] + 0.1 * heat * abs(x[n-1]) * sin(n)" }],
  }),
);

/** Keywords, names that the emitted code might use itself, and names that differ only in case. */
const PARAMETERS = [
  "class",
  "double",
  "state",
  "value",
  "time",
  "input",
  "constructor",
  "errno",
  "gain",
  "Gain",
  "a_b",
  "aB",
];

const STEERED = jobOf(
  {
    ...base,
    name: "steered",
    parameters: Object.fromEntries([
      ...PARAMETERS.map((name) => [name, { range: [0, 1], initial: 0.5 }]),
      ...["for", "clock", "toString"].map((name, k) => [name, { cycle: [1, -k, 0.5] }]),
    ]),
    kernels: [{ values: [1] }, { scale: 0.02, values: [...PARAMETERS, "for", "clock", "toString"] }],
  },
  [...PARAMETERS.map((name, k) => ({ do: "set", name, value: k / 16 })), { do: "process", count: 30 }],
);

const JOBS = [...NAMED, STEERED];

test.each(JOBS.map((job) => [job.spec.name, job]))("%j gives JavaScript that works", async (_, job) => {
  const { default: Linearizer } = await load(job, "js");
  expectOutput(runScript(job, new Linearizer()), job);
});

test("all give TypeScript and declarations that pass a strict check", async () => {
  const files = JOBS.flatMap((job) => [...emitScript(job, "ts"), ...emitScript(job, "js")]);
  await typeCheck(files.map(({ name, content }, k) => ({ name: `${k}-${name}`, content })));
});

test.concurrent.for(toolchains("gcc", "plain"))("all give C that works under $title", async (toolchain, context) => {
  needs(context, toolchain.compiler);
  (await runC(JOBS.map(emitUnit), toolchain)).forEach((output, k) => expectOutput(output, JOBS[k]));
});

test("file names stay inside the output folder, and are not hidden", () => {
  const files = NAMED.flatMap(({ spec }) => compile(spec, { emit: ["js", "c"] }).files);
  expect(files.map(({ name }) => name).filter((name) => /^[.-]|[/\\:*?"<>|\n]/.test(name))).toEqual([]);
});

test("the spec's file name stays inside the header's comment", () => {
  const spec = JSON.stringify({ ...base, name: "plain", kernels: [{ values: [1, 0.1] }] });
  const { files } = compile(spec, { emit: ["ts", "js", "c"], fileName: "odd*\\\nSPILLED\u2028SPILLED.json" });
  for (const { content } of files) expect(content.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, "")).not.toContain("SPILLED");
});

test("a name whose header would hide one of the C library's gets a warning", () => {
  const warningsFor = (name, language) =>
    compile({ name, mode: "post", inputBound: 1, kernels: [{ values: [1] }] }, { emit: [language], verify: false })
      .warnings;
  expect(warningsFor("math", "c")).toEqual([expect.stringContaining("C library")]);
  expect([...warningsFor("math", "ts"), ...warningsFor("maths", "c")]).toEqual([]);
});
