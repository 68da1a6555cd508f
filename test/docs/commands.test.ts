/**
 * The manual's specs compile, and its commands succeed.
 *
 * - A `yaml` block is a spec, or some keys of one. If its first line is `# NAME.yaml`, the page's commands find it there.
 * - In `sh` blocks, each line that starts with `volterrac` or `npx volterrac` runs in a shell, in the page's order.
 * - Each page has a folder of its own, with the fixtures and the examples.
 */
import { spawn } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { compile } from "../../compiler/index.ts";
import { BIN, inRepository, project } from "../cli/volterrac.ts";
import { FIXTURES } from "./fixtures.ts";
import { PAGES, blocksOf } from "./pages.ts";

const REQUIRED_KEYS = { mode: "post", inputBound: 1, kernels: [{ values: [1, 0.1] }] };

const commandsOf = (page) =>
  blocksOf(page, "sh")
    .flatMap((block) => block.replaceAll("\\\n", "").split("\n"))
    .filter((line) => /^(npx )?volterrac /.test(line));

function folderOf(page) {
  const named = blocksOf(page, "yaml").map((block) => [/^# (\S+\.yaml)\n/.exec(block)?.[1], block]);
  const files = { ...FIXTURES, ...Object.fromEntries(named.filter(([name]) => name)) };
  const { folder } = project(files);
  mkdirSync(join(folder, "examples"));
  for (const name of readdirSync(inRepository("examples")).filter((name) => /\.(yaml|csv)$/.test(name))) {
    copyFileSync(inRepository(`examples/${name}`), join(folder, "examples", name));
  }
  cpSync(inRepository("examples/tracking"), join(folder, "examples/tracking"), { recursive: true });
  return folder;
}

/** Rejects unless the command succeeds. One that watches is stopped once it says that it does. */
function runCommand(folder, line) {
  const script = `exec "$0" "$1" ${line.replace(/^(npx )?volterrac /, "")}`;
  const child = spawn("sh", ["-c", script, process.execPath, BIN], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let said = "";
  child.stderr.on("data", (chunk) => {
    said += chunk;
    if (line.includes("--watch") && /watching/i.test(said)) child.kill();
  });
  return new Promise((resolve, reject) => {
    child.on("close", (status) => (status === 0 || child.killed ? resolve() : reject(new Error(`${line}\n${said}`))));
  });
}

test("the manual has specs and commands", () => {
  expect(PAGES.flatMap((page) => blocksOf(page, "yaml")).length).toBeGreaterThan(5);
  expect(PAGES.flatMap(commandsOf).length).toBeGreaterThan(15);
});

describe.concurrent.each(PAGES)("%s", (page) => {
  test("has specs that compile, and commands that succeed", async () => {
    const folder = folderOf(page);
    for (const block of blocksOf(page, "yaml")) {
      const options = { fileName: join(folder, "spec.yaml"), emit: ["c"] };
      expect(() => compile({ ...REQUIRED_KEYS, ...parse(block) }, options), block).not.toThrow();
    }
    for (const line of commandsOf(page)) await runCommand(folder, line);
  });
});
