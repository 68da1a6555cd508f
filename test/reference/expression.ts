/** The spec's expression language: a recursive-descent parser and a tree walk. */
import * as Complex from "./complex.ts";

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[ij]?|[\p{L}_][\p{L}\d_]*|\S/gu;

const node = (op, operands, extra = {}) => ({
  op,
  operands,
  hasSample: extra.name === "x" || operands.some((operand) => operand.hasSample),
  ...extra,
});
const literal = (value) => node("number", [], { value });

function parse(text) {
  const tokens = text.match(TOKEN);
  let at = 0;
  const accept = (...wanted) => (wanted.includes(tokens[at]) ? tokens[at++] : undefined);
  const closedBy = (bracket) => {
    const inner = sum();
    if (!accept(bracket)) throw new Error(`no ${bracket} in ${text}`);
    return inner;
  };
  const chain = (operand, ...operators) => {
    let left = operand();
    for (let op; (op = accept(...operators));) left = node(op, [left, operand()]);
    return left;
  };
  const sum = () => chain(() => chain(signed, "*", "/"), "+", "-");
  const signed = () => {
    const sign = accept("+", "-");
    if (sign) return node(sign, [literal(Complex.ZERO), signed()]);
    const base = atom();
    return accept("^") ? node("^", [base, signed()]) : base;
  };
  const atom = () => {
    const token = tokens[at++];
    if (token === "(") return closedBy(")");
    if (/^[\d.]/.test(token))
      return literal(/[ij]$/.test(token) ? Complex.of(0, parseFloat(token)) : Complex.of(Number(token)));
    if (accept("(")) return node(token, [closedBy(")")]);
    return node("name", accept("[") ? [closedBy("]")] : [], { name: token });
  };
  const tree = sum();
  if (at !== tokens.length) throw new Error(`unexpected ${tokens[at]} in ${text}`);
  return tree;
}

const trees = new Map();

function treeOf(text) {
  if (!trees.has(text)) trees.set(text, parse(text));
  return trees.get(text);
}

const OPERATIONS = {
  ...Complex,
  "+": Complex.add,
  "-": Complex.subtract,
  "*": Complex.multiply,
  "/": Complex.divide,
  "^": Complex.power,
};

function valueOf(tree, n, lookUp) {
  if (tree.op === "number") return tree.value;
  const operands = tree.operands.map((operand) => valueOf(operand, n, lookUp));
  if (tree.op !== "name") return OPERATIONS[tree.op](...operands);
  if (tree.name === "n") return Complex.of(n);
  return tree.name === "pi" ? Complex.of(Math.PI) : lookUp(tree.name, operands[0]?.re ?? n);
}

/** A number or an expression at time n. `lookUp(name, time)` gives a parameter. */
export function coefficientAt(coefficient, n, lookUp) {
  return typeof coefficient === "number" ? Complex.of(coefficient) : valueOf(treeOf(coefficient), n, lookUp);
}

export const productOf = (ring, factors) => factors.reduce(ring.multiply, ring.constant(Complex.ONE));
export const sumOf = (ring, summands) => summands.reduce(ring.add, ring.constant(Complex.ZERO));

/** An expression in x at time n, where `sample(k)` is x[n-k] as a value of `ring`, and `sample(k, name)` that of a signal. */
export function polynomialAt(text, { n, lookUp, ring, sample, names = [] }) {
  const isSignal = (tree) => names.length > 0 && (names.includes(tree.name) || tree.operands.some(isSignal));
  const number = (tree) => valueOf(tree, n, lookUp);
  const walk = (tree) => {
    if (!tree.hasSample && !isSignal(tree)) return ring.constant(number(tree));
    const [a, b] = tree.operands;
    switch (tree.op) {
      case "name":
        return sample(n - number(a).re, tree.name);
      case "+":
        return ring.add(walk(a), walk(b));
      case "-":
        return ring.add(walk(a), ring.multiply(ring.constant(Complex.of(-1)), walk(b)));
      case "*":
        return ring.multiply(walk(a), walk(b));
      case "/":
        return ring.multiply(walk(a), ring.constant(Complex.divide(Complex.ONE, number(b))));
      case "^":
        return productOf(ring, Array(number(b).re).fill(walk(a)));
      default:
        return ring[tree.op](walk(a));
    }
  };
  return walk(treeOf(text));
}
