/** A program in fixed point. Samples come in as integers, are scaled to the iterate's format, and are scaled back. */
import { Form } from "../../../math/algebra/form.ts";
import type { Interval } from "../../../math/bounds/interval.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import type { Ranges } from "../../analysis/ranges.ts";
import { hasShortSamples } from "../../program/number-type.ts";
import { Graph } from "../../program/graph.ts";
import type { Program, Section } from "../../program/program.ts";
import { wordFor } from "../../program/set-words.ts";
import type { Arithmetic } from "../rounding/program.ts";
import type { Rounding } from "../rounding/section.ts";
import { Refusal } from "../../spec/model.ts";
import type { Tuned } from "../../spec/model.ts";
import { outputFilterGainOf } from "../../spec/wanted.ts";
import { OUTPUT_FILTER } from "../output-filter.ts";
import { valueRangesOf } from "../runtime/value-ranges.ts";
import { once, portsOf } from "../sections.ts";
import * as Integer from "./arithmetic.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import { parameterFormat } from "./coefficients.ts";
import { quantizeSection } from "./section.ts";
import { planSet } from "./set.ts";
import { Slices } from "./slices.ts";
import { Words } from "./words.ts";

export interface ValueFormat {
  readonly section: string;
  readonly name: string;
  /** The value is its integer divided by 2 to this power. */
  readonly fractionBits: number;
  /** Its largest magnitude. */
  readonly range: number;
  /** Whether it is saturated there. Other values cannot get beyond their range. */
  readonly saturates: boolean;
}

/** The bits of a sample, and those of a square root. */
const BITS = { q15: { sample: 16, root: 18 }, q31: { sample: 32, root: 26 }, fpga: { sample: 16, root: 18 } };

export type FixedType = keyof typeof BITS;

/** What narrow words may lose. Sizes are in the program's units. */
export interface Narrowing {
  /** The error that one rounding may cause at the output. */
  readonly tolerance: number;
  /** The peak of a signal in range. */
  readonly peak: number;
  readonly iterateBits: number;
}

/** An iterate whose range is 1 fills its bits, and saturates as a sample does. */
function iterateFormat(reach: number, bits: number): Format {
  if (reach !== 1 || bits === 32) return Integer.formatFor(reach, bits);
  return { exponent: 1 - bits, most: 2 ** (bits - 1), isShort: bits === 16 };
}

export function checkFixed({ method, coefficients, system, start }: Tuned, type: FixedType): void {
  const branches = [system, start].flatMap((form) => (form ? Form.branchesOf(form) : []));
  if (coefficients === "runtime" && branches.some(({ body }) => body.curves.length > 0)) {
    throw new Refusal(
      ["coefficients"],
      `a curve cannot have runtime coefficients in ${type}`,
      "its table of integers is made from its values: take f32, or a polynomial",
    );
  }
  if (method !== "richardson") {
    throw new Refusal(
      ["method"],
      `${method} is not available in ${type}`,
      "take richardson, with relaxation if need be, or f32",
    );
  }
}

function describe(section: string, name: string, value: Format, saturates: boolean): ValueFormat {
  return { section, name, fractionBits: 0 - value.exponent, range: Integer.reachOf(value), saturates };
}

/** An input sample as the integer that it stands for. */
export function rawSample(graph: Graph, port: string, { isUnsigned }: Ranges, type: FixedType = "q15"): Fixed {
  const node = graph.node({ op: "port", port });
  if (!isUnsigned) return { node, exponent: 0, most: 2 ** (BITS[type].sample - 1), isShort: hasShortSamples(type) };
  return { node: graph.name(graph.call("mask", node, graph.constant(0xffff)), "code"), exponent: 0, most: 0xffff };
}

/** The samples that stand for readings within an interval. */
function samplesWithin(
  { low, high }: Interval,
  { scales, samples, isUnsigned }: Ranges,
  one: number,
): Program["readings"] {
  const [first, last] = [low, high].map((end) =>
    significant(((end - scales.input.centre) / scales.input.full) * one, 13),
  );
  const kept = (sample: number): number => Math.max(samples.low, Math.min(samples.high, sample)) + 0;
  return { low: kept(Math.ceil(first!)), high: kept(Math.floor(last!)), isUnsigned };
}

