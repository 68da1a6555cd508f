/**
 * Parses an expression into a form. Sums and products are loops; only brackets and powers recurse.
 *
 *     sum     = product { ("+" | "-") product }
 *     product = signed { ("*" | "/") signed }
 *     signed  = { "+" | "-" } primary [ "^" signed ]
 *     primary = number | name | function "(" sum ")" | "(" sum ")" | ("x" | signal) "[" sum "]"
 */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { quote } from "../../messages/wording.ts";
import { MAX_EXPRESSION_DEPTH, delayComplaint } from "./limits.ts";
import type { Complaint } from "./limits.ts";
import * as Operations from "./operations.ts";
import { TextFault } from "./problems.ts";
import { nextToken } from "./tokens.ts";
import type { Token } from "./tokens.ts";

export interface Scope {
  readonly signal: SignalKind;
  /** The values of all names in the expression, except the reserved ones. */
  readonly parameters: ReadonlyMap<string, Coefficient | undefined>;
  /** The lane of each signal that can be used. */
  readonly signals?: ReadonlyMap<string, number | string>;
  /** Sees the value of each operand and operation, from the inside out. */
  readonly observe?: (value: Coefficient, offset: number) => void;
}

export const RESERVED_NAMES: readonly string[] = ["x", ...Operations.CONSTANTS.keys(), ...Operations.FUNCTIONS.keys()];

const OPERAND = "a number, a name or a bracket";

const PLAIN_INDEX = /n(?: ?- ?(\d+))?\]/y;

const badIndex = (name: string): Complaint => ({
  message: `the index of ${name} must be n minus a constant`,
  hint: `write a sample as ${name}[n] or ${name}[n-k], with a constant k`,
});

const HINTS = new Map([
  ["**", "write a power with ^, as in x[n]^2"],
  [",", "write numbers with a decimal point, and a list in [ ]; a function takes one argument"],
  [";", "separate the entries of a list by commas, and write each row in [ ] of its own"],
  ["|", "write a magnitude as abs(x[n])"],
  ["[", "square brackets follow x only; group with ( )"],
  [")", "this bracket has no partner, or closes too early"],
]);

class ExpressionParser {
  private readonly source: string;
  private readonly scope: Scope;
  private token: Token;
  private depth = 0;

  constructor(source: string, scope: Scope) {
    this.source = source;
    this.scope = scope;
    this.token = nextToken(source);
  }

  parse(): Form {
    const form = this.sum();
    if (this.token.kind !== "end") throw this.unexpected("an operator");
    return form;
  }

  private advance(): Token {
    const { token } = this;
    this.token = nextToken(this.source, token);
    return token;
  }

  private accept(...symbols: string[]): Token | undefined {
    return symbols.includes(this.token.text) ? this.advance() : undefined;
  }

  private site({ offset }: Token): Operations.Site {
    return { offset, signal: this.scope.signal };
  }

  private unexpected(wanted: string, hint?: string): TextFault {
    const { kind, text, offset } = this.token;
    const general =
      kind === "end"
        ? "complete the expression, and close its brackets"
        : kind === "symbol" && text !== "("
          ? "the operators are + - * / ^"
          : "write * between factors, and commas between the entries of a list";
    return new TextFault(offset, {
      message: `expected ${wanted}, but ${kind === "end" ? "the expression ends" : `found ${quote(text)}`}`,
      hint: hint ?? HINTS.get(text) ?? general,
    });
  }

  private seen(form: Form, { offset }: Token): Form {
    const value = this.scope.observe && Form.coefficientValue(form);
    if (value) this.scope.observe(value, offset);
    return form;
  }

  private nested(opening: Token, parse: () => Form): Form {
    if (++this.depth > MAX_EXPRESSION_DEPTH) throw new TextFault(opening.offset, Operations.TOO_DEEP);
    const form = parse();
    this.depth--;
    return form;
  }

  private closedBy(symbol: string): Form {
    const form = this.sum();
    if (!this.accept(symbol)) throw this.unexpected(`an operator or ${quote(symbol)}`);
    return form;
  }

  /** A sign between summands is read as the sign of the second. */
  private sum(): Form {
    const forms = [this.product()];
    while (this.token.text === "+" || this.token.text === "-") forms.push(this.product());
    return forms.length === 1 ? forms[0]! : Form.sum(forms);
  }

