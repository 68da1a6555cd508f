/** Reads `signals`, and puts them into the forms that name them. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { EXPANSION_BUDGET, expand, offsetOf, productEffort } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Input } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import { steadyTaps } from "../../math/algebra/linear-part.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Factor, SignalKind } from "../../math/algebra/monomial.ts";
import type { Term } from "../../math/algebra/polynomial.ts";
import { minOf, sumOf } from "../../math/numbers/lists.ts";
import { convolved } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { asciiName, quote } from "../../messages/wording.ts";
import type { CoefficientReader } from "./coefficients.ts";
import { readFilters } from "./filters.ts";
import { delayComplaint, MAX_SIGNALS, orderComplaint } from "./limits.ts";
import type { Complaint } from "./limits.ts";
import { Mapping } from "./mapping.ts";
import type { StatedSignal } from "./model.ts";
import { nameComplaint } from "./parameters.ts";
import { describe, isMapping } from "./problems.ts";
import { signalSchema, specSchema } from "./schema.ts";

/** An FIR filter is written out up to so many terms. Analysis multiplies out no more than their square. */
const MAX_WRITTEN_OUT = 4096;

const OFFSET: Complaint = {
  message: "a signal must be 0 while x is 0, but this one has an offset",
  hint: "add the constant where the signal is used, as in (s[n] + 1)",
};

const X = Form.fromMonomial(Monomial.sample(0));

/** A signal's sample n: as a sum that the algebra can see into, and as one sample of a lane, of which abs can be taken. */
interface Meaning {
  readonly value: Form;
  readonly delay: number;
}

const holdsSignals = (form: Form): boolean => Form.allTerms(form).some(({ monomial }) => Lane.isIn(monomial));

/** Σ taps[k]·form[n − k] */
function throughTaps(form: Form, taps: readonly Coefficient[]): Form {
  return Form.withoutZeros(Form.sum(taps.map((tap, k) => Form.scale(Form.delay(form, k), tap))));
}

export class Signals {
  /** As the spec has them. Their lanes count in this list, and those of the inputs in `inputs`. */
  readonly stated: StatedSignal[] = [];
  private readonly inputs: Input[] = [];
  private readonly meanings: Meaning[] = [];
  private readonly signal: SignalKind;

  constructor(signal: SignalKind) {
    this.signal = signal;
  }

  /** What is wrong with a stated form once its signals count with their own orders. */
  complaintAbout(form: Form): Complaint | undefined {
    return orderComplaint(Form.orderOf(form, this.stated));
  }

  /** The signal is chain{taps{of}}, `delay` samples late. */
  define(stated: StatedSignal, chain: Chain, delay: number, taps = [Coefficient.ONE] as readonly Coefficient[]): void {
    // The inputs lend their names to emitted code.
    const name = asciiName(stated.name);
    // Taps that vary are those of the time of the output.
    const driven = throughTaps(Form.delay(this.substituted(stated.of), delay), taps);
    const whole = this.input(name, driven, chain);
    this.meanings.push({ value: this.valueOf(name, driven, chain) ?? sampleAt(whole), delay: whole });
    this.stated.push(stated);
  }

  /** The delay that stands for sample n of a new input, which is itself causal and has no delay to spare. */
  private input(name: string, of: Form, chain: Chain): number {
    const lags = Monomial.delaysIn(Form.allTerms(of)).map(Lane.lagOf);
    const earliest = lags.length > 0 ? minOf(lags) : 0;
    return Lane.delayOf(this.inputs.push({ name, of: Form.delay(of, -earliest), chain }), earliest);
  }

  /** An FIR filter of a polynomial is written out. Any other signal is parted, if it is linear in part. */
  private valueOf(name: string, of: Form, chain: Chain): Form | undefined {
    if (chain.length === 0 || Form.isEmpty(of)) return of;
    const size = Form.allTerms(of).length * sumOf(chain.map(({ b }) => b.length));
    if (!holdsSignals(of) && chain.every(({ a }) => a.length === 1) && size <= MAX_WRITTEN_OUT) {
      const taps = chain.map(({ b }) => b).reduce(convolved);
      return throughTaps(
        of,
        taps.map((tap) => Coefficient.constant(tap)),
      );
    }
    const { taps, rest } = steadyTaps(of, this.signal, [...this.inputs]);
    if (taps.length === 0 || Form.isEmpty(rest)) return undefined;
    const parts = [this.input(`${name}_linear`, Form.fromTerms(taps), chain), this.input(`${name}_rest`, rest, chain)];
    return Form.sum(parts.map(sampleAt));
  }

