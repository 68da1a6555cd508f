/** What a simulated tracker did, for people. */
import type { ClosedLoop } from "../../lab/measure/closed-loop.ts";
import { range } from "../../math/numbers/lists.ts";
import { amount } from "../../messages/wording.ts";
import { section, table } from "./layout.ts";

export const LOOP_NOTE = "Each block's error leaves out its gain and a small delay.";
/** The blocks that a terminal shows, with the first and the last. */
const SHOWN = 11;

function cell(decibels: number): string {
  if (Number.isNaN(decibels)) return "none";
  return Number.isFinite(decibels) ? `${decibels.toFixed(2)} dB` : "overflow";
}

export function courseRows(loop: ClosedLoop): string[][] {
  const rows = (["untracked", "tracked"] as const).map((name) => {
    const { end, worst, gain } = loop[name];
    return [name, ...[end, worst, gain].map(cell)];
  });
  return [["", "error at the end", "in the worst block", "gain against the target"], ...rows];
}

export function resultRows({ results }: ClosedLoop): string[][] {
  const counts = Object.entries(results).filter(([, count]) => count > 0);
  return [["the tracker's result", "blocks"], ...counts.map(([name, count]) => [name, String(count)])];
}

export function loopSections(loop: ClosedLoop | undefined): string[][] {
  if (!loop) return [];
  const { block, tracked, untracked } = loop;
  const count = tracked.errors.length;
  const shown = new Set(range(SHOWN).map((k) => Math.round((k * (count - 1)) / (SHOWN - 1))));
  const rows = [...shown].map((k) => [String(k * block), cell(untracked.errors[k]!), cell(tracked.errors[k]!)]);
  return [
    ["The figures above are without the tracker."],
    section(`Simulated error of the closed loop, in ${amount(count, "block")} of ${block} samples`, [
      ...table([["from sample", "untracked", "tracked"], ...rows], "rrr"),
      LOOP_NOTE,
    ]),
    table(courseRows(loop), "lrrr"),
    table(resultRows(loop), "lr"),
  ];
}
