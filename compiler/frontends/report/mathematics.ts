/** The model, the cascade's kernels and what was pruned, typeset. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Named } from "../../math/algebra/lanes.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import { amount, CASCADE_ORDER } from "../../messages/wording.ts";
import { outputFilterText } from "../../passes/emit/banner.ts";
import { signalLines } from "../../passes/emit/form-text.ts";
import { isDirect } from "../../passes/spec/model.ts";
import type { Model } from "../../passes/spec/model.ts";
import { trueSystemOf, wantedChainOf } from "../../passes/spec/wanted.ts";
import { formatBound } from "../text/analysis.ts";
import { heatMaps } from "./heatmap.ts";
import { columns, folded, heading, list, paragraph } from "./html.ts";
import { toMathml } from "./libraries.ts";
import { responseFigures } from "./response.ts";
import type { Subject } from "./subject.ts";
import { texChain, texForm, texName, texNumber } from "./tex.ts";
import type { Formula } from "./tex.ts";

/** How many summands are shown: SHORT on the page itself, and LONG in a section that the reader expands. */
const SHORT = 8;
const LONG = 100;
/** A sum on the page itself is shortened further until it has no more pieces than this. */
const OPEN_PIECES = 24;
const MAX_ORDERS = 12;
const MAX_DEFINITIONS = 16;

function equation(formula: Formula): string {
  return `<div class="equation">${formula.map(toMathml).join("")}</div>`;
}

function typesetSum(name: string, form: Form, signals?: Named): string {
  const lengths = [SHORT, SHORT / 2, SHORT / 4];
  const long = texForm(form, LONG, signals);
  const fitting = lengths.find((limit) => texForm(form, limit, signals).length <= OPEN_PIECES) ?? 1;
  const short = long.length <= SHORT + 4 ? long : texForm(form, fitting, signals);
  const written = (formula: Formula): string => equation([`${name}={}`, ...formula]);
  if (short.join() === long.join()) return written(short);
  return written(short) + folded(`More of its ${amount(Form.allTerms(form).length, "term")}`, written(long));
}

/** What the names in the coefficients stand for. */
function definitionsOf({ system, start, parameters }: Model): string[] {
  const cycles = Coefficient.leavesOf([system, ...(start ? [start] : [])].flatMap(Form.allCoefficients)).flatMap(
    (leaf) => (leaf.kind === "cycle" ? leaf : []),
  );
  const tables = groupBy(cycles, ({ name }) => name).map(([cycle]) => {
    const { name, values } = cycle!;
    const shown = values.slice(0, SHORT).map((value) => `${texNumber(value)},\\ `);
    return [`${texName(name)}[n]={}`, ...shown, `\\ldots\\text{ (period ${values.length})}`];
  });
  const ranges = parameters.map(({ name, low, high }) => [
    `${texNumber(low)}\\le ${texName(name)}\\le{${texNumber(high)}}`,
  ]);
  const all = [...ranges, ...tables];
  const rest = all.length - MAX_DEFINITIONS;
  return [
    ...all.slice(0, MAX_DEFINITIONS).map(equation),
    paragraph(rest > 0 ? `And ${amount(rest, "more name")}.` : ""),
  ];
}

function filtersOf({ blocks }: Form): string[] {
  return blocks
    .slice(0, MAX_DEFINITIONS)
    .flatMap(({ before, after }, k) =>
      Object.entries({ B: before, A: after }).flatMap(([side, chain]) =>
        chain.length > 0 ? equation([`${side}_{${k + 1}}(z)={}`, ...texChain(chain)]) : [],
      ),
    );
}

export function modelSection({ model: tuned }: Subject): string[] {
  const model = { ...tuned, system: trueSystemOf(tuned) };
  const { system, start, signals } = model.stated ?? { ...model, signals: [] };
  const kept = tuned.written?.isLinearKept ? " Here it is the system's own linear response, which is kept." : "";
  return [
    paragraph(`The system Ĥ is ${model.signal}, and of order ${Form.orderOf(model.system)}. Numbers are rounded.`),
    typesetSum("\\text{Ĥ}\\{x\\}[n]", system, signals),
    ...filtersOf(system),
    ...(start
      ? [
          paragraph(
            `F gives ${isDirect(model) ? "the linearizer's output" : "the first iterate"} from the linearizer's input x.`,
          ),
          typesetSum("\\text{F}\\{x\\}[n]", start, signals),
          ...filtersOf(start),
        ]
      : []),
    ...signalLines(model).map((line) => paragraph(`${line}.`)),
    ...definitionsOf(model),
    paragraph(`The target L is what the system and the linearizer should be together.${kept}`),
    equation(["\\text{L}(z)={}", ...texChain(wantedChainOf(model))]),
    columns(responseFigures(model)),
    ...(model.outputFilter
      ? [
          paragraph(outputFilterText(model)),
          equation(["\\text{output filter}(z)={}", ...texChain([model.outputFilter])]),
        ]
      : []),
  ];
}

function prunedOf({ lowering, model }: Subject): string[] {
  const { dropped, change } = lowering.candidate;
  const terms = Polynomial.withoutZeros(dropped);
  const zeros = dropped.length - terms.length;
  const nothing = model.prune === 0 ? "Nothing was pruned." : `Nothing was pruned, at prune: ${model.prune}.`;
  return [
    paragraph(dropped.length === 0 ? nothing : ""),
    paragraph(zeros > 0 ? `Dropped as exactly zero: ${amount(zeros, "term")}.` : ""),
    ...(terms.length > 0
      ? [
          paragraph(
            `Dropping ${amount(terms.length, "term")} moves the model's output by at most ${formatBound(change)}.`,
          ),
          typesetSum("\\text{pruned}", Form.fromTerms(terms)),
        ]
      : []),
  ];
}

export function kernelSection(subject: Subject): string[] {
  const { proof, model, explanation } = subject;
  const { terms } = proof.kernels;
  const orders = Polynomial.byOrder(Polynomial.sorted(terms));
  const cascade = CASCADE_ORDER[model.mode];
  const rest = orders.length - MAX_ORDERS;
  return [
    paragraph(`The cascade H is ${cascade}. It has ${amount(terms.length, "term")}, and the subscript is their order.`),
    ...orders
      .slice(0, MAX_ORDERS)
      .map((group) => typesetSum(`\\text{H}_{${group[0]!.monomial.order}}`, Form.fromTerms(group))),
    paragraph(rest > 0 ? `And ${amount(rest, "higher order")}, which volterrac explain lists.` : ""),
    paragraph(explanation.unexpanded.length > 0 ? "Neither listed nor drawn, but counted in ψ:" : ""),
    list(explanation.unexpanded.map(({ order, norm }) => `order ${order}, with a norm of up to ${formatBound(norm)}`)),
    columns(heatMaps(terms, model)),
    heading("Pruned"),
    ...prunedOf(subject),
  ];
}
