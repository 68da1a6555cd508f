/** Pieces of messages. */
import { distance } from "fastest-levenshtein";
import { roundedDown } from "../math/numbers/rounding.ts";

export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

/** Asks whether the nearest of `known` is meant, if one is near. */
export function suggest(word: string, known: Iterable<string>): string | undefined {
  const written = word.slice(0, 80).toLowerCase();
  let [best, least]: [string | undefined, number] = [undefined, Math.min(written.length, 2.5 + written.length / 8)];
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const isShortened = written.length >= 3 && lower.startsWith(written);
    const cost = Math.min(distance(written, lower), isShortened ? 2 : Infinity);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best && `did you mean ${quote(best)}?`;
}

export function amount(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** With commas between thousands, in every locale. */
export function formatCount(count: number): string {
  return String(count).replaceAll(/\B(?=(\d{3})+$)/g, ",");
}

export function inputsUpTo(bound: number): string {
  return bound === Infinity ? "any input" : `inputs up to ${roundedDown(bound, 4)}`;
}

/** What the cascade H consists of. */
export const CASCADE_ORDER = { post: "L⁻¹, then the system", pre: "the system, then L⁻¹" } as const;

/** Words in lines of at most `width` characters. */
export function fill(words: readonly string[], width = 118): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Letters lose their accents. A letter without a Latin form is spelled by its code point, so that names stay apart. */
export function asciiName(name: string): string {
  return name
    .normalize("NFKD")
    .replaceAll(/\p{M}/gu, "")
    .replaceAll("ß", "ss")
    .replaceAll(/(?![a-z])\p{L}/giu, (letter) => `u${letter.codePointAt(0)!.toString(16)}`)
    .replaceAll(/[^a-z\d]+/gi, "_")
    .replaceAll(/^_|_$/g, "");
}
