/** Reading and writing, with errors that name the file. A file is written whole or not at all. */
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../errors.ts";

export interface OutputFile {
  readonly path: string;
  readonly chunks: Iterable<string | Uint8Array>;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or directory",
  EISDIR: "it is a directory, not a file",
  ENOTDIR: "a part of its path is a file, not a directory",
  EEXIST: "a part of its path is a file, not a directory",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its symbolic links form a loop",
  ERR_FS_FILE_TOO_LARGE: "it is too large",
};

function attempt<Result>(path: string, action: string, step: () => Result): Result {
  if (path === "") throw new InputError(`cannot ${action}: the file name is empty`);
  try {
    return step();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`${path}: cannot ${action}: ${CAUSES[code] ?? message}`, { cause: error });
  }
}

export function readBytes(path: string, role: string): Uint8Array {
  return attempt(path, `read the ${role}`, () => fs.readFileSync(path));
}

function writeChunks(path: string, flags: string, chunks: Iterable<string | Uint8Array>): void {
  const descriptor = fs.openSync(path, flags);
  try {
    for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** By device and inode, which sees through links and other spellings of a path. */
function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}

function checkDestination(path: string, inputs: readonly string[]): void {
  const refuse = (cause: string): never => {
    throw new InputError(`${path}: cannot write the file: ${cause}`);
  };
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /[\\/]$/.test(path)) refuse(CAUSES["EISDIR"]!);
  if (inputs.some((input) => isSameFile(path, input))) refuse("it is an input of this command; choose another --out");
  if (existing) fs.accessSync(path, fs.constants.W_OK);
}

/** Writes a draft beside the file, and returns the step that puts it in place. A link and a file's mode are kept. */
function stage({ path, chunks }: OutputFile, drafts: string[]): () => void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // A rename would replace a device or a pipe, not write to it.
  if (existing && !existing.isFile()) return () => writeChunks(path, "w", chunks);
  const destination = existing ? fs.realpathSync(path) : path;
  fs.mkdirSync(dirname(destination), { recursive: true });
  const draft = join(
    dirname(destination),
    `.${basename(destination).slice(0, 40)}.${process.pid}.${drafts.length}.tmp`,
  );
  drafts.push(draft);
  writeChunks(draft, "wx", chunks);
  if (existing) fs.chmodSync(draft, existing.mode);
  return () => fs.renameSync(draft, destination);
}

/** No file changes until all are drafted, and none of `inputs` is ever replaced. Missing directories are made. */
export function writeFiles(files: readonly OutputFile[], inputs: readonly string[]): void {
  const writing = <Result>(path: string, step: () => Result): Result => attempt(path, "write the file", step);
  for (const { path } of files) writing(path, () => checkDestination(path, inputs));
  const drafts: string[] = [];
  try {
    const commits = files.map((file) => writing(file.path, () => stage(file, drafts)));
    files.forEach(({ path }, k) => writing(path, commits[k]!));
  } finally {
    for (const draft of drafts) if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}
