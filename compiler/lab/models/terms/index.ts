/** The family of general terms: a pruned Volterra series or memory polynomial, whose cascade is to be a gain. */
import { memoized } from "../../../math/memoized.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { roundedUp } from "../../../math/numbers/rounding.ts";
import { lineThrough } from "../../../math/signals/estimate.ts";
import { asComplex } from "../../../math/signals/fourier.ts";
import { addDecibels, biasInDecibels, decibels } from "../../../math/signals/metrics.ts";
import { amplified, channelsOf, envelopeOf, peakOf } from "../../../math/signals/samples.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { InputError } from "../../../messages/errors.ts";
import { MAX_DELAY } from "../../../passes/spec/limits.ts";
import { exercisesOn } from "../../../passes/trial.ts";
import type { Exercise } from "../../../passes/trial.ts";
import { rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import { concatenated } from "../../evidence/join.ts";
import { misfitOf } from "../../evidence/noise.ts";
import { probeSignalsOf } from "../../evidence/probes.ts";
import { driftWarnings, relate, whyUnrelated } from "../../evidence/relate.ts";
import { delayWarnings, swapWarnings } from "../../evidence/warnings.ts";
import { aimOf } from "../aim.ts";
import { loadedOf, written } from "../draft.ts";
import type { Draft } from "../draft.ts";
import { floorOf, probesOf, USELESS } from "../family.ts";
import type { Example, Family, Report, Witness } from "../family.ts";
import { align } from "./align.ts";
import { delayed, inUnits, kernelsOf, signalsOf } from "./entries.ts";
import { ceilingOf, roundWarnings, typicalOf } from "./round.ts";
import { seedsOf, twinOf } from "./seeds.ts";
import type { Solution } from "./seeds.ts";
import { usualOf } from "./tracked.ts";
import { leadInOf, modelOf, settlingOf } from "./warm.ts";

/** The share of the samples that count as peaks, and how far below their gain a predistorter's target stays: 0.2 dB. */
const PEAK_SHARE = 0.002;
const BACKOFF = 0.98;
/** A tracker sees few peaks, and knows their gain to about 1%. It gets twice the room. */
const TRACKED_BACKOFF = 0.96;
/** The first and last samples of a stretch lack their neighbours. This covers the default memory and look-ahead. */
const EDGE = 80;
/** With so many samples on each side, the error at the highest peak weighs as it would in a usual capture. */
const AROUND_PEAK = 6000;
/** A target within this factor of the usual one is reached by whole steps, which save a multiply. */
const WHOLE_STEPS = 1.15;

/** The gain at the highest samples, in parts of the linear gain. */
function compressionOf({ x, y, envelope }: Capture, gain: Complex, offset: Complex): number {
  const least = envelope.toSorted().at(-Math.max(5, Math.floor(PEAK_SHARE * envelope.length))) ?? 0;
  const highest = [...envelope.keys()].filter((n) => envelope[n]! >= least);
  const sum = (signal: Float64Array, shift: Complex): number =>
    highest.reduce((total, n) => total + Math.hypot(signal[2 * n]! - shift.re, signal[2 * n + 1]! - shift.im), 0);
  return sum(y, offset) / sum(x, Complex.ZERO) / Complex.abs(gain);
}

export const fitTerms: Family = (evidence, settings) => {
  const { mode, signal, period, sampleRate, onProgress } = settings;
  const prepared = evidence.capture();
  const aim = aimOf(settings)(prepared);
  if (aim.target === "linear") return undefined;

  onProgress?.("aligning", 0);
  const [x, y] = [asComplex(prepared.input, signal), asComplex(prepared.output, signal)];
  const match = relate(x, y, signal, settings.maxDelay ?? Math.floor(Math.min(x.length, y.length) / 8), sampleRate);
  const span = { earliest: -settings.lookAhead, latest: settings.memory };
  const { peaks, whole, fraction, resampled, ...aligned } = align(x, y, match, signal, span, prepared.usable);
  const capture = { ...aligned.capture, isJoined: prepared.parts !== undefined };
  const line = lineThrough(capture.x, capture.y);
  const model = modelOf(capture, line.gain, settings);
  const { found, truest, heats } = model;
  const means = heats.map(({ timeConstant }, k) => ({ name: k === 0 ? "warm" : `warm${k + 1}`, timeConstant }));
  if (!(decibels(truest.error) < USELESS)) {
    const cause = `the best model's error is ${decibels(truest.error).toFixed(1)} dB`;
    throw new InputError(
      `the two signals are barely related: ${cause}\n  help: ${whyUnrelated(x, y, signal, sampleRate)}`,
    );
  }

  // The system has never been seen to give more than its highest output, so the target asks no more of the highest input.
  const compression = compressionOf(capture, line.gain, line.offset);
  const attainable = peakOf(capture.y, "complex") / peakOf(capture.x, "complex") / Complex.abs(line.gain);
  const backOff = settings.track ? TRACKED_BACKOFF : BACKOFF;
  const reach = mode === "pre" && compression < 1 ? backOff * Math.min(compression, attainable) : 1;
  const gain = Complex.scale(line.gain, peaks.y / peaks.x);
  const usual = Complex.scale(gain, reach);
  const aimed = settings.keptGain ?? usual;
  const target = settings.gain === undefined ? aimed : Complex.scale(aimed, settings.gain / Complex.abs(aimed));
  const asked = Complex.abs(target) / Complex.abs(usual);
  // A step is the error over the target, so it has to make up for a target that lies far from the system's gain.
  const pace = Math.max(asked, 1 / asked) < WHOLE_STEPS ? 1 : Number(asked.toPrecision(3));
  const inputBound = settings.inputBound ?? roundedUp(peaks.x, 4);
  // The model knows nothing of larger inputs than it has seen. The margin covers the rounding of the gain in the spec.
  const limit =
    settings.limit ?? (mode === "pre" ? inputBound : roundedUp((1 + 1e-6) * Complex.abs(target) * inputBound, 4));
  const radius = settings.limit === undefined ? 1 : limit / peaks.x / (mode === "pre" ? 1 : Complex.abs(target));
  const bias = biasInDecibels(prepared.output, signal);
  const tracking = settings.track && { proof: false, ...usualOf(capture.x, peaks.x) };
  const draftOf = memoized(({ kept, weights, relaxation, error }: Solution): Draft => {
    const weighted = inUnits(
      kept.map((k) => found.unknowns[k]!),
      weights,
      peaks,
      signal,
    );
    const keys = {
      mode,
      signal,
      inputBound,
      target: { gain: written(target) },
      ...(tracking && { tracking }),
      ...signalsOf(means, signal, sampleRate),
      ...kernelsOf(weighted, period, means),
    };
    const system = { keys, error: decibels(error) + bias };
    return { system, iterations: 1, relaxation: pace * relaxation === 1 ? undefined : pace * relaxation, limit };
  });
  const idle = { ...draftOf(truest), iterations: 0 };
  const [through, twin] = [idle, draftOf(twinOf(found, truest))].map((draft) => exercisesOn(loadedOf(draft).model)) as [
    Witness,
    Witness,
  ];

  // Varying coefficients count from a multiple of the period, and so does every stretch.
  const { fitted, heldOut } = found.ranges;
  const origin = heldOut.first % period;
  const stretchOf = (from: number, range: Range, end = heldOut.end) => {
    const first = Math.max(origin, from - settlingOf(heats, period));
    const inOwnUnits = (part: Float64Array, peak: number): Float64Array =>
      Wave.joined(Wave.scaled(Wave.split(part, channelsOf(signal), 2), peak));
    // Emitted code starts cold, so earlier samples warm it up, and before them a lead-in through the model.
    const lead = leadInOf(model, first, period);
    const input = inOwnUnits(concatenated([lead, capture.x.subarray(2 * first, 2 * end)]), peaks.x);
    const measured = inOwnUnits(capture.y.subarray(2 * first, 2 * end), peaks.y);
    const output = lead.length > 0 ? through(input).system!(input, 0) : measured;
    output.set(measured, output.length - measured.length);
    const zero = first - lead.length / 2;
    const edge = Math.min(EDGE, (end - from) >> 2);
    const inner = { ...range, first: Math.max(range.first, from + edge), end: Math.min(range.end, end - edge) };
    return { input, output, zero, rows: rowsOf(capture, inner, 0, 1).map((n) => n - zero) };
  };
  const exerciseOf = ({ input, output, rows }: ReturnType<typeof stretchOf>): Exercise =>
    mode === "post" ? { input: output, wanted: amplified(input, target, signal), rows } : { ...twin(input), rows };
  const usable = { ...fitted, end: heldOut.end, counts: (n: number) => capture.usable?.[n] !== 0 };
  const all = stretchOf(origin, usable);
  const captured = all.input.subarray(channelsOf(signal) * (origin - all.zero));
  const peakAt = capture.envelope.indexOf(peakOf(capture.envelope, "real"));
  const loudest = stretchOf(
    origin + period * Math.floor(Math.max(0, peakAt - AROUND_PEAK) / period),
    usable,
    Math.min(heldOut.end, peakAt + AROUND_PEAK),
  );
  const residual = {
    input: Wave.of(all.input, signal),
    modelled: Wave.of(through(all.input).system!(all.input, 0), signal),
    measured: Wave.of(all.output, signal),
    rows: all.rows,
  };

  const aroundPeak = (input: Float64Array): Exercise => {
    const envelope = envelopeOf(asComplex(input, signal));
    const first =
      period * Math.floor(Math.max(0, envelope.indexOf(peakOf(envelope, "real")) - AROUND_PEAK / 2) / period);
    const length = Math.min(AROUND_PEAK, envelope.length - first);
    const edge = Math.min(EDGE, length >> 2);
    const rows = new Int32Array(length - 2 * edge).map((_, k) => k + edge);
    return { ...twin(input.subarray(channelsOf(signal) * first, channelsOf(signal) * (first + length))), rows };
  };

  const propose = () => {
    const misfit = misfitOf(residual);
    const floor = floorOf(misfit, truest.kept.length, all.rows.length);
    const isSet = mode === "pre" && (settings.from ?? settings.gain ?? settings.limit) !== undefined;
    const inputs = (prepared.parts ?? [{ first: capture.start + origin, end: Infinity }]).map(({ first, end }) =>
      all.input.subarray(...[first, end].map((n) => channelsOf(signal) * Math.max(0, n - capture.start - all.zero))),
    );
    const respond = (input: Float64Array): Float64Array => through(input).system!(input, 0);
    // The drive of a later round is predistorted, and so is no input of the cascade.
    const typical =
      mode === "pre" && settings.from !== undefined ? typicalOf(inputs, respond, inputBound, signal) : undefined;
    const exercises = [typical ? aroundPeak(typical) : exerciseOf(stretchOf(heldOut.first, heldOut))];
    const { error } = idle.system;
    const reachable = mode === "pre" ? floor(0) : error;
    const lossOf = (solution: Solution): number =>
      addDecibels(reachable, decibels(solution.error - truest.error) + bias) - reachable;
    const step = target === usual ? Complex.scale(line.gain, reach) : Complex.scale(target, peaks.x / peaks.y / pace);
    const search = { found, truest, target: step, radius, lossOf, draftOf };
    let seeds: Draft[] | undefined;

    // Indirect learning: what would have to enter the system for each output.
    const counts = new Uint8Array(heldOut.end - all.zero);
    for (const n of rowsOf(capture, fitted, 0, 1)) counts[n - all.zero] = 1;
    const backwards: Example =
      mode === "post"
        ? { input: all.output, wanted: amplified(all.input, target, signal), time: 0, counts }
        : {
            input: amplified(all.output, Complex.divide(Complex.ONE, target), signal),
            wanted: all.input,
            time: 0,
            counts,
          };

    const report = (chosen: Draft): Report => {
      const delay = whole >= 0 && whole + settings.memory <= MAX_DELAY ? whole : 0;
      const { keys } = chosen.system;
      const kept = tracking &&
        settings.certified &&
        chosen.iterations > 0 && { tracking: { ...tracking, proof: true } };
      const late = { ...keys, ...kept, delay: delay || undefined, kernels: delayed(keys.kernels, delay) };
      const isComplex = signal === "complex";
      const input = typical ?? captured;
      const demand = isSet
        ? { input, gain: Complex.abs(target), ceiling: ceilingOf(input, respond, limit, peaks, signal) }
        : undefined;
      return {
        draft: { ...chosen, system: { ...chosen.system, keys: late } },
        misfit,
        demand,
        facts: {
          biasLeftOut: bias + biasInDecibels(prepared.input, signal) > 0,
          terms: keys.kernels[0]!.terms!.length,
          timeConstants: heats.map(({ timeConstant }) => timeConstant),
          delay: whole + fraction,
          resampled,
          gain,
          offset: Complex.scale(line.offset, peaks.y),
          target,
          backOff: mode === "pre" ? -2 * decibels(reach * asked) + 0 : 0,
          targetReason: aim.reason,
          response: null,
          samples: { fitted: rowsOf(capture, fitted, 0, 1).length, heldOut: rowsOf(capture, heldOut, 0, 1).length },
        },
        warnings: [
          ...(isComplex && settings.mend === false
            ? driftWarnings(capture.x, capture.y, truest.error, sampleRate)
            : []),
          ...roundWarnings(Complex.divide(target, gain), demand, { ...peaks, limit }, signal),
          ...delayWarnings(whole, whole > delay),
          ...swapWarnings({ delay: whole, gain: Complex.abs(gain), compression: isComplex ? compression : undefined }),
        ],
      };
    };
    return {
      idle,
      seeds: () => (seeds ??= seedsOf(search, settings)),
      lesson: { input: typical ?? captured.subarray(0, channelsOf(signal) * (fitted.end - origin)), backwards },
      heldOut: () => exercises,
      loudest: typical ? exercises : [exerciseOf(loudest)],
      floor: mode === "pre" ? floor : undefined,
      probes() {
        const equal = seeds!.slice(0, 1).filter(({ system }) => system.error < addDecibels(error, floor(0)));
        const witnesses = [through, ...equal.map((seed) => exercisesOn(loadedOf(seed).model))];
        return probesOf(
          probeSignalsOf(typical ?? captured, signal, sampleRate),
          witnesses,
          { ...peaks, x: Math.min(peaks.x, inputBound) },
          channelsOf(signal),
        );
      },
      proofNeeds:
        "A proof needs a main tap that outweighs the others, and a level at which the system does not saturate",
      report,
    };
  };
  return { family: "general terms", error: idle.system.error, residual, origin: capture.start + all.zero, propose };
};
