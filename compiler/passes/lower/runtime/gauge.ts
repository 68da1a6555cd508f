/** ψ of a set of coefficients, as code. It is exact for a gain and listed terms, and an upper bound otherwise. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import type { Part } from "../../../math/algebra/coefficient.ts";
import type { CurveInSet } from "../../../math/algebra/curve.ts";
import { Form } from "../../../math/algebra/form.ts";
import type { Block, Product } from "../../../math/algebra/form.ts";
import { Lane } from "../../../math/algebra/lanes.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { Polynomial } from "../../../math/algebra/polynomial.ts";
import type { Term } from "../../../math/algebra/polynomial.ts";
import { GainCurve } from "../../../math/algebra/table.ts";
import { peakFinder, supremumOf } from "../../../math/bounds/profile.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy, maxOf, range, sumOf } from "../../../math/numbers/lists.ts";
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { impulseResponse, invert, peakGain, truncate } from "../../../math/signals/filter.ts";
import { laneNormsOf } from "../../analysis/inputs.ts";
import { formNorms } from "../../analysis/kernels.ts";
import { amplitudeOf, psiShare } from "../../analysis/psi.ts";
import type { Gauge, Node, RangedCycle } from "../../program/program.ts";
import type { Tuned } from "../../spec/model.ts";
import { isSlot, slotNumbers } from "../coefficients.ts";
import { coefficientOf } from "../evaluate.ts";
import type { Builder } from "../evaluate.ts";
import { finish, newBuilder, once } from "../sections.ts";
import { DEFAULT_STRATEGY } from "../strategy.ts";
import { Value } from "../value.ts";
import type { Addend } from "../value.ts";
import { rangeOf, repeatsWithin, walkedPeriod } from "./phases.ts";

const MAX_UNROLLED = 32;
/** Stands for the infinite slope of a curve in steps, and leaves room in a float for the gains around it. */
const JUMP = 1e20;

/** The phases that the gauge walks, and the cycles of the set that do not fit in with them, by their first value. */
interface Walk {
  readonly period: number;
  readonly ranged: ReadonlyMap<number, RangedCycle>;
}

function walkOf(form: Form): Walk {
  // A filter mixes the coefficients of different times.
  const period = form.blocks.length > 0 ? 1 : walkedPeriod(form);
  const slots = Coefficient.leavesOf(Form.allCoefficients(form)).filter(isSlot);
  const tableEnds = Form.branchesOf(form).flatMap(({ body }) =>
    body.tables.map(({ curve }) => curve.slot! + 2 * curve.gains.length),
  );
  const count = maxOf([...slots.map(({ slot, values }) => slot + values.length), ...tableEnds]);
  const ranged = slots
    .filter(({ values }) => period % values.length !== 0)
    .map(({ slot, values }, k) => ({ first: slot, length: values.length, slot: count + 2 * k }));
  return { period, ranged: new Map(ranged.map((cycle) => [cycle.first, cycle])) };
}

/** A part's value from the set, as a middle and a spread about it. */
function valueOf({ atoms }: Part, { ranged }: Walk): [Coefficient, Coefficient] {
  const cycle = ranged.get(atoms.find(isSlot)?.slot ?? -1);
  if (!cycle) return [Coefficient.productOf(atoms.filter(isSlot)), Coefficient.ZERO];
  const read = (slot: number): Coefficient =>
    Coefficient.atom({ kind: "cycle", name: `range${slot}`, values: [0], lag: 0, slot });
  return [read(cycle.slot), read(cycle.slot + 1)];
}

