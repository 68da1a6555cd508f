/**
 * Coefficients that can be swapped. Each coefficient of the spec is a sum of known functions of time and parameters,
 * which are structure, each times a value in the set, or a cycle of values.
 */
import { createHash } from "node:crypto";
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import type { Atom } from "../../../math/algebra/coefficient.ts";
import { Curve, withWholeCurves } from "../../../math/algebra/curve.ts";
import { valueAt } from "../../../math/algebra/evaluate.ts";
import { expandWithinBudget } from "../../../math/algebra/expand.ts";
import { Form } from "../../../math/algebra/form.ts";
import type { Block, Product } from "../../../math/algebra/form.ts";
import { formatCoefficient, formatMonomial, formatTable } from "../../../math/algebra/format.ts";
import type { Named } from "../../../math/algebra/lanes.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { Polynomial } from "../../../math/algebra/polynomial.ts";
import { Spline } from "../../../math/algebra/spline.ts";
import { mergeTables } from "../../../math/algebra/table.ts";
import type { Table } from "../../../math/algebra/table.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy } from "../../../math/numbers/lists.ts";
import { keyOfChain } from "../../../math/signals/chain.ts";
import { Refusal } from "../../spec/model.ts";
import type { Model } from "../../spec/model.ts";

/** `values[n mod their number]` times `factor`. */
interface Piece {
  readonly factor: Coefficient;
  readonly values: readonly Complex[];
}

/** The piece that multiplies one term, one tap of a bracket, or one product. */
export interface Slot extends Piece {
  readonly place: string;
  /** Between filters: the block's number, for the label alone. */
  readonly block?: number;
  readonly baked?: Baked;
}

/** Digests of the filters, signals and input points on which a value's meaning rests, by the name that a user knows. */
export type Baked = Readonly<Record<string, string>>;

export interface Slotted {
  /** The system, with an atom for each slot in place of its values. */
  readonly form: Form;
  /** Likewise. Its values follow the system's in a set. */
  readonly start: Form | undefined;
  readonly slots: readonly Slot[];
}

export const MAX_CYCLE = 65_536;
const CONSTANT_ZERO: readonly Piece[] = [{ factor: Coefficient.ONE, values: [Complex.ZERO] }];

function piecesOf(coefficient: Coefficient): Piece[] {
  const isCyclic = (atom: Atom): boolean =>
    Coefficient.leavesOf([Coefficient.atom(atom)]).every((leaf) => leaf.kind === "cycle");
  const split = coefficient.map(({ atoms, weight }) => ({
    factor: Coefficient.productOf(atoms.filter((atom) => !isCyclic(atom))),
    cyclic: Coefficient.scale(Coefficient.productOf(atoms.filter(isCyclic)), weight),
  }));
  return groupBy(split, ({ factor }) => Coefficient.keyOf(factor)).map((group) => {
    const cyclic = Coefficient.sum(group.map((part) => part.cyclic));
    const period = Coefficient.jointPeriod(Coefficient.leavesOf([cyclic]));
    if (period > MAX_CYCLE) {
      throw new Refusal(
        ["coefficients"],
        `a runtime coefficient repeats after ${period} samples`,
        `the limit is ${MAX_CYCLE}`,
      );
    }
    return { factor: group[0]!.factor, values: Array.from({ length: period }, (_, n) => valueAt(cyclic, n)) };
  });
}

/** A product whose norm is that of its brackets. Any other is multiplied out. */
function isHomogeneous(product: Product): boolean {
  const hasOneOrder = (base: Form): boolean =>
    base.products.length === 0 && base.terms.every((term) => term.monomial.order === Form.orderOf(base));
  return Form.orderOf(Form.fromProduct(product)) > 1 && product.powers.every(({ base }) => hasOneOrder(base));
}

const digestOf = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("base64");

/** A cycle's name does not tell its values. */
export function cyclesIn(coefficients: readonly Coefficient[]): number[] {
  return Coefficient.leavesOf(coefficients).flatMap((leaf) => (leaf.kind === "cycle" ? leaf.values : []));
}

