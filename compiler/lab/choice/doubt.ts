/** Tries a linearizer where the evidence is thin, before it is chosen. */
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { memoized } from "../../math/memoized.ts";
import { largest, range } from "../../math/numbers/lists.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { exercisesOn } from "../../passes/trial.ts";
import { EQUAL } from "../linearizers/iteration.ts";
import { contractionOf, loadedOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Probe, Proposal } from "../models/family.ts";
import { FIRM } from "../models/terms/path.ts";
import { scoreOn } from "./judge.ts";

/** Where a linearizer gains least, and the distortion there without and with it, in dB. It is simulated. */
export interface Weakest {
  readonly signal: string;
  readonly before: number;
  readonly after: number;
  readonly harms: boolean;
}

/** Distortion below 0.1% does no harm. Nor does one within this many dB of an error that is printed for a plain gain. */
const HARMLESS = { level: -60, abovePrinted: 6 };
/** The limits that are tried after the system, in parts of the narrowest. */
const WIDENINGS = [2, 1.5, 1.25, 1.1, 1.05];
/** A hard signal behaves if its error is below this, in dB. */
const BEHAVED = -20;
/** The hard signals last ten steps, and their tones are this many to the sample rate. */
const HARD = { samples: 500, step: 50, tones: 20 };

const probesFor = memoized(({ probes, idle }: Proposal) =>
  (probes?.() ?? []).map((probe) => ({ ...probe, before: scoreOn(idle, [probe.exercise], true) })),
);

/** `error` is the draft's own, on the evidence. */
export function weakestOf(draft: Draft, error: number, proposal: Proposal): Weakest | undefined {
  const tolerated = proposal.isLevelFree ? HARMLESS.level : Math.max(HARMLESS.level, error + HARMLESS.abovePrinted);
  const results = probesFor(proposal).map(({ name, exercise, before }) => {
    const after = scoreOn(draft, [exercise], true);
    return { signal: name, before, after, harms: after > Math.max(before + 1, tolerated) };
  });
  return results.length > 0 ? largest(results, ({ before, after }) => after - Math.max(before, tolerated)) : undefined;
}

/** Tones, steps and unfiltered symbols that peak at `peak`, by name. */
function hardSignals(kind: SignalKind, peak: number): [name: string, samples: Float64Array][] {
  const signalOf = (turns: (n: number) => number, level: (n: number) => number = () => 1): Float64Array =>
    Float64Array.from(
      range(HARD.samples).flatMap((n) => {
        const [size, angle] = [peak * level(n), 2 * Math.PI * turns(n)];
        return kind === "real" ? [size * Math.cos(angle)] : [size * Math.cos(angle), size * Math.sin(angle)];
      }),
    );
  const { tones, step } = HARD;
  const [random, symbols] = [mersenne(1), kind === "real" ? 2 : 4];
  return [
    ...(kind === "real" ? range(tones / 2 + 1) : range(tones, 1 - tones / 2)).map((k): [string, Float64Array] => [
      k === 0 ? "a constant" : `a tone at ${k / tones} of the sample rate`,
      signalOf((n) => (k * n) / tones),
    ]),
    [
      "steps",
      signalOf(
        () => 0,
        (n) => [1, 0, -1, 1, -1, 0][Math.floor(n / step) % 6]!,
      ),
    ],
    ["unfiltered symbols", signalOf(() => uniformInt(random, 1, symbols) / symbols)],
  ];
}

const hardProbesOf = memoized((system: Draft["system"]): Probe[] => {
  const { model } = loadedOf({ system, iterations: 0 });
  const [through, rows] = [exercisesOn(model), Int32Array.from(range(HARD.samples - 4 * HARD.step, 2 * HARD.step))];
  return hardSignals(model.signal, model.inputBound).map(([name, input]) => ({
    name,
    exercise: { ...through(input), rows },
  }));
});

/** The worst of the hard signals at full scale, through the draft's own model. */
export function hardestOf(draft: Draft): { signal: string; nmse: number } {
  const results = hardProbesOf(draft.system).map(({ name, exercise }) => ({
    signal: name,
    nmse: scoreOn(draft, [exercise]),
  }));
  return largest(results, ({ nmse }) => nmse);
}

const hardError = (draft: Draft): number => hardestOf({ ...draft, outputFilter: undefined }).nmse;

/** A start knows only the capture's band. A proof behind it says something once the iterations mend the rest. */
export function isHollow(draft: Draft, { lesson }: Proposal): boolean {
  return !!lesson && !!draft.start && draft.iterations > 0 && !!contractionOf(draft) && hardError(draft) > BEHAVED;
}

/** A later signal may peak above the capture. A predistorter must not drive the system there, but after it clipping only harms. */
export function widened(narrow: Draft, { loudest }: Proposal): Draft {
  if (!loudest || narrow.system.keys.mode === "pre") return narrow;
  const proved = narrow.iterations > 0 ? contractionOf(narrow) : undefined;
  const allowed = { hard: Math.max(BEHAVED, hardError(narrow) + 1), captured: scoreOn(narrow, loudest) + EQUAL };
  // A wider limit may weaken a firm proof as far as it stays firm.
  const keepsProof = (draft: Draft): boolean => {
    const wide = proved && contractionOf(draft);
    return (
      !proved || (wide !== undefined && wide.radius >= draft.limit! && wide.factor <= Math.max(FIRM, proved.factor))
    );
  };
  const wider = WIDENINGS.map((factor) => ({ ...narrow, limit: roundedUp(factor * narrow.limit!, 4) }));
  const isHarmless = (draft: Draft): boolean =>
    keepsProof(draft) && hardError(draft) <= allowed.hard && scoreOn(draft, loudest) <= allowed.captured;
  return wider.find(isHarmless) ?? narrow;
}
