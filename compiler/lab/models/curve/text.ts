/** A table's curves as the text of a spec. */
import { range } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { safeQuote } from "../../../passes/emit/text.ts";
import type { Settings } from "../../options.ts";
import { headLines } from "../../describe/spec.ts";
import { polynomialAt, scaled } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";
import { centreOf, halfWidthOf, peakOfColumn } from "../../evidence/rows.ts";
import type { Column, Rows } from "../../evidence/rows.ts";

export interface TableDraft {
  /** From the input to the output, and back. */
  readonly model: Curve;
  readonly inverse: Curve;
  readonly iterations: number;
  readonly relaxation?: number;
  /** Where the inverse is looked up, and not computed: the steps from 0 to the largest output. */
  readonly steps?: number;
}

const DIGITS = 12;
/** The limit and the full scales lie this part of a column's width beyond its peak. */
const MARGIN = 0.02;

const number = (value: number): number => significant(value, DIGITS);
const plus = (value: number): string => `${value < 0 ? "-" : "+"} ${number(Math.abs(value))}`;

export const ceilingOf = (column: Column): number =>
  roundedUp(peakOfColumn(column) + 2 * MARGIN * halfWidthOf(column), 4);

function scaledText(name: string, column: Column): string {
  return `(${centreOf(column) === 0 ? name : `(${name} ${plus(-centreOf(column))})`} / ${number(halfWidthOf(column))})`;
}

/** Horner's form, which the compiler keeps as it is written. */
function nested(coefficients: readonly string[], variable: string): string {
  return coefficients.reduceRight((inner, coefficient) => `${coefficient} + ${variable} * (${inner})`);
}

/** Powers of the distance from the range's centre do not cancel, as those of a biased value would. */
function polynomialLines({ from, powers }: Curve, drift: string): string[] {
  const coefficients = powers[0]!.map((_, i) => {
    const inDrift = powers.map((row) => row[i]!);
    const used = inDrift.slice(0, Math.max(0, inDrift.findLastIndex(Boolean)) + 1).map((value) => `${number(value)}`);
    return used.length > 1 ? `(${nested(used, drift)})` : used[0]!;
  });
  const variable = scaledText("x[n]", from);
  const last = coefficients.length - 1;
  return [
    "  - expression: >-",
    ...coefficients.map((each, i) => `      ${each}${i < last ? ` + ${variable} * (` : ")".repeat(last)}`),
  ];
}

/** Each power of the parameter has an offset, and a gain for each magnitude. That fits a range on one side of 0. */
function lookUpLines({ from, powers }: Curve, steps: number, drift: string): string[] {
  const sign = Math.sign(centreOf(from));
  const step = roundedUp(peakOfColumn(from) / steps, 4);
  const first = Math.max(0, Math.floor(Math.min(sign * from.low, sign * from.high) / step));
  const points = range(steps + 1 - first, first).map((k) => number(k * step));
  return powers.flatMap((row, j) => {
    const at = (value: number): number => polynomialAt(row, scaled(from, value));
    const slope = (at(from.high) - at(from.low)) / (from.high - from.low);
    // Near 0 the gain is smooth only with the curve's own offset. Far from it, the chord's keeps the gain flat.
    const offset = first < steps / 8 ? at(0) : at(from.low) - slope * from.low;
    const gains = points.map((point) => sign * (point || step / 1000)).map((value) => (at(value) - offset) / value);
    const scale = j > 0 ? [`    scale: ${drift}^${j}`] : [];
    return [
      `  - expression: "${number(offset)}"`,
      ...scale,
      "  - envelopeTable:",
      `      input: [${points.join(", ")}]`,
      `      gains: [${gains.map((gain) => significant(gain, 9)).join(", ")}]`,
      ...scale,
    ];
  });
}

/** The target's gain is 1: after a sensor, the result is in the units of the table's input. */
export function tableSpecText(
  draft: TableDraft,
  rows: Rows,
  settings: Settings,
  notes: readonly string[] = [],
): string {
  const { input, output, parameter } = rows;
  const { model, inverse, iterations, relaxation, steps } = draft;
  const { name, mode } = settings;
  const drift = `${parameter?.name}_scaled`;
  const entering = mode === "post" ? input : output;
  const keys = {
    name: name === undefined ? undefined : safeQuote(name),
    mode,
    inputBound: peakOfColumn(entering),
    testRange: `[${entering.low}, ${entering.high}]`,
    target: "{ gain: 1 }",
    iterations,
    relaxation,
    limit: ceilingOf(input),
    fullScale: `{ input: ${ceilingOf(output)}, output: ${ceilingOf(input)} }`,
  };
  const parameters = parameter && [
    "parameters:",
    `  ${parameter.name}: { range: [${parameter.low}, ${parameter.high}] }`,
    `  ${drift}: ${scaledText(parameter.name, parameter).slice(1, -1)}`,
  ];
  return [
    ...headLines(notes, keys),
    ...(parameters ?? []),
    "kernels:",
    ...polynomialLines(model, drift),
    "start:",
    ...(steps ? lookUpLines(inverse, steps, drift) : polynomialLines(inverse, drift)),
    "",
  ].join("\n");
}
