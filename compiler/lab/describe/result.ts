/** The one result of a fit, whatever its family. */
import { LEAST_RIDGE } from "../../math/numbers/least-squares.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { hardestOf } from "../choice/doubt.ts";
import type { Weakest } from "../choice/doubt.ts";
import { WORTHWHILE } from "../choice/index.ts";
import type { Decision } from "../choice/index.ts";
import { isIdle } from "../choice/rule.ts";
import type { FrontierPoint } from "../choice/rule.ts";
import type { BenchFault } from "../evidence/mend/findings.ts";
import type { ChannelFigures } from "../measure/acpr.ts";
import type { Contest } from "../models/compete.ts";
import { contractionOf, loadedOf } from "../models/draft.ts";
import { POOR } from "../models/family.ts";
import type { Evidence, Facts, Proposal, Report } from "../models/family.ts";
import { channelOf } from "../measure/acpr.ts";
import type { Settings } from "../options.ts";
import { captureFitsOf, disagreementWarnings } from "./captures.ts";
import type { CaptureFit } from "./captures.ts";
import { clippingOf, clippingWarnings } from "../measure/clipping.ts";
import type { Clipping } from "../measure/clipping.ts";
import type { WrittenSpec } from "./spec.ts";

/** What `fit`, `calibrate` and `direct` all say of their linearizer. */
export interface Outcome extends Pick<FrontierPoint, "iterations" | "form" | "filterTaps" | "multiplies" | "latency"> {
  /** What other budgets would give, by rising cost. */
  readonly frontier: readonly FrontierPoint[];
  /** A cheaper or better linearizer that was not taken, because it has no proof. */
  readonly passedOver: FrontierPoint | null;
  /** Whether the linearizer is proved to converge on the model, and the factor by which each step then shrinks the error. */
  readonly certified: boolean;
  readonly contraction: number | null;
  /** The dB that the best linearizer with a proof loses on held-out samples, taken or not. Null if none is of use. */
  readonly proofCost: number | null;
  /** Of other levels and frequencies, through models that fit equally well: where the linearizer gains least. */
  readonly weakest: Weakest | null;
}

export interface Fit extends Facts, Outcome, WrittenSpec, ChannelFigures {
  /** What the rows were taken for, and why. */
  readonly path: { readonly kind: "table" | "capture"; readonly reason: string };
  /** The families of models that were fitted, with their errors on held-out samples in dB. */
  readonly families: readonly { readonly family: string; readonly nmse: number; readonly chosen: boolean }[];
  /** What the bench did to the capture. It was taken out before the fit, and is not in the spec. */
  readonly mended: readonly BenchFault[];
  /** Each of several captures. Empty for one. */
  readonly captures: readonly CaptureFit[];
  /** Where the gain asks for more than the system has. It is simulated. */
  readonly clipping: Clipping | null;
  /** The model's error on held-out samples, in dB. */
  readonly nmse: number;
  /** The part of that error which is not the instrument's noise, in dB. Null where the evidence shows none. */
  readonly misfit: number | null;
  readonly keepsResponse: boolean;
  /** The limit on the linearizer's output. */
  readonly limit: number;
  /** The ridge that keeps the equations of least squares from being singular. */
  readonly ridge: number;
  /** The cascade's error in dB. For pre, `before` is the distortion, without the back-off and the instrument's noise. */
  readonly linearizer: {
    readonly before: number;
    /** Measured on held-out samples for post. Where it is `simulated`, it is `throughModel` with the model's misfit added. */
    readonly after: number;
    readonly simulated: boolean;
    /** The error when a model stands in for the system, and that model's own error, noise included. */
    readonly throughModel?: number;
    readonly modelError?: number;
  };
  /** The worst of tones, steps and unfiltered symbols at `inputBound`, and the cascade's NMSE on it in dB. Null for a kept response. */
  readonly hardest: { readonly signal: string; readonly nmse: number; readonly simulated: true } | null;
  readonly warnings: readonly string[];
}

export type Summary = Omit<Fit, keyof WrittenSpec>;

/** `delay` is what the written spec has beyond the one that was judged. */
export function outcomeOf({ draft, chosen, frontier, passedOver, proofCost, weakest }: Decision, delay = 0): Outcome {
  const late = (point: FrontierPoint): FrontierPoint => ({ ...point, latency: point.latency + delay });
  const { iterations, form, filterTaps, multiplies, latency } = late(chosen);
  const contraction = contractionOf(draft)?.factor ?? null;
  return {
    iterations,
    form,
    filterTaps,
    multiplies,
    latency,
    frontier: frontier.map(late),
    passedOver: passedOver && late(passedOver),
    certified: contraction !== null,
    contraction,
    proofCost,
    weakest: weakest ?? null,
  };
}

