/** Coefficients and monomials as text, in the spec's expression language. A cycle reads `name[n]`. */
import { Complex } from "../numbers/complex.ts";
import type { Chain } from "../signals/chain.ts";
import type { Atom, Coefficient, Frequency, Part } from "./coefficient.ts";
import type { Curve } from "./curve.ts";
import { Lane } from "./lanes.ts";
import type { Named } from "./lanes.ts";
import type { Monomial } from "./monomial.ts";
import type { Spline } from "./spline.ts";
import { GainCurve } from "./table.ts";
import type { Table } from "./table.ts";

/** `n`, `n-2` or `n+1` */
export function formatTime(lag: number): string {
  return lag === 0 ? "n" : `n${lag > 0 ? "-" : "+"}${Math.abs(lag)}`;
}

/** `x[n-1]`, or the sample of one of the signals. */
export function formatSample(delay: number, signals: Named, mark = ""): string {
  return `${Lane.nameOf(delay, signals)}${mark}[${formatTime(Lane.lagOf(delay))}]`;
}

function bracketedTime(lag: number): string {
  return lag === 0 ? "n" : `(${formatTime(lag)})`;
}

function formatPhase({ rate, ratio }: Frequency, lag: number, digits: number | undefined): string {
  if (!ratio) return `${Complex.format(Complex.of(rate), digits)} * ${bracketedTime(lag)}`;
  return `${2 * ratio.turns} * pi * ${bracketedTime(lag)} / ${ratio.period}`;
}

function formatAtom(atom: Atom, digits: number | undefined): string {
  switch (atom.kind) {
    case "time":
      return bracketedTime(atom.lag);
    case "phase":
      return formatPhase(atom.frequency, atom.lag, digits);
    case "cycle":
      return `${atom.name}[${formatTime(atom.lag)}]`;
    case "parameter":
      return atom.parameter.name;
    case "call": {
      const argument = `(${formatCoefficient(atom.argument, digits)})`;
      if (atom.name === "reciprocal") return `${argument}^-1`;
      return atom.name === "group" ? argument : `${atom.name}${argument}`;
    }
  }
}

function formatPart({ atoms, weight }: Part, digits: number | undefined): string {
  const number = Complex.format(weight, digits);
  if (atoms.length === 0) return number;
  const product = atoms.map((atom) => formatAtom(atom, digits)).join(" * ");
  if (number === "1" || number === "-1") return number.slice(0, -1) + product;
  return `${weight.re !== 0 && weight.im !== 0 ? `(${number})` : number} * ${product}`;
}

/** Joins summands, turning `+ -a` into `- a`. */
export function joinSigned(summands: readonly string[]): string {
  return summands
    .map((text, k) => (k === 0 ? text : text.startsWith("-") ? `- ${text.slice(1)}` : `+ ${text}`))
    .join(" ");
}

/** Without `digits`, nothing is rounded. */
export function formatCoefficient(coefficient: Coefficient, digits?: number): string {
  return joinSigned(coefficient.map((part) => formatPart(part, digits))) || "0";
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function superscript(exponent: number): string {
  return exponent === 1 ? "" : String(exponent).replaceAll(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]!);
}

/** As mathematics: `x[n]·g1(|x[n-1]|)`, for the table at this `index`. */
export function formatTable({ monomial, envelope }: Table, index?: number): string {
  return `${formatMonomial(monomial)}·g${index === undefined ? "" : index + 1}(|x[${formatTime(envelope)}]|)`;
}

/** What a table's curve is, in a few words. */
export function describeCurve({ end, gains }: GainCurve): string {
  return `straight between ${gains.length} points from 0 to ${Complex.format(Complex.of(end), 6)}, and held beyond`;
}

/** `f1(x[n-1])`, for the curve at this `index`. */
export function formatCurve({ monomial }: Curve, index: number): string {
  return `f${index + 1}(${formatMonomial(monomial)})`;
}

/** What a curve is, in a few words. */
export function describeSpline({ knots, pieces, below, above }: Spline): string {
  const shape = ["constant", "straight"][pieces[0]!.length - 1] ?? "cubic";
  const [low, high] = [knots[0]!, knots.at(-1)!].map((knot) => Complex.format(Complex.of(knot), 6));
  const count = `${pieces.length} ${shape} piece${pieces.length > 1 ? "s" : ""}`;
  return `a curve of ${count} from ${low} to ${high}, ${below === 0 && above === 0 ? "held" : "straight"} beyond`;
}

/** As mathematics: `x[n]²·x*[n-1]·|x[n-2]|³`. */
export function formatMonomial({ factors }: Monomial, signals: Named = []): string {
  return factors
    .flatMap(({ delay, power, abs }) => [
      ...(power === 0 ? [] : [`${formatSample(delay, signals, power < 0 ? "*" : "")}${superscript(Math.abs(power))}`]),
      ...(abs === 0 ? [] : [`|${formatSample(delay, signals)}|${superscript(abs)}`]),
    ])
    .join("·");
}

const MAX_LISTED_TAPS = 8;

/** `b = [1, 0.5], a = [1, -0.9]` for each filter. A long list of taps gives way to their number. */
export function formatChain(chain: Chain, digits?: number): string {
  const list = (taps: readonly Complex[]): string =>
    taps.length > MAX_LISTED_TAPS
      ? `(${taps.length} taps)`
      : `[${taps.map((tap) => Complex.format(tap, digits)).join(", ")}]`;
  return chain.map(({ b, a }) => `b = ${list(b)}, a = ${list(a)}`).join(", then ");
}
