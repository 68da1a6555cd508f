import { describe, expect, test } from "vitest";
import { AMPLIFIER, PAPER_SIGNAL, project, specWith } from "./volterrac.ts";

const { volterrac, json, read } = project({
  "late.json": specWith({ delay: "auto", kernels: [{ values: [0.1, 1] }] }),
  "in.csv": "1\n0\n0\n0\n0\n0\n0\n0\n",
  "out.csv": "0.1\n1\n0\n0\n0\n0\n0\n0\n",
});

describe.concurrent("methods", () => {
  test("--method changes the emitted code and its result", async () => {
    await volterrac("compile", AMPLIFIER, "--method", "jacobi", "--emit", "c", "-o", ".");
    expect(read("amplifier.c")).toContain("3 steps of the Jacobi iteration");
    expect((await json("simulate", AMPLIFIER, "--method", "newton", "--input", PAPER_SIGNAL)).snr[2]).toBeGreaterThan(
      150,
    );
  });

  test("a method that cannot apply is refused with the reason", async () => {
    const result = await volterrac("check", "late.json", "--method", "pth-order");
    expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining("not minimum-phase") });
  });

  test("--compare gives SNR and cost for every method as JSON", async () => {
    const { snr, methods, refused } = await json("simulate", AMPLIFIER, "--compare", "--input", PAPER_SIGNAL);
    expect(refused).toEqual([]);
    expect(Object.fromEntries(methods.map(({ method, certified }) => [method, certified]))).toEqual({
      richardson: true,
      jacobi: false,
      "gauss-seidel": false,
      newton: false,
      "nowak-van-veen": true,
      "pth-order": true,
    });
    expect(methods[0].snr).toEqual(snr);
    expect(methods[0].cost[3].multiplies).toBe((await json("explain", AMPLIFIER)).cost.multiplies);
    for (const contender of methods) expect(contender.snr[3]).toBeGreaterThan(75);
  });

  test("--compare states its signal, the latency, and what was refused", async () => {
    const { status, stdout } = await volterrac("simulate", "late.json", "--compare");
    expect(status).toBe(0);
    expect(stdout).toMatch(/seed 1[^]*multiplies.*simulated SNR +certified/);
    expect(stdout).toMatch(/richardson +3 +\d+ +0 +80\.0\d dB +yes[^]*jacobi +3 .* no\n/);
    expect(stdout).toMatch(/Latency with 3 iterations\n +richardson +4 samples[^]*newton cannot apply/);
  });

  test("run reports the latency, and keeps it in the file", async () => {
    const { stdout } = await volterrac("run", "late.json", "out.csv", "--reference", "in.csv", "-o", "x.csv");
    expect(stdout).toMatch(/4 samples late/);
    expect(Number(read("x.csv").split("\n")[1 + 4])).toBeCloseTo(1, 12);
  });
});
