/** The range of each value of a set, for fixed point. */
import { Coefficient } from "../../../math/algebra/coefficient.ts";
import type { Form } from "../../../math/algebra/form.ts";
import type { Interval } from "../../../math/bounds/interval.ts";
import { supremumOf } from "../../../math/bounds/profile.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy, maxOf } from "../../../math/numbers/lists.ts";
import { peakGain } from "../../../math/signals/filter.ts";
import { channelsOf } from "../../../math/signals/samples.ts";
import { amplitudeOf } from "../../analysis/psi.ts";
import { Refusal } from "../../spec/model.ts";
import type { Model } from "../../spec/model.ts";
import { isSlot } from "../coefficients.ts";
import { labelOf, labelsOf, slotsOf, valuesOf } from "./slots.ts";
import type { Slot } from "./slots.ts";

/** A gain of 1 may then lie from 0 to 2, which holds all gains for which the plain iteration converges. */
const DEFAULT_SPREAD = 0.5;

/** By the place in the set: the coefficient with which a term alone gives `output` for a sample of `input`. */
function fullSizesIn({ terms, tables }: Form, input: number, output: number, channels: number): [number, number][] {
  return [
    ...terms.flatMap(({ coefficient, monomial }) =>
      Coefficient.leavesOf([coefficient])
        .filter(isSlot)
        .map(({ slot }): [number, number] => [slot, output / input ** monomial.order]),
    ),
    ...tables.flatMap(({ curve: { slot, gains }, monomial }) =>
      gains.map((_, k): [number, number] => [slot! + k * channels, output / input ** monomial.order]),
    ),
  ];
}

function peakOf({ values }: Slot): number {
  return maxOf(values.map(Complex.abs));
}

/** What is no term, such as a tap of a bracket, is measured by the largest of its kind, which its place names first. */
function peaksByKind(slots: readonly Slot[]): Map<Slot, number> {
  return new Map(
    groupBy(slots, ({ place }) => place.slice(0, place.lastIndexOf(":") + 1)).flatMap((kind) => {
      const peak = maxOf(kind.map(peakOf)) || 1;
      return kind.map((slot) => [slot, peak] as const);
    }),
  );
}

/** A label may be typed with ^ and *, as in an expression. */
function plainly(label: string): string {
  return label.replaceAll(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC")}`).replaceAll(/[\s*·]/g, "");
}

/** What the spec does not state is the value ± spread·(its magnitude + its full size). */
export function valueRangesOf(model: Model): Interval[] {
  const { signal, inputBound, target, coefficientRange } = model;
  const { spread = DEFAULT_SPREAD, values: listed = {} } = coefficientRange ?? {};
  const { form, start, slots } = slotsOf(model);
  const [channels, amplitude] = [channelsOf(signal), amplitudeOf(model)];
  const fullSizes = new Map([
    ...fullSizesIn(form, inputBound, inputBound * peakGain(target), channels),
    ...(start ? fullSizesIn(start, amplitude, amplitude, channels) : []),
  ]);
  const peaks = peaksByKind(slots);
  const keys = new Map(Object.keys(listed).map((key) => [plainly(key), key]));
  const unused = new Map(keys);
  const ranges: Interval[] = [];
  for (const slot of slots) {
    const ofTerm = fullSizes.get(ranges.length);
    const full = ofTerm === undefined ? peaks.get(slot)! : ofTerm / (supremumOf(slot.factor) || Infinity);
    const reach = spread * (peakOf(slot) + full);
    const labels = labelsOf([slot], signal);
    valuesOf([slot], signal).forEach((value, k) => {
      const key = keys.get(plainly(labels[k]!)) ?? keys.get(plainly(labelOf(slot)));
      const [low, high] = key === undefined ? [value - reach, value + reach] : listed[key]!;
      if (!(low! <= value && value <= high!))
        throw new Refusal(
          ["coefficientRange", "values", key!],
          `${labels[k]} is ${value}, which is outside this range`,
          "the code starts with the spec's own values, so each range must hold them",
        );
      unused.delete(plainly(labels[k]!));
      ranges.push({ low: low!, high: high! });
    });
    unused.delete(plainly(labelOf(slot)));
  }
  const [unknown] = unused.values();
  if (unknown !== undefined)
    throw new Refusal(
      ["coefficientRange", "values", unknown],
      "the set has no value with this label",
      "`volterrac export` lists the labels",
    );
  return ranges;
}
