/** A model of filters and a curve, as the text of a spec. */
import { joinSigned } from "../../../math/algebra/format.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy } from "../../../math/numbers/lists.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { safeQuote } from "../../../passes/emit/text.ts";
import type { Settings } from "../../options.ts";
import { headLines } from "../../describe/spec.ts";
import { filtersOf, isLong } from "./blocks.ts";
import type { Blocks, Product } from "./blocks.ts";

/** How the linearizer runs. */
export interface Tuning {
  readonly iterations: number;
  readonly relaxation: number;
  readonly regularization: number;
  readonly limit: number;
  /** The linearizer leaves the signal as it is. */
  readonly isIdle?: boolean;
}

/** In the capture's own units. */
export interface BlockDraft extends Tuning, Pick<Settings, "name" | "mode" | "signal" | "sampleRate" | "tapsFile"> {
  readonly inputBound: number;
  readonly blocks: Blocks;
}

/** Poles near the unit circle need many digits. */
const DIGITS = { recursive: 14, other: 9 };

function factorText(value: Complex): string {
  const text = Complex.format(value, DIGITS.other);
  return value.re !== 0 && value.im !== 0 ? `(${text})` : text;
}

const sampleText = (delay: number): string => `x[n${delay > 0 ? "-" : delay < 0 ? "+" : ""}${Math.abs(delay) || ""}]`;

function productText(product: Product, isReal: boolean, sample: (delay: number) => string): string {
  const factors = product.map((delay, k) => (isReal || k === 0 ? sample(delay) : `abs(${sample(delay)})`));
  return groupBy(factors, (factor) => factor)
    .map(([factor, ...equals]) => (equals.length > 0 ? `${factor}^${equals.length + 1}` : factor))
    .join(" * ");
}

function filterText(filter: Filter, tapsFile: string | undefined): string {
  const digits = filter.a.length > 1 ? DIGITS.recursive : DIGITS.other;
  const list = (taps: readonly Complex[]): string => `[${taps.map((tap) => Complex.format(tap, digits)).join(", ")}]`;
  if (isLong(filter) && tapsFile !== undefined) return `{ b: { file: ${safeQuote(tapsFile)} } }`;
  return `{ b: ${list(filter.b)}${filter.a.length > 1 ? `, a: ${list(filter.a)}` : ""} }`;
}

/** The files that the spec names. A model has one long filter at most. */
export function filesOf({ blocks, tapsFile }: BlockDraft): { name: string; text: string }[] {
  const taps = filtersOf(blocks).find(isLong)?.b;
  if (!taps || tapsFile === undefined) return [];
  return [{ name: tapsFile, text: taps.map((tap) => `${Complex.format(tap, DIGITS.other)}\n`).join("") }];
}

function modelLines({ blocks, mode, signal, tapsFile, isIdle }: BlockDraft): string[] {
  const { structure, delay, before, after, products, weights, offset } = blocks;
  const entry = (first: Filter | undefined, terms: readonly string[], last?: Filter): string[] =>
    [
      ...(first ? [`before: ${filterText(first, tapsFile)}`] : []),
      `expression: ${joinSigned(terms)}`,
      ...(last ? [`after: ${filterText(last, tapsFile)}`] : []),
    ].map((line, k) => `${k === 0 ? "  - " : "    "}${line}`);
  const curve = (sign: number, sample: (lag: number) => string): string[] =>
    products.map(
      (product, k) =>
        `${factorText(Complex.scale(weights[k]!, sign))} * ${productText(product, signal === "real", sample)}`,
    );
  const late = (lag: number): string => sampleText(delay + lag);
  // An offset behind the system is the instrument's, and no predistorter can reach it.
  const offsets = (sign: number): string[] =>
    mode === "pre" || isIdle || Complex.isZero(offset) ? [] : [factorText(Complex.scale(offset, sign))];
  const offsetEntry = offsets(1).flatMap((term) => entry(undefined, [term]));
  if (structure !== "loop") return ["kernels:", ...entry(before, [late(0), ...curve(1, late)], after), ...offsetEntry];

  const kernels = [
    "# The linear response, and the loop's first round. The start undoes all rounds.",
    "kernels:",
    ...entry(undefined, [late(0)], after),
    ...entry(after, curve(1, late), after),
    ...offsetEntry,
  ];
  if (isIdle) return kernels;
  const shift = signal === "real" ? (mode === "pre" ? offset.re : 0) - (blocks.rest ?? 0) : 0;
  const moved = (lag: number): string =>
    shift === 0 ? sampleText(lag) : `(${joinSigned([sampleText(lag), factorText(Complex.of(shift))])})`;
  const correction = mode === "post" ? entry(undefined, curve(-1, moved), after) : entry(after, curve(-1, moved));
  return [...kernels, "start:", ...entry(undefined, ["x[n]", ...offsets(-1)]), ...correction];
}

/** `notes` open the file as a comment. */
export function blockSpecText(draft: BlockDraft, notes: readonly string[] = []): string {
  const { name, mode, signal, sampleRate, inputBound, iterations, relaxation, regularization, limit } = draft;
  const keys = {
    name: name === undefined ? undefined : safeQuote(name),
    mode,
    signal,
    sampleRate,
    inputBound,
    target: "linear",
    regularization,
    iterations,
    relaxation: relaxation === 1 ? undefined : relaxation,
    limit,
  };
  return [...headLines(notes, keys), ...modelLines(draft), ""].join("\n");
}
