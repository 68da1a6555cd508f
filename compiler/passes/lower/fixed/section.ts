/** One section in integers. Each value gets a format that holds its range: in narrow words where a budget allows. */
import { supremumOf } from "../../../math/bounds/profile.ts";
import { insideCyclingFilters } from "../../program/cycling.ts";
import { Graph, isZero, negated } from "../../program/graph.ts";
import { operandsOf } from "../../program/program.ts";
import type { Line, LineUse, Loop, Node, NodeOf, Recursion, Section } from "../../program/program.ts";
import type { SetWord } from "../../program/set-words.ts";
import { EXACT, SectionBounds } from "../rounding/section.ts";
import type { Rounding } from "../rounding/section.ts";
import type { Fixed, Format } from "./arithmetic.ts";
import { integerCall } from "./calls.ts";
import { Ceilings } from "./ceilings.ts";
import type { Room } from "./ceilings.ts";
import { refuseFormula, setting, table } from "./coefficients.ts";
import { insideCurves, integerCurve } from "./curve.ts";
import { countdown, ROUNDING_ROOM } from "./filters.ts";
import { Hardware } from "./hardware.ts";
import { columnEntry, interpolationsIn } from "./lookup.ts";
import * as Integer from "./arithmetic.ts";
import { ROUNDED } from "./products.ts";
import { Sensitivity } from "./sensitivity.ts";
import { cyclingSum, loopTotals } from "./loops.ts";
import { placesRead, setFormat } from "./set.ts";
import { narrowSum, productsOf, wideSum } from "./sums.ts";
import { Words } from "./words.ts";

export interface Surroundings extends Room {
  /** The formats of the ports as the section finds them. */
  readonly ports: ReadonlyMap<string, Format>;
  /** The formats in which it must leave some of them. */
  readonly pinned: ReadonlyMap<string, Format>;
  /** The words of the runtime coefficients. */
  readonly set: readonly SetWord[];
  readonly rootBits: number;
  /** Whether a limit can hold the iterate at the end of its range. */
  readonly isLimited: boolean;
  /** With this, a value stays within 32 bits wherever its rounding moves the output by less than `tolerance`. */
  readonly budget?: {
    readonly tolerance: number;
    readonly isShort: boolean;
    readonly hasSlices: boolean;
    rangeOfPort(port: string): number;
  };
}

type Values = Map<Node, Fixed>;

function isFeedback(source: Node): boolean {
  return source.op === "call" && source.name === "settle";
}

/** In narrow words, a line longer than this costs less to slide than to shift. */
const MAX_SHIFTED_DEPTH = 6;

/** A curve's input has 30 bits, and its points may be moved by 10⁻⁷ of their rise. In parts of its size. */
const CURVE_ERROR = 2 ** -21;
/** In slices, its t has 16 bits, and so has the rate that gives t. A parameter has 18. */
const SLICE_ERRORS = { curve: 2 ** -13, setting: 2 ** -16 };

class Quantizer {
  /** The most that each operation, line and port loses. */
  readonly losses = new Map<Node | Line | string, number>();
  private readonly roots = new Map<Node, number>();
  readonly graph = new Graph();
  readonly values: Values = new Map();
  readonly lines: ReadonlyMap<Line, { line: Line; source: Node }>;
  private readonly section: Section;
  private readonly narrow: { words: Words; sensitivity: Sensitivity; tolerance: number } | undefined;
  readonly hardware: Hardware | undefined;
  /** Sums whose terms go into the accumulator of their one user. */
  private readonly merged: ReadonlySet<Node>;
  private readonly stored = new Map<Line, Fixed>();
  private readonly surroundings: Surroundings;
  /** Formats that are not left to a value's range. */
  private readonly formats = new Map<Node, Format>();
  private readonly totals = new Map<Loop, Fixed[]>();
  private readonly countdowns = new Map<Recursion, Node>();
  private readonly ceilings: Ceilings;
  /** What is fed back is rounded to the format of its line at once. */
  private readonly settledAs = new Map<Node, Node>();

