/** A calibration, for people. */
import type { ChannelErrors } from "../../lab/models/converter/converter.ts";
import type { Calibration } from "../../lab/calibrate.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { amount } from "../../messages/wording.ts";
import { paragraphs, section, table } from "./layout.ts";
import { outcomeSections } from "./outcome.ts";
import { enobNote, frequencyText, toneTables } from "./tone.ts";

function channelTable(channels: readonly ChannelErrors[], sampleRate: number | undefined): string[] {
  const columns: [string, (channel: ChannelErrors) => number][] = [
    ["gain error (%)", ({ gain }) => 100 * (gain - 1)],
    ["skew (samples)", ({ skew }) => skew],
    ["skew (ps)", ({ skew }) => (sampleRate ? (1e12 * skew) / sampleRate : 0)],
    ["droop", ({ droop }) => droop],
    ["dispersion", ({ dispersion }) => dispersion],
  ];
  const shown = columns.filter(([, valueOf]) => channels.some((channel) => valueOf(channel) !== 0));
  const rows = channels.map((channel, k) =>
    [k, significant(channel.offset, 6), ...shown.map(([, valueOf]) => significant(valueOf(channel), 4))].map(String),
  );
  return table([["channel", "offset", ...shown.map(([title]) => title)], ...rows], "r".repeat(shown.length + 2));
}

function scopeOf(result: Calibration, sampleRate: number | undefined): string[] {
  const { band, filter, period, channels, inputBound, limit } = result;
  const [low, high] = [band.low, band.high].map((edge) => frequencyText(edge, sampleRate));
  const hasBandwidth = channels.some(({ droop, dispersion }) => droop !== 0 || dispersion !== 0);
  const bandwidth = result.spansFrequencies
    ? `The tones show ${hasBandwidth ? "a" : "no"} mismatch of bandwidth.`
    : "A mismatch of bandwidth would pass for gain and skew: add a tone at a distant frequency to tell.";
  const growth =
    result.slewing.length > 0 ? "the slewing grows in step with frequency" : "the curve is the same at every frequency";
  return [
    `From ${low} to ${high}${result.spansFrequencies ? "" : `, if ${growth}: tones at one frequency cannot tell`}.`,
    ...(filter
      ? [
          `There a filter of ${filter.taps} taps follows the ${result.slewing.length > 0 ? "signal between its samples" : "skew"} to ${filter.error.toFixed(0)} dB.`,
        ]
      : []),
    ...(period > 1 ? [bandwidth] : []),
    ...(result.table
      ? [
          `The tones reached the readings from ${significant(result.table.low, 6)} to ${significant(result.table.high, 6)}. Beyond them, the correction stays as it is at the end.`,
        ]
      : []),
    `For amplitudes up to ${inputBound}. The output has no offset, and is limited to ±${limit}.`,
  ];
}

const factorOf = (name: string, power: number): string =>
  power === 0 ? "" : `·${name}${power > 1 ? `^${power}` : ""}`;

export function describeCalibration(result: Calibration, out: string, sampleRate: number | undefined): string {
  const { period, channels, curve, slewing, tones, iterations, multiplies, latency, certified, noise } = result;
  const terms = [...curve.map((weight, k) => ({ weight, power: k + 2, slopes: 0 })), ...slewing].map(
    ({ weight, power, slopes }) =>
      `${weight < 0 ? "-" : "+"} ${significant(Math.abs(weight), 4)}${factorOf("v", power)}${factorOf("v′", slopes)}`,
  );
  const { table: lookup, frontier } = result;
  const form = lookup
    ? `${amount(period, "table")} ${lookup.kind === "codes" ? "by code" : "of straight pieces"}, with ${amount(lookup.points, "point")}`
    : `${amount(iterations, "iteration")}, ${certified ? "certified" : "not certified (check says why)"}`;
  const expected = -frontier.find(({ chosen }) => chosen)!.error;
  const measured = tones.flatMap(({ figures }) => figures ?? []);
  return paragraphs(
    [
      `wrote ${out}`,
      `${form}: ${amount(multiplies, "multiply", "multiplies")} per sample, ${amount(latency, "sample")} late`,
    ],
    section(period > 1 ? `${period} channels, with gain and skew against their mean` : "1 channel", [
      ...channelTable(channels, sampleRate),
      terms.length > 0
        ? `The curve is v ${terms.join(" ")}, where the largest tone peaks at v = 1${slewing.length > 0 ? ", and v′ is the slope per sample" : ""}.`
        : "No curve shows.",
      lookup
        ? `A table follows what a smooth curve cannot, and leaves ${significant(noise, 3)} rms of held-out samples.`
        : `The model leaves ${significant(noise, 3)} rms of the recordings.`,
    ]),
    section("Where it holds", scopeOf(result, sampleRate)),
    ...outcomeSections(result, "tones across the band through the model, with the recordings' noise"),
    ...tones.map(({ name, frequency, figures }) =>
      section(
        `${name}, at ${frequencyText(frequency, sampleRate)}: the emitted code on a tone that was fitted`,
        figures ? toneTables(figures, sampleRate) : [],
      ),
    ),
    [
      ...measured.slice(0, 1).map(enobNote),
      ...(lookup
        ? [
            `A table flatters the tones that it was fitted to. On another of the same level, expect a SINAD of ${expected.toFixed(1)} dB.`,
          ]
        : []),
      `Confirm it on a tone that was not fitted: volterrac run ${out} OTHER --tone --out RESULT`,
    ],
  );
}
