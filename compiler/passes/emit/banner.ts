/** What emitted code says about itself: the comment at its top, and its constants. */
import { Form } from "../../math/algebra/form.ts";
import { formatChain } from "../../math/algebra/format.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { amount, fill, inputsUpTo } from "../../messages/wording.ts";
import type { Proof } from "../analysis/prove.ts";
import type { Ranges } from "../analysis/ranges.ts";
import { outputFilterDelayOf } from "../analysis/timing.ts";
import { formatFactor, PSI_ASIDE, verdictSentence } from "../analysis/verdict.ts";
import type { Lowering } from "../lower/index.ts";
import type { Code } from "../lower/specialize.ts";
import { hasShortSamples } from "../program/number-type.ts";
import { countOperations } from "../program/count.ts";
import { scalingOf } from "../program/set-words.ts";
import { isDirect } from "../spec/model.ts";
import type { Method, Model, Tuned } from "../spec/model.ts";
import { outputFilterGainOf, plainGainOf, trueSystemOf, wantedChainOf } from "../spec/wanted.ts";
import { equationRows } from "./equations.ts";
import { safeQuote } from "./text.ts";
import type { Fact, Unit } from "./unit.ts";
import { DIGITS } from "./vocabulary.ts";

const METHOD_NAMES: Readonly<Record<Method, string>> = {
  richardson: "the modified Richardson iteration",
  jacobi: "the Jacobi iteration",
  "gauss-seidel": "the Gauss-Seidel iteration",
  newton: "Newton's method",
  "nowak-van-veen": "the iteration of Nowak and Van Veen",
  "pth-order": "the Pth-order inverse",
};

const LABEL_WIDTH = 12;
const TEXT_WIDTH = 104;

function targetText(model: Model): string {
  if (model.written?.isLinearKept) return "the system's own linear response";
  const gain = plainGainOf(model);
  return gain ? `a gain of ${Complex.format(gain)}` : `the filter ${formatChain(wantedChainOf(model))}`;
}

function costText({ program }: Code): string {
  const count = countOperations(program.sections);
  const others = [
    [count.divisions, "division"],
    [count.squareRoots, "square root"],
    [count.comparisons, "comparison"],
    [count.functionCalls, "library call"],
  ] as const;
  const parts = [
    amount(count.multiplies, "multiply", "multiplies"),
    amount(count.adds, "add"),
    ...others.filter(([times]) => times > 0).map(([times, noun]) => amount(times, noun)),
  ];
  return `${parts.join(", ")} per sample, all real.`;
}

function methodText({ method, iterations, relaxation, limit, start }: Tuned): string {
  if (isDirect({ start, iterations }))
    return `Direct: the output is F of the input.${limit === Infinity ? "" : ` It is clamped to ${limit}.`}`;
  const relaxed = Complex.equals(relaxation, Complex.ONE) ? "" : `, with relaxation ${Complex.format(relaxation)}`;
  const clamped = limit === Infinity ? "" : ` Each iterate is clamped to ${limit}.`;
  return `${amount(iterations, "step")} of ${METHOD_NAMES[method]}${relaxed}${start ? ", from F of the input" : ""}.${clamped}`;
}

/** Empty for a spec without one. */
export function outputFilterText(model: Model): string {
  if (!model.outputFilter) return "";
  const [delay, gain] = [amount(outputFilterDelayOf(model), "sample"), roundedUp(outputFilterGainOf(model))];
  return `The result passes through the output filter ${formatChain([model.outputFilter], DIGITS)}. That takes ${delay} of the latency, and multiplies peaks and errors by ${gain} at most.`;
}

