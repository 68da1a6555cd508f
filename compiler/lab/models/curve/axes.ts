/** Axes on which a sensor's law is nearly straight: Steinhart and Hart's, a power law's, a divider's. */
import { applicable, range, smallest, sumOf } from "../../../math/numbers/lists.ts";
import type { Column, Rows } from "../../evidence/rows.ts";

/** A rising function of a column. */
interface Axis {
  readonly name: string;
  to(value: number): number;
}

export interface Axes {
  readonly output: Axis;
  readonly input: Axis & { from(place: number): number };
}

const LINEAR = { name: "linear", to: (value: number) => value, from: (place: number) => place };
const LOGARITHMIC = { name: "logarithmic", to: Math.log, from: Math.exp };
export const PLAIN: Axes = { output: LINEAR, input: LINEAR };
const KELVIN = 273.15;
/** Straightness is judged on so many rows. */
const SAMPLED = 60;

const reciprocal = (name: string, shift: number): Axes["input"] => ({
  name,
  to: (value) => -1 / (value + shift),
  from: (place) => (place < 0 ? -1 / place - shift : Infinity),
});
/** The logarithm of a resistance, from the reading of a divider that is fed with `supply`. */
const divider = (supply: number): Axis => ({ name: "a divider's", to: (value) => Math.log(value / (supply - value)) });

/** The bits of the smallest usual converter whose codes hold the column. */
export const bitsFor = ({ high }: Column): number => Math.max(8, 2 * Math.ceil(Math.log2(high + 1) / 2));

const fixedAxesOf = ({ low }: Column): Axes["input"][] =>
  low > 0 ? [LINEAR, LOGARITHMIC, reciprocal("reciprocal", 0)] : [LINEAR];

/** Axes with one unknown, which runs from −12 to 4. */
const freeAxesOf = ({ low, high }: Column): ((unknown: number) => Axis)[] => [
  (s) => ({ name: "shifted logarithmic", to: (value) => Math.log(value - low + (high - low) * Math.exp(s)) }),
  (s) => ({ name: "power", to: (value) => Math.max(0, value - low) ** Math.exp(s / 6) }),
  ...(low > 0 ? [(s: number) => divider(high * (1 + Math.exp(s)))] : []),
];

/** On ever finer grids, since there may be several minima. */
function leastOf(cost: (unknown: number) => number): number {
  let best = -4;
  for (let step = 1; step > 1e-8; step /= 8) {
    const centre = best;
    best = smallest(
      range(17, -8).map((k) => centre + k * step),
      cost,
    );
  }
  return best;
}

/** The plain axes, the two straightest of the fixed ones, and with `isFree` the straightest with an unknown. */
export function axesOf({ input, output }: Rows, isFree: boolean): Axes[] {
  const sorted = range(input.values.length).toSorted((a, b) => input.values[a]! - input.values[b]!);
  const count = Math.min(SAMPLED, sorted.length);
  const some = range(count).map((k) => sorted[Math.round((k * (sorted.length - 1)) / (count - 1))]!);
  /** What a straight line on these axes leaves, in the input's units. */
  const bendOf = (axes: Axes): number => {
    const u = some.map((row) => axes.output.to(output.values[row]!));
    const v = some.map((row) => axes.input.to(input.values[row]!));
    const [meanU, meanV] = [sumOf(u) / count, sumOf(v) / count];
    const slope = sumOf(u.map((a, k) => (a - meanU) * (v[k]! - meanV))) / sumOf(u.map((a) => (a - meanU) ** 2));
    const bend = sumOf(u.map((a, k) => (axes.input.from(meanV + slope * (a - meanU)) - input.values[some[k]!]!) ** 2));
    return bend >= 0 ? bend : Infinity;
  };
  const straightest = (all: Axes[], most: number): Axes[] =>
    all
      .filter((axes) => bendOf(axes) < Infinity)
      .toSorted((a, b) => bendOf(a) - bendOf(b))
      .slice(0, most);

  const inputs = [...fixedAxesOf(input), ...applicable([[input.low > -KELVIN, reciprocal("1/kelvin", KELVIN)]])];
  const outputs = [...fixedAxesOf(output), ...applicable([[output.low > 1, divider(2 ** bitsFor(output) - 1)]])];
  const fixed = inputs.flatMap((one) => outputs.map((other) => ({ input: one, output: other }))).slice(1);
  const free = (isFree ? inputs : []).flatMap((one) =>
    freeAxesOf(output).map((axis) => ({
      input: one,
      output: axis(leastOf((s) => bendOf({ input: one, output: axis(s) }))),
    })),
  );
  return [PLAIN, ...straightest(fixed, 2), ...straightest(free, 1)];
}