/** |coefficient| at the current time, or a bound on it where a factor has no place in the period. */
function sizeOf(builder: Builder, walk: Walk, coefficient: Coefficient): Value {
  const { graph } = builder;
  const size = (value: Coefficient): Addend => [
    Value.real(graph, Value.magnitude(graph, coefficientOf(builder, value))),
  ];
  const isExact = (part: Part): boolean => repeatsWithin(walk.period, [part]);
  const centres: Coefficient[] = [coefficient.filter(isExact)];
  const radii = coefficient
    .filter((part) => !isExact(part))
    .flatMap((part) => {
      const { middle, spread } = rangeOf(Coefficient.productOf(part.atoms.filter((atom) => !isSlot(atom))));
      const [value, valueSpread] = valueOf(part, walk);
      const times = (slot: Coefficient, factor: number): Coefficient =>
        Coefficient.scale(slot, Complex.scale(part.weight, factor));
      centres.push(times(value, middle));
      return [times(value, spread), times(valueSpread, Math.abs(middle) + spread)];
    })
    .filter((radius) => !Coefficient.isZero(radius));
  return Value.sum(graph, [Coefficient.sum(centres), ...radii].map(size));
}

/** Σ|coefficient| */
function normOf(builder: Builder, walk: Walk, terms: Polynomial): Value {
  const { graph, signal } = builder;
  const plain = terms.filter((term) => slotNumbers(term.coefficient));
  const looped = plain.length > MAX_UNROLLED ? plain : [];
  const addends = (looped.length > 0 ? terms.filter((term) => !slotNumbers(term.coefficient)) : terms).map(
    (term): Addend => [sizeOf(builder, walk, term.coefficient)],
  );
  if (looped.length > 0) {
    const parts = signal === "real" ? (["re"] as const) : (["re", "im"] as const);
    const [re, im = graph.constant(0)] = parts.map((_, column) => graph.node({ op: "weight", column, isIndex: true }));
    const rows = looped.map((term) => ({
      delays: [],
      weights: parts.map((part) => slotNumbers(term.coefficient)![part] - 1),
    }));
    addends.push([Value.real(graph, graph.loop(rows, [Value.magnitude(graph, { re: re!, im })])[0]!)]);
  }
  return Value.named(graph, Value.sum(graph, addends), "norm");
}

/** The norms of order 1 and 2 of a table in the set: the size of its first gain, and its steepest slope. */
function tableNorms({ graph, signal }: Builder, curve: GainCurve): Value[] {
  const read = (index: number): Node => graph.node({ op: "slot", index: curve.slot! + index, period: 1, shift: 0 });
  const gains = curve.gains.map((_, k) =>
    signal === "real" ? Value.real(graph, read(k)) : { re: read(2 * k), im: read(2 * k + 1) },
  );
  const steepest = gains
    .slice(1)
    .map((gain, k) => graph.name(Value.magnitude(graph, Value.subtract(graph, gain, gains[k]!)), "rise"))
    .reduce((most, rise) => graph.name(graph.call("pick", most, rise, rise, most), "steepest"));
  const slope = Value.scale(graph, Value.real(graph, steepest), Complex.of(1 / GainCurve.stepOf(curve)));
  return [Value.real(graph, Value.magnitude(graph, gains[0]!)), slope];
}

/** The most by which a slope of a curve in the set differs from its tap. Slopes lie among those between its points. */
function spreadOf(builder: Builder, { slot, shape: { knots, pieces }, line }: CurveInSet): Value {
  const { graph } = builder;
  const degree = pieces[0]!.length - 1;
  if (degree === 0) return Value.constant(graph, Complex.of(JUMP));
  const read = (index: number): Value =>
    Value.real(graph, graph.node({ op: "slot", index: slot + index, period: 1, shift: 0 }));
  const count = degree * pieces.length;
  const slopes = range(count).map((index) => {
    const k = Math.floor(index / degree);
    return Value.scale(
      graph,
      Value.subtract(graph, read(index + 1), read(index)),
      Complex.of(degree / (knots[k + 1]! - knots[k]!)),
    );
  });
  const tap = coefficientOf(builder, line[1]);
  const spread = [...slopes, read(count + 1), read(count + 2)]
    .map((slope) => graph.name(Value.magnitude(graph, Value.subtract(graph, slope, tap)), "gap"))
    .reduce((most, gap) => graph.name(graph.call("pick", most, gap, gap, most), "spread"));
  return Value.real(graph, spread);
}

