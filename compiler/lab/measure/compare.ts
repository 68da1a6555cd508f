/** Every method on one model and one signal. */
import { Complex } from "../../math/numbers/complex.ts";
import { snr } from "../../math/signals/metrics.ts";
import { proofOf } from "../../passes/chain.ts";
import { lower } from "../../passes/lower/index.ts";
import { countOperations } from "../../passes/program/count.ts";
import type { Operations } from "../../passes/program/count.ts";
import { METHODS, Refusal } from "../../passes/spec/model.ts";
import type { Method, Model } from "../../passes/spec/model.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { tune } from "../../passes/tune.ts";
import { cascadeOutput, stepsOf } from "./bench.ts";
import type { Bench } from "./bench.ts";

export interface Contender {
  readonly method: Method;
  readonly relaxation: Complex;
  /** Measured, in dB, for 0, 1, 2… iterations. */
  readonly snr: readonly number[];
  /** Operations per sample, for 0, 1, 2… iterations. */
  readonly cost: readonly Operations[];
  readonly latency: number;
  /** Whether this method is proved to converge on the model. */
  readonly certified: boolean;
}

export interface Comparison {
  readonly methods: readonly Contender[];
  readonly refused: readonly { readonly method: Method; readonly reason: string }[];
}

function contend(spec: LoadedSpec, bench: Bench): Contender {
  const { model, analysis } = proofOf(spec.model);
  const steps = stepsOf({ ...spec, model });
  return {
    method: model.method,
    relaxation: model.relaxation,
    snr: steps.map((step) => snr(cascadeOutput(step, bench), bench.wanted, model.signal)),
    cost: steps.map((step) => countOperations(lower(tune(step.model)).program.sections)),
    latency: analysis.latency,
    certified: analysis.certified,
  };
}

/** Each method runs unrelaxed; the spec's own also runs as it is written, and Richardson's with the automatic relaxation. */
export function compare(spec: LoadedSpec, iterations: number, bench: Bench): Comparison {
  const methods: Contender[] = [];
  const refused: Comparison["refused"][number][] = [];
  for (const method of METHODS) {
    const relaxations: Model["relaxation"][] = [Complex.ONE];
    if (method === spec.model.method) relaxations.push(spec.model.relaxation);
    if (method === "richardson") relaxations.push("auto");
    try {
      for (const relaxation of relaxations) {
        const { model } = tune({ ...spec.model, method, relaxation, iterations });
        const isKnown = methods.some(
          (other) => other.method === method && Complex.equals(other.relaxation, model.relaxation),
        );
        if (!isKnown) methods.push(contend({ ...spec, model }, bench));
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused.push({ method, reason: error.message });
    }
  }
  return { methods, refused };
}
