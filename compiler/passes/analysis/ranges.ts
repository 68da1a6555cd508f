/** The ranges for which fixed point is scaled. lower/fixed/README.md derives those of a certified spec. */
import type { Interval } from "../../math/bounds/interval.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { roundedUp } from "../../math/numbers/rounding.ts";
import { gainOf } from "../../math/signals/filter.ts";
import { Refusal } from "../spec/model.ts";
import { outputFilterGainOf } from "../spec/wanted.ts";
import { estimateOf, responseOf } from "./full-scale.ts";
import type { Estimate } from "./full-scale.ts";
import type { Proof } from "./prove.ts";
import { offsetPeak } from "./psi.ts";

/** A sample of 1.0 stands for `centre` + `full`, and one of 0 for `centre`. */
export interface Scale {
  readonly full: number;
  readonly centre: number;
}

export interface Ranges {
  /** The largest magnitudes that samples stand for. */
  readonly input: number;
  readonly output: number;
  readonly scales: { readonly input: Scale; readonly output: Scale };
  /** Whether an input sample of 16 bits is read without a sign. */
  readonly isUnsigned: boolean;
  /** The lowest and the highest input sample. */
  readonly samples: Interval;
  /** Where iterates are saturated. */
  readonly iterate: number;
  /** What enters a clamp, and what leaves L⁻¹, is saturated at this many times the size that it tends to. */
  readonly headroom: number;
  /** For a certified post-linearizer: how far an iterate can lie from the solution. L⁻¹ magnifies this part. */
  readonly deviation: number;
  /** For pre: the size of y and of μy. What leaves L⁻¹ is within that plus the difference of two iterates. */
  readonly demand: number;
  /** Whether the ranges are proved to hold every signal within `inputBound`. Otherwise they are estimates. */
  readonly proved: boolean;
  /** The rounding error of an iterate for which proved ranges have room, in the spec's units. */
  readonly drift: number;
}

const ONE = { q15: 2 ** 15, q31: 2 ** 31, fpga: 2 ** 15 };

type Inner = Pick<Ranges, "output" | "iterate" | "headroom" | "deviation">;

/** Noise lifts a real signal above what the model can give. Ranges lie this factor above their proof, where the full scale does. */
const SPARE = 1.25;
/** L⁻¹ magnifies noise too, and gets this factor. */
const FILTER_SPARE = 2;

function estimatedRanges({ model, analysis }: Proof, { unlimited }: Estimate): Inner {
  const iterate = Math.min(unlimited, model.limit);
  return {
    output: roundedUp(outputFilterGainOf(model) * iterate, 4),
    iterate,
    headroom: FILTER_SPARE * Math.max(1, unlimited / analysis.boundFunction.amplitude, unlimited / model.limit),
    deviation: 0,
  };
}

function provedRanges(proof: Proof, estimate: Estimate, drift: number): Inner {
  const { model, analysis, certificate } = proof;
  const { mode, inputBound, fullScale, limit, iterations } = model;
  const { amplitude } = analysis.boundFunction;
  const { step, relaxation } = proof.iteration!;
  const { input, target, first } = estimate;
  const peaks = certificate.peaks.slice(0, iterations + 1);
  const peak = Math.max(...peaks);
  const filterGain = outputFilterGainOf(model);

  // A full scale or a limit that the spec states is there to be reached.
  const [usual, offset] = mode === "pre" ? [inputBound, 0] : [responseOf(proof), offsetPeak(model)];
  const drive = usual > 0 ? Math.max(1, (input - offset) / usual) : 1;
  const wanted = Math.max(
    SPARE * peak * (fullScale.output ? 1 : drive),
    (fullScale.output ?? 0) / filterGain,
    limit < Infinity ? limit : 0,
  );
  const estimated = Math.min(estimate.unlimited, limit);
  const iterate = Math.min(limit, Math.max(peak + drift, Math.min(wanted, estimated)));

  // A step gives μy + G{x}, and only a limit keeps that from being the next iterate.
  const y = mode === "pre" ? target : Math.min(target, SPARE * drive * usual);
  const stepped = (): number => (iterations > 0 ? relaxation * y + step.sharp(iterate, "value") : 0);
  const unclamped = limit < Infinity ? Math.max(model.start ? first : y, stepped()) + drift : iterate;
  const hasFilter = !gainOf(model.target) || model.written !== undefined;
  const filtered = Math.max(FILTER_SPARE * iterate, mode === "pre" ? iterate + unclamped : 0);
  return {
    output: roundedUp(
      Math.max(filterGain * estimated, Math.min(filterGain * peaks.at(-1)!, analysis.peak ?? Infinity) * (1 - 1e-9)),
      4,
    ),
    iterate,
    headroom: Math.max(1, unclamped / limit, hasFilter ? filtered / amplitude : 0),
    deviation: mode === "post" ? Math.max(...analysis.errorBounds) / filterGain + drift : 0,
  };
}

function scaleOf(full: number, span: Interval | undefined): Scale {
  return span ? { full: (span.high - span.low) / 2, centre: (span.high + span.low) / 2 } : { full, centre: 0 };
}

/** For Richardson's iteration, the only one in fixed point. */
export function rangesOf(proof: Proof, type: keyof typeof ONE, drift: number): Ranges {
  const { mode, relaxation, fullScale } = proof.model;
  const estimate = estimateOf(proof);
  // A reading that is held or continued is none that the model gives, so the proof does not cover it.
  // Nor does it cover another set of coefficients.
  const proved = proof.certificate.certified && !proof.model.range && proof.model.coefficients === "baked";
  const inner = proved ? provedRanges(proof, estimate, drift) : estimatedRanges(proof, estimate);
  const [{ input }, output, { spans, bits }] = [estimate, fullScale.output ?? inner.output, fullScale];
  const one = ONE[type];
  if (!Number.isFinite(input + output + inner.iterate))
    throw new Refusal(
      ["fullScale"],
      `${type} needs ranges, and none follow from this spec`,
      "state fullScale and limit",
    );
  return {
    ...inner,
    input,
    output,
    scales: { input: scaleOf(bits ? one : input, spans?.input), output: scaleOf(output, spans?.output) },
    isUnsigned: bits === 16 && type !== "q31",
    samples: bits ? { low: 0, high: 2 ** bits - 1 } : { low: -one, high: one - 1 },
    demand: mode === "pre" ? Math.max(1, Complex.abs(relaxation)) * estimate.target : 0,
    proved,
    drift,
  };
}
