/** Finds the filters whose taps cycle among weighted terms. */
import { isZero, negated } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { NodeOf } from "../program/program.ts";
import type { WeightedMonomial } from "./horner.ts";
import type { Reader } from "./stream.ts";
import { Value } from "./value.ts";

/** Fewer products than this read as well written out. */
const MIN_TAPS = 8;
/** In fixed point, JavaScript adds halves of products, each below 2⁴⁷, and is exact below 2⁵³. */
const MAX_TAPS = 63;

function isCyclingTap({ monomial: { factors }, weight }: WeightedMonomial): boolean {
  const isLinear = factors.length === 1 && factors[0]!.power === 1 && factors[0]!.abs === 0;
  return isLinear && weight.re.op === "periodic" && isZero(weight.im);
}

const delayOf = ({ monomial }: WeightedMonomial): number => monomial.factors[0]!.delay;
const tapOf = ({ weight }: WeightedMonomial): NodeOf<"periodic"> => weight.re as NodeOf<"periodic">;

/** The output of each run of real taps with one period on neighbouring samples, and the terms that are in none. */
export function cyclingFilters(
  graph: Graph,
  terms: readonly WeightedMonomial[],
  reader: Reader,
): { outputs: Value[]; rest: readonly WeightedMonomial[] } {
  const taps = terms.filter(isCyclingTap).toSorted((a, b) => delayOf(a) - delayOf(b));
  if (taps.length < MIN_TAPS) return { outputs: [], rest: terms };
  const sampleOf = (term: WeightedMonomial): Value => reader.sample(delayOf(term));
  const follows = (last: WeightedMonomial, next: WeightedMonomial): boolean => {
    const { re, im } = sampleOf(last);
    if (tapOf(last).period !== tapOf(next).period || !isZero(im) || isZero(re) || negated(re)) return false;
    return graph.delay(re, 1) === sampleOf(next).re;
  };
  const runs: WeightedMonomial[][] = [];
  for (const tap of taps) {
    const run = runs.at(-1);
    if (run && run.length < MAX_TAPS && follows(run.at(-1)!, tap)) run.push(tap);
    else runs.push([tap]);
  }
  const filters = runs.filter((run) => run.length >= MIN_TAPS);
  const outputs = filters.map((run) => {
    const output = Value.sum(
      graph,
      run.map((term) => [term.weight, sampleOf(term)] as const),
    );
    const { line, delay } = sampleOf(run[1]!).re as NodeOf<"tap">;
    graph.cycle(output.re, { line, first: delay - 1, taps: run.map(tapOf) });
    return Value.named(graph, output, "filtered");
  });
  const taken = new Set(filters.flat());
  return { outputs, rest: terms.filter((term) => !taken.has(term)) };
}
