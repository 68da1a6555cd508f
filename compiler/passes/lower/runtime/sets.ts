/** The values of one spec, for code that was compiled from another. */
import { createHash } from "node:crypto";
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { scalingOf, wordFor } from "../../program/set-words.ts";
import type { SetWord } from "../../program/set-words.ts";
import { Refusal } from "../../spec/model.ts";
import type { Model } from "../../spec/model.ts";
import { labelOf, labelsOf, slotsOf, valuesOf } from "./slots.ts";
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

/** A cycle inside a factor is structure, and its name does not tell its values. */
function keyOf(slot: Slot): string {
  const cycles = Coefficient.leavesOf([slot.factor]).flatMap((leaf) => (leaf.kind === "cycle" ? leaf.values : []));
  return `${labelOf(slot)} ${cycles}`;
}

/** 31 bits, which any int holds. */
export function structureOf(slots: readonly Slot[], { signal }: Model): number {
  const text = JSON.stringify([signal, slots.map((slot) => [keyOf(slot), slot.values.length])]);
  return createHash("sha256").update(text).digest().readUInt32BE() >>> 1;
}

function refuse(key: string, reason: string): never {
  throw new Refusal(
    [key],
    `this spec has another structure: ${reason}`,
    "compile it anew, or add what it lacks to the compiled spec, with the value 0",
  );
}

/** What the spec leaves out of the structure is 0. */
export function setOf(model: Model, base: Model): CoefficientSet {
  const { signal } = base;
  if (model.signal !== signal) refuse("signal", `its signal is ${model.signal}, not ${signal}`);
  if (model.keepsLinear || JSON.stringify(model.target) !== JSON.stringify(base.target))
    refuse("target", "its target differs, and the target is compiled in");
  if (model.outputFilter && JSON.stringify(model.outputFilter) !== JSON.stringify(base.outputFilter))
    refuse("outputFilter", "its output filter differs, and that filter is compiled in");
  if ([model.system, model.start].some((form) => form?.blocks.length))
    refuse("kernels", "it has filters around an entry");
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
