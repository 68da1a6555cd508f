/** General terms with the slow means that pay: finding them, and warming them up. */
import { Monomial } from "../../../math/algebra/monomial.ts";
import { Complex } from "../../../math/numbers/complex.ts";
import { maxOf, range } from "../../../math/numbers/lists.ts";
import { minimizeSquares } from "../../../math/numbers/marquardt.ts";
import { envelopeOf } from "../../../math/signals/samples.ts";
import { fillColumn, meanTerm, outputAt, rowsOf } from "../../evidence/capture.ts";
import type { Capture, Range } from "../../evidence/capture.ts";
import { heatIn, meanOf, SHORTEST } from "../../evidence/heat.ts";
import type { Heat } from "../../evidence/heat.ts";
import { addScaled, Sketch } from "../../evidence/mend/sketch.ts";
import type { Settings } from "../../options.ts";
import { identify } from "./identify.ts";
import type { Identified } from "./identify.ts";
import { gramOf, waveAt } from "./regression.ts";
import { solutionOf } from "./seeds.ts";
import type { Solution } from "./seeds.ts";
import { thinned } from "./select.ts";

export interface Model {
  readonly heats: readonly Heat[];
  /** With the means of those. */
  readonly capture: Capture;
  readonly found: Identified;
  /** Of least squares. */
  readonly truest: Solution;
}

/** The die and its package. */
const MAX_MEANS = 2;
/** Fifty for each term of a default model. */
const ROWS = 2000;
/** A mean costs a recursion in each pass, so it has to lower the held-out error by this factor, 1 dB. */
const PAYS = 1.26;
/** Heat changes the gain of the whole, and the first so many terms hold nearly all of that. */
const LEADING = 6;
/** A residual below this part of the output, −120 dB, is rounding. */
const EXACT = 1e-12;
/** From half a step of the screen's grid, Gauss-Newton steps settle within these. */
const STEPS = 5;
/** After so many time constants, a mean has forgotten all but 2% of its start. */
const SETTLING = 4;

const heated = (capture: Capture, heats: readonly Heat[]): Capture => ({
  ...capture,
  means: heats.map((heat) => meanOf(capture.envelope, heat)),
});

/** What a model leaves on some rows with other means than its own, once its weights have followed. */
function residualsOf({ capture, found, truest }: Model, period: number) {
  const rows = thinned(rowsOf(capture, found.ranges.fitted, 0, 1), ROWS);
  const unknowns = truest.kept.map((k) => found.unknowns[k]!);
  const terms = [...new Set(unknowns.map(({ monomial }) => monomial.factors))];
  const [sketch, output] = [new Sketch(capture, rows, terms), outputAt(capture, rows)];
  const residualWith = (heats: readonly Heat[]): Float64Array => {
    const [input, left, column] = [heated(capture, heats), output.slice(), output.slice()];
    unknowns.forEach(({ monomial, wave }, k) => {
      fillColumn(input, monomial, rows, column);
      if (wave > 0) column.set(column.map((v, at) => v * waveAt(wave, capture.start + rows[at >> 1]!, period)));
      const { re, im } = Complex.scale(truest.weights[k]!, -1);
      addScaled(left, column, re, im);
    });
    return sketch.residualOf(left);
  };
  const screen = (heats: readonly Heat[]): Heat | undefined =>
    heatIn(capture.envelope, rows, output, residualWith(heats), (column) => sketch.residualOf(column));
  return { residualWith, screen };
}

/** The time constants and starts that suit the model's terms best. */
function refined(model: Model, period: number): Heat[] {
  const { residualWith } = residualsOf(model, period);
  const heatsAt = (values: Float64Array): Heat[] =>
    model.heats.map((_, k) => ({
      timeConstant: Math.max(SHORTEST / 2, Math.min(model.capture.envelope.length, Math.exp(values[2 * k]!))),
      initial: Math.min(1, values[2 * k + 1]! ** 2),
    }));
  // A start of exactly 0 would have no slope.
  const start = model.heats.flatMap(({ timeConstant, initial }) => [Math.log(timeConstant), Math.sqrt(initial + 1e-3)]);
  return heatsAt(minimizeSquares((values) => residualWith(heatsAt(values)), Float64Array.from(start), STEPS));
}

