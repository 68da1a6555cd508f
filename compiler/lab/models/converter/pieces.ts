/** A function of a converter's reading, in straight pieces with jumps between them. */
import { range, sumOf } from "../../../math/numbers/lists.ts";

export interface Point {
  readonly reading: number;
  readonly value: number;
}

/** A piece of fewer samples would follow a single outlier. */
const LEAST_SAMPLES = 6;

/** The place of the last of the rising `values` that is at most `value`, or 0. */
export function placeIn(values: readonly number[], value: number): number {
  let [low, high] = [0, values.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle]! <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** Straight between the points, whose readings rise, and level beyond them. */
export function through(points: readonly Point[]): (reading: number) => number {
  const readings = points.map(({ reading }) => reading);
  return (reading) => {
    const place = placeIn(readings, reading);
    const [from, to] = [points[place]!, points[place + 1]];
    if (!to || reading <= from.reading) return from.value;
    return from.value + ((to.value - from.value) * (reading - from.reading)) / (to.reading - from.reading);
  };
}

/** The line of least squares through any run of the points, from running sums, and the squares that it explains. */
function linesOf(points: readonly Point[]) {
  const centre = points[points.length >> 1]!.reading;
  const running = (of: (u: number, v: number) => number): Float64Array => {
    const sums = new Float64Array(points.length + 1);
    points.forEach(({ reading, value }, k) => (sums[k + 1] = sums[k]! + of(reading - centre, value)));
    return sums;
  };
  const [us, vs] = [running((u) => u), running((_, v) => v)];
  const [squares, products] = [running((u) => u * u), running((u, v) => u * v)];
  return (from: number, to: number) => {
    const count = to - from;
    const [u, v] = [(us[to]! - us[from]!) / count, (vs[to]! - vs[from]!) / count];
    const spread = squares[to]! - squares[from]! - count * u * u;
    const isSloped = spread > 0 && points[from]!.reading < points[to - 1]!.reading;
    const slope = isSloped ? (products[to]! - products[from]! - count * u * v) / spread : 0;
    return { slope, base: v - slope * (u + centre), explained: count * v * v + slope * slope * spread };
  };
}

/** The ends of the pieces that the points, whose readings do not fall, show beyond their noise. */
export function piecesOf(points: readonly Point[]): Point[] {
  const { length } = points;
  const lineOf = linesOf(points);
  const variance = sumOf(range(length - 1).map((k) => (points[k + 1]!.value - points[k]!.value) ** 2)) / (2 * length);
  // Schwarz's criterion, for a place, a jump and a slope.
  const price = 3 * variance * Math.log(length);
  const bestCut = (from: number, to: number): number[] => {
    let [cut, most] = [[] as number[], lineOf(from, to).explained + price];
    for (let at = from + LEAST_SAMPLES; at <= to - LEAST_SAMPLES; at++) {
      if (points[at]!.reading === points[at - 1]!.reading) continue;
      const explained = lineOf(from, at).explained + lineOf(at, to).explained;
      if (explained > most) [cut, most] = [[at], explained];
    }
    return cut;
  };
  const cuts = [0, length];
  for (let k = 1; k < cuts.length;) {
    const cut = bestCut(cuts[k - 1]!, cuts[k]!);
    cuts.splice(k, 0, ...cut);
    if (cut.length === 0) k++;
  }
  // An early cut lies between several jumps, so each is placed again between its neighbours, or dropped.
  for (let k = cuts.length - 2; k > 0; k--) cuts.splice(k, 1, ...bestCut(cuts[k - 1]!, cuts[k + 1]!));
  return cuts.slice(1).flatMap((to, k) => {
    const { slope, base } = lineOf(cuts[k]!, to);
    const ends = new Set([points[cuts[k]!]!.reading, points[to - 1]!.reading]);
    return [...ends].map((reading) => ({ reading, value: base + slope * reading }));
  });
}
