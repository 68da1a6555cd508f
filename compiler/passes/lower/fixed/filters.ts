/** What filters need in integers: a bound on each of their values, and an end to their ringing. */
import { peakGainOfChain } from "../../../math/signals/chain.ts";
import { decayTime } from "../../../math/signals/filter.ts";
import { plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { Filtered, Node, Recursion } from "../../program/program.ts";
import { narrow } from "./arithmetic.ts";

/** Leaves room for the rounding that a recursion accumulates. */
export const ROUNDING_ROOM = 1 + 2 ** -6;
/** What is left of a response is below the last bit of a word. */
const DIED_AWAY = 2 ** -33;
const LONGEST_COUNT = 2 ** 30;

/** No input whose parts stay within `reachOf` takes the value further. */
export function provedReach({ input, chain }: Filtered, reachOf: (node: Node) => number): number {
  return ROUNDING_ROOM * peakGainOfChain(chain) * Math.hypot(...input.map(reachOf));
}

/**
 * Rounding can keep a recursion ringing for ever. This counts down while the drive is 0, and is no longer positive once
 * the exact response has died away: all that the recursion then holds is rounding, and it is cleared.
 */
export function countdown(graph: Graph, { a }: Recursion, drive: readonly Node[]): Node {
  const most = Math.min(LONGEST_COUNT, decayTime(a, DIED_AWAY));
  const line = graph.openLine();
  const last = graph.node({ op: "tap", line, delay: 1 });
  const lower = narrow(graph, { summands: [plus(last)], most, exponent: 0, offset: -1 }, { exponent: 0, most }).node;
  const count = drive.reduce(
    (otherwise, part) =>
      graph.call("pick", graph.constant(0), graph.call("abs", part), graph.constant(most), otherwise),
    lower,
  );
  graph.feed(line, graph.name(count, "ringing"));
  return count;
}
