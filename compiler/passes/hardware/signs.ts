/**
 * A slice only adds, so a product with a minus costs a subtracter. Often the sign can move instead: into a table, into
 * a difference, or out to the sum's one user. The bits stay, for −⌊v/2^k⌋ = ⌊(2^k − 1 − v)/2^k⌋.
 */
import { loopsOf, operandsOf } from "../program/program.ts";
import type { Node, NodeOf, Section, Summand } from "../program/program.ts";

function isProduct({ factors }: Summand): boolean {
  return factors.length === 2 && factors.every(({ op }) => op !== "constant");
}

export function isExact(node: Node): boolean {
  return node.op === "total" || (node.op === "fixed" && node.shift === 0 && !node.range);
}

export class Signs {
  private readonly uses = new Map<Node, number>();

  constructor({ nodes, lines, outputs }: Section) {
    const all = [...nodes, ...loopsOf(nodes).flatMap(({ body }) => body)];
    for (const node of [...all.flatMap(operandsOf), ...lines.map(({ source }) => source), ...outputs.values()])
      this.uses.set(node, (this.uses.get(node) ?? 0) + 1);
  }

  hasOneUser(node: Node): boolean {
    return this.uses.get(node) === 1;
  }

  private isOpenSum(node: Node): node is NodeOf<"fixed"> {
    return node.op === "fixed" && !node.range && this.hasOneUser(node);
  }

  /** Whether a value's opposite costs no more than the value. */
  private isFree(node: Node): boolean {
    if (node.op === "periodic" || (node.op === "call" && node.column && "values" in node.column))
      return this.hasOneUser(node);
    if (!this.isOpenSum(node)) return false;
    const { summands } = node;
    if (!summands.some(isProduct) && summands.some(({ negative }) => negative)) return true;
    return summands.every(({ factors }) => factors.some((factor) => this.isFree(factor)));
  }

  /** The factor to take with its sign reversed, in a summand that has the sign `negative` where it is used. */
  reversed(summand: Summand, negative: boolean): Node | undefined {
    const free = summand.factors.find((factor) => this.isFree(factor));
    if (free) return negative ? free : undefined;
    if (isProduct(summand) && !negative) return undefined;
    const isTaken = (part: Summand): boolean => part.negative && !part.factors.some((factor) => this.isFree(factor));
    return summand.factors.find((factor) => this.isOpenSum(factor) && factor.summands.every(isTaken));
  }
}
