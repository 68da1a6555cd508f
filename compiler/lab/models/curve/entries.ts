/** A table's curves as the keys of a spec. */
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import type { Mode } from "../../../passes/spec/model.ts";
import type { Spec } from "../../../passes/spec/read.ts";
import { centreOf, halfWidthOf, peakOfColumn } from "../../evidence/rows.ts";
import type { Column, Rows } from "../../evidence/rows.ts";
import type { Entries } from "../draft.ts";
import { codeBitsOf } from "./codes.ts";
import type { Points } from "./points.ts";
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

/** Each curve is scaled by its polynomial of Bernstein in the parameter. */
export function curvesAsEntries(curves: readonly Points[], rows: Rows): Entries {
  const [degree, drift] = [curves.length - 1, driftOf(rows)];
  return curves.map((points, k) => {
    const factors = curves.slice(1).map((_, j) => `(1 ${j < k ? "+" : "-"} ${drift})`);
    const weight = (k === 0 || k === degree ? 1 : degree) / 2 ** degree;
    return {
      curve: { ...points, ...(!points.slopes && { between: "linear" }) },
      ...(degree > 0 && { scale: [weight, ...factors].join(" * ") }),
    };
  }) as Entries;
}

export interface Words {
  readonly input: [low: number, high: number] | { readonly bits: number };
  readonly output: [low: number, high: number];
}

/** What the words of fixed point are spent on. */
export function wordsOf({ input, output }: Rows, mode: Mode): Words {
  const around = (column: Column): [number, number] => {
    const margin = 2 * MARGIN * halfWidthOf(column);
    const unit = 10 ** Math.floor(Math.log10(margin));
    return [
      number(unit * Math.floor((column.low - margin) / unit)),
      number(unit * Math.ceil((column.high + margin) / unit)),
    ];
  };
  const bits = mode === "post" ? codeBitsOf(output) : undefined;
  return { input: bits ? { bits } : around(output), output: around(input) };
}

/** The target's gain is 1: after a sensor, the result is in the units of the table's input. */
export function keysOf(kernels: Entries, rows: Rows, mode: Mode): Spec {
  const { input, output, parameter } = rows;
  const entering = mode === "post" ? input : output;
  return {
    mode,
    inputBound: peakOfColumn(entering),
    testRange: [entering.low, entering.high],
    target: { gain: 1 },
    range: [output.low, output.high],
    fullScale: wordsOf(rows, mode),
    parameters: parameter && {
      [parameter.name]: { range: [parameter.low, parameter.high] },
      [driftOf(rows)]: scaledText(parameter.name, parameter).slice(1, -1),
    },
    kernels,
  };
}
