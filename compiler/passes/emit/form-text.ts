/** Forms as the equations of a header, in ASCII. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import type { Curve } from "../../math/algebra/curve.ts";
import { groupByDirection } from "../../math/algebra/direction.ts";
import { FIRST_BRACKET } from "../../math/algebra/flatten.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Block, Product } from "../../math/algebra/form.ts";
import {
  describeCurve,
  describeSpline,
  formatChain,
  formatCurve,
  formatSample,
  formatTime,
  joinSigned,
} from "../../math/algebra/format.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import type { Named } from "../../math/algebra/lanes.ts";
import type { Monomial } from "../../math/algebra/monomial.ts";
import type { Polynomial } from "../../math/algebra/polynomial.ts";
import type { Table } from "../../math/algebra/table.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy, maxOf, minOf } from "../../math/numbers/lists.ts";
import { amount } from "../../messages/wording.ts";
import type { Model } from "../spec/model.ts";
import { DIGITS, Vocabulary, weighted } from "./vocabulary.ts";

/** An equation with more terms or more characters than this gives way to a summary. */
const MAX_TERMS = 40;
const MAX_LENGTH = 1500;
/** Lists of parameters, of their values and of worked examples end here. */
export const MAX_LISTED = 12;

export const number = (value: Complex): string => Complex.format(value, DIGITS);
export const raised = (base: string, exponent: number): string => (exponent === 1 ? base : `${base}^${exponent}`);
export const enclosed = (value: Complex): string =>
  value.im === 0 && value.re > 0 ? number(value) : `(${number(value)})`;

function monomialText({ factors }: Monomial, signals: Named = []): string {
  const parts = factors.flatMap(({ delay, power, abs }) => {
    const sample = delay >= FIRST_BRACKET ? `filter${delay - FIRST_BRACKET + 1}` : formatSample(delay, signals);
    return [
      ...(power === 0 ? [] : [raised(power < 0 ? `conj(${sample})` : sample, Math.abs(power))]),
      ...(abs === 0 ? [] : [raised(`abs(${sample})`, abs)]),
    ];
  });
  return parts.join(" * ");
}

function tableTexts(tables: readonly Table[], vocabulary: Vocabulary): string[] {
  return tables.map(({ coefficient, monomial, envelope }, k) =>
    weighted(vocabulary.text(coefficient), `${monomialText(monomial)} * g${k + 1}(abs(x[${formatTime(envelope)}]))`),
  );
}

/** Of whole curves. */
export function curveTexts(curves: readonly Curve[], vocabulary: Vocabulary): string[] {
  return curves.map((curve, k) => weighted(vocabulary.text(curve.coefficient), formatCurve(curve, k)));
}

/** What the tables and the curves of a form are, each on a line. */
export function curveLines({ tables, curves }: Form): string[] {
  const lines = [
    ...tables.map(({ curve }, k) => `g${k + 1} is ${describeCurve(curve)}. g${k + 1}(0) = 0.`),
    ...curves.map(({ spline }, k) => `f${k + 1} is ${describeSpline(spline)}.`),
  ];
  return lines.length > MAX_LISTED
    ? [...lines.slice(0, MAX_LISTED), `and ${lines.length - MAX_LISTED} more tables`]
    : lines;
}

/** A block's filters are named by their side and its number, as `filterLines` lists them. */
export function blockTexts(blocks: readonly Block[], vocabulary: Vocabulary, signals?: Named): string[] {
  return blocks.map(({ before, body, after, inputs }, k) => {
    const inner = `${formText(body, vocabulary, inputs ?? signals)}${before.length > 0 ? `, on x = B${k + 1}{input}` : ""}`;
    return after.length > 0 ? `A${k + 1}{${inner}}` : `(${inner})`;
  });
}

export function filterLines({ blocks }: Form): string[] {
  return blocks
    .slice(0, MAX_LISTED)
    .flatMap(({ before, after }, k) =>
      Object.entries({ B: before, A: after }).flatMap(([side, chain]) =>
        chain.length > 0 ? `${side}${k + 1} is ${formatChain(chain, DIGITS)}` : [],
      ),
    );
}

