/** What a linearizer does with signals at full scale that the capture did not hold, simulated through its own model. */
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { largest, range } from "../../math/numbers/lists.ts";
import { judgeOf, loadDraft, throughModel } from "./judge.ts";
import type { Draft } from "../describe/spec.ts";

export interface Hardest {
  /** In words. */
  readonly signal: string;
  /** The cascade's NMSE, as a ratio. */
  readonly error: number;
}

const SAMPLES = 1000;
/** The tones are this many to the sample rate. */
const TONES = 20;
const STEP_LENGTH = 50;

/** By name. Each has a peak of `peak`. */
function hardSignals(kind: SignalKind, peak: number): [name: string, samples: Float64Array][] {
  const signalOf = (turns: (n: number) => number, level: (n: number) => number = () => 1): Float64Array =>
    Float64Array.from(
      range(SAMPLES).flatMap((n) => {
        const [size, angle] = [peak * level(n), 2 * Math.PI * turns(n)];
        return kind === "real" ? [size * Math.cos(angle)] : [size * Math.cos(angle), size * Math.sin(angle)];
      }),
    );
  const frequencies = (kind === "real" ? range(TONES / 2 + 1) : range(TONES, 1 - TONES / 2)).map((k) => k / TONES);
  const random = mersenne(1);
  const symbols = kind === "real" ? 2 : 4;
  const stepAt = (n: number): number => [1, 0, -1, 1, -1, 0][Math.floor(n / STEP_LENGTH) % 6]!;
  return [
    ...frequencies.map((frequency): [string, Float64Array] => [
      frequency === 0 ? "a constant" : `a tone at ${frequency} of the sample rate`,
      signalOf((n) => frequency * n),
    ]),
    ["steps", signalOf(() => 0, stepAt)],
    ["unfiltered symbols", signalOf(() => uniformInt(random, 1, symbols) / symbols)],
  ];
}

/** For the draft's model, under any limit and number of iterations. */
export function hardTrialOf(draft: Draft): (changes: Partial<Pick<Draft, "limit" | "iterations">>) => Hardest {
  const system = loadDraft(draft);
  const stretches = hardSignals(draft.signal, draft.inputBound).map(([signal, input]) => ({
    signal,
    stretch: { input, output: throughModel(system, input), system },
  }));
  return (changes) => {
    const { steady } = judgeOf({ ...draft, ...changes });
    const results = stretches.map(({ signal, stretch }) => ({ signal, error: steady(stretch) }));
    return largest(results, ({ error }) => error);
  };
}