function bakedOf({ before, after, inputs = [] }: Block): Baked {
  return {
    "the filter `before`": digestOf(keyOfChain(before)),
    "the filter `after`": digestOf(keyOfChain(after)),
    "`signals`": digestOf(
      inputs.map(({ of, chain }) => [Form.keyOf(of), cyclesIn(Form.allCoefficients(of)), keyOfChain(chain)]),
    ),
  };
}

/** The points of a spline's pieces in a row, where neighbours share an end, and then its outer slopes. */
function pointsOf({ knots, pieces, below, above }: Spline): [string, number][] {
  const points = pieces.flatMap((piece, k) =>
    piece.flatMap((point, j): [string, number][] => {
      if (piece.length === 1) return [[`output from ${knots[k]}`, point]];
      if (j === 0) return k === 0 ? [[`output at ${knots[0]}`, point]] : [];
      return [[j === piece.length - 1 ? `output at ${knots[k + 1]}` : `control point ${j} after ${knots[k]}`, point]];
    }),
  );
  return [...points, ["slope: below", below], ["slope: above", above]];
}

/** The terms without the curves' lines. Those keep a place, so that the layout does not depend on the curves' values. */
function termsBesideCurves(form: Form): Polynomial {
  if (form.curves.length === 0) return form.terms;
  const monomials = [Monomial.UNIT, ...[...form.terms, ...form.curves].map(({ monomial }) => monomial)];
  const places = monomials.map((monomial) => ({ monomial, coefficient: Coefficient.ZERO }));
  return Polynomial.merge([...places, ...withWholeCurves(form).terms]);
}

/**
 * Terms come first, by order and delays; then each product's scale and its brackets; then the points of each table and
 * each curve; then the same for each block.
 */
