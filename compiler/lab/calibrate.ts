/** A spec for a converter, from recordings of tones alone. */
import { applicable, maxOf, minOf } from "../math/numbers/lists.ts";
import { significant } from "../math/numbers/rounding.ts";
import type { ToneFigures } from "../math/signals/tone.ts";
import { InputError } from "../messages/errors.ts";
import { amount } from "../messages/wording.ts";
import { checkPositive } from "../passes/options.ts";
import { choose } from "./choice/index.ts";
import { proofNotesOf } from "./describe/notes.ts";
import { outcomeOf, warningsOf } from "./describe/result.ts";
import type { Outcome } from "./describe/result.ts";
import { writeSpec } from "./describe/spec.ts";
import { loadedOf } from "./models/draft.ts";
import { proposalOf } from "./models/converter/index.ts";
import { settingsOf } from "./options.ts";
import type { FitOptions } from "./options.ts";
import { linearize, tuned } from "./measure/respond.ts";
import type { Figures, TunedSpec } from "./measure/respond.ts";
import { MAX_CHANNELS, TONE_SAMPLES, toneMeter } from "./measure/tone.ts";
import type { ToneComparison, ToneOptions } from "./measure/tone.ts";
import { findPeriod, withFirstChannels } from "./evidence/channels.ts";
import { MAX_ORDER, chooseConverter, resolvedOrder, spansFrequencies, spansOctave } from "./models/converter/choose.ts";
import type { ChannelErrors, WeightedTerm } from "./models/converter/converter.ts";
import { leftoverWarnings } from "./evidence/leftovers.ts";
import { recordingOf, resolves } from "./evidence/tones.ts";
import type { Recording } from "./evidence/tones.ts";
import { samplerOf, trueBandOf } from "./models/converter/sampler.ts";
import type { Band } from "./models/converter/sampler.ts";
import { tablesOf } from "./models/converter/tables.ts";
import type { Tables } from "./models/converter/tables.ts";

export interface CalibrateOptions extends ToneOptions, Pick<FitOptions, "budget" | "certified"> {
  /** The number of interleaved channels. Default: as many as the recordings show, up to 32. */
  readonly period?: number;
  /** The Nyquist zone of the tones and of the signals to come. Zone 1, the default, ends at half the sample rate. */
  readonly zone?: number;
  /** In Hz. */
  readonly sampleRate?: number;
  /** The spec's name. */
  readonly name?: string;
  /** Name the recordings in messages. */
  readonly fileNames?: readonly string[];
}

export interface CalibratedTone {
  readonly name: string;
  /** Before sampling, in parts of the sample rate. */
  readonly frequency: number;
  readonly firstChannel: number;
  /** The samples that were left out of the fit. */
  readonly clipped: number;
  /** From the emitted code in f64, on the very tone that was fitted. */
  readonly figures?: Figures<ToneFigures>;
}

export interface Calibration extends Outcome {
  /** YAML. */
  readonly spec: string;
  readonly period: number;
  readonly channels: readonly ChannelErrors[];
  /** The terms of order 2, 3… of the static curve, in parts of the largest tone's amplitude. */
  readonly curve: readonly number[];
  /** The terms weight·v^power·v′^slopes, with v as in `curve` and its slope v′ per sample. */
  readonly slewing: readonly WeightedTerm[];
  /** Where the linearizer has a table for each channel: their points in all, and the readings that every one has seen. */
  readonly table?: {
    readonly kind: Tables["kind"];
    readonly points: number;
    readonly low: number;
    readonly high: number;
  };
  /** The frequencies before sampling for which the model is made, in parts of the sample rate. */
  readonly band: Band;
  /** The longest filter for skew, bandwidth and slewing, and the largest error within the band in dB of their effect. */
  readonly filter?: { readonly taps: number; readonly error: number };
  /** Whether the tones lie far enough apart to show a mismatch of bandwidth. */
  readonly spansFrequencies: boolean;
  readonly inputBound: number;
  readonly limit: number;
  /** The root mean square of what the model leaves of the recordings, or what a table leaves of held-out samples. */
  readonly noise: number;
  readonly tones: readonly CalibratedTone[];
  readonly warnings: readonly string[];
}

