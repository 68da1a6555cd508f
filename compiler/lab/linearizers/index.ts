/** The linearizers that any model gets: iterated, direct, direct and then iterated, and with an output filter. */
import { maxOf, minOf, smallest } from "../../math/numbers/lists.ts";
import { inBackground } from "../../files/background.ts";
import { contractionOf, loadedOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { Proposal } from "../models/family.ts";
import { meansIn } from "../models/terms/entries.ts";
import type { Settings } from "../options.ts";
import { directFormsOf } from "./direct.ts";
import { inverseOf } from "./examples.ts";
import { EQUAL, laddersOf, trackedLadders } from "./iteration.ts";
import type { Judge, Tried } from "./iteration.ts";
import { outputFiltersFor } from "./output-filter.ts";

/** A start that costs these parts of the dearest direct form saves an iteration or two. */
const START_SHARES = [0.2, 0.5];
/** The iterations after which a predistorter has converged, if it ever does. */
const CONVERGED = 16;

/** Direct forms that learn from the model's own inverse. A predistorter needs them: the noise of a capture biases the others. */
function taught(ladders: readonly Tried[][], { idle, lesson }: Proposal, judge: Judge, settings: Settings) {
  const best = smallest(ladders.flat(), ({ score }) => score);
  const teacher = smallest([best, judge({ ...best.draft, iterations: CONVERGED })], ({ score }) => score);
  const memory = maxOf([0, ...meansIn(idle.system.keys).map(({ timeConstant }) => timeConstant)]);
  return directFormsOf(
    inverseOf(loadedOf(settings.mode === "pre" ? teacher.draft : idle), lesson!.input, memory),
    settings,
    idle,
  );
}

export function linearizersOf(proposal: Proposal, judge: Judge, settings: Settings): Tried[] {
  const { idle, lesson, direct = [] } = proposal;
  const { mode, signal, period, terms, directOrder, memory, lookAhead, budget, onProgress } = settings;
  onProgress?.("trying linearizers", 0);
  if (settings.track) return trackedLadders(proposal, judge, settings);
  const search = { signal, period, terms, directOrder, memory, lookAhead, budget };
  const learned =
    lesson?.backwards &&
    inBackground("lab/linearizers/direct.ts", { directFormsOf }, lesson.backwards, search, idle as never);

  const ladders = laddersOf(proposal, judge, settings);
  const tried = [...direct.map(judge), ...ladders.flat()];
  if (!lesson) return tried;

  // A filter suits the noise, and not the model, so the best for the first iteration with a proof serves the others too.
  let outputFilter: Draft["outputFilter"];
  const filtered = (steps: readonly Tried[]): Tried[] => {
    const last = steps.at(-1)!.draft;
    if (mode === "pre" || !lesson.backwards || !contractionOf(last)) return [];
    if (outputFilter) return steps.slice(-2).map(({ draft }) => judge({ ...draft, outputFilter }));
    const all = outputFiltersFor(last, lesson.backwards, settings).map((one) => judge({ ...last, outputFilter: one }));
    const best = all.find(({ error }) => error < minOf(all.map((one) => one.error)) + EQUAL)!;
    outputFilter = best.draft.outputFilter;
    return [...all, ...steps.slice(-2, -1).map(({ draft }) => judge({ ...draft, outputFilter }))];
  };
  tried.push(...ladders.flatMap(filtered));

  onProgress?.("fitting direct forms", 0);
  const forms = [
    ...(mode === "pre" || !learned ? taught(ladders, proposal, judge, settings) : []),
    ...(learned?.() ?? []),
  ];
  const judged = forms.map((form) => ({ ...judge({ ...idle, start: form.start }), multiplies: form.multiplies }));
  const dearest = maxOf(forms.map(({ multiplies }) => multiplies));
  const starts = START_SHARES.map((share) => judged.filter(({ multiplies }) => multiplies <= share * dearest))
    .filter((affordable) => affordable.length > 0)
    .map((affordable) => smallest(affordable, ({ error }) => error).draft.start);
  const seed: Draft = ladders[0]![0]!.draft;
  const started = [...new Set(starts)].map((start) =>
    [1, 2].map((iterations) => judge({ ...seed, start, iterations })),
  );
  return [...tried, ...judged, ...started.flat(), ...started.flatMap(filtered)];
}
