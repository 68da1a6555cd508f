/** What the code costs, its number formats, and the code itself. */
import type { FixedPoint, Precision } from "../../lab/measure/precision.ts";
import { amount, formatCount } from "../../messages/wording.ts";
import type { EmittedFile } from "../../passes/emit/unit.ts";
import { codeOptions } from "../../passes/options.ts";
import { formatBound } from "../text/analysis.ts";
import { columns, facts, folded, heading, list, paragraph, table } from "./html.ts";
import { highlight } from "./libraries.ts";
import { formatFrequency, formatNumber, formatSnr } from "./numbers.ts";
import type { Subject } from "./subject.ts";

const MAX_FORMATS = 200;
/** A longer file keeps this many characters at each end, which hold its header and its functions. */
const END_LENGTH = 25_000;

function floatOf({ type, snr, maxError }: Precision): string[] {
  return [
    heading(`Rounding in ${type}, as the C computes`),
    facts({
      "SNR against f64": `${formatSnr(snr)}, measured on the test signal`,
      "Largest error": formatBound(maxError),
    }),
  ];
}

function fixedPointOf({ type, fullScale, centre, formats, snr, maxError }: FixedPoint): string[] {
  const rows = formats
    .slice(0, MAX_FORMATS)
    .map(({ section, name, fractionBits, range, saturates }) => [
      section,
      name,
      String(fractionBits),
      formatBound(range),
      saturates ? "yes" : "no",
    ]);
  const cut = formats.length > MAX_FORMATS ? `the first ${MAX_FORMATS} of ` : "";
  return [
    heading(`Fixed point: ${type}`),
    facts({
      "Input full scale": `${fullScale.input}${centre?.input ? ` about ${centre.input}` : ""}`,
      "Output full scale": `${fullScale.output}${centre?.output ? ` about ${centre.output}` : ""}`,
      "SNR against f64": `${formatSnr(snr)}, measured on the test signal`,
      "Largest error": `${formatBound(maxError)} at the linearizer's output, likewise`,
    }),
    folded(
      `Formats of ${cut}${amount(formats.length, "32-bit word")}`,
      table([["section", "value", "fraction bits", "range", "saturated"], ...rows], "llrrl"),
    ),
  ];
}

export function costSection({ explanation, analysis: { latency }, fixed, float, model, options }: Subject): string[] {
  const { cost, forms, structure } = explanation;
  const { type, blockSize } = codeOptions(options);
  const rate = options.sampleRate ?? model.sampleRate;
  const counted = (count: number): string => (count > 0 ? formatCount(count) : "");
  const rows = forms.map(({ name, multiplies, adds, chosen }) => [
    chosen ? `${name} (chosen)` : name,
    formatCount(multiplies),
    formatCount(adds),
  ]);
  const duration =
    rate && latency > 0 ? `, ${formatNumber((1e6 * latency) / rate)} µs at ${formatFrequency(rate)}` : "";
  return [
    paragraph("Operations are real, and counted for each sample of the emitted code."),
    columns([
      facts({
        Multiplies: `${formatCount(cost.multiplies)} (${formatCount(cost.perIteration.multiplies)} in each iteration)`,
        Adds: `${formatCount(cost.adds)} (${formatCount(cost.perIteration.adds)} in each iteration)`,
        Divisions: counted(cost.divisions),
        "Square roots": counted(cost.squareRoots),
        Comparisons: counted(cost.comparisons),
        "Library calls": counted(cost.functionCalls),
        "State in C": `${amount(cost.stateBytes, "byte")}, in ${type} at block size ${blockSize}`,
        Latency: amount(latency, "sample") + duration,
      }),
      table([["equal forms compared", "multiplies", "adds"], ...rows], "lrr"),
    ]),
    list(structure),
    ...(fixed ? fixedPointOf(fixed) : []),
    ...(float ? floatOf(float) : []),
  ];
}

function listing({ name, content }: EmittedFile): string {
  const grammar = name.endsWith(".ts") ? "typescript" : name.endsWith(".wat") ? "wasm" : "c";
  const block = (code: string): string => `<pre><code>${highlight(code, grammar)}</code></pre>`;
  const linesIn = (text: string): string => formatCount(text.split("\n").length - 1);
  const summary = `${name}, ${linesIn(content)} lines`;
  if (content.length <= 3 * END_LENGTH) return folded(summary, block(content));
  const from = content.lastIndexOf("\n", END_LENGTH) + 1;
  const to = content.indexOf("\n", content.length - END_LENGTH) + 1;
  const gap = paragraph(
    `${linesIn(content.slice(from, to))} lines are left out here. volterrac compile writes them all.`,
    "note",
  );
  return folded(`${summary} (cut)`, block(content.slice(0, from)) + gap + block(content.slice(to)));
}

export function codeSection({ files }: Subject): string[] {
  return files.map(listing);
}