export function slotsOf({ system, start, signal, range }: Model): Slotted {
  const slots: Slot[] = [];
  let index = 0;
  let within: Pick<Slot, "block" | "baked"> = {};
  const atomFor = (values: readonly number[]): Coefficient => {
    const slot = index;
    index += values.length;
    // Parts are in order of name, so the padding keeps them in the order of the set.
    return Coefficient.atom({ kind: "cycle", name: `set${String(slot).padStart(8, "0")}`, values, lag: 0, slot });
  };
  const swap = (place: string, pieces: readonly Piece[]): Coefficient =>
    Coefficient.sum(
      pieces.map((piece) => {
        slots.push({ ...piece, place, ...within });
        const re = atomFor(piece.values.map((value) => value.re));
        const im =
          signal === "complex"
            ? Coefficient.scale(atomFor(piece.values.map((value) => value.im)), Complex.J)
            : Coefficient.ZERO;
        return Coefficient.multiply(Coefficient.add(re, im), piece.factor);
      }),
    );
  // A zero keeps its place, with the time dependence of the nearest term before it.
  const swapTerms = (terms: Polynomial, prefix: string, signals: Named): Polynomial => {
    let last = CONSTANT_ZERO;
    return Polynomial.sorted(terms).map(({ monomial, coefficient }) => {
      const blank = (): Piece[] =>
        last.map(({ factor, values }) => ({ factor, values: values.map(() => Complex.ZERO) }));
      last = Coefficient.isZero(coefficient) ? blank() : piecesOf(coefficient);
      return { monomial, coefficient: swap(prefix + (formatMonomial(monomial, signals) || "offset"), last) };
    });
  };
  const swapTables = (tables: readonly Table[], prefix: string): Table[] =>
    mergeTables(tables).map((table) => {
      const { coefficient: factor, curve } = table;
      const slot = index;
      curve.gains.forEach((gain, k) => {
        const place = `${prefix}${formatTable(table)}: g at ${k}/${curve.gains.length - 1} of ${curve.end}`;
        slots.push({ place, factor, values: [gain], ...within });
      });
      index += curve.gains.length * (signal === "complex" ? 2 : 1);
      return { ...table, curve: { ...curve, slot } };
    });
  // A curve's constant weight goes into its points.
  const swapCurve = (curve: Curve, name: string): Curve => {
    const weight = curve.coefficient[0]?.weight.re ?? 0;
    const factor =
      weight === 0
        ? Coefficient.ONE
        : curve.coefficient.map((part) => ({ ...part, weight: Complex.of(part.weight.re / weight) }));
    const shape = Spline.scale(curve.spline, weight);
    const baked = {
      ...within.baked,
      "a curve's `input` or `between`": digestOf([shape.knots, shape.pieces[0]!.length]),
    };
    const add = ([place, value]: [string, number]): Coefficient => {
      slots.push({ ...within, place: `${name}: ${place}`, factor, values: [Complex.of(value)], baked });
      return atomFor([value]);
    };
    const slot = index;
    pointsOf(shape).forEach(add);
    const line = [add(["offset", weight * curve.offset]), add(["slope: middle", weight * curve.tap])] as const;
    const spread = weight && Math.abs(weight) * curve.spread;
    return { ...curve, coefficient: factor, spline: shape, spread, set: { slot, shape, gain: 1, line } };
  };
  const swapForm = (form: Form, prefix: string, signals: Named = []): Form => {
    const flat = expandWithinBudget(
      { ...form, terms: termsBesideCurves(form), products: form.products.filter((p) => !isHomogeneous(p)) },
      signal,
    );
    if (flat.products.length > 0) {
      const hint = "write it as powers of filters, or as terms";
      throw new Refusal(["coefficients"], "a product of mixed orders is too large for runtime coefficients", hint);
    }
    const terms = swapTerms(flat.terms, prefix, signals);
    const products = form.products.filter(isHomogeneous).map(({ coefficient, powers }, k) => {
      const name = `${prefix}product ${k + 1} (powers ${powers.map((power) => power.exponent).join(", ")})`;
      return {
        coefficient: swap(`${name}: scale`, Coefficient.isZero(coefficient) ? CONSTANT_ZERO : piecesOf(coefficient)),
        powers: powers.map(({ base, exponent }, j) => ({
          exponent,
          base: Form.of({ terms: swapTerms(base.terms, `${name}: bracket ${j + 1}: `, signals) }),
        })),
      };
    });
    const tables = swapTables(form.tables, prefix);
    const curves = form.curves.map((curve, k) =>
      swapCurve(curve, `${prefix}curve ${k + 1} of ${formatMonomial(curve.monomial)}`),
    );
    const blocks = form.blocks.map((block, k) => {
      within = { block: k + 1, baked: bakedOf(block) };
      const body = swapForm(block.body, prefix, block.inputs);
      within = {};
      return { ...block, body };
    });
    const lines = curves.flatMap(Curve.lineOf);
    return {
      terms: lines.length > 0 ? Polynomial.merge([...terms, ...lines]) : terms,
      products,
      tables,
      curves,
      blocks,
    };
  };
  if (range?.beyond === "continue" && start?.curves.length) {
    const hint = "take `beyond: hold`, or leave `range` out: the curve goes on along its own end slopes";
    throw new Refusal(["range"], "a curve with runtime coefficients cannot continue beyond `range`", hint);
  }
  return { form: swapForm(system, ""), start: start && swapForm(start, "start: "), slots };
}

/** A complex slot holds its real parts, and then its imaginary ones. */
export function valuesOf(slots: readonly Slot[], signal: SignalKind): number[] {
  return slots.flatMap(({ values }) => [
    ...values.map(({ re }) => re),
    ...(signal === "complex" ? values.map(({ im }) => im) : []),
  ]);
}

export function labelOf({ place, factor, block }: Slot): string {
  const label = Coefficient.constantValue(factor) ? place : `${place} times ${formatCoefficient(factor)}`;
  return block ? `${label} in branch ${block}` : label;
}

/** What each value of a set stands for. */
export function labelsOf(slots: readonly Slot[], signal: SignalKind): string[] {
  return slots.flatMap((slot) => {
    const { length } = slot.values;
    const phases = slot.values.map((_, n) => labelOf(slot) + (length > 1 ? ` at n mod ${length} = ${n}` : ""));
    return signal === "real" ? phases : ["Re", "Im"].flatMap((part) => phases.map((label) => `${part} ${label}`));
  });
}
