/** The numbers in the rows of a text file, one block of lines after another. */
import { quote } from "../../messages/wording.ts";
import { type OnMissing, fail } from "../table.ts";
import { type Cell, type Dialect, MISSING, isComment, numberOf, splitCells, widthOf, withoutComment } from "./cells.ts";
import type { Heading } from "./header.ts";

export interface RowFormat extends Dialect, Pick<Heading, "samplesIn" | "decode"> {
  readonly file: string;
  readonly width: number;
  readonly firstRow: number;
  readonly columns: readonly number[];
  readonly withImaginary: boolean;
  readonly onMissing?: OnMissing;
}

/** With only these characters in a cell, `Number` takes exactly the decimal numbers, and blanks. */
const NOT_PLAIN = /[^-+.\deE,;\t \n]/;

export class RowReader {
  /** The lines that have been read. */
  private row = 0;
  private blankRow: number | undefined;
  private emptyRow: number | undefined;
  /** The first blank line between two rows of numbers. */
  gap: number | undefined;
  private readonly format: RowFormat;

  constructor(format: RowFormat) {
    this.format = format;
  }

  /** `text` is whole lines, each with its line end. */
  read(text: string): Float64Array {
    const isUnderWay = this.row >= this.format.firstRow && !this.blankRow && !this.emptyRow;
    const plain = isUnderWay && !this.format.decode ? this.readPlain(text) : undefined;
    if (plain) return plain;
    const values: number[] = [];
    for (const line of text.split("\n").slice(0, -1)) this.readLine(line, values);
    return Float64Array.from(values);
  }

  /** The fast way through full rows of real numbers. It leaves a block with anything else to `readLine`. */
  private readPlain(block: string): Float64Array | undefined {
    const { delimiter, marks, width, columns, withImaginary } = this.format;
    if (NOT_PLAIN.test(block)) return undefined;
    if (marks === "," && (delimiter === "," || block.includes("."))) return undefined;
    const text = marks === "," ? block.replaceAll(",", ".") : block;
    const stride = withImaginary ? 2 : 1;
    const values = new Float64Array(Math.ceil(text.length / (2 * width)) * columns.length * stride);
    const cells = new Float64Array(width);
    let count = 0;
    for (let start = 0; start < text.length; start++) {
      const lineEnd = text.indexOf("\n", start);
      for (let k = 0; k < width; k++) {
        const last = text[lineEnd - 1] === delimiter ? lineEnd - 1 : lineEnd;
        const end = k === width - 1 ? last : text.indexOf(delimiter, start);
        if (end <= start || end > lineEnd) return undefined;
        const cell = text.slice(start, end);
        const value = Number(cell);
        if (!Number.isFinite(value) || (value === 0 && cell.trim() === "")) return undefined;
        cells[k] = value;
        start = end + 1;
      }
      for (const column of columns) values[stride * count++] = cells[column]!;
      start = lineEnd;
    }
    this.row += count / columns.length;
    return values.slice(0, stride * count);
  }

  private readLine(text: string, values: number[]): void {
    const { file, firstRow, delimiter, marks, columns, withImaginary, samplesIn = withoutComment } = this.format;
    const row = ++this.row;
    if (row < firstRow || isComment(text)) return;
    const line = samplesIn(text, row);
    if (line === undefined) return;
    if (line.trim() === "" || line === "\u001A") return void (this.blankRow ??= row);
    const cells = splitCells(line, delimiter);
    if (!cells) {
      const hint = "put marks around a whole cell, or leave them out";
      fail(file, `row ${row}: a quotation mark is out of place or is not closed`, hint);
    }
    if (widthOf(cells) === 0) return void (this.emptyRow ??= row);
    if (this.emptyRow) numberOf("", marks, file, this.emptyRow);
    this.gap ??= this.blankRow;
    this.blankRow = undefined;
    this.checkWidth(cells);
    for (const column of columns) {
      const { re, im } = this.numberIn(cells, column);
      values.push(re);
      if (withImaginary) values.push(im ?? 0);
      else if (im) fail(file, `row ${row}: ${quote(cells[column]!)} is complex`, "write a real number, as above it");
    }
  }

  private numberIn(cells: readonly string[], column: number): Cell {
    const { file, marks, decode, onMissing } = this.format;
    const [cell, row] = [cells[column]!, this.row];
    if (!onMissing || (cell !== "" && !MISSING.test(cell)))
      return numberOf(decode?.(cells, column, row) ?? cell, marks, file, row);
    onMissing({ file, row, cell });
    return { re: NaN };
  }

  private checkWidth(cells: readonly string[]): void {
    const { file, width } = this.format;
    if (widthOf(cells) <= width && cells.length >= width) return;
    const hint = "give each row as many cells as the first, and write numbers with a decimal point";
    fail(file, `row ${this.row}: the number of cells is ${widthOf(cells)}, not ${width}`, hint);
  }
}
