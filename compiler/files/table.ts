/** What every format is read into: a stream of rows, or an array in memory. */
import { formatDiagnostic } from "../messages/diagnostics.ts";
import { InputError } from "../messages/errors.ts";

export interface Chunk {
  readonly samples: Float64Array;
  /** The part of the file that has been read, from 0 to 1. In a pipe of unknown length it stays at 0. */
  readonly progress: number;
}

/** Both parts are row-major: the last index runs fastest. */
export interface NumericArray {
  readonly shape: number[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

export interface Column {
  readonly name?: string;
  readonly isComplex: boolean;
  /** Whether the column holds only words, such as labels for the rows. */
  readonly isLabel?: boolean;
  /** For a column of times or indices: whether the header says so, or only its values show it. */
  readonly axis?: "stated" | "seen";
  /** The number that heads an oscilloscope's channel, which need not be that of its column. */
  readonly channel?: string;
}

export interface Table {
  readonly columns: readonly Column[];
  /** The row that names the columns. */
  readonly headerRow?: number;
  /** The columns' numbers, row after row: the real part of each, and then its imaginary part if that is asked for. */
  chunks(columns: readonly number[], withImaginary: boolean): Iterable<Chunk>;
}

/** Hears of a cell that is empty or says `NA` or the like, which is then read as NaN and is no error. */
export type OnMissing = (gap: { readonly file: string; readonly row: number; readonly cell: string }) => void;

export interface Content {
  /** Time runs down the rows. */
  table(): Table;
  /** The numbers in their own shape, in a format that has shapes. */
  array?(): NumericArray;
  /** The MAT variable that NAME has picked, which leaves NAME nothing to say about columns. */
  readonly variable?: string;
  /** The sheet of a workbook, as FILE:SHEET, and what is left of NAME to pick its columns. */
  readonly sheet?: { readonly place: string; readonly column?: string };
  readonly sampleRate?: number;
  /** The table and the rate for a signal in these columns, in a format that may have times beside it. */
  timed?(columns: readonly number[], isPicked: boolean): { table: Table; sampleRate?: number };
  /** Other files that were read. */
  readonly companions?: readonly string[];
  /** Grows as the chunks are read. */
  readonly warnings?: string[];
}

const MAX_LISTED = 24;

export function fail(file: string, message: string, hint: string): never {
  throw new InputError(formatDiagnostic({ file, message, hint }));
}

export function listOf(items: readonly string[]): string {
  const rest = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export function countOf(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((count, size) => count * size, 1);
}

export function unnamedColumns(count: number, isComplex: boolean): Column[] {
  return Array.from({ length: count }, () => ({ isComplex }));
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}
