/** Weighted terms as the entries of a spec. */
import { joinSigned } from "../../../math/algebra/format.ts";
import { Monomial } from "../../../math/algebra/monomial.ts";
import type { SignalKind } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { groupBy, range } from "../../../math/numbers/lists.ts";
import type { Spec } from "../../../passes/spec/read.ts";
import { FIRST_MEAN, partsOf } from "../../evidence/capture.ts";
import { written } from "../draft.ts";
import type { Entries } from "../draft.ts";
import { waveAt } from "./regression.ts";
import type { Unknown } from "./regression.ts";

interface Weighted extends Unknown {
  readonly weight: Complex;
}

/** A signal of a spec that is a slow mean of |x|², with its time constant in samples. */
export interface Mean {
  readonly name: string;
  readonly timeConstant: number;
}

const POWER = { real: "x[n]^2", complex: "abs(x[n])^2" };

/** The keys that name such means. Their times go by the sample rate. */
export function signalsOf(
  means: readonly Mean[],
  signal: SignalKind,
  sampleRate?: number,
): Pick<Spec, "signals" | "sampleRate"> {
  const signals = means.map(({ name, timeConstant }) => [
    name,
    { of: POWER[signal], filter: { timeConstant: Number((timeConstant / (sampleRate ?? 1)).toPrecision(5)) } },
  ]);
  return means.length > 0 ? { sampleRate, signals: Object.fromEntries(signals) } : {};
}

/** Those that a spec has, whoever wrote it. */
export function meansIn({ signals = {}, sampleRate = 1, signal }: Spec): Mean[] {
  return Object.entries(signals).flatMap(([name, { of, filter }]) => {
    const { timeConstant, pass = "low" } = (filter ?? {}) as { timeConstant?: unknown; pass?: unknown };
    const isPower = [POWER.complex, POWER[signal ?? "real"]].includes(String(of).replaceAll(" ", ""));
    const isMean = isPower && pass === "low" && typeof timeConstant === "number";
    return isMean ? [{ name, timeConstant: timeConstant * sampleRate }] : [];
  });
}

/** Up to this many waves read better as a formula than as a cycle, unless the cycle is as short. */
const MAX_WAVES = 8;

/** From the weights for signals that peak at 1 to those for signals with these `peaks`. */
export function inUnits(
  unknowns: readonly Unknown[],
  weights: readonly Complex[],
  peaks: { readonly x: number; readonly y: number },
  signal: SignalKind,
): Weighted[] {
  return unknowns.map((unknown, k) => {
    const weight = Complex.scale(weights[k]!, peaks.y / peaks.x ** unknown.monomial.order);
    return { ...unknown, weight: signal === "real" ? Complex.of(weight.re) : weight };
  });
}

function formula(waves: readonly Weighted[], period: number): string {
  const parts = waves.map(({ wave, weight }) => {
    if (wave === 0) return String(written(weight));
    const factor = weight.re !== 0 && weight.im !== 0 ? `(${written(weight)})` : written(weight);
    return `${factor} * ${wave % 2 === 0 ? "sin" : "cos"}(${2 * Math.ceil(wave / 2)} * pi * n / ${period})`;
  });
  return joinSigned(parts);
}

/** `varying` gives a coefficient that is not constant. */
function entriesOf(
  weights: readonly Weighted[],
  means: readonly Mean[],
  varying: (waves: readonly Weighted[]) => string,
): Entries {
  const sorted = weights.toSorted((a, b) => Monomial.compare(a.monomial, b.monomial) || a.wave - b.wave);
  const terms = groupBy(sorted, ({ monomial }) => monomial.key).map((waves) => {
    const [{ monomial, wave, weight }] = waves as [Weighted];
    const { fast, slow } = partsOf(monomial);
    const delays = [
      ...Object.entries(Monomial.toDelays(fast)).filter(([, list]) => list.length > 0),
      ...slow.factors.map((factor) => [
        means[factor.delay - FIRST_MEAN]!.name,
        Array(Monomial.factorOrder(factor) / 2).fill(0),
      ]),
    ];
    return { ...Object.fromEntries(delays), coefficient: waves.length + wave === 1 ? written(weight) : varying(waves) };
  });
  return [{ terms }];
}

/** It needs no `parameters`, so it can go into any spec. */
export function startOf(weights: readonly Weighted[], period: number, means: readonly Mean[]): Entries {
  return entriesOf(weights, means, (waves) => formula(waves, period));
}

export function kernelsOf(
  weights: readonly Weighted[],
  period: number,
  means: readonly Mean[],
): Pick<Spec, "kernels" | "parameters"> {
  const parameters: NonNullable<Spec["parameters"]> = {};
  const kernels = entriesOf(weights, means, (waves) => {
    const valueAt = (n: number): Complex =>
      waves.map(({ wave, weight }) => Complex.scale(weight, waveAt(wave, n, period))).reduce(Complex.add);
    const name = `h${Object.keys(parameters).length + 1}`;
    parameters[name] =
      period > MAX_WAVES && waves.length <= MAX_WAVES
        ? formula(waves, period)
        : { cycle: range(period).map((n) => written(valueAt(n))) };
    return name;
  });
  return { ...(Object.keys(parameters).length > 0 && { parameters }), kernels };
}

/** The same terms, of samples that are older by `delay`. */
export function delayed([{ terms } = {}]: Entries, delay: number): Entries {
  const moved = (value: number[] | number | string | undefined): typeof value =>
    Array.isArray(value) ? value.map((lag) => lag + delay) : value;
  return [{ terms: terms!.map((term) => Object.fromEntries(Object.entries(term).map(([k, v]) => [k, moved(v)]))) }];
}
