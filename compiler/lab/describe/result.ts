/** What a fit returns, and what it says about itself. */
import type { Complex } from "../../math/numbers/complex.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { describeFaults } from "../evidence/mend/findings.ts";
import type { BenchFault } from "../evidence/mend/findings.ts";
import type { KeptResponse } from "../models/blocks/response.ts";
import type { FrontierPoint } from "../choice/frontier.ts";

/** What the rows were taken for, and why. */
export interface Path {
  readonly kind: "table" | "capture";
  readonly reason: string;
}

export interface TableFit {
  readonly rows: number;
  /** The ranges within which the linearizer holds. */
  readonly input: readonly [low: number, high: number];
  readonly output: readonly [low: number, high: number];
  readonly order: number;
  /** Where the curve is looked up, and not computed: the steps from 0 to the largest output. */
  readonly lookUpSteps: number | null;
  readonly parameter: {
    readonly name: string;
    readonly range: readonly [number, number];
    readonly order: number;
  } | null;
  /** In the units of the input: of the emitted code in each type, cross-validated, and of the best straight line. */
  readonly largestError: Readonly<Record<"f64" | "f32" | "q15" | "line", number>>;
  /** What 1.0 stands for in fixed point, at the linearizer's input and output. */
  readonly fullScale: { readonly input: number; readonly output: number };
}

export interface Fit {
  readonly path: Path;
  /** Present for a table. Its errors are cross-validated, and `before` is what a straight line leaves. */
  readonly table?: TableFit;
  /** Whether the mean is most of a signal's power, so that the error figures leave it out of that power. */
  readonly biasLeftOut: boolean;
  /** The text of a spec that compiles as it is. */
  readonly spec: string;
  /** What the spec names, to be written beside it. Empty without `tapsFile`. */
  readonly files: readonly { readonly name: string; readonly text: string }[];
  /** What the bench did to the capture. It was taken out before the fit, and is not in the spec. */
  readonly mended: readonly BenchFault[];
  /** The model's error on held-out samples, in dB. */
  readonly nmse: number;
  readonly terms: number;
  /** The samples by which the output is late. The spec holds the whole part, and the fraction unless it was `resampled` away. */
  readonly delay: number;
  readonly resampled: boolean;
  /** The least-squares line: output = gain·input + offset. For a kept response, `gain` is its peak. */
  readonly gain: Complex;
  readonly offset: Complex;
  /** The gain of the spec's target. Where that is the system's own `response`, the single gain that comes nearest to it. */
  readonly target: Complex;
  readonly keepsResponse: boolean;
  /** For pre: the dB by which the target lies below `gain`, so that the system can reach it at its peaks. */
  readonly backOff: number;
  readonly targetReason: string;
  readonly response: KeptResponse | null;
  /** The limit on the linearizer's output. */
  readonly limit: number;
  /** The ridge that keeps the equations of least squares from being singular. */
  readonly ridge: number;
  readonly iterations: number;
  readonly form: FrontierPoint["form"];
  /** Real multiplies per sample, as `explain` counts them, and the cascade's delay in samples. */
  readonly multiplies: number;
  readonly latency: number;
  /** What other budgets would give, by rising cost. */
  readonly frontier: readonly FrontierPoint[];
  /** A cheaper or better linearizer that was not taken, because it has no proof. */
  readonly passedOver: FrontierPoint | null;
  /** The cascade's error on held-out samples, in dB. For pre, `before` is the distortion, without the back-off. */
  readonly linearizer: {
    readonly before: number;
    /** Measured for post. Where it is `simulated`, the worse of the next two. */
    readonly after: number;
    readonly simulated: boolean;
    /** The error when a model stands in for the system, and that model's own error. */
    readonly throughModel?: number;
    readonly modelError?: number;
  };
  /** Whether the linearizer is proved to converge on the model, and the factor by which each step then shrinks the error. */
  readonly certified: boolean;
  readonly contraction: number | null;
  /** The dB that the best linearizer with a proof loses on held-out samples, taken or not. Null if none is of use. */
  readonly proofCost: number | null;
  /** The worst of tones, steps and unfiltered symbols at `inputBound`, and the cascade's NMSE on it in dB. Null for a kept response. */
  readonly hardest: { readonly signal: string; readonly nmse: number; readonly simulated: true } | null;
  readonly samples: { readonly fitted: number; readonly heldOut: number };
  readonly warnings: readonly string[];
}

type Summary = Omit<Fit, "path" | "spec" | "files" | "warnings">;

/** `modelError` comes with an `after` that is simulated. No simulation is better than the model that it runs through. */
export function cascadeOf(before: number, after: number, modelError: number | undefined): Fit["linearizer"] {
  if (modelError === undefined) return { before, after, simulated: false };
  return { before, after: Math.max(after, modelError), simulated: true, throughModel: after, modelError };
}

