/** What the emitted C asks of its target, and refuses to build without. */
import { maxOf } from "../../../math/numbers/lists.ts";
import { isFixed } from "../../program/number-type.ts";
import { nodesOf } from "../../program/program.ts";
import type { CFile } from "./syntax.ts";

/** The least that C promises of SIZE_MAX. */
const SURE_INDEX = 2 ** 16 - 1;

export function demandsOf({ unit: { program, type }, resources }: CFile): object {
  const { sections, runtime } = program;
  const hasFormulas = sections.some(({ nodes }) => nodesOf(nodes, "formula").length > 0);
  // A pass that lags adds up to one period for each pass before it. No array is that long, so no compiler would object.
  const passes = maxOf([1, ...sections.filter(({ lagPerPass }) => lagPerPass > 0).map((section) => section.passes)]);
  const index = maxOf([
    ...resources.periods.map((period) => period * passes),
    runtime?.gauge?.period ?? 0,
    runtime?.gate?.period ?? 0,
  ]);
  return {
    double: type === "f64" || (!isFixed(type) && (hasFormulas || resources.settings.size > 0)),
    wideIndex: index > SURE_INDEX,
  };
}
