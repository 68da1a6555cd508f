/** Makes a checkout ready to run: installs the locked packages and builds dist/, each only when it is stale. */
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const BIN = "dist/cli/main.js";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** All output goes to standard error, which keeps that of `npm pack --json` clean. */
function succeeds(command, args, options) {
  return spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options }).status === 0;
}

function fail(message) {
  console.error(`setup: ${message}`);
  process.exit(1);
}

/** Optional packages are those of other platforms, or those that the tools do without. */
function hasLockedPackages() {
  return Object.entries(readJson("package-lock.json").packages).every(([folder, { version, optional }]) => {
    const manifest = join(folder, "package.json");
    return folder === "" || optional || (existsSync(manifest) && readJson(manifest).version === version);
  });
}

/** The flags undo what an outer npm hands down, and keep `prepare` from starting this script again. */
function install() {
  console.error("setup: installing packages");
  const flags = "--include=dev --ignore-scripts --global=false --dry-run=false --no-audit --no-fund";
  if (!succeeds(`npm ci ${flags}`, [], { shell: true })) fail("npm ci failed");
}

/** Folders count too: removing a file changes only its folder's time. */
function isBuilt() {
  const sources = readdirSync("compiler", { recursive: true }).map((name) => join("compiler", name));
  const builtAt = changedAt(BIN);
  return [...sources, "compiler", "tsconfig.json", "package-lock.json"].every((path) => changedAt(path) < builtAt);
}

function build() {
  console.error("setup: building dist/");
  rmSync("dist", { recursive: true, force: true });
  if (succeeds(process.execPath, ["node_modules/typescript/bin/tsc"])) return chmodSync(BIN, 0o755);
  // tsc writes its output in spite of errors, and that output must not pass for a build.
  if (existsSync(BIN)) utimesSync(BIN, 0, 0);
  fail("the build failed");
}

if (!hasLockedPackages()) install();
if (!isBuilt()) build();
