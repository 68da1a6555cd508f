/** What fit, calibrate and direct all say of their choice: the frontier, the proof, and where it is weakest. */
import { isIdle } from "../../lab/choice/rule.ts";
import type { FrontierPoint } from "../../lab/choice/rule.ts";
import { proofNotesOf } from "../../lab/describe/notes.ts";
import type { Outcome } from "../../lab/describe/result.ts";
import { amount } from "../../messages/wording.ts";
import { section, table } from "./layout.ts";

export function formText({ form, iterations, filterTaps }: Pick<FrontierPoint, "form" | "iterations" | "filterTaps">) {
  const parts = [
    ...(form === "iterated" ? [] : ["a direct form"]),
    ...(form === "direct" ? [] : [amount(iterations, "iteration")]),
    ...(filterTaps > 0 ? [`a filter of ${filterTaps} taps`] : []),
  ];
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}` : parts[0]!;
}

function frontierLines({ frontier, passedOver }: Outcome): string[] {
  const rows = frontier.map((point) => [
    String(point.multiplies),
    String(point.latency),
    `${point.error.toFixed(2)} dB`,
    point.proved ? "yes" : "no",
    formText(point),
    point.chosen ? "<- chosen" : "",
  ]);
  const forProof = frontier.some(({ proved }) => proved) ? ", with --certified for a proved one" : "";
  return [
    ...table([["multiplies", "latency", "error", "proved", "linearizer", ""], ...rows], "rrrlll"),
    `For another row, pass its multiplies as --budget${forProof}.`,
    ...(passedOver
      ? [
          `Without the proof, --budget ${passedOver.multiplies} gives ${passedOver.error.toFixed(2)} dB with ${formText(passedOver)}.`,
        ]
      : []),
  ];
}

/** `kind` says what the errors are, where they are not measured. */
export function outcomeSections(outcome: Outcome, kind?: string): string[][] {
  const { weakest } = outcome;
  return [
    isIdle(outcome) ? [] : section(`What each cost buys${kind ? ` (${kind})` : ""}`, frontierLines(outcome)),
    section("The proof", proofNotesOf(outcome)),
    weakest
      ? section("Where it does least well, of other levels and frequencies in the band (simulated)", [
          `Distortion goes from ${weakest.before.toFixed(1)} dB to ${weakest.after.toFixed(1)} dB, on ${weakest.signal}`,
        ])
      : [],
  ];
}
