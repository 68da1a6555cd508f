/** The one reader of users' files. A location is `PATH` or `PATH:NAME`. */
import type { SignalKind } from "../math/algebra/monomial.ts";
import { MAX_NUMBERS } from "./arrays.ts";
import { type ReadFile, locate } from "./bytes.ts";
import { type Choice, type Subject, channelColumns, chooseSignal, dataColumns, namedPair, pick } from "./columns.ts";
import { type RawFormat, openContent } from "./open.ts";
import { type Chunk, type NumericArray, type OnMissing, concatenate, fail } from "./table.ts";

export { RAW_FORMATS, type RawFormat } from "./open.ts";
export type { Chunk, OnMissing } from "./table.ts";

interface FileOptions {
  /** The format of raw samples. A file that shows its own format is read as that. */
  readonly format?: RawFormat;
  /** Replaces the disk. It throws where there is no such file. */
  readonly read?: ReadFile;
}

export interface ArrayOptions extends FileOptions {
  /** The same as NAME in the location. */
  readonly name?: string;
}

export interface SignalOptions extends FileOptions {
  /** Without it, the file must say whether its signal is real or complex. */
  readonly kind?: SignalKind;
  readonly onMissing?: OnMissing;
}

interface Provenance {
  /** The paths of the files that were read. */
  readonly files: string[];
  /** Warnings about the file. For a stream, the list is complete only after all its chunks are read. */
  readonly warnings: readonly string[];
}

export interface ArrayFile extends NumericArray, Provenance {
  /** The names of the columns, where the file has a header. */
  readonly columns?: string[];
}

interface SignalFacts extends Provenance {
  readonly kind: SignalKind;
  /** In hertz, where the file states it. */
  readonly sampleRate?: number;
}

export interface SignalStream extends SignalFacts {
  readonly channels: number;
  /** Whole samples, with the channels in turn, and I and Q in turn within each. Each call starts again, which a pipe cannot. */
  chunks(): Iterable<Chunk>;
}

export interface SignalFile extends SignalFacts {
  readonly signal: Float64Array;
}

function open(location: string, options: ArrayOptions) {
  const { source, name = options.name } = locate(location, options.read);
  const { file } = source;
  if (options.name !== undefined && name !== options.name) {
    fail(file, `both "${name}" and "${options.name}" are picked`, "give the name once");
  }
  const content = openContent(source, { ...options, name });
  const { variable, companions = [], warnings = [], sheet } = content;
  const subject = (): Subject => ({ table: content.table(), file: sheet?.place ?? file, variable });
  const column = sheet ? sheet.column : variable ? undefined : name;
  return { content, subject, column, files: [file, ...companions], warnings };
}

function* filled(chunks: Iterable<Chunk>, file: string): Generator<Chunk> {
  let isEmpty = true;
  for (const chunk of chunks) {
    if (chunk.samples.length === 0) continue;
    isEmpty = false;
    yield chunk;
  }
  if (isEmpty) fail(file, "the file holds no samples", "check that it was saved in full");
}

function gather(chunks: Iterable<Chunk>, file: string, most = Infinity): Float64Array {
  const parts: Float64Array[] = [];
  let count = 0;
  for (const { samples } of chunks) {
    parts.push(samples.subarray(0, most - count));
    count += samples.length;
    if (count >= most) break;
    if (count > MAX_NUMBERS) fail(file, "the file is too large to hold in memory", "give a shorter part of it");
  }
  return concatenate(parts);
}

/** A table of one column, or of I and Q, is a vector. */
function arrayOf(subject: Subject, name: string | undefined): NumericArray & Pick<ArrayFile, "columns"> {
  const { table, file } = subject;
  const data = dataColumns(table);
  const named = data.length === 2 ? namedPair(table) : undefined;
  const columns = name === undefined ? (named ?? data) : pick(subject, name).columns;
  const isPair = name === undefined ? named !== undefined : columns.length === 2;
  const parts = gather(filled(table.chunks(columns, !isPair), file), file);
  const [re, im] = [new Float64Array(parts.length / 2), new Float64Array(parts.length / 2)];
  for (let k = 0; k < re.length; k++) {
    re[k] = parts[2 * k]!;
    im[k] = parts[2 * k + 1]!;
  }
  const isComplex = isPair || columns.some((k) => table.columns[k]!.isComplex) || im.some((value) => value !== 0);
  const width = isPair ? 1 : columns.length;
  return {
    shape: width === 1 ? [re.length] : [re.length / width, width],
    re,
    ...(isComplex && { im }),
    ...(table.headerRow !== undefined && !isPair && { columns: columns.map((k) => table.columns[k]!.name!) }),
  };
}

/** A table of coefficients, of any rank. Columns of times, indices and labels are left out. */
export function readArray(location: string, options: ArrayOptions = {}): ArrayFile {
  const { content, subject, column, files, warnings } = open(location, options);
  const array = content.array && column === undefined ? content.array() : arrayOf(subject(), column);
  return { ...array, files, warnings };
}

/** Reads the file's header now, and its samples as they are asked for. Only `allChannels` gives more than one channel. */
export function openSignal(
  location: string,
  options: SignalOptions & { readonly allChannels?: boolean } = {},
): SignalStream {
  const { content, subject, column, files, warnings } = open(location, options);
  const { table, ...names } = subject();
  const isOpen = options.allChannels && column === undefined;
  const several = isOpen && options.kind ? channelColumns(table, options.kind, content.timed !== undefined) : undefined;
  const choice: Choice = several
    ? { columns: several, kind: options.kind! }
    : chooseSignal({ table, ...names }, column, options.kind);
  const { columns, kind, doubts = [] } = choice;
  const channels = several?.length ?? 1;
  warnings.push(...doubts.map((doubt) => `${names.file}: ${doubt}`));
  const { table: rows, sampleRate } = content.timed?.(columns, column !== undefined) ?? { ...content, table };
  const chunks = (): Iterable<Chunk> =>
    filled(rows.chunks(columns, kind === "complex" && columns.length === channels), names.file);
  return { kind, channels, ...(sampleRate && { sampleRate }), files, warnings, chunks };
}

/** With `most`, the reading stops after that many samples. */
export function readSignal(location: string, options: SignalOptions & { readonly most?: number } = {}): SignalFile {
  const { chunks, channels: _, ...facts } = openSignal(location, options);
  const most = (options.most ?? Infinity) * (facts.kind === "complex" ? 2 : 1);
  return { signal: gather(chunks(), facts.files[0]!, most), ...facts };
}
