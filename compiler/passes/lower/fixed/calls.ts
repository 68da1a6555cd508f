/** The operations other than sums, in integers. */
import type { Graph } from "../../program/graph.ts";
import type { NodeOf } from "../../program/program.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import {
  interpolatedRoot,
  ROOT_ERROR,
  shortShrinkage,
  SHRINKAGE_ERROR,
  WORST_ROOT_ERROR,
  WORST_SHRINKAGE_ERROR,
} from "./envelope.ts";
import { fractionBeyond, wholeRow } from "./lookup.ts";
import type { Words } from "./words.ts";

interface Means {
  readonly graph: Graph;
  readonly rootBits: number;
  readonly narrow: Words | undefined;
  /** Whether narrow words may give the result this relative error. */
  isTolerable(error: number): boolean;
  convert(value: Fixed, format: Format): Fixed;
}

/** `loss` is the most that the operation loses, where that does not follow from the format of its result. */
export function integerCall(
  node: NodeOf<"call">,
  operands: readonly Fixed[],
  { graph, rootBits, narrow, isTolerable, convert }: Means,
): { value: Fixed; loss?: number } {
  const [a, b] = operands as [Fixed, Fixed];
  const wordsFor = (error: number): Words | undefined => (narrow && isTolerable(error) ? narrow : undefined);
  switch (node.name) {
    case "abs":
      return { value: { exponent: a.exponent, most: a.most, node: graph.call("abs", a.node) }, loss: 0 };
    case "sqrt": {
      const words = wordsFor(ROOT_ERROR);
      if (!words) return { value: Integer.root(graph, a, rootBits) };
      const value = interpolatedRoot(graph, words, a);
      // The square may lose its last bit, and then gains one.
      const loss =
        WORST_ROOT_ERROR * Integer.reachOf(value) + Math.sqrt(2 ** (a.exponent + 1)) + 2 ** (value.exponent + 1);
      return { value, loss };
    }
    case "pick": {
      const isNeverReached = b.node.op === "constant" && Integer.reachOf(a) < b.node.value * 2 ** b.exponent;
      return { value: isNeverReached ? operands[2]! : Integer.pick(graph, operands, convert) };
    }
    case "row":
      return { value: wholeRow(graph, a, (node.operands[1] as NodeOf<"constant">).value) };
    case "fraction":
      return { value: fractionBeyond(graph, a, b, narrow) };
    default: {
      // The clamp's limit/max(size, limit) is the only division in Richardson's iteration.
      const least = a.node.op === "constant" ? a.node.value * 2 ** a.exponent : 0;
      const words = wordsFor(SHRINKAGE_ERROR);
      const short = words && shortShrinkage(graph, words, least, b);
      const value = short ?? Integer.shrinkage(graph, least, b);
      return { value, loss: (short ? WORST_SHRINKAGE_ERROR : 2 ** value.exponent) + 2 ** b.exponent / least };
    }
  }
}
