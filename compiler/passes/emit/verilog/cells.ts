/** What each cell takes on at a beat, as a Verilog expression. */
import { range } from "../../../math/numbers/lists.ts";
import { SAMPLE_BITS, signedWidth, widthOf } from "../../hardware/netlist.ts";
import type { Cell, Value } from "../../hardware/netlist.ts";
import { constant, hull, liftOf, shifted } from "../../hardware/values.ts";
import { concatenation, literal } from "./bits.ts";
import type { Bits } from "./bits.ts";

export type TableCell = Extract<Cell, { kind: "table" }>;

export function rowBits({ values }: TableCell): number {
  return widthOf(constant(values.length - 1));
}

/** `stage` is the one before the cell's own. */
export function expressionOf(cell: Cell, stage: number, bits: Bits, tableName: (cell: TableCell) => string): string {
  const width = widthOf(cell);
  const [a, b] = cell.operands as [Value, Value];
  const plain = (value: Value, count = width): string => bits.of(value, stage, count);
  const signed = (value: Value, count = signedWidth(value)): string =>
    value.cell || value.low < 0n ? `$signed(${plain(value, count)})` : plain(value, count).replace("'d", "'sd");
  switch (cell.kind) {
    case "sample":
      return `s_axis_tdata[${(cell.word + 1) * SAMPLE_BITS - 1}:${cell.word * SAMPLE_BITS}]`;
    case "input":
      return cell.port;
    case "counter": {
      const count = bits.select(cell, 0);
      return `${count} == ${literal(cell.high, width)} ? ${literal(0n, width)} : ${count} + ${literal(1n, width)}`;
    }
    case "table":
      return `${tableName(cell)}(${plain(a, rowBits(cell))})`;
    case "copy":
      return plain(a);
    case "add":
    case "accumulate":
      return cell.operands.map((operand) => signed(operand, width)).join(" + ");
    case "subtract":
      return `${signed(a, width)} - ${signed(b, width)}`;
    case "product":
      return cell.operands.map((factor) => signed(factor, Math.min(width, signedWidth(factor)))).join(" * ");
    case "join": {
      const lift = liftOf(a);
      return lift > 0 && lift < width
        ? concatenation([plain(shifted(a, -lift), width - lift), plain(b, lift)])
        : `${plain(a)} | ${plain(b)}`;
    }
    case "less":
      return cell.operands.map((operand) => signed(operand, signedWidth(hull([a, b])))).join(" < ");
    case "choose": {
      const options = cell.operands.slice(1).map((option) => plain(option));
      const count = widthOf(constant(options.length - 1));
      const test = (k: number): string => plain(a, count) + (count === 1 ? "" : ` == ${literal(BigInt(k), count)}`);
      return options.reduce((otherwise, option, k) => `${test(k)} ? ${option} : ${otherwise}`);
    }
    case "any":
      return cell.operands.map((flag) => plain(flag)).join(" | ");
    case "right":
      return `${a.low < 0n ? `${signed(a, width)} >>>` : `${plain(a)} >>`} ${plain(b, widthOf(b))}`;
    case "left":
      return `${plain(a)} << ${plain(b, widthOf(b))}`;
    case "spare": {
      const most = Number(cell.high);
      const tests = range(most).flatMap((pairs) => {
        const top = shifted(a, 2 * pairs + 1 - 2 * most);
        return top.cell ? [`|${plain(top, Math.min(2, widthOf(top)))} ? ${literal(BigInt(pairs), width)} : `] : [];
      });
      return tests.join("") + literal(cell.high, width);
    }
  }
}
