/** The values of one spec, for code that was compiled from another. */
import { createHash } from "node:crypto";
import { Complex } from "../../../math/numbers/complex.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { scalingOf, wordFor } from "../../program/set-words.ts";
import type { SetWord } from "../../program/set-words.ts";
import { keyOfChain } from "../../../math/signals/chain.ts";
import { movedLike } from "../../analysis/keep-linear.ts";
import { Refusal } from "../../spec/model.ts";
import type { Model } from "../../spec/model.ts";
import { cyclesIn, labelOf, labelsOf, slotsOf, valuesOf } from "./slots.ts";
import type { Slot } from "./slots.ts";

export interface CoefficientSet {
  /** Equal to the emitted code's constant of this name. */
  readonly structure: number;
  /** What `load` takes: in fixed point, words. */
  readonly values: readonly number[];
  /** What each value stands for. */
  readonly labels: readonly string[];
  readonly fixed?: {
    /** Equal to the emitted code's constant of this name. */
    readonly scaling: number;
    /** The values before they were rounded to words. */
    readonly reals: readonly number[];
    readonly words: readonly SetWord[];
  };
}

/** A cycle inside a factor is structure. A block is known by its filters, wherever the spec lists it. */
function keyOf(slot: Slot): string {
  return `${labelOf({ ...slot, block: undefined })} ${cyclesIn([slot.factor])}${Object.values(slot.baked ?? {}).join()}`;
}

/** The names of what is baked around a slot, and differs from the nearest of the compiled ones. */
function differences({ baked = {} }: Slot, compiled: readonly Slot[]): string[] {
  const lists = compiled.map((slot) => Object.keys(baked).filter((name) => baked[name] !== slot.baked?.[name]));
  return lists.reduce((a, b) => (b.length < a.length ? b : a), Object.keys(baked));
}

/** 31 bits, which any int holds. */
export function structureOf(slots: readonly Slot[], { signal, written }: Model): number {
  const text = JSON.stringify([
    signal,
    slots.map((slot) => [keyOf(slot), slot.values.length]),
    ...(written ? [keyOfChain(written.target)] : []),
  ]);
  return createHash("sha256").update(text).digest().readUInt32BE() >>> 1;
}

function refuse(key: string, reason: string): never {
  throw new Refusal(
    [key],
    `this spec has another structure: ${reason}`,
    "compile it anew, or add what it lacks to the compiled spec, with the value 0",
  );
}

/** What the spec leaves out of the structure is 0. In `base` the target is resolved. */
export function setOf(unit: Model, base: Model): CoefficientSet {
  const { signal } = base;
  if (unit.signal !== signal) refuse("signal", `its signal is ${unit.signal}, not ${signal}`);
  const isKept = base.written?.isLinearKept ?? false;
  if (
    unit.keepsLinear !== isKept ||
    (!isKept && JSON.stringify(unit.target) !== JSON.stringify(base.written?.target[0] ?? base.target))
  )
    refuse("target", "its target differs, and the target is compiled in");
  const model = movedLike(unit, base);
  if (model.outputFilter && JSON.stringify(model.outputFilter) !== JSON.stringify(base.outputFilter))
    refuse("outputFilter", "its output filter differs, and that filter is compiled in");
  if (base.start && !model.start) refuse("kernels", "it has no `start`, and the compiled spec begins with one");
  const { slots } = slotsOf(base);
  const given = new Map(
    slotsOf(model)
      .slots.filter(({ values }) => !values.every(Complex.isZero))
      .map((slot) => [keyOf(slot), slot]),
  );
  const filled = slots.map((slot): Slot => {
    const values = given.get(keyOf(slot))?.values ?? [Complex.ZERO];
    if (slot.values.length % values.length !== 0) {
      refuse("kernels", `${labelOf(slot)} repeats after ${values.length} samples, not after ${slot.values.length}`);
    }
    given.delete(keyOf(slot));
    return { ...slot, values: slot.values.map((_, n) => values[n % values.length]!) };
  });
  const [extra] = given.values();
  const baked = extra ? differences(extra, slots) : [];
  if (extra?.block && !slots.some(({ block }) => block))
    refuse("kernels", "it has filters around an entry, or signals, and the compiled spec has none");
  if (baked.length > 0) refuse("kernels", `it differs in what is compiled in: ${baked.join(", ")}`);
  if (extra)
    refuse(
      "kernels",
      `the compiled spec has no ${labelOf(extra)}${given.size > 1 ? `, nor ${given.size - 1} more` : ""}`,
    );
  return { structure: structureOf(slots, base), values: valuesOf(filled, signal), labels: labelsOf(slots, signal) };
}

/** The set for code in fixed point with these words. One that its `load` would refuse is refused here. */
export function inWords(set: CoefficientSet, words: readonly SetWord[]): CoefficientSet {
  const values = words.map(({ fractionBits, low, high }, k) => {
    const word = wordFor(set.values[k]!, fractionBits);
    if (word >= low && word <= high) return word;
    const [from, to] = [low, high].map((end) => significant(end * 2 ** -fractionBits, 6));
    throw new Refusal(
      ["kernels"],
      `${set.labels[k]} is ${set.values[k]}, and the compiled code takes it from ${from} to ${to}`,
      "widen `coefficientRange` in the compiled spec, and compile it anew",
    );
  });
  return { ...set, values, fixed: { scaling: scalingOf(words), reals: set.values, words } };
}
