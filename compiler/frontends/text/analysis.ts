/** What is proved about a linearizer, for people. */
import { superscript } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { roundedUp, significant } from "../../math/numbers/rounding.ts";
import { amount, inputsUpTo } from "../../messages/wording.ts";
import type { Analysis } from "../../passes/analysis/analyze.ts";
import { outputFilterDelayOf } from "../../passes/analysis/timing.ts";
import { formatFactor, PSI_ASIDE, verdictSentence } from "../../passes/analysis/verdict.ts";
import { safeQuote } from "../../passes/emit/text.ts";
import { isDirect } from "../../passes/spec/model.ts";
import type { Model } from "../../passes/spec/model.ts";
import { outputFilterGainOf } from "../../passes/spec/wanted.ts";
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

export function verdictOf(analysis: Analysis, model: Model): string {
  const { certified, errorBounds } = analysis;
  const { accuracy } = model;
  const verdict = verdictSentence(analysis, model, formatBound);
  if (!certified || accuracy === undefined || errorBounds.at(-1)! <= accuracy) return verdict;
  return `${verdict}\nThat is above the accuracy ${accuracy}: iterations: auto takes as many as it needs.`;
}

function factsOf(analysis: Analysis, model: Model): string[][] {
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
  return rows.filter(([, text]) => text !== "");
}

function budgetOf({ budget: { orders, terms } }: Analysis): string[] {
  const byOrder = orders.map(({ order, psi }) => [`order ${order}`, formatBound(psi)]);
  return table([...byOrder, ...terms.map(({ term, psi }) => [`the term ${term}`, formatBound(psi)])], "lr");
}

export function describeAnalysis(analysis: Analysis, model: Model): string {
  const opening = [
    [describeModel(model, analysis.iterations)],
    [verdictOf(analysis, model)],
    table(factsOf(analysis, model), "ll"),
  ];
  if (!analysis.certified && isDirect({ ...model, iterations: analysis.iterations })) return paragraphs(...opening);
  if (!analysis.certified) {
    return paragraphs(
      ...opening,
      section("Shares of ψ", budgetOf(analysis)),
      section("What would help", analysis.advice),
    );
  }
  const bounds = analysis.errorBounds.map((bound, iterations) => [String(iterations), formatBound(bound)]);
  return paragraphs(...opening, table([["iterations", "proved error"], ...bounds], "rr"), [
    "The bounds are for the cascade's output, and include pruning. They leave out rounding and errors in the model.",
  ]);
}
