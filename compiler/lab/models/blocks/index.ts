/** The family of filters around one curve, whose cascade keeps the system's linear response. */
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { bestMatch, overlap } from "../../../math/signals/delay.ts";
import { estimateTaps, lineThrough } from "../../../math/signals/estimate.ts";
import { addDecibels, biasInDecibels } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { MAX_DELAY } from "../../../passes/spec/limits.ts";
import { isInHeldOutBlock, isSweep } from "../../evidence/held-out.ts";
import { misfitOf } from "../../evidence/noise.ts";
import type { Residual } from "../../evidence/noise.ts";
import { probeSignalsOf } from "../../evidence/probes.ts";
import { LEAD, MAX_FITTED_TAPS, SAMPLES_PER_TAP } from "../../evidence/recording.ts";
import type { Recording } from "../../evidence/recording.ts";
import { checkDelay } from "../../evidence/relate.ts";
import { delayWarnings, swapWarnings } from "../../evidence/warnings.ts";
import type { Settings } from "../../options.ts";
import { aimOf, responseIn } from "../aim.ts";
import type { Draft, System } from "../draft.ts";
import { floorOf, probesOf, USELESS } from "../family.ts";
import type { Family, Report } from "../family.ts";
import { inUnits, linearResponseOf, responseOf } from "./blocks.ts";
import type { Blocks } from "./blocks.ts";
import { entriesOf } from "./entries.ts";
import { heldOutOf, through } from "./exercises.ts";
import { keptResponseOf } from "./response.ts";
import { findStructure } from "./structure.ts";
import { undoingsOf } from "./undone.ts";

/** The limit in parts of the capture's peak, since a later signal may peak higher. */
const HEADROOM = { post: 2, pre: 1.5 };
/** Other limits, in parts of that: a wide one for a drive that needs it, and for a proof, narrow ones down to the peak. */
const LIMITS = [2, 0.8, 0.68];
/** A spec needs room for the delays of its curve, besides the system's. */
const LONGEST_DELAY = MAX_DELAY - 16;
/** Where nothing iterates, the inverse serves the analysis alone, and a short one will do. */
const UNUSED_INVERSE = 1e-2;

/** Whether a long filter takes a fifth, 1 dB, off what another model leaves. A few steps of its search show that. */
function leavesResponse({ input, modelled, measured, rows }: Residual): boolean {
  const [left, ahead] = [Wave.minus(measured, modelled), Wave.delayed(input, -LEAD)];
  const start = range(Math.min(MAX_FITTED_TAPS / 4, Math.ceil(rows.length / SAMPLES_PER_TAP / 2))).map(
    () => Complex.ZERO,
  );
  const fitted = rows.filter((n) => !isInHeldOutBlock(n));
  const filter = { b: estimateTaps(ahead, left, fitted, start, 2), a: [Complex.ONE] };
  const powerOf = (wave: Wave): number => Wave.energy(Wave.centred(Wave.picked(wave, rows.filter(isInHeldOutBlock))));
  return powerOf(Wave.minus(left, Wave.filtered(ahead, filter))) < 0.8 * powerOf(left);
}

/** The single gain that explains most of the output, at the delay where it does. */
function nearestGain({ x, y, peaks }: Recording): Complex {
  const [input, output] = [Wave.joined(x, 2), Wave.joined(y, 2)];
  const { gain } = lineThrough(...overlap(input, output, bestMatch(input, output).whole));
  return Complex.scale(gain, peaks.y / peaks.x);
}

function draftOf(blocks: Blocks, error: number, { x, peaks }: Recording, settings: Settings): Draft {
  const { mode, signal } = settings;
  const { kernels, start } = entriesOf(
    { ...blocks, delay: blocks.delay <= LONGEST_DELAY ? blocks.delay : 0 },
    settings,
  );
  const system: System = {
    keys: { mode, signal, inputBound: roundedUp(peaks.x, 4), target: "linear", kernels },
    error,
    comments: start && { kernels: "The linear response, and the loop's first round. The start undoes all rounds." },
  };
  const kept = peaks.x * peakOf(Wave.joined(linearResponseOf(blocks, x)), signal);
  const limit = roundedUp(HEADROOM[mode] * (mode === "pre" ? peaks.x : Math.max(kept, peaks.y)), 3);
  return { system, iterations: 0, regularization: UNUSED_INVERSE, limit, start };
}

