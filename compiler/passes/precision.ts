/** Chooses the words of q15 and fpga: the cheapest arithmetic whose proved and measured errors are within their budgets. */
import { memoized } from "../math/memoized.ts";
import { peakGain } from "../math/signals/filter.ts";
import { energyInDecibels, errorOf } from "../math/signals/metrics.ts";
import { channelsOf, peakOf } from "../math/signals/samples.ts";
import { prove } from "./analysis/prove.ts";
import { fromSamples, load, toSamples, unitsOf } from "./emit/load.ts";
import { fixedCostOf } from "./lower/fixed/cost.ts";
import type { Narrowing } from "./lower/fixed/index.ts";
import { lowerSystem } from "./lower/forward.ts";
import { lower } from "./lower/index.ts";
import type { Lowering, Plan } from "./lower/index.ts";
import { forFixedPoint, inFixedPoint } from "./lower/specialize.ts";
import type { Code } from "./lower/specialize.ts";
import { countOperations } from "./program/count.ts";
import { resampled } from "./resampling.ts";
import { isDirect } from "./spec/model.ts";
import { hardInputOf, MAX_BACKOFFS, stimulus as stimulusOf } from "./stimulus.ts";
import { testInputOf } from "./test-input.ts";
import { respond } from "./trial.ts";

/** Without `roundingSnr`, narrow words may cost this many dB against the widest. */
const DEFAULT_LOSS = 4;

/** On any signal, narrow words may err by this many times what the widest do, and by more where `roundingSnr` is low. */
const WORST_LOSS = { proved: 12, measured: 4 };

/** From the cheapest on: the bits of the iterate, and the most that one rounding may err by, in parts of the budget's root mean square. */
const LADDER = [
  ...[0.06, 0.09, 0.125, 0.18, 0.25, 0.3, 0.35, 0.42, 0.5, 0.7, 1, 2, 4].map((parts) => ({
    iterateBits: 16,
    share: 1 / parts,
  })),
  ...[0.25, 0.5, 1, 3, 10].map((parts) => ({ iterateBits: 24, share: 1 / parts })),
];

/** The rows that tables may have for the iterate's range, and the share of the budget that their straight lines may take. */
const TABLE_STEPS = [16, 32, 64, 128];
const TABLE_SHARE = 0.6;

/** However little is asked, rounding stays well below the room that the ranges leave for it. */
const MOST_SPARE = 2 ** -13;

/** Long kernels are measured on the signal's start, so that a trial takes about this many multiplies. */
const TRIAL = { multiplies: 6e6, leastSamples: 1024 };

interface Stimulus {
  readonly input: Float64Array;
  /** What f64 makes of it. */
  readonly output: Float64Array;
}

/** A root mean square, which is infinite for a signal that is not finite. */
function sizeOf(signal: Float64Array): number {
  return 10 ** (energyInDecibels(signal) / 20) / Math.sqrt(signal.length);
}

function errorOn(code: Code, { input, output }: Stimulus): Float64Array {
  return errorOf(fromSamples(code, respond(load(code), toSamples(code, input))), output);
}

/** The test signal at the highest level at which rounding makes the error, and not saturation or divergence. */
function stimulusFor({ model }: Plan, { program }: Lowering, wide: Code): (Stimulus & { noise: number }) | undefined {
  const exact = load({ type: "f64", program });
  const system = model.mode === "post" && load({ type: "f64", program: lowerSystem({ ...model, iterations: 0 }) });
  const samples = Math.max(TRIAL.leastSamples, TRIAL.multiplies / countOperations(program.sections).multiplies);
  const at = (level: number): Stimulus & { noise: number } => {
    const source = testInputOf(model, undefined, level).slice(0, Math.floor(samples) * channelsOf(model.signal));
    const input = system ? respond(system, source) : source;
    const stimulus = { input, output: respond(exact, input) };
    return { ...stimulus, noise: sizeOf(errorOn(wide, stimulus)) };
  };
  const lastBit = Math.hypot(unitsOf(wide).input, unitsOf(wide).output);
  let current = at(1);
  for (let backoff = 1; !(current.noise <= lastBit); backoff++) {
    if (backoff > MAX_BACKOFFS) return undefined;
    const softer = at(2 ** -backoff);
    if (Number.isFinite(current.noise) && softer.noise > Math.SQRT1_2 * current.noise) break;
    current = softer;
  }
  return current;
}

