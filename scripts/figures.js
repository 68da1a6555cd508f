/** The manual's figures: the README's spectra, and the paper's experiments as a table and as plots. */
import { AMPLIFIER, MODELS, signalOf } from "./experiments.js";

export const SNR_PLOT = new URL("../docs/snr.svg", import.meta.url);
export const SPECTRA_PLOT = new URL("../docs/spectra.svg", import.meta.url);

const MODES = ["post", "pre"];
const ITERATIONS = 6;
const MARGIN = 12;
const SIZE = { width: 560, height: 220 };

/** `api` is the package's API, and `lineChart` below is the report's. */
export function measure(api) {
  return Object.entries(MODELS).map(([name, model]) => {
    const input = Float64Array.from(signalOf(model.inputBound));
    const snrOf = (mode) => api.simulate(model, { mode, input, system: AMPLIFIER, iterations: ITERATIONS }).snr;
    const runs = MODES.map((mode) => ({ mode, psi: api.check(model, { mode }).psi.max, snr: snrOf(mode) }));
    return { name, bound: model.inputBound, runs };
  });
}

/** In Markdown. */
export function tableOf(results) {
  const counts = Array.from({ length: ITERATIONS }, (_, r) => r + 1).join(", ");
  const head = ["experiment", "peak", "mode", "ψ", "SNR, dB", `after ${counts} iterations`];
  const rows = results.flatMap(({ name, bound, runs }) =>
    runs.map(({ mode, psi, snr }) => {
      const [before, ...after] = snr.map((value) => value.toFixed(2));
      return [name, String(bound), mode, psi.toFixed(4), before, after.join(" ")];
    }),
  );
  const widths = head.map((_, k) => Math.max(...[head, ...rows].map((row) => row[k].length)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`)
    .join("\n");
}

/** A white card, so that the text keeps clear of a dark page. */
function withMargin(chart) {
  const [width, height] = /viewBox="0 0 (\S+) (\S+)"/
    .exec(chart)
    .slice(1)
    .map((side) => Number(side) + 2 * MARGIN);
  const size = `width="${width}" height="${height}"`;
  const card = `<rect ${size} rx="6" fill="#fff"/><g transform="translate(${MARGIN},${MARGIN})">${chart}</g>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}">${card}</svg>\n`;
}

/** The chart of spectra, out of the page that `measure --out` writes. */
export const spectraIn = (html) => withMargin(/<svg [^>]*aria-label="Spectra".*?<\/svg>/s.exec(html)[0]);

export function plotOf({ name, bound, runs }, lineChart) {
  const chart = lineChart({
    ...SIZE,
    title: `The amplifier with ${name}: input up to ${bound}`,
    x: { label: "Iterations" },
    y: { label: "SNR (dB)" },
    series: runs.map(({ mode, snr }) => ({
      label: `${mode}-linearizer`,
      style: "marked",
      points: [...snr.entries()],
    })),
  });
  return withMargin(chart);
}
