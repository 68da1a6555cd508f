import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { readSignal } from "../../compiler/files/index.ts";
import { caseNamed } from "../support/cases.ts";
import { NO_CAPTURES } from "../support/skipped.ts";
import { TOLERANCE, expectClose } from "../support/signals.ts";
import { AMPLIFIER, PAPER_SIGNAL, inRepository, project, specWith } from "./volterrac.ts";

describe.concurrent("compile", () => {
  test.each([
    [[], ["amplifier.ts"]],
    [
      ["--emit", "c"],
      ["amplifier.c", "amplifier.h"],
    ],
  ])("with %j writes %j, as the API does", async (flags, names) => {
    const { volterrac, read, list } = project();
    expect(await volterrac("compile", AMPLIFIER, "--out", "a/b", ...flags)).toMatchObject({ status: 0, stderr: "" });
    expect(list("a/b")).toEqual(names);
    const { files } = compile(readFileSync(AMPLIFIER), { fileName: AMPLIFIER, emit: ["ts", "c"], verify: false });
    for (const name of names) expect(read(`a/b/${name}`)).toBe(files.find((file) => file.name === name).content);
  });

  test("takes languages and a type, and only warns without a guarantee", async () => {
    const { volterrac, read, list } = project();
    const flags = ["--emit", "js,c", "--emit", "ts", "--type", "f32", "--input-bound", "1.4"];
    const { status, stderr } = await volterrac("compile", AMPLIFIER, "-o", "out", ...flags);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^warning: no guarantee/);
    expect(list("out")).toEqual(["c", "d.ts", "h", "js", "ts"].map((ending) => `amplifier.${ending}`));
    expect(read("out/amplifier.h")).toContain("typedef float amplifier_sample;");
  });

  test("--strict writes nothing without a guarantee", async () => {
    const { volterrac, list } = project();
    const flags = ["--emit", "c", "--strict", "--input-bound", "1.4"];
    expect((await volterrac("compile", AMPLIFIER, "--out", "out", ...flags)).status).toBe(1);
    expect(list()).toEqual(["package.json"]);
  });

  test("changes no file where one cannot be written", async () => {
    const { volterrac, folder, read } = project({ "amplifier.c": "old" });
    mkdirSync(join(folder, "amplifier.h"));
    expect((await volterrac("compile", AMPLIFIER, "--out", ".", "--emit", "c")).status).toBe(2);
    expect(read("amplifier.c")).toBe("old");
  });
});

