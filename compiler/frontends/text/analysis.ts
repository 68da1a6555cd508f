/** What is proved about a linearizer, for people. */
import { superscript } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { roundedUp, significant } from "../../math/numbers/rounding.ts";
import { peakGainOfChain } from "../../math/signals/chain.ts";
import { amount, inputsUpTo } from "../../messages/wording.ts";
import type { Analysis } from "../../passes/analysis/analyze.ts";
import { outputFilterDelayOf } from "../../passes/analysis/timing.ts";
import { boundsSentence, curveSentences, formatFactor, LOOSE_BOUND, PSI_ASIDE } from "../../passes/analysis/verdict.ts";
import { safeQuote } from "../../passes/emit/text.ts";
import { isDirect } from "../../passes/spec/model.ts";
import type { Model } from "../../passes/spec/model.ts";
import { outputFilterGainOf, wantedChainOf } from "../../passes/spec/wanted.ts";
import { paragraphs, section, table } from "./layout.ts";

/** One line that says which linearizer the rest is about. */
export function describeModel({ name, mode, signal, inputBound, method, start }: Model, iterations: number): string {
  const steps = `${amount(iterations, "iteration")} of ${method}`;
  const how = !start ? steps : iterations === 0 ? "a direct form" : `a direct form, then ${steps}`;
  return `${safeQuote(name)}: ${mode}-linearizer, ${signal} input up to ${inputBound}, ${how}`;
}

/** Six digits, or all of them where six would round to 1. */
function formatPsi(psi: number): string {
  const rounded = significant(psi, 6);
  return String(rounded === 1 ? psi : rounded);
}

export function formatBound(bound: number): string {
  if (!Number.isFinite(bound)) return "none";
  const rounded = roundedUp(bound, 4);
  return rounded >= 1e6 || (rounded > 0 && rounded < 1e-4) ? rounded.toExponential() : String(rounded);
}

/** The largest output that the target gives for an input within the bound. */
function fullScaleOf(model: Model): number {
  return (
    model.inputBound * peakGainOfChain([...wantedChainOf(model), ...(model.outputFilter ? [model.outputFilter] : [])])
  );
}

/** A bound as a part of full scale. Both figures are rounded up. */
function shareOf(bound: number, fullScale: number): [percent: string, decibels: string] {
  const share = bound / fullScale;
  if (!Number.isFinite(share)) return ["", ""];
  const decibels = share === 0 ? "" : `${(Math.ceil(200 * Math.log10(share)) / 10).toFixed(1)} dB`;
  return [`${formatBound(roundedUp(100 * share, 2))}%`, decibels];
}

function shareSentences(bound: number, model: Model): string[] {
  const fullScale = fullScaleOf(model);
  const scale = `Full scale is ${significant(fullScale, 4)}, the largest wanted output.`;
  if (bound === 0 || !Number.isFinite(bound)) return [];
  if (bound >= fullScale) return [`That bound on the error is above full scale, so go by the measured error. ${scale}`];
  const [percent, decibels] = shareOf(bound, fullScale);
  return [`That error is ${percent} of full scale (${decibels}). ${scale}`];
}

/** The answer, a line for each point. */
export function verdictOf(analysis: Analysis, model: Model): string[] {
  const { certified, errorBounds, iterations, monotone, looseBound } = analysis;
  const { accuracy } = model;
  const direct = isDirect({ ...model, iterations });
  const error = errorBounds.at(-1)!;
  return [
    ...(monotone ? ["Proved: the output never turns back."] : []),
    boundsSentence(analysis, model, formatBound),
    ...(certified || direct ? shareSentences(error, model) : []),
    ...(looseBound ? [LOOSE_BOUND] : []),
    ...curveSentences(monotone ? { ...analysis, monotone: null } : analysis, model),
    ...(certified && accuracy !== undefined && error > accuracy
      ? [`That is above the accuracy ${accuracy}: iterations: auto takes as many as it needs.`]
      : []),
  ];
}

/** The rows that only the proof needs. */
const OF_THE_PROOF = new Set(["contraction", "slope of a step", "ψ", "bound function", "Lipschitz constant"]);

