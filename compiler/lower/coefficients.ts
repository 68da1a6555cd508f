/** Coefficients as nodes. As much as possible is worked out beforehand: in tables, or when a parameter is set. */
import * as K from "../algebra/coefficient.ts";
import type { Atom, Coefficient, Part } from "../algebra/coefficient.ts";
import * as C from "../algebra/complex.ts";
import { groupBy } from "../algebra/direction.ts";
import { plus } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { Node } from "../program/program.ts";
import * as V from "./value.ts";
import type { Value } from "./value.ts";

/** A longer period gets a table only where the spec lists that many values itself. */
const MAX_TABLE = 4096;

/** Gives the node for a formula that no table can hold. */
export type FormulaSource = (formula: Coefficient) => Node;

function tablePeriod(formula: Coefficient): number | undefined {
  const leaves = K.leavesOf([formula]);
  const period = leaves.map(K.periodOf).reduce(K.commonPeriod, 1);
  const isListed = leaves.some((leaf) => leaf.kind === "cycle" && leaf.values.length === period);
  return period <= MAX_TABLE || isListed ? period : undefined;
}

function isSetting(atom: Atom): boolean {
  return K.leavesOf([K.atom(atom)]).every((leaf) => leaf.kind === "parameter");
}

function productOf(atoms: readonly Atom[]): Coefficient {
  return atoms.map(K.atom).reduce(K.multiply, K.ONE);
}

/** The formula as Σ setting·varying, in as few products as either side allows. */
function separate(formula: Coefficient): { setting: Coefficient; varying: Coefficient }[] {
  const split = formula.map(({ atoms, weight }) => ({
    weight,
    setting: productOf(atoms.filter(isSetting)),
    varying: productOf(atoms.filter((atom) => !isSetting(atom))),
  }));
  const collect = (shared: "setting" | "varying", summed: "setting" | "varying"): ReturnType<typeof separate> =>
    groupBy(split, (part) => K.keyOf(part[shared])).map((group) => ({
      ...group[0]!,
      [summed]: K.sum(group.map((part) => K.scale(part[summed], part.weight))),
    }));
  const [bySetting, byVarying] = [collect("setting", "varying"), collect("varying", "setting")];
  return byVarying.length <= bySetting.length && bySetting.some(({ setting }) => !K.constantValue(setting))
    ? byVarying
    : bySetting;
}

function lowerReal(graph: Graph, formula: Coefficient, compute: FormulaSource): Node {
  const fixed = (value: Coefficient): Node | undefined =>
    K.constantValue(value) && graph.constant(K.constantValue(value)!.re);
  const table = (value: Coefficient): Node | undefined => {
    const period = tablePeriod(value);
    return fixed(value) ?? (period === undefined ? undefined : graph.node({ op: "periodic", formula: value, period }));
  };
  const overTime = (value: Coefficient): Node => {
    const groups = (): Part[][] => groupBy(value, (part) => tablePeriod([{ ...part, weight: C.ONE }]));
    return table(value) ?? graph.sum(groups().map((parts) => plus(table(parts) ?? compute(parts))));
  };
  return (
    fixed(formula) ??
    graph.sum(
      separate(formula).map(({ setting, varying }) =>
        plus(fixed(setting) ?? graph.node({ op: "setting", formula: setting }), overTime(varying)),
      ),
    )
  );
}

export function lowerCoefficient(graph: Graph, coefficient: Coefficient, compute: FormulaSource): Value {
  const fixed = K.constantValue(coefficient);
  if (fixed) return V.constant(graph, fixed);
  const [re, im] = [K.realPart(coefficient), K.imaginaryPart(coefficient)].map((part) =>
    lowerReal(graph, part, compute),
  );
  return V.named(graph, { re: re!, im: im! }, "coefficient");
}
