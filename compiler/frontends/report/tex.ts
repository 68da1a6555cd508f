/** The algebra in TeX. A formula is a list of pieces, between which a line may break. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Atom, Part } from "../../math/algebra/coefficient.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import { groupByDirection } from "../../math/algebra/direction.ts";
import type { Form, Product } from "../../math/algebra/form.ts";
import { formatTime } from "../../math/algebra/format.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import type { Named } from "../../math/algebra/lanes.ts";
import type { Monomial } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import type { Chain } from "../../math/signals/chain.ts";
import type { Filter } from "../../math/signals/filter.ts";
import { formatCount } from "../../messages/wording.ts";

export type Formula = readonly string[];

/** A summand, made only if it is shown. Its first piece starts with its sign. */
type Summand = () => Formula;

const DIGITS = 5;
/** The summands shown of a sum in brackets. */
const MAX_INNER = 8;
/** The pieces after which a sum is cut, however few summands it has. */
const MAX_PIECES = 600;

const GREEK = new Set(
  "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega".split(" "),
);

export function texName(name: string): string {
  if (GREEK.has(name)) return `\\${name} `;
  if (/^[a-z]$/i.test(name)) return `${name} `;
  return `\\text{${name.replaceAll(/[^\p{L}\p{N}_.]/gu, " ").replaceAll("_", "\\_")}}`;
}

export function texNumber(value: Complex | number): string {
  const text = Complex.format(typeof value === "number" ? Complex.of(value) : value, DIGITS);
  return text
    .replaceAll(/(?<![\d.])0\.0000\d+/g, (small) => Number(small).toExponential())
    .replaceAll(/e\+?(-?\d+)/g, "{\\cdot}10^{$1}")
    .replace("j", "\\mathrm{j}");
}

const raised = (exponent: number): string => (exponent === 1 ? "" : `^{${exponent}}`);
const time = (lag: number): string => formatTime(lag).replace(/[-+]/, "{$&}");
const bracketedTime = (lag: number): string => (lag === 0 ? "n" : `(${time(lag)})`);

function around(open: string, formula: Formula, close: string): Formula {
  return formula.map((piece, k) => (k === 0 ? open : "") + piece + (k === formula.length - 1 ? close : ""));
}

/** Side by side, with no break where two factors meet unless one has breaks of its own. */
function product(factors: readonly Formula[]): Formula {
  const spaced = factors.filter((factor) => factor.length > 0);
  if (spaced.every((factor) => factor.length === 1)) return spaced.length > 0 ? [spaced.join("\\,")] : [];
  return spaced.flatMap((factor, k) => around(k > 0 ? "\\," : "", factor, ""));
}

function weighted(weight: Complex, factors: readonly Formula[]): Formula {
  const isCompound = weight.re !== 0 && weight.im !== 0;
  const isNegative = !isCompound && weight.re + weight.im < 0;
  const number = texNumber(isNegative ? Complex.scale(weight, -1) : weight);
  const rest = product(factors);
  const sign = isNegative ? "{}-" : "{}+";
  if (number === "1" && rest.length > 0) return around(sign, rest, "");
  const lead = sign + (isCompound ? `(${number})` : number);
  return rest.length === 0 ? [lead] : around(`${lead}\\,`, rest, "");
}

/** Typesets a sum up to `limit` summands, and says how many it leaves out. */
function sum(summands: readonly Summand[], limit: number): Formula {
  const pieces: string[] = [];
  let shown = 0;
  while (shown < Math.min(limit, summands.length) && pieces.length < MAX_PIECES) pieces.push(...summands[shown++]!());
  if (shown < summands.length) pieces.push(`{}+\\cdots\\text{ (${formatCount(summands.length - shown)} more)}`);
  const [first = "0", ...rest] = pieces;
  return [first.replace(/^\{\}\+?/, ""), ...rest];
}

function texAtom(atom: Atom): Formula {
  switch (atom.kind) {
    case "time":
      return [bracketedTime(atom.lag)];
    case "phase": {
      const { rate, ratio } = atom.frequency;
      const n = bracketedTime(atom.lag);
      return [ratio ? `${2 * ratio.turns}\\pi ${n}/${ratio.period}` : `${texNumber(rate)}\\,${n}`];
    }
    case "cycle":
      return [`${texName(atom.name)}[${time(atom.lag)}]`];
    case "parameter":
      return [texName(atom.parameter.name)];
    case "call": {
      const argument = texCoefficient(atom.argument);
      if (atom.name === "reciprocal") return around("(", argument, ")^{-1}");
      return around(atom.name === "group" ? "(" : `\\text{${atom.name}}(`, argument, ")");
    }
  }
}

