/** From a spec with `tracking` to the plan of its tracker, or to the reason why it can have none. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { maxOf } from "../../math/numbers/lists.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { certify } from "../analysis/certificate.ts";
import { iterationOf } from "../analysis/steps.ts";
import type { TrackedPart, TrackerPlan } from "../program/tracker.ts";
import { Refusal } from "../spec/model.ts";
import type { Tuned } from "../spec/model.ts";
import { FRAMES, trackerCost } from "./layout.ts";

/** For each observed sample, and for the whole state. */
const MOST = { multiplies: 3000, bytes: 32_768 };
/** The samples that a part's terms may span. The shortest frame still has rows with two such parts. */
const MAX_SPAN = 64;
/** The steps in each frame: the most that the multiplies allow. */
const STEPS = [4, 3, 2, 1];
/** The RMS of a signal whose peaks lie 9 dB above it, as those of radio do. */
const USUAL_LEVEL = 0.35;

/** The system and the start with a slot for each coefficient, as runtime coefficients have them. */
interface Slotted {
  readonly form: Form;
  readonly start: Form | undefined;
  readonly slots: readonly {
    readonly place: string;
    readonly factor: Coefficient;
    readonly values: readonly Complex[];
  }[];
}

function refuse(what: string, hint: string): never {
  throw new Refusal(["tracking"], `a tracker cannot follow ${what}`, hint);
}

function checkTerms(form: Form, key: string): void {
  const kinds = {
    filters: form.blocks,
    curves: form.curves,
    "an envelope table": form.tables,
    "powers of filters": form.products,
  };
  for (const [kind, members] of Object.entries(kinds))
    if (members.length > 0) refuse(`${kind} in ${key}`, "write plain terms, as `fit --track` does");
  if (form.terms.every(({ monomial }) => monomial.order === 0)) refuse(`${key} without samples`, "add a term in x[n]");
}

/** `hasGate` tells whether any set can have a proof. */
export function planTracker(model: Tuned, { form, start, slots }: Slotted, hasGate: boolean): TrackerPlan {
  const { signal, mode, inputBound, limit, delay } = model;
  const { proof, level = USUAL_LEVEL * inputBound, band } = model.tracking!;
  const gain = model.written || model.keepsLinear ? undefined : gainOf(model.target);
  if (!gain) refuse("a system whose target is a filter, or linear", "make the target a gain");
  checkTerms(form, "kernels");
  if (start) checkTerms(start, "start");
  const varying = slots.find(({ factor, values }) => values.length > 1 || !Coefficient.constantValue(factor));
  if (varying)
    refuse(`the coefficient of ${varying.place}, which varies with time or a parameter`, "make it a constant");
  if (delay > FRAMES.maxDelay) refuse(`a delay above ${FRAMES.maxDelay} samples`, "take the delay out of the kernels");
  const lacksProof = proof && !(hasGate && model.iterations > 0 && certify(iterationOf(model, []), model).contraction);

  const isPost = mode === "post";
  const unit = isPost || limit === Infinity ? inputBound : Math.min(limit, 2 * inputBound);
  const outputUnit = unit * Complex.abs(gain);
  const partOf = (
    name: TrackedPart["name"],
    { terms: own }: Form,
    first: number,
    from: number,
    to: number,
  ): TrackedPart => {
    const terms = own.map(({ monomial }) => Monomial.delay(monomial, name === "model" ? -delay : 0));
    const delays = [0, ...terms.flatMap(({ factors }) => factors.map((factor) => factor.delay))];
    const [depth, lead] = [maxOf(delays), maxOf(delays.map((one) => 0 - one))];
    if (depth + lead > MAX_SPAN) refuse(`terms that span ${depth + lead} samples`, `the limit is ${MAX_SPAN}`);
    const units = terms.map(({ order }) => to / from ** order);
    const weights = units.map((one, k) => Complex.scale(slots[first + k]!.values[0]!, 1 / one));
    return { name, terms, weights, units, depth, lead };
  };
  const startUnit = isPost ? outputUnit : unit;
  const parts = [
    partOf("model", form, 0, unit, outputUnit),
    ...(start ? [partOf("start", start, form.terms.length, startUnit, startUnit)] : []),
  ];
  const plans = STEPS.map((steps) => ({
    signal,
    isPost,
    parts,
    unit,
    gain,
    delay,
    level: level / unit,
    band,
    proof,
    lacksProof,
    steps,
  }));
  const fits = (plan: TrackerPlan): boolean => {
    const [single, double] = [trackerCost(plan, "f32"), trackerCost(plan, "f64")];
    return double.multiplies <= MOST.multiplies && Math.max(single.bytes, double.bytes) <= MOST.bytes;
  };
  return (
    plans.find(fits) ??
    refuse(
      `${slots.length} terms within ${MOST.multiplies} multiplies for each sample and ${MOST.bytes} bytes`,
      "use fewer terms",
    )
  );
}
