/** Rohde & Schwarz's .wv: tags such as `{CLOCK:1e8}`, and 16-bit I and Q in `{WAVEFORM-length:#…}`. */
import { BLOCK_BYTES, type ByteSource } from "./bytes.ts";
import { failTruncated, frameTable } from "./frames.ts";
import { inVolts } from "./iq-tar.ts";
import { type Content, fail } from "./table.ts";

interface Tags {
  readonly texts: Map<string, string>;
  samples?: { readonly offset: number; readonly length: number };
}

const MAX_TAGS = 10_000;
const SAMPLE_BYTES = 4;
/** The format has no tag for a scale. In a file that `run` wrote, the comment is these words and the factor. */
export const SCALE_COMMENT = "volterrac scaled the signal by";

export function isWv(head: Buffer): boolean {
  return /^\{TYPE: ?(SMU-)?M?WV\b/.test(head.toString("latin1", 0, 32));
}

/** The place of the next closing brace. A list of markers may be long. */
function closingBrace(source: ByteSource, from: number): number {
  for (let at = from; ; at += BLOCK_BYTES) {
    const block = source.read(at, BLOCK_BYTES);
    if (block.includes("}")) return at + block.indexOf("}");
    if (block.length < BLOCK_BYTES) failTruncated(source.file, "a tag is not whole");
  }
}

/** A binary tag states its length, which counts the `#`. In a pipe, tags after the samples are not seen. */
function tagsOf(source: ByteSource): Tags {
  const { file } = source;
  const tags: Tags = { texts: new Map() };
  for (let at = 0, count = 0; count < MAX_TAGS; count++) {
    const match = /^\s*\{([^:{}]+?)(?:-(\d+): ?#|:)/.exec(source.read(at, 256).toString("latin1"));
    if (!match) break;
    const [opening, name = "", length] = match;
    const offset = at + opening.length;
    const end = length === undefined ? closingBrace(source, offset) : offset + Number(length) - 1;
    if (name === "WWAVEFORM") fail(file, "the waveform is encrypted", "export it without encryption, or as .iq.tar");
    if (name === "WAVEFORM" && length !== undefined) tags.samples = { offset, length: end - offset };
    if (tags.samples && source.size === undefined) break;
    if (end >= (source.size ?? 2 ** 32) || source.read(end, 1).toString() !== "}") {
      failTruncated(file, `its tag ${name} does not end where it should`);
    }
    if (/^(COMMENT|CLOCK|SAMPLES|MWV_SEGMENT_(COUNT|CLOCK))$/.test(name)) {
      tags.texts.set(name, source.read(offset, Math.min(end - offset, BLOCK_BYTES)).toString("latin1"));
    }
    at = end + 1;
  }
  return tags;
}

export function openWv(source: ByteSource): Content {
  const { file } = source;
  const { texts, samples = failTruncated(file, "it has no WAVEFORM tag") } = tagsOf(source);
  const stored = frameTable(source, { ...samples, type: "i16", isScaled: true, isComplex: true, channels: 1 });
  const scale = Number(texts.get("COMMENT")?.split(SCALE_COMMENT)[1]);
  const table = scale > 0 && scale < Infinity ? inVolts(stored, 1 / scale, false) : stored;
  const clocks = new Set((texts.get("MWV_SEGMENT_CLOCK") ?? texts.get("CLOCK") ?? "").split(",").map(Number));
  if (clocks.size > 1) fail(file, "its segments have different sample rates", "save the one segment that is needed");
  const [rate = 0] = clocks;
  const [count, segments] = [samples.length / SAMPLE_BYTES, Number(texts.get("MWV_SEGMENT_COUNT"))];
  const declared = Number(texts.get("SAMPLES") ?? count);
  const warnings = [
    ...(segments > 1 ? [`${file}: its ${segments} segments are read one after another, as one signal`] : []),
    ...(declared === count ? [] : [`${file}: it declares ${declared} samples and holds ${count}, which are read`]),
  ];
  return { table: () => table, sampleRate: rate > 0 && rate < Infinity ? rate : undefined, warnings };
}