/** No converter samples further beyond its rate. */
const MAX_ZONE = 64;
/** Three for each of a channel's unknowns. */
const LEAST_PER_CHANNEL = 16;
/** A result that is this many dB above what the model leaves is worth a warning. */
const SHORTFALL = 6;

function checkCount(key: string, value: number | undefined, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= most)) return;
  throw new InputError(`option ${key} (--${key}): it must be a whole number from 1 to ${most}, not ${value}`);
}

/** Leaves out the tones on which the channels' errors cannot be told apart. */
function usableOf(recordings: readonly Recording[], period: number): { usable: Recording[]; warnings: string[] } {
  const short = recordings.find(({ samples }) => samples.length < LEAST_PER_CHANNEL * period);
  if (short) throw new InputError(`${short.name}: ${period} channels need ${LEAST_PER_CHANNEL * period} samples`);
  const usable = recordings.filter((recording) => resolves(recording, period, 1));
  const causes = recordings
    .filter((recording) => !usable.includes(recording))
    .map(
      ({ name }) =>
        `${name}: its tone lies at a multiple of fs/${2 * period}, where an image falls on it, and gain cannot be told from skew`,
    );
  if (usable.length > 0) return { usable, warnings: causes.map((cause) => `${cause}. It is left out`) };
  throw new InputError([...causes, "  help: move the tone away from simple fractions of the sample rate"].join("\n"));
}

/** Some harmonics of a jump fall where images would. So channels must show in what one table leaves, and beat it. */
function periodOf(recordings: readonly Recording[]): number {
  const shown = findPeriod(recordings);
  const clear = recordings.filter((recording) => resolves(recording, 1, 1));
  const tables = shown > 1 && clear.length > 0 && tablesOf(chooseConverter(clear, 1), clear);
  if (!tables) return shown;
  const period = findPeriod(clear, tables.residuals);
  const usable = clear.filter((recording) => resolves(recording, period, 1));
  if (period === 1 || usable.length === 0) return period;
  const aligned = withFirstChannels(usable, period);
  const converter = chooseConverter(aligned, period);
  return (tablesOf(converter, aligned) ?? converter).noise < tables.noise ? period : 1;
}

function measured(spec: TunedSpec, recording: Recording, period: number, options: ToneOptions): ToneComparison {
  const input = recording.whole.subarray((period - recording.firstChannel) % period, TONE_SAMPLES.most);
  const meter = toneMeter(spec.model, options, period);
  meter.add(input, linearize(spec, input, {}));
  return meter.read();
}

function toneWarnings({ name, clipped, firstChannel, figures }: CalibratedTone, noise: number): string[] {
  const attainable = figures ? 20 * Math.log10(figures.after.amplitude / Math.SQRT2 / noise) : 0;
  return applicable([
    [
      clipped > 0,
      `it clips in ${amount(clipped, "sample")}. The fit leaves them out, and the figures do not: lower the tone`,
    ],
    [firstChannel > 0, `it starts at channel ${firstChannel}. What the linearizer is given must start at channel 0`],
    [
      figures !== undefined && clipped === 0 && figures.after.sinad < Math.min(attainable, 100) - SHORTFALL,
      `SINAD stays well below the ${attainable.toFixed(1)} dB that the model's fit allows: see whether the tone is within the band`,
    ],
  ]).map((warning) => `${name}: ${warning}`);
}

function tableOf({ kind, corrections }: Tables): Calibration["table"] {
  const low = maxOf(corrections.map((points) => points[0]!.reading));
  const high = minOf(corrections.map((points) => points.at(-1)!.reading));
  return { kind, points: corrections.flat().length, low, high };
}

