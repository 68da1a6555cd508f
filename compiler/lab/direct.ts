/** A direct form for a spec's own kernels and a stated signal, where there is no capture. */
import { stringify } from "yaml";
import { decodeText } from "../files/decode.ts";
import { Coefficient } from "../math/algebra/coefficient.ts";
import { Form } from "../math/algebra/form.ts";
import { applicable, smallest } from "../math/numbers/lists.ts";
import { nmse } from "../math/signals/metrics.ts";
import { channelsOf, peakOf } from "../math/signals/samples.ts";
import { InputError } from "../messages/errors.ts";
import type { Model } from "../passes/spec/model.ts";
import { readSpec } from "../passes/spec/read.ts";
import type { LoadedSpec, Spec, SpecOptions } from "../passes/spec/read.ts";
import { withSpec } from "../passes/spec/source.ts";
import { channelOf } from "./measure/acpr.ts";
import { cascadeOutput } from "./measure/bench.ts";
import { boundWarnings, checkSignal } from "./evidence/checks.ts";
import { distort, padded, tuned, wantedResponse } from "./measure/respond.ts";
import type { Figures, TunedSpec } from "./measure/respond.ts";
import { testBandOf } from "./measure/simulate.ts";
import { testInputOf } from "../passes/test-input.ts";
import { directFormsOf } from "./linearizers/direct.ts";
import type { DirectForm } from "./linearizers/direct.ts";
import { inverseOf } from "./linearizers/examples.ts";
import { bestWithinBudget, byValue, frontierOf, WORTH_DOUBLING } from "./choice/frontier.ts";
import type { FrontierPoint } from "./choice/frontier.ts";
import { costOfModel } from "./choice/judge.ts";
import { MAX_PERIOD, settingsOf } from "./options.ts";
import type { FitOptions } from "./options.ts";
import { startLines, termCountOf } from "./describe/spec.ts";
import { withStart } from "./describe/with-start.ts";

export interface DirectOptions
  extends
    Pick<SpecOptions, "fileName" | "readFile">,
    Pick<FitOptions, "budget" | "order" | "memory" | "lookAhead" | "sampleRate"> {
  /** The cascade's input. Default: the test signal of `simulate`, within `bandwidth` if that is given. */
  readonly input?: Float64Array;
  /** In Hz. */
  readonly bandwidth?: number;
}

export interface Direct {
  /** The spec's text, with `start` and `iterations: 0`. */
  readonly spec: string;
  readonly terms: number;
  readonly multiplies: number;
  readonly latency: number;
  /** The cascade's NMSE in dB on the last fifth of the signal, which is not fitted. */
  readonly linearizer: Figures<number>;
  readonly frontier: readonly FrontierPoint[];
  readonly warnings: readonly string[];
}

const HELD_OUT_SHARE = 0.2;
/** The samples that are needed beyond a term's reach, and those at the end that the silence after the signal spoils. */
const MIN_SAMPLES = 1000;
const EDGE = 80;
/** A slow iteration needs many, and one that diverges in the end does best with few. */
const TEACHER_ITERATIONS = [2, 4, 8, 16, 32];

/** Infinity where the kernels vary and never repeat. */
function periodOf({ system }: Model): number {
  return Coefficient.jointPeriod(
    Coefficient.leavesOf(Form.allCoefficients(system)).filter(({ kind }) => kind !== "parameter"),
  );
}

function directFor(loaded: LoadedSpec, text: string, options: DirectOptions): Direct {
  const own = tuned({ ...loaded, model: { ...loaded.model, start: undefined } });
  const { model } = own;
  const channels = channelsOf(model.signal);
  const isPeriodic = periodOf(model) <= MAX_PERIOD;
  const settings = settingsOf({ ...options, signal: model.signal, period: isPeriodic ? periodOf(model) : 1 });
  const channel = channelOf(options, model);
  const input = options.input ?? testInputOf(model, channel && testBandOf(channel, model));
  checkSignal(input, "input", model);
  const length = input.length / channels;
  const needed = MIN_SAMPLES + 2 * (settings.memory + settings.lookAhead);
  if (length < needed) throw new InputError(`the input has ${length} samples, and a direct form needs ${needed}`);

  const split = channels * Math.floor((1 - HELD_OUT_SHARE) * length);
  const bench = { system: loaded, input, wanted: wantedResponse(loaded, input, "input"), options: {} };
  const heldOut = (samples: Float64Array): Float64Array => samples.subarray(split, channels * (length - EDGE));
  const errorOf = (spec: TunedSpec): number => {
    const error = nmse(heldOut(cascadeOutput(spec, bench)), heldOut(bench.wanted));
    return Number.isNaN(error) ? Infinity : Math.max(error, -300);
  };
  const plain = distort(loaded, padded(input, model.delay, model), {}).subarray(model.delay * channels);
  const before = Math.max(nmse(heldOut(plain), heldOut(bench.wanted)), -300);
  const teachers = TEACHER_ITERATIONS.map((iterations) => ({ ...own, model: { ...model, iterations } }));
  const teacher = model.mode === "post" ? own : smallest(teachers, errorOf);

  const written = (form: DirectForm): string => withStart(text, startLines(form, settings.period));
  const read = (form: DirectForm): LoadedSpec => readSpec(written(form), options);
  const example = inverseOf(teacher, input.subarray(0, split));
  const { ladder, filling } = directFormsOf(example, settings, (form) => costOfModel(read(form).model).multiplies);
  const points = [...ladder, ...filling].map((start) => {
    const spec = tuned(read(start));
    return {
      start,
      ...costOfModel(spec.model),
      iterations: 0,
      form: "direct" as const,
      proved: false,
      error: errorOf(spec),
    };
  });
  if (!points.some(({ error }) => error < before)) {
    const help =
      model.mode === "pre" && !(errorOf(teacher) < before)
        ? "it learns from the iteration, which does not converge here; `volterrac check` says what would help"
        : "the system is linear already, or its inverse needs more --look-ahead or --memory";
    throw new InputError(`no direct form does better than no linearizer, at ${before.toFixed(1)} dB\n  help: ${help}`);
  }
  const chosen =
    settings.budget === undefined
      ? byValue(points, ({ error }) => error, WORTH_DOUBLING)[0]!
      : bestWithinBudget(points, settings.budget, "direct form");
  return {
    spec: written(chosen.start),
    terms: termCountOf(chosen.start),
    multiplies: chosen.multiplies,
    latency: chosen.latency,
    linearizer: { before, after: chosen.error, simulated: true },
    frontier: frontierOf(points, before, chosen),
    warnings: [
      ...loaded.warnings,
      ...boundWarnings(peakOf(input, model.signal), "input", model),
      ...applicable([
        [
          model.parameters.length > 0,
          "the direct form holds for the parameters' initial values, and does not follow them",
        ],
        [
          !isPeriodic,
          `the kernels do not repeat within ${MAX_PERIOD} samples, so the direct form holds only their mean`,
        ],
        [chosen.error > before - 1, "the direct form gains next to nothing"],
      ]),
    ],
  };
}

/** Throws an InputError for bad input, and where no direct form helps. */
export function direct(spec: string | Uint8Array | Spec, options: DirectOptions = {}): Direct {
  return withSpec(spec, options, (loaded) => {
    const text = spec instanceof Uint8Array ? decodeText(spec) : typeof spec === "string" ? spec : stringify(spec);
    return directFor(loaded, text, options);
  });
}
