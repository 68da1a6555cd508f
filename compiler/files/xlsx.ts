/** Excel's .xlsx. A sheet is read as the CSV of its stored values, so that one reader finds every header. */
import type * as Sheets from "@e965/xlsx";
import { quote } from "../messages/wording.ts";
import { memorySource } from "./bytes.ts";
import { loadLibrary } from "./library.ts";
import { plain } from "./names.ts";
import { type Content, type OnMissing, fail, listOf } from "./table.ts";
import { openText } from "./text/read.ts";

type Rows = readonly (readonly string[])[];

/** A zip archive lists its files at its end. */
export function isWorkbook(zip: Buffer): boolean {
  return zip.subarray(-(2 ** 20)).includes("xl/workbook.");
}

/** A number has all its digits, whatever its format shows. A date stays a date, and so is never taken for a number. */
function textOf(cell: Sheets.CellObject | undefined): string {
  if (cell?.t === "e") return cell.w ?? "#N/A";
  if (cell?.v instanceof Date) return cell.v.toJSON() ?? "#VALUE!";
  return String(cell?.v ?? "")
    .replaceAll(/\s+/g, " ")
    .trim();
}

/** The sheets that hold anything. */
function sheetsOf(zip: Buffer, file: string): Map<string, Rows> {
  const { read } = loadLibrary<typeof Sheets>("@e965/xlsx");
  try {
    const book = read(zip, { dense: true, cellDates: true, cellFormula: false, cellHTML: false });
    const sheets = book.SheetNames.map((name): [string, Rows] => {
      const cells: (Sheets.CellObject[] | undefined)[] = book.Sheets[name]!["!data"] ?? [];
      return [name, Array.from(cells, (row = []) => Array.from(row, textOf))];
    });
    return new Map(sheets.filter(([, rows]) => rows.some((row) => row.some(Boolean))));
  } catch (error) {
    return fail(file, `the workbook cannot be read: ${(error as Error).message}`, "save it again, or save it as CSV");
  }
}

/** Rows keep their numbers. Empty columns are left out. */
function csvOf(rows: Rows): string {
  const used = new Set(rows.flatMap((row) => row.flatMap((cell, k) => (cell ? [k] : []))));
  const columns = [...used].toSorted((a, b) => a - b);
  const quoted = (cell = ""): string => (/[^\w.+-]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => `${row.some(Boolean) ? columns.map((k) => quoted(row[k])).join() : ""}\n`).join("");
}

/** NAME is SHEET, SHEET:COLUMN or SHEET!COLUMN, or a column that only one sheet has. */
function sheetFor(sheets: ReadonlyMap<string, Rows>, file: string, name = ""): { sheet: string; column?: string } {
  const [names, wanted] = [[...sheets.keys()], name.toLowerCase()];
  if (names.length === 0) fail(file, "the workbook is empty, and so holds no samples", "check that it was saved");
  const first = wanted.split(",")[0]!.trim();
  const isWanted = (cell: string): boolean => cell.toLowerCase() === first || plain(cell) === first;
  const having = names.filter((sheet) => first && sheets.get(sheet)!.some((row) => row.some(isWanted)));
  for (const sheet of names) {
    const key = sheet.toLowerCase();
    if (key === wanted) return { sheet, column: having.includes(sheet) ? name : undefined };
    if (wanted.startsWith(`${key}:`) || wanted.startsWith(`${key}!`))
      return { sheet, column: name.slice(sheet.length + 1) };
  }
  const found = names.length === 1 ? names : having;
  if (found.length === 1) return { sheet: found[0]!, column: name || undefined };
  const cause = `it is not clear which sheet is meant: the workbook holds ${listOf(names.map((sheet) => quote(sheet)))}`;
  return fail(file, cause, `pick one, as in ${file}:${found[0] ?? names[0]}:${found.length > 0 ? name : "COLUMN"}`);
}

export function openWorkbook(zip: Buffer, file: string, name: string | undefined, onMissing?: OnMissing): Content {
  const sheets = sheetsOf(zip, file);
  const { sheet, column } = sheetFor(sheets, file, name);
  const place = `${file}:${sheet}`;
  const text = memorySource(place, Buffer.from(csvOf(sheets.get(sheet)!)));
  return { ...openText(text, onMissing), sheet: { place, column } };
}
