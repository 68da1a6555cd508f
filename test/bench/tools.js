/** Outside programs, and a cache of what they build. */
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const fromRoot = (...parts) => join(fileURLToPath(new URL("../..", import.meta.url)), ...parts);
export const benchSource = (name) => readFileSync(fromRoot("test/bench/c", name), "utf8");
export const CPU = cpus()[0]?.model ?? "unknown CPU";

const versions = new Map();

/** The first line of `tool --version`, or nothing where the tool is missing. */
export function versionOf(tool) {
  if (!versions.has(tool)) versions.set(tool, spawnSync(tool, ["--version"], { encoding: "utf8" }).stdout);
  return versions.get(tool)?.split("\n")[0];
}

export const run = (command, args, options) => promisify(execFile)(command, args, { maxBuffer: 1 << 28, ...options });

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}

let idle = availableParallelism();
const waiting = [];

async function onFreeCore(work) {
  if (idle-- <= 0) await new Promise((resolve) => waiting.push(resolve));
  try {
    return await work();
  } finally {
    idle++;
    waiting.shift()?.();
  }
}

const CACHE = fromRoot("node_modules/.cache/volterrac-bench");
const builds = new Map();

async function fill(folder, build) {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    await build(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The folder that `build(folder)` fills. `key` holds everything that its content depends on. */
export async function cached(key, build) {
  const hash = createHash("sha256").update(JSON.stringify([CPU, key]));
  const folder = join(CACHE, hash.digest("hex").slice(0, 24));
  if (!builds.has(folder)) builds.set(folder, existsSync(folder) || onFreeCore(() => fill(folder, build)));
  await builds.get(folder);
  return folder;
}

/** The folder in which `tool` has run on `files`, which maps names to contents. */
export function built(tool, args, files) {
  return cached([versionOf(tool), args, files], (folder) => {
    writeFiles(folder, files);
    return run(tool, args, { cwd: folder });
  });
}