export function quantize(
  program: Program,
  model: Tuned,
  ranges: Ranges,
  type: FixedType,
  narrowing?: Narrowing,
): { program: Program; formats: ValueFormat[]; arithmetic: Arithmetic; leaving: number } {
  const one = 2 ** (BITS[type].sample - 1);
  const raws = portsOf("raw", model.signal);
  const iterate = iterateFormat(ranges.iterate, narrowing?.iterateBits ?? 32);
  const filtered = iterateFormat(ranges.iterate * outputFilterGainOf(model), narrowing?.iterateBits ?? 32);
  const ports = new Map<string, Format>();
  const formats = [describe("all", "x", iterate, true)];

  const { runtime } = program;
  const set = runtime ? planSet(program, valueRangesOf(model)) : [];
  const samples = new Set(["x", "y"].flatMap((name) => portsOf(name, model.signal)));
  const budget = narrowing && {
    tolerance: narrowing.tolerance,
    isShort: narrowing.iterateBits === 16,
    hasSlices: type === "fpga",
    rangeOfPort: (port: string) => (samples.has(port) ? narrowing.peak : 1),
  };
  const losses = new Map<string, number>();
  const roundings = new Map<Section, Rounding>();
  /** In last bits of the output. */
  const leaving: number[] = [];
  /** weight·value + offset within 32 bits, where the budget allows it. In the result, `unit` stands for 1. */
  const scaledInWords = (graph: Graph, weight: number, a: Fixed, offset: number, unit: number): Fixed | undefined =>
    narrowing && new (type === "fpga" ? Slices : Words)(graph).sum([{ weight, a }], offset, unit * narrowing.tolerance);

  const entry = new Graph();
  const entered = program.inputs.flatMap((names, k) => {
    const raw = rawSample(entry, raws[k]!, ranges, type);
    const format = names.includes(program.outputs[k]!) ? iterate : Integer.formatFor(ranges.input * (1 + 1e-6));
    const [weight, offset] = [ranges.scales.input.full / one, ranges.scales.input.centre];
    const word = scaledInWords(entry, weight, raw, offset, 1);
    return names.map((name) => {
      const isIterate = name === program.outputs[k];
      const wanted = isIterate || !narrowing ? format : Integer.formatFor(ranges.input * (1 + 1e-6));
      const value = word && (isIterate ? new Words(entry).convert(word, iterate) : word);
      const { node, error } = value ?? Integer.sum(entry, [{ weight, a: raw }], offset, wanted);
      // The highest sample is a whole step below the full scale.
      losses.set(name, weight + (word ? word.error! + Integer.lostIn(word, value!) : error!));
      ports.set(name, value && !isIterate ? Integer.formatOf(value) : wanted);
      return [name, entry.name(node, `scaled ${name}`)] as const;
    });
  });

  const sections = program.sections.map((section): Section => {
    // Passes hand their ports to each other, so these keep their formats.
    const carried = section.passes > 1 ? [...ports] : [];
    const left = section.name === OUTPUT_FILTER.name ? filtered : iterate;
    const pinned = new Map([...carried, ...program.outputs.map((port) => [port, left] as const)]);
    const result = quantizeSection(section, {
      ports,
      pinned,
      set,
      headroom: ranges.headroom,
      excess: (gain) => gain * ranges.deviation + ranges.demand,
      rootBits: BITS[type].root,
      isLimited: model.limit < Infinity,
      budget,
    });
    roundings.set(section, result.rounding);
    for (const [port, format] of result.ports) ports.set(port, format);
    for (const [name, value] of result.named) {
      formats.push(describe(section.name, name, value, value.node.op === "fixed" && value.node.range !== undefined));
    }
    return result.section;
  });

  const exit = new Graph();
  const left = program.outputs.map((port, k) => {
    const x = { ...ports.get(port)!, node: exit.node({ op: "port", port }) };
    const weight = one / ranges.scales.output.full;
    const offset = 0 - weight * ranges.scales.output.centre;
    const word = scaledInWords(exit, weight, x, offset, weight);
    const { node, error } = word
      ? new Words(exit).convert(word, { exponent: 0, most: one, isShort: true })
      : Integer.sum(exit, [{ weight, a: x }], offset, { exponent: 0, most: one - 1 }, true);
    leaving.push(Math.max(1, word ? word.error! + Integer.lostIn(word, { exponent: 0, most: one }) : error!));
    return [raws[k]!, exit.name(node, `next ${raws[k]}`)] as const;
  });

  return {
    formats,
    arithmetic: { entering: (port) => losses.get(port)!, within: (section) => roundings.get(section)! },
    leaving: (Math.hypot(...leaving) * ranges.scales.output.full) / one,
    program: {
      isComplex: program.isComplex,
      inputs: raws.map((raw) => [raw]),
      sections: [
        entry.finish(once("enter", "Scales the input from its full scale."), new Map(entered)),
        ...sections,
        exit.finish(once("leave", "Scales the result to the output's full scale."), new Map(left)),
      ],
      outputs: raws,
      ...(program.readings && { readings: samplesWithin(program.readings, ranges, one) }),
      ...(runtime && {
        runtime: {
          values: runtime.values.map((value, k) => wordFor(value, set[k]!.fractionBits)),
          structure: runtime.structure,
          words: set,
        },
      }),
      definitions: model.definitions,
      parameters: program.parameters.map((parameter) => ({
        ...parameter,
        scale: 2 ** -parameterFormat(parameter).exponent,
      })),
    },
  };
}
