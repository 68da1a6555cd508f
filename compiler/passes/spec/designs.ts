/** Reads the filters that are given as engineers know them: a resonance, a time constant, a derivative or a delay. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { valueAt } from "../../math/algebra/evaluate.ts";
import { formatCoefficient } from "../../math/algebra/format.ts";
import { supremumOf } from "../../math/bounds/profile.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { range } from "../../math/numbers/lists.ts";
import { backwardDifferences, centredTaps, onePole, realFilter, resonance } from "../../math/signals/design.ts";
import type { Filter } from "../../math/signals/filter.ts";
import type { CoefficientReader } from "./coefficients.ts";
import type { Mapping } from "./mapping.ts";
import type { anyFilterSchema } from "./schema.ts";

export type FilterKeys = Mapping<typeof anyFilterSchema.shape>;

/** The first tap is at the lag −`ahead`. Only a delay that varies has `taps` in place of a fixed filter. */
export type Design = { readonly ahead: number; readonly text: string } & (
  { readonly filter: Filter } | { readonly taps: readonly Coefficient[] }
);

const DIGITS = 6;
const DEFAULT_BAND = [0, 0.4];
/** A delay that repeats within so many samples gets taps for each of them, as the tables of the emitted code have. */
const MAX_PHASES = 256;
/** The series of a varying delay ends at this size, which lies below the rounding of its least squares. */
const NEGLIGIBLE = 1e-10;
/** Enough for a swing of a sample and a half to either side, up to 0.4 of the sample rate. */
const MAX_DEGREE = 24;

const shown = (value: number): string => Complex.format(Complex.of(value), DIGITS);

function readPositive(
  keys: FilterKeys,
  key: "resonance" | "q" | "timeConstant",
  reader: CoefficientReader,
): number | undefined {
  if (!keys.has(key)) return keys.missing(key);
  const value = reader.constant(...keys.at(key), key);
  if (!value || (value.im === 0 && value.re > 0)) return value?.re;
  return keys.refuse(key, `${key} must be a number above 0, not ${Complex.format(value, DIGITS)}`);
}

function readResonance(keys: FilterKeys, reader: CoefficientReader): Design | undefined {
  const [frequency, q] = [readPositive(keys, "resonance", reader), readPositive(keys, "q", reader)];
  const [pass, rate] = [keys.get("pass") ?? "low", reader.sampleRate ?? 1];
  if (!frequency || !q) return undefined;
  if (frequency >= rate / 2) {
    const hint = reader.sampleRate ? "lower it, or raise sampleRate" : "add `sampleRate` to give it in Hz";
    return keys.refuse("resonance", `resonance ${frequency} is not below half the sample rate, ${rate / 2}`, hint);
  }
  const text = `a ${pass}-pass resonance at ${shown(frequency)}${reader.sampleRate ? " Hz" : ""} with Q ${shown(q)}`;
  return { filter: resonance(frequency / rate, q, pass), ahead: 0, text };
}

function readTimeConstant(keys: FilterKeys, reader: CoefficientReader): Design | undefined {
  const [time, pass] = [readPositive(keys, "timeConstant", reader), keys.get("pass") ?? "low"];
  if (pass === "band") return keys.refuse("pass", "a time constant has no pass: band", "take low or high");
  if (!time) return undefined;
  const text = `a ${pass}-pass with a time constant of ${shown(time)} ${reader.sampleRate ? "s" : "samples"}`;
  return { filter: onePole(time * (reader.sampleRate ?? 1), pass), ahead: 0, text };
}

function readCentred(keys: FilterKeys): { length: number; band: number[]; ahead: number; text: string } | undefined {
  const length = keys.has("taps") ? keys.get("taps") : keys.missing("taps");
  const band = keys.has("band") ? keys.get("band") : DEFAULT_BAND;
  if (!length || !band) return undefined;
  if (length % 2 === 0) return keys.refuse("taps", `taps must be odd, not ${length}`, `take ${length + 1}`);
  const [low, high] = band as [number, number];
  if (low >= high || high > (Math.floor(2 * low) + 1) / 2) {
    const hint = "give it in parts of the sample rate, as in [0, 0.4] or [0.55, 0.95]";
    return keys.refuse("band", "band must rise, and lie within one Nyquist zone", hint);
  }
  const text = `by ${length} taps for ${shown(low)} to ${shown(high)} of the sample rate`;
  return { length, band, ahead: (length - 1) / 2, text };
}

