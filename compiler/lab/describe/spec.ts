/** A fitted model as the text of a spec. */
import { joinSigned } from "../../math/algebra/format.ts";
import { Monomial } from "../../math/algebra/monomial.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { groupBy } from "../../math/numbers/lists.ts";
import { fill } from "../../messages/wording.ts";
import { safeQuote } from "../../passes/emit/text.ts";
import type { Mode } from "../../passes/spec/model.ts";
import { waveAt } from "../models/terms/regression.ts";
import type { Unknown } from "../models/terms/regression.ts";

/** In the capture's own units, with delays counted from the input's file. */
export interface Weighted extends Unknown {
  readonly weight: Complex;
}

export interface Draft {
  readonly name?: string;
  readonly mode: Mode;
  readonly signal: SignalKind;
  readonly inputBound: number;
  readonly gain: Complex;
  readonly iterations: number;
  readonly relaxation: Complex;
  readonly delay: number;
  readonly limit: number;
  readonly sampleRate?: number;
  readonly period: number;
  readonly weights: readonly Weighted[];
  /** The first iterate, with delays counted from the linearizer's input. */
  readonly start?: readonly Weighted[];
}

/** Large weights may cancel, so they keep more digits than the fit is good for. */
const DIGITS = 10;
/** Up to this many waves read better as a formula than as a cycle, unless the cycle is as short. */
const MAX_WAVES = 8;

function waveText({ wave, weight }: Weighted, period: number): string {
  const number = Complex.format(weight, DIGITS);
  if (wave === 0) return number;
  const angle = `${2 * Math.ceil(wave / 2)} * pi * n / ${period}`;
  return `${weight.re !== 0 && weight.im !== 0 ? `(${number})` : number} * ${wave % 2 === 0 ? "sin" : "cos"}(${angle})`;
}

function formula(waves: readonly Weighted[], period: number): string {
  return joinSigned(waves.map((wave) => waveText(wave, period)));
}

function varying(waves: readonly Weighted[], period: number): string {
  if (period > MAX_WAVES && waves.length <= MAX_WAVES) return formula(waves, period);
  const values = Array.from({ length: period }, (_, n) =>
    waves.reduce(
      (sum, { wave, weight }) => Complex.add(sum, Complex.scale(weight, waveAt(wave, n, period))),
      Complex.ZERO,
    ),
  );
  return `{ cycle: [${values.map((value) => Complex.format(value, DIGITS)).join(", ")}] }`;
}

export function termCountOf(weights: readonly Weighted[]): number {
  return new Set(weights.map(({ monomial }) => monomial.key)).size;
}

/** One entry of `terms`. `varyingText` gives a coefficient that is not constant. */
function termLines(weights: readonly Weighted[], varyingText: (waves: readonly Weighted[]) => string): string[] {
  const sorted = weights.toSorted((a, b) => Monomial.compare(a.monomial, b.monomial) || a.wave - b.wave);
  const terms = groupBy(sorted, ({ monomial }) => monomial.key).map((waves) => {
    const isSteady = waves.length === 1 && waves[0]!.wave === 0;
    const delays = Object.entries(Monomial.toDelays(waves[0]!.monomial)).filter(([, list]) => list.length > 0);
    const fields = [
      ...delays.map(([kind, list]) => `${kind}: [${list.join(", ")}]`),
      `coefficient: ${isSteady ? Complex.format(waves[0]!.weight, DIGITS) : varyingText(waves)}`,
    ];
    return `      - { ${fields.join(", ")} }`;
  });
  return ["  - terms:", ...terms];
}

/** The key `start`. It needs no `parameters`, so it can go into any spec. */
export function startLines(weights: readonly Weighted[], period: number): string[] {
  return ["start:", ...termLines(weights, (waves) => formula(waves, period))];
}

/** The opening comment, and the keys that have a value. */
export function headLines(notes: readonly string[], keys: Record<string, string | number | undefined>): string[] {
  return [
    ...notes.flatMap((note) => fill(note.split(" ")).map((line) => `# ${line}`)),
    ...Object.entries(keys).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`)),
  ];
}

/** `notes` open the file as a comment. */
export function specText(draft: Draft, notes: readonly string[] = []): string {
  const { name, mode, signal, inputBound, gain, iterations, relaxation, delay, limit, sampleRate, period } = draft;
  const parameters: string[] = [];
  const kernels = termLines(draft.weights, (waves) => {
    const parameter = `h${parameters.length + 1}`;
    parameters.push(`  ${parameter}: ${varying(waves, period)}`);
    return parameter;
  });
  const keys = {
    name: name === undefined ? undefined : safeQuote(name),
    mode,
    signal,
    sampleRate,
    inputBound,
    target: `{ gain: ${Complex.format(gain, DIGITS)} }`,
    iterations,
    relaxation: Complex.equals(relaxation, Complex.ONE) ? undefined : Complex.format(relaxation),
    delay: delay || undefined,
    limit,
  };
  return [
    ...headLines(notes, keys),
    ...(parameters.length > 0 ? ["parameters:", ...parameters] : []),
    "kernels:",
    ...kernels,
    ...(draft.start ? startLines(draft.start, period) : []),
    "",
  ].join("\n");
}
