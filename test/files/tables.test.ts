import { readFileSync } from "node:fs";
import * as XLSX from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { readArray, readSignal } from "../../compiler/files/index.ts";

const exported = (location) =>
  readSignal(location, { read: (name) => readFileSync(new URL(`exports/${name}`, import.meta.url)) });
const disk = (files) => (path) => Buffer.from(files[path]);
const from = (text, name = "", options = {}) => readSignal(`s${name}`, { read: disk({ s: text }), ...options });

test.each([
  ["v7-header.iq.tar", 25e6, [0.1, 0.2, 0.3, -0.4]],
  ["ila-signed.csv:adc[11:0]", undefined, [591, 1377, 1877]],
  ["ila-binary.csv", undefined, [2639, 3425, 3925]],
  ["units-row.csv:pressure", undefined, [80, 85, 90]],
  ["part-numbers.tab:1K", undefined, [6.6, 2.7, 1]],
  ["rs-complex.csv", 25e6, [0.1, 0.2, 0.3, -0.4]],
  ["rs-polar.csv", 25e6, [2, 0, 1.7552, 0.9589, 1.0806, 1.6829]],
  ["rtb.csv", 1e6, [0.2955, 0.6885]],
])("reads %s", (location, rate, first) => {
  const { signal, sampleRate, warnings } = exported(location);
  expect([sampleRate, warnings]).toEqual([rate, []]);
  expect([...signal.subarray(0, first.length)]).toEqual(first.map((value) => expect.closeTo(value, 3)));
});

test("keeps the names above figures and above units that it does not know", () => {
  expect([...exported("part-numbers.tab:T").signal]).toEqual([-20, 0, 25, 50, 75, 100]);
  expect([...from("p,u,flow\nkPa,V,sccm\n1,2,3\n4,5,6\n", ":flow").signal]).toEqual([3, 6]);
});

test("refuses FLAC by its name", () => {
  expect(() => from("fLaC\0\0\0")).toThrow(/FLAC file, which is not read\n.*flac -d/);
});

const ila = (radix, cells) =>
  `Sample in Buffer,Sample in Window,TRIGGER,d[7:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,${radix}\n` +
  cells.map((cell, k) => `${k},${k},0,${cell}\n`).join("");

test.each([
  ["BINARY", 2],
  ["OCTAL", 8],
  ["HEX", 16],
  ["UNSIGNED", 10],
])("reads Vivado's %s beyond the first block", (radix, base) => {
  const codes = Array.from({ length: 30_000 }, (_, k) => ((k * 7) % 10) + 16 * (k % 9));
  expect(
    from(
      ila(
        radix,
        codes.map((code) => code.toString(base)),
      ),
    ).signal.join(),
  ).toBe(codes.join());
});

test("reads Vivado's ASCII, and refuses what is not of its radix", () => {
  expect([...from(ila("ASCII", ["A", "1"])).signal]).toEqual([65, 49]);
  expect(() => from(ila("BINARY", ["1", "1.01E+11"]))).toThrow('row 4: "1.01E+11"');
  expect(() => from(ila("GRAY", ["1"]))).toThrow("unknown radix");
});

test("a missing value is an error, unless the caller asks to hear of it", () => {
  const [text, gaps] = ["T,10K\n0,NA\n1,5\n2,\n", []];
  expect(() => from(text, ":10K")).toThrow('row 2: "NA"');
  expect([...from(text, ":10K", { onMissing: ({ row }) => gaps.push(row) }).signal]).toEqual([NaN, 5, NaN]);
  expect(gaps).toEqual([2, 4]);
});

test("reads no further than it is asked to", () => {
  expect([...from(`${"1\n2\n".repeat(100_000)}damaged\n`, "", { most: 3 }).signal]).toEqual([1, 2, 1]);
});

describe(".xlsx", () => {
  const workbook = (sheets) => {
    const book = XLSX.utils.book_new();
    for (const [name, rows] of Object.entries(sheets))
      XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
    return XLSX.write(book, { type: "buffer" });
  };
  const rounded = { t: "n", v: 1 / 3, z: "0.0" };
  const cold = [[], [null, "p, abs", "volts"], [null, "kPa", "V"], [null, 80, rounded], [null, 85, -1e-9]];
  const book = workbook({
    Cold: cold,
    "Run 2": [
      ["volts", "R"],
      [1, 2],
      [3, { t: "e", v: 7 }],
    ],
    Empty: [],
  });

  test.each([
    [":Cold:volts", [1 / 3, -1e-9]],
    [":run 2!volts", [1, 3]],
    [":Cold:p, abs", [80, 85]],
    [":Cold:1", [80, 85]],
  ])("%s picks its column", (name, values) => {
    expect([...from(book, name).signal]).toEqual(values);
  });

  test("needs no sheet's name where there is one sheet", () => {
    const read = disk({ s: workbook({ Cold: cold, Empty: [] }) });
    expect(readArray("s", { read })).toMatchObject({ shape: [2, 2], columns: ["p, abs", "volts"] });
  });

  test.each([
    [":volts", "s:Cold:volts"],
    ["", '"Cold", "Run 2"'],
    [":R", 's:Run 2: row 3: "#DIV/0!"'],
  ])("refuses %j", (name, cause) => {
    expect(() => from(book, name)).toThrow(cause);
  });
});
