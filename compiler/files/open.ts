import { type ReadFile, type Source } from "./source.ts";
import { type Content } from "./table.ts";
import { openText } from "./text/read.ts";

export const RAW_FORMATS = ["cf32", "cs16", "f32", "cf64", "f64", "s16"] as const;
export type RawFormat = (typeof RAW_FORMATS)[number];

export function openContent(source: Source, _: { name?: string; format?: RawFormat; read?: ReadFile }): Content {
  return openText(source);
}
