/** The cascade's output before and after: in time, in frequency, and against the wanted amplitude. */
import { maxOf, range } from "../../math/numbers/lists.ts";
import { powerOfTwoFrom } from "../../math/signals/fourier.ts";
import { errorOf } from "../../math/signals/metrics.ts";
import { MULTITONE } from "../../math/signals/multitone.ts";
import { magnitudeAt } from "../../math/signals/samples.ts";
import { welch } from "../../math/signals/spectrum.ts";
import { lineChart } from "./chart.ts";
import type { Point, Series } from "./chart.ts";
import { columns, figure, paragraph } from "./html.ts";
import { frequencyUnit } from "./numbers.ts";
import type { Subject } from "./subject.ts";
import { COLORS } from "./svg.ts";
import { toneFigures } from "./tone.ts";

const WINDOW = 80;
const COLUMNS = 190;
const SCATTER = 600;
const BINS = { least: 16, most: 512 };
/** How far below the wanted signal's peak a spectrum is followed, in dB: to the rounding of f64. */
const FLOOR = -320;
/** An output is drawn up to this many times the larger of the wanted and the system's own. */
const HEADROOM = 2;
/** Below this part of the peak, a phase is mostly noise. */
const FAINT = 0.1;

const TIME = { label: "time (samples)", whole: true };

function beforeAndAfter(
  { measured, baseline }: Subject,
  pointsOf: (signal: Float64Array) => Point[],
  style?: Series["style"],
): Series[] {
  return [
    { label: "before", points: pointsOf(baseline.signal), color: COLORS.red, style },
    { label: "after", points: pointsOf(measured.after), color: COLORS.blue, style },
  ];
}

function withWanted(subject: Subject, pointsOf: (signal: Float64Array) => Point[]): Series[] {
  const wanted: Series = {
    label: "wanted",
    points: pointsOf(subject.measured.wanted),
    color: "#c5ccd3",
    style: "wide",
  };
  return [wanted, ...beforeAndAfter(subject, pointsOf)];
}

/** The time of the largest sample from `first` up to `end`. A NaN counts as the largest. */
function peakTime({ model }: Subject, signal: Float64Array, first: number, end: number): number {
  let [time, peak] = [first, -1];
  for (let n = first; n < end && !Number.isNaN(peak); n++) {
    const size = magnitudeAt(signal, model.signal, n);
    if (!(size <= peak)) [time, peak] = [n, size];
  }
  return time;
}

/** A range that keeps the first series legible where the last one diverges. */
function clipped(series: readonly Series[], signed: boolean): { domain?: [number, number] } {
  const peaks = series.map(({ points }) => maxOf(points.map(([, y]) => Math.abs(y)).filter(Number.isFinite)));
  const reach = HEADROOM * maxOf(peaks.slice(0, -1));
  return peaks.at(-1)! > reach ? { domain: [signed ? -reach : 0, reach] } : {};
}

const clipNote = ({ domain }: { domain?: unknown }): string =>
  domain ? " What lies beyond the axis is drawn on its edge." : "";

const isExact = ({ measured }: Subject): boolean =>
  measured.nmse.before === -Infinity && measured.snr.at(-1) === Infinity;

/** How many times narrower than the usual one the test signal's band is. The axes follow it. */
const zoomOf = ({ ownBand = MULTITONE.bandwidth }: Subject): number => Math.round(MULTITONE.bandwidth / ownBand);

function waveform(subject: Subject): string {
  const { samples, wanted } = subject.measured;
  const isComplex = subject.model.signal === "complex";
  const length = Math.min(WINDOW * zoomOf(subject), samples);
  const centre = peakTime(subject, errorOf(subject.baseline.signal, wanted), 0, samples);
  const times = range(length, Math.max(0, Math.min(samples - length, centre - Math.floor(length / 2))));
  const series = withWanted(subject, (signal) =>
    times.map((n) => [n, isComplex ? magnitudeAt(signal, "complex", n) : signal[n]!]),
  );
  const y = { label: `${isComplex ? "magnitude" : "output"} (output units)`, ...clipped(series, !isComplex) };
  return figure(
    lineChart({ title: "Waveform", x: TIME, y, series }),
    `Around the system's largest error.${clipNote(y)}`,
  );
}

function error(subject: Subject): string {
  const { measured, model, analysis } = subject;
  const { samples, wanted, peakErrors } = measured;
  const stride = Math.ceil(samples / COLUMNS);
  const series = beforeAndAfter(subject, (signal) => {
    const errors = errorOf(signal, wanted);
    return range(Math.ceil(samples / stride)).map((k) => {
      const n = peakTime(subject, errors, k * stride, Math.min(samples, (k + 1) * stride));
      return [n, magnitudeAt(errors, model.signal, n)];
    });
  });
  if (analysis.certified) {
    const points = [0, samples - 1].map((n): Point => [n, analysis.errorBounds.at(-1)!]);
    series.push({ label: "proved bound", points, color: COLORS.green, style: "dashed" });
  }
  return figure(
    lineChart({ title: "Error", x: TIME, y: { label: "|error| (output units)", log: true }, series }),
    (stride > 1 ? `The largest error in every ${stride} samples.` : "The error of each sample.") +
      (peakErrors.at(-1) === 0 ? " After the linearizer it is 0, which this axis cannot show." : ""),
  );
}

