import fc from "fast-check";
import { expect, test } from "vitest";
import { readSignal } from "../../compiler/files/index.ts";

const parseCsv = (source, kind, file) => readSignal(file, { kind, read: () => Buffer.from(source) });
const read = (source, kind) => [...parseCsv(source, kind, "s.csv").signal];

test.each([
  ["real", "value\n0.5\n-2\n"],
  ["real", "+.5\n-2e0"],
  ["real", "\uFEFFVolts\r\n0.5\r\n\r\n−2\r\n"],
  ["real", "# from a scope\n0.5\n-2\n"],
  ["real", ",value\n0,0.5\n1,-2\n"],
  ["real", Buffer.from("\uFEFFvalue\n0.5\n-2\n", "utf16le")],
  ["complex", "0.5, -2"],
  ["complex", "sep=,\nCapture 7\n\nI,Q\n0.5,-2"],
  ["complex", '"I","Q",\n"0.5","-2",\n,,\n'],
  ["complex", "q,i\n-2,0.5\n"],
  ["complex", "I\tQ\n0.5\t-2\n"],
  ["complex", "I;Q\n0,5;-2\n"],
])("reads a %s signal from %j", (kind, source) => {
  expect(read(source, kind)).toEqual([0.5, -2]);
});

test.each([
  ["real", "", "holds no samples"],
  ["real", "value\n", "holds no samples"],
  ["real", "value\n1\n\nabc\n", 'row 4: "abc" is not a finite number'],
  ["real", "Title\nvalue\n#N/A\n1\n", 'row 3: "#N/A"'],
  ["real", "1\nvalue\n2\n", 'row 2: "value"'],
  ["real", "NaN\n1\n", 'row 1: "NaN"'],
  ["real", "1\n1e999\n", 'row 2: "1e999"'],
  ["real", "1\n0x10\n", 'row 2: "0x10"'],
  ["real", '1\n""\n2\n', "row 2: a cell is empty"],
  ["real", "value\n0,5\n", "row 2: the number of cells is 2, not 1"],
  ["real", "I,Q\n1,2\n", "the spec's signal is real"],
  ["real", '1\n"2\n3\n', "row 2: a quotation mark"],
  ["real", Buffer.from([82, 73, 0, 0, 1, 2]), "not a text file"],
  ["complex", "time,value\n0,1\n", 'row 1: the header is "time,value"'],
  ["complex", "I,Q,I\n0,1,2\n", "row 1: the header"],
  ["complex", "1,2\n3\n", "row 2: the number of cells is 1, not 2"],
  ["complex", "1,2\n,4\n", "row 2: a cell is empty"],
  ["complex", "I;Q\n1.234;0,5\n", 'row 2: "0,5"'],
])("refuses a %s signal in %j", (kind, source, cause) => {
  expect(() => read(source, kind)).toThrow(cause);
});

test("warns of a blank line that may be an empty cell", () => {
  expect(parseCsv("value\n1\n\n2\n", "real", "s.csv").warnings).toEqual([expect.stringContaining("s.csv: row 3 ")]);
  expect(parseCsv("\nvalue\n1\n2\n\n", "real", "s.csv").warnings).toEqual([]);
});

test.each(["real", "complex"])("a %s signal is read without loss", (kind) => {
  const numbers = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 40_000 });
  const signal = Float64Array.from(numbers, (value) => value + 0);
  const text = Array.from(signal, (value, k) => value + (kind === "complex" && k % 2 === 0 ? "," : "\n")).join("");
  expect(parseCsv(text, kind, "s.csv").signal).toEqual(signal);
});
