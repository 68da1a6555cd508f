/** An attenuator or a gain that switches during the capture. Signals hold I and Q in turn. */
import { Complex } from "../../../math/numbers/complex.ts";
import { largest } from "../../../math/numbers/lists.ts";
import { energyOf } from "../../../math/signals/delay.ts";
import { errorOf } from "../../../math/signals/metrics.ts";
import { rowsBetween, undone } from "../../../math/signals/receiver.ts";
import { amplified, inner } from "../../../math/signals/samples.ts";
import { heatIn } from "../heat.ts";
import { PAYS, ROUNDING } from "./settle.ts";
import type { Settled } from "./settle.ts";
import type { Input } from "./sketch.ts";

/** From the sample `at` on, the output is `gain` times what it was. */
export interface Switch {
  readonly at: number;
  readonly gain: Complex;
}

/** A gain that moves more often is a control loop, or the system's own. */
const MAX_SWITCHES = 8;
/** A switch shows its whole size, to within this `part`, between so many `rows` on either side. Heat takes longer. */
const ABRUPT = { rows: 32, part: 0.3 };
/** The sketch and the gains are fitted in turn. A switch of 6 dB and 90° takes so many rounds to settle within a tenth of a degree. */
const ROUNDS = 5;

export function levelled(y: Float64Array, switches: readonly Switch[]): Float64Array {
  const level = y.slice();
  for (const { at, gain } of switches)
    level.set(amplified(level.subarray(2 * at), Complex.divide(Complex.ONE, gain), "complex"), 2 * at);
  return level;
}

function gainBetween(model: Float64Array, values: Float64Array, first: number, end: number): Complex {
  const [a, b] = [model, values].map((all) => all.subarray(2 * first, 2 * end));
  return Complex.scale(Complex.of(...inner(a!, b!)), 1 / energyOf(a!));
}

/** The row of a stretch at which a second gain explains most of the residual. */
function bestCut(model: Float64Array, residual: Float64Array, first: number, end: number) {
  const [a, b] = [model, residual].map((all) => all.subarray(2 * first, 2 * end));
  const [[allRe, allIm], all] = [inner(a!, b!), energyOf(a!)];
  let [re, im, energy, best] = [0, 0, 0, { row: first, worth: 0 }];
  for (let row = first, k = 2 * first; row < end - ABRUPT.rows; row++, k += 2) {
    const worth = (re ** 2 + im ** 2) / energy + ((allRe - re) ** 2 + (allIm - im) ** 2) / (all - energy);
    if (row >= first + ABRUPT.rows && worth > best.worth) best = { row, worth };
    re += model[k]! * residual[k]! + model[k + 1]! * residual[k + 1]!;
    im += model[k]! * residual[k + 1]! - model[k + 1]! * residual[k]!;
    energy += model[k]! ** 2 + model[k + 1]! ** 2;
  }
  return best;
}

/** `at` counts samples of `y`. */
export function switchesOf(input: Input, y: Float64Array, { receiver, rows, lag, sketch }: Settled): Switch[] {
  const valuesAt = (some: Int32Array): Float64Array =>
    undone(
      y,
      receiver,
      some.map((n) => n + lag),
    );
  const values = valuesAt(rows);
  const rated = (cuts: readonly number[]) => {
    const edges = [0, ...cuts, rows.length];
    let [level, residual, switches] = [values, sketch.residualOf(values), [] as Switch[]];
    for (let round = 0; round < ROUNDS && cuts.length > 0; round++) {
      const model = level.map((value, k) => value - residual[k]!);
      const gains = edges.slice(1).map((end, k) => gainBetween(model, values, edges[k]!, end));
      switches = cuts.map((at, k) => ({ at, gain: Complex.divide(gains[k + 1]!, gains[k]!) }));
      level = levelled(values, switches);
      residual = sketch.residualOf(level);
    }
    const model = level.map((value, k) => value - residual[k]!);
    return { cuts, edges, switches, level, model, residual, error: energyOf(residual) / energyOf(level) };
  };
  const plain = rated([]);
  let best = plain;
  while (best.cuts.length < MAX_SWITCHES && best.error > ROUNDING) {
    const { cuts, edges, model, residual } = best;
    const options = edges.slice(1).map((end, k) => bestCut(model, residual, edges[k]!, end));
    const { row, worth } = largest(options, (option) => option.worth);
    // A gain that switches there and back pays little until both cuts are made.
    if (!(worth > ((PAYS - 1) / 4) * energyOf(residual))) break;
    best = rated([...cuts, row].toSorted((a, b) => a - b));
  }
  const isAbrupt = ({ at, gain }: Switch): boolean => {
    const [before, after] = [at - ABRUPT.rows, at].map((n) => gainBetween(best.model, best.level, n, n + ABRUPT.rows));
    return (
      Complex.abs(Complex.subtract(after!, before!)) < ABRUPT.part * Complex.abs(Complex.subtract(gain, Complex.ONE))
    );
  };
  const pays = ({ at }: Switch): boolean => rated(best.cuts.filter((cut) => cut !== at)).error > PAYS * best.error;
  for (;;) {
    const kept = best.switches.filter((one) => isAbrupt(one) && pays(one));
    if (kept.length === 0) return [];
    if (kept.length === best.cuts.length) break;
    best = rated(kept.map(({ at }) => at));
  }
  // Fast heat under a level that steps is abrupt too.
  const leftBesideHeat = ({ level, residual }: typeof best): number =>
    Math.min(
      energyOf(residual),
      heatIn(input.envelope, rows, level, residual, (column) => sketch.residualOf(column))?.left ?? Infinity,
    ) / energyOf(level);
  if (!(leftBesideHeat(plain) > PAYS * leftBesideHeat(best))) return [];

  const predict = sketch.predictorFor(best.level);
  let before = Complex.ONE;
  return best.switches.map(({ at, gain }) => {
    // The rows are sparse, so the place is sought among all samples near it.
    const near = rowsBetween(rows[at - ABRUPT.rows]!, rows[at + ABRUPT.rows - 1]!);
    const [model, measured, after] = [predict(near), valuesAt(near), Complex.multiply(before, gain)];
    const [early, late] = [before, after].map((one) => errorOf(amplified(model, one, "complex"), measured));
    let [place, sum, least] = [near[0]!, 0, 0];
    for (const [k, n] of near.entries()) {
      sum += energyOf(early!.subarray(2 * k, 2 * k + 2)) - energyOf(late!.subarray(2 * k, 2 * k + 2));
      if (sum < least) [place, least] = [n + 1, sum];
    }
    before = after;
    return { at: Math.max(0, Math.round((place + lag) * (1 + receiver.clock))), gain };
  });
}
