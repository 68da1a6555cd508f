/**
 * Moves L⁻¹ into the system, where it may meet the system's own filters and cancel. What is left is a model with the
 * target 1, which the other passes treat as any other. For `target: linear` it is I + N·W for post and I + W·N for pre,
 * with N the distortion and W a stand-in for L⁻¹. The linear part itself is never undone.
 */
import { Form } from "../../math/algebra/form.ts";
import type { Block } from "../../math/algebra/form.ts";
import { linearPartOf } from "../../math/algebra/linear-part.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { scaledShares } from "../../math/bounds/profile.ts";
import type { Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { cancelled, delayFilter, keyOfChain, peakGainOfChain } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { gainOf, invert } from "../../math/signals/filter.ts";
import { inverseOf } from "../../math/signals/inverse.ts";
import type { Inverse } from "../../math/signals/inverse.ts";
import { amount } from "../../messages/wording.ts";
import { Refusal } from "../spec/model.ts";
import type { Mode, Model, Written } from "../spec/model.ts";
import { linearPartFor, wantedChainOf } from "../spec/wanted.ts";
import { allShares } from "./psi.ts";
import { kernelsOf } from "./system-kernels.ts";

/** A branch, and the filters of L that its own on L's side do not cancel. */
interface Met {
  readonly branch: Block;
  readonly own: Chain;
  readonly left: Chain;
  readonly advance: number;
}

function meet(branch: Block, mode: Mode, delay: number, target: Chain): Met {
  // After the system, an offset is taken off as it is: it has no input for W to filter.
  if (mode === "post" && Form.orderOf(branch.body) === 0) return { branch, own: [], left: [], advance: 0 };
  const own = mode === "post" ? branch.before : branch.after;
  const all = cancelled([...own, ...[delayFilter(delay), ...target].map(invert)]);
  const [delayed, ...left] = all.slice(own.length).map(invert);
  return { branch, own: all.slice(0, own.length), left, advance: delayed!.b.length - 1 };
}

function withInverse({ branch, own, advance }: Met, inverse: Inverse, mode: Mode): Form {
  const ahead = advance + inverse.advance;
  const body = Form.on(branch.body, branch.inputs);
  return mode === "post"
    ? Form.filtered(Form.shift(body, -ahead, 0), [...inverse.chain, ...own], branch.after)
    : Form.filtered(Form.delay(body, -ahead), branch.before, [...own, ...inverse.chain]);
}

/** What the cascade lacks because W·L is not I, in the units of the iterate. */
function mismatchOf(
  { body, before, after, inputs }: Block,
  { mismatch }: Inverse,
  model: Model,
  gain: number,
): Share[] {
  if (mismatch === 0) return [];
  const [into, out] = [peakGainOfChain(before), peakGainOfChain(after)];
  const share = (order: number): number =>
    model.mode === "post"
      ? out * (into / gain) ** order * ((1 + mismatch) ** order - 1)
      : (out * into ** order * mismatch) / gain;
  return scaledShares(allShares(kernelsOf(Form.on(body, inputs), model.signal)), share);
}

function distortionOf(model: Model): Met[] {
  // A runtime coefficient keeps its place where it is 0.
  const { delay, chain, rest } =
    model.coefficients === "runtime" ? linearPartOf(model.system, model.signal, true)! : linearPartFor(model)!;
  return Form.branchesOf(rest).map((branch) => meet(branch, model.mode, delay, chain));
}

/** The filters that W must undo. */
export function filtersToUndo(model: Model): Chain[] {
  return distortionOf(model).map(({ left }) => left);
}

/** Before the system, what pruning changes has yet to pass through L. */
function moved(model: Model, system: Form, written: Written): Model {
  const prune = model.mode === "pre" ? model.prune / peakGainOfChain(written.target) : model.prune;
  return { ...model, system, target: { b: [Complex.ONE], a: [Complex.ONE] }, keepsLinear: false, prune, written };
}

export function keepLinear(model: Model, regularization: number): Model {
  const target = wantedChainOf(model);
  const inverses = new Map<string, Inverse>();
  const parts = distortionOf(model).map((met) => {
    const key = keyOfChain(met.left);
    if (!inverses.has(key)) inverses.set(key, inverseOf(met.left, regularization));
    return { met, inverse: inverses.get(key)! };
  });
  const inexact = [...inverses.values()].filter(({ mismatch }) => mismatch > 0);
  const written = {
    system: model.system,
    target,
    isLinearKept: true,
    mismatch: parts.flatMap(({ met, inverse }) => mismatchOf(met.branch, inverse, model, peakGainOfChain(target))),
    inverses: inexact.map(({ chain, advance }) => ({ taps: chain[0]!.b.length, advance, regularization })),
  };
  const forms = parts.map(({ met, inverse }) => withInverse(met, inverse, model.mode));
  const system = Form.sum([Form.fromMonomial(Monomial.sample(0)), ...forms]);
  return { ...moved(model, system, written), delay: 0 };
}

/** A written target that every entry has on its side, as in a Hammerstein predistorter, goes without a trace. */
export function cancelTarget(model: Model): Model {
  const { system, target, mode } = model;
  if (gainOf(target) || system.blocks.length === 0) return model;
  const met = Form.branchesOf(system).map((branch) => meet(branch, mode, 0, [target]));
  if (!met.every(({ left }) => left.every(gainOf))) return model;
  const forms = met.map((part) => withInverse(part, inverseOf(part.left, 0), mode));
  const written = { system, target: [target], isLinearKept: false, mismatch: [], inverses: [] };
  return moved(model, Form.sum(forms), written);
}

/** A unit's model with L⁻¹ moved into it just as in `compiled`, which has the same target. */
export function movedLike(unit: Model, { written, mode }: Model): Model {
  if (!written) return unit;
  const model: Model = { ...unit, mode, coefficients: "runtime" };
  if (!written.isLinearKept) {
    const result = cancelTarget(model);
    if (result.written) return result;
    const message = "this spec has another structure: its filters do not cancel the target, as the compiled ones do";
    throw new Refusal(["kernels"], message, "give it the compiled spec's `before` and `after`, or compile it anew");
  }
  if (keyOfChain(wantedChainOf(model)) === keyOfChain(written.target))
    return keepLinear(model, written.inverses[0]?.regularization ?? 0);
  throw new Refusal(
    ["target"],
    "this spec has another structure: its linear response differs, and target: linear compiles that in",
    "give it the compiled spec's filters and linear taps, or write the target out in both",
  );
}

/** What became of L⁻¹, in sentences. */
export function targetFindings({ written, system }: Model): string[] {
  if (!written) return [];
  if (!written.isLinearKept) return ["The inverse of the target L cancels against the system's own filter."];
  const inexact = written.inverses.map(
    ({ taps, advance, regularization }) =>
      `What does not cancel has no exact inverse: W has ${amount(taps, "tap")}, looks ${amount(advance, "sample")} ahead, and is regularized by ${regularization}.`,
  );
  const cancels = system.blocks.every(({ before, after }) => before.length + after.length === 0)
    ? ["W cancels against the system's own filters, and none of them runs."]
    : [];
  return [
    "The system is its linear response L, which is kept, plus the distortion N. W stands for the inverse of L.",
    ...cancels,
    ...inexact,
  ];
}
