/**
 * Takes out of a capture what the bench did to it. The delay is tracked over blocks: its steps are lost samples, and its
 * slope is a second clock. A small model then refines the clock and the carrier, and shows which samples are bad.
 */
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { applicable, smallest } from "../../../math/numbers/lists.ts";
import { asComplex } from "../../../math/signals/fourier.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { channelsOf, envelopeOf } from "../../../math/signals/samples.ts";
import { Wave } from "../../../math/signals/wave.ts";
import { isSweep } from "../held-out.ts";
import { MOST_DISTORTION } from "../relate.ts";
import { widened } from "./band.ts";
import type { Band } from "./band.ts";
import { withOwnImage } from "./image.ts";
import { looped, loopStartOf } from "./loop.ts";
import { levelled, switchesOf } from "./switches.ts";
import type { Switch } from "./switches.ts";
import { DOUBT, endsOf } from "./ends.ts";
import type { BenchFault } from "./findings.ts";
import { rowsBetween, undone } from "../../../math/signals/receiver.ts";
import type { Receiver } from "../../../math/signals/receiver.ts";
import { throughResponse } from "../../../math/signals/through-response.ts";
import { PAYS, settle } from "./settle.ts";
import type { Settled } from "./settle.ts";
import type { Input } from "./sketch.ts";
import { restored, stepsOf } from "./steps.ts";
import type { Step } from "./steps.ts";
import { BLOCK, trackOf } from "./track.ts";
import type { Block } from "./track.ts";
import { scaled, silencesOf, tamed } from "./unusable.ts";

export interface Mended {
  /** Where the input was a loop: what was played during the capture. It takes the place of the input. */
  readonly input?: Float64Array;
  /** On the input's clock and carrier, and late by about `lag`. A small model stands in for lost and bad samples. */
  readonly output: Float64Array;
  readonly lag: number;
  /** 1 for each sample of that output that may be fitted or scored. */
  readonly usable: Uint8Array;
  readonly faults: readonly BenchFault[];
}

export interface Mending {
  readonly signal: SignalKind;
  /** A system that varies with the output's clock cannot be moved to another. */
  readonly varies: boolean;
  /** The number in the files of the signals' first sample. */
  readonly first: number;
  /** The input is a whole waveform, which may have been played in a loop. */
  readonly mayLoop?: boolean;
  /** What counts is the signal before the receiver. A linearizer that runs after the receiver gets its image and its band. */
  readonly isAtAntenna?: boolean;
  /** The receiver's band, where an earlier capture has shown it. */
  readonly band?: Band;
}

/** Two blocks give a line through their delays, and two more confirm it. */
const MIN_BLOCKS = 4;
/** Samples this near to a step or a bad end have doubtful ones in a model's default memory of 64. */
const MARGIN = DOUBT + 64;

type Levelled = Settled & { readonly y: Float64Array; readonly switches: readonly Switch[] };
type Explained = Levelled & ReturnType<typeof restored> & { readonly input: Input; readonly steps: readonly Step[] };

/** The receiver, and the output without the switches of its gain. */
function settleLevelled(input: Input, y: Float64Array, blocks: readonly Block[], mayResample: boolean): Levelled {
  const plain = { ...settle(input, y, blocks, mayResample), y, switches: [] };
  if (input.signal === "real") return plain;
  const { receiver } = plain;
  // A switch of the phase passes for a carrier of less than a turn.
  const isSlow = receiver.carrier !== 0 && (Math.abs(receiver.carrier) * y.length) / 2 < 1;
  const switched = [receiver, ...(isSlow ? [{ ...receiver, carrier: 0 }] : [])].flatMap((one) => {
    const switches = switchesOf(input, y, { ...plain, receiver: one });
    if (switches.length === 0) return [];
    const level = levelled(y, switches);
    return [{ ...settle(input, level, blocks, mayResample), y: level, switches }];
  });
  return smallest<Levelled>([plain, ...switched], ({ error }) => error);
}

/** The steps and the receiver, where the output follows the input closely enough to tell. */
function explain(entering: Float64Array, y: Float64Array, { signal, varies }: Mending): Explained | undefined {
  const input = { x: entering, envelope: envelopeOf(entering), signal };
  const x = tamed(input.x, y);
  const track = trackOf(x, tamed(y, input.x), input.signal === "complex");
  const stepped = stepsOf(x, track);
  const [plain, mended] = [{ steps: [], blocks: track.blocks }, stepped].map(({ steps, blocks }, index) => {
    if (index > 0 && steps.length === 0) return undefined;
    const whole = restored(y, steps);
    // The outermost blocks may hold the last few samples of a bad end.
    const clear = blocks
      .slice(...(blocks.length > MIN_BLOCKS + 2 ? [1, -1] : []))
      .filter(({ first, lag }) =>
        whole.gaps.every(([a, b]) => first + lag > b + DOUBT || first + lag + BLOCK < a - DOUBT),
      );
    return clear.length < MIN_BLOCKS
      ? undefined
      : { ...whole, input, steps, ...settleLevelled(input, whole.y, clear, !varies) };
  });
  // A step has two unknowns, its place and its size, and every step pays for them: distortion moves the lag of bass too.
  const price = 1 + (PAYS ** 2 - 1) * stepped.steps.length;
  return mended && !(plain && plain.error < price * mended.error) ? mended : plain;
}

