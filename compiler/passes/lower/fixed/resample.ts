/** A whole linearizer without memory as one even table of 16 bits, with straight lines between its entries. */
import { range } from "../../../math/numbers/lists.ts";
import { Graph, minus, plus } from "../../program/graph.ts";
import type { Node, Section } from "../../program/program.ts";
import { held } from "../curves.ts";
import { once } from "../sections.ts";
import { HALF_MOST } from "./arithmetic.ts";
import { Words } from "./words.ts";

/** Entry k is the output for the sample `low` + k·2^`shift`. Samples are held from `low` to `high`. */
export interface Resampled {
  readonly low: number;
  readonly high: number;
  readonly shift: number;
  readonly entries: readonly number[];
  /** The largest over all samples, in last bits of the output. */
  readonly error: number;
}

/** A rise of 17 bits times a fraction of these fits a word. */
const MAX_SHIFT = 13;

const fits = (value: number): boolean => value >= -HALF_MOST - 1 && value <= HALF_MOST;

/** The shortest table within `tolerance`. `outputs` are unrounded, one for each sample from `first` on. */
export function resample(outputs: Float64Array, first: number, tolerance: number): Resampled {
  const saturated = outputs.map((value) => Math.max(-HALF_MOST - 1, Math.min(HALF_MOST, value)));
  const from = Math.max(0, saturated.findIndex((value) => value !== saturated[0]) - 1);
  const to =
    Math.max(
      from,
      saturated.findLastIndex((value) => value !== saturated.at(-1)),
    ) + 1;
  const wanted = saturated.subarray(from, to + 1);
  const last = wanted.length - 1;
  for (let shift = MAX_SHIFT; ; shift--) {
    const step = 2 ** shift;
    const entries = range((last >> shift) + 1).map((k) => Math.round(wanted[k * step]!) + 0);
    // The last line ends beyond the last sample, and passes through it.
    const [end, rest] = [entries.at(-1)!, last % step];
    if (shift > 0) entries.push(rest === 0 ? end : end + Math.round(((Math.round(wanted[last]!) - end) * step) / rest));
    let error = 0;
    for (let k = 0; k <= last && error <= tolerance; k++) {
      const [entry, next = entry] = [entries[k >> shift]!, entries[(k >> shift) + 1]];
      const value = entry + Math.floor(((next - entry) * (k % step)) / step + 0.5);
      error = fits(value) ? Math.max(error, Math.abs(value - wanted[k]!)) : Infinity;
    }
    if (error <= tolerance || shift === 0) return { low: first + from, high: first + to, shift, entries, error };
  }
}

/** `read` gives the sample as an integer. The section replaces `port` with its output. */
export function resampledSection(
  { low, high, shift, entries }: Resampled,
  port: string,
  read: (graph: Graph) => Node,
): Section {
  const graph = new Graph();
  const sum: Words["exact"] = (...args) => new Words(graph).exact(...args);
  const format = { exponent: 0, most: 2 ** 16 };
  const sample = graph.name(held(graph, read(graph), { low, high }), "held");
  const position = graph.name(sum([plus(sample)], format, { bias: 0 - low, offset: 0 - low }).node, "position");
  const meaning = `the output for the sample ${low} + ${2 ** shift} times the row`;
  const column = { values: entries, meaning, isShort: entries.every(fits) };
  const finish = (output: Node): Section =>
    graph.finish(once("linearize", "The direct form, from a table."), new Map([[port, graph.name(output, "result")]]));
  if (shift === 0) return finish(graph.lookup(column, position));
  const row = graph.name(graph.call("shift", position, graph.constant(shift)), "piece");
  const fraction = graph.name(graph.call("mask", position, graph.constant(2 ** shift - 1)), "fraction");
  const entry = graph.name(graph.lookup(column, row), "entry");
  const next = graph.name(graph.lookup(column, sum([plus(row)], format, { bias: 1, offset: 1 }).node), "next");
  const rise = graph.name(sum([plus(next), minus(entry)], format).node, "rise");
  const share = graph.name(sum([plus(rise, fraction)], format, { bias: 2 ** (shift - 1), shift }).node, "share");
  return finish(sum([plus(entry), plus(share)], format).node);
}
