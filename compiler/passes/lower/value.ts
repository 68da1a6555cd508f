/** Complex arithmetic as real nodes. A real value has the constant 0 as its imaginary part, which folds away. */
import type { Complex } from "../../math/numbers/complex.ts";
import { isZero, minus, plus } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { Node, Summand } from "../program/program.ts";

export interface Value {
  readonly re: Node;
  readonly im: Node;
}

/** A value or a product of two, not added to anything yet. */
export type Addend = readonly [Value] | readonly [Value, Value];

/** Longer sums are cut into chains of this many products, which a processor can work on side by side. */
const CHAIN_LENGTH = 8;

function constant(graph: Graph, { re, im }: Complex): Value {
  return { re: graph.constant(re), im: graph.constant(im) };
}

function real(graph: Graph, re: Node): Value {
  return { re, im: graph.constant(0) };
}

function map({ re, im }: Value, change: (node: Node) => Node): Value {
  return { re: change(re), im: change(im) };
}

function negate(graph: Graph, value: Value): Value {
  return map(value, (node) => graph.sum([minus(node)]));
}

function conjugate(graph: Graph, { re, im }: Value): Value {
  return { re, im: graph.sum([minus(im)]) };
}

function named(graph: Graph, value: Value, name: string): Value {
  if (isZero(value.im)) return { re: graph.name(value.re, name), im: value.im };
  return { re: graph.name(value.re, `${name} re`), im: graph.name(value.im, `${name} im`) };
}

function summandsOf([a, b]: Addend): { re: Summand[]; im: Summand[] } {
  const nonzero = (...summands: Summand[]): Summand[] => summands.filter(({ factors }) => !factors.some(isZero));
  if (!b) return { re: nonzero(plus(a.re)), im: nonzero(plus(a.im)) };
  return { re: nonzero(plus(a.re, b.re), minus(a.im, b.im)), im: nonzero(plus(a.re, b.im), plus(a.im, b.re)) };
}

/** (a + jb)(c + jd) = c(a + b) − b(c + d) + j(c(a + b) + a(d − c)), where both parts share the sum of all first products. */
function sumInThrees(graph: Graph, addends: Iterable<Addend>): Value {
  const [shared, re, im]: [Summand[], Summand[], Summand[]] = [[], [], []];
  for (const addend of addends) {
    const [first, second] = addend;
    if (second && [first.re, first.im, second.re, second.im].every(({ op }) => op !== "constant")) {
      const [{ re: a, im: b }, { re: c, im: d }] = [second, first];
      shared.push(plus(c, graph.sum([plus(a), plus(b)])));
      re.push(minus(b, graph.sum([plus(c), plus(d)])));
      im.push(plus(a, graph.sum([plus(d), minus(c)])));
    } else {
      const summands = summandsOf(addend);
      re.push(...summands.re);
      im.push(...summands.im);
    }
  }
  const both = shared.length > 0 ? [plus(graph.name(graph.sum(shared), "shared"))] : [];
  return { re: graph.sum([...both, ...re]), im: graph.sum([...both, ...im]) };
}

/** Addends are drawn one at a time, so that each chain stands right after what it needs and few values are live. */
function sum(graph: Graph, addends: Iterable<Addend>): Value {
  if (graph.multipliers === 3) return sumInThrees(graph, addends);
  let total: Value | undefined;
  let re: Summand[] = [];
  let im: Summand[] = [];
  const close = (): Value => {
    const chain = { re: graph.sum(re), im: graph.sum(im) };
    [re, im] = [[], []];
    if (!total) return chain;
    named(graph, total, "sum");
    return { re: graph.sum([plus(total.re), plus(chain.re)]), im: graph.sum([plus(total.im), plus(chain.im)]) };
  };
  for (const addend of addends) {
    if (re.filter(({ factors }) => factors.length === 2).length >= CHAIN_LENGTH) total = close();
    const summands = summandsOf(addend);
    re.push(...summands.re);
    im.push(...summands.im);
  }
  return close();
}

function multiply(graph: Graph, a: Value, b: Value): Value {
  return sum(graph, [[a, b]]);
}

/** By squaring. `exponent` is 1 or more. */
function power(graph: Graph, base: Value, exponent: number, name: string): Value {
  if (exponent === 1) return base;
  const rest = power(graph, base, exponent % 2 === 0 ? exponent / 2 : exponent - 1, name);
  const word = ["squared", "cubed"][exponent - 2] ?? `power${exponent}`;
  return named(graph, multiply(graph, rest, exponent % 2 === 0 ? rest : base), `${name} ${word}`);
}

/** |value|² */
function energy(graph: Graph, { re, im }: Value): Node {
  return graph.sum([plus(re, re), plus(im, im)]);
}

function magnitude(graph: Graph, value: Value): Node {
  if (!isZero(value.im)) return graph.call("sqrt", energy(graph, value));
  return isZero(value.re) ? value.re : graph.call("abs", value.re);
}

function delay(graph: Graph, value: Value, samples: number): Value {
  return map(value, (node) => graph.delay(node, samples));
}

function scale(graph: Graph, value: Value, factor: Complex): Value {
  return multiply(graph, constant(graph, factor), value);
}

function subtract(graph: Graph, a: Value, b: Value): Value {
  return sum(graph, [[a], [negate(graph, b)]]);
}

export const Value = {
  constant,
  real,
  map,
  negate,
  conjugate,
  named,
  sum,
  multiply,
  power,
  energy,
  magnitude,
  delay,
  scale,
  subtract,
};
