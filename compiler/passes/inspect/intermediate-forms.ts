/** Each intermediate form of a compilation, as text. */
import type { Coefficient } from "../../math/algebra/coefficient.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import { Form } from "../../math/algebra/form.ts";
import {
  describeCurve,
  describeSpline,
  formatCurve,
  formatChain,
  formatCoefficient,
  formatMonomial,
  formatTable,
  superscript,
} from "../../math/algebra/format.ts";
import type { Named } from "../../math/algebra/lanes.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import type { Compiled } from "../chain.ts";
import { signalLines } from "../emit/form-text.ts";
import { listProgram, listSchedule } from "../program/listing.ts";
import { trueSystemOf, wantedChainOf } from "../spec/wanted.ts";

export const STAGES = ["model", "cascade", "factored", "program", "schedule"] as const;

export type StageName = (typeof STAGES)[number];

export interface Stage {
  readonly name: StageName;
  readonly meaning: string;
  readonly lines: readonly string[];
}

const DIGITS = 6;

function weightOf(coefficient: Coefficient): string {
  const text = formatCoefficient(coefficient, DIGITS);
  if (/[^e][-+ ]/.test(text)) return `+ (${text})`;
  return text.startsWith("-") ? `- ${text.slice(1)}` : `+ ${text}`;
}

function listForm(form: Form, signals?: Named): string[] {
  const { terms, products, tables, curves, blocks } = withWholeCurves(form);
  return [
    ...Polynomial.sorted(terms).map(({ monomial, coefficient }) =>
      `${weightOf(coefficient)} ${formatMonomial(monomial, signals)}`.trimEnd(),
    ),
    ...tables.map(
      (table, k) =>
        `${weightOf(table.coefficient)} ${formatTable(table, k)}, with g${k + 1} ${describeCurve(table.curve)}`,
    ),
    ...curves.map(
      (curve, k) =>
        `${weightOf(curve.coefficient)} ${formatCurve(curve, k)}, with f${k + 1} ${describeSpline(curve.spline)}`,
    ),
    ...blocks.flatMap(({ before, body, after, inputs }) => [
      "+ (",
      ...(before.length > 0 ? [`  with x filtered by ${formatChain(before, DIGITS)}:`] : []),
      ...listForm(body, inputs).map((line) => `  ${line}`),
      after.length > 0 ? `) filtered by ${formatChain(after, DIGITS)}` : ")",
    ]),
    ...products.flatMap(({ coefficient, powers }) => [
      weightOf(coefficient),
      ...powers.flatMap(({ base, exponent }) => [
        "  · (",
        ...listForm(base, signals).map((line) => `    ${line}`),
        `  )${superscript(exponent)}`,
      ]),
    ]),
  ];
}

export function stageOf(name: StageName, { model, proof, lowering, code: { program } }: Compiled): Stage {
  const { start } = model;
  const stage = (meaning: string, lines: string[]): Stage => ({ name, meaning, lines });
  switch (name) {
    case "model": {
      return stage("the system as the spec states it, and the target", [
        ...listForm(trueSystemOf(model)),
        ...(start ? ["start:", ...listForm(start).map((line) => `  ${line}`)] : []),
        ...signalLines(model),
        `L: ${formatChain(wantedChainOf(model), DIGITS)}`,
        ...(model.outputFilter ? [`output filter: ${formatChain([model.outputFilter], DIGITS)}`] : []),
      ]);
    }
    case "cascade": {
      const { terms, bounds, tables = [] } = proof.kernels;
      const rest = bounds.map(
        ({ order, coefficient }) =>
          `and terms of order ${order} with a norm of up to |${formatCoefficient(coefficient, DIGITS)}|`,
      );
      return stage("the kernels of H, expanded and merged, for analysis", [
        ...listForm(Form.of({ terms, tables })),
        ...rest,
      ]);
    }
    case "factored": {
      const { candidate } = lowering;
      return stage(`the form of the system that runs (${candidate.name})`, listForm(candidate.form));
    }
    case "program":
      return stage("real arithmetic on one sample", listProgram(program));
    case "schedule":
      return stage("the loops in which C's block form runs the program", listSchedule(program));
  }
}
