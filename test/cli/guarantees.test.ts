import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AMPLIFIER, project, specWith } from "./volterrac.ts";

const amplifierWith = (keys) => `${readFileSync(AMPLIFIER, "utf8")}${keys}\n`;

const { volterrac, json, read } = project({
  "loose.yaml": amplifierWith("accuracy: 0.5"),
  "tight.yaml": amplifierWith("accuracy: 0.05"),
  "unreachable.yaml": amplifierWith("accuracy: 1e-30"),
  "late.json": specWith({ kernels: [{ values: [0.1, 2] }] }),
  "cubic.json": specWith({ inputBound: 1, kernels: [{ expression: "x[n] - 0.15 * x[n]^2 - 0.3 * x[n-1]" }] }),
  "steep.json": specWith({
    iterations: 0,
    kernels: [{ expression: "x[n] - 2 * x[n]^3" }],
    start: [{ expression: "x[n] + 2 * x[n]^3" }],
  }),
  "linear.json": specWith({ kernels: [{ values: [1, 0.5] }] }),
});

describe.concurrent("with a certificate", () => {
  test("check states the bound in a sentence, and for each iteration", async () => {
    const { status, stdout } = await volterrac("check", AMPLIFIER, "--verbose");
    expect(status).toBe(0);
    expect(stdout).toMatch(/with 3 iterations, the error stays within 0\.1119 for any input up to 0\.75/);
    expect(stdout).toMatch(/inputs up to 1\.33[^]*bound function[^]*Lipschitz[^]*proved error.*\n +0 +5\.057/);
    expect(stdout).toContain("leave out rounding");
  });

  test("check leads with the answer, in parts of full scale", async () => {
    const { stdout } = await volterrac("check", AMPLIFIER);
    // 0.1119 of 50 · 0.75
    expect(stdout).toMatch(/^Certified: .*\nThat error is 0\.3% of full scale \(-50\.5 dB\)\. Full scale is 37\.5,/);
    expect(stdout).not.toMatch(/ψ|bound function|Lipschitz/);
  });

  test.each([
    ["post", 1.337, [5.056, 1.537, 0.4238, 0.1118]],
    ["pre", 1.005, [5.056, 1.624, 0.5654, 0.2016]],
  ])("check --json gives the bounds for %s", async (mode, reach, bounds) => {
    const analysis = await json("check", AMPLIFIER, "--mode", mode);
    expect(analysis).toMatchObject({ certified: true, method: "richardson", advice: [] });
    expect(Math.floor(analysis.maxInputBound * 1000) / 1000).toBe(reach);
    expect(analysis.errorBounds.map((bound) => Number(bound.toPrecision(4)))).toEqual(bounds);
    expect("peak" in analysis).toBe(mode === "pre");
  });

  test("a certificate for any input shows as null", async () => {
    expect(await json("check", "linear.json")).toMatchObject({
      certified: true,
      maxInputBound: null,
      errorBounds: [0.5, 0.25, 0.125, 0.0625].map((bound) => expect.closeTo(bound, 9)),
    });
  });

  test("--strict takes an input that ψ alone would refuse", async () => {
    const flags = ["--emit", "c", "--strict", "--input-bound", "1.3"];
    expect(await volterrac("compile", AMPLIFIER, "-o", "strict", ...flags)).toMatchObject({ status: 0, stderr: "" });
    expect(read("strict/amplifier.h")).toMatch(/AMPLIFIER_PSI 1\.780[^]*AMPLIFIER_CERTIFIED 1/);
  });
});

describe.concurrent("without one", () => {
  test("check names the heaviest terms, a bound that would do, and simulate", async () => {
    const { status, stdout } = await volterrac("check", AMPLIFIER, "--input-bound", "1.4", "--verbose");
    expect(status).toBe(1);
    expect(stdout).toMatch(/No guarantee[^]*order 3[^]*x\[n\]³[^]*holds up to 1\.33[^]*volterrac simulate/);
    expect(stdout).not.toContain("proved error");
  });

  test("a monotone direct form does not read as a failure", async () => {
    const { status, stdout } = await volterrac("check", "steep.json");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^Proved: the output never turns back/);
    expect(stdout).not.toMatch(/ψ|not proved|No guarantee|certified for/);
  });

  test("ψ < 1 does not certify a predistorter", async () => {
    const { psi, certified, advice } = await json("check", "cubic.json", "--mode", "pre");
    expect(psi.max).toBeLessThan(1);
    expect(certified).toBe(false);
    expect(advice[0]).toContain("ψ < 1 is not enough");
  });

  test("check points to delay, the target gain and relaxation", async () => {
    expect((await volterrac("check", "late.json")).stdout).toMatch(/set delay: 1[^]*target gain to 2.*relaxation/);
  });

  test("a method without a derivation has no bounds, and fails --strict", async () => {
    expect(await json("check", AMPLIFIER, "--method", "newton")).toMatchObject({
      method: "newton",
      certified: false,
      maxInputBound: 0,
      errorBounds: [null, null, null, null],
    });
    const { status, stderr } = await volterrac("compile", AMPLIFIER, "--method", "newton", "--strict", "-o", "none");
    expect(status).toBe(1);
    expect(stderr).toContain("No bound is derived for newton");
  });
});

describe.concurrent("accuracy", () => {
  test.each([
    ["loose.yaml", 2],
    ["tight.yaml", 4],
  ])("--iterations auto takes the fewest for %s", async (spec, iterations) => {
    expect(await json("check", spec, "--iterations", "auto")).toMatchObject({ iterations });
    expect((await json("simulate", spec, "--iterations", "auto")).snr).toHaveLength(iterations + 1);
  });

  test.each([
    [["unreachable.yaml"], /out of reach: 32 iterations are proved to reach/],
    [["tight.yaml", "--input-bound", "1.4"], /needs a certificate[^]*up to inputBound 1\.33/],
  ])("auto is refused for %j, with what can be reached", async (args, cause) => {
    const result = await volterrac("check", ...args, "--iterations", "auto");
    expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  });

  test("check and compile say when a fixed count misses it", async () => {
    expect((await volterrac("check", "tight.yaml")).stdout).toContain("above the accuracy 0.05");
    const { stderr } = await volterrac("compile", "tight.yaml", "-o", "tight", "--emit", "c");
    expect(stderr).toContain("above the accuracy 0.05");
  });
});
