/** The measured and the proved error of a number type and the formats of fixed point, for people. */
import type { FixedPoint, Precision } from "../../lab/measure/precision.ts";
import type { ValueFormat } from "../../passes/lower/fixed/index.ts";
import { formatBound } from "./analysis.ts";
import { paragraphs, section, table } from "./layout.ts";

const MAX_LISTED = 40;

function formatRow({ section: place, name, fractionBits, range, saturates }: ValueFormat): string[] {
  return [place, name, String(fractionBits), formatBound(range), saturates ? "saturated" : "never reached"];
}

function errorRows({ snr, maxError, errorBound, totalErrorBound }: Precision): string[][] {
  const ratio = snr === Infinity ? "exact" : Number.isFinite(snr) ? `${snr.toFixed(1)} dB` : "not finite";
  return [
    ["SNR against f64", `${ratio}, measured on the test signal`],
    ["largest error", `${formatBound(maxError)} at the linearizer's output, measured on that and on hard signals`],
    [
      "proved error",
      errorBound === undefined
        ? "none"
        : `${formatBound(errorBound)} there, for any signal within inputBound and the full scales`,
    ],
    ...(totalErrorBound === undefined
      ? []
      : [["certified error", `${formatBound(totalErrorBound)} at the cascade's output, with this rounding`]]),
  ];
}

export function describeFloat(precision: Precision): string {
  return paragraphs(section(`Rounding in ${precision.type}, as the C computes`, table(errorRows(precision), "ll")));
}

export function describeFixedPoint(fixed: FixedPoint): string {
  const { type, fullScale, centre, formats, rangesProved, unit, tables } = fixed;
  const facts = [
    ...(["input", "output"] as const).map((side) => [
      `${side} full scale`,
      `${fullScale[side]}${centre?.[side] ? ` about ${centre[side]}` : ""}`,
    ]),
    [
      "inner ranges",
      rangesProved ? "proved for every signal within inputBound" : "estimated, since there is no certificate",
    ],
    ...(tables ? [["tables", tables]] : []),
    ...errorRows(fixed),
  ];
  const heading = ["section", "value", "fraction bits", "range", "beyond it"];
  const rows = table([heading, ...formats.slice(0, MAX_LISTED).map(formatRow)], "llrrl");
  const rest = formats.length > MAX_LISTED ? [`and ${formats.length - MAX_LISTED} more, which --json lists`] : [];
  return paragraphs(
    section(`Fixed point: ${type}`, table(facts, "ll")),
    section(
      unit === 1 ? "Formats of the words" : `Formats of the words, with signals in parts of ${formatBound(unit)}`,
      formats.length > 0 ? [...rows, ...rest] : ["none but those of the samples"],
    ),
  );
}
