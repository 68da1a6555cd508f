/** Block diagrams: the signal's path, and one iteration of the method. */
import { Complex } from "../../math/numbers/complex.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { amount } from "../../messages/wording.ts";
import { invertsLinearPart, isRecursive } from "../../passes/analysis/applicability.ts";
import { isDirect } from "../../passes/spec/model.ts";
import type { Method, Tuned } from "../../passes/spec/model.ts";
import { plainGainOf, wantedChainOf } from "../../passes/spec/wanted.ts";
import { columns, figure } from "./html.ts";
import type { Subject } from "./subject.ts";
import { COLORS, drawing, label, WIDTH } from "./svg.ts";

interface Box {
  readonly name: string;
  readonly detail?: string;
  /** Whether it is part of the emitted code. */
  readonly emitted?: boolean;
}

const HEIGHT = 190;
const GAP = 20;
const STROKE = `stroke="${COLORS.ink}"`;
const HEADS = { right: "l-7,-3.5v7z", up: "l-3.5,7h7z" };

function arrow(path: string, x: number, y: number, heading: keyof typeof HEADS = "right"): string {
  return `<path d="M${path}L${x},${y}" fill="none" ${STROKE}/><path d="M${x},${y}${HEADS[heading]}"/>`;
}

function box(x: number, y: number, width: number, { name, detail, emitted }: Box): string {
  const half = detail ? 22 : 15;
  const paint = emitted ? `fill="#e3f0f8" stroke="${COLORS.blue}"` : `fill="#f4f5f7" ${STROKE}`;
  return [
    `<rect x="${x}" y="${y - half}" width="${width}" height="${2 * half}" rx="4" ${paint}/>`,
    label(x + width / 2, y + (detail ? -3 : 4), name, "middle", 'font-weight="600"'),
    detail ? label(x + width / 2, y + 13, detail, "middle", 'font-size="11"') : "",
  ].join("");
}

function adder(x: number, y: number): string {
  return `<circle cx="${x}" cy="${y}" r="9" fill="#fff" ${STROKE}/><path d="M${x - 5},${y}h10m-5,-5v10" ${STROKE}/>`;
}

/** Blocks of equal width in a row, with an arrow into each. */
function chain(blocks: readonly Box[], left: number, right: number, y: number): string {
  const pitch = (right - left) / blocks.length;
  const starts = blocks.map((_, k) => left + k * pitch);
  return [
    ...starts.map((x) => arrow(`${x},${y}`, x + GAP, y)),
    ...blocks.map((block, k) => box(starts[k]! + GAP, y, pitch - GAP, block)),
  ].join("");
}

function targetBlock(model: Tuned): Box {
  if (model.written?.isLinearKept) return { name: "Target L", detail: "Ĥ's linear part" };
  const [target, gain] = [wantedChainOf(model)[0]!, plainGainOf(model)];
  const detail = gain ? `gain ${Complex.format(gain, 3)}` : target.a.length > 1 ? "IIR filter" : "FIR filter";
  return { name: "Target L", detail };
}

function pathOf(model: Tuned, latency: number): string {
  const { mode, method, iterations, target } = model;
  const steps = {
    detail: isDirect(model) ? "direct form" : `${model.start ? "start, " : ""}${amount(iterations, "iteration")}`,
    emitted: true,
  };
  const isApart = isRecursive(method) && !gainOf(target);
  const linearizer = isApart
    ? [
        { name: "Ĥ⁻¹", ...steps },
        { ...targetBlock(model), emitted: true },
      ]
    : [{ name: mode === "post" ? "Linearizer" : "Predistorter", ...steps }];
  const filters = model.outputFilter ? [{ name: "Filter", detail: "output" }] : [];
  const blocks = [
    { name: "System Ĥ", detail: model.signal },
    ...linearizer,
    ...filters.map((block) => ({ ...block, emitted: true })),
  ];
  const delay = latency > 0 ? [{ name: "Latency", detail: amount(latency, "sample") }] : [];
  const row = (items: readonly Box[], y: number): string =>
    label(0, y + 4, "in", "start") +
    chain(items, 16, WIDTH - 46, y) +
    arrow(`${WIDTH - 46},${y}`, WIDTH - 26, y) +
    label(WIDTH, y + 4, "out", "end");
  const html = [
    row(mode === "post" ? blocks : blocks.toReversed(), 58),
    label(WIDTH / 2 - 5, 109, latency > 0 ? "is to act as" : "is to act, with no latency, as"),
    row([targetBlock(model), ...filters, ...delay], 152),
  ];
  return drawing("Signal path", WIDTH, HEIGHT, html.join(""));
}

