/** ψ of a set of coefficients, as code. It is exact for a gain and listed terms, and an upper bound otherwise. */
import * as K from "../../algebra/coefficient.ts";
import type { Coefficient, Part } from "../../algebra/coefficient.ts";
import * as C from "../../algebra/complex.ts";
import { encloser } from "../../algebra/evaluate.ts";
import { impulseResponse, invert, peakGain, truncate } from "../../algebra/filter.ts";
import * as F from "../../algebra/form.ts";
import type { Form, Product } from "../../algebra/form.ts";
import * as P from "../../algebra/polynomial.ts";
import type { Polynomial } from "../../algebra/polynomial.ts";
import { amplitudeOf, psiShare } from "../../analysis/contraction.ts";
import { Domain } from "../../analysis/domain.ts";
import type { Tuned } from "../../model.ts";
import type { Gauge } from "../../program/program.ts";
import { isSlot, slotNumbers } from "../coefficients.ts";
import { coefficientOf } from "../evaluate.ts";
import type { Builder } from "../evaluate.ts";
import { finish, newBuilder, once } from "../sections.ts";
import { DEFAULT_STRATEGY } from "../strategy.ts";
import * as V from "../value.ts";
import type { Addend, Value } from "../value.ts";

/** Factors with a longer common period are bounded by their range. */
const MAX_PERIOD = 4096;
const MAX_UNROLLED = 32;

/** |coefficient| at the current time, or a bound on it where a factor has no place in the period. */
function sizeOf(builder: Builder, domain: Domain, coefficient: Coefficient): Value {
  const { graph } = builder;
  const size = (value: Coefficient): Addend => [V.real(graph, V.magnitude(graph, coefficientOf(builder, value)))];
  const isExact = (part: Part): boolean =>
    K.leavesOf([[part]]).every((leaf) => isSlot(leaf) || domain.period % K.periodOf(leaf) === 0);
  const centres: Coefficient[] = [coefficient.filter(isExact)];
  const radii = coefficient
    .filter((part) => !isExact(part))
    .map(({ atoms, weight }) => {
      const factor = K.productOf(atoms.filter((atom) => !isSlot(atom)));
      const whole = new Domain(K.leavesOf([factor]), 1);
      const { low, high } = encloser((leaf) => whole.range(whole.boxes()[0]!, leaf))(factor).re;
      const slot = K.scale(K.productOf(atoms.filter(isSlot)), weight);
      centres.push(K.scale(slot, C.of((low + high) / 2)));
      return size(K.scale(slot, C.of((high - low) / 2)));
    });
  return V.sum(graph, [size(K.sum(centres)), ...radii]);
}

/** Σ|coefficient| */
function normOf(builder: Builder, domain: Domain, terms: Polynomial): Value {
  const { graph, signal } = builder;
  const plain = terms.filter((term) => slotNumbers(term.coefficient));
  const looped = plain.length > MAX_UNROLLED ? plain : [];
  const addends = (looped.length > 0 ? terms.filter((term) => !slotNumbers(term.coefficient)) : terms).map(
    (term): Addend => [sizeOf(builder, domain, term.coefficient)],
  );
  if (looped.length > 0) {
    const parts = signal === "real" ? (["re"] as const) : (["re", "im"] as const);
    const [re, im = graph.constant(0)] = parts.map((_, column) => graph.node({ op: "weight", column, isIndex: true }));
    const rows = looped.map((term) => ({
      delays: [],
      weights: parts.map((part) => slotNumbers(term.coefficient)![part] - 1),
    }));
    addends.push([V.real(graph, graph.loop(rows, [V.magnitude(graph, { re: re!, im })])[0]!)]);
  }
  return V.named(graph, V.sum(graph, addends), "norm");
}

/** The period that the gauge walks: that of all cycles in the set, and of the other factors that fit in with it. */
function domainOf(form: Form): Domain {
  const leaves = K.leavesOf(F.allCoefficients(form));
  const cycles = K.jointPeriod(leaves.filter(isSlot));
  const clock = K.atom({ kind: "cycle", name: "all", values: Array<number>(cycles).fill(0), lag: 0 });
  const periodic = leaves.filter((leaf) => !isSlot(leaf) && K.commonPeriod(cycles, K.periodOf(leaf)) <= MAX_PERIOD);
  return new Domain([...K.leavesOf([clock]), ...periodic], Math.max(cycles, MAX_PERIOD));
}

/** With q the response of L⁻¹, ‖I − μH₁‖ is at most ‖q‖·‖L − μĤ₁‖, and equal to it for a gain. */
export function gaugeOf(model: Tuned, form: Form): Gauge {
  const { target, mode, relaxation, delay } = model;
  const builder = newBuilder(model.signal, DEFAULT_STRATEGY);
  const { graph } = builder;
  const domain = domainOf(form);
  const q = peakGain(invert(target));
  const weightOf = (order: number): Value =>
    V.constant(
      graph,
      C.of(psiShare(C.abs(relaxation) * q ** (mode === "post" ? order : 1), order, amplitudeOf(model))),
    );

  const { taps, tail } = truncate(impulseResponse(target), Infinity, 1e-9);
  const unrelaxed = taps.map((tap) => C.divide(tap, relaxation));
  const wanted = F.fromTaps(unrelaxed, delay).terms;
  const residual = P.subtract(form.terms, wanted).filter((term) => term.monomial.order > 0);
  const ofProduct = (product: Product): Addend => [
    weightOf(F.orderOf(F.fromProduct(product))),
    product.powers
      .map(({ base, exponent }) => V.power(graph, normOf(builder, domain, base.terms), exponent, "norm"))
      .reduce((a, b) => V.multiply(graph, a, b), sizeOf(builder, domain, product.coefficient)),
  ];
  const psi = V.sum(graph, [
    [V.constant(graph, C.of(q * tail))],
    ...P.byOrder(P.sorted(residual)).map((terms): Addend => [
      weightOf(terms[0]!.monomial.order),
      normOf(builder, domain, terms),
    ]),
    ...form.products.map(ofProduct),
  ]);
  return { period: domain.period, section: finish(builder, once("gauge", "psi at one time."), {}, [["psi", psi.re]]) };
}
