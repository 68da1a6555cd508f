/** The expressions of a spec as trees: `{ op, args }`, with `value` on a number and `name` on a name or a call. */

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[ij]?|[a-z_]\w*|\S/gi;

export function parseExpression(source) {
  const tokens = String(source).match(TOKEN) ?? [];
  const take = (...wanted) => (wanted.includes(tokens[0]) ? tokens.shift() : undefined);
  const fail = () => {
    throw new Error(`cannot read the expression "${source}" at "${tokens.join(" ")}"`);
  };

  const chain = (operators, operand) => () => {
    let tree = operand();
    for (let op; (op = take(...operators));) tree = { op, args: [tree, operand()] };
    return tree;
  };
  const product = chain(["*", "/"], signed);
  const sum = chain(["+", "-"], product);

  function signed() {
    if (take("+")) return signed();
    if (take("-")) return { op: "*", args: [{ op: "number", value: { re: -1, im: 0 }, args: [] }, signed()] };
    const base = atom();
    return take("^") ? { op: "^", args: [base, signed()] } : base;
  }

  function closedBy(bracket) {
    const tree = sum();
    return take(bracket) ? tree : fail();
  }

  function atom() {
    if (take("(")) return closedBy(")");
    const token = /^[\w.]/.test(tokens[0] ?? "") ? tokens.shift() : fail();
    if (/^[\d.]/.test(token)) {
      const size = parseFloat(token);
      return { op: "number", value: /[ij]$/.test(token) ? { re: 0, im: size } : { re: size, im: 0 }, args: [] };
    }
    if (take("[")) return { op: "sample", args: [closedBy("]")] };
    if (take("(")) return { op: "call", name: token, args: [closedBy(")")] };
    return { op: "name", name: token, args: [] };
  }

  const tree = sum();
  return tokens.length === 0 ? tree : fail();
}

export function hasSample(tree) {
  return tree.op === "sample" || tree.args.some(hasSample);
}
