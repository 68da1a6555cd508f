/** Says coefficients in the spec's own words. The algebra has multiplied its definitions out, so they are found again. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Definition } from "../../math/algebra/coefficient.ts";
import { pivotOf, ratio, roundedKey } from "../../math/algebra/direction.ts";
import { formatCoefficient, formatTime, joinSigned } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import { asciiName } from "../../messages/wording.ts";
import { valueWords } from "./names.ts";

/** The digits of a number in a comment. */
export const DIGITS = 6;
/** A difference this much smaller than its operands is only their rounding. */
const NOISE = 1e-12;

/** offset + factor · name[n - lag] */
interface Match {
  readonly name: string;
  readonly lag: number;
  readonly offset: Complex;
  readonly factor: Complex;
}

/** The coefficient as offset + size · shape. Coefficients with the same `shape` differ in offset and size alone. */
function takeApart(coefficient: Coefficient): { offset: Complex; size: Complex; shape: string } {
  const varying = coefficient.filter((part) => part.atoms.length > 0);
  const size = varying.length > 0 ? pivotOf(varying) : Complex.ZERO;
  return {
    offset: coefficient.find((part) => part.atoms.length === 0)?.weight ?? Complex.ZERO,
    size,
    shape: roundedKey(Coefficient.mapWeights(varying, (weight) => ratio(weight, size))),
  };
}

/** A name is letters, digits and underscores, so that this is all that a formula needs to be safe in a comment. */
export function inAscii(formula: string): string {
  return formula.replaceAll(/[^ -~]+/gu, (letters) => asciiName(letters));
}

/** `weight * factor`, without a weight of 1, and with brackets around a weight that is a sum. */
export function weighted(weight: string, factor: string): string {
  if (factor === "") return weight;
  if (weight === "1" || weight === "-1") return weight.slice(0, -1) + factor;
  const outside = weight.replaceAll(/\[[^\]]*\]/g, "");
  return `${/ [-+] |\d[-+][\d.]/.test(outside) ? `(${weight})` : weight} * ${factor}`;
}

export class Vocabulary {
  private readonly byShape: ReadonlyMap<string, ({ name: string } & ReturnType<typeof takeApart>)[]>;

  constructor(definitions: readonly Definition[] = []) {
    const withParts = definitions.flatMap(({ name, value }) =>
      Coefficient.isReal(value)
        ? [{ name, value }]
        : [
            { name, value },
            { name: `Re ${name}`, value: Coefficient.realPart(value) },
            { name: `Im ${name}`, value: Coefficient.imaginaryPart(value) },
          ],
    );
    const entries = withParts.map(({ name, value }) => ({ name, ...takeApart(value) }));
    this.byShape = new Map(groupBy(entries, (entry) => entry.shape).map((group) => [group[0]!.shape, group]));
  }

  /** The definition that says the coefficient most briefly. Of equals it is the last, which builds on the others. */
  private find(coefficient: Coefficient): Match | undefined {
    if (Coefficient.constantValue(coefficient)) return undefined;
    const lags = Coefficient.leavesOf([coefficient]).flatMap((leaf) => ("lag" in leaf ? leaf.lag : []));
    const matches = [...new Set([0, ...lags])].flatMap((lag) => {
      const own = takeApart(Coefficient.delay(coefficient, -lag));
      return (this.byShape.get(own.shape) ?? []).map(({ name, offset, size }) => {
        const factor = ratio(own.size, size);
        const rest = Complex.subtract(own.offset, Complex.multiply(factor, offset));
        const isNoise = Complex.abs(rest) <= NOISE * Complex.abs(own.offset);
        return { name, lag, factor, offset: isNoise ? Complex.ZERO : rest };
      });
    });
    const multiples = matches.filter((match) => Complex.isZero(match.offset));
    // A bare cosine is plainer than the offset and the factor that would make it of a definition.
    const isBare = coefficient.length === 1 && Complex.equals(coefficient[0]!.weight, Complex.ONE);
    return multiples.find(isUnscaled) ?? multiples[0] ?? (isBare ? undefined : matches.at(-1));
  }

  /** As in `1 - 0.001 * drift`. */
  text(coefficient: Coefficient): string {
    const match = this.find(coefficient);
    if (!match) return inAscii(formatCoefficient(coefficient, DIGITS));
    const { name, lag, offset, factor } = match;
    const product = weighted(Complex.format(factor, DIGITS), lag === 0 ? name : `${name}[${formatTime(lag)}]`);
    return inAscii(joinSigned([...(Complex.isZero(offset) ? [] : [Complex.format(offset, DIGITS)]), product]));
  }

  /** The names that the coefficient is made of, if it has one or two. */
  sources(coefficient: Coefficient): string[] {
    const match = this.find(coefficient);
    if (match) return [match.name];
    const names = Coefficient.leavesOf([coefficient]).flatMap((leaf) =>
      leaf.kind === "parameter" ? leaf.parameter.name : leaf.kind === "cycle" ? leaf.name : [],
    );
    return new Set(names).size <= 2 ? [...new Set(names)] : [];
  }

  /** The words for its variable: `kappa`, `kappa scaled` for a multiple, or `kappa coefficient` for any other. */
  words(coefficient: Coefficient): string {
    const sources = this.sources(coefficient).join(" ");
    const match = this.find(coefficient);
    if (!match || !Complex.isZero(match.offset) || match.lag !== 0) return valueWords(sources, "coefficient");
    return valueWords(sources, isUnscaled(match) ? "" : "scaled");
  }

  /** The name of a constant parameter with this value. Whole numbers are too likely to agree by chance. */
  constantName(value: number): string | undefined {
    if (Number.isInteger(value)) return undefined;
    const found = this.byShape
      .get("")
      ?.find(({ offset }) => offset.im === 0 && Math.abs(offset.re) === Math.abs(value));
    return found && `${found.offset.re === value ? "" : "-"}${inAscii(found.name)}`;
  }
}

function isUnscaled({ factor }: Match): boolean {
  return Complex.abs(Complex.subtract(factor, Complex.ONE)) <= NOISE;
}
