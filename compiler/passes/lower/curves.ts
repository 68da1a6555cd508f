/** Curves as look-ups of polynomial pieces. The row is an index where the knots are even, or else a search of fixed length. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { withWholeCurves } from "../../math/algebra/curve.ts";
import type { Curve, CurveInSet } from "../../math/algebra/curve.ts";
import type { Form } from "../../math/algebra/form.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import { Piece, Spline } from "../../math/algebra/spline.ts";
import type { Interval } from "../../math/bounds/interval.ts";
import { groupBy, maxOf, range } from "../../math/numbers/lists.ts";
import { minus, plus } from "../program/graph.ts";
import type { Graph } from "../program/graph.ts";
import type { Column, Node } from "../program/program.ts";

/** NaN becomes the low end. */
export function held(graph: Graph, x: Node, { low, high }: Interval): Node {
  const [least, most] = [graph.constant(low), graph.constant(high)];
  const raised = graph.call("pick", least, x, x, least);
  return graph.call("pick", raised, most, raised, most);
}

/** How far x lies below and above an interval: negative or 0, and positive or 0. */
export function excess(graph: Graph, x: Node, { low, high }: Interval): Record<keyof Interval, Node> {
  const zero = graph.constant(0);
  const [under, over] = [low, high].map((end) => graph.sum([plus(x), plus(graph.constant(-end))])) as [Node, Node];
  return { low: graph.call("pick", zero, under, zero, under), high: graph.call("pick", over, zero, zero, over) };
}

/** The last row whose start is not above x, by bisection. `after` adds a constant to a row. */
export function search(
  graph: Graph,
  x: Node,
  starts: Extract<Column, { meaning: string }>,
  after: (row: Node, rows: number) => Node,
): Node {
  let row = graph.constant(0);
  for (let left = starts.values.length; left > 1; left -= left >> 1) {
    const probe = row.op === "constant" ? graph.constant(left >> 1) : graph.name(after(row, left >> 1), "probe");
    const start = probe.op === "constant" ? graph.constant(starts.values[probe.value]!) : graph.lookup(starts, probe);
    row = graph.name(graph.call("pick", x, start, row, probe), "piece");
  }
  return row;
}

function rowOf(graph: Graph, spline: Spline, x: Node): Node {
  const { knots, pieces } = spline;
  if (!Spline.isEven(spline)) {
    const starts = { values: knots.slice(0, -1), meaning: "the input at which each piece of a curve starts" };
    return search(graph, x, starts, (row, rows) => graph.sum([plus(row), plus(graph.constant(rows))]));
  }
  const above = graph.sum([plus(x), plus(graph.constant(-knots[0]!))]);
  const position = graph.sum([plus(graph.constant(pieces.length / (knots.at(-1)! - knots[0]!)), above)]);
  return graph.name(graph.call("row", graph.name(position, "position"), graph.constant(pieces.length - 1)), "piece");
}

/** Each piece is a polynomial about the end at which it is smaller, so that a steep curve keeps its relative accuracy. */
export function curveAt(graph: Graph, spline: Spline, x: Node): Node {
  const { knots, pieces, below, above } = spline;
  const span = { low: knots[0]!, high: knots.at(-1)! };
  const inside = graph.name(held(graph, x, span), "on curve");
  const row = rowOf(graph, spline, inside);
  const rows = pieces.map((piece, k) => {
    const isReversed = Math.abs(piece.at(-1)!) < Math.abs(piece[0]!);
    const [from, to] = isReversed ? [knots[k + 1]!, knots[k]!] : [knots[k]!, knots[k + 1]!];
    return { from, rate: 1 / (to - from), powers: Piece.powersOf(isReversed ? piece.toReversed() : piece) };
  });
  const read = (name: string, meaning: string, entry: (own: (typeof rows)[number]) => number): Node =>
    graph.name(
      graph.lookup({ values: rows.map((own) => entry(own) + 0), meaning: `${meaning}, in each piece of a curve` }, row),
      name,
    );
  const distance = graph.sum([
    plus(inside),
    plus(read("shift", "minus the input at which t is 0", ({ from }) => -from)),
  ]);
  const t = graph.name(
    graph.sum([
      plus(
        distance,
        read("rate", "t per input", ({ rate }) => rate),
      ),
    ]),
    "t",
  );
  const value = range(maxOf(pieces.map(({ length }) => length)))
    .map((k) => read(`weight${k}`, `the weight of t^${k}`, ({ powers }) => powers[k] ?? 0))
    .reduceRight((inner, weight) => graph.sum([plus(weight), plus(t, inner)]));
  const beyond = excess(graph, x, span);
  const whole = graph.sum([
    plus(value),
    plus(graph.constant(below), beyond.low),
    plus(graph.constant(above), beyond.high),
  ]);
  return graph.curve(graph.name(whole, "curve"), { input: x, spline });
}