export function formText(form: Form, vocabulary: Vocabulary, signals?: Named): string {
  const { terms, products, tables, curves, blocks } = withWholeCurves(form);
  const ofProduct = ({ coefficient, powers }: Product): string =>
    weighted(
      vocabulary.text(coefficient),
      powers.map(({ base, exponent }) => raised(`(${formText(base, vocabulary, signals)})`, exponent)).join(" * "),
    );
  const ofTerms = terms.map((term) =>
    weighted(vocabulary.text(term.coefficient), monomialText(term.monomial, signals)),
  );
  return (
    joinSigned([
      ...ofTerms,
      ...products.map(ofProduct),
      ...tableTexts(tables, vocabulary),
      ...curveTexts(curves, vocabulary),
      ...blockTexts(blocks, vocabulary, signals),
    ]) || "0"
  );
}

/** What each signal is, on a line. */
export function signalLines({ stated, definitions }: Model): string[] {
  const vocabulary = new Vocabulary(definitions);
  return (stated?.signals ?? []).map(({ name, of, filter }) => {
    const [source] = fitted(of, () => [formText(of, vocabulary, stated!.signals)]);
    return `${name}[n] is ${source}${filter && ` through ${filter}`}`;
  });
}

/** Terms that share a varying factor stand in one bracket, as in the code. */
export function groupedText(terms: Polynomial, tables: readonly Table[], vocabulary: Vocabulary): string {
  const groups = groupByDirection(terms).map(({ direction, members }) => {
    if (members.length === 1 || Coefficient.constantValue(direction))
      return formText(Form.of({ terms: members.map(({ item }) => item) }), vocabulary);
    const inner = members.map(({ item, weight }) => weighted(number(weight), monomialText(item.monomial)));
    return weighted(vocabulary.text(direction), `(${joinSigned(inner)})`);
  });
  return joinSigned([...groups, ...tableTexts(tables, vocabulary)]) || "0";
}

function summaryOf(form: Form): string {
  const orders = groupBy(form.terms, (term) => term.monomial.order)
    .toSorted((a, b) => a[0]!.monomial.order - b[0]!.monomial.order)
    .map((terms) => `${amount(terms.length, "term")} of order ${terms[0]!.monomial.order}`);
  const products =
    form.products.length > 0 ? [amount(form.products.length, "product of filters", "products of filters")] : [];
  const delays = Form.allTerms(form).flatMap((term) => term.monomial.factors.map((factor) => Lane.lagOf(factor.delay)));
  const span = delays.length > 0 ? `, on x[${formatTime(minOf(delays))}] to x[${formatTime(maxOf(delays))}]` : "";
  return `a sum too long to write out: ${[...orders, ...(form.tables.length > 0 ? [amount(form.tables.length, "table")] : []), ...products, ...(form.blocks.length > 0 ? [amount(form.blocks.length, "entry between filters", "entries between filters")] : [])].join(", ")}${span}.`;
}

/** The lines that `write` gives, or else a summary of the form. */
export function fitted(form: Form, write: () => string[]): string[] {
  const lines = Form.allTerms(form).length <= MAX_TERMS ? write() : undefined;
  return lines && lines.join("").length <= MAX_LENGTH ? lines : [summaryOf(form)];
}

/** A system with signals, as the spec states it. */
export function statedLines(model: Model): string[] {
  if (!model.stated) return [];
  const { system, signals } = model.stated;
  const [sum] = fitted(system, () => [formText(system, new Vocabulary(model.definitions), signals)]);
  return [`S{x} = ${sum}`, ...curveLines(system), ...filterLines(system), ...signalLines(model)];
}

/** The system and the start as the spec gives them, with nothing multiplied out. */
export function entryLines(model: Model): string[] {
  const { system, start, signals } = model.stated ?? { ...model, signals: [] };
  const linesOf = (name: string, form: Form): string[] => {
    const [sum] = fitted(form, () => [formText(form, new Vocabulary(model.definitions), signals)]);
    return [`${name} = ${sum}`, ...curveLines(form), ...filterLines(form)];
  };
  return [...linesOf("system", system), ...(start ? linesOf("start", start) : []), ...signalLines(model)];
}
