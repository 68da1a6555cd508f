/** A linearizer from a system's input and output: evidence, models, linearizers, choice, description. */
import { InputError } from "../messages/errors.ts";
import { choose } from "./choice/index.ts";
import { notesOf } from "./describe/notes.ts";
import { summaryOf } from "./describe/result.ts";
import type { Fit } from "./describe/result.ts";
import { writeSpec } from "./describe/spec.ts";
import { checkSignal } from "./evidence/checks.ts";
import { concatenated, inCapture, join } from "./evidence/join.ts";
import { prepare } from "./evidence/prepare.ts";
import type { Prepared } from "./evidence/prepare.ts";
import { readingOf } from "./evidence/reading.ts";
import { bounded } from "./models/bounded.ts";
import { channelOf } from "./measure/acpr.ts";
import { withChannelFigures } from "./measure/fitted-channel.ts";
import { compete } from "./models/compete.ts";
import { settingsOf } from "./options.ts";
import type { FitOptions } from "./options.ts";

export type { Fit };

/** Throws an InputError where no useful model can be had. */
export function fit(entering: Float64Array, leaving: Float64Array, options: FitOptions = {}): Fit {
  const settings = settingsOf(options);
  // A bad channel is refused before the long work.
  channelOf(options);
  const { captures = [] } = options;
  if (!Array.isArray(captures)) throw new InputError("option captures: it must be a list of { input, output }");
  const pairs: NonNullable<FitOptions["captures"]> = [{ input: entering, output: leaving }, ...captures];
  const each = <T>(work: (input: Float64Array, output: Float64Array) => T): T[] =>
    pairs.length === 1
      ? [work(entering, leaving)]
      : pairs.map((pair, k) => inCapture(k, () => work(pair?.input, pair?.output)));
  const readings = each((input, output) => {
    checkSignal(input, "input", settings);
    checkSignal(output, "output", settings);
    const reading = readingOf(input, output, options, settings);
    if (pairs.length > 1 && reading.kind === "table" && input.length !== output.length)
      throw new InputError(`the input has ${input.length} rows, and the output ${output.length}`);
    return reading;
  });
  const joined = (all: Prepared[]): Prepared => (all.length > 1 ? join(all, settings) : all[0]!);
  let prepared: Prepared | undefined;
  let first: Prepared | undefined;
  const prepareNext = (input: Float64Array, output: Float64Array): Prepared => {
    const next = prepare(input, output, settings, first);
    first ??= next;
    return next;
  };
  const capture = (): Prepared => (prepared ??= joined(each(prepareNext)));
  const evidence = {
    entering: concatenated(each((input) => input)),
    leaving: concatenated(each((_, output) => output)),
    reading: readings.find(({ kind }) => kind === "capture") ?? readings[0]!,
    capture,
  };

  const contest = compete(evidence, settings);
  if (!contest.winner.residual && (settings.gain ?? settings.limit ?? settings.from) !== undefined)
    throw new InputError(
      "--from, --gain and --limit are for a time series, and these rows are a table\n  help: leave them out, or pass --rows series",
    );
  const proposal = bounded(contest.winner.propose(), settings);
  const decision = choose(proposal, settings);
  const report = proposal.report(decision.draft);
  const summary = summaryOf(evidence, contest, proposal, decision, report, settings);
  const written = writeSpec(report.draft ?? decision.draft, notesOf(summary, settings.sampleRate), settings);
  return withChannelFigures({ ...written, ...summary }, entering, leaving, settings);
}
