/** A table's curves as the keys of a spec. */
import { range } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import type { Mode } from "../../../passes/spec/model.ts";
import type { Spec } from "../../../passes/spec/read.ts";
import { centreOf, halfWidthOf, peakOfColumn } from "../../evidence/rows.ts";
import type { Column, Rows } from "../../evidence/rows.ts";
import type { Entries } from "../draft.ts";
import { polynomialAt, scaled } from "./polynomial.ts";
import type { Curve } from "./polynomial.ts";

const driftOf = ({ parameter }: Rows): string => `${parameter?.name}_scaled`;

/** The powers of a high order cancel, so they keep nearly all the digits of a double. */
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
export function polynomialOf({ from, powers }: Curve, rows: Rows): Entries {
  const drift = driftOf(rows);
  const coefficients = powers[0]!.map((_, i) => {
    const inDrift = powers.map((row) => row[i]!);
    const used = inDrift.slice(0, Math.max(0, inDrift.findLastIndex(Boolean)) + 1).map((value) => `${number(value)}`);
    return used.length > 1 ? `(${nested(used, drift)})` : used[0]!;
  });
  const variable = scaledText("x[n]", from);
  const last = coefficients.length - 1;
  const lines = coefficients.map((each, i) => `${each}${i < last ? ` + ${variable} * (` : ")".repeat(last)}`);
  return [{ expression: lines.join("\n") }];
}

/** Each power of the parameter has an offset, and a gain for each magnitude. That fits a range on one side of 0. */
export function lookUpOf({ from, powers }: Curve, steps: number, rows: Rows): Entries {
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
    const scale = j > 0 && { scale: `${driftOf(rows)}^${j}` };
    return [
      { expression: number(offset), ...scale },
      { envelopeTable: { input: points, gains: gains.map(number) }, ...scale },
    ];
  });
}

/** The target's gain is 1: after a sensor, the result is in the units of the table's input. */
export function keysOf(model: Curve, rows: Rows, mode: Mode): Spec {
  const { input, output, parameter } = rows;
  const entering = mode === "post" ? input : output;
  return {
    mode,
    inputBound: peakOfColumn(entering),
    testRange: [entering.low, entering.high],
    target: { gain: 1 },
    fullScale: { input: ceilingOf(output), output: ceilingOf(input) },
    parameters: parameter && {
      [parameter.name]: { range: [parameter.low, parameter.high] },
      [driftOf(rows)]: scaledText(parameter.name, parameter).slice(1, -1),
    },
    kernels: polynomialOf(model, rows),
  };
}
