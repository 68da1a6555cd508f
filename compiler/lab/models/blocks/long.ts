/** Models with one long FIR filter. The filter and the curve are fitted in turn. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range, smallest } from "../../../math/numbers/lists.ts";
import { estimateTaps } from "../../../math/signals/estimate.ts";
import { impulseResponse } from "../../../math/signals/filter.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { bentOf, hasMemory, innerOf, isLong, MAX_ROUNDS, meritOf, scored } from "./blocks.ts";
import type { Blocks, Scored } from "./blocks.ts";
import { powersUpTo, withBestCurve, withCurve } from "./curve.ts";
import { LEAD } from "../../evidence/recording.ts";
import type { Recording } from "../../evidence/recording.ts";

const LENGTHS = [128, 512, 1024, 2048, 4096, 8192];
/** Only a bound on the time: the conjugate gradients end once they stall. */
const STEPS = 30;
/** A round has to gain this many dB for another to follow. */
const PROGRESS = 0.3;

const sideOf = ({ after }: Blocks): "before" | "after" => (after ? "after" : "before");

/** The last filter as an FIR filter of this length, fitted with all else held. */
function withTapsFitted(blocks: Blocks, recording: Recording, length: number): Scored {
  const { x, y, fitted } = recording;
  const side = sideOf(blocks);
  const inner = innerOf(blocks, x);
  const bent = bentOf(blocks, inner, y);
  const [input, output] =
    side === "after" ? [bent, y] : [Wave.delayed(x, blocks.delay), Wave.minus(y, Wave.minus(bent, inner))];
  const { taps } = impulseResponse(blocks[side]!);
  const start = range(length).map((k) => taps[k] ?? Complex.ZERO);
  const filter = { b: estimateTaps(input, output, fitted, start, STEPS), a: [Complex.ONE] };
  return scored({ ...blocks, [side]: filter }, recording);
}

/** With ever longer filters, until `patience` of them in a row have not paid. An echo may follow a silence. */
export function lengthened(start: Scored, recording: Recording, patience: number): Scored {
  const filter = start.blocks[sideOf(start.blocks)]!;
  const lengths = new Set(LENGTHS.map((length) => Math.min(length, recording.mostTaps)));
  let [best, failures] = [start, 0];
  for (const length of [...lengths].filter((tried) => !isLong(filter) || tried > filter.b.length)) {
    const tried = withTapsFitted(best.blocks, recording, length);
    if (meritOf(tried) < meritOf(best)) [best, failures] = [tried, 0];
    else if (++failures >= patience) break;
  }
  return best;
}

/** The best FIR filter alone. */
export function longResponse(recording: Recording): Scored {
  const delay = Math.max(0, recording.onset - LEAD);
  const after = { b: [Complex.ZERO], a: [Complex.ONE] };
  const blocks = { structure: "none" as const, delay, after, products: [], weights: [], offset: Complex.ZERO };
  return lengthened({ blocks, error: Infinity }, recording, LENGTHS.length);
}

function withSameLength(blocks: Blocks, recording: Recording): Scored {
  return withTapsFitted(blocks, recording, blocks[sideOf(blocks)]!.b.length);
}

/** The curve before the filter, and after it. */
export function longStructures(linear: Blocks, recording: Recording, order: number): Scored[] {
  const starts: Blocks[] = [
    { ...linear, structure: "before" },
    { ...linear, structure: "after", before: linear.after, after: undefined },
  ];
  return starts.map((start) =>
    withSameLength(withCurve(start, powersUpTo(Math.min(3, order)), recording).blocks, recording),
  );
}

/** Taps that only stood in for distortion are spare once the curve is known. */
function shortened(start: Scored, recording: Recording): Scored {
  const length = LENGTHS.findLast((tried) => tried < start.blocks[sideOf(start.blocks)]!.b.length);
  const shorter = length === undefined ? start : withTapsFitted(start.blocks, recording, length);
  return meritOf(shorter) < meritOf(start) ? shortened(shorter, recording) : start;
}

/** The curve and the filter in turn, for as long as that pays. */
export function alternated(start: Scored, recording: Recording, order: number): Scored {
  let best = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const previous = best;
    const refitted = withSameLength(withBestCurve(best.blocks, recording, order, false).blocks, recording);
    best = smallest([best, round === 0 ? lengthened(refitted, recording, 1) : refitted], meritOf);
    if (meritOf(best) > meritOf(previous) - PROGRESS) break;
  }
  // General terms come last, or they would stand in for a filter that is still wrong.
  const general = withBestCurve(best.blocks, recording, order);
  const isBetter = hasMemory(general.blocks) && meritOf(general) < meritOf(best);
  return shortened(
    isBetter ? smallest([general, withSameLength(general.blocks, recording)], meritOf) : best,
    recording,
  );
}
