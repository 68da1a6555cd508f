/** A block's named signals as nodes. Each is built once, when it is first needed. */
import { Form } from "../../math/algebra/form.ts";
import type { Block, Input } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { isRealTaps, keyOfChain } from "../../math/signals/chain.ts";
import type { Filter } from "../../math/signals/filter.ts";
import { laneNormsOf } from "../analysis/inputs.ts";
import { isZero } from "../program/graph.ts";
import { addendsOf } from "./evaluate.ts";
import type { Builder } from "./evaluate.ts";
import { filter, sharedPoles } from "./filter.ts";
import { streamOf } from "./stream.ts";
import type { Stream, Window } from "./stream.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

const keyOfPoles = ({ a }: Filter): string => keyOfChain([{ b: [Complex.ONE], a }]);

/** Gives the addends of forms in x, which is the window, and in the block's inputs. `amplitude` bounds the block's input. */
export function withInputs(
  builder: Builder,
  block: Block,
  window: Window,
  amplitude: number,
): (form: Form) => Iterable<Addend> {
  const { graph } = builder;
  const { inputs = [] } = block;
  const normsOf = laneNormsOf(block);
  const values = new Map<string, Value>();
  const banks = new Map<string, ReturnType<typeof sharedPoles>>();
  const once = (key: string, build: () => Value): Value => values.get(key) ?? values.set(key, build()).get(key)!;

  const build = ({ name, of, chain }: Input, size: number): Value => {
    let key = Form.keyOf(of);
    const siblings = inputs.filter((other) => Form.keyOf(other.of) === key).flatMap((other) => other.chain);
    const uses = (one: Filter): number => siblings.filter((other) => keyOfChain([other]) === keyOfChain([one])).length;
    let value = once(key, () => Value.sum(graph, addendsOn(of)));
    Value.named(graph, value, chain.length > 0 ? `${name} source` : name);
    // Fixed filters change places, so those that several signals have come first, and run once.
    for (const [k, next] of chain.toSorted((a, b) => uses(b) - uses(a)).entries()) {
      const [source, poles] = [value, `${key}|${keyOfPoles(next)}`];
      const label = k === chain.length - 1 ? name : `${name} stage${k + 1}`;
      const isShared = siblings.filter((other) => keyOfPoles(other) === keyOfPoles(next)).length > uses(next);
      key += `|${keyOfChain([next])}`;
      // A real signal, such as a power, stays real through a real filter.
      const own: Builder =
        isZero(source.im) && isRealTaps([...next.a, ...next.b]) ? { ...builder, signal: "real" } : builder;
      value = once(key, () => {
        if (isShared && !banks.has(poles)) banks.set(poles, sharedPoles(builder, next.a, source, name, size));
        return banks.get(poles)?.(next.b, label) ?? filter(own, [next], source, label, size);
      });
    }
    return value;
  };

  const addendsOn = (form: Form): Iterable<Addend> => {
    const terms = Form.allTerms(form);
    const own = streamOf(graph, window, terms);
    const streamAt = (delay: number): Stream => {
      const lane = Lane.of(delay);
      if (lane === 0) return own;
      const input = inputs[lane - 1]!;
      const head = once(`lane ${lane}`, () =>
        build(input, sumOf(normsOf(delay).map((norm, order) => norm * amplitude ** order))),
      );
      return streamOf(graph, { head, first: Lane.delayOf(lane), name: input.name }, terms);
    };
    return addendsOf(builder, form, {
      ...own,
      sample: (delay) => streamAt(delay).sample(delay),
      magnitude: (delay) => streamAt(delay).magnitude(delay),
      energy: (delay) => streamAt(delay).energy(delay),
      label: (delay) => streamAt(delay).label(delay),
    });
  };
  return addendsOn;
}
