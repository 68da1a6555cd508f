/** The fourth pass: a lowered program in one number type. */
import type { Form } from "../../math/algebra/form.ts";
import { Complex } from "../../math/numbers/complex.ts";
import { invert, peakGain } from "../../math/signals/filter.ts";
import { prove } from "../analysis/prove.ts";
import { rangesOf } from "../analysis/ranges.ts";
import type { Ranges, Scale } from "../analysis/ranges.ts";
import { isFixed } from "../program/number-type.ts";
import type { NumberType } from "../program/number-type.ts";
import type { Program } from "../program/program.ts";
import { floatErrorOf } from "./rounding/float.ts";
import { driftOf } from "./rounding/program.ts";
import type { Arithmetic } from "./rounding/program.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { checkFixed, quantize } from "./fixed/index.ts";
import type { FixedType, Narrowing, ValueFormat } from "./fixed/index.ts";
import type { Lowering, Plan } from "./index.ts";
import { lowerLinearizer } from "./linearizer.ts";
import { OUTPUT_FILTER } from "./output-filter.ts";
import type { Strategy } from "./strategy.ts";
import { MAX_INTERVALS, tablesFinding, tabulateOn } from "./structure/tabulate.ts";
import { inUnits, rescaled } from "./units.ts";
import { checkRange } from "./range.ts";

/** A program that is ready to be printed. */
export interface Code {
  readonly type: NumberType;
  readonly program: Program;
  /** The proved distance from f64, for any signal within `inputBound` that fits the full scales. Infinity if none is. */
  readonly errorBound?: () => number;
  readonly fixed?: {
    readonly ranges: Ranges;
    readonly formats: readonly ValueFormat[];
    /** Inside the program, and in its formats, signals are divided by this. */
    readonly unit: number;
    /** Says which tables stand for polynomials, if some do. */
    readonly tables: string | undefined;
  };
}

/** A program that is still in real numbers, with its signals divided by `unit`. */
export interface Prepared {
  readonly program: Program;
  readonly unit: number;
  /** In the program's units. */
  readonly ranges: Ranges;
  readonly tables?: string;
  readonly changes?: Arithmetic["changes"];
  /** In the spec's units. */
  readonly stated: Ranges;
}

/** An output's full scale of up to this many times the iterate's range serves as that range, which saves a rounding. */
const NEARLY = 1.5;
/** I and Q saturate each on its own, so an envelope can reach √2. A table goes a little further. */
const BEYOND = 1.001;

/** Each sample meets one gain, which a table can give, in three multipliers. */
const FOR_SLICES: Partial<Strategy> = { samplesFirst: true, multipliers: 3 };

/** Ranges have room for this many times the proved error of the wide arithmetic, which narrow words may use. */
const ROOM = 32;
/** More than this part of the iterate's range would cost bits, for a bound too large to be of use. */
const MOST_ROOM = 2 ** -6;

/** The ranges, with room for the rounding that the program is proved to have. */
function rangesFor(plan: Plan, program: Program, type: FixedType): Ranges {
  const proof = prove(plan);
  const tight = rangesOf(proof, type, 0);
  if (!tight.proved) return tight;
  // Slices round as coarsely as the budget allows, whatever wide words would do.
  if (type === "fpga") return rangesOf(proof, type, MOST_ROOM * tight.iterate);
  const { iterate } = driftOf(proof, program, quantize(program, plan.model, tight, type).arithmetic, 1, 0);
  return rangesOf(proof, type, Math.min(ROOM * iterate, MOST_ROOM * tight.iterate));
}

/**
 * With `isScaled`, signals are in parts of the iterate's range, so that a sample fills 16 bits. With `steps`, polynomials
 * of one envelope become tables with so many rows for that range. Programs with filters keep the spec's units and terms.
 */
