/** Refuses a program whose numbers do not fit its type. */
import type { Coefficient } from "../../math/algebra/coefficient.ts";
import { peakFinder } from "../../math/bounds/profile.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { columnsOf, loopsOf } from "../program/program.ts";
import type { Node, Program } from "../program/program.ts";
import { Refusal } from "../spec/model.ts";
import type { Model } from "../spec/model.ts";

/** Infinity where some number is not finite. */
function largestNumber({ sections, runtime }: Program): number {
  const peakOf = peakFinder();
  const nodes = [...sections, ...(runtime?.gauge ? [runtime.gauge.section] : [])].flatMap((section) => section.nodes);
  const loops = loopsOf(nodes);
  const sizeOf = (node: Node): number =>
    "formula" in node ? peakOf(node.formula) : node.op === "constant" ? node.value : 0;
  return [
    ...[nodes, ...loops.map((loop) => loop.body)].flat().map(sizeOf),
    ...columnsOf(nodes).flatMap((column) => ("values" in column ? column.values : [])),
    ...(runtime?.values ?? []),
    ...loops.flatMap((loop) => loop.rows.flatMap((row) => row.weights)),
  ].reduce((most, value) => (Number.isNaN(value) ? Infinity : Math.max(most, Math.abs(value))), 0);
}

/** `locate` finds the first coefficient in the spec that passes a test. */
export function checkRange(
  program: Program,
  model: Model,
  type: "f64" | "f32",
  locate: (test: (coefficient: Coefficient) => boolean) => SpecPath,
): void {
  const fits = (value: number): boolean => Number.isFinite(type === "f32" ? Math.fround(value) : value);
  const hint = `choose units in which signals and coefficients are nearer to 1${type === "f32" ? ", or compile to f64" : ""}`;
  if (!fits(model.inputBound)) throw new Refusal(["inputBound"], `inputBound is not finite in ${type}`, hint);
  for (const { name, low, high } of model.parameters) {
    if (!fits(low) || !fits(high)) throw new Refusal(["parameters", name], `the range is not finite in ${type}`, hint);
  }
  if (fits(largestNumber(program))) return;
  const peakOf = peakFinder();
  const path = locate((coefficient) => !fits(peakOf(coefficient)));
  const what = path.length > 1 ? "this value" : "with the target's inverse folded in, a coefficient";
  throw new Refusal(path, `${what} is not finite in ${type}`, hint);
}
