/** What a tracker is made for: the terms of a spec, in units of the largest drive and of the target's gain. */
import type { Monomial, SignalKind } from "../../math/algebra/monomial.ts";
import type { Complex } from "../../math/numbers/complex.ts";

/** By their number. */
export const RESULT_MEANINGS = {
  UPDATED: "There is a new set to load.",
  WAITING: "No frame was completed.",
  UNCONFIRMED: "New samples have not borne out a change.",
  NOT_FINITE: "A sample is NaN, infinite or huge.",
  QUIET: "The input is silent, or far below its usual level.",
  NARROW: "The input is a tone, or a few.",
  CLIPPED: "The feedback is clipped.",
  NO_MATCH: "The feedback is missing, or unlike the model's response at any delay.",
  DISTURBED: "The error has leapt, or the peaks have flattened too far.",
  UNPROVED: "No step had a proof. The next is shorter.",
} as const;

export const TRACK_RESULTS = Object.keys(RESULT_MEANINGS) as readonly (keyof typeof RESULT_MEANINGS)[];

/** The system's terms, or those of `start`. */
export interface TrackedPart {
  readonly name: "model" | "start";
  /** In the order of the set. The model's dominant tap has the delay 0. */
  readonly terms: readonly Monomial[];
  readonly weights: readonly Complex[];
  /** A weight times its unit is a value of the set. */
  readonly units: readonly number[];
  /** How far the terms look back, and ahead. */
  readonly depth: number;
  readonly lead: number;
}

export interface TrackerPlan {
  readonly signal: SignalKind;
  readonly isPost: boolean;
  readonly parts: readonly TrackedPart[];
  /** The largest drive. */
  readonly unit: number;
  readonly gain: Complex;
  readonly delay: number;
  /** The usual input's RMS, in units, and its band, in parts of all that the sample rate holds. */
  readonly level: number;
  readonly band: number;
  readonly proof: boolean;
  /** Only printing the tracker refuses this, since measurements run the linearizer with other settings too. */
  readonly lacksProof: boolean;
  /** Of conjugate gradients, in each frame. */
  readonly steps: number;
}
