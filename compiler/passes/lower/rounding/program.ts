/** The proved rounding error of a whole program: section by section, and from pass to pass by the contraction. */
import { maxOf } from "../../../math/numbers/lists.ts";
import { readingOf } from "../../analysis/full-scale.ts";
import type { Proof } from "../../analysis/prove.ts";
import { offsetPeak } from "../../analysis/psi.ts";
import { OUTPUT_FILTER } from "../output-filter.ts";
import type { Program, Section } from "../../program/program.ts";
import { SectionBounds } from "./section.ts";
import type { Bound, Rounding } from "./section.ts";

/** What a number type does to a program, in the program's units. */
export interface Arithmetic {
  /** The error with which the input reaches a port. */
  entering(port: string): number;
  within(section: Section): Rounding;
  /** How far tables in the place of polynomials move `start` and one step, for samples up to a size. */
  readonly changes?: Readonly<Record<"start" | "step", (size: number) => number>>;
}

/** Magnitudes, in the spec's units. */
export interface Drift {
  /** The largest error of any iterate. */
  readonly iterate: number;
  readonly output: number;
}

/** The linearizer's input, for any signal within `inputBound`. */
export function inputPeakOf(proof: Proof): number {
  const { model, analysis, certificate } = proof;
  if (model.mode === "pre") return model.inputBound;
  return Math.max(readingOf(proof), certificate.certified ? 0 : analysis.boundFunction.value + offsetPeak(model));
}

/**
 * In the program, signals are divided by `unit`. The contraction is taken for iterates that err by up to `room`, and
 * the result is infinite if they may err by more. Without a `room`, only the program's own operations count.
 */
export function driftOf(proof: Proof, program: Program, arithmetic: Arithmetic, unit = 1, room?: number): Drift {
  const { model, certificate, iteration } = proof;
  const { changes = { start: () => 0, step: () => 0 } } = arithmetic;
  const xs = program.outputs;
  const isCertified = room !== undefined && certificate.certified && model.method === "richardson" && !model.range;
  const peak = isCertified ? maxOf(certificate.peaks.slice(0, model.iterations + 1)) + room : Infinity;
  const factor = isCertified && model.iterations > 0 ? iteration!.step.sharp(peak, "slope") : Infinity;
  const range = inputPeakOf(proof) / unit;
  const ports = new Map(program.inputs.flat().map((port) => [port, { range, error: arithmetic.entering(port) }]));
  const errorOfX = (): number => Math.hypot(...xs.map((x) => ports.get(x)?.error ?? 0));
  let [error, worst] = [errorOfX(), errorOfX()];

  for (const section of program.sections) {
    const rounding = arithmetic.within(section);
    const isContracted = section.name === "iterate" && factor < Infinity;
    const started = section === program.sections[0] ? changes.start(range) : 0;
    const moved = section.name === "iterate" ? changes.step(peak / unit) : started;
    const ofPort = (port: string): Bound => {
      const bound = ports.get(port) ?? { range: 0, error: 0 };
      if (!xs.includes(port)) return bound;
      // A pass is held against the exact step from the computed iterate: eₖ₊₁ ≤ factor·eₖ + its own error.
      return isContracted ? { range: peak / unit, error: 0 } : { range: Math.min(bound.range, peak / unit), error };
    };
    for (let pass = 0; pass < section.passes; pass++) {
      for (const [port, bound] of new SectionBounds(section, ofPort, rounding).outputs()) ports.set(port, bound);
      error = errorOfX() + moved + (isContracted && error > 0 ? factor * error : 0);
      if (section.name !== OUTPUT_FILTER.name) worst = Math.max(worst, error);
    }
  }
  return { iterate: worst * unit, output: !isCertified || worst * unit <= room ? error * unit : Infinity };
}
