/** A `curve`, from its points as they are listed: Hermite's basis, with the slopes of Fritsch and Butland. */

function slopesOf(xs, ys) {
  const width = (k) => xs[k + 1] - xs[k];
  const chord = (k) => (ys[k + 1] - ys[k]) / width(k);
  const end = (near, far) => {
    const slope = chord(near) + ((chord(near) - chord(far)) * width(near)) / (width(near) + width(far));
    if (slope * chord(near) <= 0) return 0;
    return chord(near) * chord(far) < 0 && slope / chord(near) > 3 ? 3 * chord(near) : slope;
  };
  return xs.map((_, k) => {
    if (xs.length === 2) return chord(0);
    if (k === 0) return end(0, 1);
    if (k === xs.length - 1) return end(k - 1, k - 2);
    const share = (1 + width(k) / (width(k - 1) + width(k))) / 3;
    return chord(k - 1) * chord(k) > 0 ? 1 / (share / chord(k - 1) + (1 - share) / chord(k)) : 0;
  });
}

export function curveOf({ input, output, slopes, between = "cubic", beyond = "continue" }) {
  const rising = (list) => (input[0] < input[1] ? list : list?.toReversed());
  const [xs, ys] = [rising(input), rising(output)];
  const ms = rising(slopes) ?? slopesOf(xs, ys);
  return (x) => {
    const inside = Math.max(xs[0], Math.min(xs.at(-1), x));
    const k = Math.min(
      xs.length - 2,
      xs.findLastIndex((knot) => knot <= inside),
    );
    const [h, t] = [xs[k + 1] - xs[k], (inside - xs[k]) / (xs[k + 1] - xs[k])];
    if (between === "nearest") return ys[t < 0.5 ? k : k + 1];
    const [m0, m1] = between === "linear" ? Array(2).fill((ys[k + 1] - ys[k]) / h) : [ms[k], ms[k + 1]];
    const value =
      (1 - t) ** 2 * ((1 + 2 * t) * ys[k] + t * h * m0) + t ** 2 * ((3 - 2 * t) * ys[k + 1] - (1 - t) * h * m1);
    return value + (beyond === "hold" ? 0 : (x - inside) * (x < inside ? m0 : m1));
  };
}
