/** One pass of a section as cells, with a copy for each sample of a beat and for each row of a loop. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import { valueAt } from "../../math/algebra/evaluate.ts";
import { range } from "../../math/numbers/lists.ts";
import type { Line, Node, NodeOf, Program, Row, Section } from "../program/program.ts";
import { Refusal } from "../spec/model.ts";
import type { Circuit } from "./circuit.ts";
import { parameterInput, wordInput } from "./inputs.ts";
import type { Cell, Value } from "./netlist.ts";
import { operate, saturate } from "./operations.ts";
import { isExact, Signs } from "./signs.ts";
import { sumOfTerms } from "./sums.ts";
import type { Term } from "./sums.ts";
import { constant } from "./values.ts";

/** What all passes share. */
export interface Site {
  readonly circuit: Circuit;
  readonly program: Program;
  readonly lanes: number;
  readonly results: Map<Cell, Value>;
  /** One for each end at which a sum can saturate. */
  readonly flags: Value[];
}

/** A sample of the beat, and inside a loop the row. */
interface Place {
  readonly lane: number;
  readonly values: Map<Node, Value>;
  readonly row?: Row;
}

const ONE = constant(1);

export class Pass {
  private readonly site: Site;
  private readonly section: Section;
  private readonly pass: number;
  private readonly port: (name: string, lane: number) => Value;
  private readonly places: readonly Place[];
  private readonly signs: Signs;

  constructor(site: Site, section: Section, pass: number, port: (name: string, lane: number) => Value) {
    this.site = site;
    this.section = section;
    this.pass = pass;
    this.port = port;
    this.places = range(site.lanes).map((lane) => ({ lane, values: new Map() }));
    this.signs = new Signs(section);
  }

  /** What the pass leaves in its ports, for each lane. */
  outputs(): Map<string, Value[]> {
    // In this order, no chain of operands is followed far. What its user builds in another way is dropped later.
    for (const node of this.section.nodes) for (const place of this.places) this.value(node, place);
    return new Map(
      [...this.section.outputs].map(([port, node]) => [port, this.places.map((place) => this.value(node, place))]),
    );
  }

  private value(node: Node, place: Place): Value {
    if (!place.values.has(node))
      place.values.set(
        node,
        this.labelled(node, place, false, () => this.build(node, place)),
      );
    return place.values.get(node)!;
  }

  private labelled(node: Node, { lane }: Place, isOpposite: boolean, build: () => Value): Value {
    const { circuit, results } = this.site;
    const outer = circuit.origin;
    const origin = { section: this.section, pass: this.pass, lane, node, isOpposite };
    circuit.origin = origin;
    const value = build();
    if (value.cell?.origin === origin) results.set(value.cell, value);
    circuit.origin = outer;
    return value;
  }

  /** −node, for a table or a sum that does not saturate. */
  private opposite(node: Node, place: Place): Value {
    const { circuit } = this.site;
    return this.labelled(node, place, true, () => {
      if (node.op !== "fixed") return circuit.opposite(this.value(node, place));
      const rest = { negative: false, a: constant((1n << BigInt(node.shift)) - 1n), b: ONE };
      return sumOfTerms(circuit, [...this.termsOf(node, place, true), rest], node.shift);
    });
  }

  private past(line: Line, delay: number, lane: number): Value {
    const { lanes, circuit } = this.site;
    const { source } = this.section.lines.find((use) => use.line === line)!;
    const from = Coefficient.modulo(lane - delay, lanes);
    return circuit.delayed(this.value(source, this.places[from]!), (from + delay - lane) / lanes);
  }

  /** A counter of beats, and for each of its counts the time of a lane's sample within the period. */
  private clock(period: number, lane: number): { count: Value; times: number[] } {
    const { lanes, circuit } = this.site;
    const beats = range(lanes)
      .map((k) => ((k + 1) * period) / lanes)
      .find(Number.isInteger)!;
    const first = lane - lanes - this.pass * this.section.lagPerPass;
    return {
      count: circuit.counter(beats),
      times: range(beats).map((k) => Coefficient.modulo(first + k * lanes, period)),
    };
  }