  constructor(section: Section, surroundings: Surroundings) {
    this.section = section;
    this.surroundings = surroundings;
    this.ceilings = new Ceilings(section, surroundings, (node) =>
      node.op === "tap" && this.lines.has(node.line) ? this.past(node.line).format : this.values.get(node),
    );
    const { budget } = surroundings;
    this.narrow = budget && {
      words: new Words(this.graph),
      sensitivity: new Sensitivity(
        section,
        new SectionBounds(section, (port) => ({ range: budget.rangeOfPort(port), error: 0 }), EXACT),
      ),
      tolerance: budget.tolerance,
    };
    this.hardware = budget?.hasSlices ? new Hardware(this.graph, section, this.narrow!.sensitivity) : undefined;
    this.lines = new Map(section.lines.map(({ line, source }) => [line, { line: this.graph.openLine(), source }]));
    // A result that nothing else needs is rounded to its port's format at once.
    const results = [...section.outputs.values()];
    const needed = new Set([...section.nodes.flatMap(operandsOf), ...section.lines.map((use) => use.source)]);
    for (const [port, node] of section.outputs) {
      const format = surroundings.pinned.get(port);
      if (format && !needed.has(node) && results.indexOf(node) === results.lastIndexOf(node))
        this.formats.set(node, format);
    }
    for (const node of section.nodes)
      if (node.op === "call" && node.name === "settle") this.settledAs.set(node.operands[0]!, node);
    this.merged = budget ? interpolationsIn(section) : new Set();
    const inner = new Set([...insideCurves(section), ...(this.hardware ? [] : insideCyclingFilters(section))]);
    for (const node of section.nodes) if (!this.merged.has(node) && !inner.has(node)) this.define(node, this.values);
  }

  /** The error that one rounding of a value, or of what a line stores, may have. */
  private toleranceOf(value: Node | Line): number {
    return this.narrow ? this.narrow.tolerance / Math.max(this.narrow.sensitivity.gainOf(value), 2 ** -60) : 0;
  }

  convert(value: Fixed, format: Format): Fixed {
    return this.narrow ? this.narrow.words.convert(value, format) : Integer.convert(this.graph, value, format);
  }

  /** What a line keeps of its source: 16 bits, where those are enough and the line is long. */
  storedIn(line: Line): Fixed {
    if (!this.stored.has(line)) {
      const { source } = this.lines.get(line)!;
      const value = this.values.get(source)!;
      const short = Integer.formatFor(Integer.reachOf(value), 16);
      const isLong = this.section.lines.some((use) => use.line === line && use.depth > MAX_SHIFTED_DEPTH);
      const isEnough = isLong && !isFeedback(source) && ROUNDED * 2 ** short.exponent <= this.toleranceOf(line);
      this.stored.set(line, isEnough && !Integer.fitsHalf(value) ? this.convert(value, short) : value);
      this.losses.set(line, Integer.lostIn(value, this.stored.get(line)!));
    }
    return this.stored.get(line)!;
  }

  /** For a certified spec, whose ceilings hold the exact values. */
  rounding(): Rounding {
    const { losses, section } = this;
    const reach = (node: Node): number => this.ceilings.inUse(node);
    return {
      of: (node, size) =>
        section.curves.has(node) ? (this.hardware ? SLICE_ERRORS.curve : CURVE_ERROR) * size : (losses.get(node) ?? 0),
      underRoot: (node) => this.roots.get(node) ?? Math.sqrt(losses.get(node) ?? 0),
      stored: (place) => losses.get(place) ?? 0,
      ceiling: (node) => (section.amplitudes.has(node) ? reach(node) : Infinity),
      room: (node) => reach(node) * (1 - 1 / ROUNDING_ROOM),
    };
  }

  /** A value that is fed back, in the format of its line. It is cleared when its recursion has rung out. */
  private settle(node: Node, raw: Fixed): Fixed {
    const { graph, countdowns } = this;
    const value = this.convert(raw, this.ceilings.of(node)!);
    const recursion = this.section.filters.get(node)?.recursion;
    const parts = recursion?.drive.map((part) => negated(part) ?? part).filter((part) => !isZero(part));
    if (!recursion || parts!.some((part) => part.op === "constant")) return value;
    const drive = parts!.flatMap((part) => this.values.get(part)?.node ?? []);
    if (!countdowns.has(recursion)) countdowns.set(recursion, countdown(graph, recursion, drive));
    const zero = graph.constant(0);
    return { ...Integer.formatOf(value), node: graph.call("pick", zero, countdowns.get(recursion)!, value.node, zero) };
  }

