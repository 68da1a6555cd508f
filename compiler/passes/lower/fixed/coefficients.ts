/** Tables and parameters as integers. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import type { Atom, Parameter } from "../../../math/algebra/coefficient.ts";
import { formatCoefficient } from "../../../math/algebra/format.ts";
import { supremumOf } from "../../../math/bounds/profile.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { Graph } from "../../program/graph.ts";
import type { Node, NodeOf } from "../../program/program.ts";
import { Refusal } from "../../spec/model.ts";
import { once } from "../sections.ts";
import { formatFor, sum } from "./arithmetic.ts";
import type { Fixed, Format, Product } from "./arithmetic.ts";
import { Slices } from "./slices.ts";

export function parameterFormat({ low, high }: Parameter): Format {
  return formatFor(Math.max(Math.abs(low), Math.abs(high)));
}

export function table(graph: Graph, { formula, period }: NodeOf<"periodic">): Fixed {
  const format = formatFor(supremumOf(formula));
  const tableAt = (exponent: number): Node =>
    graph.node({
      op: "periodic",
      formula: Coefficient.scale(formula, Complex.of(2 ** -exponent)),
      period,
      fractionBits: 0 - exponent,
    });
  return { ...format, tableAt, node: tableAt(format.exponent) };
}

export function refuseFormula(formula: Coefficient): never {
  throw new Refusal(
    ["kernels"],
    `fixed point cannot compute the coefficient ${formatCoefficient(formula, 6).slice(0, 200)}`,
    "it takes coefficients with a period of up to 4,096 samples, and polynomials in parameters; or compile to f32",
  );
}

/** A polynomial in the parameters, worked out from their integers. */
function polynomial(graph: Graph, formula: Coefficient, hasSlices: boolean): Fixed {
  const summed = (products: readonly Product[], offset = 0): Fixed =>
    (hasSlices && new Slices(graph).sum(products, offset, Number.MIN_VALUE)) || sum(graph, products, offset);
  const ofAtom = (atom: Atom): Fixed => {
    if (atom.kind === "call" && atom.name === "group") return polynomial(graph, atom.argument, hasSlices);
    if (atom.kind !== "parameter") return refuseFormula(formula);
    const format = parameterFormat(atom.parameter);
    const fractionBits = 0 - format.exponent;
    return { ...format, node: graph.node({ op: "setting", formula: Coefficient.atom(atom), fractionBits }) };
  };
  const productOf = (atoms: readonly Atom[]): Fixed =>
    atoms.map(ofAtom).reduce((a, b) => summed([{ weight: 1, a, b }]));
  const products = formula
    .filter(({ atoms }) => atoms.length > 0)
    .map(({ atoms, weight }) => ({ weight: weight.re, a: productOf(atoms) }));
  return summed(products, formula.find(({ atoms }) => atoms.length === 0)?.weight.re);
}

/** The section only reads the polynomial's value. The steps that lead to it run when a parameter is set. */
export function setting(graph: Graph, formula: Coefficient, hasSlices: boolean): Fixed {
  const own = new Graph();
  const { node, ...format } = polynomial(own, formula, hasSlices);
  if (node.op === "constant") return { ...format, node: graph.node(node) };
  const steps = own.finish(once("update", "Works out a setting."), new Map([["setting", node]]));
  return { ...format, node: graph.node({ op: "setting", formula, steps, fractionBits: 0 - format.exponent }) };
}
