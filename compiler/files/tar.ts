/** The files in a tar archive, read in place. The library decodes the headers: V7, ustar, GNU and POSIX.1-2001. */
import { basename } from "node:path";
import type * as Headers from "tar/header";
import type * as Extensions from "tar/pax";
import { type ByteSource, memorySource, readWhole } from "./bytes.ts";
import { failTruncated } from "./frames.ts";
import { loadLibrary } from "./library.ts";
import { fail } from "./table.ts";

export interface Member {
  readonly name: string;
  readonly source: ByteSource;
}

const BLOCK = 512;
const MAX_EXTENSION_BYTES = 2 ** 20;
const MAX_MEMBERS = 10_000;

/** The headers of Unix V7, which Rohde & Schwarz's analysers write, have no mark: only their checksum shows them. */
export function isTar(head: Buffer): boolean {
  if (head.toString("latin1", 257, 262) === "ustar") return true;
  const hasChecksum = head.length >= BLOCK && /^ *[0-7]+[ \0]+$/.test(head.toString("latin1", 148, 156));
  return hasChecksum && headerOf(head, undefined) !== undefined;
}

function headerOf(block: Buffer, extension: Headers.HeaderData | undefined): Headers.Header | undefined {
  const { Header } = loadLibrary<typeof Headers>("tar/header");
  try {
    const header = new Header(block, 0, extension);
    return header.cksumValid ? header : undefined;
  } catch {
    return undefined;
  }
}

/** Without the files of attributes that macOS adds. A pipe is read whole, since the members come in any order. */
export function membersOf(source: ByteSource): Member[] {
  const { file } = source;
  const { Pax } = loadLibrary<typeof Extensions>("tar/pax");
  const archive = source.size === undefined ? memorySource(file, readWhole(source)) : source;
  const members: Member[] = [];
  let extension: Headers.HeaderData | undefined;
  for (let start = 0; ;) {
    const block = archive.read(start, BLOCK);
    if (block.every((byte) => byte === 0)) return members;
    const header = headerOf(block, extension);
    if (!header) fail(file, `the archive is damaged or cut short at byte ${start}`, "copy it or save it again");
    const [offset, { size = 0, path: name = "", type }] = [start + BLOCK, header];
    const isWhole = Number.isSafeInteger(size) && size >= 0 && offset + size <= archive.size!;
    if (!isWhole) failTruncated(file, "a part of it is not whole");
    const read = (at: number, length: number): Buffer =>
      archive.read(offset + at, Math.max(0, Math.min(length, size - at)));
    const text = (): string => read(0, MAX_EXTENSION_BYTES).toString();
    if (type === "ExtendedHeader") extension = Pax.parse(text(), extension);
    else if (type === "NextFileHasLongPath") extension = { ...extension, path: text().split("\0")[0] };
    else extension = undefined;
    const isFile = ["File", "OldFile", "ContiguousFile"].includes(type);
    if (isFile && !basename(name).startsWith("._")) members.push({ name, source: { file, size, read } });
    if (members.length > MAX_MEMBERS) fail(file, `the archive holds over ${MAX_MEMBERS} files`, "unpack it with tar");
    start = offset + BLOCK * Math.ceil(size / BLOCK);
  }
}
