/** A fit, for people. */
import type { Direct } from "../../lab/direct.ts";
import { isIdle } from "../../lab/choice/rule.ts";
import { describeFaults } from "../../lab/evidence/mend/findings.ts";
import type { Fit } from "../../lab/fit.ts";
import { STRUCTURE_NAMES } from "../../lab/models/blocks/response.ts";
import type { KeptResponse } from "../../lab/models/blocks/response.ts";
import { simulationNotesOf } from "../../lab/describe/notes.ts";
import type { TableFit } from "../../lab/models/curve/errors.ts";
import type { Loudspeaker } from "../../lab/models/loudspeaker/facts.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { applicable } from "../../math/numbers/lists.ts";
import { significant } from "../../math/numbers/rounding.ts";
import { amount } from "../../messages/wording.ts";
import { channelSection } from "./channel.ts";
import { paragraphs, section, table } from "./layout.ts";
import { beforeAndAfter, biasNotesOf, labelled, mendedSection } from "./measurement.ts";
import { formText, outcomeSections } from "./outcome.ts";
import { tableSections } from "./table-fit.ts";

const DIGITS = 5;

function gainText(gain: Complex, signal: SignalKind): string {
  const level = `${(20 * Math.log10(Complex.abs(gain))).toFixed(2)} dB`;
  const phase = `${((180 / Math.PI) * Math.atan2(gain.im, gain.re)).toFixed(1)}°`;
  return `${Complex.format(gain, DIGITS)} (${signal === "complex" ? `${level}, ${phase}` : level})`;
}

/** A name as one word of a shell's command. */
function word(name: string): string {
  return /^[\p{L}\d_./:@+,=-]+$/u.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
}

export function describeDirect(direct: Direct, files: { readonly out: string }): string {
  const { terms, multiplies, linearizer } = direct;
  const spec = word(files.out);
  return paragraphs(
    [`wrote ${files.out}: a direct form of ${amount(terms, "term")}, in ${multiplies} real multiplies per sample`],
    section(
      labelled("Error (NMSE) on the last fifth of the signal, which was not fitted", linearizer),
      beforeAndAfter(linearizer),
    ),
    ...outcomeSections(direct, "simulated"),
    section("Next", [`volterrac compile ${spec} --out src --emit ts,c`]),
  );
}

function responseSections({ gains, structures, structure }: KeptResponse, sampleRate: number | undefined): string[][] {
  const rows = gains.map(({ frequency, gain }) => [
    String(significant(frequency * (sampleRate ?? 1), 3)),
    `${gain.toFixed(1)} dB`,
  ]);
  const rivals = structures.map((rival) => [
    STRUCTURE_NAMES[rival.structure],
    `${rival.nmse.toFixed(2)} dB`,
    rival.structure === structure ? "<- chosen" : "",
  ]);
  return [
    section("The error of each structure, on the held-out samples", table(rivals, "lrl")),
    section(
      "The linear response that is kept. It is known only where the input has power",
      table([[sampleRate === undefined ? "of the sample rate" : "Hz", "gain"], ...rows], "rr"),
    ),
  ];
}

function loudspeakerSections({ resonance, q, qes, qms, thd }: Loudspeaker, sampleRate: number | undefined): string[][] {
  const unit = sampleRate === undefined ? "of the sample rate" : "Hz";
  const inUnit = (frequency: number): string => String(significant(frequency * (sampleRate ?? 1), 3));
  const figures = [
    ["resonance", `${inUnit(resonance)} ${unit}`],
    ["Q", `${q.toFixed(2)} (electrical ${qes.toFixed(2)}, mechanical ${qms.toFixed(1)})`],
  ];
  const rows = thd.tones.map(({ frequency, before, after }) => [
    inUnit(frequency),
    ...[before, after].map((level) => `${level.toFixed(1)} dB`),
  ]);
  return [
    section("The loudspeaker", table(figures, "ll")),
    section(
      `THD of tones with a peak of ${thd.peak} (simulated through the model, and no better than its misfit)`,
      table([[unit, "before", "after"], ...rows], "rrr"),
    ),
  ];
}

function roundSections({ captures, clipping }: Fit, signal: SignalKind, sampleRate?: number): string[][] {
  const level = (value: number | null): string => (value === null ? "-" : `${value.toFixed(1)} dB`);
  const each = captures.map(({ peak, delay, gain, nmse }, k) => [
    String(k + 1),
    peak.toPrecision(4),
    delay.toFixed(3),
    level(nmse),
    gainText(gain, signal),
  ]);
  const steps = clipping?.steps.map(({ gain, backOff, clipped, aclr, evm }) => [
    gain.toPrecision(4),
    `${backOff.toFixed(2)} dB`,
    String(clipped),
    level(aclr),
    level(evm),
  ]);
  return [
    each.length > 0
      ? section("Each capture", [
          ...table([["", "input's peak", "delay", "error", "gain over the first"], ...each], "rrrrl"),
          ...captures.flatMap(({ mended }, k) =>
            k === 0
              ? []
              : describeFaults(mended, sampleRate).map((fault) => `Taken out of capture ${k + 1}: ${fault}.`),
          ),
        ])
      : [],
    steps
      ? section(
          `What clipping alone costs (simulated: an ideal limiter at ${clipping!.ceiling.toPrecision(4)}, in a channel ${clipping!.channel.width.toPrecision(3)} of the sample rate wide)`,
          table([["gain", "back-off", "samples clip", "ACLR", "EVM"], ...steps], "rrrrr"),
        )
      : [],
  ];
}

