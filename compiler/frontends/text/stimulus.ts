/** What `stimulus` made, and what to do with it. */
import type { Stimulus } from "../../lab/stimulus/index.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { formatCount } from "../../messages/wording.ts";

function advice({ kind, signal, sampleRate, band }: Stimulus, file: string): string[] {
  const rate = sampleRate === undefined ? "" : ` --sample-rate ${sampleRate}`;
  const recording = /\.wav$/i.test(file) ? "recording.wav" : "recording.npy";
  if (kind === "tone") {
    return [
      "Play it in a loop, or set a generator to this frequency. For a converter, filter out the source's own",
      "harmonics, and stay just below full scale. Record at least as many samples, at the same sample rate.",
      signal === "real"
        ? `next: volterrac calibrate ${recording} --out converter.yaml${rate}`
        : `next: volterrac measure ${recording}${rate}`,
    ];
  }
  const isChannel = kind === "carrier" && sampleRate !== undefined && band![0] === -band![1]!;
  const word = /^[\w./-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`;
  return [
    kind === "sweep"
      ? "Play it once, at the highest level in use. Record from before its start to the end of its silence,"
      : "Play it in a loop, at the highest level in use: it has no seam. Record at least one whole pass,",
    "at the same sample rate and without clipping the recorder. The delay need not be known.",
    `next: volterrac fit ${word} ${recording} --out system.yaml${rate}${isChannel ? ` --bandwidth ${2 * band![1]!}` : ""}`,
  ];
}

export function describeStimulus(made: Stimulus, file: string, names: string): string {
  const { kind, signal, samples, sampleRate, peak, crest, band, frequencies = [], cycles = [], tail } = made;
  const unit = sampleRate === undefined ? "of the sample rate" : "Hz";
  const duration = sampleRate === undefined ? "" : `, ${significant(samples / sampleRate, 4)} s at ${sampleRate} Hz`;
  return [
    `wrote ${names}: ${kind}, ${formatCount(samples)} ${signal} samples${duration}`,
    `  peak       ${peak}`,
    `  crest      ${crest.toFixed(2)} dB, measured on the samples`,
    ...(band ? [`  band       ${band.map((edge) => significant(edge, 6)).join(" to ")} ${unit}`] : []),
    ...frequencies.map((value, k) => `  frequency  ${significant(value, 10)} ${unit}, ${Math.abs(cycles[k]!)} cycles`),
    ...(tail ? [`  silence    the last ${formatCount(tail)} samples`] : []),
    "",
    ...advice(made, file),
  ].join("\n");
}
