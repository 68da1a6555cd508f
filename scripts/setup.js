/** Makes a checkout ready to run: installs the locked packages and builds dist/, each only when it is stale. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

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
  const within = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))];
  const sources = [
    ...within("compiler"),
    ...within("templates"),
    "scripts/build.js",
    "tsconfig.json",
    "package-lock.json",
  ];
  const builtAt = changedAt("dist/cli/LICENSES.txt");
  return sources.every((path) => changedAt(path) < builtAt);
}

function build() {
  console.error("setup: building dist/");
  if (!succeeds(process.execPath, ["scripts/build.js"])) fail("the build failed");
}

if (!hasLockedPackages()) install();
if (!isBuilt()) build();
