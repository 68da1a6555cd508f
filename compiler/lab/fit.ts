/** A linearizer from a system's input and output: evidence, models, linearizers, choice, description. */
import { choose } from "./choice/index.ts";
import { notesOf } from "./describe/notes.ts";
import { summaryOf } from "./describe/result.ts";
import type { Fit } from "./describe/result.ts";
import { writeSpec } from "./describe/spec.ts";
import { checkSignal } from "./evidence/checks.ts";
import { prepare } from "./evidence/prepare.ts";
import type { Prepared } from "./evidence/prepare.ts";
import { readingOf } from "./evidence/reading.ts";
import { compete } from "./models/compete.ts";
import { settingsOf } from "./options.ts";
import type { FitOptions } from "./options.ts";

export type { Fit };

/** Throws an InputError where no useful model can be had. */
export function fit(entering: Float64Array, leaving: Float64Array, options: FitOptions = {}): Fit {
  const settings = settingsOf(options);
  checkSignal(entering, "input", settings);
  checkSignal(leaving, "output", settings);
  let prepared: Prepared | undefined;
  const capture = (): Prepared => (prepared ??= prepare(entering, leaving, settings));
  const evidence = { entering, leaving, reading: readingOf(entering, leaving, options, settings), capture };

  const contest = compete(evidence, settings);
  const proposal = contest.winner.propose();
  const decision = choose(proposal, settings);
  const report = proposal.report(decision.draft);
  const summary = summaryOf(evidence, contest, proposal, decision, report);
  return { ...writeSpec(report.draft ?? decision.draft, notesOf(summary, settings.sampleRate), settings), ...summary };
}
