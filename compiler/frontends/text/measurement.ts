/** What was measured, for people. */
import type { Levels } from "../../files/write/encoding.ts";
import type { Acpr } from "../../lab/measure/acpr.ts";
import type { Contender } from "../../lab/measure/compare.ts";
import type { Figures } from "../../lab/measure/respond.ts";
import type { RunSummary } from "../../lab/measure/run.ts";
import type { Simulation } from "../../lab/measure/simulate.ts";
import { describeFaults } from "../../lab/evidence/mend/findings.ts";
import type { BenchFault } from "../../lab/evidence/mend/findings.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { MULTITONE } from "../../math/signals/multitone.ts";
import { amount } from "../../messages/wording.ts";
import type { Model } from "../../passes/spec/model.ts";
import { describeModel } from "./analysis.ts";
import { loopSections } from "./closed-loop.ts";
import { paragraphs, section, table } from "./layout.ts";
import { toneSection } from "./tone.ts";

/** A fall in SNR of less than this many dB is rounding, or the floor that an error in the model sets. */
const NOTABLE_FALL = 1;

/** Formats a figure in dB. `exact` is its value when there is no error: Infinity for an SNR, −Infinity for an NMSE. */
function decibels(value: number, exact: number): string {
  if (Number.isFinite(value)) return `${value.toFixed(2)} dB`;
  return value === exact ? "exact" : "overflow";
}

export function beforeAndAfter({ before, after }: Figures<number>): string[] {
  return table(
    [
      ["before", decibels(before, -Infinity)],
      ["after", decibels(after, -Infinity)],
    ],
    "lr",
  );
}

export function biasNotesOf({ biasLeftOut }: { readonly biasLeftOut?: boolean }): string[] {
  return biasLeftOut ? ["The mean is a bias: figures in dB leave it out of the signal's power."] : [];
}

export function labelled(heading: string, { simulated }: Figures<unknown>): string {
  return simulated ? `${heading}, simulated through the model and not measured` : heading;
}

function acprOf(acpr: Figures<Acpr> | undefined): string[] {
  if (!acpr) return [];
  const cell = (ratio: number): string => (Number.isFinite(ratio) ? `${ratio.toFixed(2)} dBc` : "none");
  const rows = (["before", "after"] as const).map((when) => [when, cell(acpr[when].lower), cell(acpr[when].upper)]);
  return section(labelled("ACPR", acpr), table([["", "lower", "upper"], ...rows], "lrr"));
}

export function mendedSection(faults: readonly BenchFault[], sampleRate: number | undefined): string[] {
  if (faults.length === 0) return [];
  return section(
    "Taken out of the capture, as the bench's doing (--as-is leaves it in)",
    describeFaults(faults, sampleRate),
  );
}

export function describeRun(
  summary: RunSummary & { readonly levels?: Levels; readonly system?: boolean },
  outputFile: string,
  sampleRate?: number,
): string {
  const { samples, latency, nmse, acpr, referenceDelay, mended = [], levels, system } = summary;
  const written = [`wrote ${amount(samples, "sample")} to ${outputFile}`];
  if (levels) {
    const [rms, peak] = [levels.rmsOffset.toFixed(2), levels.peakOffset.toFixed(2)];
    written.push(`Its RMS level is ${rms} dB below full scale, and its peak ${peak} dB.`);
  }
  if (latency > 0) written.push(`The ${system ? "system" : "cascade"}'s output is ${amount(latency, "sample")} late.`);
  if (referenceDelay !== undefined)
    written.push(`The reference was delayed by ${referenceDelay.toFixed(3)} samples to line it up.`);
  if (!nmse) return paragraphs(written, toneSection(summary.tone, sampleRate));
  return paragraphs(
    written,
    mendedSection(mended, sampleRate),
    section(labelled("Error against the wanted signal (NMSE)", nmse), [
      ...beforeAndAfter(nmse),
      ...biasNotesOf(summary),
    ]),
    acprOf(acpr),
    toneSection(summary.tone, sampleRate),
  );
}

