/** The user's choice of samples. */
import { InputError } from "../../messages/errors.ts";
import { wholeNumber } from "../../passes/options.ts";
import type { SampleRange } from "../options.ts";

export function checkedRange(range: SampleRange = {}): Required<SampleRange> {
  if (typeof range !== "object" || range === null || Array.isArray(range))
    throw new InputError("option range (--range): it must be an object such as { first: 1000, end: 50000 }");
  const most = Number.MAX_SAFE_INTEGER;
  const first = wholeNumber("range (--range), its first sample,", range.first ?? 0, 0, most);
  const end = wholeNumber("range (--range), its end,", range.end ?? most, 0, most);
  if (end <= first)
    throw new InputError(`option range (--range): its end, ${end}, must come after its start, ${first}`);
  return { first, end };
}

/** The parts of the chunks that lie in the range. `role` names the signal. */
export function* within(
  chunks: Iterable<Float64Array>,
  { first, end }: Required<SampleRange>,
  channels: number,
  role: string,
): Generator<Float64Array> {
  let seen = 0;
  for (const chunk of chunks) {
    const part = chunk.subarray(channels * Math.max(0, first - seen), Math.min(chunk.length, channels * (end - seen)));
    if (part.length > 0) yield part;
    seen += chunk.length / channels;
    if (seen >= end) return;
  }
  if (first > 0 && seen <= first)
    throw new InputError(`option range (--range): it starts at sample ${first}, and the ${role} has only ${seen}`);
}
