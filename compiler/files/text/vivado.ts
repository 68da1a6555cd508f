/** The export of Vivado's logic analyser: the names of the probes, a row of their radixes, and the samples. */
import { quote } from "../../messages/wording.ts";
import { fail } from "../table.ts";
import { splitCells, widthOf } from "./cells.ts";
import { dialectOf } from "./dialect.ts";
import type { Heading } from "./header.ts";

const BOOKKEEPING = /^(sample in (buffer|window)|trigger|gap)$/i;
const DECIMAL = /^((UN)?SIGNED([ _]?(DECIMAL|MAGNITUDE))?|DECIMAL|REAL)$/;
const HINT = "in Vivado, set the probe's radix to signed or unsigned decimal, and export it again";
const hexadecimal = (cell: string): number => Number(`0x${cell}`);
/** These show a probe's bits, which are read as an unsigned number. */
const RADIXES = new Map<string, (cell: string) => number>([
  ["BINARY", (cell) => Number(`0b${cell}`)],
  ["OCTAL", (cell) => Number(`0o${cell}`)],
  ["HEX", hexadecimal],
  ["HEXADECIMAL", hexadecimal],
  ["ASCII", (cell) => (/^[!-~]+$/.test(cell) ? hexadecimal(Buffer.from(cell).toString("hex")) : NaN)],
]);

export function vivadoHeading(texts: readonly string[], file: string): Heading | undefined {
  const header = texts.findIndex((text) => /^[\s"]*Sample in Buffer\b/i.test(text));
  if (header < 0) return undefined;
  const { delimiter } = dialectOf([texts[header]!]);
  const cellsOf = (text = ""): string[] => splitCells(text, delimiter) ?? [];
  const names = cellsOf(texts[header]);
  const second = texts.findIndex((text, k) => k > header && widthOf(cellsOf(text)) > 0);
  const isStated = /^[\s"]*Radix\b/i.test(texts[second] ?? "");
  const radixes = cellsOf(texts[second]).map((cell) => cell.replace(/^Radix\W*/i, "").toUpperCase());
  const decode: Heading["decode"] = (cells, column, row) => {
    const [cell, radix = ""] = [cells[column]!, radixes[column]];
    if (DECIMAL.test(radix)) return cell;
    const parse = RADIXES.get(radix) ?? fail(file, `column ${column + 1} has the unknown radix ${quote(radix)}`, HINT);
    const value = parse(cell);
    if (Number.isSafeInteger(value)) return String(value);
    return fail(file, `row ${row}: ${quote(cell)} is not a number of up to 53 bits in the radix ${radix}`, HINT);
  };
  return {
    dialect: { delimiter, marks: delimiter === "," ? "." : ".," },
    columns: names
      .slice(0, widthOf(names))
      .map((name) => ({ name, isComplex: false, isLabel: BOOKKEEPING.test(name) })),
    units: [],
    rows: [],
    headerRow: header + 1,
    firstRow: (isStated ? second : header) + 2,
    warnings: isStated ? [] : [`${file}: it states no radix, and is read as decimal; if it is not, ${HINT}`],
    decode: isStated ? decode : undefined,
  };
}