  /** A curve's input may be no node of the section, where a sum has looked through its sign or folded it away. */
  private valueOf(node: Node): Fixed {
    if (!this.values.has(node)) this.define(node, this.values);
    return this.values.get(node)!;
  }

  private define(node: Node, values: Values): void {
    const value = this.translate(node, values);
    const name = this.section.names.get(node);
    if (name !== undefined) this.graph.name(value.node, name);
    values.set(node, value);
    // Any other operation rounds or cuts twice at most, to the format of its result.
    if (!this.losses.has(node)) this.losses.set(node, value.most > 0 ? 2 ** (value.exponent + 1) : 0);
  }

  /** Feedback reads its line before the source is built, and relies on the source's ceiling. */
  private past(line: Line): { line: Line; format: Format } {
    const { line: copy, source } = this.lines.get(line)!;
    return {
      line: copy,
      format: Integer.formatOf(isFeedback(source) ? this.ceilings.of(source)! : this.storedIn(line)),
    };
  }

  private translate(node: Node, values: Values): Fixed {
    const { graph } = this;
    const curve = this.section.curves.get(node);
    if (curve) return integerCurve(graph, curve.spline, this.valueOf(curve.input), this.hardware !== undefined);
    switch (node.op) {
      case "constant":
        // A sum takes its constants as they are written, and counts their rounding itself.
        this.losses.set(node, 2 ** -30 * Math.abs(node.value));
        return Integer.constant(graph, node.value);
      case "port":
        return { ...this.surroundings.ports.get(node.port)!, node: graph.node(node) };
      case "tap":
      case "gather": {
        const { line, format } = this.past(node.line);
        return { ...format, node: graph.node({ ...node, line }) };
      }
      case "slot":
        return { ...setFormat(this.surroundings.set, placesRead(node)), node: graph.node(node) };
      case "periodic":
        return table(graph, node);
      case "setting": {
        const value = setting(graph, node.formula, this.hardware !== undefined);
        // Each parameter and each product of them is rounded to 31 bits.
        const steps = node.formula.reduce((count, { atoms }) => count + 2 * atoms.length, 1);
        const isNested = node.formula.some(({ atoms }) => atoms.some(({ kind }) => kind !== "parameter"));
        const step = this.hardware ? SLICE_ERRORS.setting * Integer.reachOf(value) : 2 ** (value.exponent + 1);
        this.losses.set(node, isNested ? Infinity : steps * step);
        return value;
      }
      case "sum":
        return this.section.cycling.has(node) && !this.hardware ? this.cycling(node) : this.sum(node, values);
      case "call":
        return this.call(node, values);
      case "total":
        if (!this.totals.has(node.loop))
          this.totals.set(
            node.loop,
            loopTotals(graph, node.loop, this.surroundings.set, (inner, known) => this.define(inner, known)),
          );
        return this.capped(node, this.totals.get(node.loop)![node.index]!);
      case "formula":
        return refuseFormula(node.formula);
      default:
        return values.get(node)!;
    }
  }

  /** Where one format cannot serve all taps, the sum is written out as any other. */
  private cycling(node: NodeOf<"sum">): Fixed {
    const filter = this.section.cycling.get(node)!;
    const { line, format } = this.past(filter.line);
    const newest = filter.first > 0 && this.graph.node({ op: "tap", line, delay: filter.first });
    const input = newest ? { ...format, node: newest } : this.storedIn(filter.line);
    const sum = cyclingSum(this.graph, { ...filter, line }, input, this.narrow && this.toleranceOf(node));
    if (sum) {
      const value = this.capped(node, sum);
      // The newest sample is taken as its line stores it.
      const stored = newest ? 0 : this.losses.get(filter.line)! * supremumOf(filter.taps[0]!.formula);
      this.losses.set(node, sum.error! + stored + Integer.lostIn(sum, value));
      return value;
    }
    for (const part of insideCyclingFilters(this.section)) if (part.id < node.id) this.valueOf(part);
    return this.sum(node, this.values);
  }

