/**
 * The register form, for a small model on AVX-512. Vectors go from the input through all passes to the output with no
 * buffer between them, and a delayed vector is cut out of its two neighbours. The state is that of the block form.
 */
import { allPorts, columnsOf, loopsOf, portsIn } from "../../program/program.ts";
import type { LineUse, Node, NodeOf, Section } from "../../program/program.ts";
import { sweepsOf } from "../../program/schedule.ts";
import { capacityOf, isShortPeriod, roundUp } from "../../program/storage.ts";
import { Namer, snakeCase } from "../names.ts";
import { SectionView } from "../scope.ts";
import { offset } from "../text.ts";
import { bodyOf } from "./arithmetic.ts";
import type { Body } from "./arithmetic.ts";
import { asLanes, clockVariables, coefficientInBlock, dialectOf, partOf } from "./dialect.ts";
import { isSmall, RESERVED, routineOf } from "./routine.ts";
import type { Routine } from "./routine.ts";
import { pastField, SET } from "./state.ts";
import type { CFile } from "./syntax.ts";

/**
 * How many vectors go through a pass before the next pass starts. One pass over a vector is a long chain of dependent
 * operations, and it takes eight such chains to keep the processor busy. The smaller groups are for short calls.
 */
const GROUPS = [8, 4, 2, 1];

/** Feedback and formulas run sample by sample. Long lines, loops and look-ups index memory by a variable. */
function fitsRegisters(section: Section): boolean {
  const { lines, nodes } = section;
  const isIndexed = lines.some(({ sliding }) => sliding) || loopsOf(nodes).length + columnsOf(nodes).length > 0;
  return !isIndexed && sweepsOf(section).every(({ serial }) => !serial);
}

/** The groups that `process` takes, longest first. None is longer than a block, which is as far as the tables reach. */
export function groupsOf({ unit: { program }, shape, traits }: CFile): { vectors: number; samples: number }[] {
  if (!traits.units.includes("avx512")) return [];
  const all = GROUPS.map((vectors) => ({ vectors, samples: vectors * shape.lanes }));
  const groups = all.filter(({ samples }) => samples <= shape.blockSize);
  return groups.length > 1 && isSmall(program) && program.sections.every(fitsRegisters) ? groups : [];
}

/** One pass over the vector that starts `i` samples into its group, and holds `size` samples. */
function routine(source: CFile, section: Section): Routine {
  const { lanes } = source.shape;
  const view = new SectionView(section, source.resources);
  const ports = portsIn(section);
  const past = (use: LineUse): string => pastField(source, use);
  const length = (use: LineUse): number => capacityOf(use, source.shape);
  const newest = (use: LineUse): string => asLanes(source, use.source, body.value(use.source));
  const tap = ({ line, delay }: NodeOf<"tap">): string => {
    const use = section.lines.find((candidate) => candidate.line === line)!;
    const before = (back: number): string =>
      back === 0 ? newest(use) : source.macro("load", offset(past(use), length(use) - back));
    const whole = roundUp(delay, lanes);
    return whole === delay ? before(whole) : source.macro("cut", before(whole), before(whole - lanes), delay % lanes);
  };
  const read = (node: Node): string => {
    if (node.op === "port") return `*${snakeCase(node.port)}`;
    if (node.op === "tap") return tap(node);
    return coefficientInBlock(source, view, node, (table, index) => source.macro("load", `${table} + ${index}`));
  };
  const gather = (): never => {
    throw new Error("The register form has no loops");
  };
  const dialect = dialectOf(source, view, { isVector: true, set: SET, read, gather });
  const namer = new Namer(snakeCase, [...RESERVED, ...ports.map(snakeCase), ...section.lines.map(past)]);
  const results = [...section.outputs.values(), ...section.lines.map((use) => use.source)];
  // In the order of the sweeps, a line's newest vector is there before any tap needs it.
  const nodes = sweepsOf(section).flatMap((sweep) => sweep.nodes);
  const body: Body = bodyOf(source, { dialect, namer, names: view.names }, nodes, results);
  body.compute();
  const closing = [
    ...section.lines.map((use) => `${source.helper("remember", past(use), length(use), newest(use), "size")};`),
    ...[...section.outputs].map(([port, node]) => `*${snakeCase(port)} = ${asLanes(source, node, body.value(node))};`),
  ];
  const opening = [
    ...clockVariables(view),
    ...section.lines.map((use) => `${source.sample} *const ${past(use)} = ${partOf(view, past(use), length(use))};`),
  ];
  const isPeriodic = section.nodes.some((node) => "period" in node && (node.op === "periodic" || node.period > 1));
  const parameters = [
    ...(isPeriodic ? [{ type: "size_t ", name: "i", value: "i" }] : []),
    ...(section.lines.length > 0 ? [{ type: "size_t ", name: "size", value: "size" }] : []),
    ...ports.map((port) => ({
      type: `${section.outputs.has(port) ? "" : "const "}${source.symbol("lanes")} *`,
      name: snakeCase(port),
      value: `&${snakeCase(port)}[k]`,
    })),
  ];
  return routineOf(source, section, parameters, [...opening, ...body.lines, ...closing], source.macro("inlined"));
}

/** The routines, and the statements that take one group of vectors through them. */
export function inRegisters(source: CFile): { routines: Routine[]; body: string[] } {
  const { program } = source.unit;
  const { isComplex, inputs, sections, outputs } = program;
  const routines = sections.map((section) => routine(source, section));
  const vector = (port: string): string => `${snakeCase(port)}[k]`;
  const received = (channel: number): string =>
    isComplex ? source.macro("channel", "input + 2 * i", channel) : source.macro("load", "input + i");
  const steps = [
    ...inputs.flatMap((ports, channel) => ports.map((port) => `${vector(port)} = ${received(channel)}`)),
    ...routines.flatMap(({ unrolled }) => unrolled.map((call) => call.replace(/;$/, ""))),
    isComplex
      ? source.macro("store pairs", "output + 2 * i", ...outputs.map(vector))
      : source.macro("store", "output + i", ...outputs.map(vector)),
  ];
  const advance = (period: number): string =>
    `state->phase${period} = (uint32_t)((state->phase${period} + vectors * size) % ${period});`;
  const body = [
    ...allPorts(program).map((port) => `${source.symbol("lanes")} ${snakeCase(port)}[${GROUPS[0]}];`),
    ...steps.map((step) => `${source.macro("each vector", step)};`),
    ...source.resources.periods.map((period) =>
      isShortPeriod(period, source.shape) ? `if (vectors * size % ${period} != 0) ${advance(period)}` : advance(period),
    ),
    ...(source.resources.time ? ["state->time += (double)(vectors * size);"] : []),
    ...(sections.some(({ lines }) => lines.length > 0) ? [] : ["(void)size;"]),
  ];
  return { routines, body };
}