function readDerivative(keys: FilterKeys): Design | undefined {
  const order = keys.get("derivative");
  if (!order) return undefined;
  const name = `the derivative of order ${order}`;
  if (!keys.has("taps") && !keys.has("band"))
    return { filter: realFilter(backwardDifferences(order)), ahead: 0, text: `${name}, by backward differences` };
  const centred = readCentred(keys);
  if (!centred) return undefined;
  const { length, band, ahead, text } = centred;
  if (length <= order) return keys.refuse("taps", `${name} needs more than ${order} taps`);
  return { filter: realFilter(centredTaps(length, band, order)), ahead, text: `${name}, ${text}` };
}

/** Least squares are linear in their aim, so about the middle of its range a delay is Taylor's series of derivatives. */
function seriesTaps(delay: Coefficient, length: number, band: readonly number[]): Coefficient[] | undefined {
  const size = supremumOf(delay);
  const [above, below] = [size, -size].map((end) => supremumOf(Coefficient.add(delay, Coefficient.constant(end))));
  const middle = Math.round(2 * (above! - below!)) / 4;
  const lead = Coefficient.subtract(Coefficient.constant(middle), delay);
  const swing = 2 * Math.PI * band[1]! * supremumOf(lead);
  let taps = range(length).map(() => Coefficient.ZERO);
  for (let [degree, power, left] = [0, Coefficient.ONE, 1]; left > NEGLIGIBLE; left *= swing / degree) {
    if (degree > MAX_DEGREE) return undefined;
    const weights = centredTaps(length, band, degree++, middle);
    taps = taps.map((tap, k) => Coefficient.add(tap, Coefficient.scale(power, Complex.of(weights[k]!))));
    power = Coefficient.scale(Coefficient.multiply(power, Coefficient.bracket(lead)), Complex.of(1 / degree));
  }
  return taps;
}

function readDelay(keys: FilterKeys, reader: CoefficientReader): Design | undefined {
  const [delay, centred] = [reader.coefficient(...keys.at("delay")), readCentred(keys)];
  if (!delay || !centred) return undefined;
  if (!Coefficient.isReal(delay)) return keys.refuse("delay", "a delay must be real");
  const { length, band, ahead } = centred;
  const text = `a delay of ${formatCoefficient(delay, DIGITS)} samples, ${centred.text}`;
  const size = supremumOf(delay);
  if (!(size <= ahead * (1 + 1e-9)))
    return keys.refuse("delay", `a delay of ${shown(size)} lies outside the ${length} taps`, "give it more taps");
  const fixed = Coefficient.constantValue(delay);
  if (fixed) return { filter: realFilter(centredTaps(length, band, 0, fixed.re)), ahead, text };
  const leaves = Coefficient.leavesOf([delay]);
  const period = leaves.some(({ kind }) => kind === "parameter") ? Infinity : Coefficient.jointPeriod(leaves);
  if (period <= MAX_PHASES) {
    const phases = range(period).map((n) => centredTaps(length, band, 0, valueAt(delay, n).re));
    // A cycle is known by its name, so none may have that of a parameter.
    let stem = `${keys.path[1]}_tap`;
    while (range(length).some((k) => reader.parameters.has(`${stem}${k}`))) stem += "s";
    const taps = range(length).map((k) =>
      Coefficient.cycle(
        `${stem}${k}`,
        phases.map((phase) => Complex.of(phase[k]!)),
      ),
    );
    return { taps, ahead, text: `${text} (${stem}0 to ${stem}${length - 1})` };
  }
  const taps = seriesTaps(delay, length, band);
  if (taps) return { taps, ahead, text };
  return keys.refuse("delay", "the delay varies too widely", "keep it within a sample of its middle");
}

export const DESIGNS = {
  resonance: readResonance,
  timeConstant: readTimeConstant,
  derivative: readDerivative,
  delay: readDelay,
};