type FileNames = Record<"input" | "output" | "out", string> & { readonly beside: readonly string[] };

/** The kernels of a loop hold only its first round, so `simulate` would not show what its linearizer does. */
function nextCommands(fit: Fit, files: FileNames): string[] {
  const [spec, input] = [word(files.out), word(files.input)];
  const isLoop = fit.response?.structure === "loop";
  return applicable([
    [!isLoop, `volterrac simulate ${spec} --input ${input}`],
    [isLoop && !fit.linearizer.simulated, `volterrac run ${spec} ${word(files.output)} --out linear.npy`],
    [!isIdle(fit), `volterrac compile ${spec} --out src --emit ts,c`],
  ]);
}

function describeTable(fit: Fit, found: TableFit, files: FileNames): string {
  const { linearizer } = fit;
  return paragraphs(
    [`wrote ${files.out}`],
    ...tableSections(fit, found, files.input),
    section(
      "Error (NMSE) without the mean, cross-validated. “Before” is the best straight line",
      beforeAndAfter(linearizer),
    ),
    ...outcomeSections(fit),
    section("Next", [`volterrac compile ${word(files.out)} --out src --emit c --type q15`]),
  );
}

export function describeFit(
  fit: Fit,
  { signal, sampleRate }: { readonly signal: SignalKind; readonly sampleRate?: number },
  files: FileNames,
): string {
  if (fit.table) return describeTable(fit, fit.table, files);
  const { delay, resampled, gain, offset, terms, nmse, samples, target, limit, linearizer, response, hardest } = fit;
  const capture = [
    ...(signal === "real" ? [["rows", `a time series, because ${fit.path.reason} (--rows table overrides)`]] : []),
    [
      "delay",
      `${Number(delay.toFixed(3))} samples${resampled ? "; the fraction is resampled away, and is not in the spec" : ""}`,
    ],
    [response ? "peak gain" : "gain", gainText(gain, signal)],
    ["offset", Complex.format(offset, DIGITS)],
  ];
  const model = [
    ...(fit.families.length > 1
      ? [["tried", fit.families.map((one) => `${one.family} (${one.nmse.toFixed(2)} dB)`).join(", ")]]
      : []),
    ...(response ? [["structure", response.description]] : []),
    ["terms", `${terms}, fitted to ${amount(samples.fitted, "sample")}`],
    ...(fit.timeConstants ?? []).map((time) => [
      "heating",
      `a mean of the power with a time constant of ${Number(time.toPrecision(3))} samples${sampleRate === undefined ? "" : `, or ${Number((time / sampleRate).toPrecision(3))} s`}`,
    ]),
    ["error", `${nmse.toFixed(2)} dB on ${amount(samples.heldOut, "held-out sample")}`],
    ["target", fit.keepsResponse ? "the system's own linear response" : gainText(target, signal)],
    ...(fit.backOff >= 0.005
      ? [
          [
            "back-off",
            `${fit.backOff.toFixed(2)} dB below the gain${fit.clipping ? "" : ", so that the peaks can be reached"}`,
          ],
        ]
      : []),
    ["because", fit.targetReason],
    ["limit", String(limit)],
  ];
  const heading = `${linearizer.simulated ? "Distortion" : response ? "Distortion and noise" : "Error (NMSE) of the linearizer"} with ${formText(fit)}, on the held-out samples`;
  return paragraphs(
    [`wrote ${[files.out, ...files.beside].join(" and ")}`],
    mendedSection(fit.mended, sampleRate),
    section("The capture", table(capture, "ll")),
    section("The model", table(model, "ll")),
    ...roundSections(fit, signal, sampleRate),
    ...(response ? responseSections(response, sampleRate) : []),
    ...(fit.loudspeaker ? loudspeakerSections(fit.loudspeaker, sampleRate) : []),
    section(heading, [...beforeAndAfter(linearizer), ...simulationNotesOf(fit), ...biasNotesOf(fit)]),
    channelSection(fit),
    ...outcomeSections(fit, linearizer.simulated ? "estimated for the real system" : undefined),
    hardest
      ? section("The worst of tones, steps and unfiltered symbols at full scale (simulated through the model)", [
          `NMSE ${hardest.nmse.toFixed(1)} dB, on ${hardest.signal}`,
          `The model's own error is ${nmse.toFixed(1)} dB on the capture, and unknown on such signals.`,
          ...(fit.filterTaps > 0
            ? ["The output filter weakens what lies beside the capture's band, which counts as an error here."]
            : []),
        ])
      : [],
    section("Next", nextCommands(fit, files)),
  );
}