function texPart({ atoms, weight }: Part): Formula {
  const powers = atoms.flatMap((atom, k) => {
    if (atoms[k - 1]?.key === atom.key) return [];
    const exponent = atoms.filter(({ key }) => key === atom.key).length;
    const isBare = exponent === 1 || atom.kind !== "call" || atom.name === "group";
    return [around(isBare ? "" : "(", texAtom(atom), (isBare ? "" : ")") + raised(exponent))];
  });
  return weighted(weight, powers);
}

function texCoefficient(coefficient: Coefficient): Formula {
  return sum(
    coefficient.map((part) => () => texPart(part)),
    MAX_INNER,
  );
}

/** A direction has a weight of 1, so a single part needs no brackets. */
function texFactor(direction: Coefficient): Formula {
  if (direction.length > 1) return around("(", texCoefficient(direction), ")");
  return direction[0]!.key === "" ? [] : texCoefficient(direction);
}

function texMonomial({ factors }: Monomial, signals: Named = []): Formula {
  const sample = (delay: number, mark = ""): string =>
    `${Lane.of(delay) > 0 ? texName(Lane.nameOf(delay, signals)) : "x"}${mark}[${time(Lane.lagOf(delay))}]`;
  return product(
    factors.flatMap(({ delay, power, abs }) => [
      power === 0 ? [] : [`${sample(delay, power < 0 ? "^*" : "")}${raised(Math.abs(power))}`],
      abs === 0 ? [] : [`\\text{|}${sample(delay)}\\text{|}${raised(abs)}`],
    ]),
  );
}

function texPowers({ powers }: Product, limit: number, signals?: Named): Formula {
  return product(
    powers.map(({ base, exponent }) =>
      around("(", texForm(base, Math.min(limit, MAX_INNER), signals), `)${raised(exponent)}`),
    ),
  );
}

/** A varying factor that several terms share is written once. Each sum shows at most `limit` summands. */
export function texForm(form: Form, limit: number, signals?: Named): Formula {
  const { terms, products, tables, curves, blocks } = withWholeCurves(form);
  const items = [
    ...Polynomial.sorted(terms).map(({ coefficient, monomial }) => ({
      coefficient,
      tex: () => texMonomial(monomial, signals),
    })),
    ...tables.map(({ coefficient, monomial, envelope }, k) => ({
      coefficient,
      tex: () => product([texMonomial(monomial), [`g_{${k + 1}}(\\text{|}x[${time(envelope)}]\\text{|})`]]),
    })),
    ...curves.map(({ coefficient, monomial }, k) => ({
      coefficient,
      tex: () => around(`f_{${k + 1}}(`, texMonomial(monomial), ")"),
    })),
    ...products.map((item) => ({ coefficient: item.coefficient, tex: () => texPowers(item, limit, signals) })),
    ...blocks.map(({ before, body, after }, k) => ({
      coefficient: Coefficient.ONE,
      tex: (): Formula => [
        after.length > 0 ? `A_{${k + 1}}\\{` : "\\{",
        ...texForm(body, limit, signals),
        before.length > 0 ? `\\text{ on }B_{${k + 1}}\\{x\\}\\}` : "\\}",
      ],
    })),
  ];
  const summands = groupByDirection(items).flatMap(({ direction, members }): Summand[] => {
    const each = (factor: () => Formula): Summand[] =>
      members.map(
        ({ item, weight }) =>
          () =>
            weighted(weight, [factor(), item.tex()]),
      );
    if (members.length === 1 || direction.every(({ key }) => key === "")) return each(() => texFactor(direction));
    const bracket = (): Formula => {
      const bare = each(() => []);
      return around("\\cdot(", sum(bare, limit), ")");
    };
    return [() => weighted(Complex.ONE, [texFactor(direction), bracket()])];
  });
  return sum(summands, limit);
}

export function texFilter({ b, a }: Filter): Formula {
  const polynomial = (taps: readonly Complex[]): Formula => {
    const summands = taps.flatMap((tap, lag) =>
      Complex.isZero(tap) ? [] : () => weighted(tap, lag > 0 ? [[`z^{-${lag}}`]] : []),
    );
    return sum(summands, MAX_INNER);
  };
  if (a.length === 1) return polynomial(b.map((tap) => Complex.divide(tap, a[0]!)));
  return [...around("(", polynomial(b), ")"), ...around("{}/(", polynomial(a), ")")];
}

/** Filters in a row, as a product. */
export function texChain(chain: Chain): Formula {
  if (chain.length === 1) return texFilter(chain[0]!);
  return chain.flatMap((filter, k) => around(k > 0 ? "\\cdot(" : "(", texFilter(filter), ")"));
}
