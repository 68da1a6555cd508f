/** A converter as the keys of a spec. */
import { roundedUp, significant } from "../../../math/numbers/rounding.ts";
import { decibels } from "../../../math/signals/metrics.ts";
import { fill } from "../../../messages/wording.ts";
import type { System } from "../draft.ts";
import type { Converter, Mismatch, Term } from "./converter.ts";
import type { Sampler } from "./sampler.ts";

/** Enough for a converter of 24 bits. */
export const DIGITS = 8;
const ORDINALS = ["square", "cubic", "quartic", "quintic", "sextic", "septic"];

const COMMENTS = {
  "parameters.offset": "in the recordings' units",
  "parameters.gain": "over the channels' mean",
  "parameters.level": "the curve's terms are parts of this amplitude",
  "parameters.skew": "in samples; a positive one samples late",
  "parameters.droop": "the gain falls by droop·w² at w radians per sample",
  "parameters.dispersion": "the skew grows by dispersion·w²",
  "parameters.rest": "takes off what the filters of `start` make of the offsets",
  "signals.s": "the analog signal as the channel takes it",
  "signals.slope": "of s, per sample",
};

function mismatchOf({ channels }: Converter, kind: Mismatch) {
  const values = channels.map((channel) => significant(channel[kind], DIGITS));
  return { [kind]: values.length > 1 ? { cycle: values } : values[0]! };
}

const nameOf = ({ power, slopes }: Term): string => (slopes === 0 ? ORDINALS[power - 2]! : `slew${power}${slopes}`);
const raised = (base: string, power: number): string[] => (power === 0 ? [] : [power > 1 ? `${base}^${power}` : base]);

export function productOf(term: Term, taken: string): string {
  const factors = [nameOf(term), ...raised(taken, term.power), ...raised("slope[n]", term.slopes)];
  return `${factors.join(" * ")} / ${raised("level", term.power + term.slopes - 1)[0]}`;
}

/** s(n + skew) and its slope. With D for the derivative, a channel's bandwidth is 1 + droop·D² − dispersion·D³. */
function signalsOf({ freedom }: Converter, { taps, trueBand }: Sampler): NonNullable<System["keys"]["signals"]> {
  const band: [number, number] = [trueBand.low, trueBand.high];
  const [late, dx, dx2, dx3] = taps.map(
    (count, order) =>
      count > 0 && { filter: { ...(order === 0 ? { delay: "-skew" } : { derivative: order }), taps: count, band } },
  );
  const third = [
    ...(freedom.droop && late ? ["+ droop * skew * dx3[n]"] : []),
    ...(freedom.dispersion ? ["- dispersion * dx3[n]"] : []),
  ];
  const bandwidth = [...(dx2 && freedom.droop ? ["+ droop * dx2[n]"] : []), ...(dx3 ? third : [])];
  const isSkewed = dx2 && freedom.skew;
  return {
    ...(dx && isSkewed && { dx }),
    ...(dx2 && { dx2 }),
    ...(dx3 && { dx3 }),
    ...(bandwidth.length > 0
      ? { ...(late && { late }), s: { of: [late ? "late[n]" : "x[n]", ...bandwidth].join(" ") } }
      : late && { s: late }),
    ...(dx && { slope: isSkewed ? { of: "dx[n] + skew * dx2[n]" } : dx }),
  };
}

export function systemOf(converter: Converter, sampler: Sampler | undefined): System {
  const { freedom, peak, noise } = converter;
  const signals = sampler ? signalsOf(converter, sampler) : {};
  const terms = converter.terms.filter(({ slopes }) => slopes === 0 || signals.slope);
  const mismatches = (["skew", "droop", "dispersion"] as const).filter(
    (kind) => freedom[kind] && JSON.stringify(signals).includes(kind),
  );
  const parameters = {
    ...mismatchOf(converter, "offset"),
    ...mismatchOf(converter, "gain"),
    ...(terms.length > 0 && { level: significant(peak, DIGITS) }),
    ...Object.fromEntries(terms.map((term) => [nameOf(term), significant(term.weight, DIGITS)])),
    ...Object.fromEntries(mismatches.flatMap((kind) => Object.entries(mismatchOf(converter, kind)))),
  };
  const taken = signals.s ? "s[n]" : "x[n]";
  const curve = terms.map((term) => productOf(term, taken));
  const bent = curve.length > 0 ? `(${[taken, ...curve].join(" + ")})` : taken;
  const kernels = [{ expression: fill(`gain * ${bent} + offset`.split(/ (?=\+)/), 110).join("\n") }];
  const keys = {
    mode: "post" as const,
    inputBound: roundedUp(peak, 3),
    parameters,
    ...(sampler && { signals }),
    kernels,
  };
  return { keys, error: decibels(2 * (noise / peak) ** 2), comments: COMMENTS };
}
