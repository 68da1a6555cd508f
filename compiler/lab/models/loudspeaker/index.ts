/** The family of loudspeakers: a driver by its state equations, and then any linear response. */
import { Complex } from "../../../math/numbers/complex.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { lineThrough } from "../../../math/signals/estimate.ts";
import { overlap } from "../../../math/signals/delay.ts";
import { biasInDecibels } from "../../../math/signals/metrics.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { MAX_DELAY } from "../../../passes/spec/limits.ts";
import { misfitOf } from "../../evidence/noise.ts";
import { probeSignalsOf } from "../../evidence/probes.ts";
import type { Recording } from "../../evidence/recording.ts";
import { checkDelay } from "../../evidence/relate.ts";
import { delayWarnings } from "../../evidence/warnings.ts";
import type { Settings } from "../../options.ts";
import { aimOf, responseIn } from "../aim.ts";
import { linearResponseOf, withGain } from "../blocks/blocks.ts";
import type { Blocks } from "../blocks/blocks.ts";
import { heldOutOf } from "../blocks/exercises.ts";
import { longResponse } from "../blocks/long.ts";
import { keptResponseOf } from "../blocks/response.ts";
import { written } from "../draft.ts";
import type { Draft } from "../draft.ts";
import { floorOf, probesOf } from "../family.ts";
import type { Family, Report, Witness } from "../family.ts";
import { motionOf, polesOf, STRAIGHT } from "./driver.ts";
import type { Driver } from "./driver.ts";
import { loudspeakerOf } from "./facts.ts";
import { identify } from "./identify.ts";
import { MIRROR_COMMENTS, mirrorOf, soundFilterOf } from "./mirror.ts";

/** A driver that takes this many dB off what a filter leaves explains 99% of the distortion. */
const DECISIVE = 20;
/** In parts of the capture's peak. The mirror filter adds most where Bl is weakest, and a proof needs a narrow limit. */
const LIMITS = [2, 1.2, 1.02];
/** THD is given for tones at this part of the capture's peak, the level of the louder probes. */
const TONE_LEVEL = 0.8;
/** A spec needs room for the delays of the flux's slope, besides the system's. */
const LONGEST_DELAY = MAX_DELAY - 2;
/** The mirror filter inverts nothing, so the inverse serves the analysis alone, and a short one will do. */
const UNUSED_INVERSE = 1e-2;

/** For an input that is `peak` times as large. */
function inUnits(driver: Driver, peak: number): Driver {
  const [bl, kms, le] = [driver.bl, driver.kms, driver.le].map((curve) => curve.map((weight, k) => weight / peak ** k));
  return { ...driver, bl: bl!, kms: kms!, le: le! };
}

/** As `soundFilterOf` scales it. */
const soundOf = (driver: Driver, input: Float64Array): Wave =>
  Wave.scaled([motionOf(driver, input).acceleration], polesOf(driver).mass);

/** The simulated driver, and the filter `after` it, stand in for the system. */
function through(driver: Driver, after: Blocks["after"]): Witness {
  const heard = (one: Driver, input: Float64Array): Float64Array => Wave.filtered(soundOf(one, input), after)[0]!;
  return (input) => ({ input, wanted: heard({ ...driver, ...STRAIGHT }, input), system: (x) => heard(driver, x) });
}

/** The model with an idle linearizer, and the start that mirrors it. `linear` is its response to small signals. */
function draftsOf(driver: Driver, linear: Blocks, error: number, { peaks }: Recording, settings: Settings) {
  const { mode, signal, sampleRate } = settings;
  // A tone at the capture's peak moves the cone by that peak, and further at a sharp resonance.
  const reach = peaks.x * Math.max(1, 1 / (driver.electrical + driver.mechanical));
  const { signals, sound } = mirrorOf(driver, reach, sampleRate);
  const late = linear.delay > 0 && linear.delay <= LONGEST_DELAY ? `[n-${linear.delay}]` : "[n]";
  const after = [...sound, { b: linear.after!.b.map((tap) => written(tap)) }];
  const offset = mode === "post" ? [{ expression: String(written(linear.offset)) }] : [];
  const kernels = [{ expression: `x${late} - correction${late}`, after }, ...offset];
  const keys = { mode, signal, sampleRate, inputBound: roundedUp(peaks.x, 4), target: "linear" as const };
  const system = { keys: { ...keys, signals, kernels }, error, comments: MIRROR_COMMENTS };
  const limits = LIMITS.map((part) => ({ limit: roundedUp(part * (mode === "pre" ? peaks.x : peaks.y), 3) }));
  const idle: Draft = { system, iterations: 0, regularization: UNUSED_INVERSE, ...limits[0] };
  const mirror: Draft = { ...idle, start: [{ expression: "x[n] + correction[n]" }] };
  return { idle, direct: mode === "pre" ? [mirror] : [], fallbacks: limits.slice(1) };
}