export const fitBlocks: Family = (evidence, settings, leader) => {
  const { mode, signal, sampleRate } = settings;
  const prepared = evidence.capture();
  const aim = aimOf(settings)(prepared);
  // A sweep holds one frequency at a time, which cannot fix general terms.
  const winsTies = leader?.residual !== undefined && isSweep(leader.residual.input);
  // A complex signal's band is narrow enough for general terms to mimic filters around a curve. A real one's is not.
  const leavesMisfit = (left: Residual): boolean => {
    const { misfit, residual } = misfitOf(left);
    return misfit > residual / 2;
  };
  const leavesMore = (left: Residual): boolean => leavesResponse(left) || (signal === "real" && leavesMisfit(left));
  const mayWin = (): boolean =>
    leader?.residual !== undefined && !settings.asksForTerms && (winsTies || leavesMore(leader.residual));
  if (aim.target === "gain" || (aim.target === "either" && !mayWin())) return undefined;
  const { recording, long } = responseIn(settings)(prepared);
  if (!long || !(long.error < USELESS)) return undefined;
  if (settings.maxDelay !== undefined) checkDelay(recording.lag, settings.maxDelay);

  const found = findStructure(recording, long, settings);
  const { x, y, peaks, fitted, heldOut } = recording;
  const { blocks: scaled, error } = found.best;
  const rows = Int32Array.from([...fitted, ...heldOut]).toSorted();
  const residual = { input: Wave.delayed(x, scaled.delay), modelled: responseOf(scaled, x, y), measured: y, rows };

  const propose = () => {
    const blocks = inUnits(scaled, peaks);
    const misfit = misfitOf(residual, linearResponseOf(scaled, x));
    const floor = floorOf(misfit, blocks.products.length, rows.length);
    const base = draftOf(blocks, error, recording, settings);
    const limits = LIMITS.map((part) => ({ limit: roundedUp(part * base.limit!, 3) }));
    const exercises = heldOutOf(blocks, recording, mode);
    const report = (chosen: Draft): Report => {
      const { response, peak } = keptResponseOf(blocks, found, chosen, signal === "real");
      const better = `filters and a curve explain the capture better than ${leader?.family}, and their response is kept`;
      return {
        misfit,
        facts: {
          biasLeftOut: biasInDecibels(prepared.output, signal) > 0,
          terms: blocks.products.length + 1,
          delay: recording.lag,
          resampled: false,
          gain: peak,
          offset: blocks.offset,
          target: nearestGain(recording),
          backOff: 0,
          targetReason: aim.target === "linear" ? aim.reason : winsTies ? "a sweep measures a response" : better,
          response,
          samples: { fitted: fitted.length, heldOut: heldOut.length },
        },
        warnings: [
          ...delayWarnings(recording.lag, blocks.delay > LONGEST_DELAY),
          ...swapWarnings({ delay: recording.lag, gain: peak.re, compression: undefined }),
        ],
      };
    };
    return {
      idle: { ...draftOf({ ...blocks, offset: Complex.ZERO }, error, recording, settings), start: undefined },
      seeds: () => (base.start || blocks.structure === "none" ? [] : [base]),
      fallbacks: limits,
      direct: base.start
        ? [base, { ...base, ...limits[0] }]
        : undoingsOf(blocks, recording, settings).map((start) => ({ ...base, start })),
      heldOut: () => exercises,
      isLevelFree: true,
      floor: mode === "pre" ? floor : undefined,
      probes() {
        const rivals = found.rivals.filter(
          (one) => one.blocks.products.length > 0 && one.error < addDecibels(error, floor(0)),
        );
        const witnesses = [...new Set([found.best, ...rivals])].map((one) =>
          through(inUnits(one.blocks, peaks), x.length),
        );
        return probesOf(probeSignalsOf(prepared.input, signal, sampleRate), witnesses, peaks, x.length);
      },
      proofNeeds: base.start
        ? "A curve inside a loop is undone by a direct form, which cannot diverge and has no proof"
        : "A proof covers the worst signal that the filters can pass: capture at a lower level",
      report,
    };
  };
  return { family: "filters and a curve", error, winsTies, residual, propose };
};