function search(plan: Plan, lowering: Lowering): Code {
  const { roundingSnr, accuracy = Infinity, signal, mode, target } = plan.model;
  // The accuracy is that of the cascade, and a predistorter's error has yet to pass the system.
  const largestError = accuracy / (mode === "pre" ? peakGain(target) : 1);
  const wide = inFixedPoint(plan, forFixedPoint(plan, lowering, "q15"), "q15");
  // A trial knows one set, whose small values hide the rounding that another set would show.
  if (plan.model.coefficients === "runtime") return wide;
  // Narrow words save little beside a curve's own arithmetic, and a steep curve magnifies their rounding.
  if (isDirect(plan.model) && plan.model.start!.curves.length > 0)
    return resampled(plan.model, lowering.program, wide) ?? wide;
  const stimulus = stimulusFor(plan, lowering, wide);
  if (!stimulus) return wide;
  const { noise, output } = stimulus;
  const budget =
    roundingSnr === undefined ? noise * 10 ** (DEFAULT_LOSS / 20) : sizeOf(output) / 10 ** (roundingSnr / 20);
  if (!(budget > noise)) return wide;
  const spare = Math.min(noise * Math.sqrt((budget / noise) ** 2 - 1), MOST_SPARE * wide.fixed!.ranges.iterate);
  // I and Q are never both at the peak.
  const peak = peakOf(output, signal) / Math.sqrt(channelsOf(signal));
  const narrowing = ({ iterateBits, share }: (typeof LADDER)[number]): Narrowing => ({
    iterateBits,
    peak,
    tolerance: share * spare,
  });

  let chosen = forFixedPoint(plan, lowering, "q15", { isScaled: true });
  const costOf = (tried: typeof chosen): number =>
    fixedCostOf(inFixedPoint(plan, tried, "q15", narrowing(LADDER[0]!)).program);
  for (const steps of TABLE_STEPS) {
    const tabled = forFixedPoint(plan, lowering, "q15", { isScaled: true, steps });
    if (!tabled.tables) break;
    const scaled = stimulus.input.map((value) => value / tabled.unit);
    const response = respond(load({ type: "f64", program: tabled.program }), scaled);
    if (sizeOf(response.map((value, k) => value * tabled.unit - output[k]!)) > TABLE_SHARE * spare) continue;
    if (costOf(tabled) < costOf(chosen)) chosen = tabled;
    break;
  }
  const hard = stimulusOf(prove(plan), { type: "f64", program: lowering.program }, hardInputOf);
  const worstOf = (code: Code): number => peakOf(errorOn(code, hard), signal);
  const eased = Math.max(1, budget / noise / 10 ** (DEFAULT_LOSS / 20));
  const mostProved = eased * WORST_LOSS.proved * wide.errorBound!();
  const mostMeasured = eased * WORST_LOSS.measured * worstOf(wide);
  for (const rung of LADDER) {
    const code = inFixedPoint(plan, chosen, "q15", narrowing(rung));
    if (fixedCostOf(code.program) >= fixedCostOf(wide.program)) continue;
    if (code.errorBound!() > mostProved) continue;
    const error = errorOn(code, stimulus);
    if (sizeOf(error) <= budget && peakOf(error, signal) <= largestError && !(worstOf(code) > mostMeasured))
      return code;
  }
  return wide;
}

/** Without `roundingSnr`, slices keep this many dB, or where 16-bit samples do not allow that, lose so many against the widest words. */
const SLICES = { snr: 79, loss: 3 };
/** From the cheapest on: the most that one rounding may err by, in parts of the budget's root mean square. */
const SLICE_SHARES = [2.8, 2, 1.7, 1.4, 1.2, 1, 0.85, 0.7, 0.5, 0.35, 0.25, 0.12, 0.06];

function searchSlices(plan: Plan, lowering: Lowering): Code {
  const { roundingSnr, accuracy = Infinity, signal, mode, target, coefficients } = plan.model;
  const largestError = accuracy / (mode === "pre" ? peakGain(target) : 1);
  const prepared = forFixedPoint(plan, lowering, "fpga", { isScaled: coefficients !== "runtime" });
  const { iterate } = prepared.stated;
  const planned = (narrowing: Narrowing): Code => inFixedPoint(plan, prepared, "fpga", narrowing);
  const widest = planned({ iterateBits: 24, peak: iterate, tolerance: iterate * 2 ** -22 });
  const stimulus = coefficients === "runtime" ? undefined : stimulusFor(plan, lowering, widest);
  if (!stimulus) return widest;
  const { noise, output } = stimulus;
  const asked = sizeOf(output) / 10 ** ((roundingSnr ?? SLICES.snr) / 20);
  const budget = roundingSnr === undefined ? Math.max(asked, noise * 10 ** (SLICES.loss / 20)) : asked;
  if (!(budget > noise)) return widest;
  const spare = Math.min(Math.sqrt(budget ** 2 - noise ** 2), MOST_SPARE * iterate);
  const peak = peakOf(output, signal) / Math.sqrt(channelsOf(signal));
  const isProved = (code: Code): boolean => code.errorBound!() < Infinity;
  const needsProof = isProved(widest);
  for (const share of SLICE_SHARES) {
    for (const iterateBits of [16, share < 0.25 ? 24 : 18]) {
      const code = planned({ iterateBits, peak, tolerance: share * spare });
      const error = errorOn(code, stimulus);
      if (sizeOf(error) <= budget && peakOf(error, signal) <= largestError && (!needsProof || isProved(code)))
        return code;
    }
  }
  return widest;
}

export const narrowest = {
  q15: memoized((plan: Plan): Code => search(plan, lower(plan))),
  fpga: memoized((plan: Plan): Code => searchSlices(plan, lower(plan))),
};
