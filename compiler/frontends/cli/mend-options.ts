/** The options that choose a capture's samples, and turn its mending off. */
import type { MendOptions } from "../../lab/options.ts";
import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import { textOption } from "./command.ts";

export const MEND_OPTIONS = {
  range: textOption("Take only samples FIRST:END of each file, counted from 0, without END"),
  "as-is": { describe: "Leave in a carrier offset, clock drift, lost samples, silence and bad ends", type: "boolean" },
} as const;

export function mendOptionsOf({ range, "as-is": asIs }: { range?: string; "as-is"?: boolean }): MendOptions {
  if (range === undefined) return { mend: !asIs };
  const ends = range.split(":").map((end) => (end.trim() === "" ? undefined : Number(end)));
  if (ends.length !== 2 || ends.some(Number.isNaN))
    throw new InputError(`option --range takes FIRST:END, such as 1000:50000, 1000: or :50000, not ${quote(range)}`);
  return { mend: !asIs, range: { first: ends[0], end: ends[1] } };
}