/** Each recording is a converter's output for one clean tone. Throws an InputError for bad input. */
export function calibrate(captures: readonly Float64Array[], options: CalibrateOptions = {}): Calibration {
  const { zone = 1, name, sampleRate, fileNames, budget, certified } = options;
  checkCount("period", options.period, MAX_CHANNELS);
  checkCount("zone", zone, MAX_ZONE);
  const settings = settingsOf({ name, sampleRate, budget, certified });
  checkPositive("fullScale (--full-scale)", options.fullScale);
  if (!Array.isArray(captures) || captures.length === 0) throw new InputError("calibrate needs a list of recordings");
  const all = captures.map((capture, k) => recordingOf(capture, fileNames?.[k] ?? `tone ${k + 1}`, zone));
  const period = options.period ?? periodOf(all);
  const { usable, warnings } = usableOf(all, period);
  const recordings = withFirstChannels(usable, period);

  const converter = chooseConverter(recordings, period);
  const { channels, terms } = converter;
  const curve = terms.filter(({ slopes }) => slopes === 0).map(({ weight }) => weight);
  const slewing = terms.filter(({ slopes }) => slopes > 0);
  const offered = tablesOf(converter, recordings);
  const quiet = { ...converter, noise: offered?.noise ?? converter.noise };
  const truest = samplerOf(quiet, recordings, zone);
  const seen = truest?.band ?? { low: 0, high: 0.5 };
  const band = trueBandOf(seen, zone);
  const longest = maxOf(truest?.taps ?? [0]);
  const shorter = longest > 9 ? [2, 4].map((part) => samplerOf(quiet, recordings, zone, longest / part + 2)) : [];
  const samplers = [truest, ...shorter, ...(truest ? [undefined] : [])];
  const proposal = proposalOf(converter, samplers, seen, zone, offered);
  const decision = choose(proposal, settings);
  const { draft } = decision;
  const sampler = proposal.samplerIn(draft);
  const tables = draft.start && offered;
  const { noise, residuals } = tables ?? converter;
  const outcome = outcomeOf(decision);
  const notes = [
    `A converter of ${amount(period, "channel")}, calibrated from ${amount(recordings.length, "tone")}: y[n] = offset + gain·curve(s(n + skew)), where s is the analog signal and x its ideal samples.${slewing.length > 0 ? " The curve depends on the slope too." : ""}`,
    `It holds from ${band.low} to ${band.high} of the sample rate. The output is in the recordings' units, without the offset.`,
    ...(tables
      ? [
          "The converter has errors that this curve lacks. The tables in `start` correct each reading, and an iteration would undo that.",
        ]
      : []),
    ...(period > 1 ? ["Sample 0 after a reset must come from the channel that starts the first recording."] : []),
    ...proofNotesOf(outcome),
  ];
  const { spec } = writeSpec(draft, notes, settings);

  const loaded = tuned(loadedOf(draft));
  warnings.push(...warningsOf(decision, "The tones show no error beyond the offsets that stands out of the noise"));
  const tones = recordings.map((recording) => {
    const { firstChannel, clipped, turn } = recording;
    const comparison = measured(loaded, recording, period, options);
    const frequency = Math.abs(turn) / (2 * Math.PI);
    const tone = { name: recording.name, frequency, firstChannel, clipped, figures: comparison.tone };
    for (const { side, count } of recording.unsettled)
      warnings.push(`${tone.name}: the tone is not steady in its ${side} ${count} samples. The fit leaves them out`);
    warnings.push(...toneWarnings(tone, noise), ...comparison.warnings.map((text) => `${tone.name}: ${text}`));
    return tone;
  });
  const order = resolvedOrder(recordings, period);
  warnings.push(...leftoverWarnings(recordings, residuals, period, order));
  if (offered && !tables && (certified || budget !== undefined)) {
    warnings.push(
      `a table would leave ${significant(offered.noise, 3)} rms where the smooth curve leaves ${significant(noise, 3)}. It has no proof, and needs room in the budget`,
    );
  }
  if (slewing.length > 0 && !spansOctave(recordings) && !spansFrequencies(recordings)) {
    warnings.push(
      "harmonics that are out of phase with a static curve are taken for slewing, which grows with frequency. One frequency cannot show that it does, or tell it from the generator's own harmonics: add a tone at a distant frequency",
    );
  }
  if (order < MAX_ORDER) {
    warnings.push(
      `harmonic ${order + 1} falls on another spur, so the curve ends at order ${order}, and the other figures take in what it lacks: add a tone away from simple fractions of the sample rate`,
    );
  }
  return {
    spec,
    period,
    channels,
    curve,
    slewing,
    ...(tables && { table: tableOf(tables) }),
    band,
    ...(sampler && { filter: { taps: maxOf(sampler.taps), error: sampler.error } }),
    spansFrequencies: spansFrequencies(recordings),
    inputBound: loaded.model.inputBound,
    limit: loaded.model.limit,
    noise,
    ...outcome,
    tones,
    warnings,
  };
}
