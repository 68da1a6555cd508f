/** Signals as CSV: one sample a row, in the column `value` or in the columns `I` and `Q`. */
import { CsvError, parse } from "csv-parse/sync";
import type { SignalKind } from "../algebra/monomial.ts";
import { InputError } from "../errors.ts";
import { decodeText } from "../spec/decode.ts";
import { formatDiagnostic } from "../spec/diagnostics.ts";
import { quote } from "../spec/problems.ts";
import { channelsOf } from "./samples.ts";

const HEADERS = { real: ["value"], complex: ["I", "Q"] } as const;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** A word, but not one that programs write for a missing or infinite number. */
const NAME = /^(?!(nan|inf|infinity|na|n\/a|null|none)$)\p{L}/iu;
const KNOWN_HEADER = /(^|[,;\t])[ "]*(value|i|q)[ "]*([,;\t]|$)/i;
const MAX_TITLE_LINES = 100;
const MAX_MEGABYTES = 256;
const ROWS_PER_CHUNK = 16_384;

/** The places of a sample's numbers among the `width` cells of a row. */
interface Layout {
  readonly columns: readonly number[];
  readonly width: number;
}

export interface SignalFile {
  readonly signal: Float64Array;
  readonly warnings: readonly string[];
}

type Fail = (message: string, hint: string) => never;

function layoutHint(kind: SignalKind): string {
  return kind === "real"
    ? "the spec's signal is real: write one number a row, with a decimal point, under the header `value` or none"
    : "the spec's signal is complex: write two numbers a row, with decimal points, under the header `I,Q` or none";
}

/** Blanks out `# ` comments, and titles above a known header. The lines stay, so that rows keep their numbers. */
function withoutNotes(text: string): string {
  const top = text.split("\n", MAX_TITLE_LINES);
  const header = top.findIndex((line) => KNOWN_HEADER.test(line));
  const titles = top.slice(0, Math.max(header, 0));
  const isTitle = titles.every((line) => !/^[\s"]*[-+−]?\.?\d/.test(line));
  const rest = isTitle && header > 0 ? "\n".repeat(header) + text.slice(titles.join("\n").length + 1) : text;
  // A spreadsheet's errors, such as #N/A, have no space after the sign.
  return rest.replaceAll(/^#( .*)?$/gm, "").trimEnd();
}

/** The last row is a sample in any valid file, whatever stands above the header. */
function delimiterOf(text: string): string {
  const lastRow = text.slice(text.lastIndexOf("\n") + 1);
  return [";", "\t"].find((delimiter) => lastRow.includes(delimiter)) ?? ",";
}

/** Without the empty cells that a trailing delimiter leaves. */
function widthOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** Columns are found by their names. A lone column may have any name, and without a header they count in order. */
function layoutOf(header: readonly string[] | undefined, kind: SignalKind, fail: Fail): Layout {
  const inOrder = { columns: HEADERS[kind].map((_, k) => k), width: channelsOf(kind) };
  if (!header || (kind === "real" && widthOf(header) === 1)) return inOrder;
  const names = header.map((cell) => cell.toLowerCase());
  const columns = HEADERS[kind].map((name) => names.indexOf(name.toLowerCase()));
  const isClear = columns.every((column) => column >= 0 && names.lastIndexOf(names[column]!) === column);
  if (!isClear) fail(`the header is ${quote(header.join(","))}, not "${HEADERS[kind].join(",")}"`, layoutHint(kind));
  return { columns, width: widthOf(header) };
}

function numberOf(cell: string, hasDecimalComma: boolean, fail: Fail): number {
  if (cell === "") fail("a cell is empty", "fill in the sample: leaving it out would shift the rest in time");
  const text = (hasDecimalComma ? cell.replace(",", ".") : cell).replaceAll("−", "-");
  const value = NUMBER.test(text) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value;
  return fail(`${quote(cell)} is not a finite number`, "write a number with a decimal point, such as -0.25 or 1.5e-3");
}

function forEachRow(text: string, delimiter: string, visit: (cells: string[], row: number) => void): void {
  parse(text, {
    delimiter,
    record_delimiter: "\n",
    trim: true,
    skip_empty_lines: true,
    relax_column_count: true,
    on_record(cells, { lines }) {
      visit(cells, lines);
      return null;
    },
  });
}

/** In a file of one column, a spreadsheet saves an empty cell as a blank line. */
function gapWarnings(text: string, file: string): string[] {
  const gap = /\S[ \t]*\n(?=[ \t]*\n)/.exec(text);
  if (!gap) return [];
  const row = text.slice(0, gap.index).split("\n").length + 1;
  return [`${file}: row ${row} holds no sample and is skipped; if one is missing there, the rest is shifted in time`];
}

/** Rows count as an editor's lines do. */
export function parseCsv(source: string | Uint8Array, kind: SignalKind, file: string): SignalFile {
  let row = 0;
  const fail: Fail = (message, hint) => {
    throw new InputError(formatDiagnostic({ file, message: row > 0 ? `row ${row}: ${message}` : message, hint }));
  };
  if (source.length > MAX_MEGABYTES * 2 ** 20) {
    fail(`the file is larger than the limit of ${MAX_MEGABYTES} MB`, "compile the spec, and stream through its code");
  }
  const text = withoutNotes(decodeText(source));
  if (text.includes("\0")) fail("this is not a text file", "export the signal as CSV");
  const delimiter = delimiterOf(text);
  const hasDecimalComma = delimiter === ";" && !/\d\.\d/.test(text);
  const values: number[] = [];
  let layout: Layout | undefined;
  let emptyRow: number | undefined;

  const readRow = (cells: string[], line: number): void => {
    const width = widthOf(cells);
    if (width === 0) return void (emptyRow ??= values.length > 0 ? line : undefined);
    row = emptyRow ?? line;
    if (emptyRow) numberOf("", hasDecimalComma, fail);
    if (!layout) {
      const isHeader = cells.every((cell) => cell === "" || NAME.test(cell));
      layout = layoutOf(isHeader ? cells : undefined, kind, fail);
      if (isHeader) return;
    }
    if (width > layout.width || cells.length < layout.width) {
      fail(`the number of cells is ${width}, not ${layout.width}`, layoutHint(kind));
    }
    for (const column of layout.columns) values.push(numberOf(cells[column]!, hasDecimalComma, fail));
  };

  try {
    forEachRow(text, delimiter, readRow);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    row = error.code === "CSV_QUOTE_NOT_CLOSED" ? row + 1 : Number(error["lines"]);
    fail("a quotation mark is out of place or is not closed", "put marks around a whole cell, or leave them out");
  }
  row = 0;
  if (values.length === 0) fail("the file holds no samples", layoutHint(kind));
  return { signal: Float64Array.from(values), warnings: layout?.width === 1 ? gapWarnings(text, file) : [] };
}

/** The text in pieces. Each number has the fewest digits that read back as the same double. */
export function* formatCsv(signal: Float64Array, kind: SignalKind): Generator<string> {
  const channels = channelsOf(kind);
  yield `${HEADERS[kind].join(",")}\n`;
  for (let start = 0; start < signal.length; start += ROWS_PER_CHUNK * channels) {
    const chunk = signal.subarray(start, start + ROWS_PER_CHUNK * channels);
    yield Array.from(chunk, (value, k) => `${value}${(k + 1) % channels === 0 ? "\n" : ","}`).join("");
  }
}