/** Why a linearizer gains little, where its cost is the reason. */
export function costCauseOf({ before, chosen, frontier }: Decision): string | undefined {
  const dearer = frontier.find(
    ({ multiplies, error }) => multiplies > chosen.multiplies && error <= before - WORTHWHILE,
  );
  return dearer && `--budget ${dearer.multiplies} gives ${dearer.error.toFixed(1)} dB`;
}

/** What may be said of any linearizer. `cause` tells why one gains little. */
export function warningsOf(decision: Decision, cause: string): string[] {
  const { before, chosen, weakest } = decision;
  const effect = isIdle(chosen)
    ? `${before.toFixed(1)} dB without it, and none is worth its cost, so it passes the signal on as it is`
    : `${before.toFixed(1)} dB without it, ${chosen.error.toFixed(1)} dB with it`;
  return applicable([
    [
      chosen.error > before - WORTHWHILE,
      `the linearizer gains next to nothing: ${effect}. ${costCauseOf(decision) ?? cause}`,
    ],
    [
      weakest?.harms === true,
      `the linearizer may do harm where the evidence is thin: through a model that fits it, ${weakest?.signal} goes from ${weakest?.before.toFixed(1)} dB to ${weakest?.after.toFixed(1)} dB. Capture such signals too, or keep them from it`,
    ],
  ]);
}

function causeOf({ table, response, nmse, misfit, multiplies, linearizer }: Omit<Summary, "warnings">): string {
  if (table) return "A straight line does as well";
  if (misfit !== null && misfit > linearizer.before - 3)
    return `No model explains the distortion, which stands out of white noise at ${misfit.toFixed(1)} dB${multiplies > 0 && linearizer.simulated ? ", so the linearizer may do harm" : ""}. Unless that is hum or coloured noise, try a lower level, or more --order or --memory`;
  if (linearizer.before < nmse + WORTHWHILE || response?.structure === "none")
    return `There is no distortion to remove that stands out of the noise${response ? ". To flatten the response, use --target gain" : ""}`;
  return response
    ? "The distortion lies where the response is too weak to invert, or the curve folds back: try the other --mode, or a lower level"
    : "The system cannot be inverted at this level, or not towards a gain: try a lower level, or --target linear";
}

export function summaryOf(
  evidence: Evidence,
  contest: Contest,
  proposal: Proposal,
  decision: Decision,
  report: Report,
  settings: Settings,
) {
  const { draft, chosen, before, score } = decision;
  const { facts, misfit } = report;
  const { mended = [], warnings = [], parts = [] } = facts.table ? {} : evidence.capture();
  const { kind, reason } = evidence.reading;
  const isRead = facts.table !== undefined || kind === "capture";
  const simulated = draft.system.keys.mode === "pre";
  const nmse = draft.system.error;
  const summary: Omit<Summary, "warnings"> = {
    path: {
      kind: facts.table ? "table" : "capture",
      reason: isRead ? reason : "the output depends on other rows than its own",
    },
    families: contest.entrants.map((one) => ({ family: one.family, nmse: one.error, chosen: one === contest.winner })),
    mended,
    captures: captureFitsOf(parts, contest.winner),
    clipping: report.demand
      ? clippingOf(report.demand, settings.signal, channelOf(settings, loadedOf(draft).model))
      : null,
    nmse,
    misfit: misfit?.isSignificant ? decibels(misfit.misfit) : null,
    ...facts,
    keepsResponse: facts.response !== null,
    limit: draft.limit!,
    ridge: LEAST_RIDGE,
    ...outcomeOf(decision, Number(report.draft?.system.keys.delay ?? 0)),
    linearizer: {
      before,
      after: chosen.error,
      simulated,
      ...(simulated && { throughModel: score, modelError: proposal.idle.system.error }),
    },
    hardest: proposal.lesson ? { ...hardestOf(draft), simulated: true } : null,
  };
  const advice = facts.table
    ? "The table is noisy, its curve is flat or turns back, or it depends on something else (--parameter)"
    : facts.response
      ? "The capture is noisy, or the system is more than filters and one curve"
      : "Try more --terms or --memory, or --period";
  // A calibration is held to more than a signal is: to 5% of its spread, and not 18%.
  const [error, poor] = facts.table ? [chosen.error, POOR - 10] : [nmse, POOR];
  return {
    ...summary,
    warnings: [
      ...warnings,
      ...report.warnings,
      ...disagreementWarnings(summary.captures),
      ...clippingWarnings(summary.clipping),
      ...applicable([
        [
          error > poor,
          `the ${facts.table ? "linearizer" : "model"} is poor: its error is ${error.toFixed(1)} dB. ${advice}`,
        ],
      ]),
      ...(facts.table && draft === proposal.idle ? [] : warningsOf(decision, causeOf(summary))),
    ],
  };
}
