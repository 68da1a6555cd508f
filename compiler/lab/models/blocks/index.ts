/** A linearizer that keeps the system's linear response: find the structure, tune the linearizer, describe both. */
import { Complex } from "../../../math/numbers/complex.ts";
import { applicable, minOf } from "../../../math/numbers/lists.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { bestMatch, overlap } from "../../../math/signals/delay.ts";
import { biasInDecibels } from "../../../math/signals/metrics.ts";
import { peakOf } from "../../../math/signals/samples.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { MAX_DELAY } from "../../../passes/spec/limits.ts";
import { frontierOf } from "../../choice/frontier.ts";
import type { Settings } from "../../options.ts";
import type { Prepared } from "../../evidence/prepare.ts";
import { LEAST_RIDGE } from "../terms/regression.ts";
import { lineThrough } from "../../evidence/relate.ts";
import { cascadeOf, delayWarnings, notesOf } from "../../describe/result.ts";
import type { Fit } from "../../describe/result.ts";
import { inUnits, linearResponseOf } from "./blocks.ts";
import type { Blocks, Scored } from "./blocks.ts";
import type { Aim } from "./decide.ts";
import type { Recording } from "../../evidence/recording.ts";
import { keptResponseOf } from "./response.ts";
import { findStructure } from "./structure.ts";
import { blockSpecText, filesOf } from "./text.ts";
import type { BlockDraft } from "./text.ts";
import { trialOf } from "./trial.ts";
import { idle, tuneLinearizer } from "./tuning.ts";

/** The limit in parts of the capture's peak, since a later signal may peak higher. */
const HEADROOM = { post: 2, pre: 1.5 };
/** A spec needs room for the delays of its curve, besides the system's. */
const LONGEST_DELAY = MAX_DELAY - 16;
/** An offset is left out where its power is below this part of the model's error. */
const NEGLIGIBLE_OFFSET = 0.01;
/** A model whose error is above this, in dB, is poor. */
const POOR = -15;

function draftOf(blocks: Blocks, error: number, { x, y, peaks }: Recording, settings: Settings): BlockDraft {
  const { name, mode, signal, sampleRate, tapsFile } = settings;
  const kept = peaks.x * peakOf(Wave.joined(linearResponseOf(blocks, x)), signal);
  const noise = (10 ** (error / 10) * peaks.y ** 2 * Wave.energy(Wave.centred(y))) / Wave.lengthOf(y);
  const offset = Complex.abs(blocks.offset) ** 2 > NEGLIGIBLE_OFFSET * noise ? blocks.offset : Complex.ZERO;
  return {
    name,
    mode,
    signal,
    sampleRate,
    tapsFile,
    inputBound: roundedUp(peaks.x, 4),
    blocks: { ...blocks, offset, delay: blocks.delay <= LONGEST_DELAY ? blocks.delay : 0 },
    iterations: 1,
    relaxation: 1,
    regularization: 0,
    limit: roundedUp(HEADROOM[mode] * (mode === "pre" ? peaks.x : Math.max(kept, peaks.y)), 3),
  };
}

function whyIdle({ blocks, error }: Scored, before: number, least: number): string {
  const passes = "so the linearizer passes the signal on as it is";
  if (blocks.structure === "none")
    return `there is no distortion to remove: a filter alone explains the output to ${error.toFixed(1)} dB, and no curve explains more, ${passes}. To flatten the response, use --target gain`;
  const cause =
    before < error + 3
      ? "Most of the error is noise, or distortion that no model explains"
      : "The distortion lies where the response is too weak to invert, or the curve folds back: try the other --mode, or a lower level";
  return `no linearizer helps: the best takes distortion from ${before.toFixed(1)} dB to ${least.toFixed(1)} dB, ${passes}. ${cause}`;
}

/** The single gain that explains most of the output, at the delay where it does. */
function nearestGain({ x, y, peaks }: Recording): Complex {
  const [input, output] = [Wave.joined(x, 2), Wave.joined(y, 2)];
  const { gain } = lineThrough(...overlap(input, output, bestMatch(input, output).whole));
  return Complex.scale(gain, peaks.y / peaks.x);
}

export function fitKeepingLinear(
  { reason, kept }: Required<Aim>,
  prepared: Prepared,
  settings: Settings,
): Omit<Fit, "path"> {
  const { recording, long } = kept;
  const { mode, signal } = settings;
  const found = findStructure(recording, long, settings);
  const { error } = found.best;
  const blocks = inUnits(found.best.blocks, recording.peaks);
  const base = draftOf(blocks, error, recording, settings);
  const trial = trialOf(blocks, recording, mode);
  const isLinear = blocks.structure === "none";
  const before = isLinear ? error : trial.before;
  const { candidates, chosen, least } = isLinear
    ? { candidates: [], chosen: idle(base, before), least: before }
    : tuneLinearizer(base, trial, error, settings);

  const { draft, contraction } = chosen;
  const { response, peak } = keptResponseOf(blocks, found, draft, signal === "real");
  const proved = candidates.filter((one) => one.proved && one.multiplies <= (settings.budget ?? Infinity));
  const summary = {
    mended: prepared.mended,
    nmse: error,
    biasLeftOut: biasInDecibels(prepared.output, signal) > 0,
    terms: blocks.products.length + 1,
    delay: recording.lag,
    resampled: false,
    gain: peak,
    offset: blocks.offset,
    target: nearestGain(recording),
    keepsResponse: true,
    backOff: 0,
    targetReason: reason,
    response,
    limit: draft.limit,
    ridge: LEAST_RIDGE,
    iterations: draft.iterations,
    form: chosen.form,
    multiplies: chosen.multiplies,
    latency: chosen.latency,
    linearizer: cascadeOf(before, chosen.error, mode === "pre" && !isLinear ? error : undefined),
    frontier: frontierOf(candidates, before, chosen),
    passedOver: null,
    certified: contraction !== null,
    contraction,
    proofCost: proved.length > 0 ? Math.max(0, minOf(proved.map((one) => one.error)) - chosen.error) : null,
    hardest: null,
    samples: { fitted: recording.fitted.length, heldOut: recording.heldOut.length },
  };
  const poor = `the model is poor: its error is ${error.toFixed(1)} dB. The capture is noisy, or the system is more than filters and one curve`;
  return {
    spec: blockSpecText(draft, notesOf(summary, settings.sampleRate)),
    files: filesOf(draft),
    ...summary,
    warnings: [
      ...prepared.warnings,
      ...delayWarnings(recording.lag, blocks.delay > LONGEST_DELAY),
      ...applicable([
        [error > POOR, poor],
        [draft.isIdle === true, whyIdle(found.best, before, least)],
      ]),
    ],
  };
}