function factsOf(analysis: Analysis, model: Model, verbose: boolean): string[][] {
  const {
    psi,
    slope,
    certified,
    unclampedInputBound,
    maxInputBound,
    peak,
    latency,
    relaxation,
    delay,
    boundFunction,
    lipschitz,
  } = analysis;
  const [min, max] = [formatPsi(psi.min), formatPsi(psi.max)];
  const range = inputsUpTo(maxInputBound);
  const powers = boundFunction.norms.flatMap((norm, order) =>
    norm > 0 ? `${formatBound(norm)}·X${superscript(order)}` : [],
  );
  const amplitude = significant(boundFunction.amplitude, 6);
  const rows = [
    [
      certified ? "contraction" : "slope of a step",
      slope ? `${formatFactor(slope.bound)} for signals up to ${significant(slope.radius, 4)}` : "",
    ],
    ["certified for", maxInputBound > 0 ? range : "no input"],
    ["the limit never acts for", unclampedInputBound ? inputsUpTo(unclampedInputBound) : ""],
    [
      "ψ",
      (min === max ? max : `${max} at most, ${min} at least`) + (certified && psi.max >= 1 ? `; ${PSI_ASIDE}` : ""),
    ],
    [
      model.mode === "pre" ? "predistorter's peak" : "output's peak",
      peak !== undefined && Number.isFinite(peak) ? `${formatBound(peak)} at most` : "",
    ],
    [
      "relaxation",
      model.relaxation === "auto" || !Complex.equals(relaxation, Complex.ONE) ? Complex.format(relaxation) : "",
    ],
    ["delay", model.delay === 0 ? "" : amount(delay, "sample")],
    [
      "output filter",
      model.outputFilter
        ? `${amount(outputFilterDelayOf(model), "sample")} late, peak gain ${formatBound(outputFilterGainOf(model))}; errors are against the filtered target`
        : "",
    ],
    ["latency", amount(latency, "sample")],
    [
      "bound function",
      !boundFunction.norms.every(Number.isFinite)
        ? "none"
        : `${powers.join(" + ") || 0}; ${formatBound(boundFunction.value)} at X = ${amplitude}`,
    ],
    ["Lipschitz constant", formatBound(lipschitz)],
  ];
  // A direct form does not iterate, so the inputs for which an iteration would converge say nothing of it.
  const isMoot = (label: string): boolean =>
    label === "certified for" && !certified && isDirect({ ...model, iterations: analysis.iterations });
  return rows.filter(([label, text]) => text !== "" && (verbose || !(OF_THE_PROOF.has(label!) || isMoot(label!))));
}

function budgetOf({ budget: { orders, terms } }: Analysis): string[] {
  const byOrder = orders.map(({ order, psi }) => [`order ${order}`, formatBound(psi)]);
  return table([...byOrder, ...terms.map(({ term, psi }) => [`the term ${term}`, formatBound(psi)])], "lr");
}

export function describeAnalysis(analysis: Analysis, model: Model, verbose: boolean): string {
  const { certified, iterations, errorBounds, advice } = analysis;
  const opening = [
    verdictOf(analysis, model),
    [describeModel(model, iterations)],
    table(factsOf(analysis, model, verbose), "ll"),
  ];
  const direct = isDirect({ ...model, iterations });
  if (!certified && direct) {
    return paragraphs(...opening, [
      "The bounds leave out rounding and errors in the model.",
      "The exit status of 1 says only that added iterations would have no proof. This linearizer has none.",
    ]);
  }
  if (!certified) {
    return paragraphs(
      ...opening,
      section("Shares of ψ", verbose ? budgetOf(analysis) : []),
      section("What would help", advice),
    );
  }
  const fullScale = fullScaleOf(model);
  const bounds = errorBounds.map((bound, count) => [String(count), formatBound(bound), ...shareOf(bound, fullScale)]);
  return paragraphs(
    ...opening,
    direct && !verbose ? [] : table([["iterations", "proved error", "of full scale", ""], ...bounds], "rrrr"),
    [
      "The bounds are for system and linearizer together, and include pruning. They leave out rounding and errors in the model.",
    ],
  );
}
