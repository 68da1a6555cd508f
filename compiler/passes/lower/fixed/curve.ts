/**
 * A curve in integers, by de Casteljau's algorithm. Each of its steps is (1 − t)·a + t·b, rounded once, which rises with a
 * and b, and with t where a ≤ b. So the result never steps back where the points of the pieces do not.
 */
import { Piece, ROUNDING, Spline } from "../../../math/algebra/spline.ts";
import { maxOf, range } from "../../../math/numbers/lists.ts";
import { minus, plus } from "../../program/graph.ts";
import type { Graph } from "../../program/graph.ts";
import type { Node, Section, Summand } from "../../program/program.ts";
import { operandsOf } from "../../program/program.ts";
import { held, search } from "../curves.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed } from "./arithmetic.ts";

/** The bits of the input and of the points, and the fraction bits of t. Differences fit a word, or products a slice. */
const BITS = { wide: { input: 30, points: 31, t: 30 }, slices: { input: 17, points: 23, t: 16 } };
/** A piece is halved at most so often. What then still turns back among its points is below 10⁻⁷ of its rise. */
const MAX_HALVINGS = 8;

/** From the integer `start` up to the next row's. */
interface Row {
  readonly start: number;
  readonly width: number;
  readonly points: Piece;
}

/** Whether no step between the values goes against `sign`, but for rounding. */
function keepsTo(values: readonly number[], sign: number): boolean {
  const noise = ROUNDING * maxOf(values.map(Math.abs));
  return Piece.differences(values).every((rise) => sign * rise >= -noise);
}

/** A monotone cubic may have points that are not in order. Those of its halves are nearer to it. */
function ordered(row: Row, halvings = MAX_HALVINGS): Row[] {
  const { start, width, points } = row;
  const sign = Math.sign(points.at(-1)! - points[0]!);
  if (keepsTo(points, sign) || width < 2 || halvings === 0) return [row];
  const half = Math.floor(width / 2);
  const halves = [
    { start, width: half, points: Piece.cut(points, 0, half / width) },
    { start: start + half, width: width - half, points: Piece.cut(points, half / width, 1) },
  ];
  return halves.flatMap((part) => ordered(part, halvings - 1));
}

/** The rows over the integers up to ±`most`, for a spline of those integers. */
function rowsOf(spline: Spline, most: number): Row[] {
  const { knots, below, above } = spline;
  const low = below === 0 ? Math.min(most - 1, Math.max(-most, Math.floor(knots[0]!))) : -most;
  const high = above === 0 ? Math.max(low + 1, Math.min(most, Math.ceil(knots.at(-1)!))) : most;
  const inner = knots.map(Math.ceil).filter((knot) => knot > low && knot < high);
  const ends = [low, ...new Set(inner), high];
  return ends.slice(1).flatMap((end, k) => {
    const start = ends[k]!;
    return ordered({
      start,
      width: end - start,
      points: Spline.pieceOn(spline, start, end, start === knots.at(-1) ? end : start),
    });
  });
}

/** The points as integers, without the steps back that whole knots and rounding leave in a curve that has none. */
function inOrder(rows: readonly Row[], length: number, exponent: number): number[][] {
  const points = rows.map((row) =>
    Piece.raised(row.points, length).map((point) => Math.round(point * 2 ** -exponent) + 0),
  );
  const ends = [...points.map((own) => own[0]!), points.at(-1)!.at(-1)!];
  const sign = Math.sign(ends.at(-1)! - ends[0]!);
  // A curve that truly turns has been cut into halves there, whose starts show it.
  if (sign === 0 || !keepsTo(ends, sign)) return points;
  return points.map((own, k) => {
    let reached = sign * own[0]!;
    return own.map((point) => sign * (reached = Math.min(sign * ends[k + 1]!, Math.max(reached, sign * point))) + 0);
  });
}

