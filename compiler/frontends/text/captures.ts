/** Captures side by side, for the terminal and the page. */
import { describeFaults } from "../../lab/evidence/mend/findings.ts";
import type { Measurement } from "../../lab/measure/capture.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { paragraphs, section, table } from "./layout.ts";
import { frequencyText } from "./tone.ts";

export type NamedMeasurement = Measurement & { readonly file: string };

type Cell = (figures: Partial<Measurement>) => string | null | undefined;

const fixed = (value: number | null | undefined, unit: string): string | undefined =>
  typeof value === "number" ? (Number.isFinite(value) ? `${value.toFixed(2)} ${unit}` : "none") : undefined;

/** A column for each capture and one for the reference, and a row for each figure that any of them has. */
export function captureTable(
  captures: readonly NamedMeasurement[],
  sampleRate: number | undefined,
): [rows: string[][], alignment: string] {
  const cells: Record<string, Cell> = {
    NMSE: ({ nmse }) => fixed(nmse, "dB"),
    "EVM in the channel": ({ evm }) => fixed(evm, "dB"),
    "EVM in percent": ({ evm }) => (typeof evm === "number" ? `${significant(100 * 10 ** (evm / 20), 3)} %` : null),
    "ACPR, lower": ({ acpr }) => fixed(acpr?.lower, "dBc"),
    "ACPR, upper": ({ acpr }) => fixed(acpr?.upper, "dBc"),
    tone: ({ tone }) => tone && frequencyText(tone.frequency, sampleRate),
    THD: ({ tone }) => fixed(tone?.thd, "dBc"),
    SFDR: ({ tone }) => fixed(tone?.sfdr, "dBc"),
    SINAD: ({ tone }) => fixed(tone?.sinad, "dB"),
    ENOB: ({ tone }) => fixed(tone?.enob, "bits"),
    "peak to average": ({ papr }) => fixed(papr, "dB"),
    peak: ({ peak }) => String(significant(peak!, 4)),
    gain: ({ gain }) => gain && fixed(20 * Math.log10(Complex.abs(gain)), "dB"),
    phase: ({ gain }) => gain && fixed((Math.atan2(gain.im, gain.re) * 180) / Math.PI, "deg"),
    "delay in samples": ({ delay }) => delay?.toFixed(3),
    samples: ({ samples }) => String(samples),
  };
  const { reference } = captures[0]!;
  const columns = [...captures, ...(reference ? [{ ...reference, file: "reference" }] : [])];
  const rows = Object.entries(cells)
    .map(([name, cell]) => [name, ...columns.map((column) => cell(column) ?? "")])
    .filter((row) => row.slice(1).some(Boolean));
  return [[["", ...columns.map(({ file }) => file)], ...rows], `l${"r".repeat(columns.length)}`];
}

export function faultLines(captures: readonly NamedMeasurement[], sampleRate: number | undefined): string[] {
  return captures.flatMap(({ file, mended }) => describeFaults(mended, sampleRate).map((text) => `${file}: ${text}`));
}

export const TAKEN_OUT = "Taken out, as the bench's doing (--as-is leaves it in)";

export function describeCaptures(captures: readonly NamedMeasurement[], sampleRate: number | undefined): string {
  const { reference, acpr, tone } = captures[0]!;
  return paragraphs(
    table(...captureTable(captures, sampleRate)),
    section(TAKEN_OUT, faultLines(captures, sampleRate)),
    [
      ...(reference || tone ? [] : ["--reference FILE adds the error against what was sent."]),
      ...(acpr || tone ? [] : ["--bandwidth HZ adds ACPR, and with a reference EVM."]),
    ],
  );
}
