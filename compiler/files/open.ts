/** Which format a file has. Its content decides, but for raw samples, which show nothing. */
import { extname } from "node:path";
import { type ReadFile, type ByteSource, findSource, memorySource, readWhole } from "./bytes.ts";
import { decodeText } from "./decode.ts";
import { type Frames, frameTable } from "./frames.ts";
import { isIqTar, openIqTar } from "./iq-tar.ts";
import { isMat, openMat } from "./mat/read.ts";
import { isNpy, openNpy } from "./npy.ts";
import { isZip, openNpz } from "./npz.ts";
import { isSigmfMetadata, openSigmf, openSigmfArchive } from "./sigmf.ts";
import { type Content, type OnMissing, fail } from "./table.ts";
import { isTar, membersOf } from "./tar.ts";
import { openText } from "./text/read.ts";
import { isWav, openWav } from "./wav.ts";
import { isWv, openWv } from "./wv.ts";
import { isWorkbook, openWorkbook } from "./xlsx.ts";

export const RAW_FORMATS = ["cf32", "cs16", "f32", "cf64", "f64", "s16", "cs8", "s8"] as const;
export type RawFormat = (typeof RAW_FORMATS)[number];

interface Request {
  readonly name?: string;
  readonly format?: RawFormat;
  readonly read?: ReadFile;
  readonly onMissing?: OnMissing;
}

const HEAD_BYTES = 4096;
const RAW: Readonly<Record<RawFormat, Pick<Frames, "type" | "isComplex">>> = {
  cf32: { type: "f32", isComplex: true },
  cs16: { type: "i16", isComplex: true },
  f32: { type: "f32", isComplex: false },
  cf64: { type: "f64", isComplex: true },
  f64: { type: "f64", isComplex: false },
  s16: { type: "i16", isComplex: false },
  cs8: { type: "i8", isComplex: true },
  s8: { type: "i8", isComplex: false },
};
/** The names that GNU Radio and UHD give to the same formats. */
export const SYNONYMS: Readonly<Record<string, RawFormat>> = {
  cfile: "cf32",
  fc32: "cf32",
  fc64: "cf64",
  sc16: "cs16",
  ci16: "cs16",
  sc8: "cs8",
  ci8: "cs8",
};

/** Formats that are not read, by the bytes that they start with. */
const FOREIGN: readonly (readonly [start: string, what: string, hint: string])[] = [
  ["\x89HDF", "an HDF5 file other than MAT", "save the array as .npy, or in MATLAB with -v7.3"],
  ["\xD0\xCF\x11\xE0", "an Excel workbook in the old format or with a password", "save it as plain .xlsx or CSV"],
  ["\x1F\x8B\x08", "compressed with gzip", "unpack it, or pipe it: gunzip -c FILE | volterrac … /dev/stdin"],
  ["Octave-1-", "in Octave's own format", "in Octave, save it again with: save -v7 FILE.mat"],
  ["fLaC", "a FLAC file", "convert it to WAV, which loses nothing: flac -d FILE"],
  ["OggS", "an Ogg file", "convert it to WAV"],
];

function refuseBinary(file: string, extension: string): never {
  if (extension === "mat") fail(file, "this is not a MAT file of version 4 to 7.3", "save it again in MATLAB with -v7");
  if (/^(wav|npy|npz|wv|xlsx)$/.test(extension))
    fail(file, `it does not start as a .${extension} file does`, "save it again");
  const hint = `for raw samples, give their format: --format ${RAW_FORMATS.join("|")}`;
  return fail(file, "this is not a text file, nor .xlsx, MAT, .npy, .npz, WAV, SigMF, .iq.tar or .wv", hint);
}

/** Raw samples could pass for UTF-16, but not for lines of ASCII with digits in them. */
function isSurelyText(head: Buffer, extension: string): boolean {
  const text = head.toString("latin1");
  if (/^(csv|tsv|txt)$/.test(extension) && isText(decodeText(head))) return true;
  return head.length >= 32 && /^[\t\n\r -~]*$/.test(text) && /\d[\r\n]/.test(text);
}

