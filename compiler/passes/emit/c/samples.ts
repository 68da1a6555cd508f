/** The per-sample form: no buffers, and the smallest state. */
import { hasShortSamples } from "../../program/number-type.ts";
import { insideCyclingFilters } from "../../program/cycling.ts";
import { allPorts, portsIn } from "../../program/program.ts";
import type { LineUse, Node, Section } from "../../program/program.ts";
import { capacityPerSample } from "../../program/storage.ts";
import { Namer, snakeCase } from "../names.ts";
import { SectionView } from "../scope.ts";
import { offset } from "../text.ts";
import { bodyOf } from "./arithmetic.ts";
import { withFilterLoops } from "./cycling.ts";
import { clockVariables, dialectOf, partOf, readCoefficient } from "./dialect.ts";
import { isInlined, RESERVED, routineOf } from "./routine.ts";
import type { Routine } from "./routine.ts";
import { leaderOf, pastField, positionField, SET } from "./state.ts";
import type { CFile } from "./syntax.ts";

function openLine(source: CFile, view: SectionView, use: LineUse): string[] {
  const past = pastField(source, use);
  const start = partOf(view, past, capacityPerSample(use));
  if (!use.sliding) return [`${source.lineType(use)} *const ${past} = ${start};`];
  const leader = leaderOf(source, view.section.lines, use);
  const position = `state->${positionField(source, leader)}[${view.inPass(1)}]`;
  return [
    ...(leader === use ? [`${position} = ${position} == 0 ? ${use.depth} : ${position} - 1;`] : []),
    `${source.lineType(use)} *const ${past} = ${start} + ${position};`,
  ];
}

/** Written out except in plain code, because compilers turn a loop into a call of memmove, which a small C library does byte by byte. */
function shift({ isPlain }: CFile, past: string, depth: number, newest: string): string[] {
  if (isPlain && depth > 2)
    return [`for (size_t k = ${depth - 1}; k > 0; k--) ${past}[k] = ${past}[k - 1];`, `${past}[0] = ${newest};`];
  const older = Array.from({ length: depth - 1 }, (_, k) => `${past}[${depth - 1 - k}] = ${past}[${depth - 2 - k}];`);
  return [...older, `${past}[0] = ${newest};`];
}

function routine(source: CFile, section: Section): Routine {
  const view = new SectionView(section, source.resources);
  const uses = new Map(section.lines.map((use) => [use.line, use]));
  const past = (use: LineUse): string => pastField(source, use);
  const read = (node: Node): string => {
    if (node.op === "port") return `*${snakeCase(node.port)}`;
    if (node.op !== "tap") return readCoefficient(source, view, node, SET);
    const use = uses.get(node.line)!;
    return `${past(use)}[${use.sliding ? node.delay : node.delay - 1}]`;
  };
  const dialect = dialectOf(source, view, {
    isVector: false,
    set: SET,
    read,
    gather: (line, variable, delay) => `${past(uses.get(line)!)}[${offset(variable, delay)}]`,
  });
  const ports = portsIn(section);
  const namer = new Namer(snakeCase, [...RESERVED, ...ports.map(snakeCase), ...section.lines.map(past)]);
  const results = [...section.outputs.values(), ...section.lines.map((use) => use.source)];
  const inLoops = source.resources.filters.size > 0 ? insideCyclingFilters(section) : new Set();
  const nodes = section.nodes.filter((node) => !inLoops.has(node));
  const scope = { dialect: withFilterLoops(source, view, dialect), namer, names: view.names };
  const body = bodyOf(source, scope, nodes, results);
  const newest = (use: LineUse): string => (use.isShort ? "(int16_t)" : "") + body.value(use.source);
  body.compute((node) =>
    section.lines
      .filter((use) => use.sliding && use.source === node)
      .map((use) => `${past(use)}[0] = ${past(use)}[${use.depth + 1}] = ${newest(use)};`),
  );
  const closing = [
    ...section.lines.filter((use) => !use.sliding).flatMap((use) => shift(source, past(use), use.depth, newest(use))),
    ...[...section.outputs].map(([port, node]) => `*${snakeCase(port)} = ${body.value(node)};`),
  ];
  const portArguments = ports.map((port) => ({
    type: `${section.outputs.has(port) ? "" : "const "}${source.sample} *`,
    name: snakeCase(port),
    value: `&${snakeCase(port)}`,
  }));
  const opening = [...clockVariables(view), ...section.lines.flatMap((use) => openLine(source, view, use))];
  return routineOf(source, section, portArguments, [...opening, ...body.lines, ...closing]);
}

/** The routines, and the body of `step`. */
export function perSample(source: CFile): { routines: Routine[]; body: string[] } {
  const { isComplex, inputs, sections, outputs } = source.unit.program;
  const { periods, time } = source.resources;
  const routines = sections.map((section) => routine(source, section));
  const starts = new Map(
    inputs.flatMap((ports, k) => ports.map((port) => [port, isComplex ? `input[${k}]` : "sample"])),
  );
  const cast = hasShortSamples(source.unit.type) ? "(int16_t)" : "";
  const body = [
    ...allPorts(source.unit.program).map(
      (port) => `${source.sample} ${snakeCase(port)} = ${starts.get(port) ?? source.type.literal(0)};`,
    ),
    ...routines.flatMap(isInlined(source) && !source.isPlain ? ({ unrolled }) => unrolled : ({ calls }) => calls),
    ...periods.map((period) => `if (++state->phase${period} == ${period}) state->phase${period} = 0;`),
    ...(time ? ["state->time += 1.0;"] : []),
    ...outputs.map((port, k) => `${isComplex ? `output[${k}] =` : "return"} ${cast}${snakeCase(port)};`),
  ];
  return { routines, body };
}
