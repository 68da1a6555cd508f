/** One section on a block of samples: a loop for each sweep, over the buffers that the block plan gives it. */
import type { BlockBuffer, PlannedLine, PlannedSection, PlannedSweep, PortBuffer } from "../../program/blocks.ts";
import type { ValueBuffer } from "../../program/blocks.ts";
import type { Line, LineUse, Node } from "../../program/program.ts";
import { Namer, snakeCase } from "../names.ts";
import { SectionView } from "../scope.ts";
import { braced, offset } from "../text.ts";
import { bodyOf } from "./arithmetic.ts";
import { asLanes, clockVariables, coefficientInBlock, dialectOf, isUniform, partOf } from "./dialect.ts";
import type { Access } from "./dialect.ts";
import { RESERVED } from "./routine.ts";
import { pastField, positionField, SET } from "./state.ts";
import type { CFile } from "./syntax.ts";

/** The argument by which a routine receives a port's block. */
export function portName({ memory, isResult }: PortBuffer): string {
  return snakeCase(isResult ? `${memory.port} out` : memory.port);
}

class BlockSection {
  private readonly source: CFile;
  private readonly plan: PlannedSection;
  private readonly view: SectionView;
  private readonly namer: Namer;
  private readonly names: Map<BlockBuffer, string>;

  constructor(source: CFile, plan: PlannedSection) {
    this.source = source;
    this.plan = plan;
    this.view = new SectionView(plan.section, source.resources);
    this.names = new Map(plan.ports.map((buffer) => [buffer, portName(buffer)]));
    this.namer = new Namer(snakeCase, [...RESERVED, ...this.names.values()]);
  }

  statements(): string[] {
    const lines = [...this.plan.lines.values()];
    return [
      ...clockVariables(this.view),
      ...lines.flatMap((line) => this.openLine(line)),
      ...this.plan.values.map((buffer) => this.openValue(buffer)),
      ...this.plan.sweeps.flatMap((sweep) => this.run(sweep)),
      ...lines.map((line) => this.closeLine(line)),
    ];
  }

  private name(buffer: BlockBuffer, words: string): string {
    if (!this.names.has(buffer)) this.names.set(buffer, this.namer.claim(words));
    return this.names.get(buffer)!;
  }

  private home(node: Node): string {
    return this.names.get(this.plan.homes.get(node)!)!;
  }

  private openValue(buffer: ValueBuffer): string {
    return this.source.block(this.name(buffer, `${this.view.names.get(buffer.node) ?? "term"} block`));
  }

  private past({ use, capacity }: PlannedLine): string {
    return partOf(this.view, pastField(this.source, use), capacity);
  }

  private position(use: LineUse): string {
    return `state->${positionField(this.source, use)}[${this.view.inPass(1)}]`;
  }

  private openLine(line: PlannedLine): string[] {
    const { source } = this;
    const { use, buffer } = line;
    const words = this.view.lineName(use.line);
    const name = this.name(buffer, use.source.op === "port" ? `${words} line` : words);
    if (buffer.kind === "sliding") {
      const last = `${buffer.room} - ${source.macro("whole", "size")}`;
      const start = source.helper("slide", this.past(line), `&${this.position(use)}`, buffer.reach, last);
      return [`${source.sample} *const ${name} = ${start};`];
    }
    const history = source.macro("whole", use.depth);
    const restore = `${source.helper("copy", `${name} - ${history}`, this.past(line), history)};`;
    if (buffer.kind === "port") return [restore];
    const array = this.namer.claim(`${words} buffer`);
    return [source.block(array, use.depth), `${source.sample} *const ${name} = ${array} + ${history};`, restore];
  }

  private closeLine(line: PlannedLine): string {
    const { use, buffer } = line;
    if (buffer.kind === "sliding") return `${this.position(use)} += (uint32_t)size;`;
    const history = this.source.macro("whole", use.depth);
    return `${this.source.helper("copy", this.past(line), `${this.names.get(buffer)} + size - ${history}`, history)};`;
  }

  private access(isVector: boolean): Access {
    const { source } = this;
    const at = (buffer: string, index: string): string => {
      if (isVector) return source.macro("load", `${buffer} + ${index}`);
      return index.includes("-") ? `*(${buffer} + ${index})` : `${buffer}[${index}]`;
    };
    const past = (line: Line, index: string, delay: number): string => {
      const buffer = this.names.get(this.plan.lines.get(line)!.buffer)!;
      if (isVector && delay > 0) return source.macro("past", `${buffer} + ${index}`, delay);
      return at(buffer, offset(index, -delay));
    };
    const read = (node: Node): string => {
      if (node.op === "tap") return past(node.line, "i", node.delay);
      if (node.op !== "slot" && node.op !== "periodic") return at(this.home(node), "i");
      return coefficientInBlock(source, this.view, node, at);
    };
    return {
      isVector,
      set: SET,
      index: "i",
      read,
      gather: (line, variable, delay) => past(line, `i - ${variable}`, delay),
    };
  }

  private run({ serial, nodes, stores }: PlannedSweep): string[] {
    const { source, view } = this;
    const dialect = dialectOf(source, view, this.access(!serial));
    const read: typeof dialect.read = (node) => {
      const reading = dialect.read(node);
      // A uniform sum from an earlier sweep is the same in every lane of its buffer.
      return node.op === "sum" && isUniform(node) ? { ...reading, text: `${this.home(node)}[0]` } : reading;
    };
    const scope = { dialect: { ...dialect, read }, namer: this.namer.nested(), names: view.names };
    const results = stores.map(({ node }) => node);
    const body = bodyOf(source, scope, nodes, results);
    const store = ({ buffer, node }: (typeof stores)[number]): string =>
      serial
        ? `${this.names.get(buffer)}[i] = ${body.value(node)};`
        : `${source.macro("store", `${this.names.get(buffer)} + i`, asLanes(source, node, body.value(node)))};`;
    // Feedback may read a line's newest sample further down, so a serial sweep stores at once.
    body.compute((node) => (serial ? stores.filter((target) => target.node === node).map(store) : []));
    const closing = stores.filter(({ node }) => !serial || !nodes.includes(node)).map(store);
    const head = `for (size_t i = 0; i < size; ${serial ? "i++" : `i += ${source.macro("lanes")}`})`;
    const pads = serial ? stores.map(({ buffer }) => `${source.helper("pad", this.names.get(buffer)!, "size")};`) : [];
    return [...braced(head, [...body.lines, ...closing]), ...pads];
  }
}

export function blockStatements(source: CFile, plan: PlannedSection): string[] {
  return new BlockSection(source, plan).statements();
}
