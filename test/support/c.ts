/** Builds emitted C, many linearizers to a program, and runs jobs on it. Every warning is an error. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../compiler/index.ts";
import { actionsOf, describeJob, optionsOf } from "./job.ts";
import { channelsOf } from "./signals.ts";
import { fileEnding, runTool, workspace } from "./workspace.ts";

export const WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wdouble-promotion", "-Werror"];

const NATIVE = ["-O3", "-march=native"];
const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

export const TOOLCHAINS = {
  gcc: { compiler: "gcc", flags: ["-O2"] },
  gccNative: { compiler: "gcc", flags: NATIVE },
  clangNative: { compiler: "clang", flags: NATIVE },
  plain: { compiler: "clang", flags: ["-O1", "-DVOLTERRAC_PLAIN_C"] },
  sanitized: { compiler: "gcc", flags: ["-O0", ...SANITIZERS] },
};

/** Rows for `test.for`, titled by `$title`. */
export function toolchains(...names) {
  return names
    .map((name) => TOOLCHAINS[name])
    .map((toolchain) => ({ ...toolchain, title: [toolchain.compiler, ...toolchain.flags].join(" ") }));
}

const ACTIONS = ["process", "inPlace", "step", "reset", "set", "startAt", "load", "psi", "contraction"];
const DRIVER = { name: "driver.c", content: readFileSync(new URL("driver.c", import.meta.url), "utf8") };

/** A job with its C files, and what the header declares. Units of one program need specs with different names. */
export function emitUnit(job) {
  const { files } = compile(job.spec, { ...optionsOf(job), emit: ["c"] });
  const header = fileEnding(files, ".h");
  const [, prefix] = /^void (\w+)_init\(/m.exec(header.content);
  const setters = [...header.content.matchAll(new RegExp(`^int ${prefix}_set_(\\w+)\\(`, "gm"))].map(([, s]) => s);
  return { job, files, header, source: fileEnding(files, ".c"), prefix, setters };
}

/** Gives each job's spec a name of its own. */
export const emitUnits = (jobs) => jobs.map((job, k) => emitUnit({ ...job, spec: { ...job.spec, name: `unit${k}` } }));

function unitList(units) {
  const declare = ({ job, header, prefix, setters }) => {
    const valueOf = (name) =>
      /^(q\d+|fpga)$/.test(job.type)
        ? `(int32_t)floor(value * ${`${prefix}_${name}`.toUpperCase()}_SCALE + 0.5)`
        : "value";
    const set = setters.map((name, k) => `index == ${k} ? ${prefix}_set_${name}(state, ${valueOf(name)}) : `).join("");
    const swap =
      job.spec.coefficients === "runtime"
        ? `${prefix}_load(state, values), ${prefix}_psi(values), ${prefix}_contraction(values)`
        : "-1, 0, 0";
    return `#include "${header.name}"\nUNIT(${prefix}, ${channelsOf(job.spec)}, ${set}-1, ${swap})\n`;
  };
  const drivers = units.map(({ prefix }) => `drive_${prefix}`).join(", ");
  return { name: "units.h", content: `${units.map(declare).join("")}static void (*UNITS[])(void) = {${drivers}};\n` };
}

function runUnit([command, ...args], { job, setters }, position) {
  const encode = ({ do: action, count = 0, name, refused = false, value, time = 0, input, values = [] }) =>
    [ACTIONS.indexOf(action), count, setters.indexOf(name), Number(refused), value ?? (values.length || time)].concat(
      input,
      values,
    );
  const input = Float64Array.from([position].concat(actionsOf(job).flatMap(encode), -1));
  // Emitted code allocates nothing, and the leak detector needs ptrace, which containers often deny.
  const env = { ASAN_OPTIONS: "detect_leaks=0" };
  const { status, signal, stdout, stderr } = spawnSync(command, args, { input, env, maxBuffer: Infinity });
  if (status !== 0) throw new Error(`exit ${status ?? signal}: ${stderr} ${describeJob(job)}`);
  return Array.from({ length: stdout.length / 8 }, (_, k) => stdout.readDoubleLE(8 * k));
}

/** The output of each unit's job. A program for another processor has `linking` flags and an `emulator`. */
export async function runC(units, { compiler, flags, linking = [], emulator }) {
  const folder = workspace([DRIVER, unitList(units), ...units.flatMap((unit) => unit.files)]);
  const sources = units.map(({ source }) => source.name);
  await runTool(folder, compiler, ["-std=c99", ...WARNINGS, ...flags, "-c", ...sources]);
  const objects = sources.map((name) => name.replace(/c$/, "o"));
  await runTool(folder, compiler, [
    "-std=c99",
    ...flags,
    ...linking,
    "-O0",
    DRIVER.name,
    ...objects,
    "-lm",
    "-o",
    "driver",
  ]);
  const program = [emulator, join(folder, "driver")].filter(Boolean);
  return units.map((unit, position) => runUnit(program, unit, position));
}
