/** A model's own inverse, as an example that a direct form can learn from. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { range, sumOf } from "../../math/numbers/lists.ts";
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import { timingOf } from "../../passes/analysis/timing.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { distort, linearize, padded, targetProcessor, tuned } from "../measure/respond.ts";
import type { Example } from "../models/family.ts";

/** Without noise, this many samples settle every coefficient. */
const MAX_SAMPLES = 12_000;
/** A slow mean needs this many of its time constants to rise and fall. */
const MEMORIES = 10;
/** This part of the signal is repeated, up to this many times as loud. */
const LOUDER = { share: 0.25, gain: 1.5 };
/** The samples over which the level changes: slowly, so that the band stays as it is. */
const BLOCK = 128;
/** White noise this far below the signal, 60 dB, keeps the gain outside the signal's band from growing wild. */
const DITHER = 1e-3;

/** Faded in and out, and between that as near to `gain` times as loud as `peak` allows. */
function swelled(samples: Float64Array, kind: SignalKind, peak: number, gain: number): Float64Array {
  const channels = channelsOf(kind);
  const block = channels * Math.min(BLOCK, Math.ceil(samples.length / channels / 8));
  const blocks = Math.floor(samples.length / block);
  const gains = range(blocks + 1).map((k) =>
    k === 0 || k === blocks
      ? 0
      : Math.min(gain, peak / peakOf(samples.subarray((k - 1) * block, (k + 1) * block), kind)),
  );
  return samples.subarray(0, blocks * block).map((value, k) => {
    const [before, part] = [Math.floor(k / block), ((k - (k % channels)) % block) / block];
    return value * (gains[before]! + (gains[before + 1]! - gains[before]!) * Math.sin((Math.PI / 2) * part) ** 2);
  });
}

/** The signal, and some of it again with more of its samples near the peak, where a polynomial is least sure. */
function enriched(samples: Float64Array, kind: SignalKind, peak: number, memory: number): Float64Array {
  const channels = channelsOf(kind);
  const plain = samples.subarray(0, channels * Math.ceil(Math.max(MAX_SAMPLES, MEMORIES * memory)));
  const repeated = samples.subarray(-channels * Math.ceil((LOUDER.share * plain.length) / channels));
  const random = mersenne(1);
  const noise = DITHER * Math.sqrt((12 * sumOf(plain.map((value) => value * value))) / plain.length);
  return Float64Array.from(
    [...swelled(plain, kind, peak, 1), ...swelled(repeated, kind, peak, LOUDER.gain)],
    (value) => value + noise * (uniformFloat64(random) - 0.5),
  );
}

/**
 * What the converged iteration gives for signals like `samples`, without any noise of measurement. After the system
 * that is the target's response. Before it, the spec's own iterations have to find it.
 * `memory` is the longest time constant of its means, in samples.
 */
export function inverseOf(loaded: LoadedSpec, samples: Float64Array, memory: number): Example {
  const spec = tuned(loaded);
  const { model } = spec;
  const channels = channelsOf(model.signal);
  const input = enriched(samples, model.signal, Math.max(model.inputBound, peakOf(samples, model.signal)), memory);
  if (model.mode === "post") {
    const output = distort(loaded, padded(input, model.delay, model), {}).subarray(model.delay * channels);
    return { input: output, wanted: targetProcessor(spec)(input), time: model.delay };
  }
  const { latency } = timingOf(model);
  const own = latency - model.delay;
  return { input, wanted: linearize(spec, padded(input, own, model), {}).subarray(own * channels), time: latency };
}
