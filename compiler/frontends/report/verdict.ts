/** The opening: what is proved and what was measured, kept apart. */
import { basename } from "node:path";
import type { Acpr } from "../../lab/measure/acpr.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { MULTITONE } from "../../math/signals/multitone.ts";
import { amount, formatCount, inputsUpTo } from "../../messages/wording.ts";
import { isDirect } from "../../passes/spec/model.ts";
import { formatBound, verdictOf } from "../text/analysis.ts";
import { columns, facts, heading, list, paragraph } from "./html.ts";
import { formatFrequency, formatNumber, formatSnr } from "./numbers.ts";
import type { Subject } from "./subject.ts";

function proved({ analysis, model }: Subject): string {
  const { certified, monotone, maxInputBound, peak, advice } = analysis;
  const range = inputsUpTo(maxInputBound);
  const [answer, ...details] = verdictOf(analysis, model);
  const direct = isDirect(model);
  const kind = certified || monotone ? " good" : direct && monotone === null ? "" : " bad";
  return [
    `<div class="card${kind}" id="proved">`,
    heading("Proved"),
    paragraph(answer!, "lead"),
    paragraph(details.join(" ")),
    facts({
      "Certified for": direct && !certified ? "" : maxInputBound > 0 ? range : "no input",
      [model.mode === "pre" ? "Predistorter's peak" : "Output's peak"]:
        (certified || direct) && Number.isFinite(peak) ? `${formatBound(peak!)} at most` : "",
    }),
    list(advice),
    paragraph(
      certified || direct ? "The bound includes pruning. It leaves out rounding and errors in the model." : "",
      "note",
    ),
    model.coefficients === "runtime"
      ? paragraph("The coefficients can be swapped at run time. This page is about the spec's own values.", "note")
      : "",
    "</div>",
  ].join("");
}

/** In dB. No hardware comes near it, and recursive filters lift the rounding of f64 almost this far. */
const ROUNDING = 200;

function outcomeOf({ baseline, measured: { snr, startUp } }: Subject): string {
  const [before, after] = [baseline.snr, snr.at(-1)!];
  const [from, to] = [formatSnr(before), formatSnr(after)];
  if (startUp)
    return `On this input, only the start blows up: from sample ${startUp.samples} on, the SNR is ${formatSnr(startUp.settledSnr.at(-1)!)}.`;
  if (after === Infinity) return "On this input, the output is exact.";
  if (!Number.isFinite(after)) return "On this input, the output overflows.";
  if (Math.min(before, after) > ROUNDING) return "On this input, there is no distortion to remove.";
  if (after > ROUNDING)
    return `On this input, the SNR is ${from} before. After the linearizer, next to no error is left: less than −${ROUNDING}\u00a0dB.`;
  if (from === to) return `On this input, the linearizer leaves the SNR at ${to}.`;
  return `On this input, the linearizer ${after > before ? "raises" : "lowers"} the SNR from ${from} to ${to}.`;
}

function formatAcpr({ lower, upper }: Acpr): string {
  return Number.isFinite(lower + upper) ? `${lower.toFixed(2)} dBc lower, ${upper.toFixed(2)} dBc upper` : "none";
}

function measuredCard(subject: Subject): string {
  const { measured, model, options, baseline, ownBand } = subject;
  const { acpr, samples, inputPeak, peakErrors } = measured;
  const { input, inputFileName, system, systemFileName, parameters = {}, bandwidth, spacing = bandwidth } = options;
  const rate = options.sampleRate ?? model.sampleRate;
  const width = (band: number): string =>
    rate ? formatFrequency(significant(band * rate, 3)) : `${formatNumber(band)} of the sample rate`;
  const band = ownBand
    ? ` in the ${model.signal === "real" ? "lowest" : "middle"} ${width(ownBand)}, where the system distorts most`
    : "";
  const made = options.tone ? "a tone" : `test signal of ${MULTITONE.tones} tones${band}`;
  const source = input ? basename(inputFileName ?? "the given signal") : made;
  const values = model.parameters.map(({ name, initial }) => [name, initial] as const);
  return [
    `<div class="card${measured.snr.at(-1)! < Math.min(baseline.snr, ROUNDING) ? " bad" : ""}" id="measured">`,
    heading("Measured in simulation"),
    paragraph(outcomeOf(subject), "lead"),
    paragraph(baseline.note, "note"),
    facts({
      "Peak error": formatNumber(peakErrors.at(-1)!),
      "ACPR before": acpr ? formatAcpr(acpr.before) : "",
      "ACPR after": acpr ? formatAcpr(acpr.after) : "",
      Channels: acpr ? `${formatFrequency(bandwidth!)} wide, ${formatFrequency(spacing!)} apart` : "",
      Input: `${source}, ${formatCount(samples)} ${samples === 1 ? "sample" : "samples"}, peak\u00a0${formatNumber(inputPeak)}`,
      System: system === undefined ? "the spec's own model" : basename(systemFileName ?? "the given system"),
      Parameters: Object.entries({ ...Object.fromEntries(values), ...parameters })
        .map(([name, value]) => `${name} = ${value}`)
        .join(", "),
    }),
    paragraph(
      model.mode === "pre"
        ? "Predistortion results are simulated: a model stands in for the system. Only the hardware can confirm them."
        : "The emitted code ran on a model's output, not on a capture.",
      "note",
    ),
    "</div>",
  ].join("");
}

export function verdictSection(subject: Subject): string[] {
  const { warnings } = subject;
  return [
    columns([measuredCard(subject), proved(subject)]),
    warnings.length > 0
      ? `<div class="card bad">${heading(amount(warnings.length, "warning"))}${list(warnings)}</div>`
      : "",
  ];
}
