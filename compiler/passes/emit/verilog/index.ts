/** A netlist as one Verilog-2005 module. */
import { groupBy, maxOf, range } from "../../../math/numbers/lists.ts";
import { bankOf } from "../../hardware/bank.ts";
import { SAMPLE_BITS, widthOf } from "../../hardware/netlist.ts";
import type { Cell, Netlist } from "../../hardware/netlist.ts";
import { symbolPrefix } from "../names.ts";
import { realText } from "../notes.ts";
import { render } from "../template.ts";
import { layOut } from "../text.ts";
import type { EmittedFile, Unit } from "../unit.ts";
import { bankText } from "./bank.ts";
import { Bits, concatenation, literal } from "./bits.ts";
import { expressionOf, rowBits } from "./cells.ts";
import type { TableCell } from "./cells.ts";
import { emitDriver } from "./driver.ts";
import { labelsOf } from "./labels.ts";
import type { Label } from "./labels.ts";
import { emitTestbench } from "./selftest.ts";

/** The reserved words of Verilog and SystemVerilog, and the names inside the module that a spec might have. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0
  highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
  instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
  sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
  aclk advance aresetn idle row saturated unused`.split(/\s+/),
);

/** A stage's comment names at most this many values. */
const MAX_TOPICS = 4;

/** The name of the module, and of its file. */
export function moduleName(name: string): string {
  const prefix = symbolPrefix(name);
  return KEYWORDS.has(prefix) ? `${prefix}_linearizer` : prefix;
}

function typeOf(cell: Cell): string {
  return `${cell.low < 0n ? "signed " : ""}[${widthOf(cell) - 1}:0]`;
}

function tableOf(cell: TableCell, name: string, { note }: Label): object {
  const { values, meaning, fractionBits } = cell;
  const rows = values.map((value, row) => {
    const real = fractionBits === undefined ? "" : ` // ${realText(value / 2 ** fractionBits)}`;
    return `${literal(BigInt(row), rowBits(cell))}: ${name} = ${literal(BigInt(value), widthOf(cell))};${real}`;
  });
  const rest = values.length < 2 ** rowBits(cell) ? [`default: ${name} = ${literal(0n, widthOf(cell))};`] : [];
  return {
    name,
    type: typeOf(cell),
    rowTop: rowBits(cell) - 1,
    meaning: meaning || `${note ?? "A coefficient"}: a row for each beat of its period, and the first beat in row 1`,
    rows: layOut([...rows, ...rest], 3),
  };
}

export function emitVerilog(unit: Unit, netlist: Netlist): EmittedFile[] {
  const { cells, stages, depths, outputs, latency, samplesPerClock, counts } = netlist;
  const labels = labelsOf(unit, netlist);
  const bits = new Bits(netlist, new Map([...labels].map(([cell, { name }]) => [cell, name])));
  const tables = new Map<string, { name: string; cell: TableCell }>();
  const tableName = (cell: TableCell): string => {
    const key = `${cell.values} ${cell.fractionBits}`;
    if (!tables.has(key)) tables.set(key, { name: `TABLE${tables.size + 1}`, cell });
    return tables.get(key)!.name;
  };

  const registers = cells.flatMap((cell) =>
    range(depths.get(cell)! + 1).map((place) => ({ cell, place, stage: stages.get(cell)! + place })),
  );
  const lastStage = maxOf([latency, ...stages.values()]);
  // Past the last stage there are only delay lines, which hold zeros until it starts.
  const byStage = groupBy(
    registers.toSorted((p, q) => p.stage - q.stage),
    ({ stage }) => String(Math.min(stage, lastStage + 1)),
  );
  const blocks = byStage.map((group) => {
    const { stage } = group[0]!;
    const topics = [...new Set(group.filter(({ place }) => place === 0).map(({ cell }) => labels.get(cell)!.topic))];
    const more = topics.length > MAX_TOPICS ? ` and ${topics.length - MAX_TOPICS} more` : "";
    const lines = group
      .toSorted((p, q) => Math.sign(p.place) - Math.sign(q.place))
      .map(({ cell, place }) => {
        const name = bits.register(cell, place);
        const note = place === 0 && labels.get(cell)!.note;
        const next = place === 0 ? expressionOf(cell, stage - 1, bits, tableName) : bits.select(cell, place - 1);
        return {
          name,
          declaration: `reg ${typeOf(cell)} ${name};`,
          update: [...(note ? [`// ${note}`] : []), `${name} <= ${next};`],
        };
      });
    return {
      title:
        stage > lastStage
          ? "The ends of the delay lines"
          : `Stage ${stage}: ${topics.slice(0, MAX_TOPICS).join(", ") || "delays"}${more}`,
      clear: stage === 1 ? "!aresetn" : `idle[${Math.min(stage, lastStage) - 1}]`,
      declarations: layOut(lines.map(({ declaration }) => declaration)),
      cleared: layOut(
        lines.map(({ name }) => `${name} <= 0;`),
        3,
      ),
      updates: layOut(
        lines.flatMap(({ update }) => update),
        3,
      ),
    };
  });

  const name = moduleName(unit.name);
  const words = outputs.map((word) => bits.of(word, latency, SAMPLE_BITS));
  const saturated = bits.of(netlist.saturated, latency, 1);
  const isWhole = cells.filter(({ kind }) => kind === "sample").length === outputs.length;
  const bank = bankOf(unit.program);
  const registerBank = bank && bankText(bank, netlist);
  const unread = [
    "1'b0",
    "idle",
    ...(registerBank?.unread ?? ["saturated"]),
    ...(isWhole ? [] : ["s_axis_tdata"]),
    ...bits.unread(),
  ];
  const content = render("verilog", {
    name,
    banner: unit.banner,
    samplesPerClock,
    isComplex: unit.program.isComplex,
    latency,
    slices: counts.slices,
    top: outputs.length * SAMPLE_BITS - 1,
    bank: registerBank?.text,
    addressTop: bank && bank.addressBits - 1,
    lastStage,
    beforeLast: lastStage - 1,
    beforeOutput: latency - 1,
    tables: [...tables.values()].map((table) => tableOf(table.cell, table.name, labels.get(table.cell)!)),
    blocks,
    outputs: layOut([
      `assign m_axis_tdata = ${concatenation(words.toReversed())};`,
      `assign saturated = ${saturated};`,
    ]),
    unused: layOut([
      "wire unused = &{",
      ...unread.map((part, k) => `  ${part}${k < unread.length - 1 ? "," : ""}`),
      "};",
    ]),
  });
  return [
    { name: `${name}.v`, content },
    ...(bank ? [emitDriver(unit, bank)] : []),
    ...(unit.vectors ? [emitTestbench(unit, unit.vectors, name, netlist)] : []),
  ];
}
