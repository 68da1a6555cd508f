/** The kernels of a whole system, with the entries that lie between filters. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { monomialCount, offsetOf } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Block } from "../../math/algebra/form.ts";
import { listedTaps } from "../../math/algebra/linear-part.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { peakNorms, sharesOf } from "../../math/bounds/profile.ts";
import type { Share } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { sumOf } from "../../math/numbers/lists.ts";
import { peakGainOfChain, responseOfChain } from "../../math/signals/chain.ts";
import { responseNorm } from "../../math/signals/filter.ts";
import { significantPart } from "./divide.ts";
import { filterFirst, filterLast, join } from "./filtering.ts";
import { partsOf } from "./inputs.ts";
import { plainKernelsOf, withTablesAsNorms } from "./kernels.ts";
import type { Kernels } from "./kernels.ts";
import { earliestOf } from "./timing.ts";

/** Behind longer filters, multiplying out takes seconds and is no tighter than the norms. */
const MAX_EXPANDED_WORK = 20_000;

/** Only the linear terms of a body with inputs are multiplied out. */
function ofInputs(block: Block, signal: SignalKind): Kernels {
  const { linear, terms, bounds } = partsOf(block, signal);
  const gain = peakGainOfChain(block.after);
  const rest = peakNorms([...sharesOf(terms), ...bounds]).map((norm, order) => ({
    order,
    coefficient: Coefficient.constant(norm && norm * gain),
  }));
  return join([...linear.map((part) => ofBlock(part, signal)), { terms: [], bounds: rest }]);
}

function ofBlock({ before, body, after }: Block, signal: SignalKind): Kernels {
  const { terms, bounds } = withTablesAsNorms(plainKernelsOf(body, signal));
  const [into, out] = [responseOfChain(before), responseOfChain(after)];
  const through = (some: Polynomial): Kernels =>
    filterLast(filterFirst({ terms: some, bounds: [] }, into, signal), out);
  const byNorms = (shares: readonly Share[]): Kernels => ({
    terms: [],
    bounds: peakNorms(shares).map((norm, order) => ({
      order,
      coefficient: Coefficient.constant(norm && norm * responseNorm(into) ** order * responseNorm(out)),
    })),
  });
  const parts = Polynomial.byOrder(terms).map((group) => {
    const { order } = group[0]!.monomial;
    // Fixed taps change places with the filters, which then meet in one response.
    if (
      group.every(({ monomial, coefficient }) => Monomial.isSample(monomial) && Coefficient.constantValue(coefficient))
    ) {
      const first = earliestOf(group);
      const { taps, tail } = significantPart(
        responseOfChain([{ b: listedTaps(group, first), a: [Complex.ONE] }, ...before, ...after]),
      );
      return { terms: Form.fromTaps(taps, first).terms, bounds: [{ order, coefficient: Coefficient.constant(tail) }] };
    }
    const work = group.length * monomialCount(into.taps.length, order) * out.taps.length;
    return order === 1 || work <= MAX_EXPANDED_WORK ? through(group) : byNorms(sharesOf(group));
  });
  return join([...parts, byNorms(bounds)]);
}

export function kernelsOf(form: Form, signal: SignalKind): Kernels {
  const plain = plainKernelsOf(form, signal);
  if (form.blocks.length === 0) return plain;
  return {
    ...join([plain, ...form.blocks.map((block) => (block.inputs ? ofInputs : ofBlock)(block, signal))]),
    tables: plain.tables,
  };
}

/** The largest output while all samples are 0. A filter sees an offset switch on at n = 0. */
export function offsetPeakOf(form: Form, signal: SignalKind): number {
  const branches = Form.branchesOf(offsetOf(form, signal));
  return sumOf(branches.map(({ body, after }) => peakNorms(sharesOf(body.terms))[0]! * peakGainOfChain(after)));
}