/** The response is estimated from the capture, so a second clock blurs it. It is estimated again without that clock. */
function explainRinging(x: Float64Array, y: Float64Array, mending: Mending): Explained | undefined {
  const attempt = (output: Float64Array): Explained | undefined => {
    const filtered = throughResponse(x, output);
    return filtered && explain(filtered, y, mending);
  };
  const rough = attempt(y);
  if (!rough?.receiver.clock) return rough;
  return attempt(undone(rough.y, rough.receiver, rowsBetween(0, rough.y.length / 2))) ?? rough;
}

function receiverFaults(receiver: Receiver, scale: number): BenchFault[] {
  const image = Complex.of(receiver.imageRe, receiver.imageIm);
  const offset = Complex.of(scale * receiver.offsetRe, scale * receiver.offsetIm);
  return applicable<BenchFault>([
    [receiver.carrier !== 0, { kind: "carrier", frequency: receiver.carrier }],
    [Complex.abs(image) + Complex.abs(offset) > 0, { kind: "receiver", image, offset }],
    [receiver.clock !== 0, { kind: "clock", ppm: 1e6 * receiver.clock }],
  ]);
}

function mendPlayed(entering: Float64Array, leaving: Float64Array, mending: Mending): Mended | undefined {
  const { signal, first } = mending;
  // In a sweep, time is frequency, so a drift cannot be told from the system's own phase.
  if (isSweep(Wave.of(entering, signal))) return undefined;
  const x = scaled(asComplex(entering, signal)).samples;
  const { samples, scale } = scaled(asComplex(leaving, signal));
  if (x.length < 2 * MIN_BLOCKS * BLOCK) return undefined;
  const direct = explain(x, samples, mending);
  // A pause may hold the tail of a long response.
  const isShort = direct !== undefined && decibels(direct.error) < MOST_DISTORTION;
  const ringing = isShort ? undefined : explainRinging(x, samples, mending);
  const found = ringing && !(direct && direct.error < 2 * ringing.error) ? ringing : direct;
  if (!found) return undefined;

  const { lag, steps, switches } = found;
  const isRadio = mending.isAtAntenna === true && signal === "complex" && found === direct && isShort;
  const receiver = isRadio && found.receiver.carrier === 0 ? withOwnImage(found.input, found.y, found) : found.receiver;
  const length = Math.floor(found.y.length / 2 / (1 + receiver.clock));
  const y = undone(found.y, receiver, rowsBetween(0, length));
  const clamped = (n: number): number => Math.max(0, Math.min(length, Math.round(n)));
  const { expected, badEnds } = endsOf(found.input, y, found);
  const [start, end] = isShort ? badEnds() : [0, 0];
  const usable = new Uint8Array(length).fill(1);
  const lost = [
    ...found.gaps.map((gap) => gap.map((n) => n / (1 + receiver.clock))),
    ...switches.map(({ at }) => [at, at].map((n) => n / (1 + receiver.clock))),
    ...(start > 0 || receiver.clock !== 0 ? [[0, start]] : []),
    ...(end > 0 || receiver.clock !== 0 ? [[length - end, length]] : []),
  ];
  for (const [from, to] of lost) {
    y.set(expected([clamped(from! - DOUBT), clamped(to! + DOUBT)]), 2 * clamped(from! - DOUBT));
    usable.fill(0, clamped(from! - MARGIN), clamped(to! + MARGIN));
  }
  const silences = isShort ? silencesOf(x, y, lag) : [];
  for (const [from, to] of silences) usable.fill(0, from === 0 ? 0 : clamped(from + lag), clamped(to + lag));

  const wide = isRadio ? widened(found.input, y, lag, mending.band) : undefined;
  if (wide)
    usable
      .fill(0, 0, clamped(Math.max(0, lag) + MARGIN))
      .fill(0, clamped(Math.min(length, x.length / 2 + lag) - MARGIN));

  const inFile = (at: number): number => steps.reduce((n, step) => (step.at < n ? n + step.size : n), at);
  const faults: BenchFault[] = [
    ...receiverFaults(receiver, scale),
    ...(wide ? [{ kind: "band" as const, low: wide.low, high: wide.high }] : []),
    ...switches.map(({ at, gain }): BenchFault => ({ kind: "gain", at: first + inFile(at), gain })),
    ...steps.map(({ at, size }): BenchFault => ({
      kind: size < 0 ? "dropped" : "repeated",
      at: first + at,
      samples: Math.abs(size),
    })),
    ...silences.map(([from, to]): BenchFault => ({ kind: "silence", at: first + from, samples: to - from })),
    ...applicable<BenchFault>([
      [start > 0, { kind: "bad start", at: first, samples: start }],
      [end > 0, { kind: "bad end", at: first + samples.length / 2 - end, samples: end }],
    ]),
  ];
  if (faults.length === 0) return undefined;
  const output = (wide?.y ?? y).filter((_, k) => signal === "complex" || k % 2 === 0).map((value) => value * scale);
  return { output, lag, usable, faults };
}

/** Nothing, where the capture is sound or shows too little. */
export function mend(entering: Float64Array, leaving: Float64Array, mending: Mending): Mended | undefined {
  const { signal, mayLoop } = mending;
  const start = mayLoop ? loopStartOf(asComplex(entering, signal), asComplex(leaving, signal)) : undefined;
  if (start === undefined) return mendPlayed(entering, leaving, mending);
  const channels = channelsOf(signal);
  const input = looped(entering, channels * start, leaving.length);
  const sound = { output: leaving, lag: 0, usable: new Uint8Array(leaving.length / channels).fill(1), faults: [] };
  const mended = mendPlayed(input, leaving, mending) ?? sound;
  return { ...mended, input, faults: [{ kind: "loop", start }, ...mended.faults] };
}
