/** Contenders on an emulated Cortex-M: c/firmware.c, and a unit that adapts the contender to it. */
import { join } from "node:path";
import { instantiate } from "../../dist/index.js";
import { BOARD, BOARD_SOURCES, GCC, INSTRUCTIONS_PER_TICK, M4F, NEWLIB } from "../firmware/target.js";
import { clangFlags, emulate, initializer } from "../firmware/target.js";
import { emittedSources } from "./emitted.js";
import { faustCall, faustLabel } from "./native.js";
import { faustSources } from "./peers/faust-c.js";
import { genericSources } from "./peers/generic-c.js";
import { benchSource, built, run } from "./tools.js";
import { SAMPLES, checkOutput, planar } from "./workload.js";

/** The samples in a call. */
export const CALL = 128;

const TYPES = {
  f32: { sample: "float", Samples: Float32Array },
  q15: { sample: "int16_t", Samples: Int16Array },
  q31: { sample: "int32_t", Samples: Int32Array },
};

function adapter({ prefix, type, stride, process = `${prefix}_process(state, x, y, count);` }) {
  const { sample } = TYPES[type];
  return `#include "${prefix}.c"
static ${prefix}_state instance, *const state = &instance;
void bench_init(void) { ${prefix}_init(state); }
void bench_process(void *input, void *output, size_t start, size_t count) {
  ${sample} *x = (${sample} *)input + ${stride} * start, *y = (${sample} *)output + ${stride} * start;
  ${process}
}
`;
}

const gcc = (core, args, files) => built(GCC, [...core.flags, ...args], { ...BOARD, ...files });
const clang = (core, args, files) => built("clang", [...clangFlags(core), ...args], files);

/** What the unit adds to a program, with the library functions that it calls. */
async function footprint(core, object) {
  const roots = ["-Wl,--gc-sections", "-Wl,--entry=bench_process", "-Wl,--undefined=bench_init"];
  const folder = await gcc(core, [object, ...NEWLIB, ...roots, "-o", "alone.elf"]);
  const { stdout } = await run("arm-none-eabi-size", [join(folder, "alone.elf")]);
  const [text, data, bss] = stdout.split("\n")[1].trim().split(/\s+/).map(Number);
  return { flash: text + data, ram: data + bss };
}

async function harnessFor(core, input, type) {
  const signal = `#define SAMPLES ${SAMPLES}
#define CALL ${CALL}
typedef ${TYPES[type].sample} sample;
static const sample input[] = ${initializer(input)};
`;
  const files = { "firmware.c": benchSource("firmware.c"), "signal.h": signal };
  return join(await gcc(core, ["-O2", "-r", "firmware.c", ...BOARD_SOURCES, "-o", "harness.o"], files), "harness.o");
}

export async function measure(files, { core = M4F, compiler = "gcc", ...unit }, input, flags) {
  const compiled = await { gcc, clang }[compiler](
    core,
    [...flags, "-ffunction-sections", "-fdata-sections", "-c", "unit.c"],
    {
      ...files,
      "unit.c": adapter(unit),
    },
  );
  const object = join(compiled, "unit.o");
  const linked = await gcc(core, [await harnessFor(core, input, unit.type), object, ...NEWLIB, "-o", "bench.elf"]);
  const written = await emulate(core, join(linked, "bench.elf"));
  const [ticks, stack] = new Uint32Array(written, input.byteLength);
  return {
    output: new input.constructor(written, 0, input.length),
    instructions: (ticks * (core.instructionsPerTick ?? INSTRUCTIONS_PER_TICK)) / SAMPLES,
    stack,
    ...(await footprint(core, object)),
  };
}

async function inFloat(workload, files, { label, flags, layout = (signal) => signal, ...unit }) {
  const input = Float32Array.from(layout(workload.input));
  const result = await measure(files, { type: "f32", stride: workload.model.channels, ...unit }, input, flags);
  const settings = [label, ...flags].join(" ");
  checkOutput(
    `${workload.name} on the ${(unit.core ?? M4F).name}, ${settings}`,
    result.output,
    layout(workload.expected),
    "f32",
  );
  return { ...result, settings };
}

/** `build` may name another `core` than the M4F, and clang as the `compiler`. */
export function emittedFloat(workload, blockSize, flags, build) {
  const files = emittedSources(workload, "f32", blockSize);
  return inFloat(workload, files, { prefix: workload.name, label: "volterrac", flags, ...build });
}

/** Stops the benchmark unless the output is the JavaScript model's, bit for bit. */
export async function emittedFixed(workload, type, flags, core = M4F) {
  const { name, text, model } = workload;
  const { Samples } = TYPES[type];
  const files = emittedSources(workload, type);
  const fullScale = Number(/_INPUT_FULL_SCALE (\S+)/.exec(files[`${name}.h`])[1]);
  const steps = 2 ** (8 * Samples.BYTES_PER_ELEMENT - 1);
  const input = Samples.from(workload.input, (value) => Math.round((value / fullScale) * steps));
  const expected = new Samples(input.length);
  instantiate(text, { type }).process(input, expected);
  const result = await measure(files, { prefix: name, type, stride: model.channels, core }, input, flags);
  if (expected.every((value, k) => value === result.output[k])) return result;
  throw new Error(`${name} in ${type} on the ${core.name}: the output is not the JavaScript model's`);
}

export function generic(workload, flags) {
  return inFloat(workload, genericSources(workload.model), { prefix: "generic", label: "generic", flags });
}

export async function faust(workload, variant, flags) {
  const label = `${variant.form.nested ? "nested" : "listed"}, ${faustLabel(variant)}`;
  const unit = { prefix: "faust", stride: 1, process: faustCall(workload), layout: planar };
  return inFloat(workload, await faustSources(workload.model, variant), { ...unit, label, flags });
}
