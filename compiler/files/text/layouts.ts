/** Exports that are more than a header above rows. Each is reduced to that form, line for line, so that rows keep their numbers. */
import { fail } from "../table.ts";
import { numberOf, parseCell, splitCells, widthOf } from "./cells.ts";
import { dialectOf } from "./dialect.ts";
import { type Heading, headingOf } from "./header.ts";
import { labviewHeading } from "./labview.ts";
import { rateOfInterval, statedRate } from "./settings.ts";
import { vivadoHeading } from "./vivado.ts";

/** Undefined where the lines have another layout. */
type Layout = (texts: readonly string[], file: string) => Heading | undefined;

const MAX_SETTINGS = 200;
const DATA_MARK = /^[\s"*[]*(y\d?|(waveform )?data( start)?)[\s"\]:,;]*$/i;

const isNumber = (cell = ""): boolean => parseCell(cell, ".,") !== undefined;
const plainHeading = (texts: readonly string[], file: string): Heading => headingOf(texts, dialectOf(texts), file);
const blankedTo = (end: number, texts: readonly string[]): string[] => texts.map((text, k) => (k < end ? "" : text));
const firstNumbers = (texts: readonly string[]): number => texts.findIndex((text) => /^[\s"]*[-+]?\.?\d/.test(text));

/** Audacity's Sample Data Export. */
const audacity: Layout = (texts, file) => {
  const settings = texts.slice(0, 12).join("\n");
  const [, scale] = /Sample values on (\w+) scale/i.exec(settings) ?? [];
  if (!scale) return undefined;
  if (/^db$/i.test(scale)) {
    fail(file, "the samples are in dB, so their signs are lost", "export them again on the linear scale, or as WAV");
  }
  const start = texts.findIndex((text) =>
    text
      .trim()
      .split(/\s+/)
      .every((cell) => isNumber(cell)),
  );
  const heading = plainHeading(blankedTo(start, texts), file);
  const isIndexed = heading.rows.every(([first], k, rows) => k === 0 || Number(first) >= Number(rows[k - 1]![0]));
  if (/\b2 channels/.test(settings) && heading.columns.length < (isIndexed ? 3 : 2)) {
    fail(file, "its two channels share one column", 'export them with "L-R on Same Line", or as WAV');
  }
  return { ...heading, sampleRate: statedRate(texts.slice(0, start)) };
};

/** Settings, a line such as `Y` or `* Data start`, and the samples: Keysight's VSA and Infiniium, REW, GW Instek. */
const markedData: Layout = (texts, file) => {
  const mark = texts.slice(0, MAX_SETTINGS).findIndex((text) => DATA_MARK.test(text));
  const settings = texts.slice(0, Math.max(mark, 0));
  const sampleRate = statedRate(settings);
  if (!sampleRate || settings.some((text) => /^[-+\d.,;\se]+$/i.test(text) && /\d/.test(text))) return undefined;
  if (settings.some((text) => /^\W*(XDomain\W+1|XUnits?\W+Hz)\W*$/i.test(text))) {
    fail(file, "this is a spectrum, not a signal in time", "save the recording, or a trace of time data");
  }
  const heading = plainHeading(blankedTo(mark + 1, texts), file);
  const isVsa = settings.some((text) => /^\W*XDelta/i.test(text));
  const names = isVsa && heading.columns.length === 2 ? ["I", "Q"] : [/^[\s"]*(\w+)/.exec(texts[mark]!)?.[1]];
  if (heading.headerRow || names.length !== heading.columns.length) return { ...heading, sampleRate };
  return { ...heading, sampleRate, columns: heading.columns.map((column, k) => ({ ...column, name: names[k] })) };
};

/** Rohde & Schwarz's I/Q export. Its columns are named I and Q even where they hold a magnitude and a phase in radians. */
const rohdeSchwarz: Layout = (texts, file) => {
  const end = texts.findIndex((text) => /^\W*DataImportExport_EndHeaderSection/.test(text));
  if (end < 0) return undefined;
  const settings = texts.slice(0, end);
  const heading = { ...plainHeading(blankedTo(end + 1, texts), file), sampleRate: statedRate(settings) };
  if (!settings.some((text) => /^\W*Format\W+polar\b/i.test(text))) return heading;
  const decode: Heading["decode"] = (cells, column, row) => {
    const { marks } = heading.dialect;
    const part = (k: number): number => numberOf(cells[column - (column % 2) + k] ?? "", marks, file, row).re;
    return String(part(0) * (column % 2 === 0 ? Math.cos : Math.sin)(part(1))).replace(".", marks[0]!);
  };
  return { ...heading, decode };
};

/** REW's other exports, whose comments and header start with a star. */
const starredComments: Layout = (texts, file) => {
  const start = firstNumbers(texts);
  if (!/^\* .*\bREW\b/.test(texts[0]!)) return undefined;
  return plainHeading(
    texts.map((text, k) => (k < start ? text.replace(/^\*/, "#") : text)),
    file,
  );
};

/** Rigol names `Start` and `Increment` after the channels, and gives their values in the row of units. */
const startAndIncrement: Layout = (texts, file) => {
  const row = texts.slice(0, MAX_SETTINGS).findIndex((text) => /\bStart\W+Increment\b/i.test(text));
  if (row < 0) return undefined;
  const { delimiter } = dialectOf(texts);
  const [names = [], units = []] = texts.slice(row, row + 2).map((text) => splitCells(text, delimiter));
  const start = names.findIndex((name, k) => /^start$/i.test(name) && /^increment$/i.test(names[k + 1] ?? ""));
  if (start < 1 || isNumber(units[0])) return undefined;
  const header = [names, units].map((cells) => cells.slice(0, start).join(delimiter));
  return { ...plainHeading(texts.toSpliced(row, 2, ...header), file), sampleRate: rateOfInterval(units[start + 1]) };
};

/** Tektronix and Siglent write their settings to the left of the first samples, in columns that are empty further down. */
const settingsBeside: Layout = (texts, file) => {
  const dialect = dialectOf(texts);
  const rows = texts.map((text) => splitCells(text, dialect.delimiter) ?? []);
  const bare = rows.findLast((cells) => cells[0] === "" && cells[1] === "" && cells.some((cell) => isNumber(cell)));
  if (!bare || rows.some(([first]) => isNumber(first)) || !rows.some(([first]) => first)) return undefined;
  const kept = [...bare.keys()].filter((k) => bare[k] !== "");
  const samples = rows.map((cells) => kept.map((k) => cells[k] ?? "").join("\t"));
  const heading = headingOf(samples, { ...dialect, delimiter: "\t" }, file);
  const spread = <Item>(items: readonly Item[], filler: Item): Item[] =>
    bare.slice(0, widthOf(bare)).map((_, k) => items[kept.indexOf(k)] ?? filler);
  return {
    ...heading,
    dialect,
    columns: spread(heading.columns, { isComplex: false, isLabel: true }),
    units: spread(heading.units, ""),
    rows: heading.rows.map((cells) => spread(cells, "")),
    sampleRate: statedRate(rows.slice(0, MAX_SETTINGS).map((cells) => cells.slice(0, 2).join("\t"))),
  };
};

/** `texts` are the first lines of the file. */
export function layoutOf(texts: readonly string[], file: string): Heading {
  for (const layout of [
    labviewHeading,
    vivadoHeading,
    rohdeSchwarz,
    audacity,
    markedData,
    starredComments,
    startAndIncrement,
    settingsBeside,
  ]) {
    const heading = layout(texts, file);
    if (heading) return heading;
  }
  return plainHeading(texts, file);
}
