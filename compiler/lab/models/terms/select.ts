/**
 * Orthogonal least squares: each step takes the term that lowers the error most, given those before it. With a period,
 * each phase has coefficients of its own, and all phases share the terms.
 */
import { withWorkspace } from "../../../files/workspace.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import { GramSchmidt, RESOLUTION } from "../../../math/numbers/gram-schmidt.ts";
import type { Regressor } from "../../../math/numbers/gram-schmidt.ts";
import type { Workspace } from "../../../math/numbers/inner-products.ts";
import { neighboursOf } from "./candidates.ts";
import type { Family } from "./candidates.ts";
import { fillColumn, outputAt, rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import type { Nesting } from "./nesting.ts";

export interface Search {
  readonly range: Range;
  readonly period: number;
  /** At most so many rows, spread over the range, stand for all. */
  readonly rows: number;
  readonly terms: number;
  /** A term that is nearly a sum of others needs large weights that cancel. This times the error is its price. */
  readonly caution: number;
  readonly candidates: readonly Monomial[];
  /** With it, the neighbours of each chosen term become candidates. */
  readonly family?: Family;
  /** With it, a term counts by its gain for each multiply that it adds to those before it. */
  readonly nesting?: Nesting;
  readonly onStep?: (count: number) => void;
}

interface Selection {
  /** In the order of their choice. */
  readonly terms: Monomial[];
  /** The share of the output's energy that is left after each. */
  readonly errors: number[];
}

/** The candidates that are kept, in 88 MB at 10,000 rows. The least promising give way to new neighbours. */
const MAX_CANDIDATES = 1100;
/** Only so many terms bring their neighbours: all that a fit of the default size chooses. Later ones seldom win. */
const MAX_PARENTS = 60;
/** An error above −30 dB is mostly terms still to come, and not the noise that cancelling weights would amplify. */
const MAX_NOISE = 1e-3;

/** About `count` of the rows: one from each stretch, at a place that follows no period of the signal. */
export function thinned(rows: Int32Array, count: number): Int32Array {
  const stride = rows.length / count;
  if (stride <= 1) return rows;
  return Int32Array.from({ length: count }, (_, k) => rows[Math.floor((k + ((k * k * Math.SQRT2) % 1)) * stride)]!);
}

function selectIn(space: Workspace, capture: Capture, search: Search): Selection {
  const { range, period, family, nesting } = search;
  const phases = Array.from({ length: period }, (_, phase) =>
    thinned(rowsOf(capture, range, phase, period), Math.ceil(search.rows / period)),
  );
  const output = phases.map((rows) => outputAt(capture, rows));
  const buffers = output.map((values) => values.slice());
  const fit = new GramSchmidt(space, capture.signal, output);
  const seen = new Set<string>();
  let candidates: { monomial: Monomial; regressor: Regressor }[] = [];
  const offer = (monomials: readonly Monomial[]): void => {
    for (const monomial of monomials) {
      if (seen.has(monomial.key)) continue;
      seen.add(monomial.key);
      const regressor = fit.regressorOf((phase) => fillColumn(capture, monomial, phases[phase]!, buffers[phase]!));
      candidates.push({ monomial, regressor });
    }
  };

  const { terms, errors }: Selection = { terms: [], errors: [] };
  offer(search.candidates);
  while (terms.length < search.terms) {
    const ridge = Math.max(RESOLUTION, search.caution * Math.min(errors.at(-1) ?? 1, MAX_NOISE));
    // The main tap comes first, whatever its gain.
    const first = terms.length === 0 ? Monomial.sample(0).key : undefined;
    const [best, ...others] = candidates
      .map(({ monomial, regressor }) => ({
        monomial,
        regressor,
        gain: monomial.key === first ? Infinity : fit.gainOf(regressor, ridge) / (1 + (nesting?.extra(monomial) ?? 0)),
      }))
      .toSorted((a, b) => b.gain - a.gain);
    if (!best || !(best.gain > RESOLUTION ** 2 * fit.total)) break;
    candidates = [];
    for (const [rank, other] of others.entries()) {
      if (rank < MAX_CANDIDATES || other.monomial.order <= 1) candidates.push(other);
      else fit.discard(other.regressor);
    }
    const rivals = candidates.map(({ regressor }) => regressor);
    fit.take(best.regressor, rivals);
    nesting?.add(best.monomial);
    terms.push(best.monomial);
    errors.push(fit.unexplained / fit.total);
    search.onStep?.(terms.length);
    if (family && terms.length < Math.min(search.terms, MAX_PARENTS)) offer(neighboursOf(family, best.monomial));
  }
  return { terms, errors };
}

export function selectTerms(capture: Capture, search: Search): Selection {
  return withWorkspace((space) => selectIn(space, capture, search));
}
