/** What can be proved of a real direct form without memory: that it never turns back, and its error. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { encloser } from "../../math/algebra/evaluate.ts";
import { Form } from "../../math/algebra/form.ts";
import { isMemoryless, isSteady, splineOf, summandsOf } from "../../math/algebra/memoryless.ts";
import type { Summand } from "../../math/algebra/memoryless.ts";
import { Piece, ROUNDING, Spline } from "../../math/algebra/spline.ts";
import { Domain } from "../../math/bounds/domain.ts";
import type { Box } from "../../math/bounds/domain.ts";
import { Interval } from "../../math/bounds/interval.ts";
import { maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { isDirect } from "../spec/model.ts";
import type { Tuned } from "../spec/model.ts";

function applies(model: Tuned): boolean {
  return model.signal === "real" && isDirect(model) && !model.outputFilter && isMemoryless(model.start!);
}

/** The halvings of pieces and of parameter ranges that one proof may take. */
const MAX_CUTS = 4000;
const MAX_PHASES = 256;

/** Whether sign · Σ factor · spline never falls, or null where that stays open. */
function rises(summands: readonly Summand[], sign: number): boolean | null {
  const domain = new Domain(Coefficient.leavesOf(summands.map(({ factor }) => factor)), MAX_PHASES);
  const weightsIn = (box: Box): Interval[] => {
    const enclose = encloser((leaf) => domain.range(box, leaf));
    return summands.map(({ factor }) => Interval.multiply(Interval.point(sign), enclose(factor).re));
  };
  const cellOf = (box: Box) => ({
    box,
    weights: weightsIn(box),
    corners: (["low", "high"] as const).map((end) => weightsIn(domain.corner(box, end))),
  });
  const whole = domain.boxes().map(cellOf);
  // A piece's slope is a weighted mean of the steps between its points. A jump is one more step.
  const open = summands[0]!.spline.pieces.flatMap((_, k) => {
    const own = summands.map(({ spline }) => spline.pieces[k]!);
    const length = maxOf([2, ...own.map((piece) => piece.length)]);
    const jumps = summands.map(({ spline }, j) => [spline.pieces[k - 1]?.at(-1) ?? own[j]![0]!, own[j]![0]!]);
    return [own.map((piece) => Piece.raised(piece, length)), jumps].flatMap((pieces) => {
      const [steps, sizes] = [pieces.map(Piece.differences), own.map((piece) => maxOf(piece.map(Math.abs)))];
      return whole.map((cell) => ({ steps: steps as Piece[], sizes, cell }));
    });
  });
  for (let next = 0, end = open.length + 4 * MAX_CUTS; next < open.length; next++) {
    const { steps, sizes, cell } = open[next]!;
    const noise = ROUNDING * sumOf(sizes.map((size, j) => size * Interval.magnitude(cell.weights[j]!)));
    const stepAt = (weights: readonly Interval[], k: number): Interval =>
      steps.map((own, j) => Interval.multiply(weights[j]!, Interval.point(own.at(k)!))).reduce(Interval.add);
    if (!Number.isFinite(noise)) return null;
    if (steps[0]!.every((_, k) => stepAt(cell.weights, k).low >= -noise)) continue;
    if (cell.corners.some((weights) => [0, -1].some((k) => stepAt(weights, k).high < -noise))) return false;
    if (open.length > end) continue;
    const boxes = domain.split(cell.box);
    for (const part of boxes.length > 0 ? boxes.map(cellOf) : [cell]) {
      for (const from of [0, 0.5])
        open.push({ steps: steps.map((own) => Piece.cut(own, from, from + 0.5)), sizes, cell: part });
    }
    if (open.length > end) return null;
  }
  return true;
}

/** Without `range`, a polynomial is followed out to 2 to this power times the spec's largest number for an input. */
const DOUBLINGS = 24;

/** Null for a linearizer that iterates, has memory or is complex, and where neither answer can be proved. */
export function monotonyOf(model: Tuned): boolean | null {
  if (!applies(model) || model.coefficients === "runtime") return null;
  const start = Form.withoutZeros(model.start!);
  const knots = start.curves.flatMap(({ spline }) => [-spline.knots[0]!, spline.knots.at(-1)!]);
  const size = maxOf([model.inputBound, model.fullScale.input ?? 0, ...knots]);
  const cuts = range(2 * DOUBLINGS, -DOUBLINGS).flatMap((k) => [-size * 2 ** k, size * 2 ** k]);
  const summands = model.range
    ? summandsOf(start, model.range)
    : summandsOf(start, { low: -size * 2 ** DOUBLINGS, high: size * 2 ** DOUBLINGS }, cuts);
  const answers = [1, -1].map((sign) => rises(summands, sign));
  if (answers.includes(true)) return true;
  // A limit may cut off the part that turns back.
  return answers.includes(null) || Number.isFinite(model.limit) ? null : false;
}

/** The cells into which the cascade's input is cut. Without jumps, the bound's excess falls with their square. */
const CELLS = 2048;

/** A bound on the cascade's error where `start` or the system has curves, for readings within `range`. Else Infinity. */
export function curveErrorOf(model: Tuned): number {
  const { system, start, mode, inputBound, target, limit, range: readings } = model;
  const gain = gainOf(target)?.re;
  if (!applies(model) || system.curves.length + start!.curves.length === 0 || gain === undefined) return Infinity;
  if (model.written || !isMemoryless(system) || !isSteady(system) || !isSteady(start!)) return Infinity;
  const inputs = { low: -inputBound, high: inputBound };
  const inner = splineOf(mode === "post" ? system : start!, inputs);
  const hull = Spline.hullOf(inner);
  const outer = splineOf(mode === "post" ? start! : system, {
    low: hull.low - inputBound,
    high: hull.high + inputBound,
  });
  const corners = [...range(CELLS + 1).map((k) => inputBound * ((2 * k) / CELLS - 1)), ...inner.knots];
  const ends = [...new Set(corners)].toSorted((a, b) => a - b);
  const errorIn = (cell: Interval): number => {
    const first = Spline.within(inner, cell);
    const between = Spline.hullOf(first);
    const reading = mode === "post" ? between : cell;
    if (readings && (reading.high < readings.low || reading.low > readings.high)) return 0;
    const second = Spline.within(outer, {
      ...between,
      high: between.high + ROUNDING * (inputBound + Math.abs(between.high)),
    });
    const outputs = Spline.hullOf(second);
    if (Interval.magnitude(mode === "post" ? outputs : between) > limit) return Infinity;
    const plain = Interval.magnitude(Interval.add(outputs, Interval.multiply(Interval.point(-gain), cell)));
    if (Spline.hasJumps(second)) return plain;
    // The mean value theorem, about the cell's middle.
    const slope = Interval.multiply(Spline.hullOf(Spline.slopeOf(first)), Spline.hullOf(Spline.slopeOf(second)));
    const middle = (cell.low + cell.high) / 2;
    const error = Math.abs(Spline.at(outer, Spline.at(inner, middle)) - gain * middle);
    return Math.min(
      plain,
      error + Interval.magnitude(Interval.add(slope, Interval.point(-gain))) * (cell.high - middle),
    );
  };
  const worst = maxOf(ends.slice(1).map((high, k) => errorIn({ low: ends[k]!, high })));
  return Number.isNaN(worst) ? Infinity : worst + ROUNDING * Math.abs(gain) * inputBound;
}
