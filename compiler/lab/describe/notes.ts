/** A result in sentences, for the top of its spec and for the command's text. */
import { applicable } from "../../math/numbers/lists.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { isIdle } from "../choice/rule.ts";
import { describeFaults } from "../evidence/mend/findings.ts";
import type { Outcome, Summary } from "./result.ts";

const dB = (value: number): string => `${value.toFixed(2)} dB`;

/** Where a simulated figure comes from. */
export function simulationNotesOf({ linearizer: { throughModel, modelError }, misfit, table }: Summary): string[] {
  if (table || throughModel === undefined || modelError === undefined) return [];
  const added =
    misfit === null ? "no misfit shows beside it, and a margin is added" : `${dB(misfit)} is misfit, which is added`;
  return [
    `That is an estimate for the real system. It is ${dB(throughModel)} simulated through the model.`,
    `The model's error of ${dB(modelError)} holds the instrument's noise, which the system will not have; ${added}.`,
  ];
}

/** What is proved, or what a proof would cost. */
export function proofNotesOf(outcome: Outcome): string[] {
  const { contraction, proofCost, form, iterations } = outcome;
  if (isIdle(outcome)) return ["The linearizer passes the signal on as it is, within its limit."];
  const cost = `${dB(proofCost ?? 0)} on the held-out samples`;
  if (contraction !== null && form !== "direct") {
    return [
      `Certified: on this model, each iteration shrinks the error by a factor of ${roundedUp(contraction, 4)} or better.`,
      ...applicable([
        [
          contraction ** iterations > 1 / 2,
          "Convergence is proved, but the bound is loose: it shows little of the gain.",
        ],
        [(proofCost ?? 0) >= 0.005, `The proof costs ${cost}.`],
      ]),
    ];
  }
  return [
    form === "direct"
      ? "A direct form cannot diverge, and a limit bounds its output. Its error is known only for signals like those it was fitted to."
      : "Not certified: the limit bounds the output, but the iteration may not converge on every signal.",
    ...applicable([[proofCost !== null, `A proof would cost ${cost}: pass --certified to have it.`]]),
  ];
}

/** The comment at the top of a fit's spec. */
export function notesOf(fit: Summary, sampleRate?: number): string[] {
  const { table, mended, backOff, nmse, terms, delay, resampled, linearizer, hardest, samples, response } = fit;
  if (table) {
    const { rows, input, output, largestError } = table;
    return [
      `Fitted by volterrac to a table of ${rows} rows, with inputs from ${input.join(" to ")} and outputs from ${output.join(" to ")}. Beyond these, the linearizer holds its end.`,
      largestError.f64 === null
        ? "The rows are too few to tell the error between them."
        : `The largest error is ${roundedUp(largestError.f64, 3)} in the units of the table's input, cross-validated. A straight line leaves ${roundedUp(largestError.line, 3)}.`,
      ...proofNotesOf(fit),
    ];
  }
  const { before, after, simulated } = linearizer;
  return [
    `Fitted by volterrac to ${samples.fitted} samples: ${response?.description ?? `${terms} terms`}, with an error of ${dB(nmse)} on ${samples.heldOut} others.`,
    `On those, the linearizer takes ${response || simulated ? "distortion" : "NMSE"} from ${dB(before)} to ${dB(after)}.`,
    ...simulationNotesOf(fit),
    ...applicable([
      [fit.biasLeftOut, "These figures leave the mean out of the signal's power."],
      [backOff >= 0.005, `The target is backed off by ${dB(backOff)}.`],
      [true, `It is ${fit.form}, and takes ${fit.multiplies} real multiplies per sample.`],
      [fit.filterTaps > 0, "Its output filter passes the capture's band, and may weaken what lies beside it."],
    ]),
    ...proofNotesOf(fit),
    ...applicable([
      [
        hardest !== null,
        `Simulated through the model at full scale, the worst of the hard signals is ${hardest?.signal}, with an NMSE of ${hardest?.nmse.toFixed(1)} dB. The model's own error is unknown on such signals.`,
      ],
      [
        true,
        `The output was ${delay.toFixed(2)} samples late${resampled ? "; the fraction of that is not in the model" : ""}.`,
      ],
      [
        mended.length > 0,
        `Taken out of the capture, and not in the model: ${describeFaults(mended, sampleRate).join("; ")}.`,
      ],
    ]),
  ];
}
