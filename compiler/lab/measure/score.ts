/** The cascade's responses against L{reference}, chunk by chunk and in constant memory. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { INTERPOLATION_REACH, advanced, overlap } from "../../math/signals/delay.ts";
import { lineThrough } from "../../math/signals/estimate.ts";
import { asComplex } from "../../math/signals/fourier.ts";
import { MIN_OVERLAP, lagOf, residueAt } from "../../math/signals/lag.ts";
import type { Lag } from "../../math/signals/lag.ts";
import { ErrorMeter, nmse } from "../../math/signals/metrics.ts";
import { SampleQueue } from "../../math/signals/queue.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { MOST_DISTORTION } from "../evidence/relate.ts";
import { acprMeter } from "./acpr.ts";
import type { Acpr, Channel } from "./acpr.ts";
import type { Figures } from "./respond.ts";

export interface Score {
  /** The error against L{reference}, in dB. It is simulated for pre. */
  readonly nmse: Figures<number>;
  /** Present where the mean is most of the signal's power, and the error figures leave it out of that power. */
  readonly biasLeftOut?: boolean;
  /** The adjacent channel power ratio. It is present when the option `bandwidth` is given. */
  readonly acpr?: Figures<Acpr>;
  /** With `align`: the samples by which the reference was delayed, beyond the spec's `delay`. */
  readonly referenceDelay?: number;
}

export interface Scoring {
  readonly signal: SignalKind;
  /** The samples by which each response is known to be late. */
  readonly late: { readonly before: number; readonly after: number };
  readonly simulated: boolean;
  readonly align: boolean;
  readonly channel: Channel | undefined;
  /** Where some samples of the response without the linearizer do not count: 0 for those. */
  readonly usable?: Uint8Array;
}

/** The samples at the start of the signals that are searched for a delay: over a second of sound, in a few megabytes. */
const HEAD = 2 ** 17;
/** A delay explains an error if it lowers its power by this factor, and so halves its size. */
const EXPLAINS = 4;
/** Signals are unrelated if the best delay leaves this relative error. Chance leaves 0.85 of the shortest that are searched. */
const UNRELATED = 0.75;

export class Scorer {
  readonly warnings: string[] = [];
  private readonly scoring: Scoring;
  private readonly wanted: SampleQueue;
  private readonly sides;
  private compared = 0;
  /** The delay between the signals. It is undefined until their first samples have arrived. */
  private lag: Pick<Lag, "whole" | "fraction"> | undefined;

  constructor(scoring: Scoring) {
    const { signal, late, channel } = scoring;
    const sideOf = (lateness: number) => {
      const queue = new SampleQueue(channelsOf(signal));
      queue.drop(lateness);
      return { queue, error: new ErrorMeter(signal), meter: channel && acprMeter(channel, signal) };
    };
    this.scoring = scoring;
    this.wanted = new SampleQueue(channelsOf(signal));
    this.sides = [sideOf(late.before), sideOf(late.after)] as const;
  }

  /** Whether responses wait for more of the wanted signal. */
  get needsWanted(): boolean {
    return this.wanted.length < (this.lag ? this.waiting + 2 * INTERPOLATION_REACH : HEAD);
  }

  /** Whether so many responses wait that they have outrun a wanted signal that has ended. */
  get isAhead(): boolean {
    return this.lag !== undefined && this.waiting > this.wanted.length;
  }

  private get waiting(): number {
    return Math.min(...this.sides.map(({ queue }) => queue.length));
  }

  addResponses(before: Float64Array, after: Float64Array): void {
    [before, after].forEach((chunk, k) => this.sides[k]!.queue.push(chunk));
    if (!this.lag && this.waiting >= HEAD) this.settle();
    this.compare();
  }

  addWanted(chunk: Float64Array): void {
    this.wanted.push(chunk);
    this.compare();
  }

  private heads(): [wanted: Float64Array, before: Float64Array, after: Float64Array] {
    const head = (queue: SampleQueue): Float64Array => asComplex(queue.peek(HEAD), this.scoring.signal);
    return [head(this.wanted), head(this.sides[0].queue), head(this.sides[1].queue)];
  }

  /** The linearizer takes the system's own group delay out, so its output shows the lag best, unless it diverges. */
  private search(): Lag & { readonly unaligned: number } {
    const [wanted, before, after] = this.heads();
    const [plain, linearized] = [before, after].map((response) => ({
      ...lagOf(wanted, response),
      unaligned: residueAt(wanted, response, 0, 0),
    }));
    return linearized!.residue <= 2 * plain!.residue ? linearized! : plain!;
  }

