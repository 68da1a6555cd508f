import { describe, expect, it } from "vitest";
import { fit } from "../../compiler/lab/fit.ts";
import { readSpec } from "../../compiler/passes/spec/read.ts";
import { instantiate } from "../../compiler/lab/measure/instantiate.ts";

const QUICK = { order: 5, memory: 3, lookAhead: 1, terms: 8 };

/** Tones of unrelated frequencies, which can be sampled at any time. */
function tones(seed, peak, late = 0) {
  const at = (t) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].reduce(
      (sum, k) => sum + Math.sin(0.17 * Math.sqrt(k + seed / 7) * t + seed * k * k),
      0,
    );
  const highest = Math.max(...Array.from({ length: 2000 }, (_, n) => Math.abs(at(n))));
  return Float64Array.from({ length: 2000 }, (_, n) => (peak * at(n - late)) / highest);
}
const amplifier = (x, cubic = 0.2) => x.map((value, n) => 4 * (value - cubic * value ** 3) + 1e-4 * Math.sin(n * n));

describe("several captures", () => {
  const x = tones(1, 0.5);

  it("finds each one's delay and gain, although their levels differ", () => {
    const second = { input: tones(2, 0.8), output: amplifier(tones(2, 0.8, 7.3)).map((value) => 0.1 - 0.5 * value) };
    const { captures, nmse, warnings } = fit(x, amplifier(x), { ...QUICK, captures: [second] });
    expect(captures[1].delay).toBeCloseTo(7.3, 2);
    expect(captures[1].gain.re).toBeCloseTo(-0.5, 3);
    expect(Math.max(nmse, ...captures.map((one) => one.nmse))).toBeLessThan(-65);
    expect(warnings.join()).not.toContain("one system");
  });

  it("says when they are two systems, and which one is unrelated", () => {
    const input = tones(2, 0.5);
    const { warnings } = fit(x, amplifier(x), { ...QUICK, captures: [{ input, output: amplifier(input, 0.6) }] });
    expect(warnings.join()).toContain("cannot be one system");
    const output = input.map((_, n) => Math.sin(n * n));
    expect(() => fit(x, amplifier(x), { captures: [{ input, output }] })).toThrow(/capture 2: .*barely related/);
  });

  it("keeps the target, the bound and the limit in the next round", () => {
    const first = fit(x, amplifier(x), { ...QUICK, mode: "pre", gain: 4, limit: 0.7 });
    const drive = new Float64Array(x.length);
    instantiate(first.spec).process(x, drive);
    const next = fit(x, amplifier(x), {
      ...QUICK,
      from: first.spec,
      captures: [{ input: drive, output: amplifier(drive) }],
    });
    expect(readSpec(next.spec).model).toMatchObject({
      mode: "pre",
      inputBound: readSpec(first.spec).model.inputBound,
      limit: 0.7,
    });
    expect(next.target.re).toBeCloseTo(4, 6);
    expect(next.clipping).toBeNull();
    expect(next.linearizer.after).toBeLessThan(-60);
    expect(() => fit(x, amplifier(x), { from: first.spec, mode: "post" })).toThrow("mode is pre");
  });

  it("counts the samples that a gain clips", () => {
    const { clipping } = fit(x, amplifier(x), { ...QUICK, mode: "pre", gain: 5 });
    expect(clipping.steps[0].clipped).toBe(x.filter((value) => 5 * Math.abs(value) > 1.9).length);
    expect(clipping.steps.at(-1).gain).toBeCloseTo(3.8, 2);
  });

  it("takes a table in two parts", () => {
    const [low, high] = [0, 1].map((from) => Float64Array.from({ length: 20 }, (_, k) => from + k / 20));
    const [first, output] = [low, high].map((part) => part.map((value) => value + 0.1 * value ** 2));
    expect(fit(low, first, { captures: [{ input: high, output }] }).table.rows).toBe(40);
  });
});
