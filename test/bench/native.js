/** Contenders in C. Each is a program of its own: c/harness.c, and a unit that adapts the contender to it. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { faustSources } from "./peers/faust-c.js";
import { genericSources } from "./peers/generic-c.js";
import { benchSource, built, versionOf } from "./tools.js";
import { SAMPLES, checkOutput, planar } from "./workload.js";

export const COMPILERS = ["gcc", "clang"].filter(versionOf);
export const NATIVE = ["-O3", "-march=native"];
export const WIDE = [...NATIVE, ...(process.arch === "x64" ? ["-mprefer-vector-width=512"] : []), "-fno-math-errno"];
export const FAST = [...WIDE, "-ffast-math"];

async function link(files, compiler, flags) {
  const harness = await built(compiler, ["-O2", "-c", "harness.c"], { "harness.c": benchSource("harness.c") });
  const args = [...flags, "unit.c", join(harness, "harness.o"), "-lm", "-o", "bench"];
  return join(await built(compiler, args, files), "bench");
}

function execute(program, input, call, seconds) {
  const args = [SAMPLES, input.byteLength, call, seconds].map(String);
  const { buffer } = Uint8Array.from(execFileSync(program, args, { input }));
  return { output: new input.constructor(buffer, 0, input.length), ns: new Float64Array(buffer, input.byteLength)[0] };
}

/** `process` is the statement that hands `count` samples, from `x` to `y`, to the functions named `prefix`_…. */
function adapter(prefix, sample, stride, process) {
  return `#include <stdlib.h>
#include "${prefix}.c"
void *bench_create(void) {
  ${prefix}_state *state = malloc(sizeof *state);
  if (state) ${prefix}_init(state);
  return state;
}
void bench_process(void *state, void *input, void *output, size_t start, size_t count) {
  ${sample} *x = (${sample} *)input + ${stride} * start, *y = (${sample} *)output + ${stride} * start;
  ${process}
}
`;
}

async function contender(workload, files, { label, compiler, flags, type = "f32", call = SAMPLES, layout }) {
  const program = await link(files, compiler, flags);
  const [values, expected] = [workload.input, workload.expected].map((signal) => layout?.(signal) ?? signal);
  const input = type === "f32" ? Float32Array.from(values) : values;
  const settings = [label, compiler, ...flags].join(" ");
  checkOutput(`${workload.name}, ${settings}`, execute(program, input, call, 0).output, expected, type);
  return { label: settings, compiler, time: (seconds) => execute(program, input, call, seconds).ns };
}

/** `files` has `prefix`.c, with the interface that volterrac emits. */
export function interleavedContender(workload, files, prefix, build) {
  const sample = build.type === "f64" ? "double" : "float";
  const unit = adapter(prefix, sample, workload.model.channels, `${prefix}_process(state, x, y, count);`);
  return contender(workload, { ...files, "unit.c": unit }, build);
}

export function genericContender(workload, build) {
  return interleavedContender(workload, genericSources(workload.model), "generic", { ...build, label: "generic" });
}

/** The statement that hands `count` samples to Faust. It gets I and Q apart, so it pays nothing for interleaving. */
export function faustCall({ model }) {
  const channels = (name) => (model.channels === 2 ? `{${name}, ${name} + ${SAMPLES}}` : `{${name}}`);
  return `faust_process(state, (float *[])${channels("x")}, (float *[])${channels("y")}, (int)count);`;
}

export const faustLabel = ({ options, staged }) => `${options.join(" ")}${staged ? " by stage" : ""},`;

export async function faustContender(workload, variant, build) {
  const process = faustCall(workload);
  const files = { ...(await faustSources(workload.model, variant)), "unit.c": adapter("faust", "float", 1, process) };
  const label = faustLabel(variant);
  return { ...(await contender(workload, files, { ...build, label, layout: planar })), variant };
}

/** Its `ns` is the time of one floating-point operation, a multiply-add being two. */
export async function peakContender(compiler, lanes, accumulators) {
  const flags = [...WIDE, "-ffp-contract=fast", `-DLANES=${lanes}`, `-DACCUMULATORS=${accumulators}`];
  const program = await link({ "unit.c": benchSource("peak.c") }, compiler, flags);
  const input = new Float32Array(SAMPLES).fill(0.5);
  return {
    label: `${compiler}, ${accumulators} accumulators of ${lanes} lanes`,
    time: (seconds) => execute(program, input, SAMPLES, seconds).ns / (2 * lanes * accumulators),
  };
}