  private alignment(): Lag {
    if (Math.min(this.wanted.length, this.waiting) < MIN_OVERLAP) {
      throw new InputError(
        `option align (--align): the signals are too short: it takes ${MIN_OVERLAP} samples after the latency`,
      );
    }
    const lag = this.search();
    this.suspectGain(lag);
    if (lag.residue < UNRELATED) return lag;
    throw new InputError(
      `option align (--align): the reference matches the input at no delay within their first ${HEAD} samples`,
    );
  }

  /** A receiver with another gain or phase than the spec's makes an error that is no distortion. */
  private suspectGain({ whole, residue }: Lag): void {
    const [wanted, before, after] = this.heads();
    const [x, y] = overlap(wanted, before, whole);
    const error = Math.min(nmse(y, x), nmse(overlap(wanted, after, whole)[1], x));
    if (this.scoring.simulated || !(residue < UNRELATED && error > MOST_DISTORTION)) return;
    const { gain } = lineThrough(x, y);
    const left = residueAt(wanted, before, whole, 0);
    if (!(Complex.abs(Complex.subtract(gain, Complex.ONE)) ** 2 > EXPLAINS * left * Complex.abs(gain) ** 2)) return;
    const [level, phase] = [20 * Math.log10(Complex.abs(gain)), (Math.atan2(gain.im, gain.re) * 180) / Math.PI];
    this.warnings.push(
      `the input is ${Math.abs(level).toFixed(1)} dB ${level > 0 ? "above" : "below"} the spec's target and turned by ${phase.toFixed(0)}°, as through another receiver: the NMSE shows that gain, and not distortion. \`volterrac measure CAPTURE --reference FILE\` allows for it`,
    );
  }

  private suspect(): void {
    const length = Math.min(this.wanted.length, this.waiting, HEAD);
    const isHopeless = this.sides.every(
      ({ queue }) => nmse(queue.peek(length), this.wanted.peek(length)) > MOST_DISTORTION,
    );
    if (length < MIN_OVERLAP || !isHopeless) return;
    const lag = this.search();
    const { whole, fraction, residue, unaligned } = lag;
    this.suspectGain(lag);
    if (EXPLAINS * residue > unaligned) return;
    this.warnings.push(
      `the reference is not lined up with the input: a delay of ${(whole + fraction).toFixed(2)} samples would explain the error. Pass --align`,
    );
  }

  /** Decides on the delay from the samples so far. Call it when no more will arrive for the search. */
  settle(): void {
    if (this.lag) return;
    if (!this.scoring.align) this.suspect();
    this.lag = this.scoring.align ? this.alignment() : { whole: 0, fraction: 0 };
    this.wanted.drop(Math.max(0, -this.lag.whole));
    for (const { queue } of this.sides) queue.drop(Math.max(0, this.lag.whole) + this.margin);
    this.compare();
  }

  /** The samples at each end of the wanted signal that cannot be interpolated. */
  private get margin(): number {
    return this.lag?.fraction ? INTERPOLATION_REACH : 0;
  }

  private compare(): void {
    const { lag, margin } = this;
    const count = Math.min(this.waiting, this.wanted.length - 2 * margin);
    if (!lag || count <= 0) return;
    const channels = channelsOf(this.scoring.signal);
    const moved = advanced(this.wanted.peek(count + 2 * margin), -lag.fraction, channels);
    const { usable, late } = this.scoring;
    const first = late.before + Math.max(0, lag.whole) + margin + this.compared;
    const counted = (samples: Float64Array): Float64Array =>
      usable ? samples.filter((_, k) => usable[first + Math.floor(k / channels)] !== 0) : samples;
    const wanted = counted(moved.subarray(margin * channels, (margin + count) * channels));
    for (const side of this.sides) {
      const response = side.queue.peek(count);
      side.error.add(counted(response), wanted);
      side.meter?.add(response);
      side.queue.drop(count);
    }
    this.wanted.drop(count);
    this.compared += count;
  }

  /** Nothing, where no sample has come out of the cascade. */
  score(): Score | undefined {
    if (!this.lag || this.compared === 0) return undefined;
    const { simulated, align } = this.scoring;
    const [before, after] = this.sides;
    return {
      ...(before.error.bias > 0 && { biasLeftOut: true }),
      nmse: { before: before.error.nmse, after: after.error.nmse, simulated },
      ...(before.meter &&
        after.meter && { acpr: { before: before.meter.read(), after: after.meter.read(), simulated } }),
      ...(align && { referenceDelay: this.lag.whole + this.lag.fraction }),
    };
  }
}
