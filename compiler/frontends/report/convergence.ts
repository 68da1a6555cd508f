/** What the proof rests on, and what each iteration brings. */
import { maxOf } from "../../math/numbers/lists.ts";
import type { Analysis } from "../../passes/analysis/analyze.ts";
import { cascadeOf } from "../../passes/analysis/cascade.ts";
import { formatFactor, PSI_ASIDE } from "../../passes/analysis/verdict.ts";
import { formatBound } from "../text/analysis.ts";
import { lineChart } from "./chart.ts";
import type { Point, Series } from "./chart.ts";
import { columns, facts, figure, paragraph, table } from "./html.ts";
import { formatNumber, formatSnr } from "./numbers.ts";
import { psiCurves } from "./psi.ts";
import type { Psi } from "./psi.ts";
import type { Subject } from "./subject.ts";
import { COLORS } from "./svg.ts";

const PSI = "ψ (ratio)";
const MAX_PARAMETERS = 4;
/** The amplitudes shown end this far beyond the certified ones, and within so many input bounds. */
const BEYOND = 1.2;
const MAX_REACH = 5;
/** Under a higher ψ, a linear axis would hide where it passes 1. */
const STEEP = 10;

function level(label: string, points: readonly Point[], y: number): Series {
  return { label, points: [points[0]!, points.at(-1)!].map(([x]) => [x, y]), style: "dashed", color: COLORS.grey };
}

function amplitudeFigure({ model: { inputBound }, analysis: { psi, maxInputBound } }: Subject, curves: Psi): string {
  const certified = maxInputBound === Infinity ? 0 : Math.min(maxInputBound, MAX_REACH * inputBound);
  const points = curves.overAmplitude(BEYOND * Math.max(inputBound, certified));
  const highest = maxOf([1, ...points.map(([, y]) => y).filter(Number.isFinite)]);
  const chart = lineChart({
    title: "ψ over amplitude",
    x: { label: "input bound (input units)" },
    y: highest > STEEP ? { label: PSI, log: true } : { label: PSI, domain: [0, 1.1 * highest] },
    series: [
      { points, color: COLORS.blue },
      { label: "this design", points: [[inputBound, psi.max]], style: "marked", color: COLORS.ink },
      level("ψ = 1", points, 1),
    ],
    band:
      maxInputBound > 0 ? { label: "certified", from: 0, to: Math.min(maxInputBound, points.at(-1)![0]) } : undefined,
  });
  const range = maxInputBound > 0 ? "The certified range can end on either side of ψ = 1." : "No input is certified.";
  return figure(chart, `ψ at its highest over time and parameters. ${range}`);
}

function psiFigure(
  { analysis }: Subject,
  over: string,
  label: string,
  points: readonly Point[],
  caption: string,
): string {
  const series = [{ points, color: COLORS.blue }, level("proved ceiling", points, analysis.psi.max)];
  return figure(lineChart({ title: `ψ over ${over}`, x: { label }, y: { label: PSI }, series }), caption);
}

function slopeSentence({ slope, certified }: Analysis): string {
  if (!slope) return "";
  const outcome = certified
    ? "That is below 1, which proves convergence."
    : "A proof needs less than 1, over all that the iterates can reach.";
  return `For signals up to ${formatNumber(slope.radius)}, a step multiplies an error by ${formatFactor(slope.bound)} at most. ${outcome}`;
}

export function convergenceSection(subject: Subject): string[] {
  const { model, analysis, options, measured } = subject;
  const { contraction, certified, psi: highest } = analysis;
  const curves = psiCurves(cascadeOf(model), model, options.parameters ?? {});
  const overTime = curves.overTime(measured.samples);
  const atBound = `At the input bound ${model.inputBound}`;
  const shares = analysis.budget.orders.map(({ order, psi }) => [String(order), formatBound(psi)]);
  return [
    paragraph(slopeSentence(analysis)),
    facts({
      Contraction: contraction === null ? "" : `${formatFactor(contraction)} in every step`,
      "ψ at most": formatBound(highest.max) + (certified && highest.max >= 1 ? `; ${PSI_ASIDE}` : ""),
    }),
    paragraph(
      "ψ bounds the factor by which a step of the Richardson iteration multiplies an error as large as the signal, or smaller." +
        (overTime.length > 0 ? "" : " It does not vary with time here."),
    ),
    columns([
      amplitudeFigure(subject, curves),
      overTime.length > 0 ? psiFigure(subject, "time", "time (samples)", overTime, `${atBound}.`) : "",
      ...curves
        .overParameters()
        .slice(0, MAX_PARAMETERS)
        .map(({ name, points }) =>
          psiFigure(subject, name, `${name} (the spec's units)`, points, `${atBound}, and at n = 0.`),
        ),
      shares.length > 0 ? table([["order", "share of ψ"], ...shares], "rr") : "",
    ]),
  ];
}

export function iterationSection({
  analysis: { certified, errorBounds, limitMayAct },
  model,
  baseline,
  measured: { snr, peakErrors },
}: Subject): string[] {
  const x = { label: "iterations", whole: true, domain: [-0.3, Math.max(1, snr.length - 1) + 0.3] } as const;
  const series = (label: string, values: readonly number[], color: string): Series[] =>
    values.length > 0 ? [{ label, points: [...values.entries()], style: "marked", color }] : [];
  const bounds = certified ? errorBounds : [];
  const rows = snr.map((ratio, r) => [
    String(r),
    formatSnr(ratio),
    formatNumber(peakErrors[r]!),
    formatBound(bounds[r] ?? Infinity),
  ]);
  const alone = formatSnr(baseline.snr);
  const filtered = model.outputFilter ? " through the output filter" : "";
  const gaps = snr.every(Number.isFinite) ? "" : " An exact or overflowed result has no point.";
  const charts = [
    figure(
      lineChart({
        title: "SNR per iteration",
        x,
        y: { label: "SNR (dB)" },
        series: series("simulated", snr, COLORS.blue),
      }),
      `The cascade's output against the target's${filtered}, over the whole input.${gaps}`,
    ),
    figure(
      lineChart({
        title: "Peak error per iteration",
        x,
        y: { label: "peak error (output units)", log: true },
        series: [...series("simulated", peakErrors, COLORS.blue), ...series("proved bound", bounds, COLORS.green)],
      }),
      certified
        ? `Only rounding, ${limitMayAct ? "the limit, " : ""}an error in the model or an input beyond its bound can lift the error above the proved one.`
        : "No bound is proved.",
    ),
  ];
  return [
    snr.some(Number.isFinite) ? columns(charts) : "",
    table([["iterations", "simulated SNR", "simulated peak error", "proved error"], ...rows], "rrrr"),
    paragraph(
      alone === formatSnr(snr[0]!)
        ? ""
        : `The system alone gives ${alone}. With 0 iterations, the linearizer still forms its first guess. ${baseline.note}`.trim(),
      "note",
    ),
  ];
}