  /** The coefficients are gathered apart, so that a long sum among the factors is scaled once. */
  private product(): Form {
    let factor = Coefficient.ONE;
    let samples: Form | undefined;
    let operator: Token | undefined;
    do {
      const token = operator ?? this.token;
      const site = this.site(token);
      const operand = this.signed();
      const value = Form.coefficientValue(operand);
      if (operator?.text === "/") factor = Operations.divide(factor, operand, site);
      else if (value) factor = Operations.compute(site, () => Coefficient.multiply(factor, value));
      else samples = samples ? Operations.multiply(samples, operand, site) : operand;
      this.scope.observe?.(factor, token.offset);
    } while ((operator = this.accept("*", "/")));
    if (!samples) return Form.fromCoefficient(factor);
    return factor === Coefficient.ONE ? samples : Form.scale(samples, factor);
  }

  private signed(): Form {
    let isNegative = false;
    for (let sign; (sign = this.accept("+", "-"));) isNegative = isNegative !== (sign.text === "-");
    const first = this.token;
    let form = this.seen(this.primary(), first);
    const caret = this.accept("^");
    if (caret) {
      const exponent = this.nested(caret, () => this.signed());
      form = this.seen(Operations.power(form, exponent, this.site(caret)), caret);
    }
    return isNegative ? Form.negate(form) : form;
  }

  private primary(): Form {
    const { kind, text } = this.token;
    if (kind === "end" || (kind === "symbol" && text !== "(")) throw this.unexpected(OPERAND);
    const token = this.advance();
    if (text === "(") return this.nested(token, () => this.closedBy(")"));
    if (kind !== "name") return Form.fromCoefficient(this.number(token));
    const lane = text === "x" ? 0 : this.scope.signals?.get(text);
    if (typeof lane === "number") return this.sample(text, lane);
    if (!Operations.FUNCTIONS.has(text))
      return Form.fromCoefficient(Operations.CONSTANTS.get(text) ?? this.scope.parameters.get(text)!);
    if (!this.accept("(")) throw this.unexpected(`"(" after ${text}`, `${text} is a function: write ${text}(…)`);
    return Operations.call(
      text,
      this.nested(token, () => this.closedBy(")")),
      this.site(token),
    );
  }

  private number(token: Token): Coefficient {
    if (token.kind === "malformed") {
      throw new TextFault(token.offset, {
        message: `${quote(token.text)} is not a number`,
        hint: "write numbers as 1.5, 2e-3 or 2j, without units, and * between factors",
      });
    }
    const value = Number.parseFloat(token.text);
    return Operations.compute(this.site(token), () =>
      Coefficient.constant(token.kind === "number" ? value : Complex.of(0, value)),
    );
  }

  private sample(name: string, lane: number): Form {
    if (!this.accept("[")) throw this.unexpected(`"[" after ${name}`, badIndex(name).hint);
    const { offset } = this.token;
    const delay = this.plainDelay() ?? this.computedDelay();
    if (delay === undefined) throw new TextFault(offset, badIndex(name));
    const complaint = delayComplaint(delay);
    if (complaint) throw new TextFault(offset, complaint);
    return Form.fromMonomial(Monomial.sample(Lane.delayOf(lane, delay)));
  }

  /** `n]` and `n-3]` need no algebra, which matters in a long sum. */
  private plainDelay(): number | undefined {
    PLAIN_INDEX.lastIndex = this.token.offset;
    const match = PLAIN_INDEX.exec(this.source);
    if (!match) return undefined;
    this.token = nextToken(this.source, { ...this.token, text: match[0] });
    return Number(match[1] ?? 0);
  }

  private computedDelay(): number | undefined {
    const index = Form.coefficientValue(this.nested(this.token, () => this.closedBy("]")));
    const delay = index && Coefficient.constantValue(Coefficient.subtract(Coefficient.TIME, index));
    return delay?.im === 0 ? delay.re : undefined;
  }
}

/** Throws a TextFault at the first thing that is wrong. */
export function parseExpression(source: string, scope: Scope): Form {
  return new ExpressionParser(source, scope).parse();
}
