/**
 * Tells the instrument's noise from a model's misfit. Noise is the same at every frequency and level, and misfit goes
 * with the signal. So whatever a residual has beyond its power where that is least is misfit.
 */
import { Complex } from "../../math/numbers/complex.ts";
import { maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { regress } from "../../math/signals/estimate.ts";
import { fourier, powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { Wave } from "../../math/signals/wave.ts";

/** A model beside a capture. All are lined up with the output. */
export interface Residual {
  readonly input: Wave;
  readonly modelled: Wave;
  readonly measured: Wave;
  /** The samples that count. */
  readonly rows: Int32Array;
}

export interface Misfit {
  /** The residual's power, and the part of the output's that is misfit, or may be for all that the capture shows. */
  readonly residual: number;
  readonly misfit: number;
  readonly isSignificant: boolean;
}

/** The best quarter is little touched by misfit, and still large enough to measure. */
const QUARTER = 4;
/** Of the groupings that are tried, noise alone lets one reach this many standard deviations once in 200 captures. */
const SIGNIFICANT = 3.5;
/** The input's level is also looked at so many samples back, where products of older samples show. */
const LAGS = 16;
/** Within a band of this many bins, these echoes stand for any response up to an eighth of the capture, the longest that is fitted. */
const [BAND, ECHOES] = [16, 5];
/** They leave less than this part of mere noise in one band of a thousand. */
const BY_CHANCE = 0.3;

const powersOf = (wave: Wave): Float64Array => wave[0]!.map((re, n) => re * re + (wave[1]?.[n] ?? 0) ** 2);
const meanOf = (values: Float64Array): number => sumOf(values) / values.length;

/** For each quarter of the `levels`, from the lowest: the part by which `powers` stay below their mean there. */
function shortfalls(powers: Float64Array, levels: Float64Array): number[] {
  const [sorted, mean] = [levels.toSorted(), meanOf(powers)];
  return range(QUARTER).map((part) => {
    const [low, high] = [part, part + 1].map((edge) => sorted[Math.floor((edge * (levels.length - 1)) / QUARTER)]!);
    let [sum, count] = [0, 0];
    for (let k = 0; k < levels.length; k++) {
      if (levels[k]! < low! || levels[k]! > high!) continue;
      sum += powers[k]!;
      count++;
    }
    return 1 - sum / count / mean || 0;
  });
}

/** Takes out of a band of the residual what echoes of the linear response explain, unless that is chance. */
function removeLinear(band: Wave, [re, im]: Wave): void {
  const columns = range(ECHOES).map((echo) => {
    const turned = (a: Float64Array, b: Float64Array, sign: number): Float64Array =>
      a.map(
        (value, k) =>
          value * Math.cos((Math.PI * echo * k) / BAND) + sign * b[k]! * Math.sin((Math.PI * echo * k) / BAND),
      );
    return [turned(re!, im!, 1), turned(im!, re!, -1)];
  });
  const weights = regress(columns, band).map((weight) => Complex.scale(weight, -1));
  const left = Wave.mixed([band, ...columns], [Complex.ONE, ...weights]);
  if (Wave.energy(left) > BY_CHANCE * Wave.energy(band)) return;
  Wave.scaled(left, Math.sqrt(BAND / (BAND - ECHOES))).forEach((values, part) => band[part]!.set(values));
}

/** With `linear`, the model's linear response, an error of that response is no misfit: the linearizer keeps it. */
export function misfitOf({ input, modelled, measured, rows }: Residual, linear?: Wave): Misfit {
  const size = powerOfTwoFrom(Math.max(BAND * QUARTER, Wave.lengthOf(measured)));
  const { forward, inverse } = fourier(size);
  const atRows = (wave: Wave): Wave => Wave.centred(Wave.picked(wave, rows));
  const bandsOf = (wave: Wave): { whole: Wave; bands: Wave[] } => {
    const spread = new Float64Array(2 * size);
    atRows(wave).forEach((values, part) => values.forEach((value, k) => (spread[2 * rows[k]! + part] = value)));
    const whole = Wave.split(forward(spread), 2, 2);
    return { whole, bands: range(size / BAND).map((k) => Wave.sliced(whole, k * BAND, (k + 1) * BAND)) };
  };
  const difference = Wave.minus(measured, modelled);
  const { whole, bands } = bandsOf(difference);
  if (linear) bandsOf(linear).bands.forEach((band, k) => removeLinear(bands[k]!, band));
  const powers = powersOf(atRows(Wave.split(inverse(Wave.joined(whole)), measured.length, 2)));
  const spectrum = Float64Array.from(bands, Wave.energy);
  const inputs = range(LAGS).map((lag) => Wave.delayed(input, lag));
  const shares = [
    shortfalls(spectrum, Float64Array.from(bandsOf(modelled).bands, Wave.energy))[0]!,
    // Saturation is missed at high levels, and crossover at low ones.
    ...shortfalls(powers, powersOf(atRows(modelled))),
    ...inputs.map((wave) => shortfalls(powers, powersOf(atRows(wave)))[0]!),
  ];
  // The square of Gaussian noise has a relative variance of 2 over its parts, and a quarter of the rows is compared with all.
  const deviation = Math.sqrt((2 * (QUARTER - 1)) / (measured.length * rows.length));
  const output = Wave.energy(atRows(measured));
  return {
    residual: Wave.energy(atRows(difference)) / output,
    misfit: (Math.min(1, maxOf([deviation, ...shares])) * sumOf(powers)) / output,
    isSignificant: maxOf(shares) > SIGNIFICANT * deviation,
  };
}