/** Terms in groups that have the same bound: the same order in each signal. */
function alike(terms: Polynomial): Term[][] {
  const lanesOf = ({ monomial }: Term): string =>
    monomial.factors.flatMap((factor) => range(Monomial.factorOrder(factor)).map(() => Lane.of(factor.delay))).join();
  return groupBy(Polynomial.sorted(terms), lanesOf);
}

/** One term of each group, with the weight 1. */
function shapeOf(terms: Polynomial): Form {
  return Form.sum(alike(terms).map((group) => Form.fromMonomial(group[0]!.monomial)));
}

/** With q the response of L⁻¹, ‖I − μH₁‖ is at most ‖q‖·‖L − μĤ₁‖, and equal to it for a gain. */
export function gaugeOf(model: Tuned, form: Form): Gauge {
  const { target, mode, relaxation, delay } = model;
  const builder = newBuilder(model.signal, DEFAULT_STRATEGY);
  const { graph } = builder;
  const walk = walkOf(form);
  const q = peakGain(invert(target));
  const shareOf = (order: number): number =>
    psiShare(Complex.abs(relaxation) * q ** (mode === "post" ? order : 1), order, amplitudeOf(model));

  const { taps, tail } = truncate(impulseResponse(target), Infinity, 1e-9);
  const unrelaxed = taps.map((tap) => Complex.divide(tap, relaxation));
  const wanted = Form.fromTaps(unrelaxed, delay).terms;
  const residual = Polynomial.subtract(form.terms, wanted);
  const addendsOf = (block: Block): Addend[] => {
    const { body } = block;
    const [normsOf, into, out] = [laneNormsOf(block), peakGainOfChain(block.before), peakGainOfChain(block.after)];
    const weighed = (share: number): Value => Value.constant(graph, Complex.of(out * share));
    const weightOf = (shape: Form): Value =>
      weighed(
        sumOf(formNorms(shape, peakFinder(), normsOf).map((norm, order) => order && norm && norm * shareOf(order))),
      );
    const ofProduct = ({ coefficient, powers }: Product): Addend => [
      weightOf(
        Form.fromProduct({
          coefficient: Coefficient.ONE,
          powers: powers.map(({ base, exponent }) => ({ base: shapeOf(base.terms), exponent })),
        }),
      ),
      powers
        .map(({ base, exponent }) => Value.power(graph, normOf(builder, walk, base.terms), exponent, "norm"))
        .reduce((a, b) => Value.multiply(graph, a, b), sizeOf(builder, walk, coefficient)),
    ];
    const ofOrder = (order: number, factor: Coefficient): Value =>
      weighed(shareOf(order) * into ** order * supremumOf(factor));
    return [
      ...alike(body.terms.filter((term) => term.monomial.order > 0)).map((terms): Addend => [
        weightOf(shapeOf(terms)),
        normOf(builder, walk, terms),
      ]),
      ...body.products.map(ofProduct),
      ...body.tables.flatMap(({ coefficient, curve }) =>
        tableNorms(builder, curve).map((norm, k): Addend => [ofOrder(k + 1, coefficient), norm]),
      ),
      ...body.curves.map(({ coefficient, set }): Addend => [ofOrder(1, coefficient), spreadOf(builder, set!)]),
    ];
  };
  const psi = Value.sum(graph, [
    [Value.constant(graph, Complex.of(q * tail))],
    ...Form.branchesOf({ ...form, terms: residual }).flatMap(addendsOf),
  ]);
  return {
    period: walk.period,
    ranged: [...walk.ranged.values()],
    section: finish(builder, once("gauge", "psi at one time."), {}, [["psi", psi.re]]),
  };
}
