/** A set of runtime coefficients in fixed point: one word of 32 bits for each value. */
import { createHash } from "node:crypto";

/** The word stands for itself over 2^`fractionBits`, and `load` takes it from `low` to `high`. */
export interface SetWord {
  readonly fractionBits: number;
  readonly low: number;
  readonly high: number;
}

/** Halves are rounded away from 0, as emitted code does with a float. */
export function wordFor(value: number, fractionBits: number): number {
  return Math.sign(value) * Math.round(Math.abs(value) * 2 ** fractionBits) + 0;
}

/** The tables with which emitted code loads a set. */
export function columnsOfWords(
  words: readonly SetWord[],
): { name: string; meaning: string; values: number[]; isShort?: boolean }[] {
  return [
    {
      name: "lowest words",
      meaning: "The lowest word that each place of a set takes.",
      values: words.map(({ low }) => low),
    },
    { name: "highest words", meaning: "The highest.", values: words.map(({ high }) => high) },
    {
      name: "fraction bits",
      meaning: "A word is its value times 2 to this power.",
      values: words.map(({ fractionBits }) => fractionBits),
      isShort: true,
    },
  ];
}

/** Equal for plans in which a word stands for the same value. 31 bits, which any int holds. */
export function scalingOf(words: readonly SetWord[]): number {
  return (
    createHash("sha256")
      .update(words.map(({ fractionBits }) => fractionBits).join())
      .digest()
      .readUInt32BE() >>> 1
  );
}
