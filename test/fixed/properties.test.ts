/** Drawn specs in fixed point: C equals JavaScript bit for bit, nothing wraps, and both are near the equations. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { findAllocations } from "../../compiler/passes/emit/audit.ts";
import { emitUnits, runC, toolchains } from "../support/c.ts";
import { runs } from "../support/fuzz.ts";
import { describeJob, literalOutput } from "../support/job.ts";
import { LARGE_KINDS } from "../support/kernels.ts";
import { withMethods } from "../support/methods.ts";
import { emitScript, runScript, typeCheck } from "../support/script.ts";
import { channelsOf, expectClose, noise, uniform } from "../support/signals.ts";
import { jobs, specs, withOutputFilter, withTables } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

const ONE = { q15: 2 ** 15, q31: 2 ** 31, fpga: 2 ** 15 };
/** Parts of the output's peak. A root has 26 bits and a clamp 22, and samples use a part of their range. */
const NEAR = { q15: 1e-3, q31: 3e-6, fpga: 1e-3 };

const HEAT = { heat: { range: [-1, 0.75], initial: 0.25 }, supply: { range: [0.5, 2], initial: 1 } };
const steer = (spec) => ({
  ...spec,
  parameters: { ...spec.parameters, ...HEAT },
  kernels: [
    ...spec.kernels,
    { scale: "0.02 * heat * supply + 0.01 * heat^2", terms: [{ coefficient: 1, x: [3, 4] }, { coefficient: 1 }] },
  ],
});

function drawn(large, types = ["q15", "q31"]) {
  const plain = withOutputFilter(specs({ variations: ["never", "periodically"], maxDelay: 20, large }));
  return jobs(
    withMethods(fc.oneof(plain, withTables(plain), plain.map(steer)), ["richardson"]),
    large ? 210 : 60,
  ).chain((job) => fc.constantFrom(...types).map((type) => ({ ...job, type, blockSize: undefined })));
}

/** The same system, with signals `unit` times as large. */
function inUnits(unit, signal) {
  const expression = `x[n] + 0.1 * ${unit} + 0.1 / ${unit} * x[n-1] * abs(x[n]) - 0.1 / ${unit}^2 * (x[n] + x[n-2] / 2)^3`;
  return { name: "scaled", signal, inputBound: unit, target: { b: [1, 0.2] }, kernels: [{ expression }] };
}

const SCALED = fc
  .tuple(fc.constantFrom(1e-30, 1e-6, 32767, 1e30), fc.constantFrom("real", "complex"), fc.constantFrom("post", "pre"))
  .map(([unit, signal, mode]) => ({ ...inUnits(unit, signal), mode }))
  .chain((spec) => fc.constantFrom("q15", "q31").map((type) => ({ spec, type })))
  .map((job) => ({
    ...job,
    actions: [{ do: "process", count: 60 }],
    input: noise(job.spec, 60, job.spec.inputBound / 2),
  }));

const SMALL = fc.oneof({ weight: 5, arbitrary: drawn() }, SCALED);

const FOR_SLICES = fc.oneof(
  { weight: 5, arbitrary: drawn(undefined, ["fpga"]) },
  SCALED.map((job) => ({ ...job, type: "fpga" })),
);

/** Both ends of the range held, in turn and at random, and noise over all of it. */
function hostile({ spec, type }) {
  const [one, draw, channels] = [ONE[type], uniform(5), channelsOf(spec)];
  const end = (isLow) => (isLow ? -one : one - 1);
  const patterns = [
    () => end(true),
    () => end(false),
    (k) => end(Math.floor(k / channels) % 2),
    () => end(draw() < 0),
    () => Math.floor(one * draw()),
  ];
  return patterns.flatMap((pattern) => Array.from({ length: 50 * channels }, (_, k) => pattern(k)));
}

/** The job's calls at a third of full scale, then hostile input, with a full scale that may be far off. */
const strained = (arbitrary) =>
  fc
    .tuple(arbitrary, ...["input", "output"].map(() => fc.constantFrom(0, 0, 0, 0.1, 2, 1000, 1e-6)))
    .map(([job, input, output]) => {
      const { spec, type, actions } = job;
      const scales = Object.entries({ input, output }).filter(([, factor]) => factor > 0);
      const fullScale = Object.fromEntries(scales.map(([side, factor]) => [side, factor * spec.inputBound]));
      const worst = hostile(job);
      const nominal = job.input.map((value) => Math.round((value / spec.inputBound / 3) * ONE[type]));
      const last = { do: "process", count: worst.length / channelsOf(spec) };
      return { type, spec: { ...spec, fullScale }, actions: [...actions, last], input: [...nominal, ...worst] };
    });

/** The emitted module, with a check on every value that it names. */
function guarded(job) {
  const { content } = emitScript(job, "js").find(({ name }) => name.endsWith(".js"));
  const word = (value) => {
    if (typeof value === "number" && (value | 0) !== value) expect.fail(`${value} is no word ${describeJob(job)}`);
    return value;
  };
  const body = content
    .replaceAll(/^( {4,}const \w+ = )([^;]+);/gm, "$1word($2);")
    .replace(/^export default (\w+);/m, "return { INFO, linearizer: new $1() };")
    .replaceAll(/^export /gm, "");
  expect(body).toContain("word(");
  return new Function("word", body)(word);
}

function isNearTheEquations(job) {
  const { INFO, linearizer } = guarded(job);
  const [enter, leave] = [INFO.inputFullScale, INFO.outputFullScale].map((scale) => scale / ONE[job.type]);
  const input = job.input.map((value) =>
    Math.round((Math.min(1, INFO.inputFullScale / job.spec.inputBound) * 0.9 * value) / enter),
  );
  const output = runScript({ ...job, input }, linearizer).map((value) => value * leave);
  const expected = literalOutput({ ...job, input: input.map((value) => value * enter) });
  expectClose(output, expected, NEAR[job.type], describeJob(job));
}

const draw = (arbitrary, count, round) => fc.sample(arbitrary, { ...runs(count), seed: 16 * runs(count).seed + round });
/** Large kernels build slowly, so only the first round has one. */
const batch = (round, count) => [
  ...draw(strained(SMALL), count, round),
  ...draw(strained(FOR_SLICES), 2, round),
  ...(round === 0 ? draw(strained(drawn(LARGE_KINDS)), 1, round) : []),
];

test("JavaScript is near the equations", () => {
  [...draw(SMALL, 16, 8), ...draw(FOR_SLICES, 6, 8), ...draw(drawn(LARGE_KINDS), 1, 8)].forEach(isNearTheEquations);
});

test.for(toolchains("gcc", "clangNative", "sanitized").map((toolchain, round) => ({ ...toolchain, round })))(
  "C equals JavaScript, and nothing wraps, under $title",
  async (toolchain, context) => {
    needs(context, toolchain.compiler);
    const units = emitUnits(batch(toolchain.round, 4));
    (await runC(units, toolchain)).forEach((output, k) => {
      const { job, files } = units[k];
      expectClose(output, runScript(job, guarded(job).linearizer), 0, describeJob(job));
      for (const { content } of files)
        expect(content.replaceAll(/\/\*[^]*?\*\//g, "")).not.toMatch(/float|double|math\.h/);
    });
  },
);

test("TypeScript passes a strict check and the audit", async () => {
  const files = batch(15, 5).flatMap((job, k) => emitScript({ ...job, spec: { ...job.spec, name: `unit${k}` } }, "ts"));
  await typeCheck(files);
  expect(files.flatMap(({ content }) => findAllocations(content))).toEqual([]);
});