function isText(text: string): boolean {
  const controls = text.match(/[^\P{Cc}\s\x7F-\x9F]/gu) ?? [];
  return !text.includes("\0") && controls.length <= 1 + text.length / 100;
}

/** An extension such as `.cf32` or `.cu8` names the type of the numbers. Whether they pair up as I and Q is the user's to say. */
function checkExtension(file: string, extension: string, format: RawFormat): void {
  const named = Object.hasOwn(SYNONYMS, extension) ? SYNONYMS[extension]! : extension;
  const [, letter, bits] = /^c?([fisu])c?(8|16|24|32|64)$/.exec(named) ?? [];
  if (!letter || letter.replace("s", "i") + bits === RAW[format].type) return;
  const hint = `leave out --format; or, if the samples are ${format}, rename the file to end in .${format}`;
  fail(file, `its extension says ${extension}, and --format says ${format}`, hint);
}

export function openContent(source: ByteSource, { name, format, read, onMissing }: Request): Content {
  const { file } = source;
  if (format !== undefined && !RAW_FORMATS.includes(format)) {
    fail(file, `there is no raw format "${format}"`, `choose from ${RAW_FORMATS.join(", ")}`);
  }
  const head = source.read(0, HEAD_BYTES);
  const [start, extension] = [head.toString("latin1", 0, 16), extname(file).slice(1).toLowerCase()];
  if (isWav(head)) return openWav(source);
  if (isNpy(head)) return openNpy(source);
  const overruling = (content: Content, what: string): Content => {
    const conflict = `${file}: this is ${what}, and is read as that, not as --format ${format}`;
    return format ? { ...content, warnings: [conflict, ...(content.warnings ?? [])] } : content;
  };
  if (isZip(head)) {
    const zip = readWhole(source);
    if (isWorkbook(zip)) return overruling(openWorkbook(zip, file, name, onMissing), "a workbook");
    return overruling(openNpz(memorySource(file, zip), name), "an .npz archive");
  }
  if (isWv(head)) return overruling(openWv(source), "a .wv waveform");
  if (isTar(head)) {
    const members = membersOf(source);
    return isIqTar(members) ? openIqTar(members, file) : openSigmfArchive(source, members);
  }
  if (extension === "sigmf-data") {
    const path = file.replace(/data$/i, "meta");
    const metadata = findSource(path, read);
    if (metadata) return openSigmf(metadata, read, source);
    if (!format) fail(file, `its metadata, ${path}, is missing`, "put it beside the samples, or give --format");
  }
  const text = decodeText(head);
  if (extension === "sigmf-meta" || isSigmfMetadata(text)) return openSigmf(source, read);
  const named = [...RAW_FORMATS.map((known) => [known, known] as const), ...Object.entries(SYNONYMS)];
  const raw = format ?? named.find(([known]) => known === extension)?.[1];
  // Raw samples may have the four bytes that end a MAT header.
  if (isMat(head) && (!raw || extension === "mat" || start.startsWith("MATLAB"))) return openMat(source, head, name);
  const foreign = FOREIGN.find(([magic]) => start.startsWith(magic));
  if (foreign && format && !named.some(([known]) => known === extension)) {
    fail(file, `this is ${foreign[1]}, not raw samples as --format ${format} says`, foreign[2]);
  }
  if (raw && !isSurelyText(head, extension)) {
    checkExtension(file, extension, raw);
    const table = frameTable(source, { ...RAW[raw], offset: 0, channels: 1, isScaled: true });
    return { table: () => table };
  }
  if (foreign) fail(file, `this is ${foreign[1]}, which is not read`, foreign[2]);
  const isBinary = !isText(text) || (head.includes(0) && !/\d/.test(text) && /[^\p{ASCII}]/u.test(text));
  return isBinary ? refuseBinary(file, extension) : openText(source, onMissing);
}
