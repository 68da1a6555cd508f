/** What a fit says about the linear response that it keeps, and about the structure that it found. */
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf, range } from "../../../math/numbers/lists.ts";
import { spectrumOfChain } from "../../../math/signals/chain.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { amount } from "../../../messages/wording.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { filtersOf, hasMemory } from "./blocks.ts";
import type { Blocks, Structure } from "./blocks.ts";
import type { Found } from "./structure.ts";
import type { Draft } from "../draft.ts";

export interface KeptResponse {
  readonly regularization: number;
  readonly relaxation: number;
  /** Where the curve lies against the filters, and the model in words. */
  readonly structure: Structure;
  readonly description: string;
  /** The error of each structure that was tried, in dB on held-out samples. */
  readonly structures: readonly { readonly structure: Structure; readonly nmse: number }[];
  /** The gain in dB, octave by octave, at frequencies in parts of the sample rate. */
  readonly gains: readonly { readonly frequency: number; readonly gain: number }[];
}

export const STRUCTURE_NAMES: Readonly<Record<Structure, string>> = {
  none: "a filter alone",
  before: "a curve, then a filter",
  after: "a filter, then a curve",
  between: "a curve between two filters",
  loop: "a curve inside a feedback loop",
};

/** Twice the taps of the longest filter that is fitted. */
const BINS = 2 ** 14;
const OCTAVES = { real: 10, complex: 5 };

function sizeText({ b, a }: Filter): string {
  return a.length > 1 ? amount(a.length - 1, "pole") : amount(b.length, "tap");
}

function descriptionOf(blocks: Blocks): string {
  const { structure, products } = blocks;
  const order = maxOf(products.map(({ length }) => length));
  const curve =
    products.length > 0 ? `; ${hasMemory(blocks) ? "general terms up to" : "a curve of"} order ${order}` : "";
  return `${STRUCTURE_NAMES[structure]} (${filtersOf(blocks).map(sizeText).join(" and ")}${curve})`;
}

/** `blocks` is in the capture's own units. `peak` is the response's highest gain. */
export function keptResponseOf(blocks: Blocks, { rivals }: Found, draft: Draft, isReal: boolean) {
  const spectrum = spectrumOfChain(filtersOf(blocks), BINS);
  const powers = range(BINS).map((bin) => spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2);
  const octaves = range(isReal ? OCTAVES.real : OCTAVES.complex).map((k) => 0.4 / 2 ** k);
  const frequencies = [...(isReal ? [] : [...octaves.map((frequency) => -frequency), 0]), ...octaves.toReversed()];
  const response: KeptResponse = {
    structure: blocks.structure,
    description: descriptionOf(blocks),
    structures: rivals.map((rival) => ({ structure: rival.blocks.structure, nmse: rival.error })),
    gains: frequencies.map((frequency) => ({ frequency, gain: decibels(powers.at(Math.round(frequency * BINS))!) })),
    regularization: draft.regularization!,
    relaxation: draft.relaxation ?? 1,
  };
  return { response, peak: Complex.of(Math.sqrt(maxOf(powers))) };
}