describe.concurrent("check and explain", () => {
  test("check gives ψ as JSON", async () => {
    const analysis = await project().json("check", AMPLIFIER, "--iterations", "5");
    expect(analysis).toMatchObject({ certified: true, iterations: 5, latency: 0 });
    expect(analysis.psi.max).toBeCloseTo(0.5644, 4);
  });

  test("explain writes a shared factor once for each order", async () => {
    const { volterrac, json } = project();
    const { stdout } = await volterrac("explain", AMPLIFIER, "--verbose");
    expect(stdout.match(/cos\(/g)).toHaveLength(3);
    expect(stdout).toMatch(/\+ 0\.03 +x\[n-1\]/);
    expect((await json("explain", AMPLIFIER)).terms).toHaveLength(19);
  });

  test("explain leads with the cost, and multiplies nothing out", async () => {
    const { volterrac } = project({
      "cube.json": specWith({
        kernels: [{ expression: "x[n] + 0.01 * cube[n]" }],
        signals: { smooth: { filter: { b: [0.4, 0.3, 0.2, 0.1] } }, cube: { of: "smooth[n]^3" } },
      }),
    });
    const { stdout } = await volterrac("explain", "cube.json");
    expect(stdout).toMatch(/^.*\n\nCost per sample[^]*system = x\[n\] \+ 0\.01 \* cube\[n\]/);
    expect(stdout).not.toContain("order 3");
    expect((await volterrac("explain", "cube.json", "--verbose")).stdout).toContain("order 3, 20 terms");
  });

  test("explain elides a long list, unless --all", async () => {
    const values = Array.from({ length: 40 }, (_, k) => 1 / (k + 1));
    const { volterrac } = project({ "fir.json": specWith({ kernels: [{ values }] }) });
    const { stdout } = await volterrac("explain", "fir.json", "--verbose");
    expect(stdout).toMatch(/x\[n-6\]\n.*26 more terms.*\n.*x\[n-33\]/);
    expect((await volterrac("explain", "fir.json", "--all")).stdout.match(/x\[n/g)).toHaveLength(40);
  });
});

describe.concurrent("run", () => {
  test.each(["amplifier", "baseband"])("gives the expected output of %s", async (name) => {
    const { volterrac, folder } = project();
    const [spec, input] = ["spec.yaml", "input.csv"].map((file) => inRepository(`test/cases/${name}/${file}`));
    expect((await volterrac("run", spec, input, "--out", "x.csv")).status).toBe(0);
    const reference = caseNamed(name);
    const output = readSignal(join(folder, "x.csv"), {}).signal;
    expectClose(output, reference.signals.expected, TOLERANCE.f64);
  });

  test("takes a measured amplifier from −19.63 to −37.63 dB", async ({ skip }) => {
    const capture = (side) => inRepository(`../shared/data/opendpd/APA_200MHz/test_${side}.csv`);
    skip(!existsSync(capture("input")), NO_CAPTURES);
    const args = [inRepository("test/cases/gan_pa/spec.yaml"), capture("output"), "--reference", capture("input")];
    const { stdout } = await project().volterrac("run", ...args, "--out", "x.csv");
    expect(stdout).toMatch(/before +-19\.63 dB\n +after +-37\.63 dB/);
  });

  test("labels a pre-linearizer's NMSE as simulated", async () => {
    const args = [AMPLIFIER, PAPER_SIGNAL, "--mode", "pre", "--reference", PAPER_SIGNAL, "--out", "x.csv"];
    const { stdout } = await project().volterrac("run", ...args);
    expect(stdout).toMatch(/simulated through the model.*\n +before +-29\.83 dB\n +after +-80\.16 dB/);
  });

  test("--set sets parameters", async () => {
    const parameters = { a: { range: [0, 1] }, b: { range: [-1, 1] } };
    const spec = specWith({ iterations: 1, parameters, kernels: [{ values: ["1 + a", "b"] }] });
    const { json, read } = project({ "s.json": spec, "y.csv": "1\n0\n" });
    const summary = await json("run", "s.json", "y.csv", "-o", "x.csv", "--set", "a=0.25", "--set", "b=-0.5");
    expect(summary).toEqual({ samples: 2, latency: 0, warnings: [] });
    expect(read("x.csv")).toBe("value\n0.75\n0.5\n");
  });

  test("keeps its input, and an earlier output where a row is bad", async () => {
    const { volterrac, read } = project({ "y.csv": "1\n", "bad.csv": "value\n1\nx\n" });
    expect((await volterrac("run", AMPLIFIER, "y.csv", "--out", "./y.csv")).status).toBe(2);
    expect((await volterrac("run", AMPLIFIER, "bad.csv", "--out", "y.csv")).stderr).toContain("bad.csv: row 3:");
    expect(read("y.csv")).toBe("1\n");
  });
});

describe.concurrent("simulate", () => {
  test("judges a model in error by the true system", async () => {
    const model = readFileSync(AMPLIFIER, "utf8")
      .replace("1, 0.03, 0.015", "0.99, 0.025, 0.03")
      .replace("-0.38, -0.07, -0.03", "-0.37, -0.1, -0.01")
      .replace("-0.27 * x[n] - 0.06", "-0.29 * x[n] - 0.03");
    const signal = readSignal(PAPER_SIGNAL, {}).signal.map((sample) => sample / 0.75);
    const { json } = project({ "model.yaml": model, "s.csv": signal.join("\n") });
    const { snr } = await json("simulate", "model.yaml", "--system", AMPLIFIER, "--input", "s.csv");
    expect(snr.map((ratio) => ratio.toFixed(2))).toEqual(["25.26", "37.96", "43.63", "43.81"]);
  });

  test("states its test signal, and says when iterations do harm", async () => {
    const flags = ["--mode", "pre", "--input-bound", "3", "--iterations", "8"];
    const { stdout } = await project().volterrac("simulate", AMPLIFIER, ...flags);
    expect(stdout).toMatch(/64 tones.*seed 1, peak 3, 8192 samples[^]*8 +overflow[^]*more make it worse/);
  });

  test("keeps JSON valid where SNR is infinite", async () => {
    const { json } = project({ "wire.json": specWith({ iterations: 1, kernels: [{ values: [1] }] }) });
    expect(await json("simulate", "wire.json")).toMatchObject({ snr: [null, null], outcomes: ["exact", "exact"] });
  });
});

test("init writes a certified spec, and replaces a file only with --force", async () => {
  const { volterrac, read } = project({ "mine.yaml": "mine" });
  expect((await volterrac("init")).status).toBe(0);
  expect((await volterrac("check", "linearizer.yaml")).status).toBe(0);
  expect((await volterrac("init", "mine.yaml")).status).toBe(2);
  expect(read("mine.yaml")).toBe("mine");
  expect((await volterrac("init", "--out", "mine.yaml", "--force")).status).toBe(0);
  expect(read("mine.yaml")).toBe(read("linearizer.yaml"));
});
