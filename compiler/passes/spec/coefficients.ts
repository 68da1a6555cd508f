/** Reads coefficients and expressions, and refuses those that are complex in a real spec or not always finite. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { encloser } from "../../math/algebra/evaluate.ts";
import { Form } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Domain } from "../../math/bounds/domain.ts";
import { Interval } from "../../math/bounds/interval.ts";
import { peakFinder } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { quote, suggest } from "../../messages/wording.ts";
import { parseExpression, RESERVED_NAMES } from "./expression.ts";
import type { SpecFiles } from "./files.ts";
import { MAX_TERMS } from "./limits.ts";
import type { Complaint } from "./limits.ts";
import { FUNCTIONS, NOT_FINITE } from "./operations.ts";
import { describe, TextFault } from "./problems.ts";
import type { Report } from "./problems.ts";
import { literalValue, namesIn } from "./tokens.ts";

/** Sees each coefficient that is written in the spec. */
export type Visit = (coefficient: Coefficient, path: SpecPath) => void;

export const COMPLEX: Complaint = {
  message: "a complex coefficient in a spec for real signals",
  hint: "add `signal: complex`, or make the coefficient real",
};

const UNBOUNDED: Complaint = {
  message: "this is not finite at every time n ≥ 0 and every value of the parameters",
  hint: "keep divisors away from 0, the argument of sqrt at 0 or above, and that of exp from growing with n",
};

/** One enclosure over all time and all ranges. It settles most coefficients without a search. */
function isPlainlyFinite(coefficient: Coefficient): boolean {
  const domain = new Domain(Coefficient.leavesOf([coefficient]), 1);
  const [box] = domain.boxes();
  const { re, im } = encloser((leaf) => domain.range(box!, leaf))(coefficient);
  return Number.isFinite(Interval.magnitude(re) + Interval.magnitude(im));
}

/** Reads a spec's coefficients. On bad input, a method reports the problem and returns undefined. */
export class CoefficientReader {
  readonly signal: SignalKind;
  readonly report: Report;
  readonly files: SpecFiles;
  /** A parameter that is wrong has no value, and what uses it is passed over. */
  readonly parameters = new Map<string, Coefficient | undefined>();
  /** The lane of each signal. What uses a wrong one is passed over. */
  readonly signals = new Map<string, number | "wrong" | "later">();
  sampleRate: number | undefined;
  private readonly visit: Visit | undefined;
  private readonly peakOf = peakFinder();
  private readonly known = new Map<string, Form>();
  private terms = 0;

  constructor(signal: SignalKind, report: Report, files: SpecFiles, visit?: Visit) {
    this.signal = signal;
    this.report = report;
    this.files = files;
    this.visit = visit;
  }

  /** Counts terms, and tells whether the spec is still within its limit. */
  admit(terms: number): boolean {
    return (this.terms += terms) <= MAX_TERMS;
  }

  /** An expression that may hold samples. */
  form(value: unknown, path: SpecPath): Form | undefined {
    if (typeof value !== "string") {
      const offset = this.coefficient(value, path);
      return offset && Form.fromCoefficient(offset);
    }
    const form = this.parse(value, path);
    if (form && this.visit) for (const coefficient of Form.allCoefficients(form)) this.visit(coefficient, path);
    return form;
  }

  coefficient(value: unknown, path: SpecPath): Coefficient | undefined {
    const literal = typeof value === "number" ? Complex.of(value) : typeof value === "string" && literalValue(value);
    const coefficient = literal ? this.checked(Coefficient.constant(literal), path) : this.formula(value, path);
    if (coefficient) this.visit?.(coefficient, path);
    return coefficient;
  }

  /** `role` names the value in messages. */
  constant(value: unknown, path: SpecPath, role: string): Complex | undefined {
    const coefficient = this.coefficient(value, path);
    if (!coefficient) return undefined;
    const hint = "it cannot depend on n, on a cycle or on a parameter with a range";
    return Coefficient.constantValue(coefficient) ?? this.report(path, { message: `${role} must be constant`, hint });
  }

