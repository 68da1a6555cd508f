/** The reference of a run, read as far as the input has come. */
import { SampleQueue } from "../../math/signals/queue.ts";
import { channelsOf, peakOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { systemLookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import type { Channel } from "./acpr.ts";
import { boundWarnings, checkWanted } from "../evidence/checks.ts";
import { systemProcessor, targetProcessor } from "./respond.ts";
import type { MeasureOptions, Processor, TunedSpec } from "./respond.ts";
import { Scorer } from "./score.ts";
import type { Score } from "./score.ts";

export class Reference {
  private readonly spec: TunedSpec;
  private readonly chunks: Iterator<Float64Array>;
  private readonly align: boolean;
  private readonly scorer: Scorer;
  private readonly target: Processor;
  /** For pre: the model, once without the linearizer and once after it. */
  private readonly systems: readonly [Processor, Processor] | undefined;
  /** For pre: samples that are yet to be checked against the input, while none has differed. */
  private unchecked: SampleQueue | undefined;
  private differs = false;
  private hasEnded = false;
  private samples = 0;
  private peak = 0;
  private wantedPeak = 0;

  constructor(
    spec: TunedSpec,
    chunks: Iterable<Float64Array>,
    channel: Channel | undefined,
    options: MeasureOptions & { readonly align?: boolean; readonly usable?: Uint8Array },
  ) {
    const { model } = spec;
    const simulated = model.mode === "pre";
    const ahead = simulated ? systemLookAheadOf(model) : 0;
    const late = { before: model.delay + ahead, after: timingOf(model).latency + ahead };
    this.spec = spec;
    this.chunks = chunks[Symbol.iterator]();
    this.align = options.align ?? false;
    this.scorer = new Scorer({
      signal: model.signal,
      late,
      simulated,
      align: this.align,
      channel,
      usable: options.usable,
    });
    this.target = targetProcessor(spec);
    this.systems = simulated ? [systemProcessor(spec, options), systemProcessor(spec, options)] : undefined;
    this.unchecked = simulated && !this.align ? new SampleQueue(channelsOf(model.signal)) : undefined;
  }

  private read(): Float64Array | undefined {
    const { done, value } = this.chunks.next();
    if (done) return void (this.hasEnded = true);
    this.samples += value.length / channelsOf(this.spec.model.signal);
    this.peak = Math.max(this.peak, peakOf(value, this.spec.model.signal));
    return value;
  }

  private readWhile(isNeeded: () => boolean): void {
    while (!this.hasEnded && isNeeded()) {
      const chunk = this.read();
      if (!chunk) return;
      const wanted = this.target(chunk);
      this.wantedPeak = Math.max(this.wantedPeak, peakOf(wanted, "real"));
      this.unchecked?.push(chunk);
      this.scorer.addWanted(wanted);
    }
  }

  private checkSameAs(input: Float64Array): void {
    const { unchecked } = this;
    if (!unchecked) return;
    const count = input.length / channelsOf(this.spec.model.signal);
    this.readWhile(() => unchecked.length < count);
    this.differs = unchecked.peek(count).some((value, k) => value !== input[k]);
    unchecked.drop(count);
    if (this.differs) this.unchecked = undefined;
  }

  /** The linearizer's next input and output. */
  add(input: Float64Array, output: Float64Array): void {
    this.checkSameAs(input);
    this.readWhile(() => this.scorer.needsWanted);
    if (this.hasEnded && this.scorer.isAhead) return;
    this.scorer.addResponses(this.systems?.[0](input) ?? input, this.systems?.[1](output) ?? output);
  }

  /** `samples` is the length of the input. */
  finish(samples: number): { score: Score; warnings: string[] } {
    const { model } = this.spec;
    this.readWhile(() => this.scorer.needsWanted);
    while (!this.hasEnded) this.read();
    if (this.samples !== samples && !this.align) {
      throw new InputError(
        `the reference has ${this.samples} samples and the input ${samples}: cut them to one length, or pass --align`,
      );
    }
    checkWanted(this.wantedPeak, "reference");
    this.scorer.settle();
    const score = this.scorer.score();
    if (!score)
      throw new InputError(`the input ends before the latency of ${timingOf(model).latency} samples has passed`);
    const warnings = [
      ...(model.mode === "post" ? boundWarnings(this.peak, "reference", model) : []),
      ...this.scorer.warnings,
    ];
    if (this.differs)
      warnings.push("the reference differs from the input, though a pre-linearizer's input is the cascade's input");
    return { score, warnings };
  }
}
