/** A model of filters and a curve, as the entries of a spec. */
import { joinSigned } from "../../../math/algebra/format.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy } from "../../../math/numbers/lists.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import type { Settings } from "../../options.ts";
import { written } from "../draft.ts";
import type { Entries } from "../draft.ts";
import type { Blocks, Product } from "./blocks.ts";

/** Poles near the unit circle need nearly all the digits of a double. */
const RECURSIVE_DIGITS = 14;

function factorText(value: Complex): string {
  return value.re !== 0 && value.im !== 0 ? `(${written(value)})` : String(written(value));
}

const sampleText = (delay: number): string => `x[n${delay > 0 ? "-" : delay < 0 ? "+" : ""}${Math.abs(delay) || ""}]`;

function productText(product: Product, isReal: boolean, sample: (delay: number) => string): string {
  const factors = product.map((delay, k) => (isReal || k === 0 ? sample(delay) : `abs(${sample(delay)})`));
  return groupBy(factors, (factor) => factor)
    .map(([factor, ...equals]) => (equals.length > 0 ? `${factor}^${equals.length + 1}` : factor))
    .join(" * ");
}

function filterOf({ b, a }: Filter) {
  const list = (taps: readonly Complex[]) =>
    taps.map((tap) => written(tap, a.length > 1 ? RECURSIVE_DIGITS : undefined));
  return { b: list(b), ...(a.length > 1 && { a: list(a) }) };
}

function entry(before: Filter | undefined, terms: readonly string[], after?: Filter): Entries[number] {
  return {
    ...(before && { before: filterOf(before) }),
    expression: joinSigned(terms),
    ...(after && { after: filterOf(after) }),
  };
}

function termsOf(
  { products, weights }: Pick<Blocks, "products" | "weights">,
  sign: number,
  isReal: boolean,
  sample: (lag: number) => string,
): string[] {
  return products.map(
    (product, k) => `${factorText(Complex.scale(weights[k]!, sign))} * ${productText(product, isReal, sample)}`,
  );
}

/** A direct form: its input, plus a curve between two filters, plus an offset. */
export function startOf(added: Omit<Blocks, "structure">, isReal: boolean): Entries {
  const terms = termsOf(added, 1, isReal, (lag) => sampleText(added.delay + lag));
  return [entry(undefined, ["x[n]", factorText(added.offset)]), entry(added.before, terms, added.after)];
}

/** `blocks` is in the capture's own units. A loop's kernels hold its first round, and its `start` undoes all rounds. */
export function entriesOf(blocks: Blocks, { mode, signal }: Settings): { kernels: Entries; start?: Entries } {
  const { structure, delay, before, after, offset } = blocks;
  const curve = (sign: number, sample: (lag: number) => string): string[] =>
    termsOf(blocks, sign, signal === "real", sample);
  const late = (lag: number): string => sampleText(delay + lag);
  // An offset behind the system is the instrument's, and no predistorter can reach it.
  const offsets = (sign: number): string[] =>
    mode === "pre" || Complex.isZero(offset) ? [] : [factorText(Complex.scale(offset, sign))];
  const offsetEntry = offsets(1).map((term) => entry(undefined, [term]));
  if (structure !== "loop") return { kernels: [entry(before, [late(0), ...curve(1, late)], after), ...offsetEntry] };

  const shift = signal === "real" ? (mode === "pre" ? offset.re : 0) - (blocks.rest ?? 0) : 0;
  const moved = (lag: number): string =>
    shift === 0 ? sampleText(lag) : `(${joinSigned([sampleText(lag), factorText(Complex.of(shift))])})`;
  return {
    kernels: [entry(undefined, [late(0)], after), entry(after, curve(1, late), after), ...offsetEntry],
    start: [
      entry(undefined, ["x[n]", ...offsets(-1)]),
      mode === "post" ? entry(undefined, curve(-1, moved), after) : entry(after, curve(-1, moved)),
    ],
  };
}
