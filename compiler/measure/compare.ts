/** Every method on one model and one signal. */
import * as C from "../algebra/complex.ts";
import type { Complex } from "../algebra/complex.ts";
import { designOf } from "../design.ts";
import { METHODS, Refusal } from "../model.ts";
import type { Method, Model } from "../model.ts";
import { countOperations } from "../program/count.ts";
import type { Operations } from "../program/count.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { snrPerIteration, stepsOf } from "./cascade.ts";
import type { Bench } from "./cascade.ts";

export interface Contender {
  readonly method: Method;
  readonly relaxation: Complex;
  /** Measured, in dB, for 0, 1, 2… iterations. */
  readonly snr: readonly number[];
  /** Operations per sample, likewise. */
  readonly cost: readonly Operations[];
  readonly latency: number;
  /** Proved. */
  readonly certified: boolean;
}

export interface Comparison {
  readonly methods: readonly Contender[];
  readonly refused: readonly { readonly method: Method; readonly reason: string }[];
}

function contend(spec: LoadedSpec, bench: Bench): Contender {
  const { model, analysis } = designOf(spec.model);
  const tuned = { ...spec, model };
  return {
    method: model.method,
    relaxation: model.relaxation,
    snr: snrPerIteration(tuned, bench),
    cost: stepsOf(tuned).map((step) => countOperations(designOf(step.model).lowering().program.sections)),
    latency: analysis().latency,
    certified: analysis().certified,
  };
}

/** Each method runs unrelaxed; the spec's own also runs as it is written, and Richardson's with the automatic relaxation. */
export function compare(spec: LoadedSpec, iterations: number, bench: Bench): Comparison {
  const methods: Contender[] = [];
  const refused: Comparison["refused"][number][] = [];
  for (const method of METHODS) {
    const relaxations: Model["relaxation"][] = [C.ONE];
    if (method === spec.model.method) relaxations.push(spec.model.relaxation);
    if (method === "richardson") relaxations.push("auto");
    try {
      for (const relaxation of relaxations) {
        const { model } = designOf({ ...spec.model, method, relaxation, iterations });
        const isKnown = methods.some(
          (other) => other.method === method && C.equals(other.relaxation, model.relaxation),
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
