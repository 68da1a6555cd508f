/** The tracker in C and in TypeScript. Its one template is C, in a few forms that have a TypeScript twin. */
import { Complex } from "../../math/numbers/complex.ts";
import { isFixed } from "../program/number-type.ts";
import { RESULT_MEANINGS } from "../program/tracker.ts";
import type { TrackerPlan } from "../program/tracker.ts";
import { Refusal } from "../spec/model.ts";
import { frameOf, FRAMES, trackerCost, trackerFields, widthOf } from "../tracking/layout.ts";
import { termStatements } from "../tracking/terms.ts";
import { gainOn, whiteningOf } from "../tracking/usual.ts";
import type { CFile } from "./c/syntax.ts";
import { camelCase, className } from "./names.ts";
import { render } from "./template.ts";
import { entries, layOut } from "./text.ts";
import type { Unit } from "./unit.ts";

/** Tuned in closed loops with drifting amplifiers and sensors. Errors and levels are parts of an energy. */
const TUNING = {
  /** Above −20 dB the delay is sought anew, and above −15 dB the feedback is not the system's. */
  lost: 0.01,
  unrelated: 0.03,
  /** Drift raises the error of a frame by less than 8 dB. Below −100 dB it is rounding. */
  leap: 6,
  exact: 1e-10,
  /** Short of a leap, the usual error rises by this factor at most, so that light clipping cannot raise it by stages. */
  rise: 1.25,
  /** A proposal leaves less of a system's leap. What it leaves of clipping has a kurtosis above this; noise has 3. */
  unexplained: 0.1,
  spiky: 8,
  /** What it leaves below −50 dB raises no doubt: without noise, a drift's remainder is spiky too. */
  harmless: 1e-5,
  /** The least power on the peaks after one proposal, 0.5 dB down. An antenna's step takes less. */
  sudden: 0.89,
  /** The frames that a doubt lasts, since some have too few peaks to show its cause. */
  wary: 8,
  /** The usual error before the first frame, −40 dB, so that feedback spoiled from the start is a leap too. */
  firstError: 1e-4,
  /** A smaller error of the delay, in samples, leaves less than −70 dB. */
  settled: 0.0002,
  /** The shift of the delay that is left to the model, in one frame and in all. Taking it out cost a sensor 14 dB. */
  slight: 0.02,
  mostAbsorbed: 0.2,
  /** The squared correlation of a tone with its past. Noise stays far below. */
  tonal: 0.7,
  /** So many equal peaks are no accident. */
  clipped: 3,
  fewestRows: 64,
  /** The part of its way that the gain on the peaks goes back in each update. */
  easing: 0.25,
  /** With a proof: by how much an update tries to get further, and how often it asks the gate. */
  shareStep: 0.05,
  gateCalls: 3,
  /** It keeps 0 out of a divisor. */
  tiny: 1e-30,
};
/** What a change costs, against the error that it explains. */
const PRICE = 0.02;
/** 12 dB below the usual level, a frame shows nothing of the peaks. */
const QUIET = 1 / 16;
/** The peaks may lose 2 dB against the mean since the spec, and the output then loses as much gain. */
const CREEP = 0.63;
/** The share of the samples that count as peaks, as in a fit's choice of the target. */
const PEAK_SHARE = 0.002;

const RESULTS = Object.entries(RESULT_MEANINGS).map(([name, meaning], value) => ({ name, meaning, value }));

/** Fixed point has none. */
export function trackerOf({ program, type }: Pick<Unit, "program" | "type">): TrackerPlan | undefined {
  return isFixed(type) ? undefined : program.runtime?.tracker;
}

interface Printer {
  literal(value: number): string;
  table(name: string, values: readonly number[]): string;
  /** The function that gives a set's proved factor. */
  readonly gate: string | undefined;
}

function definitionsOf(plan: TrackerPlan, { type }: Unit, { literal, table, gate }: Printer): string {
  if (plan.lacksProof) {
    const hint = "it takes iterations of richardson that `check` proves; `fit --track --certified` looks for such";
    throw new Refusal(["tracking", "proof"], "the spec's own coefficients have no proof to keep", hint);
  }
  const width = widthOf(plan);
  const [model] = plan.parts as [TrackerPlan["parts"][0]];
  const flat = (values: readonly Complex[]): number[] => values.flatMap(({ re, im }) => [re, im].slice(0, width));
  const [peaks, mean] = plan.isPost ? [] : [PEAK_SHARE, 1].map((share) => gainOn(plan, model, share));
  const tables = plan.parts.flatMap((part) => [
    `/* The spec's weights for the ${part.name}, and what turns a weight into a value of the set. */`,
    table(`$${part.name}_initial`, flat(part.weights)),
    table(`$${part.name}_units`, flat(part.units.map((unit) => Complex.of(unit, unit)))),
    "/* A lower triangle. Its rows give sums of the terms that are orthonormal on the usual signal. */",
    table(`$${part.name}_whitening`, flat(whiteningOf(plan, part))),
  ]);
  if (peaks) tables.push("/* Each term's gain on the peaks of the usual signal. */", table("$peaks", flat(peaks.row)));
  if (mean) tables.push("/* And on all of that signal. */", table("$mean", flat(mean.row)));
  const parts = plan.parts.map((part, k) => ({
    ...part,
    count: part.terms.length,
    size: width * part.terms.length,
    offset: k * width * model.terms.length,
    price: literal(PRICE),
    statements: layOut(termStatements(part.terms, plan.signal).lines),
  }));
  // The slope of the response needs two more rows on each side.
  const [first, last] = [model.depth, model.lead].map((span) => Math.max(span + 2, FRAMES.reach)) as [number, number];
  const size = Complex.abs(plan.gain);
  const tuning = Object.entries(TUNING).map(([name, value]) => [
    name,
    Number.isInteger(value) ? value : literal(value),
  ]);
  return render("tracker", {
    ...FRAMES,
    ...Object.fromEntries(tuning),
    ...Object.fromEntries(parts.map((part) => [part.name, part])),
    parts,
    tables: tables.join("\n"),
    size: parts.at(-1)!.offset + parts.at(-1)!.size,
    isComplex: width === 2,
    isPost: plan.isPost,
    channels: width,
    twice: width === 2 ? "2 * " : "",
    steps: plan.steps,
    delay: plan.delay,
    frame: frameOf(plan, type),
    longEnough: 4 * FRAMES.maxDelay,
    first,
    last,
    margins: first + last,
    quiet: literal(QUIET * plan.level ** 2),
    inputScale: literal(1 / plan.unit),
    outputScale: literal(1 / (plan.unit * size)),
    peakPower: peaks && literal(peaks.power),
    flattest: peaks && mean && literal((CREEP * peaks.power) / mean.power),
    // The start of a predistorter reads the output over the target, and that of post gives the input times it.
    turn: { re: literal(plan.gain.re / size), im: literal(((plan.isPost ? 1 : -1) * plan.gain.im) / size) },
    isInverting: plan.gain.re < 0,
    gate: plan.proof && gate,
  }).trim();
}

