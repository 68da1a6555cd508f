/** What stands above the numbers: titles, an instrument's settings, and the names of the columns. */
import { isKnownName } from "../names.ts";
import { type Column, fail } from "../table.ts";
import { type Dialect, MISSING, isComment, parseCell, splitCells, widthOf, withoutComment } from "./cells.ts";
import { statedRate } from "./settings.ts";

export interface Heading {
  readonly dialect: Dialect;
  readonly columns: readonly Column[];
  /** The row of units, which may be empty. */
  readonly units: readonly string[];
  /** The cells of the first rows of numbers. */
  readonly rows: readonly (readonly string[])[];
  readonly headerRow?: number;
  /** The first row of numbers. */
  readonly firstRow: number;
  readonly sampleRate?: number;
  /** A stated rate that yields to a column of times. */
  readonly roughRate?: number;
  readonly warnings: string[];
  /** The part of a line that holds samples, if any does, in a format that writes other things among them. */
  readonly samplesIn?: (line: string, row: number) => string | undefined;
  /** A column's value as a decimal number, in a format that writes it in another way. */
  readonly decode?: (cells: readonly string[], column: number, row: number) => string;
}

interface Line {
  readonly row: number;
  readonly text: string;
  /** The line's cells, without the empty ones at its end. */
  readonly cells: readonly string[];
}

