/** Whole systems as nodes: with the entries that lie between filters. Blocks that share a filter run it once. */
import { laneNormsOf } from "../analysis/inputs.ts";
import { formNorms } from "../analysis/kernels.ts";
import { withInputs } from "./inputs.ts";
import type { Window } from "./stream.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Block } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { peakFinder, peakNorms } from "../../math/bounds/profile.ts";
import { groupBy, sumOf } from "../../math/numbers/lists.ts";
import { cancelled, keyOfChain, peakGainOfChain } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { allShares } from "../analysis/psi.ts";
import { kernelsOf } from "../analysis/system-kernels.ts";
import { apply } from "./evaluate.ts";
import type { Builder } from "./evaluate.ts";
import { filter } from "./filter.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

/** A signal that is known to be one within `amplitude`, through `chain`. */
export interface Solution {
  readonly amplitude: number;
  readonly chain: Chain;
}

/** `amplitude` bounds the input. */
export function throughChain(builder: Builder, chain: Chain, input: Value, name: string, amplitude: number): Value {
  return filter(builder, chain, input, name, amplitude * peakGainOfChain(chain));
}

function outputPeak(block: Block, signal: SignalKind, amplitude: number): number {
  const { body, before, inputs } = block;
  if (inputs)
    return sumOf(formNorms(body, peakFinder(), laneNormsOf(block)).map((norm, order) => norm * amplitude ** order));
  const size = amplitude * peakGainOfChain(before);
  return sumOf(peakNorms(allShares(kernelsOf(body, signal))).map((norm, order) => norm * size ** order));
}

/**
 * The form's addends on a signal within `amplitude`, whose newest sample is the window's head. A filter that undoes the
 * chain of the `solution` puts out far less than its peak gain suggests.
 */
export function* applySystem(
  builder: Builder,
  form: Form,
  window: Window,
  amplitude: number,
  solution?: Solution,
): Generator<Addend> {
  const { graph, signal } = builder;
  const { blocks, ...plain } = Form.withoutZeros(form);
  yield* apply(builder, Form.of(plain), window);
  const windows = new Map<string, Window>([["", window]]);
  const windowAfter = (before: Chain): Window => {
    const [key, name] = [keyOfChain(before), `before${windows.size}`];
    if (windows.has(key)) return windows.get(key)!;
    const head = throughChain(builder, before, window.head, name, amplitude);
    if (solution) {
      const size = solution.amplitude * peakGainOfChain(cancelled([...solution.chain, ...before]));
      Value.map(head, (node) => graph.expect(node, size));
    }
    windows.set(key, { head, first: 0, name });
    return windows.get(key)!;
  };
  const readers = new Map<string, ReturnType<typeof withInputs>>();
  const addendsOf = (block: Block): Addend[] => {
    if (!block.inputs) return [...apply(builder, block.body, windowAfter(block.before))];
    const key = Form.keyOfInputs(block);
    if (!readers.has(key)) readers.set(key, withInputs(builder, block, windowAfter(block.before), amplitude));
    return [...readers.get(key)!(block.body)];
  };
  for (const [index, group] of groupBy(blocks, ({ after }) => keyOfChain(after)).entries()) {
    const addends = group.flatMap(addendsOf);
    const curve = Value.named(graph, Value.sum(graph, addends), `curve${index + 1}`);
    const peak = sumOf(group.map((block) => outputPeak(block, signal, amplitude)));
    yield [throughChain(builder, group[0]!.after, curve, `after${index + 1}`, peak)];
  }
}