/** The model's terms, and the leading ones times one more mean, if that pays on some rows. It spares a search in vain. */
function extended({ capture: plain, found, truest, heats }: Model, heat: Heat, period: number): Model | undefined {
  const capture = heated(plain, [...heats, heat]);
  const [known, mean] = [truest.kept.map((k) => found.unknowns[k]!), meanTerm(heats.length, capture.signal)];
  const products = known
    .slice(0, LEADING)
    .map(({ monomial, wave }) => ({ monomial: Monomial.multiply(monomial, mean, capture.signal), wave }));
  const unknowns = [...known, ...products];
  // Steps of √2 keep in time with no period.
  const gramOver = ({ first, end, counts }: Range) => {
    const some = (n: number): boolean => (n * Math.SQRT2) % 1 < ROWS / (end - first) && (counts?.(n) ?? true);
    return gramOf(capture, unknowns, { first, end, counts: some }, period);
  };
  const equations = {
    ...found,
    unknowns,
    fitted: gramOver(found.ranges.fitted),
    heldOut: gramOver(found.ranges.heldOut),
  };
  const [without, truer] = [known, unknowns].map((some) => solutionOf(equations, [...some.keys()])) as [
    Solution,
    Solution,
  ];
  return PAYS * truer.error < without.error
    ? { heats: [...heats, heat], capture, found: equations, truest: truer }
    : undefined;
}

export function modelOf(plain: Capture, gain: Complex, settings: Settings): Model {
  const { period, terms } = settings;
  const searched = (heats: readonly Heat[]): Model => {
    const capture = heated(plain, heats);
    const found = identify(capture, gain, settings);
    return { heats, capture, found, truest: solutionOf(found, found.keep(terms)) };
  };
  let best = searched([]);
  // A tracker follows the heat itself.
  while (!settings.track && best.heats.length < MAX_MEANS && best.truest.error > EXACT) {
    const heat = residualsOf(best, period).screen(best.heats);
    const rough = heat && extended(best, heat, period);
    if (!rough) break;
    const next = searched(refined(rough, period));
    if (!(PAYS * next.truest.error < best.truest.error)) break;
    best = next;
  }
  return best;
}

/** The samples, in whole periods, after which the means have forgotten their start. */
export function settlingOf(heats: readonly Heat[], period: number): number {
  return period * Math.ceil((SETTLING * maxOf([0, ...heats.map(({ timeConstant }) => timeConstant)])) / period);
}

/**
 * An input that takes a system from rest to where the capture's means stand before the sample `first`: the capture played
 * in a loop, at the levels that do so. Each mean sets the level of as much of the end as it remembers.
 */
export function leadInOf({ capture, heats }: Model, first: number, period: number): Float64Array {
  const { x, means } = capture;
  const length = settlingOf(heats, period);
  const from = x.length - ((2 * length) % x.length) + 2 * first;
  const lead = new Float64Array(2 * length).map((_, k) => x[(from + k) % x.length]!);
  const slowestFirst = heats.toSorted((a, b) => b.timeConstant - a.timeConstant);
  // The model knows nothing beyond the capture's peak. Clipping there takes some power, which the next round makes up for.
  for (const heat of range(STEPS).flatMap(() => slowestFirst)) {
    const wanted = means![heats.indexOf(heat)]![first - 1] ?? heat.initial;
    const envelope = envelopeOf(lead);
    const gain = Math.sqrt((wanted + EXACT) / (meanOf(envelope, { ...heat, initial: 0 }).at(-1)! + EXACT));
    for (let k = 2 * (length - settlingOf([heat], 1)); k < lead.length; k++)
      lead[k]! *= Math.min(gain, 1 / envelope[k >> 1]!);
  }
  return lead;
}
