import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { BIN, CAPTURE, project, specWith } from "./volterrac.ts";

const { folder, read, list } = project({
  ...CAPTURE,
  "wire.json": specWith({ kernels: [{ values: [1] }] }),
  "log.csv": "earlier\n",
});
const piped = (args, options) =>
  spawnSync(process.execPath, [BIN, ...args], { cwd: folder, encoding: "utf8", ...options });

test.each(["-", "/dev/stdout"])("run is a filter from - to %s, with its summary on standard error", (out) => {
  const { status, stdout, stderr } = piped(["run", "wire.json", "-", "--out", out], { input: "0.5\n-0.25\n" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "value\n0.5\n-0.25\n" });
  expect(stderr).toContain("wrote 2 samples");
  expect(list()).not.toContain("-");
});

test("standard output that appends to a file keeps what the file holds", () => {
  const log = openSync(join(folder, "log.csv"), "a");
  piped(["run", "wire.json", "-", "--out", "/dev/stdout"], { input: "0.5\n", stdio: ["pipe", log, "pipe"] });
  closeSync(log);
  expect(read("log.csv")).toBe("earlier\nvalue\n0.5\n");
});

test.each([[["init", "-"]], [["fit", "-", "y.csv", "--order", "3", "--memory", "1", "--out", "-"]]])(
  "%j prints a spec and nothing else",
  (args) => {
    expect(parse(piped(args, { input: CAPTURE["x.csv"] }).stdout)).toHaveProperty("kernels");
  },
);

test("run stops when its reader does, though its input goes on", async () => {
  const child = spawn(process.execPath, [BIN, "run", "wire.json", "-", "--out", "-"], { cwd: folder });
  child.stdout.destroy();
  child.stdin.on("error", () => {}).write("0.5\n".repeat(200_000));
  expect(await once(child, "exit")).toEqual([0, null]);
});
