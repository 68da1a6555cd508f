/** The expanded kernels that `explain` lists are the cascade of blocks, less what `prune` allows. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { explain } from "../../compiler/index.ts";
import { applyCascade } from "../reference/cascade.ts";
import * as Complex from "../reference/complex.ts";
import { outputAt } from "../reference/system.ts";
import { applyTarget } from "../reference/target.ts";
import { caseNamed } from "../support/cases.ts";
import { runs } from "../support/fuzz.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { runScript } from "../support/script.ts";
import { noise, toNumbers, toSamples } from "../support/signals.ts";
import { specs } from "../support/specs.ts";

/** The spec whose system is H itself. */
const asSpec = (spec, listed) => {
  const terms = listed.map(({ coefficient, x, conj, abs }) => ({ coefficient, x, conj, abs }));
  return { ...spec, target: { gain: 1 }, kernels: [{ terms }] };
};

/** The largest distance between the listed terms and the blocks, once the start of the signal has died away. */
function distance(spec, terms, x) {
  const blocks = applyCascade(spec, x);
  const late = [1, 2, 3, 4, 5].map((k) => x.length - k);
  return Math.max(
    ...late.map((n) => Complex.magnitude(Complex.subtract(outputAt(asSpec(spec, terms), x, n), blocks[n]))),
  );
}

test("expanded kernels equal the block cascade", () => {
  const property = fc.property(specs({ maxDelay: 40, maxOrder: 4 }), (spec) => {
    const { terms, unexpanded } = explain(spec, {});
    const rest = unexpanded.reduce((sum, { order, norm }) => sum + norm * spec.inputBound ** order, 0);
    const x = toSamples(spec, noise(spec, 120, spec.inputBound));
    expect(distance(spec, terms, x)).toBeLessThanOrEqual(rest + 1e-12);
    if (!spec.target?.b) expect(unexpanded).toEqual([]);
    const monomials = terms.map(({ x: plain, conj, abs }) => JSON.stringify([plain, conj, abs]));
    expect(new Set(monomials).size, "equal monomials are merged").toBe(terms.length);
    expect(terms.filter((t) => t.order !== t.x.length + t.conj.length + t.abs.length)).toEqual([]);
  });
  fc.assert(property, runs(25));
});

test("the amplifier has 19 terms", () => {
  const { terms, pruned } = explain(caseNamed("amplifier").spec, {});
  expect([1, 3, 5].map((order) => terms.filter((term) => term.order === order).length)).toEqual([3, 10, 6]);
  expect(pruned).toEqual([]);
});

const withGain = (large) => specs({ targetKinds: ["gain"], maxDelay: 10, large });

const PRUNED = fc
  .tuple(
    fc.oneof({ weight: 4, arbitrary: withGain() }, withGain(["lowRank", "nearlySeparable", "triangular"])),
    fc.constantFrom(1e-4, 1e-3, 1e-2, 5e-2),
  )
  .map(([spec, prune]) => ({ ...spec, prune }));

test("pruning moves the output of the emitted model by no more than `prune`", () => {
  const property = fc.property(PRUNED, fc.nat(), (drawn, seed) => {
    // Without an offset, one iteration gives 2y − H{y}, which shows the change of H itself.
    const spec = { ...drawn, iterations: 1 };
    fc.pre(applyCascade(spec, Array(84).fill(Complex.ZERO)).every((sample) => Complex.magnitude(sample) === 0));
    // Samples at the bound make every term as large as it gets.
    const atBound = (sample) =>
      Complex.multiply(sample, Complex.of(spec.inputBound / (Complex.magnitude(sample) || 1)));
    const u = toSamples(spec, noise(spec, 84, 1, seed)).map(atBound);
    const job = { spec, input: toNumbers(spec, spec.mode === "post" ? applyTarget(spec, u) : u) };
    const exact = literalOutput(job);
    const change = toSamples(
      spec,
      runScript(job).map((value, k) => value - exact[k]),
    );
    const atOutput = spec.mode === "post" ? change : applyTarget(spec, change);
    expect(Math.max(...atOutput.map(Complex.magnitude))).toBeLessThanOrEqual(spec.prune + 1e-12);
  });
  fc.assert(property, runs(20));
});

test("emitted code inverts the pruned model that `explain` lists", () => {
  const property = fc.property(PRUNED, (spec) => {
    const input = noise(spec, 40, spec.inputBound);
    const job = { spec, input, expected: literalOutput({ spec: asSpec(spec, explain(spec, {}).terms), input }) };
    expectOutput(runScript(job), job);
  });
  fc.assert(property, runs(25));
});

test.each([
  [0, [[0], [2], [3], [4]]],
  [0.0025, [[0], [3], [4]]],
  [0.0035, [[0], [4]]],
])("`prune: %d` drops zeros and the smallest terms that fit in it together", (prune, kept) => {
  const spec = { name: "taps", mode: "pre", inputBound: 1, prune, kernels: [{ values: [1, 0, 0.001, -0.002, 0.1] }] };
  const { terms, pruned } = explain(spec, {});
  expect(terms.map((term) => term.x).toSorted()).toEqual(kept);
  expect(pruned).toHaveLength(5 - kept.length);
});