const SETTING = /^[\s"#%]*\p{L}[^:=,;\t]*[:=]/u;
const UNIT = /^([([].*[)\]]|[mµun]?[sva]|volts?|voltage|amp(ere)?s?|watts?|sec|seconds?|sequence|)$/i;
/** Of what sensors measure. Here the letter case counts, since a column may well be named `n` or `c`. */
const SENSOR_UNIT =
  /^([pnuµμmchkMG]?(Pa|bar|Hz|[ΩΩ]|[Oo]hms?|V|A|W|N|Nm|g|m|l|L)(\/[\w²^]+)?|[pnuµμm][FHT]|(°|º|deg ?)[CF]?|[KC]|psi[agd]?|[Tt]orr|mmHg|atm|lbf?|rpm|pp[mb]|lu?x|rad|dB\w*|%( ?\w+)?|LSBs?|counts|min|-)$/;

function lineOf(text: string, row: number, { delimiter }: Dialect): Line {
  const cells = splitCells(text, delimiter) ?? [text];
  return { row, text, cells: cells.slice(0, widthOf(cells)) };
}

const isNumber = (cell: string): boolean => parseCell(cell, ".,") !== undefined;
const isWord = (cell: string): boolean => cell === "#" || (/^[\W_]*\p{L}/u.test(cell) && !MISSING.test(cell));
/** A name may start with a figure, as `100K` and `25 °C` do. */
const isName = (cell: string): boolean =>
  isWord(cell) || (/^[-+−]?\d[\d.]*[ _°-]*\p{L}/u.test(cell) && !isNumber(cell));
const hasNames = ({ cells }: Line): boolean => cells.every((cell) => cell === "" || isName(cell));
const isSetting = ({ text }: Line): boolean => SETTING.test(text) && !/^"?Unnamed:/.test(text);

/** No list holds every unit, so most of a row's cells decide. */
function isUnits({ cells }: Line): boolean {
  const others = cells.filter((cell) => !UNIT.test(cell) && !SENSOR_UNIT.test(cell));
  const isMostly = 2 * others.length < cells.filter(Boolean).length;
  return others.length === 0 || (isMostly && others.every((cell) => isWord(cell) && !isKnownName(cell)));
}

/** A damaged number counts, so that it is reported. A title that starts with a date or a figure does not. */
function startsWithNumber({ cells }: Line): boolean {
  const first = cells.find((cell) => cell !== "")!;
  if (MISSING.test(first)) return true;
  return /^["(]?[-+−]?\.?\d/.test(first) && (cells.some(isNumber) || !/\s\p{L}{2}|\d[-/:.]\d+[-/:.]\d/u.test(first));
}

/** pandas numbers the columns that have no names, and leaves the name of its index empty. */
function isNumbering({ cells }: Line, next: Line | undefined): boolean {
  return cells.every((cell, k) => cell === (k === 0 ? "" : String(k - 1))) && next?.cells[0] === "0";
}

function firstNumbers(lines: readonly Line[]): number {
  const isHeader = (line: Line, next: Line | undefined): boolean =>
    line.cells.length > 1 && hasNames(line) && next !== undefined && next.cells.some(isNumber);
  const first = lines.findIndex((line, k) => startsWithNumber(line) && !isHeader(line, lines[k + 1]));
  if (first >= 0) return isNumbering(lines[first]!, lines[first + 1]) ? first + 1 : first;
  const labelled = lines.findIndex((line) => !isSetting(line) && line.cells.some(isNumber));
  return labelled >= 0 ? labelled : Math.min(1, lines.length);
}

/** The names of the columns. R starts each row with a quoted row number, and gives that column no name in the header. */
function namesOf(header: Line, first: Line): readonly string[] {
  const hasRowNames = header.cells.length === first.cells.length - 1 && /^"\d+"/.test(first.text);
  const names = hasRowNames ? ["", ...header.cells] : header.cells;
  return names.map((name) => name.replace(/^[#%](?=\p{L})|^'(.*)'$/u, "$1"));
}

/** Keysight heads its columns `x-axis,1,2`. */
function numbersChannels({ cells: [first = "", ...channels] }: Line): boolean {
  return /^x-axis$/i.test(first) && channels.some((cell) => /^\d+$/.test(cell));
}

function findHeader(above: readonly Line[], first: Line): Line | undefined {
  const last = above.at(-1);
  if (last && isNumbering(last, first)) return last;
  const fits = (line: Line): boolean => namesOf(line, first).length === first.cells.length;
  const candidates = above.filter((line) => hasNames(line) && !isSetting(line));
  const known = candidates.filter((line) => line.cells.some(isKnownName) && (fits(line) || line === last));
  const named = candidates.filter(fits);
  const preferred = [...named, ...known].findLast((line) => !isUnits(line));
  if (last && isUnits(last) && named.includes(last)) {
    const before = above.at(-2);
    if (before && fits(before) && numbersChannels(before)) return before;
    // Settings in two columns, such as `Source,CH1`, are no header where others follow them.
    const isApart = above.some((line) => line.row > (preferred?.row ?? 0) && !isUnits(line) && !isSetting(line));
    if (isApart && known.includes(last)) return last;
  }
  if (last && fits(last) && numbersChannels(last)) return last;
  // Several names directly above a row that is too short are a header, and the row is at fault.
  const isLonger = last && candidates.includes(last) && last.cells.length > first.cells.length;
  return preferred ?? named.at(-1) ?? (isLonger && last.cells.every((cell) => !cell.includes(" ")) ? last : undefined);
}

/** numpy's `savetxt` writes the header as a comment. */
function commentedHeader(texts: readonly string[], first: Line, dialect: Dialect): Line | undefined {
  const text = texts[first.row - 2] ?? "";
  const line = lineOf(text.replace(/^\s*[#%]+/, ""), first.row - 1, dialect);
  const fits = isComment(text) && line.cells.length === first.cells.length && line.cells.length > 1;
  const isHeader = fits && hasNames(line) && (dialect.delimiter !== " " || line.cells.some(isKnownName));
  return isHeader ? line : undefined;
}

function columnsOf(names: readonly (string | undefined)[], rows: readonly Line[], { marks }: Dialect): Column[] {
  return names.map((name, k) => ({
    name,
    isComplex: rows.some(({ cells }) => /[ij]/i.test(cells[k] ?? "") && parseCell(cells[k]!, marks)?.im !== undefined),
    isLabel: name !== undefined && rows.length > 1 && rows.every(({ cells }) => isWord(cells[k] ?? "")),
  }));
}

function withChannelName(column: Column): Column {
  return /^\d+$/.test(column.name ?? "") ? { ...column, name: `CH${column.name}`, channel: column.name } : column;
}

/** Lines under the header are numbers, but for units. Without a header, so is a line as wide as the rows under it. */
function startOfRows(above: readonly Line[], header: Line | undefined, first: Line): number {
  const last = above.at(-1);
  if (!header) return last && !isSetting(last) && last.cells.length === first.cells.length ? last.row : first.row;
  const isData = (line: Line): boolean => !isSetting(line) && !isUnits(line);
  return (above.find((line) => line.row > header.row && isData(line)) ?? first).row;
}

/** `texts` are the first lines of the file. Rows count as an editor's lines do. */
export function headingOf(texts: readonly string[], dialect: Dialect, file: string): Heading {
  const lines = texts
    .map((text, k) => lineOf(isComment(text) || /^"?sep=.\W*$/.test(text) ? "" : withoutComment(text), k + 1, dialect))
    .filter(({ cells }) => cells.length > 0);
  const start = firstNumbers(lines);
  const [above, rows, first] = [lines.slice(0, start), lines.slice(start), lines[start]];
  if (!first) fail(file, "the file holds no samples", "write one sample a row, under a header or none");
  const header = findHeader(above, first) ?? commentedHeader(texts, first, dialect);
  const firstRow = startOfRows(above, header, first);
  const names = header ? namesOf(header, first) : first.cells.map(() => undefined);
  const title = above.findLast((line) => line.row < (header?.row ?? firstRow) && !isSetting(line));
  const sampleRate = statedRate(texts.slice(0, firstRow - 1));
  const warnings: string[] = [];
  if (title && !header?.cells.some(isKnownName) && !sampleRate)
    warnings.push(`${file}: row ${title.row} is skipped as a title`);
  if (!header && first.cells.every((cell, k) => cell === String(k)) && rows[1]?.cells.every((c) => c.includes("."))) {
    warnings.push(
      `${file}: row ${first.row} is read as numbers; if it is a header that numbers the columns, remove it`,
    );
  }
  const columns = columnsOf(names, rows, dialect);
  return {
    dialect,
    columns: header && numbersChannels(header) ? columns.map(withChannelName) : columns,
    units: above.findLast((line) => header && line.row > header.row && isUnits(line))?.cells ?? [],
    rows: rows.map(({ cells }) => cells),
    headerRow: header?.row,
    firstRow,
    sampleRate,
    warnings,
  };
}
