/** The sizes of a tracker's frames and state, and what it costs. */
import { maxOf, sumOf } from "../../math/numbers/lists.ts";
import type { NumberType } from "../program/number-type.ts";
import type { TrackedPart, TrackerPlan } from "../program/tracker.ts";
import { termStatements } from "./terms.ts";

export const FRAMES = {
  /** The longest delay of the feedback, in samples. */
  maxDelay: 128,
  /** The fewest samples between two gaps that make a frame. */
  shortest: 256,
  /** The taps to each side that take out the fraction of a delay. */
  reach: 8,
  /** The most steps towards that fraction. Each doubles its digits. */
  rounds: 4,
  /** The samples on which a delay is sought, and a tone. */
  probed: 320,
  /** Noise in a fiftieth of the band is unlike itself after the first of these lags. */
  toneLags: { first: 40, end: 72 },
};

export interface TrackerField {
  readonly name: string;
  readonly meaning: string;
  readonly length?: number;
  readonly isIndex?: boolean;
}

export const widthOf = ({ signal }: TrackerPlan): number => (signal === "complex" ? 2 : 1);

/** Three signals of this length take 24 KB at most. */
export function frameOf(plan: TrackerPlan, type: NumberType): number {
  return type === "f64" && plan.signal === "complex" ? 512 : 1024;
}

export function trackerFields(plan: TrackerPlan, type: NumberType): TrackerField[] {
  const width = widthOf(plan);
  const sizes = plan.parts.map(({ terms }) => width * terms.length);
  const [frame, all, most] = [width * frameOf(plan, type), sumOf(sizes), maxOf(sizes)];
  const fields: TrackerField[] = [
    { name: "values", length: all, meaning: "the last good set" },
    { name: "model", length: sizes[0], meaning: "the weights of the system's terms" },
    { name: "proposal", length: sizes[0], meaning: "a change of those, which the next frame has to confirm" },
    { name: "start", length: sizes[1] ?? 0, meaning: "the weights of the start's terms" },
    { name: "change", length: sizes[1] ?? 0, meaning: "a change of those" },
    { name: "trial", length: plan.proof ? all : 0, meaning: "a set that is yet to be proved" },
    { name: "input", length: frame, meaning: "the frame that entered the system" },
    { name: "output", length: frame, meaning: "its feedback, and then scratch" },
    { name: "error", length: frame, meaning: "the model's response, and then its error" },
    { name: "term", length: most, meaning: "the terms at one sample" },
    { name: "plain", length: most, meaning: "a gradient or a direction, for the terms as they are" },
    { name: "gradient", length: most, meaning: "for the white terms" },
    { name: "direction", length: most, meaning: "likewise" },
    { name: "moved", length: most, meaning: "the sum of the steps so far, likewise" },
    { name: "taps", length: 2 * FRAMES.reach + 1, meaning: "they take out the fraction of the delay" },
    { name: "gain", length: width, meaning: "of the feedback, against the model" },
    { name: "fraction", meaning: "of the feedback's delay" },
    { name: "absorbed", meaning: "the shifts of that delay which were left to the model" },
    { name: "usualError", meaning: "that of the last trusted frames, as a part of its energy" },
    ...(plan.proof ? [{ name: "share", meaning: "how far the proof reaches from the spec's set to the model" }] : []),
    { name: "delay", isIndex: true, meaning: "of the feedback, in whole samples" },
    { name: "wary", isIndex: true, meaning: "the frames for which a leap is still in doubt" },
    { name: "filled", isIndex: true, meaning: "the samples in the frame" },
    { name: "hasGap", isIndex: true, meaning: "1 if the next sample does not follow them" },
  ];
  return fields.filter(({ length }) => length !== 0);
}

export interface TrackerCost {
  /** The most real multiplies for each observed sample, in whole frames. The calls of the proof gate come on top. */
  readonly multiplies: number;
  /** sizeof the tracker in C. */
  readonly bytes: number;
}

export function trackerCost(plan: TrackerPlan, type: NumberType): TrackerCost {
  const { maxDelay, reach, rounds, probed, toneLags } = FRAMES;
  const [width, frame, word] = [widthOf(plan), frameOf(plan, type), type === "f64" ? 8 : 4];
  const [product, taps] = [width ** 2, 2 * reach + 1];
  const pass = ({ terms }: TrackedPart): number =>
    termStatements(terms, plan.signal).multiplies + product * terms.length;
  const descent = (part: TrackedPart): number =>
    plan.steps * (2 * pass(part) + 2 * width + (product * (part.terms.length + 4) ** 2) / frame);
  const [model, start] = plan.parts as [TrackedPart, TrackedPart?];
  const correlations = ((maxDelay + 1 + toneLags.end - toneLags.first) * (probed + 1) * (product + width)) / frame;
  // A frame that loses the delay is aligned twice.
  const alignment = 2 * rounds * (width * (taps + 10) + taps ** 2 / frame) + width * (taps + 4);
  const learning = 2 * pass(model) + 11 * width + descent(model);
  const inverting = start ? pass(model) + product + pass(start) + descent(start) : 0;
  const bytes = sumOf(trackerFields(plan, type).map(({ length = 1, isIndex }) => (isIndex ? 4 : word * length)));
  return {
    multiplies: Math.ceil(correlations + alignment + learning + inverting),
    bytes: word * Math.ceil(bytes / word),
  };
}