function guaranteeText({ analysis, model }: Proof): string {
  const { psi, certified, contraction, limitMayAct, maxInputBound, peak } = analysis;
  const sentences: [boolean, string][] = [
    [true, verdictSentence(analysis, model, (bound) => String(roundedUp(bound)))],
    [certified, "That leaves out rounding and errors in the model."],
    [certified && model.mode === "pre", `The output stays within ${roundedUp(peak ?? 0)}.`],
    [certified, `Each step shrinks the error by a factor of ${formatFactor(contraction ?? 0)} or better.`],
    [maxInputBound > 0 && !limitMayAct, `Convergence is proved for ${inputsUpTo(maxInputBound)}.`],
    [true, `psi = ${roundedUp(psi.max)}${certified && psi.max >= 1 ? `: ${PSI_ASIDE}` : ""}.`],
    [!certified && !isDirect(model), "The iteration may still converge: measure it with `volterrac simulate`."],
  ];
  return applicable(sentences).join(" ");
}

function fullScaleText({ fullScale: { spans, bits } }: Model, ranges: Ranges): string {
  if (!spans && !bits) return `1.0 stands for ${ranges.input} at the input and for ${ranges.output} at the output.`;
  const [input, output] = (["input", "output"] as const).map((side) => {
    const { low, high } = spans?.[side] ?? { low: -ranges[side], high: ranges[side] };
    return `At the ${side}, -1.0 stands for ${low} and 1.0 for ${high}.`;
  });
  return `${bits ? `The input is an unsigned code of ${amount(bits, "bit")}, as it is.` : input} ${output}`;
}

function roundingText({ errorBound }: Code): string {
  const bound = errorBound?.() ?? Infinity;
  if (bound === Infinity) return "";
  return `Proved to move the output by at most ${roundedUp(bound)}, within the input range and where no sample saturates.`;
}

type Layout = Pick<Unit, "blockSize" | "core" | "wasm">;

function rowsOf(
  proof: Proof,
  lowering: Lowering,
  code: Code,
  { blockSize, core = "any", wasm }: Layout,
): [string, string][] {
  const { type, fixed, program } = code;
  const { model, analysis } = proof;
  const { mode, method, inputBound, iterations, signal } = model;
  const system = trueSystemOf(model);
  const source = safeQuote(model.name) + (model.origin ? ` in ${safeQuote(model.origin)}` : "");
  const size =
    system.curves.length > 0
      ? `a real system with ${amount(system.curves.length, "curve")}`
      : `a ${signal} system of order ${Form.orderOf(system)}, written in ${amount(Form.allTerms(system).length, "term")}`;
  const options = Object.entries({
    mode,
    method,
    iterations,
    "input-bound": inputBound,
    type,
    "block-size": blockSize,
    ...(core !== "any" && { core }),
    ...(hasShortSamples(type) && model.roundingSnr !== undefined && { "rounding-snr": model.roundingSnr }),
  });
  const late = analysis.latency > 0 ? `, ${amount(analysis.latency, "sample")} late` : "";
  const { change } = lowering.candidate;
  const rows: [string, string][] = [
    ["Spec", `${source}: ${size}.`],
    ["Options", options.map(([flag, value]) => `--${flag} ${value}`).join(" ") + (wasm ? " --wasm" : "")],
    [
      "Function",
      `Runs ${mode === "post" ? "after" : "before"} the system, so that the two act as ${targetText(model)}${model.outputFilter ? " and then the output filter" : ""}${late}.`,
    ],
    ["Guarantee", guaranteeText(proof)],
    ["Method", methodText(model)],
    ...equationRows(model, lowering.candidate.form, code),
    ["Filter", outputFilterText(model)],
    ["Input range", `For ${mode === "post" ? "the system's input" : "the input"} up to ${inputBound} in magnitude.`],
    [
      "Pruning",
      change > 0
        ? `Moves the model's output by at most ${roundedUp(change)}.${lowering.candidate.tableErrors ? ` ${lowering.candidate.findings.join(" ")}` : ""}`
        : "",
    ],
    [
      "Coefficients",
      program.runtime
        ? `Can be swapped. The guarantee is for the spec's own values: ${fixed ? "no set that load takes can overflow a word, but it may diverge" : "load others if contraction(values) < 1"}.`
        : "",
    ],
    ["Full scale", fixed ? `${fullScaleText(model, fixed.ranges)} Sums round and saturate.` : ""],
    ["Tables", fixed?.tables ? `${fixed.tables} Their error counts as rounding.` : ""],
    ["Rounding", roundingText(code)],
    ["Cost", costText(code)],
  ];
  return rows.filter(([, text]) => text !== "");
}