export function forFixedPoint(
  plan: Plan,
  lowering: Lowering,
  type: FixedType,
  { isScaled = false, steps = 0 } = {},
): Prepared {
  const { candidate } = lowering;
  const suited = (own: Strategy): Strategy => (type === "fpga" ? { ...own, ...FOR_SLICES } : own);
  const strategy = suited(lowering.strategy);
  const start = lowering.start && { ...lowering.start, strategy: suited(lowering.start.strategy) };
  const { model } = plan;
  const { runtime } = lowering.program;
  const program = { ...lowerLinearizer(model, { form: candidate.form, strategy }, start, false), runtime };
  const ranges = rangesFor(plan, program, type);
  const hasFilters =
    model.written !== undefined ||
    program.sections.some(({ name, filters }) => name !== OUTPUT_FILTER.name && filters.size > 0);
  if (!isScaled || hasFilters || !(ranges.iterate > 0)) return { program, unit: 1, ranges, stated: ranges };

  const { input, output, iterate, deviation, demand } = ranges;
  // In hardware, a power of two is free and any other factor is not.
  const nearest = type === "fpga" ? output * 2 ** Math.ceil(Math.log2(iterate / output)) : output;
  const unit = type === "fpga" || (nearest >= iterate && nearest <= NEARLY * iterate) ? nearest : iterate;
  const inUnit = ({ full, centre }: Scale): Scale => ({ full: full / unit, centre: centre / unit });
  const scales = { input: inUnit(ranges.scales.input), output: inUnit(ranges.scales.output) };
  const sizes = {
    scales,
    input: input / unit,
    output: output / unit,
    deviation: deviation / unit,
    demand: demand / unit,
  };
  const running = rescaled({ ...model, system: candidate.form, start: start?.form }, unit, unit).model;
  /** The form with tables that cover samples up to `reach`, where it is given `gain` times the sample. */
  const tabled = (
    form: Form,
    reach: number,
    gain: number,
  ): { form: Form; findings: string[]; change(size: number): number } => {
    const intervals = Math.ceil(BEYOND * steps * reach * (model.signal === "complex" ? Math.SQRT2 : 1));
    if (steps === 0 || intervals > MAX_INTERVALS) return { form, findings: [], change: () => 0 };
    const found = tabulateOn(form, gain / steps, intervals);
    return { ...found, findings: found.polynomials > 0 ? [tablesFinding(intervals, found.polynomials)] : [] };
  };
  const inverse = peakGain(invert(model.target));
  const gain = model.mode === "post" ? inverse : 1;
  const system = tabled(running.system, 1, gain);
  const first = running.start && tabled(running.start, sizes.input, 1);
  const findings = [...(model.iterations > 0 ? system.findings : []), ...(first?.findings ?? [])];
  return {
    program: lowerLinearizer(
      rescaled(model, unit, unit).model,
      { form: system.form, strategy },
      start && { ...start, form: first!.form },
      false,
    ),
    unit,
    ranges: { ...ranges, ...sizes, iterate: 1 },
    stated: ranges,
    changes: {
      start: (size) => first?.change(size) ?? 0,
      step: (size) => Complex.abs(model.relaxation) * (inverse / gain) * system.change(gain * size),
    },
    tables: findings.join(" ") || undefined,
  };
}

/** Fixed point is scaled for the ranges that the proof gives. `narrowing` is in the spec's units. */
export function inFixedPoint(plan: Plan, prepared: Prepared, type: FixedType, narrowing?: Narrowing): Code {
  const { unit, tables, changes, stated: ranges } = prepared;
  const { program, formats, arithmetic, leaving } = quantize(
    prepared.program,
    plan.model,
    prepared.ranges,
    type,
    narrowing && { ...narrowing, tolerance: narrowing.tolerance / unit, peak: narrowing.peak / unit },
  );
  // Estimated ranges may saturate.
  const errorBound = (): number =>
    ranges.proved
      ? driftOf(prove(plan), prepared.program, { ...arithmetic, changes }, unit, ranges.drift).output + leaving * unit
      : Infinity;
  return { type, program, errorBound, fixed: { ranges, formats, unit, tables } };
}

/** `narrowest` chooses the words of q15 and fpga, which takes trials of emitted code. */
export function specialize(
  plan: Plan,
  lowering: Lowering,
  type: NumberType,
  locate: LoadedSpec["locate"],
  narrowest: Readonly<Record<"q15" | "fpga", (plan: Plan) => Code>>,
): Code {
  const { model } = plan;
  const { program } = lowering;
  if (isFixed(type)) checkFixed(model, type);
  checkRange(program, model, type === "f32" ? type : "f64", locate);
  if (type === "f32") {
    const running = { ...model, system: lowering.candidate.form, start: lowering.start?.form ?? model.start };
    return { type, program, errorBound: () => floatErrorOf(prove(plan), program, inUnits(running).model !== running) };
  }
  if (!isFixed(type)) return { type, program };
  return type === "q31" ? inFixedPoint(plan, forFixedPoint(plan, lowering, type), type) : narrowest[type](plan);
}
