/** One HTML page about captures: their figures, spectra, AM/AM and AM/PM. */
import { channelOf } from "../../lab/measure/acpr.ts";
import type { MeasurementOptions, Observation } from "../../lab/measure/capture.ts";
import { concatenated } from "../../lab/evidence/join.ts";
import type { LinedUp } from "../../lab/measure/line-up.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { largest, maxOf, minOf, range } from "../../math/numbers/lists.ts";
import { powerOfTwoFrom, timesConjugate } from "../../math/signals/fourier.ts";
import { decibels } from "../../math/signals/metrics.ts";
import { envelopeOf, peakOf } from "../../math/signals/samples.ts";
import { welch } from "../../math/signals/spectrum.ts";
import { render } from "../../passes/emit/template.ts";
import { captureTable, faultLines, TAKEN_OUT } from "../text/captures.ts";
import { lineChart } from "./chart.ts";
import type { Point, Series } from "./chart.ts";
import { columns, escape, figure, heading, list, table } from "./html.ts";
import { frequencyUnit } from "./numbers.ts";
import { COLORS } from "./svg.ts";

export type NamedObservation = Observation & { readonly file: string };

/** Enough to show a cloud's shape, in some 50 kB. */
const DOTS = 800;
const MAX_BINS = 2048;
/** The spectra's axis ends so many dB below their peak at the latest. */
const DEPTH = 120;
/** Below this part of the peak, a sample's phase is mostly noise. */
const LEAST_LEVEL = 0.1;
const MAX_LABEL = 48;

const labelOf = (file: string): string => (file.length > MAX_LABEL ? `…${file.slice(1 - MAX_LABEL)}` : file);

function spectra(captures: readonly NamedObservation[], options: MeasurementOptions): string {
  const { sampleRate, signal } = options;
  const unit = sampleRate === undefined ? { name: "parts of the sample rate", size: 1 } : frequencyUnit(sampleRate / 2);
  const scale = (sampleRate ?? 1) / unit.size;
  const longest = captures.map(({ capture }) => largest(capture, ({ length }) => length));
  const size = Math.min(MAX_BINS, powerOfTwoFrom(minOf(longest.map(({ length }) => length)) / 32));
  const pointsOf = (samples: Float64Array): Point[] => {
    const { add, spectrum } = welch("complex", size);
    add(samples);
    const bins = [...spectrum()];
    const total = bins.reduce((sum, power) => sum + power);
    const points = bins.map((power, k): Point => [(k / size - 0.5) * scale, decibels(power / total)]);
    return signal === "complex" ? points : points.slice(size / 2);
  };
  const { reference } = captures[0]!;
  const series: Series[] = [
    ...captures.map(({ file }, k) => ({ label: labelOf(file), points: pointsOf(longest[k]!) })),
    ...(reference ? [{ label: "reference", points: pointsOf(reference), color: COLORS.grey }] : []),
  ];
  const levels = series.flatMap(({ points }) => points.map(([, level]) => level));
  const edge = ((channelOf(options)?.width ?? 0) * scale) / 2;
  const chart = lineChart({
    title: "Spectra",
    x: { label: `frequency (${unit.name})` },
    y: { label: "power in a bin (dBc)", domain: [Math.max(minOf(levels), maxOf(levels) - DEPTH), maxOf(levels) + 5] },
    series,
    band: edge > 0 ? { label: "channel", from: -edge, to: edge } : undefined,
  });
  return columns([figure(chart, `Welch's method with ${size} bins. Each signal is referred to its own power.`)]);
}

function cloudsOf({ wanted, got, gain }: LinedUp, isReal: boolean): Record<"level" | "phase", Point[]> {
  const [x, y] = [concatenated(wanted), concatenated(got)];
  const [sent, received, turned] = [envelopeOf(x), envelopeOf(y), timesConjugate(y, x)];
  // The peaks are rare and show the compression, so each stretch of samples gives its first and its highest.
  const step = Math.ceil((2 * sent.length) / DOTS);
  const rows = range(Math.floor(sent.length / step)).flatMap((k) => [
    k * step,
    largest(range(step, k * step), (n) => sent[n]!),
  ]);
  const [size, least] = [Complex.abs(gain), LEAST_LEVEL * peakOf(sent, "real")];
  return {
    level: rows.map((n) => (isReal ? [x[2 * n]! / gain.re, y[2 * n]!] : [sent[n]! / size, received[n]!])),
    phase: rows
      .filter((n) => sent[n]! >= least)
      .map((n) => [sent[n]! / size, (Math.atan2(turned[2 * n + 1]!, turned[2 * n]!) * 180) / Math.PI]),
  };
}

function curves(captures: readonly NamedObservation[], isReal: boolean): string {
  const clouds = captures.map(({ linedUp }) => cloudsOf(linedUp!, isReal));
  const chart = (title: string, label: string, pointsOf: (k: number) => Point[]): string =>
    lineChart({
      title,
      x: { label: isReal ? "reference" : "magnitude of the reference" },
      y: { label },
      series: captures.map(({ file }, k) => ({ label: labelOf(file), points: pointsOf(k), style: "dots" })),
    });
  const levels = (k: number): Point[] =>
    clouds[k]!.level.map(([x, y]) => [x, y / Complex.abs(captures[k]!.linedUp!.gain)]);
  const phases = (k: number): Point[] => clouds[k]!.phase;
  return columns([
    figure(
      chart(isReal ? "Transfer curve" : "AM/AM", "capture over its gain", levels),
      "A bend is compression. The cloud's width is memory and noise.",
    ),
    isReal ? "" : figure(chart("AM/PM", "phase (degrees)", phases), "Against the phase of the capture's gain."),
  ]);
}

export function capturesPage(captures: readonly NamedObservation[], options: MeasurementOptions): string {
  const named = captures.map(({ file, figures }) => ({ ...figures, file }));
  const faults = faultLines(named, options.sampleRate);
  const hasReference = options.reference !== undefined;
  return render("report", {
    name: escape(named.map(({ file }) => file).join(", ")),
    kind: "measurement",
    summary: hasReference ? "Measured against the reference, after one delay and one gain" : "Measured",
    verdict: [
      table(...captureTable(named, options.sampleRate)),
      list(named.flatMap(({ file, warnings }) => warnings.map((text) => `${file}: ${text}`))),
      faults.length > 0 ? heading(TAKEN_OUT) + list(faults) : "",
    ].join("\n"),
    sections: [
      { id: "spectra", title: "Spectra", body: spectra(captures, options) },
      ...(hasReference
        ? [{ id: "curves", title: "Curves", body: curves(captures, options.signal !== "complex") }]
        : []),
    ],
  });
}
