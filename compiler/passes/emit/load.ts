/** Code, loaded as JavaScript, and signals as its samples. */
import type { Code } from "../lower/specialize.ts";
import { hasShortSamples } from "../program/number-type.ts";
import { channelsOf } from "../program/program.ts";
import { accelerated } from "./accelerate.ts";
import type { Linearizer, Samples } from "./linearizer.ts";
import { BLOCK_SIZE, emitScript } from "./ts/index.ts";
import type { Probes } from "./ts/probes.ts";

export type { Linearizer, Samples };

type Watch = (value: number, low: number, high: number, name: string, place: number) => number;

/** An instance of the emitted tracker. */
export interface Tracker {
  /** Observes the system's input and output over the same time. The result is an index into `TRACK_RESULTS`. */
  track(input: ArrayLike<number>, output: ArrayLike<number>): number;
  /** Says that the samples of the next call do not follow those of the last. */
  gap(): void;
  reset(): void;
  /** The last good set, for a linearizer's `load`. */
  readonly values: Float64Array;
}

/** For code that has a tracker. */
export function loadTracker({ program, type }: Code): Tracker {
  const { javascript } = emitScript({ name: "instance", program, type, blockSize: 1, banner: [], facts: [] });
  const body = javascript.replace(/^export default .*/m, "return new InstanceTracker();").replaceAll(/^export /gm, "");
  return new Function(`"use strict";${body}`)() as Tracker;
}

function evaluate(
  { program: { runtime, ...rest }, type }: Code,
  { wasm, ...probes }: Probes & { wasm?: boolean },
  watch?: Watch,
): Linearizer {
  // A linearizer does without the tracker, whose tables are dear.
  const program = { ...rest, runtime: runtime && { ...runtime, tracker: undefined } };
  // The module holds no text of the user's but checked parameter names, and its last line exports the class.
  const { javascript } = emitScript(
    { name: "instance", program, type, blockSize: 1, wasm, banner: [], facts: [] },
    probes,
  );
  const body = javascript.replace(/^export default /m, "return new ").replaceAll(/^export /gm, "");
  return new Function("watch", `"use strict";${body}`)(watch) as Linearizer;
}

/** The class as `--emit js` prints it. In f32 it computes in doubles, which is faster there. */
export function loadAsEmitted(code: Code, wasm = false): Linearizer {
  return evaluate(code, { wasm });
}

/** An instance that gives what the C gives, with or without WebAssembly. In f32 its input must be floats. */
export function loadExactly(code: Code, wasm: boolean): Linearizer {
  return evaluate(code, { roundsToFloat: code.type === "f32", wasm });
}

/** The same, and it takes WebAssembly once that pays. */
export function load(code: Code): Linearizer {
  return accelerated(code, (wasm) => loadExactly(code, wasm));
}

/** The samples so far in which a value inside fixed point saturated, and the names of those values. */
export interface Saturation {
  samples: number;
  readonly names: Set<string>;
}

/** A value that is meant to reach the end of its range may pass it by this part, through rounding. */
const ROUNDING = 2 ** -10;

/** As `load`, for fixed point. Its `process` adds to `saturation`. */
export function loadWatched(code: Code, saturation: Saturation): Linearizer {
  const places = new Set<number>();
  const instance = evaluate(code, { watchesSaturation: true }, (value, low, high, name, place) => {
    if (value >= low && value <= high) return value;
    if (Math.abs(value) > high * (1 + ROUNDING) + 2) {
      places.add(place);
      saturation.names.add(name);
    }
    return value < low ? low : high;
  });
  const process = instance.process.bind(instance);
  const block = BLOCK_SIZE * channelsOf(code.program);
  instance.process = (input, output) => {
    for (let start = 0; start < input.length; start += block) {
      process(input.subarray(start, start + block), output.subarray(start, start + block));
      saturation.samples += places.size;
      places.clear();
    }
  };
  return instance;
}

interface Units {
  /** The sample k stands for the centre plus k times this, at the input and at the output. */
  readonly input: number;
  readonly output: number;
  readonly centres: { readonly input: number; readonly output: number };
  /** The lowest and the highest input sample. */
  readonly least: number;
  readonly most: number;
}

export function unitsOf({ type, fixed }: Code): Units {
  if (!fixed) return { input: 1, output: 1, centres: { input: 0, output: 0 }, least: -Infinity, most: Infinity };
  const one = hasShortSamples(type) ? 2 ** 15 : 2 ** 31;
  const {
    scales: { input, output },
    samples,
  } = fixed.ranges;
  const centres = { input: input.centre, output: output.centre };
  return { input: input.full / one, output: output.full / one, centres, least: samples.low, most: samples.high };
}

/** A signal as the code's samples: rounded, and in fixed point saturated. */
export function toSamples(code: Code, signal: Float64Array): Float64Array {
  const { input, centres, least, most } = unitsOf(code);
  if (code.fixed)
    return signal.map((value) => Math.max(least, Math.min(most, Math.round((value - centres.input) / input))));
  return code.type === "f32" ? signal.map(Math.fround) : signal;
}

/** The code's output samples as a signal. */
export function fromSamples(code: Code, samples: Float64Array): Float64Array {
  const { output, centres } = unitsOf(code);
  return code.type === "f64"
    ? samples
    : samples.map((value) => (code.fixed ? centres.output + value * output : Math.fround(value)));
}
