/** A search for the full-scale signal on which a linearizer does worst. */
import { expect } from "vitest";
import * as Complex from "../reference/complex.ts";
import { chainOf } from "./chain.ts";
import { uniform } from "./signals.ts";

const LENGTH = 16;
const ROUNDING = 1e-12;

/** The worst of steps, alternating and random signs, made worse by turning one sample after the other. */
export function hardest({ signal, inputBound }, measure) {
  const turns = signal === "complex" ? 8 : 2;
  const at = (turn) =>
    Complex.multiply(Complex.of(inputBound), Complex.exp(Complex.of(0, (2 * Math.PI * turn) / turns)));
  const draw = uniform(1);
  const anyTurn = () => Math.floor(turns * Math.abs(draw()));
  const shapes = [() => 0, () => turns / 2, (n) => (n * turns) / 2, (n) => (n < 8 ? 0 : turns / 2), anyTurn, anyTurn];
  const tried = [];
  const attempt = (u) => tried.push({ u, ...measure(u.map(at)) });
  const worst = () => tried.reduce((a, b) => (b.error > a.error ? b : a));
  for (const shape of shapes) attempt(Array.from({ length: LENGTH }, (_, n) => shape(n)));
  for (let n = 0; n < LENGTH; n++) attempt(worst().u.with(n, worst().u[n] + (anyTurn() || 1)));
  return { error: Math.max(...tried.map((t) => t.error)), peak: Math.max(...tried.map((t) => t.peak)) };
}

/** Returns the part of the error bound that was reached. */
export function expectWithinBounds(spec, sets) {
  const { analysis, measure } = chainOf(spec, sets);
  const { error, peak } = hardest(spec, measure);
  const bound = analysis.errorBounds[analysis.iterations];
  const context = JSON.stringify({ sets, spec });
  if (analysis.certified) expect(bound, context).toBeLessThan(Infinity);
  if (bound < Infinity) expect(error, context).toBeLessThanOrEqual(bound * (1 + 1e-9) + ROUNDING);
  if (analysis.peak < Infinity) expect(peak, context).toBeLessThanOrEqual(analysis.peak * (1 + 1e-9));
  return error / bound;
}
