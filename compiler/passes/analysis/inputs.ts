/** Bounds on a block's named signals, and on a body that holds them. README.md derives them. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { expandWithinBudget } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Block } from "../../math/algebra/form.ts";
import { Lane } from "../../math/algebra/lanes.ts";
import { linearChainsOf } from "../../math/algebra/linear-part.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { peakFinder } from "../../math/bounds/profile.ts";
import type { Norms, Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import { peakGainOfChain } from "../../math/signals/chain.ts";
import { formNorms } from "./kernels.ts";

/** For the signal of a delay: Σ norms[p]·R^p bounds it where the block's input is within R, and its slope bounds its slope. */
export function laneNormsOf({ before, inputs = [] }: Block): (delay: number) => Norms {
  const [chains, peakOf] = [linearChainsOf(inputs), peakFinder()];
  const known: Norms[] = [];
  const derive = (lane: number): Norms => {
    if (chains[lane]) return [0, peakGainOfChain([...before, ...chains[lane]])];
    const { of, chain } = inputs[lane - 1]!;
    const gain = peakGainOfChain(chain);
    return formNorms(of, peakOf, normsOf).map((norm) => norm && norm * gain);
  };
  const normsOf = (delay: number): Norms => (known[Lane.of(delay)] ??= derive(Lane.of(delay)));
  return normsOf;
}

/** A block's body in three parts, each of which has yet to pass through `after`. */
export interface Parts {
  /** The offset and the linear terms, as blocks without inputs. */
  readonly linear: readonly Block[];
  /** Products of linear signals. Each is divided by its peak gain, and so counts as a sample of the block's input. */
  readonly terms: Polynomial;
  readonly bounds: readonly Share[];
}

export function partsOf(block: Block, signal: SignalKind): Parts {
  const { before, after, inputs = [] } = block;
  const [chains, normsOf] = [linearChainsOf(inputs), laneNormsOf(block)];
  const body = expandWithinBudget(block.body, signal);
  const all = Polynomial.withoutZeros(body.terms);
  const isOfLinear = ({ factors }: Monomial): boolean => factors.every(({ delay }) => chains[Lane.of(delay)]);
  const isLinear = (monomial: Monomial): boolean => monomial.order === 0 || Monomial.isSample(monomial);
  const plain = all.filter(({ monomial }) => isOfLinear(monomial));
  const laneOf = ({ factors }: Monomial): number => Lane.of(factors[0]?.delay ?? 0);
  const linear = groupBy(
    plain.filter(({ monomial }) => isLinear(monomial)),
    ({ monomial }) => laneOf(monomial),
  ).map((terms) => ({
    before: [...before, ...chains[laneOf(terms[0]!.monomial)]!],
    body: Form.fromTerms(terms.map((term) => ({ ...term, monomial: Lane.folded(term.monomial) }))),
    after,
  }));
  const terms = plain
    .filter(({ monomial }) => !isLinear(monomial))
    .map(({ monomial, coefficient }) => {
      const gains = monomial.factors.map((factor) => normsOf(factor.delay)[1]! ** Monomial.factorOrder(factor));
      return { monomial, coefficient: Coefficient.scale(coefficient, Complex.of(gains.reduce((a, b) => a * b))) };
    });
  const others = { ...body, terms: all.filter(({ monomial }) => !isOfLinear(monomial)) };
  const bounds = formNorms(others, peakFinder(), normsOf).flatMap((norm, order) =>
    order > 0 && norm !== 0 ? [{ order, coefficient: Coefficient.constant(norm) }] : [],
  );
  return { linear, terms, bounds };
}
