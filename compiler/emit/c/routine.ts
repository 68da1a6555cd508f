/** A section as a static function. */
import type { Section } from "../../program/program.ts";
import { braced, layOut } from "../text.ts";
import type { Source } from "./syntax.ts";

export interface Routine {
  readonly purpose: string;
  readonly definition: string;
  /** The statements that run all its passes. */
  readonly calls: readonly string[];
}

export interface Argument {
  readonly type: string;
  readonly name: string;
  readonly value: string;
}

/** Identifiers that the functions use for themselves. */
export const RESERVED: readonly string[] = [
  "state",
  "pass",
  "size",
  "i",
  "k",
  "row",
  "weights",
  "now",
  "input",
  "output",
];

/** The function takes those of the arguments that its body mentions. */
export function routineOf(
  source: Source,
  section: Section,
  ports: readonly Argument[],
  body: readonly string[],
): Routine {
  const text = layOut(body);
  const all = [
    { type: `${source.symbol("state")} *restrict `, name: "state", value: "state" },
    { type: "size_t ", name: "pass", value: "pass" },
    ...ports,
  ];
  const code = text.replaceAll(/\/\*.*\*\//g, "");
  const used = all.filter(({ name }) => new RegExp(`\\b${name}\\b`).test(code));
  const symbol = source.symbol(section.name);
  const call = `${symbol}(${used.map(({ value }) => value).join(", ")});`;
  const signature = `static inline void ${symbol}(${used.map(({ type, name }) => type + name).join(", ")}) {`;
  return {
    purpose: section.purpose,
    definition: [layOut([signature], 0), text, "}"].join("\n"),
    calls: section.passes > 1 ? braced(`for (size_t pass = 0; pass < ${section.passes}; pass++)`, [call]) : [call],
  };
}
