/** What a family of models takes, and what it gives. A new kind of system is one more of these. */
import type { Complex } from "../../math/numbers/complex.ts";
import { decibels } from "../../math/signals/metrics.ts";
import type { Exercise } from "../../passes/trial.ts";
import type { Demand } from "../measure/clipping.ts";
import type { Misfit, Residual } from "../evidence/noise.ts";
import type { Prepared } from "../evidence/prepare.ts";
import type { ProbeSignal } from "../evidence/probes.ts";
import type { Reading } from "../evidence/reading.ts";
import type { Settings } from "../options.ts";
import type { KeptResponse } from "./blocks/response.ts";
import type { TableFit } from "./curve/errors.ts";
import type { Draft } from "./draft.ts";
import type { Loudspeaker } from "./loudspeaker/facts.ts";

export interface Evidence {
  readonly entering: Float64Array;
  readonly leaving: Float64Array;
  readonly reading: Reading;
  /** The two as a time series. They are mended when that is first asked for. */
  capture(): Prepared;
}

/** A model above these errors, in dB, leaves a quarter of the output unexplained and is of no use, or 3% and is poor. */
export const USELESS = -6;
export const POOR = -15;

/** Gives nothing where a cheap screen shows that the family cannot beat the `leader` so far. */
export type Family = (evidence: Evidence, settings: Settings, leader: Fitted | undefined) => Fitted | undefined;

export interface Fitted {
  /** In words. */
  readonly family: string;
  /** On held-out evidence, in dB. Families compete on this. */
  readonly error: number;
  /** Whether the evidence fixes this model better than an earlier one that fits as well. */
  readonly winsTies?: boolean;
  /** Whether it explains so much, with so few unknowns, that later families need not be tried. */
  readonly isDecisive?: boolean;
  /** For a time series. */
  readonly residual?: Residual;
  /** The sample of the capture's output at which the residual starts. Default: 0. */
  readonly origin?: number;
  /** Only the winner is asked. */
  propose(): Proposal & { report(chosen: Draft): Report };
}

/** A linearizer's input and the output that is wanted for it, lined up, in their own units and kind. */
export interface Example {
  readonly input: Float64Array;
  readonly wanted: Float64Array;
  /** The time of the first sample, as a varying coefficient of `start` counts it. */
  readonly time: number;
  /** Where only some samples count: 1 for those. */
  readonly counts?: Uint8Array;
}

/** A signal where the evidence is thin, through a model that fits the evidence about as well as the best. */
export interface Probe {
  readonly name: string;
  readonly exercise: Exercise;
}

/** A model in the place of the system. */
export type Witness = (input: Float64Array) => Exercise;

/** What a model offers to make linearizers of, and what to judge them on. */
export interface Proposal {
  /** The truest model, with a linearizer that leaves its distortion as it is. */
  readonly idle: Draft;
  /** Drafts to be iterated once, twice and so on, the likeliest first. */
  seeds(): readonly Draft[];
  /** Changes to try where the iteration stops short of what the model allows, or lacks a proof that is asked for. */
  readonly fallbacks?: readonly Partial<Draft>[];
  /** Direct forms that follow from the model itself. */
  readonly direct?: readonly Draft[];
  /** Where direct forms and filters may be learned: a typical input of the cascade, and the capture read backwards. */
  readonly lesson?: { readonly input: Float64Array; readonly backwards?: Example };
  heldOut(draft: Draft): readonly Exercise[];
  /** The evidence around its highest peak, where an iteration diverges first. */
  readonly loudest?: readonly Exercise[];
  /** Whether a gain and an offset count as no error. */
  readonly isLevelFree?: boolean;
  /** Where `heldOut` is simulated: what the real system adds, in dB, given the distortion that the model has. */
  floor?(distortion: number): number;
  probes?(): readonly Probe[];
  /** What a proof needs of such a system, as a sentence. */
  readonly proofNeeds: string;
}

/** What a fit has found out about the system. */
export interface Facts {
  /** Present for a table. Its errors are cross-validated, and `before` is what a straight line leaves. */
  readonly table?: TableFit;
  /** Whether the mean is most of a signal's power, so that the error figures leave it out of that power. */
  readonly biasLeftOut: boolean;
  readonly terms: number;
  /** For general terms: the time constants, in samples, of the slow means of the power that heat the system. */
  readonly timeConstants?: readonly number[];
  /** The samples by which the output is late. The spec holds the whole part, and the fraction unless it was `resampled` away. */
  readonly delay: number;
  readonly resampled: boolean;
  /** The least-squares line: output = gain·input + offset. For a kept response, `gain` is its peak. */
  readonly gain: Complex;
  readonly offset: Complex;
  /** The gain of the spec's target. Where that is the system's own `response`, the single gain that comes nearest to it. */
  readonly target: Complex;
  /** For pre: the dB by which the target lies below `gain`, so that the system can reach it at its peaks. */
  readonly backOff: number;
  readonly targetReason: string;
  readonly response: KeptResponse | null;
  /** Present where the system is one. */
  readonly loudspeaker?: Loudspeaker;
  readonly samples: { readonly fitted: number; readonly heldOut: number };
}

export interface Report {
  readonly facts: Facts;
  /** The chosen draft as it is written, where that has a delay that the judged one lacks. */
  readonly draft?: Draft;
  /** For a time series: what of the model's error is no noise. */
  readonly misfit?: Misfit;
  /** Where the user has set a predistorter's gain or limit. */
  readonly demand?: Demand;
  readonly warnings: readonly string[];
}

/** Where no misfit shows, a model is taken to hold this many dB of its own distortion: the next order is seldom nearer. */
const UNSEEN = 20;

/**
 * What a predistorted system has beyond the simulation, in dB: the misfit, and the noise that each of the model's
 * `unknowns` has taken in from the `rows`. The instrument's noise itself is no part of it.
 */
export function floorOf({ residual, misfit, isSignificant }: Misfit, unknowns: number, rows: number) {
  return (distortion: number): number => {
    const shown = isSignificant ? misfit : Math.min(misfit, 10 ** ((distortion - UNSEEN) / 10));
    return decibels(shown + (residual * unknowns) / rows);
  };
}

/** The parts of the capture's peaks at which a probe is tried: near the top, and at the usual power of noise. */
const LEVELS = [0.8, 0.3];

/** Each signal through each witness. Neither its input nor its wanted output goes beyond the capture's `peaks`. */
export function probesOf(
  signals: readonly ProbeSignal[],
  witnesses: readonly Witness[],
  peaks: { readonly x: number; readonly y: number },
  channels: number,
): Probe[] {
  return signals.flatMap(({ name, samples }) => {
    const length = samples.length / channels;
    const rows = new Int32Array(length >> 1).map((_, k) => k + Math.floor((3 * length) / 8));
    const gain = witnesses[0]!(samples).wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return LEVELS.flatMap((level) => {
      const peak = level * Math.min(peaks.x, peaks.y / gain);
      const input = samples.map((value) => peak * value);
      const named = `${name} with a peak of ${Number(peak.toPrecision(2))}`;
      return witnesses.map((witness) => ({ name: named, exercise: { ...witness(input), rows } }));
    });
  });
}