  private capped(node: Node, value: Fixed): Fixed {
    const ceiling = this.ceilings.of(node);
    return ceiling && ceiling.exponent < value.exponent ? this.convert(value, ceiling) : value;
  }

  private sum(node: NodeOf<"sum">, values: Values): Fixed {
    const { narrow, hardware } = this;
    const summands = node.summands.flatMap((summand) => {
      const [inner] = summand.factors;
      return inner.op === "sum" && this.merged.has(inner) ? inner.summands : [summand];
    });
    const sum = {
      ...productsOf(summands, values, (factor) => narrow?.sensitivity.sizeOf(factor) ?? 0),
      format: this.formats.get(node),
      ceiling: this.ceilings.of(this.settledAs.get(node) ?? node),
    };
    const sliced = hardware?.sum(node, summands, values, this.toleranceOf(node), sum);
    const { value, loss, underRoot } =
      (hardware
        ? sliced && { value: sliced, loss: sliced.error!, underRoot: hardware.underRoot(node, sliced.error!) }
        : narrow && narrowSum(narrow.words, sum, this.toleranceOf(node))) ?? wideSum(this.graph, sum);
    this.losses.set(node, loss);
    if (underRoot !== undefined) this.roots.set(node, underRoot);
    return value;
  }

  private call(node: NodeOf<"call">, values: Values): Fixed {
    const { graph, narrow } = this;
    const { rootBits, budget, set } = this.surroundings;
    const operands = node.operands.map((operand) => values.get(operand)!);
    if (node.name === "settle") return this.settle(node, operands[0]!);
    if (node.column) return columnEntry(graph, node, operands[0]!, this.section.names.get(node) ?? "entry", set);
    const tabled = this.hardware?.call(node, values, this.toleranceOf(node) / narrow!.sensitivity.sizeOf(node) || 0);
    if (tabled) {
      this.losses.set(node, tabled.error!);
      return tabled;
    }
    const { value, loss } = integerCall(node, operands, {
      graph,
      rootBits,
      narrow: narrow?.words,
      // An iterate of 16 bits has no use for more.
      isTolerable: (error) => budget!.isShort || error * narrow!.sensitivity.sizeOf(node) <= this.toleranceOf(node),
      convert: (from, to) => this.convert(from, to),
    });
    if (loss !== undefined) this.losses.set(node, loss);
    return value;
  }
}

/** Also gives the format of each named value, and of each port that the section writes. */
export function quantizeSection(
  section: Section,
  surroundings: Surroundings,
): { section: Section; ports: Map<string, Format>; named: [string, Fixed][]; rounding: Rounding } {
  const quantizer = new Quantizer(section, surroundings);
  const { graph, values, lines } = quantizer;
  const stored = new Map([...lines].map(([old, { line }]) => [line, quantizer.storedIn(old)]));
  for (const [line, { node }] of stored) graph.feed(line, node);
  const inNarrowWords = (use: LineUse): LineUse => ({
    ...use,
    isShort: stored.has(use.line) && Integer.fitsHalf(stored.get(use.line)!),
    sliding: use.sliding || use.depth > MAX_SHIFTED_DEPTH,
  });
  const outputs = [...section.outputs].map(([port, node]) => {
    const format = surroundings.pinned.get(port);
    const value = format ? quantizer.convert(values.get(node)!, format) : values.get(node)!;
    // A word of 16 bits, or one in hardware, ends one step short of its range.
    const end = format && (format.isShort || quantizer.hardware) && surroundings.isLimited ? 2 ** format.exponent : 0;
    quantizer.losses.set(port, Integer.lostIn(values.get(node)!, value) + end);
    return { port, node: graph.name(value.node, `next ${port}`), format: Integer.formatOf(format ?? value) };
  });
  const finished = graph.finish(section, new Map(outputs.map(({ port, node }) => [port, node])));
  return {
    section:
      surroundings.budget || finished.cycling.size > 0
        ? { ...finished, lines: finished.lines.map(inNarrowWords) }
        : finished,
    ports: new Map(outputs.map(({ port, format }) => [port, format])),
    rounding: quantizer.rounding(),
    named: section.nodes.flatMap((node) =>
      section.names.has(node) && node.op !== "constant" && values.has(node)
        ? [[section.names.get(node)!, values.get(node)!]]
        : [],
    ),
  };
}
