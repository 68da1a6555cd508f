/** What is proved about a linearizer, for people. */
import type { Analysis } from "../analysis/analyze.ts";
import { quote } from "../emit/text.ts";
import type { Model } from "../model.ts";
import { amount, paragraphs, table } from "./layout.ts";

/** One line that says which linearizer the rest is about. */
export function describeModel({ name, mode, signal, inputBound, iterations }: Model): string {
  return `${quote(name)}: ${mode}-linearizer, ${signal} input up to ${inputBound}, ${amount(iterations, "iteration")}`;
}

/** Six digits, or all of them where six would round to 1. */
function formatPsi(psi: number): string {
  const rounded = Number(psi.toPrecision(6));
  return String(rounded === 1 ? psi : rounded);
}

function verdictOf({ certified, psi }: Analysis, { mode }: Model): string[] {
  if (!certified) {
    return [
      psi.max < 1 ? "No guarantee, though ψ is below 1." : "No guarantee: ψ is not below 1.",
      "The iteration may still converge: `volterrac simulate` measures it. A lower --input-bound may give a guarantee.",
    ];
  }
  if (mode === "post") return ["Certified: on this model, the iteration converges for every input within the bound."];
  return [
    "The condition ψ < 1 holds while the predistorted signal stays within the bound.",
    "That signal can be larger than the input: leave headroom, and measure with `volterrac simulate`.",
  ];
}

export function describeAnalysis(analysis: Analysis, model: Model): string {
  const [min, max] = [formatPsi(analysis.psi.min), formatPsi(analysis.psi.max)];
  const rows = [
    ["ψ", min === max ? max : `${max} at most, ${min} at least`],
    ["latency", amount(analysis.latency, "sample")],
  ];
  return paragraphs([describeModel(model)], table(rows, "ll"), verdictOf(analysis, model));
}