/** Where a simulated figure comes from, as a sentence. */
export function simulationNotesOf({ throughModel, modelError }: Fit["linearizer"]): string[] {
  if (throughModel === undefined || modelError === undefined) return [];
  return [
    `That is the worse of ${throughModel.toFixed(2)} dB, simulated through the model, and the model's own error of ${modelError.toFixed(2)} dB.`,
  ];
}

/** Whether the linearizer changes nothing, since none would help. */
export const isIdle = ({ form, iterations }: Pick<Fit, "form" | "iterations">): boolean =>
  form === "iterated" && iterations === 0;

export function delayWarnings(delay: number, isTooLong: boolean): string[] {
  return applicable([
    [
      delay < 0,
      `the output comes ${-delay} samples before the input, so the spec leaves the delay out. Are the files swapped?`,
    ],
    [isTooLong, `a delay of ${delay} samples is more than a spec can hold, so the spec leaves it out`],
  ]);
}

/** `whole` is the delay that was found, and `delay` the one that the spec holds. */
export function warningsOf(fit: Summary, whole: number, delay: number, expands: boolean): string[] {
  const { before, after } = fit.linearizer;
  const cause =
    before < fit.nmse + 1
      ? "There is no distortion to remove that stands out of the noise"
      : "The system cannot be inverted at this level, or not towards a gain: try a lower level, or --target linear";
  const effect = isIdle(fit)
    ? `${before.toFixed(1)} dB without it, and none does better, so it passes the signal on as it is`
    : `${before.toFixed(1)} dB without it, ${after.toFixed(1)} dB with it`;
  return delayWarnings(whole, whole > delay).concat(
    applicable([
      [expands, "the output's peaks are expanded, where an amplifier would compress them. Are the files swapped?"],
      [
        fit.nmse > -15,
        `the model is poor: its error is ${fit.nmse.toFixed(1)} dB. Try more --terms or --memory, or --period`,
      ],
      [after > before - 1, `the linearizer gains next to nothing on held-out samples: ${effect}. ${cause}`],
    ]),
  );
}

/** What is proved, or what a proof would cost, in sentences. */
export function proofNotesOf(fit: Summary): string[] {
  const { contraction, proofCost, form } = fit;
  if (isIdle(fit)) return ["The linearizer passes the signal on as it is, within its limit."];
  const cost = `${proofCost?.toFixed(2)} dB on the held-out samples`;
  if (contraction !== null && form !== "direct") {
    return [
      `Certified: on this model, each iteration shrinks the error by a factor of ${roundedUp(contraction, 4)} or better.`,
      ...applicable([[(proofCost ?? 0) >= 0.005, `The proof costs ${cost}.`]]),
    ];
  }
  if (fit.table) return ["A direct form cannot diverge, and the limit bounds its output."];
  return [
    form === "direct"
      ? "A direct form cannot diverge, and the limit bounds its output. Its error is known only for signals like the capture."
      : "Not certified: the limit bounds the output, but the iteration may not converge on every signal.",
    proofCost === null
      ? fit.response
        ? "None of the linearizers that were tried has a proof."
        : "No linearizer with a proof is of use at this cost."
      : `A proof would cost ${cost}: fit with --certified to have it.`,
  ];
}

/** The comment at the top of the spec. */
export function notesOf(fit: Summary, sampleRate?: number): string[] {
  const { mended, backOff, nmse, terms, delay, resampled, linearizer, hardest, samples, response } = fit;
  const { before, after, simulated } = linearizer;
  return [
    `Fitted by volterrac to ${samples.fitted} samples: ${response?.description ?? `${terms} terms`}, with an error of ${nmse.toFixed(2)} dB on ${samples.heldOut} others.`,
    `On those, the linearizer takes ${response || simulated ? "distortion" : "NMSE"} from ${before.toFixed(2)} dB to ${after.toFixed(2)} dB.`,
    ...simulationNotesOf(linearizer),
    ...applicable([[fit.biasLeftOut, "These figures leave the mean out of the signal's power."]]),
    ...applicable([[backOff >= 0.005, `The target is backed off by ${backOff.toFixed(2)} dB.`]]),
    `It is ${fit.form}, and takes ${fit.multiplies} real multiplies per sample.`,
    ...proofNotesOf(fit),
    ...(hardest
      ? [
          `Simulated through the model at full scale, the worst of the hard signals is ${hardest.signal}, with an NMSE of ${hardest.nmse.toFixed(1)} dB. The model's own error is ${nmse.toFixed(1)} dB on the capture, and unknown on such signals.`,
        ]
      : []),
    `The output was ${delay.toFixed(2)} samples late${resampled ? "; the fraction of that is not in the model" : ""}.`,
    ...applicable([
      [
        mended.length > 0,
        `Taken out of the capture, and not in the model: ${describeFaults(mended, sampleRate).join("; ")}.`,
      ],
    ]),
  ];
}