/** Changes the code, and leaves the comments. */
function rewritten(
  text: string,
  rules: readonly (readonly [RegExp, string | ((...found: string[]) => string)])[],
): string {
  const rewrite = (code: string): string =>
    rules.reduce((done, [form, by]) => done.replaceAll(form, by as string), code);
  return text
    .split(/(\/\*[^]*?\*\/)/)
    .map((piece, k) => (k % 2 === 0 ? rewrite(piece) : piece))
    .join("");
}

/** For the templates of the source and of the header. */
export function trackerInC(source: CFile, gate: string | undefined): object | undefined {
  const { unit, sample, type } = source;
  const plan = trackerOf(unit);
  if (!plan) return undefined;
  const table = (name: string, values: readonly number[]): string =>
    `static const real ${name}[${values.length}] = {\n${entries(values.map(type.literal))}\n};`;
  const definitions = rewritten(definitionsOf(plan, unit, { literal: type.literal, table, gate }), [
    [/\b(real|given)\b/g, sample],
    [/\bTracker\b/g, source.symbol("tracker")],
    [/\b(abs|sqrt)\(/g, (_, name) => source.math(name as "abs" | "sqrt", []).replace(")", "")],
    [/\bisFinite\b/g, source.symbol("is finite")],
    [/\$(\w+)/g, (_, name) => source.symbol(`tracking ${name}`)],
    [/@(\w+)/g, (_, name) => source.macro(`track ${name!.toLowerCase()}`)],
    [/(?<![\w.])0\.\d+(?![\w.])/g, (number) => (unit.type === "f32" ? `${number}f` : number)],
  ]);
  const fields = trackerFields(plan, unit.type).map((field) => ({ ...field, type: field.isIndex ? "int" : sample }));
  return {
    definitions,
    fields,
    results: RESULTS,
    bytes: trackerCost(plan, unit.type).bytes,
    frame: frameOf(plan, unit.type),
  };
}

function parameterInScript(parameter: string, state: string): string {
  const name = /\w+$/.exec(parameter)![0];
  if (parameter.includes("Tracker")) return `${name}«: ${state}»`;
  if (!parameter.includes("*")) return `${name}«: number»`;
  return `${name}«: ${parameter.startsWith("const") ? "ArrayLike<number>" : "Float64Array"}»`;
}

/** For the template of the script. It computes in doubles, on the frames that the C of its type has. */
export function trackerInScript(unit: Unit, gate: string | undefined): object | undefined {
  const plan = trackerOf(unit);
  if (!plan) return undefined;
  const name = `${className(unit.name)}Tracker`;
  const table = (symbol: string, values: readonly number[]): string =>
    `const ${symbol} = new Float64Array([\n${entries(values.map(String))}\n]);`;
  const head = (_: string, returns: string, symbol: string, list: string): string => {
    const parameters = list.split(", ").map((parameter) => parameterInScript(parameter, `${name}State`));
    return `function ${symbol}(${parameters.join(", ")})«: ${returns === "void" ? "void" : "number"}» {`;
  };
  const definitions = rewritten(definitionsOf(plan, unit, { literal: String, table, gate }), [
    [/^static (\w+) (\$\w+)\((.*)\) \{/gm, head],
    [/\(real\)/g, ""],
    [/\bconst (real|int)\b/g, "const"],
    [/\bint result\b/g, "let result«: number»"],
    [/\b(real|int|size_t)\b/g, "let"],
    [/->/g, "."],
    [/ ([!=])= /g, " $1== "],
    [/(?<=\S)\](?! = )/g, "]«!»"],
    [/\b(abs|sqrt)\(/g, "Math.$1("],
    [/\bisFinite\b/g, "Number.isFinite"],
    [/\$(\w+)/g, (_, symbol) => camelCase(`tracking ${symbol!.replaceAll("_", " ")}`)],
    [/@(\w+)/g, "TRACK_$1"],
  ]);
  return { name, definitions, fields: trackerFields(plan, unit.type), results: RESULTS };
}
