/** The forms of the signal path that one file holds. Where there are several, the preprocessor picks by the core. */
import { needsState } from "../needs.ts";
import { render } from "../template.ts";
import { layOut } from "../text.ts";
import { equationsOf, isShareable } from "./arithmetic.ts";
import { inBlocks } from "./blocks.ts";
import { groupsOf, inRegisters } from "./registers.ts";
import { isInlined } from "./routine.ts";
import type { Routine } from "./routine.ts";
import { perSample } from "./samples.ts";
import { CFile } from "./syntax.ts";

export interface Form {
  /** False for the per-sample form. */
  readonly blockSize: number | false;
  readonly isInlined: boolean;
  readonly routines: readonly Routine[];
  /** Of `process` in the block form, of `run_group` in the register form, and of `step` in the per-sample form. */
  readonly body: string;
  /** The whole of `process`, with the functions that only it calls, where a template of its own gives it. */
  readonly process?: string;
  /** The preprocessor's lines around it. */
  readonly opening?: string;
  readonly closing?: string;
  /** The helpers that only this form calls. Compilers would warn of them in the other. */
  readonly ownHelpers?: string;
}

function formOf(source: CFile, print: typeof inBlocks): Form {
  const { program, blockSize } = source.unit;
  const { periods, time } = source.resources;
  const { routines, body } = print(source);
  const usesState = program.sections.some(needsState) || periods.length > 0 || time;
  return {
    blockSize: blockSize > 1 && blockSize,
    isInlined: isInlined(source) && !source.isPlain,
    routines,
    body: layOut([...(usesState ? [] : ["(void)state;"]), ...body]),
  };
}

function registerForm(source: CFile, values: object): Form {
  const form = formOf(source, inRegisters);
  const process = render("c-registers", { ...values, ...form }).trim();
  return { ...form, process, opening: `#if ${source.macro("in registers")}` };
}

/**
 * Without vectors, blocks pay only for a model too large to keep in registers. A small one therefore gets the
 * per-sample form too. It runs on the state and the tables of the block form, which are never the shorter ones.
 * Code for one kind of core has only the forms that it runs.
 *
 * `values` are those of the templates. All else that calls helpers must have been printed.
 */
export function formsOf(source: CFile, values: object): Form[] {
  const { blockSize, core = "any" } = source.unit;
  if (blockSize === 1) return [formOf(source, perSample)];
  const scalar = new CFile({ ...source.unit, blockSize: 1 }, false);
  const hasFallback = core === "any" && isInlined(scalar);
  const hasRegisters = groupsOf(source).length > 0;
  if ((hasFallback || hasRegisters) && isShareable(source)) source.equations = scalar.equations = equationsOf(source);
  const asked = formOf(source, inBlocks);
  const leading = hasRegisters ? [registerForm(source, values)] : [];
  if (!hasFallback)
    return hasRegisters ? [...leading, { ...asked, opening: "#else /* in buffers */", closing: "#endif" }] : [asked];
  const fallback = formOf(scalar, perSample);
  const needs = Object.fromEntries(Object.keys(scalar.needs).map((name) => [name, !source.needs[name]]));
  if (scalar.needs["math"]) source.needs["math"] = true;
  const test = source.macro("in blocks");
  return [
    ...leading,
    { ...asked, opening: hasRegisters ? `#elif ${test} /* in buffers */` : `#if ${test}` },
    {
      ...fallback,
      opening: "#else /* sample by sample */",
      closing: "#endif",
      ownHelpers: render("c-scalar-helpers", { ...values, needs }).trim(),
    },
  ];
}
