/** The name of each cell, and the comment beside it, from the part of the program that it works for. */
import { joinSigned } from "../../../math/algebra/format.ts";
import type { Cell, Netlist, Origin } from "../../hardware/netlist.ts";
import type { Node, Section } from "../../program/program.ts";
import { Namer, snakeCase } from "../names.ts";
import { realText } from "../notes.ts";
import { resourcesOf } from "../resources.ts";
import { SectionView } from "../scope.ts";
import type { Unit } from "../unit.ts";

/** A longer sum is not spelled out. */
const MAX_NOTE = 160;

const STEPS: Record<Cell["kind"], string> = {
  sample: "sample",
  input: "held",
  counter: "phase",
  table: "entry",
  copy: "copy",
  add: "sum",
  subtract: "difference",
  product: "m",
  accumulate: "p",
  join: "joined",
  less: "below",
  choose: "chosen",
  any: "saturation",
  right: "lowered",
  left: "raised",
  spare: "pairs",
};

export interface Label {
  readonly name: string;
  /** What the cell works on, for the comment on its stage. */
  readonly topic: string;
  readonly note: string | undefined;
}

function wordsOf(node: Node, view: SectionView): string {
  if (node.op === "port" || node.op === "tap" || node.op === "slot") return view.leafName(node);
  const named = view.section.names.get(node) ?? view.names.get(node);
  if (named) return named;
  return node.op === "call" && node.name === "shift" ? wordsOf(node.operands[0]!, view) : `term${node.id}`;
}

/** A sum with the real values of its constants. */
function equationOf(node: Node, view: SectionView): string | undefined {
  if (node.op !== "fixed") return view.note(node);
  const factor = (part: Node): string =>
    part.op === "constant" ? realText(part.real ?? part.value) : snakeCase(wordsOf(part, view));
  const terms = node.summands.map(({ negative, factors }) => (negative ? "-" : "") + factors.map(factor).join(" * "));
  const text = joinSigned([
    ...terms.map((term) => term.replace(/^--/, "")),
    ...(node.offset === 0 ? [] : [realText(node.offset)]),
  ]);
  return text.length > MAX_NOTE ? `a sum of ${terms.length} terms` : text;
}

export function labelsOf(unit: Unit, { cells, results, samplesPerClock }: Netlist): Map<Cell, Label> {
  const resources = resourcesOf(unit);
  const views = new Map<Section, SectionView>();
  const namer = new Namer(snakeCase);
  const labelOf = (cell: Cell, { section, pass, lane, node, isOpposite }: Origin): Label => {
    if (!views.has(section)) views.set(section, new SectionView(section, resources));
    const view = views.get(section)!;
    // The first word keeps a name apart from the ports and from Verilog's keywords.
    const topic = `${section.passes > 1 ? `pass${pass + 1}` : section.name.split(" ")[0]} ${isOpposite ? "minus " : ""}${wordsOf(node, view)}`;
    const result = results.get(cell);
    const words = `${topic}${samplesPerClock > 1 ? ` lane${lane}` : ""}${result ? "" : ` ${STEPS[cell.kind]}`}`;
    const format = result?.cell && node.op === "fixed" ? `, Q${node.fractionBits + result.drop - result.lift}` : "";
    const equation = result && equationOf(node, view);
    return { name: namer.claim(words), topic, note: equation && (isOpposite ? `-(${equation})` : equation) + format };
  };
  const plainLabel = (cell: Cell): Label => {
    const words =
      cell.kind === "sample" ? `word${cell.word} in` : cell.kind === "input" ? `held ${cell.port}` : "any saturation";
    return {
      name: namer.claim(words),
      topic: cell.kind === "any" ? "saturation" : "the beat that comes in",
      note: undefined,
    };
  };
  return new Map(
    cells.map((cell) => [cell, cell.origin && cell.kind !== "input" ? labelOf(cell, cell.origin) : plainLabel(cell)]),
  );
}