/** A curve whose points are runtime coefficients, by de Casteljau's algorithm. */
export function curveInSetAt(graph: Graph, { slot, shape, gain }: CurveInSet, sample: Node): Node {
  const { knots, pieces } = shape;
  const span = { low: knots[0]!, high: knots.at(-1)! };
  const x = graph.sum([plus(graph.constant(gain), sample)]);
  const inside = graph.name(held(graph, x, span), "on curve");
  const row = rowOf(graph, shape, inside);
  const column = (meaning: string, entry: (k: number) => number): Node =>
    graph.lookup({ values: pieces.map((_, k) => entry(k) + 0), meaning: `${meaning}, in each piece of a curve` }, row);
  const distance = graph.sum([plus(inside), plus(column("minus the input at which t is 0", (k) => -knots[k]!))]);
  const t = graph.name(
    graph.sum([
      plus(
        distance,
        column("t per input", (k) => 1 / (knots[k + 1]! - knots[k]!)),
      ),
    ]),
    "t",
  );
  const degree = pieces[0]!.length - 1;
  const fixed = (index: number): Node => graph.node({ op: "slot", index, period: 1, shift: 0 });
  const pointAt = (first: number): Node =>
    pieces.length === 1 ? fixed(first) : graph.lookup({ slot: first, stride: Math.max(1, degree) }, row);
  let points = range(degree + 1).map((k) => graph.name(pointAt(slot + k), "point"));
  while (points.length > 1) {
    const lows = points;
    points = lows
      .slice(1)
      .map((high, k) =>
        graph.name(graph.sum([plus(lows[k]!), plus(t, graph.sum([plus(high), minus(lows[k]!)]))]), "between"),
      );
  }
  const ends = slot + (degree === 0 ? pieces.length : degree * pieces.length + 1);
  const beyond = excess(graph, x, span);
  const whole = graph.sum([plus(points[0]!), plus(fixed(ends), beyond.low), plus(fixed(ends + 1), beyond.high)]);
  return graph.sum([plus(graph.constant(1 / gain), graph.name(whole, "curve"))]);
}

/** Constant curves of one sample become one, with its tap and the offset, which rounding then cannot make turn back. */
export function withMergedCurves(form: Form): Form {
  if (form.curves.length === 0) return form;
  const { terms, curves } = withWholeCurves(form);
  if (curves.some(({ set }) => set)) return { ...form, terms, curves };
  const rest = new Map(terms.map((term) => [term.monomial.key, term]));
  const take = ({ key }: Monomial): number => {
    const weight = Coefficient.constantValue(rest.get(key)?.coefficient ?? Coefficient.ZERO);
    if (weight) rest.delete(key);
    return weight?.re ?? 0;
  };
  const weightOf = ({ coefficient }: Curve): number | undefined => Coefficient.constantValue(coefficient)?.re;
  const merged = groupBy(curves.filter(weightOf), ({ monomial }) => monomial.key).map((group) => {
    const sum = group.map((curve) => Spline.scale(curve.spline, weightOf(curve)!)).reduce(Spline.add);
    const spline = Spline.addLine(sum, take(Monomial.UNIT), take(group[0]!.monomial));
    return { ...group[0]!, coefficient: Coefficient.ONE, spline };
  });
  return { ...form, terms: [...rest.values()], curves: [...merged, ...curves.filter((curve) => !weightOf(curve))] };
}

/** For samples within an interval: a curve needs no slope beyond an end that they cannot pass. */
export function withoutUnreachedEnds(form: Form, { low, high }: Interval): Form {
  const curves = form.curves.map((curve) => {
    const { spline } = curve;
    const [below, above] = [low < spline.knots[0]! ? spline.below : 0, high > spline.knots.at(-1)! ? spline.above : 0];
    // A delay line starts at 0, which may lie outside.
    return curve.monomial.factors[0]!.delay === 0 ? { ...curve, spline: { ...spline, below, above } } : curve;
  });
  return { ...form, curves };
}
