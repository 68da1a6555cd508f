/** Text files. The first block shows the layout, and the rest is streamed. */
import { contentOf } from "../arrays.ts";
import { BLOCK_BYTES, type ByteSource, progressOf, readWhole } from "../bytes.ts";
import { decodeText } from "../decode.ts";
import { type Content, type OnMissing, type Table, concatenate, fail, unnamedColumns } from "../table.ts";
import { isBracketed, parseBracketed } from "./brackets.ts";
import { layoutOf } from "./layouts.ts";
import { RowReader } from "./rows.ts";
import { withTimes } from "./times.ts";

interface Block {
  /** Whole lines, each with its line end. */
  readonly text: string;
  readonly progress: number;
}

const MAX_LINE_BYTES = 2 ** 26;
const SAMPLED_LINES = 2000;

/** The length up to the last line end, or 0. A carriage return near the end may yet be followed by a line feed. */
function wholeLines(bytes: Buffer, isWide: boolean): number {
  const feed = bytes.lastIndexOf(0x0a);
  const last = feed >= 0 ? feed : bytes.lastIndexOf(0x0d, -8);
  return last < 0 ? 0 : (isWide ? last | 1 : last) + 1;
}

function* blocksOf(source: ByteSource): Generator<Block> {
  const isWide = source.read(0, 1024).includes(0);
  for (let offset = 0, length = BLOCK_BYTES; ;) {
    const bytes = source.read(offset, length);
    const isLast = bytes.length < length;
    const end = isLast ? bytes.length : wholeLines(bytes, isWide);
    if (end > 0) {
      const text = decodeText(bytes.subarray(0, end));
      offset += end;
      yield { text: text.endsWith("\n") ? text : `${text}\n`, progress: isLast ? 1 : progressOf(source, offset) };
    }
    if (isLast) return;
    length = end > 0 ? BLOCK_BYTES : length * 4;
    if (length > MAX_LINE_BYTES) fail(source.file, "a line is longer than 64 MB", "write one sample a row");
  }
}

/** A lone row of more than two numbers, or of two complex ones, is a vector. */
function asVector(table: Table): Table {
  const isComplex = table.columns.some((column) => column.isComplex);
  if (table.columns.length <= (isComplex ? 1 : 2)) return table;
  return {
    columns: unnamedColumns(1, isComplex),
    *chunks(_, withImaginary) {
      const chunks = [...table.chunks([...table.columns.keys()], withImaginary)];
      yield { samples: concatenate(chunks.map(({ samples }) => samples)), progress: 1 };
    },
  };
}

export function openText(source: ByteSource, onMissing?: OnMissing): Content {
  const { file } = source;
  const [first = { text: "", progress: 1 }] = blocksOf(source);
  if (isBracketed(first.text)) {
    return contentOf(parseBracketed(decodeText(readWhole(source, MAX_LINE_BYTES)), file), file);
  }
  if (/^# name: .*\n# type: /m.test(first.text)) {
    fail(file, "this is Octave's own text format", "in Octave, save it again with: save -v7 FILE.mat");
  }
  if (first.text.startsWith("version https://git-lfs")) {
    fail(file, "this is a Git LFS pointer, not the data", "fetch the file with: git lfs pull");
  }
  if (/(^|")kernels"?:/m.test(first.text)) fail(file, "this is a spec, not a table of numbers", "name the data's file");
  const lines = first.text.split("\n");
  const heading = layoutOf(lines.slice(0, SAMPLED_LINES), file);
  const { dialect, firstRow, headerRow, sampleRate, samplesIn, decode, warnings } = heading;
  const width = heading.columns.length;
  const table: Table = {
    columns: heading.columns,
    headerRow,
    *chunks(columns, withImaginary) {
      const format = { ...dialect, file, width, firstRow, columns, withImaginary };
      const reader = new RowReader({ ...format, samplesIn, decode, onMissing });
      try {
        for (const { text, progress } of blocksOf(source)) yield { samples: reader.read(text), progress };
      } finally {
        // In a file of one column, a spreadsheet saves an empty cell as a blank line.
        const row = headerRow && /^[\s"]*$/.test(lines[headerRow]!) ? headerRow + 1 : reader.gap;
        const gap = `${file}: row ${row} holds no sample and is skipped; if one is missing there, the rest is shifted in time`;
        if (width === 1 && row && !warnings.includes(gap)) warnings.push(gap);
      }
    },
  };
  const isOneRow = !headerRow && first.progress === 1 && lines.slice(firstRow).every((line) => line.trim() === "");
  return isOneRow ? { table: () => asVector(table), sampleRate, warnings } : withTimes(table, heading, file, warnings);
}
