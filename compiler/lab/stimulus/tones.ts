/** Tones at frequencies that let a spectrum tell each product of a system from the others. */

const HARMONICS = [1, 2, 3, 4, 5, 6, 7];
/** In bins, the best first: 12 keeps the main lobes of a window apart, and 1 does for a coherent recording. */
const GAPS = [12, 4, 1];
/** A tone moves by at most this many bins, and by a tenth of its frequency. */
const REACH = 256;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The least distance in bins from a tone to a product of the tones, or between the products of a single tone. */
function clearance(tones: readonly number[], samples: number, period: number): number {
  const folded = (bin: number): number => Math.abs(bin - samples * Math.round(bin / samples));
  const clocks = Array.from({ length: period }, (_, m) => (m * samples) / period);
  const products = [
    ...clocks.filter((clock) => clock <= samples / 2),
    ...tones.flatMap((a, i) => [
      ...HARMONICS.slice(1).map((order) => order * a),
      ...clocks.slice(1).map((clock) => clock + a),
      ...tones.flatMap((b, j) => (i === j ? [] : [a + b, a - b, 2 * a - b, 2 * a + b])),
    ]),
  ];
  const lines = [...tones, ...products].map(folded);
  let least = Infinity;
  for (const [i, line] of (tones.length === 1 ? lines : lines.slice(0, tones.length)).entries())
    for (const other of lines.slice(i + 1)) least = Math.min(least, Math.abs(line - other));
  return least;
}

/** The cycles of each tone, near those `wanted`. They share no factor with `samples`, so that no phase comes twice. */
export function clearCycles(wanted: readonly number[], samples: number, period: number): number[] | undefined {
  const chosen: number[] = [];
  for (const aim of wanted) {
    const reach = Math.min(REACH, Math.max(2, Math.floor(Math.abs(aim) / 10)));
    const near = Array.from({ length: 2 * reach + 1 }, (_, k) => Math.round(aim) - reach + k)
      .filter((cycles) => cycles * aim > 0 && Math.abs(cycles) < samples / 2 && gcd(Math.abs(cycles), samples) === 1)
      .toSorted((a, b) => Math.abs(a - aim) - Math.abs(b - aim));
    let best: number | undefined;
    for (const gap of GAPS) best ??= near.find((cycles) => clearance([...chosen, cycles], samples, period) >= gap);
    if (best === undefined) return undefined;
    chosen.push(best);
  }
  return chosen;
}

/** I and Q in turn. Schroeder's phases keep the peak of several tones low. */
export function sumOfTones(tones: readonly number[], samples: number): Float64Array {
  const signal = new Float64Array(2 * samples);
  for (const [k, cycles] of tones.entries()) {
    for (let n = 0; n < samples; n++) {
      const angle = 2 * Math.PI * (((cycles * n) % samples) / samples - (k * k) / (2 * tones.length));
      signal[2 * n]! += Math.sin(angle);
      signal[2 * n + 1]! -= Math.cos(angle);
    }
  }
  return signal;
}
