/** A direct form for a spec's own kernels and a stated signal, where there is no capture. */
import { parse, stringify } from "yaml";
import { decodeText } from "../files/decode.ts";
import { Coefficient } from "../math/algebra/coefficient.ts";
import { Form } from "../math/algebra/form.ts";
import { applicable, range } from "../math/numbers/lists.ts";
import { channelsOf, peakOf } from "../math/signals/samples.ts";
import { InputError } from "../messages/errors.ts";
import type { Model } from "../passes/spec/model.ts";
import type { LoadedSpec, Spec, SpecOptions } from "../passes/spec/read.ts";
import { withSpec } from "../passes/spec/source.ts";
import { testInputOf } from "../passes/test-input.ts";
import { exercisesOn } from "../passes/trial.ts";
import { tune } from "../passes/tune.ts";
import { choose } from "./choice/index.ts";
import { costCauseOf, outcomeOf, warningsOf } from "./describe/result.ts";
import type { Outcome } from "./describe/result.ts";
import { withStart } from "./describe/with-start.ts";
import { boundWarnings, checkSignal, checkWanted } from "./evidence/checks.ts";
import { HELD_OUT_SHARE } from "./evidence/held-out.ts";
import { probeSignalsOf } from "./evidence/probes.ts";
import { channelOf } from "./measure/acpr.ts";
import type { Figures } from "./measure/respond.ts";
import { testBandOf } from "./measure/simulate.ts";
import { costOf, planOf, written } from "./models/draft.ts";
import type { Draft } from "./models/draft.ts";
import { probesOf } from "./models/family.ts";
import type { Proposal } from "./models/family.ts";
import { MAX_PERIOD, settingsOf } from "./options.ts";
import type { FitOptions } from "./options.ts";

export interface DirectOptions
  extends
    Pick<SpecOptions, "fileName" | "readFile">,
    Pick<FitOptions, "budget" | "certified" | "order" | "memory" | "lookAhead" | "sampleRate"> {
  /** The cascade's input. Default: the test signal of `simulate`, within `bandwidth` if that is given. */
  readonly input?: Float64Array;
  /** In Hz. */
  readonly bandwidth?: number;
}

export interface Direct extends Outcome {
  /** The spec's text, with `start` and `iterations: 0`. With `certified`, iterations follow the start. */
  readonly spec: string;
  readonly terms: number;
  /** The cascade's NMSE in dB on the last fifth of the signal, which is not fitted. */
  readonly linearizer: Figures<number>;
  readonly warnings: readonly string[];
}

/** The samples that the largest pool of terms needs, beyond their reach. */
const MIN_SAMPLES = 1000;

/** Infinity where the kernels vary and never repeat. */
function periodOf({ system }: Model): number {
  return Coefficient.jointPeriod(
    Coefficient.leavesOf(Form.allCoefficients(system)).filter(({ kind }) => kind !== "parameter"),
  );
}

/** The spec's own model is the only one, and the signal through it is all the evidence. */
function proposalFor(idle: Draft, input: Float64Array, sampleRate?: number): Proposal {
  const { model } = planOf(idle);
  const channels = channelsOf(model.signal);
  const length = input.length / channels;
  const split = Math.floor((1 - HELD_OUT_SHARE) * length);
  const through = exercisesOn(model);
  // The last samples meet the silence after the signal.
  const exercise = { ...through(input), rows: Int32Array.from(range(length - split - (length >> 4), split)) };
  const peaks = { x: peakOf(input, model.signal), y: peakOf(exercise.wanted, model.signal) };
  checkWanted(peaks.y, "input");
  return {
    idle,
    seeds: () => [{ ...idle, iterations: 1 }],
    lesson: { input: input.subarray(0, channels * split) },
    heldOut: () => [exercise],
    probes: () => probesOf(probeSignalsOf(input, model.signal, sampleRate), [through], peaks, channels),
    proofNeeds: "`volterrac check` says what a proof needs",
  };
}

function directFor({ model, warnings }: LoadedSpec, text: string, options: DirectOptions): Direct {
  const { mode, signal } = model;
  const isPeriodic = periodOf(model) <= MAX_PERIOD;
  const settings = settingsOf({ ...options, mode, signal, period: isPeriodic ? periodOf(model) : 1 });
  const channel = channelOf(options, model);
  const input = options.input ?? testInputOf(model, channel && testBandOf(channel, model));
  checkSignal(input, "input", model);
  const length = input.length / channelsOf(signal);
  const needed = MIN_SAMPLES + 2 * (settings.memory + settings.lookAhead);
  if (length < needed) throw new InputError(`the input has ${length} samples, and a direct form needs ${needed}`);

  // The search for a relaxation is dear, so one serves all drafts.
  const plain = { ...model, start: undefined, iterations: 0 };
  const relaxed = model.relaxation === "auto" && { relaxation: written(tune(plain).model.relaxation) };
  const keys = { ...parse(text), ...relaxed, start: undefined, accuracy: undefined, outputFilter: undefined };
  const system = { keys, error: -Infinity, options: { fileName: options.fileName, readFile: options.readFile } };
  const admits = ({ start, iterations }: Draft): boolean => !!start && (iterations === 0 || !!settings.certified);
  const decision = choose(proposalFor({ system, iterations: 0 }, input, settings.sampleRate), settings, admits);
  const { draft, before, chosen } = decision;
  const cause =
    "system is linear already, its inverse needs more --look-ahead or --memory, or the iteration that teaches a predistorter does not converge";
  if (!draft.start) {
    throw new InputError(
      `no direct form does better than no linearizer, at ${before.toFixed(1)} dB\n  help: ${costCauseOf(decision) ?? `the ${cause}`}`,
    );
  }
  const spec = withStart(text, { ...(draft.iterations > 0 && relaxed), ...draft });
  const { multiplies, latency } = costOf({ ...draft, system: { ...system, keys: parse(spec) } });
  return {
    spec,
    terms: draft.start[0]!.terms!.length,
    ...outcomeOf(decision),
    multiplies,
    latency,
    linearizer: { before, after: chosen.error, simulated: true },
    warnings: [
      ...warnings,
      ...boundWarnings(peakOf(input, signal), "input", model),
      ...applicable([
        [
          model.parameters.length > 0,
          "the direct form holds for the parameters' initial values, and does not follow them",
        ],
        [
          !isPeriodic,
          `the kernels do not repeat within ${MAX_PERIOD} samples, so the direct form holds only their mean`,
        ],
        [model.outputFilter !== undefined, "the error, the frontier and the budget leave the spec's outputFilter out"],
      ]),
      ...warningsOf(decision, `The ${cause}`),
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