  private termsOf(node: Node, place: Place, negative = false): Term[] {
    if (node.op === "total") {
      const result = node.loop.results[node.index]!;
      return node.loop.rows.flatMap((row) => {
        const inner = { lane: place.lane, row, values: new Map() };
        return isExact(result)
          ? this.termsOf(result, inner, negative)
          : [{ negative, a: this.value(result, inner), b: ONE }];
      });
    }
    const { summands, bias } = node as NodeOf<"fixed">;
    const terms = summands.flatMap((summand) => {
      const [a, b] = summand.factors;
      const sign = negative !== summand.negative;
      if (!b && isExact(a) && this.signs.hasOneUser(a)) return this.termsOf(a, place, sign);
      const reversed = this.signs.reversed(summand, sign);
      const factor = (part: Node): Value => (part === reversed ? this.opposite(part, place) : this.value(part, place));
      return [{ negative: sign !== (reversed !== undefined), a: factor(a), b: b ? factor(b) : ONE }];
    });
    return [...terms, { negative, a: constant(bias), b: ONE }];
  }

  private call(node: NodeOf<"call">, place: Place): Value {
    const { circuit, program } = this.site;
    const operands = node.operands.map((operand) => this.value(operand, place));
    const { column } = node;
    if (!column) return operate(circuit, node.name, operands) ?? refuse(`the operation ${node.name}`);
    const row = operands[0]!;
    if (!("slot" in column)) return circuit.table(row, column);
    const rows = Math.min(
      Number(row.high) + 1,
      Math.ceil((program.runtime!.values.length - column.slot) / column.stride),
    );
    return circuit.choose(
      row,
      range(rows).map((k) => wordInput(circuit, program, column.slot + k * column.stride)),
    );
  }

  private build(node: Node, place: Place): Value {
    const { circuit, program, flags } = this.site;
    const { lane, row } = place;
    switch (node.op) {
      case "constant":
        return constant(node.value);
      case "port":
        return this.port(node.port, lane);
      case "tap":
        return this.past(node.line, node.delay, lane);
      case "gather":
        return this.past(node.line, row!.delays[node.column]! + node.delay, lane);
      case "weight":
        return node.isIndex
          ? wordInput(circuit, program, row!.weights[node.column]!)
          : constant(row!.weights[node.column]!);
      case "periodic": {
        const { count, times } = this.clock(node.period, lane);
        const values = times.map((n) => Math.round(valueAt(node.formula, n).re));
        return circuit.table(count, { values, meaning: "", fractionBits: node.fractionBits });
      }
      case "slot": {
        const { count, times } = this.clock(node.period, lane);
        const indices = times.map((n) => node.index + Coefficient.modulo(n + node.shift, node.period));
        return circuit.choose(
          count,
          indices.map((index) => wordInput(circuit, program, index)),
        );
      }
      case "setting": {
        if (!node.steps) {
          const leaf = Coefficient.leavesOf([node.formula]).find((part) => part.kind === "parameter")!;
          return parameterInput(circuit, program, leaf.parameter.name);
        }
        const steps = new Pass({ ...this.site, lanes: 1, flags: [] }, node.steps, 0, this.port);
        return [...steps.outputs().values()][0]![0]!;
      }
      case "total":
        return sumOfTerms(circuit, this.termsOf(node, place), 0);
      case "fixed": {
        const sum = sumOfTerms(circuit, this.termsOf(node, place), node.shift);
        if (!node.range) return sum;
        const [value, ends] = saturate(circuit, sum, node.range);
        flags.push(...ends);
        return value;
      }
      case "call":
        return this.call(node, place);
      default:
        return refuse(`a ${node.op} in real numbers`);
    }
  }
}

function refuse(what: string): never {
  throw new Refusal([], `this linearizer needs ${what}, which Verilog does not have`, "emit C or TypeScript");
}
