/** A converter as the keys of a spec. */
import { joinSigned } from "../../../math/algebra/format.ts";
import { range } from "../../../math/numbers/lists.ts";
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { fill } from "../../../messages/wording.ts";
import type { Entries, System } from "../draft.ts";
import type { Converter, Mismatch } from "./converter.ts";
import type { Sampler } from "./sampler.ts";

/** Enough for a converter of 24 bits. */
const DIGITS = 8;
const ORDINALS = ["square", "cubic", "quartic", "quintic", "sextic", "septic"];
const SERIES = ["skew", "second", "third"];

const COMMENTS = {
  "parameters.offset": "in the recordings' units",
  "parameters.gain": "over the channels' mean",
  "parameters.level": "the curve's terms are parts of this amplitude",
  "parameters.skew": "in samples; a positive one samples late",
  "parameters.droop": "the gain falls by droop·w² at w radians per sample",
  "parameters.dispersion": "the skew grows by dispersion·w²",
  "parameters.second": "a channel's response is 1 + j·skew·w + second·w² + j·third·w³, and the taps follow from it",
};

function mismatchOf({ channels }: Converter, kind: Mismatch) {
  const values = channels.map((channel) => significant(channel[kind], DIGITS));
  return { [kind]: values.length > 1 ? { cycle: values } : values[0]! };
}

const tapName = (ahead: number): string => (ahead === 0 ? "middle" : ahead > 0 ? `ahead${ahead}` : `behind${-ahead}`);

function samplerParameters(converter: Converter, { reach, powers }: Sampler) {
  const { droop, dispersion } = converter.freedom;
  const taps = range(2 * reach + 1, -reach).map((ahead) => {
    const parts = powers
      .map((own, k) => own[Math.abs(ahead)]! * (ahead < 0 && k % 2 === 0 ? -1 : 1))
      .flatMap((tap, k) => (tap === 0 ? [] : `${significant(tap, DIGITS)} * ${SERIES[k]}`));
    return [tapName(ahead), joinSigned(ahead === 0 ? ["1", ...parts] : parts)];
  });
  return {
    ...mismatchOf(converter, "skew"),
    ...(droop && mismatchOf(converter, "droop")),
    ...(dispersion && mismatchOf(converter, "dispersion")),
    ...(powers.length > 1 && { second: `-skew^2 / 2${droop ? " - droop" : ""}` }),
    ...(powers.length > 2 && {
      third: `-skew^3 / 6${droop ? " - droop * skew" : ""}${dispersion ? " + dispersion" : ""}`,
    }),
    ...Object.fromEntries(taps),
  };
}

/** One power of the signal as a channel takes it. */
function kernelOf(order: number, scale: string, sampler: Sampler | undefined): Entries[number] {
  const raised = order > 1 ? `^${order}` : "";
  if (!sampler) return { expression: `${scale} * x[n]${raised}` };
  const terms = range(2 * sampler.reach + 1, -sampler.reach).map(
    (ahead, k) => `${k > 0 ? "+ " : ""}${tapName(ahead)} * x[n${ahead > 0 ? "+" : ""}${ahead || ""}]`,
  );
  return { scale, expression: fill(["(", ...terms, `)${raised}`], 110).join("\n") };
}

export function systemOf(converter: Converter, sampler: Sampler | undefined): System {
  const { curve, peak, noise } = converter;
  const parameters = {
    ...mismatchOf(converter, "offset"),
    ...mismatchOf(converter, "gain"),
    ...(curve.length > 0 && { level: significant(peak, DIGITS) }),
    ...Object.fromEntries(curve.map((weight, k) => [ORDINALS[k], significant(weight, DIGITS)])),
    ...(sampler && samplerParameters(converter, sampler)),
  };
  const kernels = [
    { expression: "offset" },
    kernelOf(1, "gain", sampler),
    ...curve.map((_, k) => kernelOf(k + 2, `gain * ${ORDINALS[k]} / level${k > 0 ? `^${k + 1}` : ""}`, sampler)),
  ];
  const keys = { mode: "post" as const, inputBound: roundedUp(peak, 3), parameters, kernels };
  return { keys, error: decibels(2 * (noise / peak) ** 2), comments: COMMENTS };
}
