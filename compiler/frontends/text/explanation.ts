/** The cascade's kernels as mathematics, and what it costs to run them. */
import { groupBy } from "../../math/numbers/lists.ts";
import { CASCADE_ORDER, amount } from "../../messages/wording.ts";
import { outputFilterText } from "../../passes/emit/banner.ts";
import { entryLines, statedLines } from "../../passes/emit/form-text.ts";
import type { Stage } from "../../passes/inspect/intermediate-forms.ts";
import type { ExplainedTerm, Explanation } from "../../passes/inspect/summary.ts";
import type { Model } from "../../passes/spec/model.ts";
import { describeModel } from "./analysis.ts";
import { paragraphs, section, table } from "./layout.ts";

/** A longer list shows only its two ends. */
const MAX_LISTED = 16;

function elide(lines: string[], noun: string, all: boolean): string[] {
  const end = MAX_LISTED / 2 - 1;
  if (all || lines.length <= MAX_LISTED) return lines;
  return [
    ...lines.slice(0, end),
    `  … ${lines.length - 2 * end} more ${noun}s (--all lists them)`,
    ...lines.slice(-end),
  ];
}

function bracketed(factor: string): string {
  return factor.includes(" ") ? `(${factor})` : factor;
}

/** The sign stands apart, and a weight with two parts keeps both signs in brackets. */
function signedWeight(weight: string): string {
  if (/[^e][-+]/.test(weight)) return `+ (${weight})`;
  return weight.startsWith("-") ? `- ${weight.slice(1)}` : `+ ${weight}`;
}

/** A term that has a factor to itself. */
function productOf({ weight, factor, monomial }: ExplainedTerm): string {
  const product = `${signedWeight(weight)} · ${bracketed(factor)}`.replace(/^(.) 1 ·/, "$1");
  return `${product}  ${monomial}`.trimEnd();
}

/** A factor that several terms share is written once, before a bracket. */
function sumOf(terms: readonly ExplainedTerm[], all: boolean): string[] {
  const groups = groupBy(terms, (term) => term.factor).map((members) => {
    const { factor } = members[0]!;
    const rows = members.map(({ weight, monomial }) => [signedWeight(weight), monomial]);
    const lines = elide(table(rows, "ll"), "term", all);
    if (factor === "1") return lines;
    if (lines.length === 1) return [productOf(members[0]!)];
    return [...section(`+ ${bracketed(factor)} · (`, lines), ")"];
  });
  const shown = elide(
    groups.map((lines) => lines.join("\n")),
    "factor",
    all,
  );
  return shown.flatMap((group) => group.split("\n"));
}

function kernelsOf(terms: readonly ExplainedTerm[], all: boolean): string[] {
  return groupBy(terms, (term) => term.order).flatMap((members) => {
    const { order } = members[0]!;
    return section(
      `${order === 0 ? "offset" : `order ${order}`}, ${amount(members.length, "term")}`,
      sumOf(members, all),
    );
  });
}

function formsOf({ forms }: Explanation): string[] {
  const rows = forms.map(({ name, multiplies, adds, chosen }) => [
    name,
    String(multiplies),
    String(adds),
    chosen ? "← chosen" : "",
  ]);
  return table([["form", "multiplies", "adds", ""], ...rows], "lrrl");
}

function costOf({ cost }: Explanation): string[] {
  const rows = [
    ["multiplies", String(cost.multiplies), `(${cost.perIteration.multiplies} in each iteration)`],
    ["adds", String(cost.adds), `(${cost.perIteration.adds} in each iteration)`],
    ...(cost.divisions > 0 ? [["divisions", String(cost.divisions), ""]] : []),
    ...(cost.squareRoots > 0 ? [["square roots", String(cost.squareRoots), ""]] : []),
    ["state", String(cost.stateBytes), "bytes in C"],
  ];
  return table(rows, "lrl");
}

function trackerLines({ tracker }: Explanation, { tracking }: Model): string[] {
  if (!tracker) return [];
  const rows = [
    [
      "multiplies",
      String(tracker.multiplies),
      `at most, for each observed sample${tracking?.proof ? "; the proof gate's calls, up to 3 in each frame, are not counted" : ""}`,
    ],
    ["state", String(tracker.bytes), "bytes in C, with its scratch"],
  ];
  return table(rows, "lrl");
}

function hardwareLines({ hardware, noHardware }: Explanation): string[] {
  if (!hardware) return noHardware ? [`None: ${noHardware}`] : [];
  const rows = [
    ["DSP slices", String(hardware.slices), "of 25 by 18 bits"],
    ["tables", String(hardware.tableBits), "bits"],
    ["registers", String(hardware.registerBits), "bits in the pipeline, before synthesis drops some"],
    ["latency", String(hardware.latency), `clocks, at ${amount(hardware.samplesPerClock, "sample")} a clock`],
  ];
  return table(rows, "lrl");
}

function expansionOf({ terms, start = [], pruned, unexpanded }: Explanation, model: Model, all: boolean): string[][] {
  return [
    section("The system, as it is stated", statedLines(model)),
    section(`The first iterate, from the input x: ${amount(start.length, "term")}`, kernelsOf(start, all)),
    section(`The cascade H (${CASCADE_ORDER[model.mode]}): ${amount(terms.length, "term")}`, kernelsOf(terms, all)),
    section(
      "Not listed, but counted in ψ",
      unexpanded.map(({ order, norm }) => `order ${order}: terms with a norm of up to about ${norm.toPrecision(3)}`),
    ),
    section(`Pruned from the model: ${amount(pruned.length, "term")}`, kernelsOf(pruned, all)),
  ];
}

export function describeExplanation(
  explanation: Explanation,
  model: Model,
  { all = false, verbose = false }: { readonly all?: boolean; readonly verbose?: boolean },
): string {
  const { pruned, structure, forms } = explanation;
  const isExpanded = verbose || all;
  const dropped = pruned.length > 0 ? `Pruning drops ${amount(pruned.length, "term")}. ` : "";
  return paragraphs(
    [describeModel(model, explanation.iterations)],
    section("Cost per sample", costOf(explanation)),
    section("Verilog", hardwareLines(explanation)),
    section("The tracker", trackerLines(explanation, model)),
    ...(isExpanded ? expansionOf(explanation, model, all) : [section("What the spec states", entryLines(model))]),
    section("Output filter", model.outputFilter ? [outputFilterText(model)] : []),
    section("Structure", structure),
    section("Equal forms, in real operations per sample", isExpanded || forms.length > 1 ? formsOf(explanation) : []),
    isExpanded ? [] : [`${dropped}--verbose multiplies the kernels out, and lists their terms.`],
  );
}

export function describeStages(stages: readonly Stage[]): string {
  return paragraphs(...stages.map(({ name, meaning, lines }) => section(`${name}: ${meaning}`, lines)));
}