/** The nodes that only serve to work curves out in real numbers. */
export function insideCurves({ nodes, outputs, lines, curves }: Section): Set<Node> {
  if (curves.size === 0) return new Set();
  const needed = new Set([...outputs.values(), ...lines.map(({ source }) => source)]);
  for (const node of needed)
    for (const operand of curves.has(node) ? [curves.get(node)!.input] : operandsOf(node)) needed.add(operand);
  return new Set(nodes.filter((node) => !needed.has(node)));
}

export function integerCurve(graph: Graph, written: Spline, input: Fixed, hasSlices: boolean): Fixed {
  const bits = hasSlices ? BITS.slices : BITS.wide;
  /** Shows hardware that a value lies from 0 to 2 to this power, or below that. */
  const within = (node: Node, width: number): Node =>
    hasSlices ? graph.call("mask", node, graph.constant(2 ** width - 1)) : node;
  const x = Integer.convert(graph, input, Integer.formatFor(Integer.reachOf(input), bits.input));
  const spline = Spline.afterGain(written, 2 ** x.exponent);
  const rows = rowsOf(spline, Math.max(1, x.most));
  const format = Integer.formatFor(maxOf(rows.flatMap((row) => row.points.map(Math.abs))), bits.points);
  const length = maxOf(rows.map((row) => row.points.length));
  const points = inOrder(rows, length, format.exponent);

  /** A sum whose result is known to fit a word. */
  const exact = (summands: readonly Summand[], shift = 0, fractionBits = 0, bias = 0): Node =>
    graph.node({
      op: "fixed",
      summands,
      bias,
      shift,
      range: undefined,
      isWide: shift > 0 && !hasSlices,
      fractionBits,
      offset: 0,
    });
  const last = rows.at(-1)!;
  const inside = graph.name(held(graph, x.node, { low: rows[0]!.start, high: last.start + last.width }), "on curve");
  const starts = {
    values: rows.map(({ start }) => start + 0),
    meaning: "the input at which each piece of a curve starts",
    fractionBits: 0 - x.exponent,
  };
  const row = search(graph, inside, starts, (from, count) => exact([plus(from), plus(graph.constant(count))]));
  const read = (name: string, meaning: string, values: readonly number[], fractionBits?: number): Node =>
    rows.length === 1
      ? graph.constant(values[0]!)
      : graph.name(graph.lookup({ values, meaning, fractionBits }, row), name);

  // A power of two lifts each width to the input's bits, so that its reciprocal is as precise in a wide piece as in a narrow one.
  const lifts = rows.map(({ width }) => 2 ** Math.max(0, bits.input - Math.ceil(Math.log2(width))));
  const rates = rows.map(({ width }, k) => Math.floor(2 ** (bits.input + bits.t - 1) / (width * lifts[k]!)));
  const start = rows.length === 1 ? graph.constant(last.start) : graph.lookup(starts, row);
  const lifted = exact([
    plus(
      within(exact([plus(inside), minus(start)]), bits.input),
      read("lift", "a power of two that lifts its width", lifts),
    ),
  ]);
  const t = graph.name(
    within(
      exact(
        [plus(within(lifted, bits.input + 1), read("rate", "the reciprocal of its lifted width", rates))],
        bits.input - 1,
        bits.t,
      ),
      bits.t + 1,
    ),
    "t",
  );
  const fractionBits = 0 - format.exponent;
  const between = (a: Node, b: Node): Node =>
    exact(
      [plus(graph.constant(2 ** bits.t), a), plus(exact([plus(b), minus(a)], 0, fractionBits), t)],
      bits.t,
      fractionBits,
      2 ** (bits.t - 1),
    );
  let values = range(length).map((k) =>
    read(
      `point${k}`,
      `its Bernstein point ${k}`,
      points.map((own) => own[k]!),
      fractionBits,
    ),
  );
  while (values.length > 1) {
    const before = values;
    values = before.slice(1).map((next, k) => graph.name(between(before[k]!, next), "between"));
  }
  return { ...format, node: values[0]! };
}
