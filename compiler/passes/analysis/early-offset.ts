/**
 * A system's offset sets in at n = 0, but a predistorter's first sample belongs to the system's output at n = latency.
 * By then the filters behind the offset are charged. The predistorter takes off what they give back, or the bounds count it.
 */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { offsetOf } from "../../math/algebra/expand.ts";
import { Form } from "../../math/algebra/form.ts";
import type { Block } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { supremumOf } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { delayFilter, peakGainOfChain, responseOfChain } from "../../math/signals/chain.ts";
import type { Chain } from "../../math/signals/chain.ts";
import { invert } from "../../math/signals/filter.ts";
import { hasExactInverse } from "../../math/signals/inverse.ts";
import type { Setting, Tuned } from "../spec/model.ts";
import { lookAheadOf, timingOf } from "./timing.ts";

/** A chosen share of the input bound: a kick above it would overdrive the system, and cost the certificate. */
const MAX_KICK = 0.25;

const valueOf = ({ body }: Block): Coefficient => Coefficient.sum(body.terms.map(({ coefficient }) => coefficient));
const peakOf = (offset: Block): number => supremumOf(valueOf(offset)) * peakGainOfChain(offset.after);
const delayOf = (chain: Chain): number => sumOf(chain.map(({ b }) => b.findIndex((tap) => !Complex.isZero(tap))));

function offsetsOf({ mode, written, system, signal }: Setting): Block[] {
  return mode === "pre" ? Form.branchesOf(offsetOf(written?.system ?? system, signal)) : [];
}

/** Where L⁻¹ has moved into the system, the charge has yet to pass through it. `kick` bounds the offset behind it. */
function undoingOf(model: Setting): { chain: Chain; kick: number } | undefined {
  const { written, start, delay, coefficients, inputBound } = model;
  if (!written) return { chain: [], kick: 0 };
  // The charge follows from the offsets as they are written, which a set does not hold.
  if (coefficients === "runtime") return undefined;
  const offsets = offsetsOf(model);
  const isLate = delay + lookAheadOf(model) + (start ? lookAheadOf({ system: start, coefficients }) : 0) > 0;
  if (!isLate || offsets.every(({ after }) => after.length === 0)) return undefined;
  if (written.inverses.length > 0 || delayOf(written.target) > 0 || !hasExactInverse(written.target)) return undefined;
  const chain = written.target.map(invert);
  const kick = peakGainOfChain(chain) * sumOf(offsets.map(peakOf));
  return kick <= MAX_KICK * inputBound ? { chain, kick } : undefined;
}

/** A bound on the offset that the predistorter takes off, where the charge can make it larger than the system's. Else 0. */
export function kickOf(model: Setting): number {
  return undoingOf(model)?.kick ?? 0;
}

/** Σ taps[k]·signal[n − k], of the samples that the signal has. */
function convolved(taps: readonly Complex[], signal: readonly Coefficient[], n: number): Coefficient {
  return Coefficient.sum(taps.flatMap((tap, k) => (signal[n - k] ? [Coefficient.scale(signal[n - k]!, tap)] : [])));
}

/** What the filters give back from n = `latency` on, as a form whose input is an impulse at that time. */
export function dischargeOf(model: Setting, latency: number): Form {
  const undoing = latency > 0 ? undoingOf(model) : undefined;
  if (!undoing) return Form.of({});
  const parts = offsetsOf(model).flatMap((offset) => {
    let input = range(latency).map((n) => Coefficient.delay(valueOf(offset), -n));
    return offset.after.map(({ b, a }, stage) => {
      const output: Coefficient[] = [];
      // a[0]·y[n] = Σ b[k]·x[n−k] − Σ a[k]·y[n−k]. Past the latency, the samples before it leave a few taps that drive 1/a.
      const driveAt = (n: number): Coefficient =>
        Coefficient.sum([convolved(b, input, n), Coefficient.negate(convolved(a, output, n))]);
      for (const n of range(latency)) output.push(Coefficient.scale(driveAt(n), Complex.divide(Complex.ONE, a[0]!)));
      const terms = range(Math.max(a.length, b.length) - 1).map((k) => ({
        monomial: Monomial.sample(k),
        coefficient: Coefficient.delay(driveAt(latency + k), k),
      }));
      input = output;
      const rest = [{ b: [Complex.ONE], a }, ...offset.after.slice(stage + 1), ...undoing.chain];
      return Form.filtered(Form.fromTerms(terms), [], rest);
    });
  });
  return Form.sum(parts);
}

/** A bound on what the chain puts out from n = `from` on, for an input within 1 that lasts for n < `length`. */
function burstGain(chain: Chain, length: number, from: number): number {
  const { taps, tail } = responseOfChain(chain);
  const sums = [0];
  for (const tap of taps) sums.push(sums.at(-1)! + Complex.abs(tap));
  const upTo = (n: number): number => sums[Math.max(0, Math.min(n + 1, taps.length))]!;
  return tail + maxOf(range(taps.length + length, from).map((n) => upTo(n) - upTo(n - length)));
}

/** A bound on the error, after the latency, of the offset's first samples, where the predistorter cannot take them off. */
export function earlyErrorOf(model: Tuned): number {
  const { written } = model;
  if (!written || undoingOf(model)) return 0;
  const { latency } = timingOf(model);
  const advance = maxOf([0, ...written.inverses.map((inverse) => inverse.advance)]);
  const errorOf = (offset: Block): number => {
    // W looks ahead by its own advance, and by the delay of L unless the offset's filters have the same.
    const missed = latency + advance + delayOf(written.target);
    const isInTime = latency + advance === 0 && delayOf(written.target) === delayOf(offset.after);
    if (isInTime || missed === 0) return 0;
    const chain = offset.after.length > 0 ? offset.after : [delayFilter(0)];
    return supremumOf(valueOf(offset)) * burstGain(chain, missed, latency);
  };
  return sumOf(offsetsOf(model).map(errorOf));
}
