/** Every method on bad samples, on silence, at vanishing gains and in extreme units; and where it cannot apply. */
import { describe, expect, test } from "vitest";
import { check, SpecError } from "../../compiler/index.ts";
import { emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { METHODS } from "../support/methods.ts";
import { runScript } from "../support/script.ts";
import { channelsOf, expectClose, noise, TOLERANCE } from "../support/signals.ts";
import { specOf } from "../support/specs.ts";
import { needs } from "../support/workspace.ts";

/** Between them, they have each mode, signal and number type, with and without a filter and a limit. */
const VARIANTS = [
  { type: "f64", mode: "post", signal: "real" },
  { type: "f32", mode: "pre", signal: "real", target: { b: [1, -0.6] }, limit: 2 },
  { type: "f32", mode: "post", signal: "complex", target: { b: [1, -0.6], a: [1, -0.1] }, relaxation: 0.9 },
  { type: "f64", mode: "pre", signal: "complex", limit: 2 },
];

/** Noise with bad samples in it, clean noise, and silence. */
function troubled(method, { type, ...keys }) {
  const spec = specOf("x[n] - 0.6 * x[n-1] + 0.05 * x[n] * abs(x[n-1]) - 0.02 * x[n]^3", { method, ...keys });
  const channels = channelsOf(spec);
  const clean = noise(spec, 260, 0.2);
  const input = [...clean, ...Array(600 * channels).fill(0)];
  [NaN, Infinity, -Infinity, NaN].forEach((bad, k) => (input[channels * 10 * (k + 1) + (k % channels)] = bad));
  return { spec, type, input, clean };
}

function expectRecovery(output, { spec, type, clean }) {
  const settled = (numbers) => numbers.slice(clean.length * 0.75, clean.length);
  const context = JSON.stringify({ type, spec });
  expectClose(settled(output), settled(literalOutput({ spec, input: clean })), TOLERANCE[type], context);
  const tail = output.slice(clean.length);
  const smallestNormal = type === "f32" ? 2 ** -126 : 2 ** -1022;
  expect(
    tail.filter((value) => value !== 0 && !(Math.abs(value) >= smallestNormal)),
    context,
  ).toEqual([]);
  expect(
    tail.slice(-100).filter((value) => value !== 0),
    context,
  ).toEqual([]);
}

describe("NaN and infinity leave the stream, and silence gives zeros without denormals,", () => {
  test.each(METHODS)("in JavaScript under %s", (method) => {
    for (const job of VARIANTS.map((variant) => troubled(method, variant))) expectRecovery(runScript(job), job);
  });

  test("in C", async (context) => {
    needs(context, "gcc");
    const jobs = METHODS.map((method, k) => troubled(method, VARIANTS[(k + 3) % VARIANTS.length]));
    (await runC(emitUnits(jobs), TOOLCHAINS.gccNative)).forEach((output, k) => expectRecovery(output, jobs[k]));
  });
});

test.each([
  ["jacobi", "2 * x[n] - 8 * x[n]^3"],
  ["gauss-seidel", "2 * x[n] - 8 * x[n]^3"],
  ["newton", "2 * x[n] - 2 * x[n]^2"],
])("%s divides by the main tap where its gain vanishes", (method, expression) => {
  for (const signal of ["real", "complex"]) {
    const spec = specOf(expression, { method, signal, iterations: 1 });
    const job = { spec, input: [0.5, 0, 0.50001, 0, 0.4, 0] };
    expectOutput(runScript(job), job);
  }
});

describe.each([1e-9, 1e9])("f32 holds order 5 at an input bound of %d", (unit) => {
  const expression = `x[n] + 0.1 * x[n-1] - 0.1 * x[n] * abs(x[n])^2 / ${unit}^2 + 0.02 * (x[n] - 0.2 * x[n-1])^5 / ${unit}^4`;
  const linear = "x[n] + 0.1 * x[n-1]";
  test.each(METHODS)("under %s", (method) => {
    for (const keys of [{ mode: "post", signal: "complex", limit: unit / 2 }, { mode: "pre" }]) {
      const spec = specOf(expression, { method, inputBound: unit, ...keys });
      const job = { spec, type: "f32", input: noise(spec, 40, unit) };
      expectOutput(runScript(job), job);
    }
  });

  test.each(METHODS)("and a gain of its cube under %s", (method) => {
    const gain = unit ** 3;
    const spec = specOf(`${gain} * (${linear} - 0.1 * x[n]^3)`, { method, signal: "complex", target: { gain } });
    for (const [mode, peak] of [
      ["post", gain / 2],
      ["pre", 0.5],
    ]) {
      const job = { spec: { ...spec, mode }, type: "f32", input: noise(spec, 40, peak) };
      expectOutput(runScript(job), job);
    }
  });
});

const RECURSIVE = ["gauss-seidel", "newton", "nowak-van-veen", "pth-order"];
const HEAT = { parameters: { heat: { range: [0, 1.5], initial: 0.1 } } };

test.each([
  ["a zero outside the unit circle", "x[n] + 2 * x[n-1]", {}, RECURSIVE, /unstable/],
  ["a zero on the unit circle", "x[n] - x[n-1]", {}, RECURSIVE, /unstable/],
  ["an unstable varying inverse", "x[n] + (1.5 + 0.2 * sin(n)) * x[n-1]", {}, RECURSIVE, /unstable/],
  ["an inverse that a setting makes unstable", "x[n] + heat * x[n-1]", HEAT, RECURSIVE, /unstable/],
  ["an unstable image", "x[n] + 1.2 * conj(x[n-1])", { signal: "complex" }, RECURSIVE, /unstable/],
  ["no main tap", "x[n-1] + 0.1 * x[n]^2", {}, RECURSIVE, /tap at lag 0/],
  ["a main tap that vanishes at times", "sin(pi * n / 2) * x[n]", {}, RECURSIVE, /tap at lag 0/],
  ["a main tap that a setting cancels", "(1 - heat) * x[n]", HEAT, RECURSIVE, /tap at lag 0/],
  ["an image as large as the main tap", "x[n] + conj(x[n])", { signal: "complex" }, RECURSIVE, /tap at lag 0/],
  ["a linear term ahead", "0.1 * x[n] + x[n-1]", { delay: 1 }, RECURSIVE.slice(1), /ahead of lag 1/],
  ["a nonlinear term ahead", "x[n] + 0.1 * x[n+1]^2", {}, ["newton"], /ahead of lag 0/],
  ["a stable inverse without a dominant tap", "x[n] - 1.5 * x[n-1] + (0.7 + 0.01 * sin(n)) * x[n-2]", {}, [], /./],
])("%s is refused by the methods that cannot apply, and by no other", (_, expression, keys, refusing, reason) => {
  for (const method of METHODS) {
    const attempt = () => check(specOf(expression, { method, ...keys }), {});
    if (refusing.includes(method)) {
      expect(attempt, method).toThrow(SpecError);
      expect(attempt, method).toThrow(reason);
    } else expect(attempt().method).toBe(method);
  }
});
