/** Plans the self-test of emitted code, and works out the results that a right build gives. */
import { maxOf, range, sumOf } from "../math/numbers/lists.ts";
import { significant } from "../math/numbers/rounding.ts";
import { errorOf } from "../math/signals/metrics.ts";
import { peakOf } from "../math/signals/samples.ts";
import type { Proof } from "./analysis/prove.ts";
import { codeOf } from "./chain.ts";
import { load, toSamples } from "./emit/load.ts";
import { clocksOf } from "./emit/resources.ts";
import { BEFORE_WRAP, CHUNK, mix, nextSeed } from "./emit/selftest.ts";
import type { Schedule, Unit, Vectors } from "./emit/unit.ts";
import type { Code } from "./lower/specialize.ts";
import { channelsOf } from "./program/program.ts";
import type { LoadedSpec } from "./spec/read.ts";
import { backedOff, entering, isInBounds } from "./stimulus.ts";
import { testInputOf } from "./test-input.ts";

/** The run from the reset is cut into this many stretches. A longer run has longer ones. */
const STRETCHES = { least: 8, most: 64 };

/** Parts of the output's peak by which compilers and fused multiply-adds may differ in one sample. */
const TOLERANCES = { f64: 1e-10, f32: 5e-5, q15: 0, q31: 0, fpga: 0 };

/** Where f32 itself is further than that from f64, two right builds may differ by this many times as much. */
const ROUNDING_MARGIN = 8;

/** An iteration also diverges if it magnifies a nudge the size of f32's rounding this much, which uses up a fifth of its tolerance. */
const NUDGE = { size: 1e-7, gain: 100 };

/** The signal reaches every tap, and every long line comes round. Then the parameters move, and each clock wraps. */
function scheduleOf({ program, blockSize, samplesPerClock = 1 }: Unit, latency: number): Schedule {
  const lines = program.sections.flatMap((section) => section.lines);
  const samples = maxOf([
    latency + sumOf(lines.map((use) => use.depth)),
    ...lines.filter((use) => use.sliding).map((use) => 2 * (use.depth + blockSize)),
  ]);
  // In Verilog a stretch is a whole number of beats.
  const chunks = samplesPerClock * Math.ceil(Math.max(2, samples / (CHUNK * STRETCHES.most)) / samplesPerClock);
  const filled = Math.ceil(samples / (CHUNK * chunks)) + STRETCHES.least;
  const settings = program.parameters.map(({ low, high }) =>
    // An initial value of 0 would hide the terms that it multiplies.
    Math.min(high, Math.max(low, significant(low + 0.618 * (high - low), 6))),
  );
  const firstWrap = filled + (settings.length > 0 ? STRETCHES.least / 2 : 0);
  const { periods } = clocksOf(program.sections.flatMap((section) => section.nodes));
  const wraps = periods.map((period, k) => ({
    stretch: firstWrap + k,
    period,
    time: period * Math.ceil(BEFORE_WRAP / period) - BEFORE_WRAP,
  }));
  return { stretches: firstWrap + wraps.length, chunks, settingsAt: filled, settings, wraps };
}

type Noise = Pick<Vectors, "low" | "span">;

/** Does what the emitted self-test does. */
function run(code: Code, schedule: Schedule, { low, span }: Noise): { results: number[]; output: Float64Array } {
  const instance = load(code);
  const chunk = new Float64Array(CHUNK * channelsOf(code.program));
  const output: number[] = [];
  let seed = 1;
  const results = range(schedule.stretches).map((stretch) => {
    if (stretch === schedule.settingsAt)
      code.program.parameters.forEach(({ name }, k) => instance.setParameter!(name, schedule.settings[k]!));
    for (const wrap of schedule.wraps) if (wrap.stretch === stretch) instance.seek(wrap.time);
    let result = 0;
    for (let call = 0; call < schedule.chunks; call++) {
      for (let k = 0; k < chunk.length; k++) {
        const above = (span * ((seed = nextSeed(seed)) >>> 16)) / 2 ** 16;
        chunk[k] = low + (code.fixed ? Math.floor(above) : above);
      }
      if (code.type === "f32") chunk.set(chunk.map(Math.fround));
      instance.process(chunk, chunk);
      output.push(...chunk);
      for (const value of chunk)
        result = code.fixed ? mix(result, value) : result + ((seed = nextSeed(seed)) >>> 31 ? -value : value);
    }
    return result;
  });
  return { results, output: Float64Array.from(output) };
}

/** White noise over the range in which the test signal reaches the linearizer, or less where f64 diverges on that. */
function noiseOf(proof: Proof, exact: Code, schedule: Schedule): Noise {
  const { model } = proof;
  const input = entering(model, testInputOf(model));
  const side = peakOf(input, model.signal) / Math.SQRT2;
  const [bottom, top] =
    model.signal === "real" ? [-maxOf([...input].map((value) => -value)), maxOf([...input])] : [-side, side];
  return backedOff((level) => {
    const span = (top - bottom) * level;
    const low = (bottom + top - span) / 2;
    const { output } = run(exact, schedule, { low, span });
    const nudged = run(exact, schedule, { low, span: span * (1 + NUDGE.size) }).output;
    const peak = peakOf(output, "real");
    const isSteady = peakOf(errorOf(nudged, output), "real") <= NUDGE.gain * NUDGE.size * peak;
    return { low, span, isSound: isSteady && isInBounds(proof, Math.max(-bottom, top), peak) };
  });
}

export function vectorsOf(spec: LoadedSpec, proof: Proof, code: Code, unit: Unit): Vectors {
  const exact = codeOf(spec, "f64");
  const schedule = scheduleOf(unit, proof.analysis.latency);
  const wanted = noiseOf(proof, exact, schedule);
  const [low, high] = toSamples(code, Float64Array.of(wanted.low, wanted.low + wanted.span));
  const noise = { low: low!, span: high! - low! };
  const { results, output } = run(code, schedule, noise);
  // Under random signs, the errors of a stretch add up as the root of their number.
  const usual = TOLERANCES[code.type] * peakOf(output, "real") * Math.sqrt(output.length / schedule.stretches);
  const rounding =
    code.type === "f32" ? run(exact, schedule, noise).results.map((result, k) => Math.abs(result - results[k]!)) : [];
  const tolerance = maxOf([usual, ...rounding.map((error) => ROUNDING_MARGIN * error)]);
  return { ...schedule, ...noise, expected: results, tolerance: significant(tolerance, 3) };
}