function testSignalOf({ signal, inputBound, testRange }: Model, width: number = MULTITONE.bandwidth): string {
  const { tones, seed } = MULTITONE;
  const bandwidth = significant(width, 4);
  const band = signal === "complex" ? `within ±${bandwidth / 2}` : `up to ${bandwidth}`;
  return `test signal of ${tones} tones ${band} of the sample rate, seed ${seed}, ${testRange ? `from ${testRange.join(" to ")}` : `peak ${inputBound}`}`;
}

function trendOf(snr: readonly number[]): string[] {
  const best = Math.max(...snr);
  if (best === Infinity || !(snr.at(-1)! < best - NOTABLE_FALL)) return [];
  return [`SNR is best after ${amount(snr.indexOf(best), "iteration")}: more make it worse on this input.`];
}

/** A row for 0 iterations is left out where the method then does nothing. */
function rowsOf({ method, relaxation, snr, cost, certified }: Contender): string[][] {
  const name = Complex.equals(relaxation, Complex.ONE) ? method : `${method}, relaxation ${Complex.format(relaxation)}`;
  return snr.flatMap((ratio, iterations) => {
    const { multiplies, divisions, squareRoots } = cost[iterations]!;
    const counts = [iterations, multiplies, divisions + squareRoots].map(String);
    const row = [name, ...counts, decibels(ratio, Infinity), certified ? "yes" : "no"];
    return iterations > 0 || cost.length === 1 || multiplies > 0 ? [row] : [];
  });
}

function comparisonOf(methods: readonly Contender[]): string[] {
  const rows = methods.flatMap(rowsOf);
  const plain = ["none", "0", "0", "0", decibels(methods[0]!.snr[0]!, Infinity), ""];
  const heading = ["method", "iterations", "multiplies", "divisions, roots", "simulated SNR", "certified"];
  return table(
    [heading, ...(rows.some((row) => row[1] === "0" && row[0] === "richardson") ? [] : [plain]), ...rows],
    "lrrrrl",
  );
}

function latenciesOf(methods: readonly Contender[]): string[] {
  const latencies = new Map(methods.map(({ method, latency }) => [method, amount(latency, "sample")]));
  if (methods.every(({ latency }) => latency === 0)) return [];
  return section(`Latency with ${amount(methods[0]!.snr.length - 1, "iteration")}`, table([...latencies], "lr"));
}

export function describeSimulation(
  { snr, startUp, nmse, acpr, tone, testBand, samples, methods, refused, biasLeftOut, tracking }: Simulation,
  model: Model,
  files: { readonly input?: string; readonly system?: string; readonly tone?: number },
): string {
  const setting = [
    [
      "input",
      `${files.input ?? (files.tone ? `a tone of peak ${model.inputBound}` : testSignalOf(model, testBand))}, ${amount(samples, "sample")}`,
    ],
    ["system", files.system ?? "the spec's own model"],
    ...(model.outputFilter
      ? [["output filter", "errors are against the filtered target, and “before” is filtered too"]]
      : []),
  ];
  const columns = startUp ? [snr, startUp.settledSnr] : [snr];
  const heading = ["iterations", "simulated SNR", ...(startUp ? [`from sample ${startUp.samples} on`] : [])];
  const rows = snr.map((_, iterations) => [
    String(iterations),
    ...columns.map((column) => decibels(column[iterations]!, Infinity)),
  ]);
  return paragraphs(
    [describeModel(model, snr.length - 1)],
    table(setting, "ll"),
    biasNotesOf({ biasLeftOut }),
    ...(methods
      ? [comparisonOf(methods), latenciesOf(methods), refused!.map(({ reason }) => `${reason}.`)]
      : [
          table([heading, ...rows], "r".repeat(heading.length)),
          startUp ? [`The iteration blows up only in the first ${amount(startUp.samples, "sample")}.`] : trendOf(snr),
          section("Simulated error against the wanted signal (NMSE)", beforeAndAfter(nmse)),
        ]),
    acprOf(acpr),
    toneSection(tone, model.sampleRate),
    ...loopSections(tracking),
  );
}