  private ofFactor(factor: Factor): Form[] {
    const { signal } = this;
    const [meaning, lag] = [this.meanings[Lane.of(factor.delay) - 1], Lane.lagOf(factor.delay)];
    const alone = (delay: number): Form[] => [Form.fromMonomial(Monomial.fromFactors([{ ...factor, delay }]))];
    if (!meaning) return alone(lag);
    if (factor.abs % 2 === 1) return alone(meaning.delay + lag);
    const value = Form.delay(meaning.value, lag);
    return [
      Form.power(value, Math.max(0, factor.power) + factor.abs / 2, signal),
      Form.power(Form.conjugate(value, signal), Math.max(0, -factor.power) + factor.abs / 2, signal),
    ];
  }

  private substituted(form: Form): Form {
    if (!holdsSignals(form)) return form;
    const product = (coefficient: Coefficient, factors: readonly Form[]): Form =>
      factors.reduce((a, b) => Form.multiply(a, b, this.signal), Form.fromCoefficient(coefficient));
    return Form.sum([
      ...form.terms.map(({ coefficient, monomial }) =>
        product(
          coefficient,
          monomial.factors.flatMap((factor) => this.ofFactor(factor)),
        ),
      ),
      ...form.products.map(({ coefficient, powers }) =>
        product(
          coefficient,
          powers.map(({ base, exponent }) => Form.power(this.substituted(base), exponent, this.signal)),
        ),
      ),
    ]);
  }

  /** A stated form as a system. What needs no input stays outside the block, where every pass sees it. */
  resolve(stated: Form): Form {
    if (this.stated.length === 0) return stated;
    const form = this.substituted(stated);
    if (!holdsSignals(form)) return form;
    const isPlain = ({ monomial }: Term): boolean => !Lane.isIn(monomial);
    const held = form.products.filter((product) => holdsSignals(Form.fromProduct(product)));
    const opened = held.filter(
      (product) =>
        productEffort(product).work <= EXPANSION_BUDGET && expand(Form.fromProduct(product), this.signal, 1).length > 0,
    );
    const terms = expand({ ...form, products: opened }, this.signal);
    const body = Form.of({
      terms: terms.filter((term) => !isPlain(term)),
      products: held.filter((product) => !opened.includes(product)),
    });
    return Form.sum([
      Form.of({ terms: terms.filter(isPlain), products: form.products.filter((product) => !held.includes(product)) }),
      Form.on(body, this.inputs),
    ]);
  }
}

function sampleAt(delay: number): Form {
  return Form.fromMonomial(Monomial.sample(delay));
}

function takenComplaint(name: string, reader: CoefficientReader): Complaint | undefined {
  if (name !== "coefficient" && !reader.parameters.has(name)) return nameComplaint(name, "a signal");
  const owner = name === "coefficient" ? "a key of `terms`" : "a parameter";
  return { message: `${quote(name)} is ${owner}, and cannot be a signal`, hint: "choose another name" };
}

/** Whether the signal is right, and is now one of `signals`. */
function readSignal(name: string, value: unknown, path: SpecPath, reader: CoefficientReader, into: Signals): boolean {
  const keys = Mapping.open(signalSchema, "a signal", value, path, reader.report);
  if (!keys) return false;
  const of = keys.has("of") ? reader.form(...keys.at("of")) : X;
  const filters = readFilters("filter", keys.at("filter"), reader);
  if (!of || !filters) return false;
  const hasOffset = !Form.isEmpty(offsetOf(of, reader.signal));
  const complaint = hasOffset ? OFFSET : (into.complaintAbout(of) ?? delayComplaint(Math.min(0, filters.delay)));
  if (complaint) reader.report([...path, "of"], complaint);
  else into.define({ name, of, filter: filters.text }, filters.chain, filters.delay, filters.taps);
  return !complaint;
}

/** Makes the signals known to `reader`, each after those before it. */
export function readSignals(value: unknown, path: SpecPath, reader: CoefficientReader): Signals {
  const signals = new Signals(reader.signal);
  const hint = specSchema.shape.signals.description!;
  const entries = isMapping(value) ? Object.entries(value) : [];
  if (value !== undefined && value !== null && !isMapping(value))
    reader.report(path, { message: `signals must be a mapping, not ${describe(value)}`, hint });
  if (entries.length > MAX_SIGNALS)
    reader.report(path, { message: `there are more signals than the limit of ${MAX_SIGNALS}`, hint: "remove some" });
  for (const [name] of entries) if (!takenComplaint(name, reader)) reader.signals.set(name, "later");
  for (const [k, [name, definition]] of entries.entries()) {
    const complaint = takenComplaint(name, reader);
    if (complaint) reader.report([...path, name], complaint, "key");
    else {
      const isRight = k < MAX_SIGNALS && readSignal(name, definition, [...path, name], reader, signals);
      reader.signals.set(name, isRight ? signals.stated.length : "wrong");
    }
  }
  return signals;
}
