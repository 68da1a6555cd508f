/** The header's equations: the system as the spec has it, H as it runs, and the way from one to the other. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Definition } from "../../math/algebra/coefficient.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import { valueAt } from "../../math/algebra/evaluate.ts";
import { flatten } from "../../math/algebra/flatten.ts";
import { Form } from "../../math/algebra/form.ts";
import { formatCoefficient, joinSigned } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { plantOf } from "../lower/plant.ts";
import type { Plant } from "../lower/plant.ts";
import type { Code } from "../lower/specialize.ts";
import { inUnits, rescaled } from "../lower/units.ts";
import { isDirect } from "../spec/model.ts";
import type { Tuned } from "../spec/model.ts";
import { trueSystemOf } from "../spec/wanted.ts";
import { foldingText } from "./folding.ts";
import {
  blockTexts,
  curveLines,
  curveTexts,
  enclosed,
  filterLines,
  signalLines,
  fitted,
  formText,
  groupedText,
  MAX_LISTED,
  number,
} from "./form-text.ts";
import { DIGITS, inAscii, Vocabulary } from "./vocabulary.ts";

const MAX_DEFINITION = 300;

function definitionText({ name, value }: Definition): string {
  const [leaf] = Coefficient.leavesOf([value]);
  if (leaf?.kind === "parameter" && leaf.parameter.name === name) {
    const { low, high, initial } = leaf.parameter;
    return `${name} is set while the code runs, from ${low} to ${high}, and is ${initial} at first`;
  }
  if (leaf?.kind === "cycle" && [name, `Re ${name}`, `Im ${name}`].includes(leaf.name)) {
    const { length } = leaf.values;
    const listed = Array.from({ length: Math.min(length, MAX_LISTED) }, (_, n) => number(valueAt(value, n)));
    return `${name} repeats every ${length} samples: ${listed.join(", ")}${length > MAX_LISTED ? ", ..." : ""}`;
  }
  const text = formatCoefficient(value, DIGITS);
  return `${name} = ${text.length > MAX_DEFINITION ? `${text.slice(0, MAX_DEFINITION)} ...` : text}`;
}

/** How H is made of S and the target L. */
function cascadeText({ mode, target, written }: Tuned, { outside }: Plant): string {
  if (written?.isLinearKept) return mode === "post" ? "x + N{W{x}}" : "x + W{N{x}}";
  if (written) return mode === "post" ? "S{L^-1{x}}" : "L^-1{S{x}}";
  if (outside) return "S{x}";
  const gain = gainOf(target);
  if (!gain) return mode === "post" ? "S{L^-1{x}}" : "L^-1{S{x}}";
  if (Complex.equals(gain, Complex.ONE)) return "S{x}";
  return mode === "post" ? `S{x / ${enclosed(gain)}}` : `S{x} / ${enclosed(gain)}`;
}

/** Whether two sums have the same terms. */
function isReordered(a: string, b: string): boolean {
  const termsOf = (sum: string): string =>
    `+ ${sum}`
      .split(/ (?=[-+] )/)
      .toSorted()
      .join();
  return termsOf(a) === termsOf(b);
}

/** Rows of the header, each with its label. `lowered` is what runs in place of the spec's system. */
export function equationRows(model: Tuned, lowered: Form, code: Code): [string, string][] {
  const { definitions, signal } = model;
  const vocabulary = new Vocabulary(definitions);
  const signals = model.stated?.signals;
  const system = Form.withoutZeros(model.stated?.system ?? trueSystemOf(model));
  const form = code.program.runtime ? Form.withoutZeros(trueSystemOf(model)) : lowered;
  const running = { ...model, system: form };
  const { model: scaled, unit } = code.fixed ? rescaled(running, code.fixed.unit, code.fixed.unit) : inUnits(running);
  const plant = plantOf(scaled);
  const [written] = fitted(system, () => [formText(system, vocabulary, signals)]);
  const [runs, ...filters] = fitted(plant.system, () => {
    const whole = withWholeCurves(Form.withoutZeros(plant.system));
    const { tables, curves, blocks } = whole;
    const { terms, brackets } = flatten(whole, signal);
    return [
      joinSigned([
        groupedText(terms, tables, vocabulary),
        ...curveTexts(curves, vocabulary),
        ...blockTexts(blocks, vocabulary),
      ]).replace(/^0 \+ /, ""),
      ...brackets.map((base, k) => `filter${k + 1} = ${formText(base, vocabulary)}`),
    ];
  });
  const isFiltered = plant.before !== undefined || plant.after !== undefined;
  const expansion =
    code.program.runtime || (!model.written && isReordered(runs!, written!))
      ? ""
      : `${isFiltered ? ", where S runs as" : " ="} ${runs}`;
  const unlisted = definitions.length - MAX_LISTED;
  const parameters = [
    ...definitions.slice(0, MAX_LISTED).map((definition) => inAscii(definitionText(definition))),
    ...(unlisted > 0 ? [`and ${unlisted} more`] : []),
  ];
  const labelled = (label: string, lines: readonly string[]): [string, string][] =>
    lines.map((line, k) => [k === 0 ? label : "", line]);
  const start = model.start && Form.withoutZeros(model.stated?.start ?? model.start);
  const stated = [
    ...labelled("System", [inAscii(`S{x} = ${written}`), ...curveLines(system), ...filterLines(system)]),
    ...labelled(
      "Start",
      start
        ? [
            `F{x} = ${fitted(start, () => [formText(start, vocabulary, signals)])[0]}`,
            ...curveLines(start),
            ...filterLines(start),
          ]
        : [],
    ),
    ...labelled("Signals", signalLines(model).map(inAscii)),
    ...labelled("Parameters", parameters),
  ];
  if (isDirect(model)) return stated;
  return [
    ...stated,
    ...labelled("Inverts", [
      `H{x} = ${cascadeText(model, plant)}${expansion}`,
      ...(expansion
        ? [...filters, ...curveLines(Form.withoutZeros(plant.system)), ...filterLines(Form.withoutZeros(plant.system))]
        : []),
    ]),
    ["Constants", foldingText(model, form, plant, unit)],
  ];
}