const DIVISORS: Partial<Record<Method, string>> = { jacobi: "diagonal", "gauss-seidel": "diagonal", newton: "slope" };

function stepOf({ method, mode, relaxation, target }: Tuned): string {
  const inverts = invertsLinearPart(method);
  const isPlain = Complex.equals(relaxation, Complex.ONE);
  const divisor = DIVISORS[method];
  const scale = inverts ? "H₁⁻¹" : divisor ? `μ / ${divisor}` : "μ";
  const pair = [{ name: "L⁻¹" }, { name: "Ĥ" }];
  const alone = [{ name: inverts ? "nonlinear part" : gainOf(target) ? "H" : "Ĥ" }];
  const inner = isRecursive(method) || gainOf(target) ? alone : mode === "post" ? pair : pair.toReversed();
  const [top, middle, bottom] = [52, 112, 162];
  const [sum, update] = [176, 320];
  const html = [
    label(0, top + 4, "y", "start") + arrow(`16,${top}`, sum - 9, top) + adder(sum, top),
    label(0, middle + 4, "x", "start") +
      chain(
        inner.map((block) => ({ ...block, emitted: true })),
        16,
        sum - GAP,
        middle,
      ),
    arrow(`${sum - GAP},${middle}H${sum}`, sum, top + 9, "up") + label(sum + 11, top + 24, "−"),
    arrow(`${sum + 9},${top}`, sum + 26, top) + box(sum + 26, top, 92, { name: scale, emitted: true }),
    inverts
      ? arrow(`${sum + 118},${top}`, WIDTH - 34, top)
      : arrow(`${sum + 118},${top}`, update - 9, top) +
        adder(update, top) +
        arrow(`22,${middle}V${bottom}H${update}`, update, top + 9, "up") +
        arrow(`${update + 9},${top}`, WIDTH - 34, top),
    label(WIDTH, top - 3, "next", "end") + label(WIDTH - 14, top + 11, "x"),
    label(
      WIDTH / 2,
      HEIGHT - 8,
      inverts && isPlain ? "" : `${inverts ? "x moves μ of the way, with " : ""}μ = ${Complex.format(relaxation, 4)}`,
    ),
  ];
  return drawing(`One iteration of ${method}`, WIDTH, HEIGHT, html.join(""));
}

const REMARKS: Partial<Record<Method, string>> = {
  "gauss-seidel": " Past samples come from the iterate that is being produced.",
  newton: " Each sample is finished before the next.",
};

export function diagramSection({ model, analysis }: Subject): string[] {
  const { method, mode, iterations, target } = model;
  const start = model.start
    ? "x = F of the input, the spec's start"
    : invertsLinearPart(method)
      ? "x = H₁⁻¹{y}, where H₁ is the linear part"
      : "x = y";
  const folded = model.written
    ? " H is the system with L⁻¹ folded in."
    : gainOf(target)
      ? " H is the system with the target's gain folded in."
      : "";
  const runs = iterations > 0 ? "" : " With 0 iterations, this step never runs.";
  return [
    columns([
      figure(
        pathOf(model, analysis.latency),
        `The emitted code, in blue, runs ${mode === "post" ? "after" : "before"} the system.`,
      ),
      figure(
        stepOf(model),
        `y is the iteration's input, less any offset. It starts from ${start}.${folded}${REMARKS[method] ?? ""}${runs}`,
      ),
    ]),
  ];
}
