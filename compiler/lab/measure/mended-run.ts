/** A captured output, mended against its reference before a post-linearizer takes it. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { bestMatch, overlap } from "../../math/signals/delay.ts";
import { lineThrough } from "../../math/signals/estimate.ts";
import { amplified } from "../../math/signals/samples.ts";
import { mend } from "../evidence/mend/index.ts";
import type { Mended } from "../evidence/mend/index.ts";
import { distort } from "./respond.ts";
import type { MeasureOptions, TunedSpec } from "./respond.ts";

/** `first` is the number in the files of the signals' first sample. */
export function mendedInput(
  spec: TunedSpec,
  signals: Record<"input" | "reference", Float64Array>,
  first: number,
  options: MeasureOptions,
): Mended | undefined {
  const { model } = spec;
  const varies = Coefficient.leavesOf(Form.allCoefficients(model.system)).some(({ kind }) => kind !== "parameter");
  const mended = mend(signals.reference, signals.input, { signal: model.signal, varies, first });
  if (!mended?.faults.some(({ kind }) => kind === "carrier")) return mended;
  // A receiver on another carrier starts at any phase, so the model says which is right.
  const expected = distort(spec, signals.reference, options);
  const { gain } = lineThrough(...overlap(expected, mended.output, bestMatch(expected, mended.output).whole));
  if (!(Complex.abs(gain) > 0)) return mended;
  const turn = Complex.divide(Complex.of(Complex.abs(gain)), gain);
  return { ...mended, output: amplified(mended.output, turn, "complex") };
}
