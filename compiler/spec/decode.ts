/** Text as editors, shells and spreadsheets save it. */

/** UTF-16 without a byte-order mark shows in the zero bytes that ASCII characters leave on one side. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 1024);
  const zeros = (side: number): number => start.filter((byte, k) => byte === 0 && k % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeBytes(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder(hasMark ? "utf-8" : "latin1").decode(bytes);
  }
}

/** Reads UTF-8, UTF-16 or, failing those, Latin-1. The result has no byte-order mark, and its lines end in `\n`. */
export function decodeText(source: string | Uint8Array): string {
  const text = typeof source === "string" ? source : decodeBytes(source);
  return text
    .replace(/^\uFEFF+/, "")
    .replaceAll(/\r+\n|\r+/g, (end) => (end.endsWith("\n") ? "\n" : "\n".repeat(end.length)));
}