  isFinite(coefficient: Coefficient): boolean {
    const value = Coefficient.constantValue(coefficient);
    return value ? Complex.isFinite(value) : isPlainlyFinite(coefficient) || Number.isFinite(this.peakOf(coefficient));
  }

  private complaintAbout(coefficient: Coefficient): Complaint | undefined {
    if (!this.isFinite(coefficient)) return Coefficient.constantValue(coefficient) ? NOT_FINITE : UNBOUNDED;
    return this.signal === "real" && !Coefficient.isReal(coefficient) ? COMPLEX : undefined;
  }

  private checked(coefficient: Coefficient, path: SpecPath): Coefficient | undefined {
    const complaint = this.complaintAbout(coefficient);
    return complaint ? this.report(path, complaint) : coefficient;
  }

  private formula(value: unknown, path: SpecPath): Coefficient | undefined {
    if (typeof value !== "string") {
      const hint = "write a number such as 0.5 or 1-2j, or an expression such as 2 * cos(pi * n / 8)";
      return this.report(path, { message: `expected a number or an expression, but this is ${describe(value)}`, hint });
    }
    const form = this.parse(value, path);
    const coefficient = form && Form.coefficientValue(form);
    if (coefficient || !form) return coefficient;
    const { text: name, offset } = namesIn(value).find(({ text }) => text === "x" || this.signals.has(text))!;
    const hint = `write terms in ${name} as a kernel's \`expression\``;
    return this.report(path, { message: `a coefficient cannot hold ${name}`, hint }, offset);
  }

  private parse(text: string, path: SpecPath): Form | undefined {
    if (this.known.has(text)) return this.known.get(text);
    if (!this.checkNames(text, path)) return undefined;
    try {
      const form = parseExpression(text, this);
      for (const coefficient of Form.allCoefficients(form)) {
        const complaint = this.complaintAbout(coefficient);
        if (complaint) throw this.origin(text, complaint);
      }
      this.known.set(text, form);
      return form;
    } catch (error) {
      if (!(error instanceof TextFault)) throw error;
      return this.report(path, error, error.offset);
    }
  }

  /** Parses again, to find the innermost operation that gives cause for the complaint. */
  private origin(text: string, complaint: Complaint): TextFault {
    let first: number | undefined;
    const observe = (value: Coefficient, offset: number): void => {
      if (first === undefined && this.complaintAbout(value) === complaint) first = offset;
    };
    parseExpression(text, { signal: this.signal, parameters: this.parameters, signals: this.signals, observe });
    return new TextFault(first ?? 0, complaint);
  }

  private checkNames(text: string, path: SpecPath): boolean {
    const names = namesIn(text).filter((name) => !RESERVED_NAMES.includes(name.text));
    for (const { text: name, offset } of names) {
      if (this.signals.get(name) === "later") {
        const hint = "a signal may use x and the signals that are listed before it";
        this.report(path, { message: `the signal ${quote(name)} is not defined yet`, hint }, offset);
      }
      if (this.parameters.has(name) || this.signals.has(name)) continue;
      this.report(path, this.unknownName(name, text.slice(offset + name.length).trimStart()[0]), offset);
    }
    return names.every((name) => this.parameters.get(name.text) ?? typeof this.signals.get(name.text) === "number");
  }

  private unknownName(name: string, next: string | undefined): Complaint {
    if (next === "(") {
      const all = `the functions are ${[...FUNCTIONS.keys()].join(", ")}`;
      const nearest = suggest(name, FUNCTIONS.keys());
      return { message: `unknown function ${quote(name)}`, hint: nearest ? `${nearest} (${all})` : all };
    }
    const message = `unknown name ${quote(name)}`;
    if (next === "[")
      return { message, hint: suggest(name, this.signals.keys()) ?? "the input is called x, as in x[n-1]" };
    if (/^[ij]$/i.test(name)) return { message, hint: "write the imaginary unit as 1j" };
    if (/^(nan|inf|infinity)$/i.test(name)) return { ...NOT_FINITE, message: `${name} is not finite` };
    const nearest = suggest(name, [...this.parameters.keys(), ...RESERVED_NAMES]);
    return { message, hint: nearest ?? "define it under `parameters`" };
  }
}
