/** A section as a static function. */
import { countOperations } from "../../program/count.ts";
import { nodesOf } from "../../program/program.ts";
import type { Program, Section } from "../../program/program.ts";
import { needsPass, needsState } from "../needs.ts";
import { braced, layOut } from "../text.ts";
import type { CFile } from "./syntax.ts";

export interface Routine {
  readonly purpose: string;
  readonly definition: string;
  /** The statements that run all its passes. */
  readonly calls: readonly string[];
  /** The same without a loop. */
  readonly unrolled: readonly string[];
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

/** Up to this many multiplies per sample, passes are written out and inlined, so that their state stays in registers. */
const MAX_INLINED_MULTIPLIES = 64;

export function isSmall({ sections }: Program): boolean {
  return countOperations(sections).multiplies <= MAX_INLINED_MULTIPLIES;
}

/** Sums of 64 bits are left out: each of their multiplies is several instructions, and their cores have few registers. */
export function isInlined({ unit }: CFile): boolean {
  return (
    unit.blockSize === 1 &&
    unit.program.sections.every(({ nodes }) => nodesOf(nodes, "fixed").every(({ isWord }) => isWord)) &&
    isSmall(unit.program)
  );
}

/**
 * The function takes the state and the number of the pass where the section needs them, and then `ports`.
 * `forcedInline` is a macro that stands in place of `static inline`.
 */
export function routineOf(
  source: CFile,
  section: Section,
  ports: readonly Argument[],
  body: readonly string[],
  forcedInline?: string,
): Routine {
  // Inlined, a `restrict` of its own would hide that of `process`, by which the state cannot overlap the output.
  const pointer = forcedInline || source.isPlain || isInlined(source) ? "*" : "*restrict ";
  const state = { type: `${source.symbol("state")} ${pointer}`, name: "state", value: "state" };
  const argumentsOf = (pass: string): Argument[] => [
    ...(needsState(section) ? [state] : []),
    ...(needsPass(section) ? [{ type: "size_t ", name: "pass", value: pass }] : []),
    ...ports,
  ];
  const symbol = source.symbol(section.name);
  const callFor = (pass: string): string =>
    `${symbol}(${argumentsOf(pass)
      .map(({ value }) => value)
      .join(", ")});`;
  const call = callFor("pass");
  const parameters = argumentsOf("pass").map(({ type, name }) => type + name);
  const signature = `${forcedInline ?? "static inline"} void ${symbol}(${parameters.join(", ")}) {`;
  return {
    purpose: section.purpose,
    definition: [layOut([signature], 0), layOut(body), "}"].join("\n"),
    calls: section.passes > 1 ? braced(`for (size_t pass = 0; pass < ${section.passes}; pass++)`, [call]) : [call],
    unrolled: Array.from({ length: section.passes }, (_, pass) => callFor(String(pass))),
  };
}
