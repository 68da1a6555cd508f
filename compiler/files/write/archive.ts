import type * as Headers from "tar/header";
import { sumOf } from "../../math/numbers/lists.ts";
import { loadLibrary } from "../library.ts";
import { rawEncoder } from "./encoding.ts";
import type { Encoder } from "./encoding.ts";

const BLOCK = 512;

function* member(path: string, parts: readonly Uint8Array[]): Generator<Uint8Array> {
  const { Header } = loadLibrary<typeof Headers>("tar/header");
  const size = sumOf(parts.map(({ length }) => length));
  const block = Buffer.alloc(BLOCK);
  new Header({ path, size, type: "File", mode: 0o644, uid: 0, gid: 0, mtime: new Date() }).encode(block);
  yield block;
  yield* parts;
  yield Buffer.alloc((BLOCK - (size % BLOCK)) % BLOCK);
}

/** A file's name without its ending, as short and plain as a tar header and XML take it. */
export function memberStem(name: string): string {
  return name.replaceAll(/[^\w-]/g, "_").slice(0, 40) || "signal";
}

/** A tar archive of a description and of 32-bit floats. Their number comes first, so they are held until the end. */
export function archiveEncoder(
  channels: number,
  names: { readonly description: string; readonly data: string },
  describe: (samples: number) => string,
): Encoder {
  const raw = rawEncoder("f32", channels);
  const parts: Uint8Array[] = [];
  return {
    encode(samples) {
      parts.push(raw.encode(samples));
      return "";
    },
    *end() {
      yield* member(names.description, [Buffer.from(describe(raw.samples()))]);
      yield* member(names.data, parts);
      yield Buffer.alloc(2 * BLOCK);
    },
    warnings: raw.warnings,
  };
}
