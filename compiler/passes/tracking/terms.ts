/** The statements that work out all terms at one sample, with each product formed once. */
import { Monomial } from "../../math/algebra/monomial.ts";
import type { Factor, SignalKind } from "../../math/algebra/monomial.ts";

/** The names of a real part and, unless it is 0, an imaginary one. */
type Pair = readonly [string, string?];

/** They read `x` around `n`, and leave the conjugates of the terms in `term`. */
export function termStatements(
  terms: readonly Monomial[],
  signal: SignalKind,
): { lines: string[]; multiplies: number } {
  const names = new Map<string, string>();
  const definitions: string[] = [];
  let multiplies = 0;
  const named = (expression: string, cost: number): string => {
    if (!names.has(expression)) {
      names.set(expression, `v${names.size}`);
      definitions.push(`const real ${names.get(expression)} = ${expression};`);
      multiplies += cost;
    }
    return names.get(expression)!;
  };
  const times = ([a, b]: Pair, [c, d]: Pair): Pair => {
    if (b && d) return [named(`${a} * ${c} - ${b} * ${d}`, 2), named(`${a} * ${d} + ${b} * ${c}`, 2)];
    return [named(`${a} * ${c}`, 1), b ? named(`${b} * ${c}`, 1) : d && named(`${a} * ${d}`, 1)];
  };
  const read = (stride: string, shift: number): string =>
    named(`x[${stride}n${shift === 0 ? "" : ` ${shift < 0 ? "-" : "+"} ${Math.abs(shift)}`}]`, 0);
  const sample = (delay: number): Pair =>
    signal === "real" ? [read("", -delay)] : [read("2 * ", -2 * delay), read("2 * ", 1 - 2 * delay)];
  const envelopes = ({ delay, abs }: Factor): Pair[] => {
    if (abs === 0) return [];
    const [re, im] = sample(delay);
    if (!im) return [[named(`abs(${re})`, 0)]];
    const square = named(`${re} * ${re} + ${im} * ${im}`, 2);
    return [...Array<Pair>(abs >> 1).fill([square]), ...(abs % 2 ? [[named(`sqrt(${square})`, 0)] as const] : [])];
  };
  const samples = ({ delay, power }: Factor): Pair[] => {
    if (power === 0) return [];
    const [re, im] = sample(delay);
    return Array<Pair>(Math.abs(power)).fill(power < 0 ? [re, named(`-${im}`, 0)] : [re, im]);
  };
  const stores = terms.flatMap((term, k) => {
    const { factors } = Monomial.conjugate(term, signal);
    const groups = [factors.flatMap(samples), factors.flatMap(envelopes)].filter((group) => group.length > 0);
    const [re, im = "0"] = groups.length > 0 ? groups.map((group) => group.reduce(times)).reduce(times) : ["1"];
    return signal === "real" ? [`term[${k}] = ${re};`] : [`term[${2 * k}] = ${re};`, `term[${2 * k + 1}] = ${im};`];
  });
  return { lines: [...definitions, ...stores], multiplies };
}
