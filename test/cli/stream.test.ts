import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readSignal } from "../../compiler/files/index.ts";
import { run } from "../../compiler/index.ts";
import { needs, runTool } from "../support/workspace.ts";
import { AMPLIFIER, BIN, project, specWith } from "./volterrac.ts";

const WIRE = { kernels: [{ values: [1] }], inputBound: 4 };
const FILES = {
  "real.json": specWith(WIRE),
  "complex.json": specWith({ ...WIRE, signal: "complex", sampleRate: 8000 }),
  "real.csv": "0.5\n-0.25\n0.125\n0\n",
  "complex.csv": "I,Q\n0.5,-0.25\n0.125,0\n",
};
const wave = (length) => Float32Array.from({ length }, (_, n) => 30 * Math.sin(n / 7));

describe.concurrent("run", () => {
  test.each([
    ...["wav", "npy", "f32", "txt"].map((extension) => ["real", extension]),
    ...["wav", "npy", "cf32", "cs16"].map((extension) => ["complex", extension]),
  ])("writes a %s signal as .%s", async (kind, extension) => {
    const { volterrac, folder } = project(FILES);
    const result = await volterrac(
      "run",
      `${kind}.json`,
      `${kind}.csv`,
      "-o",
      `x.${extension}`,
      "--sample-rate",
      "8000",
    );
    expect(result).toMatchObject({ status: 0, stderr: "" });
    const { signal, sampleRate, warnings } = readSignal(join(folder, `x.${extension}`), { kind });
    expect([[...signal], sampleRate, warnings]).toEqual([
      [0.5, -0.25, 0.125, 0],
      extension === "wav" ? 8000 : undefined,
      [],
    ]);
  });

  test("saturates an integer format, and says so", async () => {
    const { volterrac, folder } = project({ ...FILES, "loud.csv": "I,Q\n2,-3\n0.5,0\n" });
    expect((await volterrac("run", "complex.json", "loud.csv", "-o", "x.cs16")).stderr).toContain(
      "clips in 1 of 2 samples",
    );
    expect(readFileSync(join(folder, "x.cs16")).toString("hex")).toBe("ff7f008000400000");
  });

  test.each([
    ["x.mat", "does not write mat"],
    ["x.cf32", "holds complex samples"],
    ["x.bin", "does not tell the type"],
  ])("refuses to write %s", async (name, cause) => {
    const result = await project(FILES).volterrac("run", "real.json", "real.csv", "-o", name);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  });

  test("gives the API's output and figures over many chunks of two formats", async () => {
    const input = Float64Array.from(wave(300_000));
    const reference = input.map((value) => Math.round(value * 20) / 1000);
    const { json, folder } = project({ "y.bin": Float32Array.from(input), "u.csv": reference.join("\n") });
    const { nmse } = await json("run", AMPLIFIER, "y.bin", "--format", "f32", "--reference", "u.csv", "-o", "x.npy");
    const expected = run(readFileSync(AMPLIFIER), input, { reference });
    expect(nmse.after).toBeCloseTo(expected.nmse.after, 8);
    const { signal } = readSignal(join(folder, "x.npy"), {});
    expect(expected.output.every((value, k) => Math.abs(signal[k] - value) < 1e-9)).toBe(true);
  });

  test.each([
    ["a late bad row", ["bad.csv"], "row 200001"],
    ["a short reference", ["y.f32", "--reference", "real.csv"], "the reference has 4 samples and the input 200000"],
  ])("leaves the old file after %s", async (_, args, cause) => {
    const { volterrac, read, list } = project({
      ...FILES,
      "bad.csv": `${"1\n".repeat(200_000)}x\n`,
      "y.f32": wave(200_000),
      "x.wav": "old",
    });
    const before = list();
    expect((await volterrac("run", AMPLIFIER, ...args, "-o", "x.wav")).stderr).toContain(cause);
    expect([list(), read("x.wav")]).toEqual([before, "old"]);
  });

  test.each(["SIGINT", "SIGTERM"])("leaves no draft after %s", async (signal) => {
    const { folder, list } = project({ "y.f32": new Float32Array(10_000_000) });
    const watcher = watch(folder);
    const child = spawn(process.execPath, [BIN, "run", AMPLIFIER, "y.f32", "-o", "x.csv"], { cwd: folder });
    await once(watcher, "change");
    watcher.close();
    child.kill(signal);
    expect(await once(child, "close")).toEqual([null, signal]);
    expect(list()).toEqual(["package.json", "y.f32"]);
  });

  test("keeps a coefficient file of its spec", async () => {
    const { volterrac } = project({
      ...FILES,
      "h.csv": "1\n0.1\n",
      "s.json": specWith({ kernels: [{ values: { file: "h.csv" } }] }),
    });
    expect((await volterrac("run", "s.json", "real.csv", "-o", "h.csv")).stderr).toContain("it is an input");
  });

  test("shows progress on a terminal", async (context) => {
    needs(context, "script");
    const { folder } = project(FILES);
    const command = `TERM=xterm '${process.execPath}' '${BIN}' run real.json real.csv -o x.csv`;
    expect(await runTool(folder, "script", ["-qec", command, "log"])).toMatch(/\d% linearizing\r.\[Kwrote 4 samples/);
  });

  test("reports ACPR, and the delay that it took out", async () => {
    const { volterrac } = project({ "u.f32": wave(5000).map((value) => value / 50) });
    const channel = ["--mode", "pre", "--sample-rate", "1000", "--bandwidth", "100"];
    const table = /ACPR, simulated.*\n +lower +upper\n +before +-\d.* dBc\n +after +-\d/;
    const { stdout } = await volterrac(
      "run",
      AMPLIFIER,
      "u.f32",
      "--reference",
      "u.f32",
      "-o",
      "x.f32",
      "--align",
      ...channel,
    );
    expect(stdout).toMatch(/delayed by -?0\.00/);
    expect(stdout).toMatch(table);
    expect((await volterrac("simulate", AMPLIFIER, ...channel)).stdout).toMatch(table);
  });
});
