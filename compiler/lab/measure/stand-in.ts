/** A spec's system in the place of a real one, and the noise of the instrument that records it. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { biasInDecibels } from "../../math/signals/metrics.ts";
import { firstNonFinite, peakOf } from "../../math/signals/samples.ts";
import { systemProcessor } from "./respond.ts";
import type { MeasureOptions, TunedSpec } from "./respond.ts";
import { SLACK } from "./saturation.ts";
import type { WatchedLinearizer } from "./saturation.ts";

export function watchSystem(spec: TunedSpec, options: MeasureOptions): WatchedLinearizer {
  const { mode, signal, limit, inputBound } = spec.model;
  // For pre, inputBound is the linearizer's, and the limit bounds what enters the system.
  const [key, bound] = mode === "pre" ? ["limit", limit] : ["inputBound", inputBound];
  const system = systemProcessor(spec, options);
  let [peak, isFinite] = [0, true];
  return {
    process(input) {
      const output = system(input);
      peak = Math.max(peak, peakOf(input, signal));
      isFinite &&= firstNonFinite(output, signal) === undefined;
      return output;
    },
    warnings: () => [
      ...(peak > bound * (1 + SLACK)
        ? [`the input peaks at ${significant(peak, 6)}, above ${key} ${bound}: the model may not hold there`]
        : []),
      ...(isFinite ? [] : ["the system's output is not finite"]),
    ],
  };
}

/** Adds white Gaussian noise, `snr` dB below the signal's mean power. A bias is no part of that power. */
export function withNoise(signal: Float64Array, kind: SignalKind, snr: number, seed: number): Float64Array {
  const rms = Math.sqrt(signal.reduce((sum, value) => sum + value * value, 0) / signal.length);
  const deviation = rms * 10 ** (-(snr + biasInDecibels(signal, kind)) / 20);
  const random = mersenne(seed);
  // Box and Muller's transform.
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - uniformFloat64(random))) * Math.cos(2 * Math.PI * uniformFloat64(random));
  return signal.map((value) => value + deviation * normal());
}
