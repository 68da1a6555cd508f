/** The cells of a sum give its exact value, and what no pipeline can run is refused. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { Circuit } from "../../compiler/passes/hardware/circuit.ts";
import { signedWidth } from "../../compiler/passes/hardware/netlist.ts";
import { sumOfTerms } from "../../compiler/passes/hardware/sums.ts";
import { constant, shifted } from "../../compiler/passes/hardware/values.ts";
import { runs } from "../support/fuzz.ts";
import { specOf } from "../support/specs.ts";

/** What a value settles at while the words stay as they are. No cell may leave its range. */
function settled(circuit, result, words) {
  const held = new Map();
  const read = ({ cell, low, drop, width, lift }) =>
    cell ? (low < 0n ? BigInt.asIntN : BigInt.asUintN)(width, held.get(cell) >> BigInt(drop)) << BigInt(lift) : low;
  for (const cell of circuit.cells) {
    const [a, b = 0n, ...rest] = cell.operands.map(read);
    const value = {
      sample: () => words[cell.word],
      copy: () => a,
      add: () => a + b,
      accumulate: () => a + b,
      subtract: () => a - b,
      product: () => a * b,
      join: () => a | b,
      choose: () => [b, ...rest][Number(a)],
    }[cell.kind]();
    expect(value >= cell.low && value <= cell.high, cell.kind).toBe(true);
    held.set(cell, value);
  }
  return read(result);
}

test("a sum of products of any widths is exact, and each product fits a slice", () => {
  const factor = fc.record({
    bits: fc.integer({ min: 1, max: 31 }),
    lift: fc.constantFrom(0, 0, 1, 5),
    kind: fc.constantFrom("signed", "unsigned", "constant"),
    part: fc.oneof(fc.constantFrom(0, 1000), fc.integer({ min: 0, max: 1000 })),
  });
  const terms = fc.array(fc.tuple(fc.boolean(), factor, factor), { minLength: 1, maxLength: 6 });
  for (const [drawn, shift] of fc.sample(fc.tuple(terms, fc.integer({ min: 0, max: 20 })), runs(300))) {
    const circuit = new Circuit();
    const words = [];
    const build = ({ bits, lift, kind, part }) => {
      const [low, high] = [kind === "unsigned" ? 0n : -(2n ** BigInt(bits)), 2n ** BigInt(bits) - 1n];
      const number = low + ((high - low) * BigInt(part)) / 1000n;
      const word = words.push(number) - 1;
      const value = kind === "constant" ? constant(number) : circuit.cell({ kind: "sample", word }, [], { low, high });
      return { value: shifted(value, lift), number: number << BigInt(lift) };
    };
    const built = drawn.map(([negative, a, b]) => ({ negative, a: build(a), b: build(b) }));
    const exact = built.reduce((sum, { negative, a, b }) => sum + (negative ? -1n : 1n) * a.number * b.number, 0n);
    const given = built.map(({ negative, a, b }) => ({ negative, a: a.value, b: b.value }));
    expect(settled(circuit, sumOfTerms(circuit, given, shift), words)).toBe(exact >> BigInt(shift));
    for (const { operands } of circuit.cells.filter(({ kind }) => kind === "product")) {
      expect(signedWidth(operands[0])).toBeLessThanOrEqual(25);
      expect(signedWidth(operands[1])).toBeLessThanOrEqual(18);
    }
  }
});

const CUBIC = specOf("x[n] + 0.1 * x[n]^3", { iterations: 1 });

test("a recursive filter is refused with its reason", () => {
  const spec = specOf("x[n] + 0.5 * x[n-1] + 0.1 * x[n]^2", { iterations: 1, target: { b: [1, 0.5] } });
  expect(() => compile(spec, { emit: ["verilog"], samplesPerClock: 2 })).toThrow(
    /the recursive filter ".+" in the step ".+" cannot run at 2 samples a clock: each sample waits/,
  );
});

test.for([
  [{ emit: ["verilog"], type: "q15" }, /Verilog is for fpga, not for q15/],
  [{ emit: ["verilog"], samplesPerClock: 3 }, /3 is not one of 1, 2, 4, 8/],
  [{ emit: ["c"], samplesPerClock: 2 }, /samples-per-clock/],
  [{ emit: ["verilog", "wat"] }, /WebAssembly is for f32 and f64, not for fpga/],
])("%j is refused", ([options, message]) => {
  expect(() => compile(CUBIC, options)).toThrow(message);
});

test("a module is not called by a keyword", () => {
  const [file] = compile({ ...CUBIC, name: "filter" }, { emit: ["verilog"] }).files;
  const [renamed] = compile({ ...CUBIC, name: "wire" }, { emit: ["verilog"] }).files;
  expect([file.name, renamed.name]).toEqual(["filter.v", "wire_linearizer.v"]);
  expect(renamed.content).toContain("module wire_linearizer (");
});
