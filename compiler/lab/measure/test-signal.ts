/** Emitted code on the test signal. */
import { peakOf } from "../../math/signals/samples.ts";
import type { Proof } from "../../passes/analysis/prove.ts";
import { codeOf } from "../../passes/chain.ts";
import { load } from "../../passes/emit/load.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { outputFilterGainOf } from "../../passes/spec/wanted.ts";
import { distort, respond } from "./respond.ts";
import { testInputOf } from "../../passes/test-input.ts";

/** An output beyond this many times the input's peak is an iteration that diverges, where rounding has no bound. */
export const DIVERGED = 4;
/** The level is halved at most so often, which leaves 16-bit samples half of their bits. */
export const MAX_BACKOFFS = 8;

/** The test signal as it reaches the linearizer, at the highest level at which f64 stays in bounds, and f64's output. */
export function stimulus(
  spec: LoadedSpec,
  proof: Proof,
): { source: Float64Array; input: Float64Array; output: Float64Array } {
  const { model } = proof;
  const exact = codeOf(spec, "f64");
  const expected = (input: Float64Array): number =>
    outputFilterGainOf(model) * Math.max(peakOf(input, "real"), proof.analysis.boundFunction.amplitude);
  for (let backoff = 0; ; backoff++) {
    const source = testInputOf(model, undefined, 1 / 2 ** backoff);
    const input = model.mode === "post" ? distort(spec, source, {}) : source;
    const output = respond(load(exact), input, model);
    if (backoff === MAX_BACKOFFS || peakOf(output, "real") <= DIVERGED * expected(input))
      return { source, input, output };
  }
}
