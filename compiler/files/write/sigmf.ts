import { basename } from "node:path";
import { archiveEncoder, memberStem } from "./archive.ts";
import { rawEncoder } from "./encoding.ts";
import type { Encoder } from "./encoding.ts";

/** 32-bit floats: an archive for `.sigmf`, and both files of the pair for the name of either. */
export function sigmfEncoder(channels: number, sampleRate: number | undefined, path: string): Encoder {
  const global = {
    "core:datatype": channels === 2 ? "cf32_le" : "rf32_le",
    "core:sample_rate": sampleRate,
    "core:version": "1.0.0",
    "core:recorder": "volterrac",
  };
  const text = `${JSON.stringify({ global, captures: [{ "core:sample_start": 0 }], annotations: [] }, undefined, 2)}\n`;
  const base = path.replace(/\.[^.]*$/, "");
  const stem = memberStem(basename(base));
  const names = (start: string) => ({ description: `${start}.sigmf-meta`, data: `${start}.sigmf-data` });
  const encoder: Encoder = /\.sigmf$/i.test(path)
    ? archiveEncoder(channels, names(`${stem}/${stem}`), () => text)
    : { ...rawEncoder("f32", channels), pair: { ...names(base), text } };
  const unknown = sampleRate === undefined ? ["the SigMF file states no sample rate: give --sample-rate"] : [];
  return { ...encoder, warnings: () => [...unknown, ...encoder.warnings()] };
}