/** A product stays on one line, with the sign before it, where it is short enough. */
function wordsOf(text: string): string[] {
  return text.split(/(?<![-+*/]) (?![*/] )/).flatMap((word) => (word.length > TEXT_WIDTH ? word.split(" ") : word));
}

export function bannerOf(proof: Proof, lowering: Lowering, code: Code, layout: Layout): string[] {
  const rows = rowsOf(proof, lowering, code, layout).flatMap(([label, text]) =>
    fill(wordsOf(text), TEXT_WIDTH).map((line, k) => `${(k === 0 ? label : "").padEnd(LABEL_WIDTH)} ${line}`),
  );
  return ["@generated by volterrac. Do not edit: change the spec, and compile it again.", "", ...rows];
}

export function factsOf({ model, analysis }: Proof, { fixed, program: { runtime } }: Code): Fact[] {
  const { iterations, latency, psi, certified, contraction, limitMayAct, errorBounds, maxInputBound, peak } = analysis;
  const facts: [string, Fact["value"] | undefined, string][] = [
    ["mode", model.mode, "post runs after the system, pre before it."],
    ["method", model.method, "How each iteration improves the last."],
    ["channels", model.signal === "real" ? 1 : 2, "Numbers in a sample: 1, or 2 for I and Q."],
    ["input bound", model.inputBound, "The largest input of the cascade for which the bounds hold."],
    ["iterations", iterations, "Steps of the iteration for each sample."],
    ["latency", latency, "The cascade's delay against the target, in samples."],
    ["psi", psi.max, "The bound of Hotz and Vogel, at its highest over time. A proof does not need it below 1."],
    ["certified", certified, "Whether convergence is proved."],
    ["max input bound", maxInputBound, "The largest input bound for which it is."],
    ["contraction", contraction, "A proved factor by which every step shrinks the error, if there is one."],
    ["limit may act", limitMayAct || undefined, "The error bounds hold only where the output is not clamped."],
    ["error bounds", errorBounds, "The proved error at the cascade's output after 0, 1, 2... iterations."],
    ["error bound", errorBounds.at(-1), "The proved error of this linearizer."],
    ["peak", peak, "A bound on the linearizer's output."],
    ["range low", model.range?.low, "The lowest reading for which the linearizer holds."],
    ["range high", model.range?.high, "The highest."],
    ...(["input", "output"] as const).flatMap((side): typeof facts => {
      const [scale, hasCentre] = [fixed?.ranges.scales[side], model.fullScale.spans?.[side] !== undefined];
      return [
        [
          `${side} full scale`,
          scale?.full,
          `The value that 1.0 ${hasCentre ? "adds to the centre" : "stands for"} at the ${side}.`,
        ],
        [`${side} centre`, hasCentre ? scale?.centre : undefined, `The value that 0 stands for at the ${side}.`],
      ];
    }),
    ["coefficient count", runtime?.values.length, "The values in a set of coefficients."],
    ["structure", runtime?.structure, "A set fits this code if it was exported with the same number."],
    ["scaling", runtime?.words && scalingOf(runtime.words), "A set of words must also have this number."],
  ];
  return facts.flatMap(([name, value, meaning]) => (value === undefined ? [] : [{ name, value, meaning }]));
}

export function warningsOf({ model, analysis }: Proof): string[] {
  const { accuracy } = model;
  const { certified, psi, advice, errorBounds } = analysis;
  const bound = errorBounds.at(-1)!;
  if (!certified && !isDirect(model)) return [[`no guarantee (ψ = ${roundedUp(psi.max)}).`, ...advice].join(" ")];
  if (accuracy === undefined || bound <= accuracy) return [];
  return [
    `the proved error ${roundedUp(bound)} is above the accuracy ${accuracy}: iterations: auto takes as many as it needs`,
  ];
}
