/** The piecewise cubic of Fritsch and Butland: it meets every point, and between two of them it never turns back. */

/** The slope at an end, from the parabola through three points, as far as that keeps the curve monotone. */
function endSlope(near: number, far: number, first: number, second: number): number {
  const slope = ((2 * near + far) * first - near * second) / (near + far);
  if (slope * first <= 0) return 0;
  return first * second < 0 && Math.abs(slope) > 3 * Math.abs(first) ? 3 * first : slope;
}

/** The slope at each point. `xs` rise, and there are two or more. */
export function monotoneSlopes(xs: readonly number[], ys: readonly number[]): number[] {
  const widths = xs.slice(1).map((x, k) => x - xs[k]!);
  const chords = widths.map((width, k) => (ys[k + 1]! - ys[k]!) / width);
  if (xs.length === 2) return [chords[0]!, chords[0]!];
  return xs.map((_, k) => {
    if (k === 0) return endSlope(widths[0]!, widths[1]!, chords[0]!, chords[1]!);
    if (k === widths.length) return endSlope(widths[k - 1]!, widths[k - 2]!, chords[k - 1]!, chords[k - 2]!);
    if (chords[k - 1]! * chords[k]! <= 0) return 0;
    const [left, right] = [2 * widths[k]! + widths[k - 1]!, widths[k]! + 2 * widths[k - 1]!];
    return (left + right) / (left / chords[k - 1]! + right / chords[k]!);
  });
}

/** Beyond the points, the outer cubics go on. */
export function monotoneCubic(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const slopes = monotoneSlopes(xs, ys);
  return (x) => {
    let [k, high] = [0, xs.length - 1];
    while (high - k > 1) {
      const middle = (k + high) >> 1;
      if (xs[middle]! <= x) k = middle;
      else high = middle;
    }
    const [width, rise] = [xs[k + 1]! - xs[k]!, ys[k + 1]! - ys[k]!];
    const [t, first, last] = [(x - xs[k]!) / width, width * slopes[k]!, width * slopes[k + 1]!];
    return ys[k]! + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)));
  };
}
