/** Pipelining: a fixed-point program as a netlist that gives the same bits, at several samples a clock. */
import { maxOf, range, sumOf } from "../../math/numbers/lists.ts";
import { channelsOf } from "../program/program.ts";
import type { Program } from "../program/program.ts";
import { Circuit } from "./circuit.ts";
import { checkFeedForward } from "./feedback.ts";
import { placeOf, SAMPLE_BITS, widthOf } from "./netlist.ts";
import type { Cell, Counts, Netlist, Value } from "./netlist.ts";
import { Pass } from "./unroll.ts";
import type { Site } from "./unroll.ts";
import { readyAt } from "./values.ts";

export const SAMPLES_PER_CLOCK = [1, 2, 4, 8] as const;

export type SamplesPerClock = (typeof SAMPLES_PER_CLOCK)[number];

const SAMPLE = { low: -(2n ** BigInt(SAMPLE_BITS - 1)), high: 2n ** BigInt(SAMPLE_BITS - 1) - 1n };

/** The words of the beat that goes out. */
function unrolled(site: Site): Value[] {
  const { circuit, program, lanes } = site;
  const channels = channelsOf(program);
  const ports = new Map<string, Value[]>();
  for (const [channel, names] of program.inputs.entries()) {
    const words = range(lanes).map((lane) =>
      circuit.cell({ kind: "sample", word: lane * channels + channel }, [], SAMPLE),
    );
    for (const name of names) ports.set(name, words);
  }
  for (const section of program.sections) {
    for (const pass of range(section.passes)) {
      const outputs = new Pass(site, section, pass, (name, lane) => ports.get(name)![lane]!).outputs();
      for (const [name, values] of outputs) ports.set(name, values);
    }
  }
  return range(lanes).flatMap((lane) => program.outputs.map((port) => ports.get(port)![lane]!));
}

/**
 * The stage of each cell that the outputs need. Most stand as early as they can. A product stands right before its
 * sum, and an adder right before its product, so that they share a slice. A table waits as its row, which is narrower.
 */
function schedule(cells: readonly Cell[], outputs: readonly Value[], latency: number): Map<Cell, number> {
  const stages = new Map<Cell, number>();
  const latest = new Map<Cell, number>();
  const factors = new Set<Cell>();
  const need = ({ cell }: Value, stage: number): void => {
    if (cell) latest.set(cell, Math.min(latest.get(cell) ?? Infinity, stage));
  };
  for (const output of outputs) need(output, latency);
  for (const cell of cells.toReversed()) {
    if (!latest.has(cell)) continue;
    const waits = ["product", "table", "counter"].includes(cell.kind) || (cell.kind === "add" && factors.has(cell));
    const stage = Math.max(cell.earliest, waits ? latest.get(cell)! : 0);
    stages.set(cell, stage);
    for (const operand of cell.operands) {
      need(operand, stage - 1);
      if (cell.kind === "product" && operand.cell) factors.add(operand.cell);
    }
  }
  return stages;
}

function countsOf(cells: readonly Cell[], depths: Netlist["depths"]): Counts {
  return {
    slices: cells.filter(({ kind }) => kind === "product").length,
    tableBits: sumOf(cells.map((cell) => (cell.kind === "table" ? cell.values.length * widthOf(cell) : 0))),
    registerBits: sumOf(cells.map((cell) => widthOf(cell) * (1 + depths.get(cell)!))),
  };
}

/** Throws a Refusal for a program that no pipeline can run. */
export function pipeline(program: Program, samplesPerClock: SamplesPerClock = 1): Netlist {
  for (const section of program.sections) checkFeedForward(section, samplesPerClock);
  const circuit = new Circuit();
  const site: Site = { circuit, program, lanes: samplesPerClock, results: new Map(), flags: [] };
  const outputs = unrolled(site);
  const saturated = circuit.any(site.flags);
  const ends = [...outputs, saturated];
  const latency = maxOf([2, ...ends.map(readyAt)]);
  const stages = schedule(circuit.cells, ends, latency);
  const cells = circuit.cells.filter((cell) => stages.has(cell));

  const depths = new Map(cells.map((cell) => [cell, 0]));
  const read = (value: Value, stage: number): void => {
    if (value.cell) depths.set(value.cell, Math.max(depths.get(value.cell)!, placeOf(value, stage, stages)));
  };
  for (const end of ends) read(end, latency);
  for (const cell of cells) for (const operand of cell.operands) read(operand, stages.get(cell)! - 1);
  const counts = countsOf(cells, depths);
  return { samplesPerClock, cells, stages, depths, results: site.results, outputs, saturated, latency, counts };
}
