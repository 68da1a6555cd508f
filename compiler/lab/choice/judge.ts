/** How well a draft's emitted linearizer does on samples that were not fitted, and what is proved about it. */
import { memoized } from "../../math/memoized.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { amplified, channelsOf } from "../../math/signals/samples.ts";
import { certify } from "../../passes/analysis/certificate.ts";
import type { Contraction } from "../../passes/analysis/iteration.ts";
import { iterationOf } from "../../passes/analysis/steps.ts";
import { lookAheadOf, timingOf } from "../../passes/analysis/timing.ts";
import { load } from "../../passes/emit/load.ts";
import type { Linearizer } from "../../passes/emit/load.ts";
import { lower } from "../../passes/lower/index.ts";
import { lowerLinearizer } from "../../passes/lower/linearizer.ts";
import { DEFAULT_STRATEGY } from "../../passes/lower/strategy.ts";
import { countOperations } from "../../passes/program/count.ts";
import type { Model, Tuned } from "../../passes/spec/model.ts";
import { readSpec } from "../../passes/spec/read.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { tune } from "../../passes/tune.ts";
import { instantiateSystem } from "../measure/instantiate.ts";
import { padded, respond } from "../measure/respond.ts";
import type { Rated } from "./frontier.ts";
import { specText } from "../describe/spec.ts";
import type { Draft } from "../describe/spec.ts";

/** Samples in the capture's own units and kind, lined up, from a multiple of the period on. */
export interface Stretch {
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** For pre: the model that stands in for the system. */
  readonly system: LoadedSpec;
  /** Where only some of the samples count. */
  readonly counts?: (n: number) => boolean;
}

/** The first and last samples of a stretch lack their neighbours. */
const EDGE = 80;
/** A stream that starts in mid-signal is a step that no fitted sample shows. So many starts are tried. */
const STARTS = 8;

/** Reading takes longer than most trials, and those of one model differ only in two keys. */
const readDrafts = new WeakMap<object, { draft: Draft; spec: LoadedSpec }>();

export function loadDraft(draft: Draft): LoadedSpec {
  const { iterations, limit, ...rest } = draft;
  const known = readDrafts.get(draft.start ?? draft.weights);
  if (known && Object.entries(rest).every(([key, value]) => known.draft[key as keyof Draft] === value)) {
    return { ...known.spec, model: { ...known.spec.model, iterations, limit } };
  }
  const spec = readSpec(specText(draft));
  readDrafts.set(draft.start ?? draft.weights, { draft, spec });
  return spec;
}

const instanceOf = memoized((system: LoadedSpec): Linearizer => instantiateSystem(system));

/** As `distort`, with the system's code loaded once. */
export function throughModel(system: LoadedSpec, input: Float64Array): Float64Array {
  const { model } = system;
  const longer = padded(input, lookAheadOf(model), model);
  instanceOf(system).reset();
  return respond(instanceOf(system), longer, model).subarray(longer.length - input.length);
}

type Cost = Pick<Rated, "multiplies" | "latency">;

/** As `explain` counts it. */
export function costOfModel(model: Model): Cost {
  const plan = tune(model);
  return {
    multiplies: countOperations(lower(plan).program.sections).multiplies,
    latency: timingOf(plan.model).latency,
  };
}

export function costOf(draft: Draft): Cost {
  return costOfModel(loadDraft(draft).model);
}

/** What `check` proves, without the dearer parts of its report. */
export function contractionOfModel(spec: Model): Contraction | undefined {
  const { model } = tune(spec);
  return certify(iterationOf(model, []), model).contraction;
}

export function contractionOf(draft: Draft): Contraction | undefined {
  return contractionOfModel(loadDraft(draft).model);
}

/** The emitted code without the cost model, which changes only the rounding, and takes longer than a trial. */
export function plainLinearizerOf(spec: Model): { linearizer: Linearizer; model: Tuned } {
  const { model } = tune(spec);
  const program = lowerLinearizer(model, { form: model.system, strategy: DEFAULT_STRATEGY });
  return { linearizer: load({ type: "f64", program }), model };
}

/** NMSE as a ratio. `steady` leaves the edges out. `rough` counts those of one start, as the mean of several. */
export type Judge = Record<"steady" | "rough", (stretch: Stretch) => number>;

/** The draft has no `delay`. */
export function judgeOf(draft: Draft): Judge {
  const { linearizer, model } = plainLinearizerOf(loadDraft(draft).model);
  const channels = channelsOf(draft.signal);
  const { latency } = timingOf(model);

  function errorOn({ input, output, system, counts }: Stretch, startCount: number): number {
    const wanted = amplified(input, draft.gain, draft.signal);
    const squaredErrors = (first: number, end: number): Float64Array => {
      const stretch = (draft.mode === "post" ? output : input).subarray(first * channels, end * channels);
      const samples = padded(stretch, latency + EDGE, model);
      linearizer.reset();
      linearizer.process(samples, samples);
      const response = (draft.mode === "post" ? samples : throughModel(system, samples)).subarray(latency * channels);
      return stretch.map((_, k) => (response[k]! - wanted[first * channels + k]!) ** 2);
    };
    const length = input.length / channels;
    const edge = Math.min(EDGE, Math.floor(length / 4));
    const inner = (values: Float64Array): Float64Array => {
      const within = values.subarray(edge * channels, (length - edge) * channels);
      return counts ? within.filter((_, k) => counts(edge + Math.floor(k / channels))) : within;
    };
    const starts = Array.from({ length: startCount }, (_, k) => {
      const first = Math.floor((k * (length - edge)) / STARTS / draft.period) * draft.period;
      return sumOf(squaredErrors(first, first + edge));
    });
    const error = sumOf(inner(squaredErrors(0, length))) + sumOf(starts) / STARTS;
    return Number.isNaN(error) ? Infinity : error / sumOf(inner(wanted.map((value) => value * value)));
  }
  return {
    steady: (stretch) => errorOn(stretch, 0),
    rough: (stretch) => errorOn(stretch, draft.mode === "post" ? STARTS : 0),
  };
}
