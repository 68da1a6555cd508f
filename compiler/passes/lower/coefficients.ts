/** Coefficients as nodes. As much as possible is worked out beforehand: in tables, or when a parameter is set. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Atom, Part } from "../../math/algebra/coefficient.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import { plus } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { Node } from "../program/program.ts";
import { Value } from "./value.ts";

/** A longer period gets a table only where the spec lists that many values itself. */
const MAX_TABLE = 4096;

/** Gives the node for a formula that no table can hold. */
export type FormulaSource = (formula: Coefficient) => Node;

function tablePeriod(formula: Coefficient): number | undefined {
  const leaves = Coefficient.leavesOf([formula]);
  const period = Coefficient.jointPeriod(leaves);
  const isListed = leaves.some((leaf) => leaf.kind === "cycle" && leaf.values.length === period);
  return period <= MAX_TABLE || isListed ? period : undefined;
}

function isSetting(atom: Atom): boolean {
  return atom.kind === "call" ? atom.argument.every(({ atoms }) => atoms.every(isSetting)) : atom.kind === "parameter";
}

/** The formula as Σ setting·varying, in as few products as either side allows. */
function separate(formula: Coefficient): { setting: Coefficient; varying: Coefficient }[] {
  if (!formula.some(({ atoms }) => atoms.some(isSetting))) return [{ setting: Coefficient.ONE, varying: formula }];
  const split = formula.map(({ atoms, weight }) => ({
    weight,
    setting: Coefficient.productOf(atoms.filter(isSetting)),
    varying: Coefficient.productOf(atoms.filter((atom) => !isSetting(atom))),
  }));
  const collect = (shared: "setting" | "varying", summed: "setting" | "varying"): ReturnType<typeof separate> =>
    groupBy(split, (part) => Coefficient.keyOf(part[shared])).map((group) => ({
      ...group[0]!,
      [summed]: Coefficient.sum(group.map((part) => Coefficient.scale(part[summed], part.weight))),
    }));
  const [bySetting, byVarying] = [collect("setting", "varying"), collect("varying", "setting")];
  return byVarying.length <= bySetting.length && bySetting.some(({ setting }) => !Coefficient.constantValue(setting))
    ? byVarying
    : bySetting;
}

export function isSlot(atom: Atom): atom is Atom & { kind: "cycle"; slot: number } {
  return atom.kind === "cycle" && atom.slot !== undefined;
}

/** For a coefficient that is one runtime value and no more: the places of its parts in the set, counted from 1. */
export function slotNumbers(coefficient: Coefficient): Complex | undefined {
  const numbers = coefficient.map(({ atoms: [atom, other], weight }, k) =>
    atom &&
    !other &&
    isSlot(atom) &&
    atom.values.length === 1 &&
    Complex.equals(weight, k === 0 ? Complex.ONE : Complex.J)
      ? atom.slot + 1
      : 0,
  );
  return numbers.length > 0 && numbers.length <= 2 && !numbers.includes(0)
    ? Complex.of(numbers[0]!, numbers[1])
    : undefined;
}

/** Runtime values are read as they are, and multiply the rest. */
function lowerSlotted(graph: Graph, formula: Coefficient, compute: FormulaSource): Node {
  const summands = formula.map(({ atoms, weight }) => {
    const rest = lowerReal(
      graph,
      Coefficient.scale(Coefficient.productOf(atoms.filter((atom) => !isSlot(atom))), weight),
      compute,
    );
    const slots = atoms
      .filter(isSlot)
      .map(({ slot, values: { length }, lag }) =>
        graph.node({ op: "slot", index: slot, period: length, shift: Coefficient.modulo(-lag, length) }),
      );
    const last = slots.pop();
    const others = slots.reduce((a, b) => graph.sum([plus(a, b)]), rest);
    return last ? plus(others, last) : plus(others);
  });
  return graph.sum(summands);
}

function lowerReal(graph: Graph, formula: Coefficient, compute: FormulaSource): Node {
  if (formula.some((part) => part.atoms.some(isSlot))) return lowerSlotted(graph, formula, compute);
  const fixed = (value: Coefficient): Node | undefined =>
    Coefficient.constantValue(value) && graph.constant(Coefficient.constantValue(value)!.re);
  const table = (value: Coefficient): Node | undefined => {
    const period = tablePeriod(value);
    return fixed(value) ?? (period === undefined ? undefined : graph.node({ op: "periodic", formula: value, period }));
  };
  const overTime = (value: Coefficient): Node => {
    const groups = (): Part[][] => groupBy(value, (part) => tablePeriod([{ ...part, weight: Complex.ONE }]));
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
  const fixed = Coefficient.constantValue(coefficient);
  if (fixed) return Value.constant(graph, fixed);
  const [re, im] = [Coefficient.realPart(coefficient), Coefficient.imaginaryPart(coefficient)].map((part) =>
    lowerReal(graph, part, compute),
  );
  return Value.named(graph, { re: re!, im: im! }, "coefficient");
}
