/** The spec's output filter, as the linearizer's last section. */
import { Complex } from "../../math/numbers/complex.ts";
import type { Filter } from "../../math/signals/filter.ts";
import { amplitudeOf } from "../analysis/psi.ts";
import type { Section } from "../program/program.ts";
import type { Model } from "../spec/model.ts";
import { outputFilterGainOf } from "../spec/wanted.ts";
import type { Builder } from "./evaluate.ts";
import { filter } from "./filter.ts";
import { finish, newBuilder, once, read } from "./sections.ts";
import { DEFAULT_STRATEGY } from "./strategy.ts";
import { Value } from "./value.ts";
import type { Addend } from "./value.ts";

export const OUTPUT_FILTER = once("filter", "Passes the result through the output filter.");

/** Pairs are straight code, of 1.5 summands for each tap and part. Beyond this, a loop fits the processor's cache better. */
const MAX_PAIRED_TAPS = 512;

/** s, if b[k] = s·b[last − k] for all k from the first tap that is not 0. */
function symmetryOf(taps: readonly Complex[]): number | undefined {
  return [1, -1].find((sign) => taps.every((tap, k) => Complex.equals(tap, Complex.scale(taps.at(-1 - k)!, sign))));
}

/** In an FIR filter of linear phase, the two samples that share a tap are added first. */
function paired({ graph }: Builder, { b, a }: Filter, input: Value): Value | undefined {
  const delay = b.findIndex((tap) => !Complex.isZero(tap));
  const taps = b.slice(delay).map((tap) => Complex.divide(tap, a[0]!));
  const sign = a.length === 1 && taps.length <= MAX_PAIRED_TAPS ? symmetryOf(taps) : undefined;
  if (!sign) return undefined;
  const sample = (k: number): Value => Value.delay(graph, input, delay + k);
  const addends = taps.flatMap((tap, k): Addend[] => {
    const mirror = taps.length - 1 - k;
    if (k > mirror || Complex.isZero(tap)) return [];
    if (k === mirror) return [[Value.constant(graph, tap), sample(k)]];
    const other = sign > 0 ? sample(mirror) : Value.negate(graph, sample(mirror));
    return [[Value.constant(graph, tap), Value.named(graph, Value.sum(graph, [[sample(k)], [other]]), `pair${k}`)]];
  });
  return Value.named(graph, Value.sum(graph, addends), "filtered");
}

/** One section, or none for a spec without the filter. */
export function outputFilterSections(model: Model): Section[] {
  const { outputFilter, signal } = model;
  if (!outputFilter) return [];
  const builder = newBuilder(signal, DEFAULT_STRATEGY);
  const input = read(builder, "x");
  const amplitude = amplitudeOf(model) * outputFilterGainOf(model);
  const x = paired(builder, outputFilter, input) ?? filter(builder, [outputFilter], input, "filtered", amplitude);
  return [finish(builder, OUTPUT_FILTER, { x })];
}
