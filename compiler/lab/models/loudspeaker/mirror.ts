/**
 * A driver as the keys of a spec. The state equations, read from the motion that a linear driver would make back to
 * the input, give the drive that forces this motion: the mirror filter (Klippel, 1992).
 */
import { joinSigned } from "../../../math/algebra/format.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { range } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { convolved } from "../../../math/signals/chain.ts";
import { regress } from "../../../math/signals/estimate.ts";
import type { Filter } from "../../../math/signals/filter.ts";
import { halfStepOf, polesOf, reluctanceOf, valueAt } from "./driver.ts";
import type { Driver } from "./driver.ts";

/** No capture fixes a driver's figures to more. */
const DIGITS = 6;
/** This order follows 1/Bl to 0.1% where Bl falls to a half. The curve is fitted at so many points, and no lower than this Bl. */
const RECIPROCAL = { order: 6, points: 64, least: 0.3 };

const short = (value: number): number => significant(value, DIGITS);
const tapsOf = (values: readonly number[]): Complex[] => values.map((value) => Complex.of(value));

/** Σ weight·d^power, for the powers from `first` up. */
function curveText(weights: readonly number[], first: number): string {
  const powerText = (power: number): string => (power === 0 ? "" : power === 1 ? " * d[n]" : ` * d[n]^${power}`);
  return joinSigned(weights.map((weight, k) => `${short(weight)}${powerText(first + k)}`));
}

/** The weights of d, d²… in 1/b − 1, for displacements up to `reach`. */
function reciprocalOf(bl: readonly number[], reach: number): number[] {
  const { order, points, least } = RECIPROCAL;
  const places = Float64Array.from(range(points), (k) => Math.cos((Math.PI * (k + 0.5)) / points));
  const strong = places.filter((place) => valueAt(bl, reach * place) > least);
  const columns = range(order, 1).map((power) => [strong.map((place) => place ** power)]);
  const weights = regress(columns, [strong.map((place) => 1 / valueAt(bl, reach * place) - 1)]);
  return weights.map(({ re }, k) => re / reach ** (k + 1));
}

function coilFilterOf(driver: Driver): { b: number[]; a: number[] } {
  const [h, { lag }] = [halfStepOf(driver), polesOf(driver)];
  return { b: [h / (h + lag), h / (h + lag)], a: [1, (h - lag) / (h + lag)] };
}

/** From the input to the acceleration of a linear driver, times the `mass` of its poles. */
export function soundFilterOf(driver: Driver): Filter {
  const [h, { mass, damping }, coil] = [halfStepOf(driver), polesOf(driver), coilFilterOf(driver)];
  const a = [mass + damping * h + h * h, 2 * (h * h - mass), mass - damping * h + h * h];
  const scaled = (values: number[]): Complex[] => tapsOf(values.map((value) => value / a[0]!));
  return { b: convolved(scaled([mass, -2 * mass, mass]), tapsOf(coil.b)), a: convolved(scaled(a), tapsOf(coil.a)) };
}

export const MIRROR_COMMENTS: Readonly<Record<string, string>> = {
  "signals.coil": "the input behind the coil's inductance",
  "signals.d": "a linear driver's displacement, in units of the input",
  "signals.v": "its velocity",
  "signals.a": "its acceleration",
  "signals.current": "its current",
  "signals.force": "what Kms(d) and the coil's own field add to the force",
  "signals.weakness": "Bl(0)/Bl(d) - 1",
  "signals.extra": "the current that makes up for both",
  "signals.flux": "what Le(d) and that current add to the flux",
  "signals.correction": "the voltage for the current, for Bl(d) in the back EMF, and for the flux's slope",
  kernels: "The linear response, and the first round of the distortion. The start undoes all rounds.",
};

/** `correction` is what a predistorter adds to its input, and `sound` is `soundFilterOf` as a spec has it. */
export function mirrorOf(driver: Driver, reach: number, sampleRate = 1) {
  const { electrical, mechanical, coil, bl, kms, le } = driver;
  const [h, { mass, damping }] = [halfStepOf(driver), polesOf(driver)];
  const root = Math.sqrt(mass);
  const poles = { resonance: short((sampleRate * Math.atan(h / root)) / Math.PI), q: short(root / damping) };
  const backEmf = bl.slice(1).map((weight) => (weight * electrical) / root);
  // A backward difference of the second order has no delay.
  const slope = `${short(coil / (4 * h))} * (3 * flux[n] - 4 * flux[n-1] + flux[n-2])`;
  const signals = {
    coil: { filter: coilFilterOf(driver) },
    d: { of: "coil[n]", filter: poles },
    v: { of: "coil[n]", filter: { ...poles, pass: "band" as const } },
    a: { of: "coil[n]", filter: { ...poles, pass: "high" as const } },
    current: { of: `d[n] + ${short(mechanical / root)} * v[n] + ${short(1 / mass)} * a[n]` },
    force: { of: `${curveText(kms.slice(1), 2)} - (${curveText(reluctanceOf(driver), 0)}) * current[n]^2` },
    weakness: { of: curveText(reciprocalOf(bl, reach), 1) },
    extra: { of: "force[n] + weakness[n] * (current[n] + force[n])" },
    flux: { of: `extra[n] + (${curveText(le.slice(1), 1)}) * (current[n] + extra[n])` },
    correction: { of: `extra[n] + (${curveText(backEmf, 1)}) * v[n] + ${slope}` },
  };
  return { signals, sound: [signals.coil.filter, signals.a.filter] };
}