export const fitLoudspeaker: Family = (evidence, settings, leader) => {
  const { mode, signal, sampleRate, order } = settings;
  if (signal !== "real" || settings.asksForTerms || order < 3) return undefined;
  const prepared = evidence.capture();
  const aim = aimOf(settings)(prepared);
  if (aim.target !== "linear") return undefined;
  const { recording, long } = responseIn(settings)(prepared);
  settings.onProgress?.("fitting a loudspeaker", 0);
  const scaled = long && identify(recording, Math.min(leader?.error ?? 0, long.error), order);
  if (!long || !scaled) return undefined;
  if (settings.maxDelay !== undefined) checkDelay(recording.lag, settings.maxDelay);

  const { x, y, peaks, fitted, heldOut, lag } = recording;
  const sound = soundOf(scaled, x[0]!);
  const { blocks: path, error } = longResponse({ ...recording, x: sound });
  const rows = Int32Array.from([...fitted, ...heldOut]).toSorted();
  const residual = { input: Wave.delayed(x, path.delay), modelled: linearResponseOf(path, sound), measured: y, rows };

  const propose = () => {
    const [driver, before] = [inUnits(scaled, peaks.x), soundFilterOf(scaled)];
    const after = withGain(path.after!, Complex.of(peaks.y / peaks.x));
    const linear: Blocks = { ...path, before, after, offset: Complex.scale(path.offset, peaks.y) };
    const misfit = misfitOf(residual, linearResponseOf({ ...path, before }, x));
    const terms = driver.bl.length + driver.kms.length + driver.le.length + 1;
    const { idle, direct, fallbacks } = draftsOf(driver, linear, error, recording, settings);
    const heard = through(driver, after);
    const exercises = heldOutOf(linear, recording, mode).map((one) =>
      mode === "pre" ? { ...one, system: heard(new Float64Array(0)).system } : one,
    );
    // What follows the driver is known only in the capture's band, and a predistorter does not depend on it.
    const witness = mode === "pre" ? through(driver, undefined) : heard;
    const report = (chosen: Draft): Report => {
      const found = { best: { blocks: linear, error }, rivals: [] };
      const { response, peak } = keptResponseOf(linear, found, chosen, true);
      const { gain } = lineThrough(...overlap(Wave.joined(x, 2), Wave.joined(y, 2), Math.max(0, lag)));
      const description = `a loudspeaker (Bl, Kms and Le of order ${driver.bl.length - 1}), then a filter (${after.b.length} taps)`;
      return {
        misfit,
        facts: {
          biasLeftOut: biasInDecibels(prepared.output, signal) > 0,
          terms,
          delay: lag,
          resampled: false,
          gain: peak,
          offset: linear.offset,
          target: Complex.scale(gain, peaks.y / peaks.x),
          backOff: 0,
          targetReason: aim.reason,
          response: { ...response, structure: "loop", description },
          loudspeaker: loudspeakerOf(
            driver,
            chosen,
            witness,
            significant(TONE_LEVEL * peaks.x, 2),
            floorOf(misfit, terms, rows.length),
          ),
          samples: { fitted: fitted.length, heldOut: heldOut.length },
        },
        warnings: delayWarnings(lag, path.delay > LONGEST_DELAY),
      };
    };
    return {
      idle,
      // An iteration on the first round cannot beat the mirror filter, which undoes all rounds.
      seeds: () => (mode === "post" || settings.certified ? [idle] : []),
      fallbacks,
      direct,
      heldOut: () => exercises,
      isLevelFree: true,
      floor: mode === "pre" ? floorOf(misfit, terms, rows.length) : undefined,
      probes: () =>
        probesOf(probeSignalsOf(prepared.input, signal, sampleRate), [witness], { x: peaks.x, y: Infinity }, 1),
      proofNeeds: "A loudspeaker is undone by a direct form, which cannot diverge and has no proof",
      report,
    };
  };
  return { family: "a loudspeaker", error, isDecisive: error < long.error - DECISIVE, residual, propose };
};