function spectra(subject: Subject): string[] {
  const { measured, model, options } = subject;
  const { wanted, samples } = measured;
  const size = Math.max(BINS.least, Math.min(BINS.most * zoomOf(subject), powerOfTwoFrom(samples)));
  const rate = options.sampleRate ?? model.sampleRate;
  const unit =
    rate === undefined ? { name: "parts of the sample rate", size: 1 } : frequencyUnit(rate / 2 / zoomOf(subject));
  const full = (rate ?? 1) / unit.size;
  const levelsOf = (signal: Float64Array): number[] => {
    const meter = welch(model.signal, size);
    meter.add(signal);
    return [...meter.spectrum()].map((power) => 10 * Math.log10(power));
  };
  const top = maxOf(levelsOf(wanted));
  const reach = size / 2 / zoomOf(subject);
  const first = size / 2 - (model.signal === "complex" ? reach : 0);
  const pointsOf = (signal: Float64Array): Point[] => {
    const levels = levelsOf(signal).map((level) => (level === -Infinity ? NaN : Math.max(FLOOR, level - top)));
    return range(size / 2 + reach + 1 - first, first).map((k) => [(k / size - 0.5) * full, levels[k % size]!]);
  };
  const axes = { x: { label: `frequency (${unit.name})` }, y: { label: "power (dB)" } };
  const errors = beforeAndAfter(subject, (signal) => pointsOf(errorOf(signal, wanted)));
  return [
    figure(
      lineChart({ title: "Spectrum", ...axes, series: withWanted(subject, pointsOf) }),
      `Welch's method with ${size} bins. 0 dB is the wanted signal's strongest bin.`,
    ),
    isExact(subject)
      ? ""
      : figure(
          lineChart({ title: "Spectrum of the error", ...axes, series: errors }),
          "On the same scale. It also shows the distortion that lies under the signal.",
        ),
  ];
}

function conversions(subject: Subject): string[] {
  const { wanted, samples } = subject.measured;
  const count = Math.min(SCATTER, samples);
  // Even steps alone would miss the rare peaks, where compression shows.
  const times = range(count).map((k) => {
    const [first, end] = [k, k + 1].map((edge) => Math.floor((edge * samples) / count)) as [number, number];
    return k % 2 === 0 ? first : peakTime(subject, wanted, first, end);
  });
  const sizeAt = (n: number): number => magnitudeAt(wanted, "complex", n);
  const peak = maxOf(times.map(sizeAt));
  const phaseAt = (signal: Float64Array, n: number): number => Math.atan2(signal[2 * n + 1]!, signal[2 * n]!);
  const degrees = (angle: number): number => (180 / Math.PI) * Math.atan2(Math.sin(angle), Math.cos(angle));
  const amplitudes = beforeAndAfter(
    subject,
    (signal) => times.map((n) => [sizeAt(n), magnitudeAt(signal, "complex", n)]),
    "dots",
  );
  const phases = beforeAndAfter(
    subject,
    (signal) =>
      times
        .filter((n) => sizeAt(n) > FAINT * peak)
        .map((n) => [sizeAt(n), degrees(phaseAt(signal, n) - phaseAt(wanted, n))]),
    "dots",
  );
  const x = { label: "wanted magnitude (output units)", domain: [0, 1.03 * peak] } as const;
  const y = { label: "magnitude (output units)", ...clipped(amplitudes, false) };
  return [
    figure(
      lineChart({ title: "AM/AM", x, y, series: amplitudes }),
      `A straight line is ideal. Scatter is memory.${clipNote(y)}`,
    ),
    figure(
      lineChart({ title: "AM/PM", x, y: { label: "phase error (degrees)" }, series: phases }),
      "The output's phase less the wanted one, above a tenth of the peak.",
    ),
  ];
}

export function signalSection(subject: Subject): string[] {
  return [
    paragraph(
      "All are simulated. “Wanted” is the target's response to the input, “before” is the system alone, and “after” is the system with the linearizer, moved back by its latency.",
    ),
    paragraph(subject.baseline.note),
    paragraph(subject.model.outputFilter ? "All three have passed through the output filter." : ""),
    paragraph(isExact(subject) ? "There is no error to draw, before or after." : ""),
    columns([
      waveform(subject),
      isExact(subject) ? "" : error(subject),
      ...spectra(subject),
      ...(subject.model.signal === "complex" ? conversions(subject) : []),
    ]),
    ...toneFigures(subject),
  ];
}
