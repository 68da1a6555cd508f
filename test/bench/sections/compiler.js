/** The compiler's own speed, as whole processes, and what becomes of large models' code. */
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { printCommands, usageOf } from "../commands.js";
import { denseCubic, linear, memoryPolynomial } from "../large-specs.js";
import { NATIVE } from "../native.js";
import { atMost, figure, paragraph, progress, table } from "../table.js";
import { fromRoot, run, versionOf, writeFiles } from "../tools.js";

/** "About ten times" allows this much more than the ratio of the terms. */
const SCALING_SLACK = 1.2;
const HOT_SHARE = 0.05;

const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), "utf8"));

async function secondsOf(command, args, folder) {
  const start = performance.now();
  await run(command, args, { cwd: folder });
  return (performance.now() - start) / 1e3;
}

/** The fastest of some runs; or `failure`, so that one refusal does not hide the other figures. */
async function compileBest(folder, text, options, runs) {
  writeFiles(folder, { "spec.yaml": text });
  const results = [];
  try {
    while (results.length < runs)
      results.push(await usageOf(folder, ["compile", "spec.yaml", "--out", ".", ...options]));
  } catch (error) {
    progress(error.stderr?.slice(0, 400) ?? error.message);
    process.exitCode = 1;
    return { failure: `**failed** with status ${error.code}` };
  }
  return results.toSorted((a, b) => a.seconds - b.seconds)[0];
}

/** The functions that end a trace of V8 optimized. Code that was already given up may bail out again, to no effect. */
function optimizedFunctions(trace) {
  const optimized = new Set();
  const abandoned = new Set();
  for (const line of trace.split("\n")) {
    const name = /<JSFunction (\S+)/.exec(line)?.[1];
    if (/^\[completed .*TURBOFAN/.test(line)) optimized.add(name);
    const code = /^\[bailout.*opt id (\d+)/.exec(line)?.[1];
    if (code === undefined || abandoned.has(code)) continue;
    abandoned.add(code);
    optimized.delete(name);
  }
  return optimized;
}

/** Profiles the emitted module as users run it, and asks whether TurboFan has optimized each hot function. */
async function inV8(folder, channels, seconds) {
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
  const flags = ["--trace-opt", "--trace-deopt", "--cpu-prof", "--cpu-prof-name=profile.json"];
  const script = [fromRoot("test/bench/exercise.js"), "large.js", channels, seconds].map(String);
  const { stdout } = await run(process.execPath, [...flags, ...script], { cwd: folder });

  const nodes = readJson(folder, "profile.json").nodes.filter(({ callFrame }) => callFrame.url.endsWith("/large.js"));
  const hits = nodes.reduce((total, { hitCount }) => total + hitCount, 0);
  const hot = nodes.filter(({ hitCount }) => hitCount >= Math.min(HOT_SHARE, 1 / nodes.length) * hits);
  const optimized = optimizedFunctions(stdout);
  const slow = hot.map(({ callFrame }) => callFrame.functionName).filter((name) => !optimized.has(name));
  const verdict = hot.length > 0 && slow.length === 0 ? "yes: met" : `**missed** (${[...new Set(slow)].join(", ")})`;
  return { verdict, ns: readJson(folder, "speed.json") };
}

const usageColumns = (result, seconds, megabytes) => ({
  time: result.failure ?? atMost(result.seconds, seconds, " s"),
  "CPU time": figure(result.cpu, " s"),
  "peak memory": atMost(result.megabytes, megabytes, " MB"),
});

async function amplifierRows(folder, runs) {
  const text = readFileSync(fromRoot("test/cases/amplifier/spec.yaml"), "utf8");
  const row = async (to, language, seconds) => ({
    spec: "amplifier",
    to,
    ...usageColumns(await compileBest(folder, text, ["--emit", language], 3 * runs), seconds),
  });
  return [await row("C", "c", 0.5), await row("checked TypeScript", "ts", 2)];
}

async function codeRow(folder, { label, channels }, seconds) {
  const gcc = versionOf("gcc") && (await secondsOf("gcc", [...NATIVE, "-c", "large.c"], folder));
  const { verdict, ns } = await inV8(folder, channels, seconds);
  return {
    spec: label,
    "C source": figure(statSync(join(folder, "large.c")).size / 1024, " kB"),
    [`gcc ${NATIVE.join(" ")}`]: atMost(gcc, 30, " s"),
    "V8 optimizes the hot functions": verdict,
    "JavaScript, ns per sample": figure(ns),
  };
}

function scalingRow([small, large], base) {
  const terms = large.spec.terms / small.spec.terms;
  const allowed = Math.round(SCALING_SLACK * terms);
  const growth = (key, floor = 0) => (small[key] > floor ? (large[key] - floor) / (small[key] - floor) : undefined);
  return {
    from: small.spec.label,
    to: large.spec.label,
    terms: figure(terms, "×"),
    time: atMost(growth("seconds"), allowed, "×"),
    memory: atMost(growth("megabytes"), allowed, "×"),
    "time beyond start-up": figure(growth("seconds", base.seconds), "×"),
    "memory beyond start-up": figure(growth("megabytes", base.megabytes), "×"),
  };
}

async function measure(folder, { runs, v8Seconds }) {
  const toC = async (spec) => ({
    spec,
    ...(await compileBest(folder, spec.text, ["--emit", "c", "--type", "f32"], runs)),
  });
  const rows = { usage: await amplifierRows(folder, runs), code: [], scaling: [] };
  const base = await toC(linear(1));
  const families = [
    [denseCubic(32), denseCubic(14)],
    [linear(10000), linear(1000)],
    [memoryPolynomial(150, 9), memoryPolynomial(1500, 9)],
  ];
  for (const [spec, scaled] of families) {
    progress(`compiling: ${spec.label}`);
    const other = await toC(scaled);
    const c = await toC(spec);
    const js = await compileBest(folder, spec.text, ["--emit", "js"], runs);
    rows.usage.push({ spec: spec.label, to: "C", ...usageColumns(c, 10, 1024) });
    rows.usage.push({ spec: spec.label, to: "JavaScript", ...usageColumns(js, 10, 1024) });
    if (!c.failure && !js.failure) rows.code.push(await codeRow(folder, spec, v8Seconds));
    rows.scaling.push(scalingRow(spec.terms < scaled.terms ? [c, other] : [other, c], base));
  }
  return rows;
}

export async function compilerSection(_workloads, { effort, against }) {
  const folder = mkdtempSync(join(tmpdir(), "volterrac-bench-"));
  try {
    const { usage, code, scaling } = await measure(folder, effort);
    paragraph(`## The compiler's own speed

Whole processes: the fastest of ${effort.runs}, and of ${3 * effort.runs} for the amplifier.`);
    table(usage);
    if (code.length > 0) table(code);
    paragraph("Growth of a compilation to C with the number of terms. Start-up is the compilation of a single tap.");
    table(scaling);
    await printCommands(folder, effort.runs, against);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
