/** The forms of one system that are equal within the spec's `prune`. */
import { effort, expand } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Polynomial } from "../../math/algebra/polynomial.ts";
import { prune } from "../analysis/prune.ts";
import type { Tolerance } from "../analysis/prune.ts";
import { cancelsWorse } from "./cancellation.ts";
import { discover } from "./structure/discover.ts";
import type { Discovery } from "./structure/discover.ts";
import { tabulate } from "./structure/tabulate.ts";

/** `dropped` is the spec's system less `form`, with its zero terms. */
export interface Candidate extends Discovery {
  readonly name: string;
  /** Where tables stand for polynomials: terms whose sizes bound what that changes, besides `dropped`. */
  readonly tableErrors?: Polynomial;
}

/** An expansion that takes more products than this does not beat its factored form. */
const MAX_EXPANSION_WORK = 20_000;

function pruned(name: string, found: Discovery, tolerance: Tolerance, zeros: Polynomial = []): Candidate {
  const { kept, dropped, change } = prune(found.form.terms, { ...tolerance, change: tolerance.change - found.change });
  return {
    name,
    form: Form.withoutZeros({ ...found.form, terms: kept }),
    findings: found.findings,
    dropped: Polynomial.merge([...zeros, ...found.dropped, ...dropped]),
    change: found.change + change,
  };
}

/** The form with tables for its long polynomials, if there is one. No sample that enters the system is above `end`. */
export function tabulatedCandidates(system: Form, end: number, tolerance: Tolerance): Candidate[] {
  const found = tabulate(Form.withoutZeros(system), end, tolerance);
  if (!found) return [];
  const { form, change, finding, errors } = found;
  return [
    { ...pruned("with tables", { form, findings: [finding], dropped: [], change }, tolerance), tableErrors: errors },
  ];
}

/**
 * The first is the form that the spec states. Structure is sought before small terms go, since their loss would hide it.
 * `reach` gives the size of the form's samples.
 */
export function candidatesOf(
  system: Form,
  signal: SignalKind,
  tolerance: Tolerance,
  reach = (): number => tolerance.amplitude,
): Candidate[] {
  const starts = [{ name: "as written", form: system }];
  if (system.products.length > 0 && effort(system).work <= MAX_EXPANSION_WORK) {
    const form = { ...system, terms: expand(system, signal), products: [] };
    if (!cancelsWorse(form, system, reach)) starts.push({ name: "expanded", form });
  }
  return starts.flatMap(({ name, form }) => {
    const plain = pruned(name, { form, findings: [], dropped: [], change: 0 }, tolerance);
    const found = discover(Form.withoutZeros(form), signal, tolerance);
    if (found.findings.length === 0) return [plain];
    const zeros = prune(form.terms, { ...tolerance, change: 0 }).dropped;
    return [plain, pruned(form === system ? "factored" : "expanded and factored", found, tolerance, zeros)];
  });
}
