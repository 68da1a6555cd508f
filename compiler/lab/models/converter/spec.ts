/** A converter as the text of a spec. */
import { joinSigned } from "../../../math/algebra/format.ts";
import { range, sumOf } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { fill } from "../../../messages/wording.ts";
import { safeQuote } from "../../../passes/emit/text.ts";
import { headLines } from "../../describe/spec.ts";
import type { Converter, Mismatch } from "./converter.ts";
import { seriesOf } from "./sampler.ts";
import type { Sampler } from "./sampler.ts";

export interface ConverterDraft {
  readonly name?: string;
  readonly sampleRate?: number;
  readonly converter: Converter;
  readonly sampler?: Sampler;
  readonly iterations: number;
  /** Lists the taps as numbers in place of formulas. That is the same model, and compiles faster for trials. */
  readonly listsTaps?: boolean;
}

const DIGITS = 8;
/** The limit leaves the iterates this much room above the largest tone. */
const HEADROOM = 1.25;
const ORDINALS = ["square", "cubic", "quartic", "quintic", "sextic", "septic"];
const SERIES = ["skew", "second", "third"];

export const inputBoundOf = ({ peak }: Converter): number => roundedUp(peak, 3);
export const limitOf = (converter: Converter): number => roundedUp(HEADROOM * inputBoundOf(converter), 3);

function mismatchLine({ channels }: Converter, kind: Mismatch, meaning: string): string {
  const values = channels.map((channel) => significant(channel[kind], DIGITS));
  return `  ${kind}: ${values.length > 1 ? `{ cycle: [${values.join(", ")}] }` : values[0]} # ${meaning}`;
}

const tapName = (ahead: number): string => (ahead === 0 ? "middle" : ahead > 0 ? `ahead${ahead}` : `behind${-ahead}`);

/** The tap of x[n + ahead] for each power of w. */
function tapsAt({ powers }: Sampler, ahead: number): number[] {
  return powers.map((taps, k) => taps[Math.abs(ahead)]! * (ahead < 0 && k % 2 === 0 ? -1 : 1));
}

function listedTapLines({ channels }: Converter, sampler: Sampler): string[] {
  return range(2 * sampler.reach + 1, -sampler.reach).map((ahead) => {
    const values = channels.map(
      (channel) => Number(ahead === 0) + sumOf(tapsAt(sampler, ahead).map((tap, k) => tap * seriesOf(channel)[k]!)),
    );
    return `  ${tapName(ahead)}: { cycle: [${values.join(", ")}] }`;
  });
}

function samplerLines(converter: Converter, sampler: Sampler): string[] {
  const { reach, powers } = sampler;
  const { droop, dispersion } = converter.freedom;
  const taps = range(2 * reach + 1, -reach).map((ahead) => {
    const parts = tapsAt(sampler, ahead).flatMap((tap, k) =>
      tap === 0 ? [] : `${significant(tap, DIGITS)} * ${SERIES[k]}`,
    );
    return `  ${tapName(ahead)}: ${joinSigned(ahead === 0 ? ["1", ...parts] : parts)}`;
  });
  return [
    mismatchLine(converter, "skew", "in samples; a positive one samples late"),
    ...(droop ? [mismatchLine(converter, "droop", "the gain falls by droop·w² at w radians per sample")] : []),
    ...(dispersion ? [mismatchLine(converter, "dispersion", "the skew grows by dispersion·w²")] : []),
    "  # A channel's response is 1 + j·skew·w + second·w² + j·third·w³, as far as it shows. The taps follow from it.",
    ...[
      `  second: -skew^2 / 2${droop ? " - droop" : ""}`,
      `  third: -skew^3 / 6${droop ? " - droop * skew" : ""}${dispersion ? " + dispersion" : ""}`,
    ].slice(0, powers.length - 1),
    ...taps,
  ];
}

/** One power of the signal as a channel takes it. */
function kernelLines(order: number, scale: string, sampler: Sampler | undefined): string[] {
  const raised = order > 1 ? `^${order}` : "";
  if (!sampler) return [`  - expression: ${scale} * x[n]${raised}`];
  const terms = range(2 * sampler.reach + 1, -sampler.reach).map(
    (ahead, k) => `${k > 0 ? "+ " : ""}${tapName(ahead)} * x[n${ahead > 0 ? "+" : ""}${ahead || ""}]`,
  );
  const lines = fill(["(", ...terms, `)${raised}`], 110).map((line) => `      ${line}`);
  return [`  - scale: ${scale}`, "    expression: >-", ...lines];
}

/** `notes` open the file as a comment. */
export function converterSpec(draft: ConverterDraft, notes: readonly string[] = []): string {
  const { name, sampleRate, converter, sampler, iterations } = draft;
  const { curve, peak } = converter;
  const keys = {
    name: name === undefined ? undefined : safeQuote(name),
    mode: "post",
    sampleRate,
    inputBound: inputBoundOf(converter),
    limit: limitOf(converter),
    iterations,
  };
  return [
    ...headLines(notes, keys),
    "parameters:",
    mismatchLine(converter, "offset", "in the recordings' units"),
    mismatchLine(converter, "gain", "over the channels' mean"),
    ...(curve.length > 0
      ? [`  level: ${significant(peak, DIGITS)} # the curve's terms are parts of this amplitude`]
      : []),
    ...curve.map((weight, k) => `  ${ORDINALS[k]}: ${significant(weight, DIGITS)}`),
    ...(sampler ? (draft.listsTaps ? listedTapLines : samplerLines)(converter, sampler) : []),
    "kernels:",
    "  - expression: offset",
    ...kernelLines(1, "gain", sampler),
    ...curve.flatMap((_, k) => kernelLines(k + 2, `gain * ${ORDINALS[k]} / level${k > 0 ? `^${k + 1}` : ""}`, sampler)),
    "",
  ].join("\n");
}
